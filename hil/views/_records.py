"""Inspect the captures of one point."""

import cmath
import math
from collections.abc import Mapping, Sequence

import numpy as np

from estimators import Notice
from hil._errors import InputError
from hil._plotting import Curve, Floats, spectrum
from hil.analysis import Quantity, TerminalWaveform, analyse_point, terminal_waveforms
from hil.config import (
    Analysis,
    Bench,
    ChannelKey,
    Point,
    QuantityKey,
    QuantityKind,
    harmonics_among,
    validate,
)
from hil.storage import STRETCH, Record
from hil.views._inspection import HarmonicLevel, Inspection, Trace
from hil.views._readouts import readouts_of
from hil.views._signals import frequency_trend

_HEADLINE = {
    QuantityKind.FREQUENCY,
    QuantityKind.RMS,
    QuantityKind.PHASE,
    QuantityKind.ACTIVE_POWER,
    QuantityKind.REACTIVE_POWER,
    QuantityKind.APPARENT_POWER,
}


def inspect_records(records: Sequence[Record], bench: Bench, analysis: Analysis) -> Inspection:
    """The numbers of all the repeats together, as a run gives them, and the last one's curves.

    The point is the one in the records' settings. If it cannot be measured, `problem` says why and
    the waveforms and spectra are still there. Raises InputError if not even they can be made.
    """
    if not records:
        raise InputError("there is no record to show")
    last = records[-1]
    point = validate(Point, last.settings, f"the settings of the record of {last.point!r}")
    result = analyse_point(point, records, bench, analysis)
    quantities = result.quantities
    warnings = result.warnings
    if (samples := len(last.channels[0].samples)) > STRETCH:
        last = last.between(0, STRETCH)
        text = (
            f"the curves show the first {STRETCH / last.sample_rate:.3g} s of a record of "
            f"{samples / last.sample_rate:.4g} s"
        )
        warnings += (Notice(text, code="curves_of_a_part"),)
    waveforms = terminal_waveforms(point, last, bench, analysis, quantities)
    reference = next((_phase(each) for each in waveforms), 0.0)
    frequency = quantities.get("frequency")
    return Inspection(
        traces=tuple(_trace(each, point, quantities, reference) for each in waveforms),
        readouts=readouts_of(result, _listed(quantities)),
        frequency=frequency.value if frequency else None,
        frequency_uncertainty=frequency.expanded_uncertainty if frequency else None,
        warnings=warnings,
        problem=result.reason,
        result=result,
    )


def _listed(quantities: Mapping[str, Quantity]) -> list[str]:
    """What the certificate would print, with the few that every operator wants at the top."""
    names = [name for name, quantity in quantities.items() if not quantity.minor]
    return sorted(names, key=lambda name: QuantityKey.parse(name).kind not in _HEADLINE)


def _trace(
    wave: TerminalWaveform, point: Point, quantities: Mapping[str, Quantity], reference: float
) -> Trace:
    rate, fundamental = wave.sample_rate, quantities.get(_fundamental(wave.name))
    gain = wave.gain(np.array([point.frequency]))

    def correction(hertz: Floats) -> Floats:
        return gain / wave.gain(hertz)

    size = fundamental.value if fundamental else None
    residual = trend = phasor = None
    if wave.residual is not None and wave.frequency and wave.fundamental:
        residual = Curve(wave.residual, 1 / rate)
        trend = frequency_trend(wave.residual, rate, wave.frequency, wave.fundamental)
    if size is not None:
        degrees = _stated_angle(wave.name, quantities)
        angle = _phase(wave) - reference if degrees is None else math.radians(degrees)
        phasor = cmath.rect(size, angle) if math.isfinite(angle) else None
    return Trace(
        name=ChannelKey.parse(wave.name).label,
        unit=wave.unit,
        waveform=Curve(wave.samples, 1 / rate),
        spectrum=spectrum(wave.readings, rate, point.frequency, size, correction),
        residual=residual,
        frequency=trend,
        harmonics=_harmonics(wave.name, quantities),
        phasor=phasor,
    )


def _phase(wave: TerminalWaveform) -> float:
    return math.nan if wave.phase is None else wave.phase


def _stated_angle(channel: str, quantities: Mapping[str, Quantity]) -> float | None:
    """Degrees from L1's voltage, where the quantities say."""
    line, signal = ChannelKey.parse(channel)
    needed = []
    if line != "L1":
        needed.append(str(QuantityKey(QuantityKind.VOLTAGE_PHASE, line, "voltage")))
    if signal == "current":
        needed.append(str(QuantityKey(QuantityKind.PHASE, line)))
    if any(name not in quantities for name in needed):
        return None
    return sum(quantities[name].value for name in needed)


def _harmonics(channel: str, quantities: Mapping[str, Quantity]) -> dict[int, HarmonicLevel]:
    names = {1: _fundamental(channel)} | harmonics_among(quantities, channel)
    return {
        order: HarmonicLevel(quantities[name].value, quantities[name].expanded_uncertainty)
        for order, name in names.items()
        if name in quantities
    }


def _fundamental(channel: str) -> str:
    return str(QuantityKey.of(channel, QuantityKind.FUNDAMENTAL))
