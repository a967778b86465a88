"""From all the readings to the table that a bench file gets."""

import datetime
import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hil.commissioning.selfcal._comparing import compare, corrections_of, rounded
from hil.commissioning.selfcal._programme import ApertureSweep, Coupling, Programme
from hil.commissioning.selfcal._readings import Readings
from hil.config import (
    ApertureRow,
    Bench,
    ComparedRange,
    MeasuredMeter,
    Meter,
    SelfCalibration,
    Stated,
)
from instruments.sheets import Figure, typical

_OTHER_RANGES = 1e-6  # one range stands for all, since they share a converter
_OF_LEAKAGE = 0.3  # leads move, and the source's own crosstalk cannot be told from the bench's
_JUDGED_AT = 1000.0  # hertz


class Estimate(NamedTuple):
    """`misclosure` is the ladder's, over its uncertainty."""

    table: SelfCalibration
    misclosure: float | None
    warnings: list[str]


def estimate(
    programme: Programme,
    readings: Mapping[str, Readings],
    name: str,
    date: datetime.date,
    simulated: bool,
) -> Estimate:
    """Raises HilError if the readings contradict each other."""
    bench = programme.bench
    compared = compare(programme.ladder, readings, bench)
    found: dict[str, dict[str, Any]] = defaultdict(dict)
    for meter in bench.meter:
        if programme.sweep and meter.sheet.function(meter.sheet.usual_function).integrates:
            found[meter.name]["aperture_gain"] = _aperture_gain(programme.sweep, readings, meter)
    for coupling in programme.couplings:
        found[coupling.listener.name] |= _leakage(coupling, readings[coupling.take.name], bench)
    tied = [end for each in compared.comparisons for end in (each.against, each.compared)]
    # A lab's own allowances outlast the values that they were written beside.
    earlier = bench.selfcal
    kept = earlier.model_dump(include={"level_effect", "stability"}) if earlier else {}
    table = SelfCalibration(
        id=name,
        date=date,
        simulated=simulated,
        reference=min(tied, key=lambda each: _doubt_of_response(each, bench)),
        meter=tuple(
            MeasuredMeter(name=m.name, model=m.model, serial=m.serial, **found[m.name])
            for m in bench.meter
        ),
        comparison=compared.comparisons,
        **kept,
    )
    return Estimate(table, compared.misclosure, compared.warnings)


def _doubt_of_response(compared: ComparedRange, bench: Bench) -> tuple[bool, float]:
    """Every range will rest on the one whose gain against frequency is known best."""
    known = corrections_of(compared, bench)
    meter = next(each for each in bench.meter if each.name == compared.meter)
    only_typical = bool(meter.unstated(compared.function, compared.range))
    if rows := known.response:
        at, u = [row.frequency for row in rows], [row.gain_error.u for row in rows]
        return only_typical, float(np.interp(_JUDGED_AT, at, u, left=math.inf, right=math.inf))
    parts = [(_JUDGED_AT / c.value) ** 2 * c.u / c.value for c in (known.pole, known.zero) if c]
    if known.dielectric_loss:
        parts.append(known.dielectric_loss.u * _JUDGED_AT)
    return only_typical, math.hypot(*parts)


def _aperture_gain(
    sweep: ApertureSweep, readings: Mapping[str, Readings], meter: Meter
) -> tuple[ApertureRow, ...]:
    """The difference of the polarities takes out the offset, which differs between apertures."""
    long: list[float] = []
    short: dict[float, list[float]] = defaultdict(list)
    noise = 0.0
    for positive, negative, is_long in zip(*sweep, strict=True):
        up, down = readings[positive.name][meter.name], readings[negative.name][meter.name]
        swing = up.dc - down.dc
        (long if is_long else short[up.channel.aperture]).append(swing)
        if not is_long:
            of_means = (each.residual.std() / math.sqrt(each.residual.size) for each in (up, down))
            noise = max(noise, math.hypot(*of_means) / swing)
    reference, groups = float(np.mean(long)), [long, *short.values()]
    squares = sum(len(group) * np.var(group) for group in groups)
    scatter = math.sqrt(squares / sum(len(group) - 1 for group in groups)) / reference
    # The source's wander is the same on all meters, and adds up in a power. The factor of 2 in
    # the variance covers that, although each meter's table enters a budget by itself.
    variance = 2 * max(scatter, noise) ** 2
    return tuple(
        ApertureRow(
            aperture=aperture,
            gain_error=rounded(
                np.mean(swings) / reference - 1,
                math.sqrt(variance * (1 / len(swings) + 1 / len(long)) + _OTHER_RANGES**2),
            ),
        )
        for aperture, swings in sorted(short.items())
    )


def _leakage(coupling: Coupling, readings: Readings, bench: Bench) -> dict[str, Stated]:
    """A constant and a term in jω, fitted to what the listener hears of the driven channel."""
    driven, listener = readings[coupling.driven.name], readings[coupling.listener.name]
    cause = driven.phasors / coupling.take.transfers[coupling.driven.name]
    transfer = coupling.listener.transfer(bench.shunt_named(listener.channel.shunt or ""))
    ratios = listener.phasors / transfer / cause
    noise = max(float(listener.residual.std()), listener.channel.step / math.sqrt(12))
    u = noise * math.sqrt(2 / listener.residual.size) / transfer / np.abs(cause)

    def fitted(parts: Any, terms: Any) -> Stated:
        weight = float(np.sum((terms / u) ** 2))
        value = float(np.sum(parts * terms / u**2)) / weight
        return rounded(value, math.hypot(weight**-0.5, _OF_LEAKAGE * value))

    constant = fitted(ratios.real, np.ones_like(u))
    reactive = fitted(ratios.imag, 2 * np.pi * driven.hertz)
    found = {"mutual_resistance": constant, "mutual_inductance": reactive}
    if coupling.listener.signal == "current":
        found = {"leakage_conductance": constant, "leakage_capacitance": reactive}
    return {
        key: each
        for key, each in found.items()
        if _tells_more(each, getattr(coupling.listener, key) or typical.COUPLING[key])
    }


def _tells_more(found: Stated, known: Stated | Figure) -> bool:
    """A small shunt hides a leakage in the noise, and that must not displace a better figure."""
    return found.u < known.u or abs(found.value - known.value) > 2 * math.hypot(found.u, known.u)
