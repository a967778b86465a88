"""Inspect a user's recording."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

import estimators
from estimators import EstimationError
from hil._plotting import Curve, Floats, spectrum
from hil.config import QuantityKind
from hil.readers import Recording
from hil.recordings import (
    ChannelResult,
    Measurement,
    Power,
    harmonic_orders,
    measure,
    whole_stretch,
)
from hil.report import round_result, unit_symbol
from hil.views._inspection import HarmonicLevel, Inspection, Trace
from hil.views._readouts import TOTAL_COLUMN, Readout
from hil.views._signals import frequency_trend
from hil.views._wording import in_window_words

_COVERAGE_FACTOR = 2
_SAME_FREQUENCY = 0.02
_NEGLIGIBLE_DEGREES = 0.5
_ONLY_NOISE = "k = 2, from the record's noise alone: the recorder's clock is not included"


def inspect_recording(
    recording: Recording,
    channels: Sequence[str | int] = (),
    span: slice = slice(None),
    method: str = "auto",
    nominal: float | None = None,
    pairs: Sequence[tuple[int, int]] = (),
) -> Inspection:
    """`hil.recordings.measure`'s numbers for a span of samples, and the curves that go with them.

    The waveforms are whole, so that another span can be chosen; all else is of the span. A channel
    that cannot be measured keeps its waveform and has a warning. `pairs` are the numbers of a
    voltage and a current, for power.
    """
    found = measure(
        recording, channels=channels, span=span, method=method, nominal=nominal, pairs=pairs
    )
    first = next((each for each in found.channels if each.frequency is not None), None)
    own = (
        f"{each.name}: {in_window_words(warning)}"
        for each in found.channels
        for warning in each.warnings
    )
    of_power = (
        f"Power of {each.current}: {in_window_words(warning)}"
        for each in found.power
        for warning in each.warnings
    )
    columns = _columns(found)
    readouts = [row for each in found.channels for row in _readouts(each, columns[each.number])]
    for (_, current), power in zip(pairs, found.power, strict=True):
        readouts += _power_readouts(power, columns[current])
    if found.total_power:
        readouts += _power_readouts(found.total_power, TOTAL_COLUMN)
    u = first.u_frequency if first else None
    return Inspection(
        traces=tuple(_trace(recording, found, each) for each in found.channels),
        readouts=tuple(readouts),
        frequency=first.frequency if first else None,
        frequency_uncertainty=None if u is None else _COVERAGE_FACTOR * u,
        warnings=(*found.warnings, *own, *of_power),
        problem="" if first else "no channel could be measured",
        measurement=found,
    )


def _trace(recording: Recording, found: Measurement, result: ChannelResult) -> Trace:
    channel, rate = recording.channels[result.number - 1], recording.sample_rate
    x, start = _stretch(recording, found, result)
    hertz, size = result.frequency, result.fundamental_rms
    trace = Trace(
        name=result.name,
        unit=result.unit,
        waveform=Curve(channel.samples, 1 / rate, channel.delay),
        spectrum=spectrum(x, rate, hertz, size),
        harmonics={order: HarmonicLevel(rms) for order, rms in enumerate(result.harmonics, 1)},
    )
    if hertz is None or size is None:
        return trace
    if (angle := _angle(recording, found, result)) is not None:
        trace = replace(trace, phasor=cmath.rect(size, angle))
    try:
        fit = estimators.fit_harmonics(x, rate, hertz, harmonic_orders(len(x), rate, hertz))
    except EstimationError:
        return trace
    trend = frequency_trend(
        np.asarray(fit.residual, float), rate, hertz, complex(fit.phasors[0]), start
    )
    return replace(trace, residual=Curve(fit.residual, 1 / rate, start), frequency=trend)


def _stretch(
    recording: Recording, found: Measurement, result: ChannelResult
) -> tuple[Floats, float]:
    """The longest run of a channel's span that lacks no value, and the time at which it starts."""
    channel = recording.channels[result.number - 1]
    x, first = whole_stretch(
        channel.samples, found.first_sample, found.first_sample + found.samples
    )
    return x, channel.delay + first / recording.sample_rate


