"""Clarke's transform, the three-phase bound, and HAM, TIWLS and ESPRIT."""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from estimators import EstimationError, bounds, estimate
from estimators._clarke import clarke
from estimators.signals import ThreePhaseSignal, three_phase_scenario

every_method = pytest.mark.parametrize("method", ["ham", "tiwls", "esprit", "esprit-wls"])
LAGS = np.arange(3)[:, None] * math.tau / 3


def bound(s):
    return bounds.three_phase(
        s.size, s.sample_rate, s.frequency, s.orders, s.amplitudes, s.phases, s.noise_rms
    )


def mains(size=500, gains=(1, 1, 1), rate=4000, frequency=50.2, noise=1e-7):
    angle = math.tau * frequency * np.arange(size) / rate + 0.7 - LAGS
    x = np.array(gains)[:, None] * np.cos(angle) + 0.06 * np.cos(5 * angle)
    return x + 0.05 * np.cos(7 * angle) + np.random.default_rng(0).normal(0, noise, x.shape)


def test_clarke_keeps_the_amplitude_and_drops_the_zero_sequence():
    angle = np.linspace(0, 9, 5)
    np.testing.assert_allclose(clarke(2 * np.cos(angle - LAGS) + angle), 2 * np.exp(1j * angle))
    np.testing.assert_allclose(clarke(np.array([[255], [0], [0]], "uint8")), [170])
    with pytest.raises(EstimationError, match=r"shape \(3, N\)"):
        clarke(np.ones((5, 3)))
    with pytest.raises(EstimationError, match="NaN"):
        clarke([[0], [math.nan], [1]])


def test_the_bound_of_one_tone_is_that_of_rife_and_boorstyn():
    expected = math.sqrt(6 * (4 / 3 * 0.1**2) / (2**2 * 30 * (30**2 - 1))) * 1000 / math.tau
    assert bounds.three_phase(30, 1000, 50, [1], [2], [0.3], 0.1) == pytest.approx(expected)
    assert bound(three_phase_scenario(60, 64)) == pytest.approx(2.437e-3, rel=1e-3)
    with pytest.raises(EstimationError, match="alias"):
        bounds.three_phase(64, 600, 50, [1, 13], [1, 0.1], [0, 0], 0.1)


@pytest.mark.parametrize(
    ("size", "snr", "given", "limit"),
    [(64, 0, False, 1.4), (64, 30, False, 1.12), (64, 60, False, 1.12), (24, 60, True, 1.12)],
)
def test_errors_against_the_bound(size, snr, given, limit):
    trials = 100
    signals = [three_phase_scenario(snr, size, seed) for seed in range(trials)]
    options = {"orders": signals[0].orders, "iterations": 6} if given else {}
    ratios = {}
    for method in ("ham", "tiwls"):
        results = [estimate(s.samples(), 4000, method, **options) for s in signals]
        errors = np.array([r.frequency - 50 for r in results])
        ratios[method] = np.sqrt(np.mean(errors**2)) / bound(signals[0])
        assert 0.8 < np.std(errors / [r.u_frequency for r in results]) < 1.2
    scatter = 1 + 2 / math.sqrt(2 * trials)
    assert ratios["ham"] < 1.4 * scatter
    assert ratios["tiwls"] < min(limit * scatter, 1.03 * ratios["ham"])


@every_method
@pytest.mark.parametrize("size", [64, 500])
def test_reversed_order_unbalance_and_offsets(method, size):
    x = mains(size, gains=(1, 0.4, 1)) + np.array([[0.3], [0], [-0.1]])
    for rows in ([0, 1, 2], [0, 2, 1]):
        result = estimate(x[rows], 4000, method)
        assert (result.frequency, result.amplitude, result.phase) == pytest.approx(
            (50.2, 0.8, 0.7), rel=1e-5
        )
        found = {h.order: h.amplitude for h in result.harmonics}
        assert [found[-1], found[-5], found[7]] == pytest.approx([0.2, 0.06, 0.05], rel=1e-4)
        assert ["reversed" in w for w in result.warnings] == [True] * (rows[1] == 2)


