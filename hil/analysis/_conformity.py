"""Errors of the source or of a meter under test, and their verdicts by ILAC-G8."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypeVar

from estimators import Notice
from hil._errors import InputError
from hil.analysis._capability import floored, unfloored
from hil.analysis._results import Comparison, Contribution, PointResult, Quantity
from hil.analysis.kinds import KINDS
from hil.config import Decision, Limit, Plan, Point, QuantityKey, QuantityKind

T = TypeVar("T")


def _entry(table: Mapping[str, T], name: str) -> T | None:
    """A key is a quantity's name, or that name without its line, which stands for every line."""
    return table.get(name, table.get(QuantityKey.parse(name).stem))


def _limit(plan: Plan, point: Point, name: str) -> Limit | None:
    return _entry(point.limits, name) or _entry(plan.limits, name)


def unmatched(keys: Iterable[str], names: Iterable[str]) -> list[str]:
    """The keys of a table of limits or resolutions that stand for none of these quantities."""
    known = {key for name in names for key in (name, QuantityKey.parse(name).stem)}
    return [key for key in keys if key not in known]


def compared(plan: Plan, names: Iterable[str]) -> list[str]:
    """Those of a point's quantities that the meter under test must be read for."""
    job = plan.meter_under_test
    return [name for name in names if job and _entry(job.resolution, name) is not None]


def _to_judge(plan: Plan, point: Point, names: Iterable[str]) -> list[str]:
    if point.energy:
        names = list(names)
        return [name for name in names if name == point.energy.key.name] + compared(plan, names)
    if plan.meter_under_test:
        return compared(plan, names)
    return [name for name in names if _limit(plan, point, name)]


def _due(plan: Plan, point: Point) -> list[str]:
    """What the plan asks to have compared at this point, whether or not it can be measured."""
    job = plan.meter_under_test
    names = job.resolution if job else (*plan.limits, *point.limits)
    orders = [key.order for name in names if (key := QuantityKey.find(name))]
    defined = KINDS[point.kind].defined(point, max(orders)) if orders else []
    return _to_judge(plan, point, [point.energy.key.name, *defined] if point.energy else defined)


def check_limits(plan: Plan, point: Point, expected: Mapping[str, float | None]) -> list[str]:
    """Warnings of the limits that will leave this point incomplete.

    Raises InputError for a limit that could give it no verdict, or only a fail.
    """
    due = _due(plan, point)
    for name in unmatched(plan.limits, expected):
        key = QuantityKey.find(name)
        if key and key.kind is QuantityKind.HARMONIC and not unmatched([name], due):
            raise InputError(
                f"{name} has a limit, but is beyond what this point measures; raise its sample "
                "rate or analysis.harmonics",
                code="limit_beyond_reach",
                quantity=name,
            )
    for name in _to_judge(plan, point, expected):
        limit = _limit(plan, point, name)
        if limit and (cause := _unusable(limit, name, expected[name], _of_a_meter(plan, point))):
            raise InputError(cause, code="unusable_limit", quantity=name)
    return [
        Notice(
            f"{name} is beyond what this point measures, so its verdict will be incomplete",
            code="limit_beyond_reach",
            quantity=name,
        )
        for name in due
        if name not in expected
    ]


def _of_a_meter(plan: Plan, point: Point) -> bool:
    return bool(plan.meter_under_test or point.energy)


def _unusable(limit: Limit, name: str, setpoint: float | None, of_a_meter: bool) -> str:
    is_power = QuantityKey.parse(name).kind.error_base == "apparent_power"
    if setpoint is None and not of_a_meter:
        return f"{name} has a limit, but this point gives it no set value"
    if limit.of == "apparent_power" and not is_power:
        return f"the limit of {name} cannot be a share of the apparent power"
    if limit.of == "value" and not limit.absolute and setpoint == 0:
        other = ', or of = "apparent_power"' if is_power else ""
        return f"{name} is set to 0, so its relative limit is 0 too; add absolute = ...{other}"
    return ""


def judge(
    result: PointResult, plan: Plan, point: Point, readings: Mapping[str, Sequence[float]]
) -> PointResult:
    """The result with its comparisons and verdict. `readings` are the meter under test's.

    Whatever the plan asks to have compared and could not be, makes the point "incomplete".
    """
    quantities = dict(result.quantities)
    unjudged = {}
    for name in _to_judge(plan, point, result.quantities):
        if comparison := _compare(name, result.quantities, plan, point, readings.get(name, ())):
            changes = {"comparison": comparison, "minor": False}
            quantities[name] = quantities[name].model_copy(update=changes)
        elif plan.meter_under_test:
            unjudged[name] = "the meter under test gave no reading to compare"
        else:
            unjudged[name] = "it has no set value, so its limit was not judged"
    left_out = [name for name in _due(plan, point) if name not in quantities]
    left_out += unmatched([*point.limits, *readings], [*quantities, *left_out])
    unjudged |= dict.fromkeys(left_out, "it could not be measured, so it was not judged")
    warnings = [
        Notice(f"{name}: {cause}", code="not_judged", quantity=name)
        for name, cause in unjudged.items()
        if result.status == "measured"  # a failed point's reason says it all
    ]
    return result.model_copy(
        update={
            "quantities": quantities,
            "verdict": _verdict(quantities.values(), bool(unjudged)),
            "warnings": (*result.warnings, *warnings),
        }
    )


