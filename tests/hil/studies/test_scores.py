import math

import numpy as np
import pytest

from hil.studies import Runner, Table
from hil.studies._own_signal import OwnSignal, advice
from hil.studies._scores import Case, Comparison, Outcome, Trial, compare, score


def test_a_score_by_hand():
    result = score(
        [
            Outcome(frequency=3.0, u_frequency=1.6),
            Outcome(frequency=-4.0, u_frequency=1.9, converged=False, warned=True),
            Outcome(refusal="noise alone"),
        ],
        bound=2.0,
    )
    assert (result.trials, result.refused, result.unconverged, result.warned) == (3, 1, 1, 1)
    assert result.rms_ratio == pytest.approx(math.sqrt(12.5) / 2)
    assert (result.largest_ratio, result.bias, result.coverage) == (2, -0.5, 50)
    assert result.scatter == pytest.approx(3.5)


def test_refusals_are_counted_and_shown_with_their_cause():
    constant = Case("flat", lambda seed: Trial(np.ones(100), 1000, 50, 1, 0, 1e-3))
    result = compare(Runner(4, methods=("4psf",), jobs=1), "Signal", [constant])
    assert result.table("rms", "", "rms_ratio").rows == [("flat", None)]
    failures = result.accounts()[-1]
    ((*counts, cause),) = failures.rows
    assert failures.shown
    assert counts == ["flat", "4psf", 4, 4, 0]
    assert "constant" in cause


@pytest.mark.parametrize(
    ("errors", "failing", "expected"),
    [
        ({"auto": 1.1, "4psf": 1.0}, "", "Use auto"),
        ({"auto": 1.3, "4psf": 1.0}, "", "Use 4psf"),
        ({"auto": 5.0, "4psf": 1.0}, "4psf", "Use auto"),
        ({"auto": 1.0}, "auto", "No method suits"),
    ],
)
def test_advice(errors, failing, expected):
    scores = {
        method: score([Outcome(frequency=error, converged=method != failing)] * 100, 1.0)
        for method, error in errors.items()
    }
    assert advice(Comparison("", ["x"], [scores])).startswith(expected)


def test_a_harmonic_of_ones_own_has_the_phase_that_a_plan_would_give_it():
    tone = {"order": 2, "percent": 10, "phase": 30}
    signal = OwnSignal(sample_rate=1000, samples=50, frequency=50, rms=2, dc=1, tone=[tone])
    trial = signal.draw(5)
    theta = math.tau * 50 * np.arange(50) / 1000 + trial.phase + math.pi / 2
    expected = 1 + math.sqrt(2) * (2 * np.sin(theta) + 0.2 * np.sin(2 * theta + math.pi / 6))
    assert trial.samples == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (None, "-"),
        (7, "7"),
        (0.99996, "1.00"),
        (1234.5, "1234"),
        (-0.03, "-0.0300"),
        (2.5e-7, "2.50e-07"),
    ],
)
def test_cells_keep_three_digits(cell, text):
    assert Table("", "", (), ()).text(cell) == text
