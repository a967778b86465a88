"""Each study with a few trials, against the papers' figures and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hil.studies import Runner, find_study, studies
from hil.studies._drawing import render
from hil.studies._tracking import Course, Experiment, Span, Variant, compare_trackers


def run(name, trials, *methods):
    study = find_study(name)
    return study.run(Runner(trials, methods=study.choose(methods), jobs=1))


def table(report, name):
    """As {row: {heading: cell}}."""
    (found,) = (each for each in report.tables if each.name == name)
    return {row[0]: dict(zip(found.headings, row, strict=True)) for row in found.rows}


@pytest.mark.parametrize(
    "name", [name for name in studies() if name not in ("bench", "coverage", "flicker", "selfcal")]
)
def test_every_study_gives_whole_tables_and_curves(name):
    report = run(name, 1, studies()[name].methods[1])
    assert len({each.name for each in report.tables}) == len(report.tables)
    assert report.tables[0].rows
    for each in report.tables:
        for row in each.rows:
            assert len(row) == len(each.headings)
            assert all(math.isfinite(cell) for cell in row if isinstance(cell, float))
    curves = [curve for plot in report.plots for panel in plot.panels for curve in panel.curves]
    assert all(len(curve.x) == len(curve.y) for curve in curves)
    assert name in ("times", "rough") or any(curve.reference for curve in curves)


def test_the_sine_fit_follows_the_bound_through_figure_3():
    report = run("noise", 10, "4psf")
    rows = table(report, "rms")
    assert rows[60]["Bound (µHz)"] == pytest.approx(24.8, abs=0.05)
    assert math.sqrt(np.mean([row["4psf"] ** 2 for row in rows.values()])) == pytest.approx(
        1, abs=0.2
    )
    (plot,) = report.plots
    assert render(replace(plot, panels=plot.panels[:1])).startswith(b"\x89PNG")


def test_on_the_bench_the_clocks_set_the_error_and_harmonics_pull_the_sine_fit():
    report = run("bench", 1, "two-stage", "4psf")
    as_set, as_true = table(report, "set"), table(report, "truth")
    assert len(as_set) == 8
    assert np.ptp([row["two-stage"] for row in as_set.values()]) < 0.05
    # The bench file states the sample clock to 0.1 ppm.
    assert max(row["two-stage"] for row in as_true.values()) < 0.4
    assert max(row["4psf"] for row in as_true.values()) > 1


def test_three_phase_bound_and_a_row_of_refusals():
    report = run("three-phase-noise", 5, "ham")
    rows = table(report, "rms")
    assert rows[60]["Bound (mHz)"] == pytest.approx(2.437, abs=0.001)
    assert rows[-10]["ham"] is None
    assert table(report, "failures")[-10]["Refused"] >= 3


def test_sdft_gives_the_papers_harmonic_figures():
    rows = table(run("sdft-harmonics", 2), "largest")
    largest = {name: row["49.8 Hz, 20 % 3rd"] for name, row in rows.items()}
    assert largest["sdft"] == pytest.approx(0.3545, abs=1e-4)
    assert largest["sdft, filtered"] == pytest.approx(0.0019, abs=1e-4)
    assert largest["cls-sdft"] <= 0.0129
    assert largest["cls-sdft, filtered"] <= 0.0005


def test_mgn_is_steady_and_follows_a_step():
    rows = table(run("mgn-step", 20, "mgn"), "rms")
    assert rows["Steady"]["mgn"] < 0.04
    assert rows["3 cycles after +1.5 Hz and +20 %"]["mgn"] < 0.15


def test_a_trackers_errors_are_taken_against_the_stated_truth():
    angle = math.tau * 50.25 * np.arange(320) / 1600
    stated = Course(np.cos(angle), 1600, np.full(320, 50.0), np.full(320, 0.8), angle - 0.1)
    experiment = Experiment("", lambda seed: stated, [Span("in", 0.05, 0.15), Span("out", 1, 2)])
    result = compare_trackers(Runner(2, jobs=1), "", [experiment], [Variant("x", "cls-sdft")])
    inside, outside = (row["x"] for row in result.scores)
    found = (inside.rms, inside.bias, inside.amplitude_rms, inside.phase_rms)
    assert found == pytest.approx((0.25, 0.25, 0.25, 0.1))
    assert outside.refused == 2