def _compare(
    name: str,
    quantities: Mapping[str, Quantity],
    plan: Plan,
    point: Point,
    readings: Sequence[float],
) -> Comparison | None:
    """None if there is nothing to compare the quantity with."""
    job, quantity = plan.meter_under_test, quantities[name]
    if point.energy and name == point.energy.key.name and quantity.comparison:
        # `with_energy` has made it, and an amendment brings it with its old verdict.
        decided = ("tolerance", "acceptance_limit", "test_uncertainty_ratio", "verdict")
        comparison = quantity.comparison.model_copy(update=dict.fromkeys(decided))
    elif job and readings:
        # The floor is on the error's uncertainty as a whole, with the meter's share in it.
        evaluated = _of_meter(unfloored(quantity), readings, _entry(job.resolution, name) or 0.0)
        comparison = floored(evaluated, quantity.capability)
    elif not job and quantity.setpoint is not None:
        comparison = _of_source(quantity, quantity.setpoint)
    else:
        return None
    if not (limit := _limit(plan, point, name)):
        return comparison
    base = quantity if limit.of == "value" else quantities[str(QuantityKey.parse(name).error_base)]
    size = base.value if _of_a_meter(plan, point) else base.setpoint or 0.0
    return _decided(comparison, limit.size(size), plan.decision)


def _difference(value: float, reference: float, unit: str) -> float:
    return math.remainder(value - reference, 360) if unit == "deg" else value - reference


def _of_source(quantity: Quantity, setpoint: float) -> Comparison:
    return Comparison(
        error=_difference(quantity.value, setpoint, quantity.unit),
        expanded_uncertainty=quantity.expanded_uncertainty,
        coverage_factor=quantity.coverage_factor,
        standard_uncertainty=quantity.standard_uncertainty,
        evaluated_uncertainty=quantity.evaluated_uncertainty,
    )


def _of_meter(reference: Quantity, readings: Sequence[float], resolution: float) -> Comparison:
    if reference.unit == "deg":
        readings = [readings[0] + math.remainder(each - readings[0], 360) for each in readings]
    count, mean = len(readings), statistics.fmean(readings)
    lines = []
    if step := resolution / math.sqrt(12):
        lines.append(meters_own("resolution", step))
    if count > 1 and (scatter := statistics.stdev(readings) / math.sqrt(count)):
        lines.append(meters_own("scatter of the readings", scatter, count - 1))
    return reading_against(reference, mean, count, lines)


def reading_against(
    reference: Quantity, mean: float, count: int, lines: list[Contribution]
) -> Comparison:
    """The `mean` of a meter's readings less the reference. `lines` are the meter's own."""
    import GTC  # slow to import, and checking a plan does not need it

    total = GTC.ureal(0.0, reference.standard_uncertainty, reference.degrees_of_freedom or math.inf)
    for line in lines:
        total += GTC.ureal(0.0, line.standard_uncertainty, line.degrees_of_freedom or math.inf)
    k = float(GTC.reporting.k_factor(total.df, 95))
    # The error falls as the reference rises.
    subtracted = [
        line.model_copy(update={"sensitivities": tuple(-each for each in line.sensitivities)})
        for line in reference.budget
    ]
    return Comparison(
        reading=mean,
        readings=count,
        error=_difference(mean, reference.value, reference.unit),
        expanded_uncertainty=k * total.u,
        coverage_factor=k,
        standard_uncertainty=total.u,
        budget=tuple(sorted(subtracted + lines, key=lambda line: -line.standard_uncertainty)),
    )


def meters_own(what: str, u: float, freedom: int | None = None) -> Contribution:
    return Contribution(
        source=f"meter under test: {what}",
        type="A" if freedom else "B",
        standard_uncertainty=u,
        degrees_of_freedom=freedom,
        scope="quantity",
        sensitivities=(u,),
    )


def _decided(comparison: Comparison, tolerance: float, decision: Decision) -> Comparison:
    expanded = comparison.expanded_uncertainty
    guard = decision.guard_factor * expanded if decision.rule == "guard-band" else 0.0
    return comparison.model_copy(
        update={
            "tolerance": tolerance,
            "acceptance_limit": max(tolerance - guard, 0.0),
            "test_uncertainty_ratio": tolerance / expanded if expanded else None,
            "verdict": "pass" if abs(comparison.error) <= tolerance - guard else "fail",
        }
    )


def _verdict(
    quantities: Iterable[Quantity], incomplete: bool
) -> Literal["pass", "fail", "incomplete"] | None:
    verdicts = {each.comparison.verdict for each in quantities if each.comparison}
    if "fail" in verdicts:
        return "fail"
    if incomplete:
        return "incomplete"
    return "pass" if "pass" in verdicts else None
