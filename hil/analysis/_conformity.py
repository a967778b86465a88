"""Errors of the source or of a meter under test, and their verdicts by ILAC-G8."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeVar

from hil._errors import InputError
from hil.analysis._results import Comparison, Contribution, PointResult, Quantity
from hil.config import Limit, Plan, Point

T = TypeVar("T")


def _entry(table: Mapping[str, T], name: str) -> T | None:
    """A key is a quantity's name, or what follows its dot, which then stands for every phase."""
    return table.get(name, table.get(name.partition(".")[2]))


def _limit(plan: Plan, point: Point, name: str) -> Limit | None:
    return _entry(point.limits, name) or _entry(plan.limits, name)


def _apparent_power(name: str) -> str:
    return f"{name.partition('.')[0]}.apparent_power"


def compared(plan: Plan, names: Iterable[str]) -> list[str]:
    """Those of a point's quantities that the meter under test must be read for."""
    job = plan.meter_under_test
    return [name for name in names if job and _entry(job.resolution, name) is not None]


def check_limits(plan: Plan, point: Point, expected: Mapping[str, float | None]) -> None:
    """Raise InputError for a limit that could give this point no verdict, or only a fail."""
    for key in unmatched(plan.limits, expected):
        channel, _, order = key.rpartition("_h")
        if order.isdigit() and not unmatched([channel], point.channels()):
            raise InputError(
                f"{key} has a limit, but is beyond what this point measures; raise its sample "
                "rate or analysis.harmonics"
            )
    for name in compared(plan, expected) if plan.meter_under_test else expected:
        if not (limit := _limit(plan, point, name)):
            continue
        if expected[name] is None and not plan.meter_under_test:
            raise InputError(f"{name} has a limit, but this point gives it no set value")
        if limit.of == "apparent_power" and not name.endswith("_power"):
            raise InputError(f"the limit of {name} cannot be a share of the apparent power")
        if limit.of == "value" and not limit.absolute and expected[name] == 0:
            other = ', or of = "apparent_power"' * name.endswith("_power")
            raise InputError(
                f"{name} is set to 0, so its relative limit is 0 too; add absolute = ...{other}"
            )


def judge(
    result: PointResult, plan: Plan, point: Point, readings: Mapping[str, Sequence[float]]
) -> PointResult:
    """The result with its comparisons and verdict. `readings` are the meter under test's."""
    job, quantities = plan.meter_under_test, dict(result.quantities)
    bases = {name: q.value if job else q.setpoint or 0.0 for name, q in quantities.items()}
    limited = [name for name in quantities if _limit(plan, point, name)]
    missing = []
    for name in compared(plan, quantities) if job else limited:
        quantity = quantities[name]
        if job and readings.get(name):
            found = _of_meter(quantity, readings[name], _entry(job.resolution, name) or 0.0)
        elif not job and quantity.setpoint is not None:
            found = _of_source(quantity, quantity.setpoint)
        else:
            missing.append(name)
            continue
        if quantity.unit == "deg":
            found["error"] = math.remainder(found["error"], 360)
        if limit := _limit(plan, point, name):
            base = bases[name if limit.of == "value" else _apparent_power(name)]
            tolerance = limit.absolute + abs(base) * (limit.ppm / 1e6 + limit.percent / 100)
            found |= _decide(found["error"], found["expanded_uncertainty"], tolerance, plan)
        changes = {"comparison": Comparison(**found), "minor": False}
        quantities[name] = quantity.model_copy(update=changes)
    if result.status == "measured":
        # A quantity that the analysis left out must not pass by its absence.
        missing += unmatched([*point.limits, *readings], quantities)
    lacking = "the meter under test gave no reading to compare" if job else "nothing to judge"
    return result.model_copy(
        update={
            "quantities": quantities,
            "verdict": _verdict(quantities.values(), bool(missing)),
            "warnings": (*result.warnings, *(f"{name}: {lacking}" for name in missing)),
        }
    )


def _of_source(quantity: Quantity, setpoint: float) -> dict[str, Any]:
    keys = {"expanded_uncertainty", "coverage_factor", "standard_uncertainty"}
    return {"error": quantity.value - setpoint} | quantity.model_dump(include=keys)


def _of_meter(reference: Quantity, readings: Sequence[float], resolution: float) -> dict[str, Any]:
    import GTC  # slow to import, and checking a plan does not need it

    if reference.unit == "deg":
        readings = [readings[0] + math.remainder(each - readings[0], 360) for each in readings]
    count, mean = len(readings), statistics.fmean(readings)
    total = GTC.ureal(0.0, reference.standard_uncertainty, reference.degrees_of_freedom or math.inf)
    lines = []
    if step := resolution / math.sqrt(12):
        total += GTC.ureal(0.0, step)
        source = "meter under test: resolution"
        lines.append(Contribution(source=source, type="B", standard_uncertainty=step))
    if count > 1 and (scatter := statistics.stdev(readings) / math.sqrt(count)):
        total += GTC.ureal(0.0, scatter, count - 1)
        source = "meter under test: scatter of the readings"
        lines.append(
            Contribution(
                source=source, type="A", standard_uncertainty=scatter, degrees_of_freedom=count - 1
            )
        )
    k = float(GTC.reporting.k_factor(total.df, 95))
    return {
        "reading": mean,
        "readings": count,
        "error": mean - reference.value,
        "expanded_uncertainty": k * total.u,
        "coverage_factor": k,
        "standard_uncertainty": total.u,
        "budget": sorted((*reference.budget, *lines), key=lambda c: -c.standard_uncertainty),
    }


def _decide(error: float, expanded: float, tolerance: float, plan: Plan) -> dict[str, Any]:
    guard = plan.decision.guard_factor * expanded if plan.decision.rule == "guard-band" else 0.0
    return {
        "tolerance": tolerance,
        "acceptance_limit": max(tolerance - guard, 0.0),
        "test_uncertainty_ratio": tolerance / expanded if expanded else None,
        "verdict": "pass" if abs(error) <= tolerance - guard else "fail",
    }


def _verdict(
    quantities: Iterable[Quantity], incomplete: bool
) -> Literal["pass", "fail", "incomplete"] | None:
    verdicts = {each.comparison.verdict for each in quantities if each.comparison}
    if "fail" in verdicts:
        return "fail"
    if incomplete:
        return "incomplete"
    return "pass" if "pass" in verdicts else None


def unmatched(keys: Iterable[str], names: Iterable[str]) -> list[str]:
    """The keys of a table of limits or resolutions that stand for none of these quantities."""
    known = {key for name in names for key in (name, name.partition(".")[2])}
    return [key for key in keys if key not in known]
