"""Checks a whole plan against a bench, with no instrument connected."""

import datetime
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from hil._errors import InputError
from hil.acquisition import Step, plan_step
from hil.analysis import check_limits, check_point, compared, expected_quantities, unmatched
from hil.config import Bench, Plan
from hil.readers import read_readings
from hil.report import check_letterhead, standards_warnings

_MOST_SHOWN = 12


@dataclass(frozen=True)
class CheckedPlan:
    """A plan that the bench can carry out. `steps` are in the order of the plan's points.

    `compared` gives, by point name, the quantities to read from the meter under test.
    """

    plan: Plan
    bench: Bench
    steps: tuple[Step, ...]
    compared: Mapping[str, list[str]]
    warnings: tuple[str, ...]

    def read_readings(self, path: Path) -> dict[str, dict[str, list[float]]]:
        if not self.plan.meter_under_test:
            raise InputError(f"{path}: readings need a plan with a [meter_under_test] table")
        return read_readings(path, self.compared)


def check_plan(plan: Plan, bench: Bench, origin: str = "the plan") -> CheckedPlan:
    """Decide every setting, or raise InputError naming `origin`, the points and the causes."""
    steps, problems, to_read = [], [], {}
    judged: dict[str, None] = {}
    warnings = standards_warnings(bench, datetime.date.today())
    for number, point in enumerate(plan.points, 1):
        place = f'point {number} ("{point.name}")'
        try:
            step = plan_step(plan, point, bench)
            setup = (point, bench, plan.analysis, step.meters, step.sample_rate, step.samples)
            warnings += [f"{place}: {text}" for text in check_point(*setup)]
            has_limits = plan.limits or point.limits or plan.meter_under_test
            expected = expected_quantities(*setup) if has_limits else {}
            to_read[point.name] = compared(plan, expected)
            names = to_read[point.name] if plan.meter_under_test else list(expected)
            _check_keys("limits", point.limits, names)
            check_limits(plan, point, expected)
        except InputError as error:
            problems.append(f"{origin}: {place}: {error}")
            continue
        steps.append(step)
        judged |= dict.fromkeys(names)
    if len(problems) > _MOST_SHOWN:
        problems[_MOST_SHOWN:] = [f"and {len(problems) - _MOST_SHOWN} more points"]
    if problems:
        raise InputError("\n".join(problems))
    if job := plan.meter_under_test:
        _check_keys(f"{origin}: meter_under_test.resolution", job.resolution, judged)
        if job.readings == "bus":
            _check_queries(bench, judged, origin)
    _check_keys(f"{origin}: limits", plan.limits, judged)
    check_letterhead(bench, plan)
    return CheckedPlan(plan, bench, tuple(steps), to_read, tuple(warnings))


def _check_keys(place: str, keys: Iterable[str], names: Iterable[str]) -> None:
    """A misspelt key would otherwise give no verdict, in silence."""
    for key in unmatched(keys, names):
        close = difflib.get_close_matches(key, {*names, *(n.partition(".")[2] for n in names)}, 1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise InputError(f"{place}: no quantity {key!r} is measured and compared here{hint}")


def _check_queries(bench: Bench, names: Iterable[str], origin: str) -> None:
    queries = bench.meter_under_test.queries if bench.meter_under_test else {}
    if lacking := [name for name in names if name not in queries]:
        raise InputError(
            f'{origin}: readings = "bus", but the bench file\'s meter_under_test.queries lacks '
            f"{', '.join(lacking)}"
        )