@pytest.mark.parametrize("method", ["ham", "tiwls"])
@pytest.mark.parametrize("extra", [{}, {-1: 0.02}, {-1: 0.3}, {0: 0.3}, {0: 0.3, -1: 0.2}])
def test_a_third_of_a_cycle(method, extra):
    s = three_phase_scenario(80, 24)
    s = replace(
        s,
        orders=(*s.orders, *extra),
        amplitudes=(*s.amplitudes, *extra.values()),
        phases=s.phases + (1.0,) * len(extra),
    )
    result = estimate(s.samples(), 4000, method)
    assert abs(result.frequency - 50) < 4 * result.u_frequency < 0.5


@every_method
@pytest.mark.parametrize("frequency", [50.2, -50.2])
def test_complex_input_has_a_signed_frequency(method, frequency):
    angle = math.tau * frequency * np.arange(300) / 4000
    result = estimate(3 * np.exp(1j * (angle + 1)) + np.exp(1j * (2 * angle - 2)), 4000, method)
    assert (result.frequency, result.amplitude, result.phase) == pytest.approx((frequency, 3, 1))
    (second,) = (h for h in result.harmonics if h.order == 2)
    assert (second.amplitude, second.phase, result.warnings) == (
        pytest.approx(1),
        pytest.approx(-2),
        [],
    )


@every_method
def test_aliases_are_fitted_and_coinciding_orders_left_out(method):
    x = mains(rate=560)  # the seventh aliases
    assert estimate(x, 560, method).frequency == pytest.approx(50.2, rel=1e-8)
    result = estimate(mains(rate=1200, frequency=50), 1200, method, orders=[1, -5, 7, 25])
    assert result.frequency == pytest.approx(50, rel=1e-8)
    assert "left out order 25" in result.warnings[0]


def test_the_weighted_mean_improves_on_esprit():
    records = [three_phase_scenario(60, 64, seed).samples() for seed in range(60)]
    plain, weighted = (
        np.std([estimate(x, 4000, method).frequency for x in records])
        for method in ("esprit", "esprit-wls")
    )
    assert weighted < plain < 2 * 2.437e-3


def test_too_few_iterations_are_reported():
    result = estimate(three_phase_scenario(100).samples(), 4000, "ham", iterations=1)
    assert not result.converged
    assert abs(result.frequency - 50) < 2 * result.u_frequency


@pytest.mark.parametrize("method", ["tiwls", "esprit-wls"])
def test_a_long_record(method):
    s = ThreePhaseSignal(50.01, 6400, 200_000, (1, -1, -5), (1, 0.1, 0.05), (0, 1, 2), 1e-3)
    x = s.samples()
    tracemalloc.start()
    result = estimate(x, 6400, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert abs(result.frequency - 50.01) < 5 * bound(s)
    assert peak < 8 * x.nbytes


def test_doubtful_records_get_warnings():
    angle = math.tau * 50 * np.arange(2000) / 4000 - LAGS
    for x, words in [
        (np.cos(angle) * [[1], [0], [0]], "phase order is unclear"),
        (np.cos(angle) + 2 * np.cos(5 * angle), "harmonic 5 of one at 50 Hz"),
        (np.cos(angle + np.linspace(0, 1, 2000) ** 2), "not clearly one steady tone"),
    ]:
        assert any(words in warning for warning in estimate(x, 4000, "ham").warnings)


def test_refusals():
    with pytest.raises(EstimationError, match="same waveform"):
        estimate(mains()[[0, 0, 0]], 4000, "ham")
    for orders in ([], [-5, 7], [1, 1], [1, 2.5], 5):
        with pytest.raises(EstimationError, match="orders"):
            estimate(mains(), 4000, "ham", orders=orders)
    with pytest.raises(EstimationError, match="too few samples"):
        estimate(mains(10), 4000, "ham", orders=range(1, 9))
