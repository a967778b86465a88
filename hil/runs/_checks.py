"""Checks a whole plan against a bench, with no instrument connected."""

import datetime
from dataclasses import dataclass

from hil._errors import InputError
from hil.acquisition import Step, plan_step
from hil.analysis import check_point
from hil.config import Bench, Plan
from hil.report import standards_warnings

_MOST_SHOWN = 12


@dataclass(frozen=True)
class CheckedPlan:
    """A plan that the bench can carry out. `steps` are in the order of the plan's points."""

    plan: Plan
    bench: Bench
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]


def check_plan(plan: Plan, bench: Bench, origin: str = "the plan") -> CheckedPlan:
    """Decide every setting, or raise InputError naming `origin`, the points and the causes."""
    steps, problems = [], []
    warnings = standards_warnings(bench, datetime.date.today())
    for number, point in enumerate(plan.points, 1):
        place = f'point {number} ("{point.name}")'
        try:
            step = plan_step(plan, point, bench)
            left_out = check_point(
                point, bench, plan.analysis, step.meters, step.sample_rate, step.samples
            )
        except InputError as error:
            problems.append(f"{origin}: {place}: {error}")
            continue
        steps.append(step)
        warnings += [f"{place}: {text}" for text in left_out]
    if len(problems) > _MOST_SHOWN:
        problems[_MOST_SHOWN:] = [f"and {len(problems) - _MOST_SHOWN} more points"]
    if problems:
        raise InputError("\n".join(problems))
    return CheckedPlan(plan, bench, tuple(steps), tuple(warnings))
