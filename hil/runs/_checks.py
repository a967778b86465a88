"""Checks a whole plan against a bench, with no instrument connected."""

import datetime
import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hil._atomic import PathLike
from hil._errors import InputError
from hil.acquisition import CANNOT_SWITCH, NO_SOURCE, Step, plan_step, with_recording
from hil.analysis import check_limits, check_point, compared, expected_quantities, unmatched
from hil.config import Bench, Plan, QuantityKey, name_disagrees
from hil.config._meter_under_test import MeterUnderTest, lack_of
from hil.readers import read_readings
from hil.report import check_letterhead, standards_warnings
from hil.runs._readings import display_step

_MOST_SHOWN = 12
_OWN_CLOCK = (
    "The source clocks the meters, so its frequency is not measured: that result only repeats "
    "the clock's timebase from the bench file."
)
_NO_COUNTRY = "The bench file gives no laboratory.country, without which a DCC fails PTB's checks."


@dataclass(frozen=True)
class Problem:
    """Something wrong with a plan.

    `point` is an index into `plan.points`, or None for the plan as a whole. `key` is the plan's
    key at fault, such as "limits", or "" if no single one is. `text` repeats neither.
    """

    point: int | None
    key: str
    text: str

    def describe(self, plan: Plan) -> str:
        """The text, after its point and key."""
        place = ""
        if self.point is not None:
            place = f'point {self.point + 1} ("{plan.points[self.point].name}")'
        return ": ".join(filter(None, (place, self.key, self.text)))


class PlanError(InputError):
    """The bench cannot carry out the plan. `problems` lists every `Problem`, however many."""

    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class CheckedPlan:
    """A plan that the bench can carry out. `steps` are in the order of the plan's points.

    `compared` gives, by point name, the quantities to read from the meter under test.
    `warnings` are the `cautions` as text.
    """

    plan: Plan
    bench: Bench
    steps: tuple[Step, ...]
    compared: Mapping[str, list[str]]
    warnings: tuple[str, ...]
    cautions: tuple[Problem, ...] = ()

    def read_readings(self, path: PathLike) -> dict[str, dict[str, list[float]]]:
        """A file's readings of the meter under test, by point and quantity. Raises InputError."""
        if not self.plan.meter_under_test:
            raise InputError(f"{path}: readings need a plan with a [meter_under_test] table")
        return read_readings(Path(path), self.compared)


def check_plan(plan: Plan, bench: Bench, origin: str = "the plan") -> CheckedPlan:
    """Decide every setting of every point, with no instrument connected.

    Raises PlanError, an InputError whose text names `origin`, the points and the causes.

    >>> plan = hil.load_plan(hil.config.example("plan.toml"))
    >>> bench = hil.load_bench(hil.config.example("bench-simulated.toml"))
    >>> len(hil.runs.check_plan(plan, bench).steps)
    5
    """
    bench = with_recording(bench)
    steps, to_read = [], {}
    problems: list[Problem] = []
    judged: dict[str, None] = {}
    today = datetime.date.today()
    cautions = [Problem(None, "", text) for text in standards_warnings(bench, today)]
    if keys := plan.unconfirmed_limits:
        listed = ", ".join(keys[:_MOST_SHOWN]) + (", …" if keys[_MOST_SHOWN:] else "")
        text = f"the lab must confirm those of {listed}; the certificate says so until it has"
        cautions.append(Problem(None, "limits", text))
    if not (bench.simulated or bench.laboratory.country):
        cautions.append(Problem(None, "", _NO_COUNTRY))
    source = bench.calibrator.sheet
    if source.control != "bus":
        cautions.append(Problem(None, "", CANNOT_SWITCH if source.control == "hand" else NO_SOURCE))
    if bench.clock and bench.clock.sheet.sources:
        cautions.append(Problem(None, "", _OWN_CLOCK))
    for index, point in enumerate(plan.points):
        if text := name_disagrees(point):
            cautions.append(Problem(index, "", text))
        try:
            step = plan_step(plan, point, bench)
            cautions += [Problem(index, "", text) for text in source.cautions(step.source)]
            setup = (point, bench, plan.analysis, step.meters, step.sample_rate, step.samples)
            cautions += [Problem(index, "", text) for text in check_point(*setup)]
            has_limits = plan.limits or point.limits or plan.meter_under_test or _listed_rows(plan)
            expected = expected_quantities(*setup) if has_limits else {}
            to_read[point.name] = compared(plan, expected)
            names = to_read[point.name] if plan.meter_under_test else list(expected)
            if point.energy:
                names = [point.energy.key.name, *to_read[point.name]]
                expected[point.energy.key.name] = None
            if unknown := _unknown_keys(index, "limits", point.limits, names):
                problems += unknown
                continue
            cautions += [Problem(index, "", text) for text in check_limits(plan, point, expected)]
        except InputError as error:
            problems.append(Problem(index, "", str(error)))
            continue
        steps.append(step)
        judged |= dict.fromkeys(names)
    if problems := problems or _plan_wide_problems(plan, bench, list(judged)):
        raise _refusal(plan, origin, problems)
    try:
        check_letterhead(bench, plan)
    except InputError as error:
        refusal = PlanError(str(error))
        refusal.problems = (Problem(None, "", str(error)),)
        raise refusal from None
    warnings = tuple(each.describe(plan) for each in cautions)
    return CheckedPlan(plan, bench, tuple(steps), to_read, warnings, tuple(cautions))


def _refusal(plan: Plan, origin: str, problems: Sequence[Problem]) -> PlanError:
    lines = [f"{origin}: {each.describe(plan)}" for each in problems[:_MOST_SHOWN]]
    if rest := problems[_MOST_SHOWN:]:
        lines.append(f"and {len(rest)} more {'problems' if rest[0].point is None else 'points'}")
    error = PlanError("\n".join(lines))
    error.problems = tuple(problems)
    return error


def _plan_wide_problems(plan: Plan, bench: Bench, judged: list[str]) -> list[Problem]:
    problems = []
    if job := plan.meter_under_test:
        problems += _unknown_keys(None, "meter_under_test.resolution", job.resolution, judged)
        if job.readings == "bus":
            problems += _bus_problems(plan, bench.meter_under_test, compared(plan, judged))
    problems += _unknown_keys(None, "certificate.rows", _listed_rows(plan), judged)
    return problems + _unknown_keys(None, "limits", plan.limits, judged)


def _bus_problems(plan: Plan, meter: MeterUnderTest | None, names: list[str]) -> list[Problem]:
    if lack := lack_of(meter, names):
        return [Problem(None, "meter_under_test", f'readings = "bus", but {lack}')]
    # A finer resolution than the register's would understate the uncertainty.
    return [
        Problem(
            None,
            "meter_under_test.resolution",
            f"{name} must be at least {step:g}, the step of the meter's register",
        )
        for name in names
        if meter and (step := meter.step(name)) > display_step(plan, QuantityKey.parse(name))
    ]


def _listed_rows(plan: Plan) -> tuple[str, ...]:
    rows = plan.certificate.rows
    return () if isinstance(rows, str) else rows


def _unknown_keys(
    point: int | None, table: str, keys: Iterable[str], names: Sequence[str]
) -> list[Problem]:
    """A misspelt key would otherwise give no verdict, in silence."""
    problems = []
    for key in unmatched(keys, names):
        close = difflib.get_close_matches(
            key, {*names, *(QuantityKey.parse(n).stem for n in names)}, 1
        )
        hint = f"; did you mean {close[0]!r}?" if close else ""
        text = f"no quantity {key!r} is measured and compared here{hint}"
        problems.append(Problem(point, table, text))
    return problems
