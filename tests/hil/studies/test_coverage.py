import csv
import datetime

import numpy as np
import pytest

from hil.analysis import Contribution, Quantity
from hil.analysis._influences import INFLUENCES
from hil.analysis.kinds import _flicker
from hil.studies._coverage import Outcome, summarise
from hil.studies._coverage_cases import draw_bench, draw_plan
from hil.studies._coverage_omissions import GROUPS, INDEPENDENT_ROWS, without_each_group
from tests.hil.benches import bench_data, plan_data, save


def judged(errors, u=1.0, copies=1, unit="V", interval=None):
    """A bench for each error, with that error in each of its `copies` cases."""
    outcomes = [Outcome(1) for _ in errors]
    for outcome, error in zip(outcomes, errors, strict=True):
        stated = {"standard_uncertainty": u, "expanded_uncertainty": 2 * u, "coverage_factor": 2}
        for _ in range(copies):
            outcome.tallies["x"].add(
                Quantity(value=error, unit=unit, interval=interval, **stated), 0
            )
    report = summarise(outcomes)
    (row,) = report.tables[0].rows
    return dict(zip(report.tables[0].headings, row, strict=True)), " ".join(report.notes)


ERRORS = [0.8] * 95 + [-2.5] * 5


@pytest.mark.parametrize("copies", [1, 3])
def test_figures_by_hand(copies):
    """Copies of one error are no new evidence, so the binomial uncertainty stays."""
    row, notes = judged(ERRORS, copies=copies)
    assert (row["Cases"], row["Coverage (%)"]) == (100 * copies, 95)
    assert row["u (%)"] == pytest.approx((95 * 5 / 99) ** 0.5)
    assert row["Error/u"] == pytest.approx((0.95 * 0.64 + 0.05 * 6.25) ** 0.5)
    assert "are met for every kind" in notes


@pytest.mark.parametrize("u", [0.3, 2.0])
def test_too_small_and_padded_uncertainties_both_miss(u):
    assert "NOT met for: x" in judged(ERRORS, u)[1]


def test_an_interval_at_a_bound_is_judged_as_it_stands():
    row, _ = judged([1.0], interval=(0.5, 3))
    assert (row["Coverage (%)"], row["Error/u"]) == (0, None)


def test_angles_are_compared_on_the_circle():
    assert judged([359.0], unit="deg")[0]["Error/u"] == pytest.approx(1)


def test_failed_points_are_counted():
    report = summarise([Outcome(2, ["overload", "overload"])])
    assert report.tables[1].rows == [("overload", 2)]
    assert "2 failed" in report.notes[0]
    assert "NOT met" in report.notes[2]


def test_the_draws_span_the_stated_ranges():
    rng = np.random.default_rng(0)
    benches = [draw_bench(rng, datetime.date(2025, 1, 1)) for _ in range(30)]
    assert {(b.calibrator.phases, not b.clock) for b in benches} == {
        (phases, timer) for phases in (1, 3) for timer in (False, True)
    }
    points = [point for _ in range(300) for point in draw_plan(rng, 1).points[:2]]
    found = np.array(
        [
            (p.frequency, p.L1.voltage.fundamental, p.L1.current.fundamental, p.L1.current.phase)
            for p in points
        ]
    )
    assert found.min(axis=0) == pytest.approx([45, 10, 0.1, -90], rel=0.1)
    assert found.max(axis=0) == pytest.approx([400, 600, 20, 90], rel=0.1)


def test_the_command_runs_benches_through_the_drivers(hil, tmp_path):
    hil("study", "coverage", "--trials", "2", "--jobs", "1", "--out", str(tmp_path))
    with (tmp_path / "coverage.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = {row["Quantity"]: row for row in csv.DictReader(file)}
    assert {"voltage THD", "current DC", "voltage harmonic phase", "power factor"} <= set(rows)
    assert {"voltage Pst", "voltage dip level", "voltage dip duration"} <= set(rows)
    assert rows["frequency"]["Cases"] == "8"
    assert np.mean([float(row["Coverage (%)"]) for row in rows.values()]) > 85
    assert (tmp_path / "coverage.png").stat().st_size


def test_leaving_a_group_out_takes_its_lines_from_the_budget():
    rows = {"sensitivities": (2, -2, 1), "variables": ("1 Hz", "2 Hz", "1 Hz to 2 Hz")}
    budget = (
        Contribution(source="shunt: drift", type="B", standard_uncertainty=4),
        Contribution(source="shunt: AC-DC difference", type="B", standard_uncertainty=3, **rows),
    )
    stated = {"standard_uncertainty": 5, "expanded_uncertainty": 9.8, "coverage_factor": 1.96}
    found = without_each_group(Quantity(value=0, unit="V", budget=budget, **stated))
    assert found["drift"] == pytest.approx(1.96 * 3, rel=1e-4)
    assert found[INDEPENDENT_ROWS] == pytest.approx(1.96 * 4, rel=1e-4)  # as one error they cancel
    assert found["leakage and hum"] == 9.8


def test_a_group_is_judged_on_the_cases_that_it_rules():
    """Drift is 4 of u = 5, so U is 9.8 with it and 5.88 without. The gain is in no group."""
    outcomes = [Outcome(1) for _ in range(40)]
    for outcome, error in zip(outcomes, [1, 7, -8, 5] * 9 + [1, 1, 10, 10], strict=True):
        for drift, gain in ((4, 3), (3, 4)):
            budget = (
                Contribution(source="shunt: drift", type="B", standard_uncertainty=drift),
                Contribution(source="meter: gain", type="B", standard_uncertainty=gain),
            )
            stated = {"standard_uncertainty": 5, "expanded_uncertainty": 9.8}
            quantity = Quantity(value=error, unit="V", coverage_factor=2, budget=budget, **stated)
            outcome.tallies["x"].add(quantity, 0)
    ((group, benches, cases, kept, _, left_out, _, shows),) = summarise(outcomes).tables[2].rows
    assert (group, benches, cases, kept, left_out, shows) == ("drift", 40, 40, 95, 50, "yes")


def test_every_group_names_real_influences():
    known = {each.name for each in INFLUENCES} | {_flicker._HUM}
    assert {name for names in GROUPS.values() for name in names} <= known


def test_a_given_real_bench_is_simulated(hil, tmp_path):
    bench = save(tmp_path / "bench.toml", bench_data(visa="@py"))
    plan = save(tmp_path / "plan.toml", plan_data(repeats=1))
    files = ["--bench", str(bench), "--plan", str(plan), "--out", str(tmp_path / "out")]
    hil("study", "coverage", "--trials", "2", "--jobs", "1", *files)
    assert "active power,2,2," in (tmp_path / "out" / "coverage.csv").read_text("utf-8-sig")
