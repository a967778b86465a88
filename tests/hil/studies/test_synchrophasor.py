"""The suite against filters of known standing, and `pmu` against the suite."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hil.studies import Runner
from hil.studies._synchrophasor._scoring import MEASURES, judge
from hil.studies._synchrophasor._study import score
from hil.studies._synchrophasor._suite import Case, Setup, cases


def scored(method, setup, points):
    (found,) = score(Runner(points, methods=(method,), jobs=1), [setup])
    return found


@pytest.mark.parametrize(("own", "other"), ["PM", "MP"])
def test_a_reference_filter_passes_only_its_own_class_and_only_on_three_phases(own, other):
    method = f"reference-{own.lower()}"
    three = scored(method, Setup(50, 1600, 3, None), 20)
    # An independent implementation of the filters and the tests gave 0.67 and 0.64.
    assert three.worst(own).ratio == pytest.approx({"P": 0.67, "M": 0.64}[own], abs=0.04)
    assert three.worst(other).ratio > 1
    assert scored(method, Setup(50, 1600, 1, None), 2).worst(own).ratio > 1


@pytest.mark.parametrize(("nominal", "rate"), [(50, 3200), (60, 10_000)])
def test_pmu_meets_both_classes_with_a_margin(nominal, rate):
    found = scored("pmu", Setup(nominal, rate), 5)
    assert len(found.figures) == 39
    for figure in found.figures:
        assert figure.ratio <= (0.4 if figure.measure in MEASURES else 0.8), figure
    assert not any(each.unlocked for each in found.records if each.case.test != "Step")


def test_the_truth_is_the_derivative_of_the_phase():
    time = 0.45 + 1e-4 * np.arange(3)
    for case in cases(Setup(50, 800), 3):
        truth = case.truth(time)
        assert np.gradient(truth.phase, time)[1] / math.tau == pytest.approx(
            truth.deviation[1], abs=1e-5
        )
        assert np.gradient(truth.deviation, time)[1] == pytest.approx(truth.rocof[1], abs=1e-3)


def test_errors_are_those_of_a_known_offset():
    setup, case = Setup(50, 1600, snr=None), Case("Off-nominal", "P", 50)
    random = np.random.default_rng(0)
    turned = judge("ipdft", setup, case, case.samples(setup, math.radians(0.573), random), 0)
    assert turned.errors[0] == pytest.approx(0.01, abs=1e-4)
    fast = judge("pmu", setup, case, replace(case, offset=0.02).samples(setup, 0, random), 0)
    assert fast.errors[1] == pytest.approx([0.02] * 25, abs=1e-5)


def test_a_refusal_fails(monkeypatch):
    monkeypatch.setattr(Case, "samples", lambda *_: np.ones(2000))
    assert all(each.ratio == math.inf for each in scored("pmu", Setup(50, 1600), 2).figures)
