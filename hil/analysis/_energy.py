"""An energy meter's error: what it registered against the sampled power times the time."""

import datetime
import math
from collections.abc import Iterable, Mapping

from estimators import Notice
from hil._errors import InputError
from hil.analysis._capability import floored, own_lines, unfloored, with_floors, with_lines
from hil.analysis._conformity import meters_own, reading_against
from hil.analysis._registered import Registered, from_pulses, from_register
from hil.analysis._results import Comparison, Contribution, PointResult, Quantity
from hil.config import LINES, TOTAL, Bench, Energy, Point
from hil.storage import EnergyReadings, PulseTimes
from instruments.sheets import typical

BETWEEN_BURSTS = "source between the bursts"


def with_energy(
    result: PointResult,
    point: Point,
    bench: Bench,
    readings: EnergyReadings | None,
    day: datetime.date,
) -> PointResult:
    """The result of a point's records, with the true energy and the meter's error in percent.

    A fault of the pulses or the register fails the point, and is named in its `reason`.
    """
    if not (energy := point.energy) or result.status != "measured":
        return result
    power = _power(result.quantities, energy)
    try:
        if readings is None:
            raise InputError("the run stopped before the meter was timed", code="not_timed")
        if isinstance(readings, PulseTimes):
            registered = from_pulses(readings, energy, abs(power.value), bench.counter, day)
        else:
            registered = from_register(readings, energy, abs(power.value))
    except InputError as error:
        reason = Notice.of(error, str(error))
        return PointResult(name=point.name, status="failed", reason=reason)
    name = energy.key.name
    true = _true_energy(power, registered, _unseen(result.quantities, energy, bench), energy)
    if own := own_lines({name: true}, point, bench).get(name):
        true = with_lines(name, true, own)
    lines = [
        meters_own(each.source, each.u * true.value, each.freedom)
        for each in registered.of_meter
        if each.u
    ]
    evaluated = reading_against(true, registered.energy, 1, lines)
    true = with_floors({name: true}, point, bench)[name]
    comparison = floored(evaluated, true.capability)
    added = {
        name: true.model_copy(update={"comparison": comparison}),
        f"{name}_error": _in_percent(comparison, true.value),
    }
    return result.model_copy(update={"quantities": added | result.quantities})


def _power(quantities: Mapping[str, Quantity], energy: Energy) -> Quantity:
    """The total, which a point with one line loaded does not have."""
    stem = "reactive_power" if energy.reactive else "active_power"
    names = (f"{line}.{stem}" for line in (TOTAL, *LINES))
    return unfloored(next(quantities[name] for name in names if name in quantities))


def _unseen(quantities: Mapping[str, Quantity], energy: Energy, bench: Bench) -> float:
    """How far the power may stray while it is not sampled, as a standard uncertainty in W or var.

    It is taken to move as much as from one setting to the next. A change that the bursts do show
    is in the power's own budget, as the scatter of the repeats.
    """
    source = bench.calibrator
    amplitude, degrees = (
        typical.SOURCE[key].u if getattr(source, key) is None else getattr(source, key)
        for key in ("amplitude_stability", "phase_stability")
    )
    variance = 0.0
    for line in LINES:
        if active := quantities.get(f"{line}.active_power"):
            counted, other = active.value, quantities[f"{line}.reactive_power"].value
            if energy.reactive:
                counted, other = other, counted
            angles = 1 if line == "L1" else 2  # L1's voltage is what the others are timed by
            variance += 2 * (amplitude * counted) ** 2
            variance += angles * (math.radians(degrees) * other) ** 2
    return math.sqrt(variance)


def _true_energy(
    power: Quantity, registered: Registered, unseen: float, energy: Energy
) -> Quantity:
    """A meter counts energy of either direction as positive."""
    hours = registered.seconds / 3600
    value = abs(power.value) * hours
    sampled = Quantity(
        value=value,
        unit=energy.key.unit,
        expanded_uncertainty=power.expanded_uncertainty * hours,
        coverage_factor=power.coverage_factor,
        standard_uncertainty=power.standard_uncertainty * hours,
        degrees_of_freedom=power.degrees_of_freedom,
        budget=_scaled(power.budget, math.copysign(hours, power.value)),
    )
    sizes = {BETWEEN_BURSTS: unseen * hours}
    sizes |= {each.source: each.u * value for each in registered.of_time}
    lines = [
        Contribution(
            source=source, type="B", standard_uncertainty=u, scope="quantity", sensitivities=(u,)
        )
        for source, u in sizes.items()
        if u
    ]
    return with_lines(energy.key.name, sampled, lines)


def _in_percent(comparison: Comparison, true: float) -> Quantity:
    scale = 100 / true
    return Quantity(
        value=comparison.error * scale,
        unit="%",
        expanded_uncertainty=comparison.expanded_uncertainty * scale,
        coverage_factor=comparison.coverage_factor,
        standard_uncertainty=comparison.standard_uncertainty * scale,
        budget=_scaled(comparison.budget, scale),
    )


def _scaled(budget: Iterable[Contribution], factor: float) -> tuple[Contribution, ...]:
    return tuple(
        line.model_copy(
            update={
                "standard_uncertainty": line.standard_uncertainty * abs(factor),
                "sensitivities": tuple(each * factor for each in line.sensitivities),
            }
        )
        for line in budget
    )
