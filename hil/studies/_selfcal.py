"""What a self-calibration gains on the example of a real bench, and whether that holds."""

import math
import tomllib
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from hil._errors import HilError
from hil.acquisition import Operator, Session, plan_step, simulate, true_quantities
from hil.analysis import Quantity, analyse_point
from hil.commissioning.selfcal import Programme, measure_bench, plan_selfcal
from hil.config import Bench, Plan, example, validate
from hil.studies._report import Report, Table
from hil.studies._runner import Runner

_MOST_EXPANDED, _LEAST_COVERAGE = 80.0, 93.0  # µW/VA and %, of the first row
_POWER, _DISTORTED = "230 V, 5 A, 53 Hz, PF 0.5", "230 V with 10 % of the 49th"
_PLAN = {
    "capture": {"repeats": 1},
    "point": [
        {
            "name": _POWER,
            "frequency": 53,
            "L1": {"voltage": 230, "current": {"fundamental": 5, "phase": -60}},
        },
        {
            "name": _DISTORTED,
            "frequency": 53,
            "L1": {"voltage": {"fundamental": 230, "harmonics": [{"order": 49, "percent": 10}]}},
        },
    ],
}


class _Row(NamedTuple):
    """`factor` turns the quantity's unit into `unit`."""

    point: str
    quantity: str
    unit: str
    factor: float


_MICRORADIANS = math.radians(1e6)
_ROWS = (
    _Row(_POWER, "L1.active_power", "µW/VA", 1e6 / (230 * 5)),
    _Row(_POWER, "L1.phase", "µrad", _MICRORADIANS),
    _Row(_POWER, "L1.voltage_rms", "µV/V", 1e6 / 230),
    _Row(_DISTORTED, "L1.voltage_h49", "µV/V", 1e6 / 23),
    _Row(_DISTORTED, "L1.voltage_h49_phase", "µrad", _MICRORADIANS),
)


class _Case(NamedTuple):
    """One row on one bench. Both results are from the same records."""

    before: Quantity
    after: Quantity
    truth: float


class _Outcome(NamedTuple):
    cases: list[_Case]
    misclosure: float | None


def selfcal(runner: Runner) -> Report:
    (outcomes,) = runner.repeat([_try_bench])
    by_row = zip(*(outcome.cases for outcome in outcomes), strict=True)
    rows = [_scored(row, cases) for row, cases in zip(_ROWS, by_row, strict=True)]
    headings = ("Quantity", "Unit", "U before", "Largest U after", "Coverage (%)", "Error/u")
    title = f"{_POWER}; and {_DISTORTED}"
    *_, expanded, coverage, _ = rows[0]
    met = expanded <= _MOST_EXPANDED and coverage >= _LEAST_COVERAGE
    notes = [
        f"{len(outcomes)} simulated benches with the values of bench-real.toml. Coverage and "
        "error/u are those after the self-calibration.",
        "The ladders missed closing by at most "
        f"{max(outcome.misclosure or 0 for outcome in outcomes):.2f} times their uncertainty.",
        f"The targets for power (U at most {_MOST_EXPANDED:g} µW/VA, coverage at least "
        f"{_LEAST_COVERAGE:g} %) are {'met' if met else 'NOT met'}.",
        "This tests the software against a simulation. It proves nothing of any real instrument.",
    ]
    return Report([Table("selfcal", title, headings, rows)], notes=notes)


def _scored(row: _Row, cases: tuple[_Case, ...]) -> tuple[str, str, float, float, float, float]:
    errors = np.array([case.after.value - case.truth for case in cases])
    expanded = np.array([case.after.expanded_uncertainty for case in cases])
    standard = np.array([case.after.standard_uncertainty for case in cases])
    return (
        row.quantity,
        row.unit,
        row.factor * float(np.median([case.before.expanded_uncertainty for case in cases])),
        row.factor * float(expanded.max()),
        100 * float(np.mean(np.abs(errors) <= expanded)),
        math.sqrt(np.mean((errors / standard) ** 2)),
    )


@cache
def _programme() -> Programme:
    data = tomllib.loads(example("bench-real.toml").read_text(encoding="utf-8"))
    whole = plan_selfcal(validate(Bench, data | {"visa": "simulated"}, "bench-real.toml"))
    # No result here rests on a range below 1 V, so their rungs would only cost time.
    rungs = tuple(rung for rung in whole.ladder.rungs if rung.compared.range >= 1)
    spared = {take.name for rung in whole.ladder.rungs if rung not in rungs for take in rung.takes}
    stages = tuple(
        replace(
            stage, settings=tuple(each for each in stage.settings if each[0].name not in spared)
        )
        for stage in whole.stages
    )
    return replace(whole, stages=stages, ladder=replace(whole.ladder, rungs=rungs))


def _try_bench(seed: int) -> _Outcome:
    programme, plan = _programme(), validate(Plan, _PLAN, "the study's plan")
    before, simulator = programme.bench, simulate(programme.bench, seed)
    cases = []
    with Session(before, Operator(), simulator) as session:
        found = measure_bench(programme, session, lambda record, rejected: None, "study")
        after = before.model_copy(update={"selfcal": found.table})
        for point in plan.points:
            step = plan_step(plan, point, before)
            with session.energised(step):
                record, _ = session.capture(step)
                truth = true_quantities(simulator.terminals(), plan.analysis.harmonics)
            old, new = (analyse_point(point, [record], b, plan.analysis) for b in (before, after))
            if reason := old.reason or new.reason:
                raise HilError(f"{point.name}, on the bench of seed {seed}: {reason}")
            names = (row.quantity for row in _ROWS if row.point == point.name)
            cases += [_Case(old.quantities[n], new.quantities[n], truth[n][0]) for n in names]
    return _Outcome(cases, found.misclosure)