def _angle(recording: Recording, found: Measurement, result: ChannelResult) -> float | None:
    """Radians from the first channel that has a phase. None for one at another frequency."""
    first = next((each for each in found.channels if each.phase is not None), result)
    if first.phase is None or result.phase is None or not first.frequency or not result.frequency:
        return None
    hertz, rate = first.frequency, recording.sample_rate
    apart = abs(result.frequency - hertz)
    if 360 * apart * found.samples / rate < _NEGLIGIBLE_DEGREES:
        return math.radians(result.phase - first.phase)
    if apart > _SAME_FREQUENCY * hertz:
        return None
    # Phases that were found at two frequencies cannot be compared, so both are fitted at one.
    phases = []
    for each in (first, result):
        x, start = _stretch(recording, found, each)
        try:
            fit = estimators.fit_harmonics(x, rate, hertz, harmonic_orders(len(x), rate, hertz))
        except EstimationError:
            return None
        phases.append(cmath.phase(fit.phasors[0]) - math.tau * hertz * start)
    return phases[1] - phases[0]


def _columns(found: Measurement) -> dict[int, str]:
    """Each channel's name by its number, which is added where the name would not tell it apart."""
    names = [TOTAL_COLUMN, "", *(each.name for each in found.channels)]
    return {
        each.number: each.name if names.count(each.name) == 1 else f"{each.name} ({each.number})"
        for each in found.channels
    }


def _readout(
    column: str, words: str, kind: QuantityKind | None, number: float, style: str, unit: str
) -> Readout:
    return Readout(
        name=f"{column}.{words}",
        label=f"{column}, {words}",
        value=format(number, style),
        unit=unit,
        heading=words[0].upper() + words[1:],
        column=column,
        kind=kind,
        number=number,
    )


def _readouts(result: ChannelResult, column: str) -> Iterator[Readout]:
    if result.frequency is None:
        why = "; ".join(map(in_window_words, result.warnings))
        name = f"{column}.frequency"
        yield Readout(name, column, "not measured", remark=why, heading="Frequency", column=column)
        return
    row = _readout(column, "frequency", QuantityKind.FREQUENCY, result.frequency, ".9g", "Hz")
    if result.u_frequency:
        value, expanded = round_result(result.frequency, _COVERAGE_FACTOR * result.u_frequency)
        row = replace(row, value=value, uncertainty=expanded, remark=_ONLY_NOISE)
    yield row
    for words, kind, number, style, unit in (
        ("rms", QuantityKind.RMS, result.rms, ".7g", result.unit),
        ("fundamental", QuantityKind.FUNDAMENTAL, result.fundamental_rms, ".7g", result.unit),
        ("phase at the first sample", None, result.phase, ".4f", "°"),
        ("THD", QuantityKind.THD, result.thd, ".4g", "%"),
    ):
        if number is not None:
            yield _readout(column, words, kind, number, style, unit)


def _power_readouts(power: Power, column: str) -> Iterator[Readout]:
    """They stand under the current. Without volts and amperes, a power has no unit."""
    for kind, number, style in (
        (QuantityKind.ACTIVE_POWER, power.active, ".7g"),
        (QuantityKind.REACTIVE_POWER, power.reactive, ".7g"),
        (QuantityKind.APPARENT_POWER, power.apparent, ".7g"),
        (QuantityKind.POWER_FACTOR, power.power_factor, ".5f"),
        (QuantityKind.PHASE, power.phase, ".4f"),
    ):
        has_unit = power.unit or kind is QuantityKind.PHASE
        unit = unit_symbol(kind.unit or "") if has_unit else ""
        if number is not None:
            yield _readout(column, kind.label, kind, number, style, unit)
