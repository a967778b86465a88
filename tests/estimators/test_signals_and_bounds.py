import math

import numpy as np
import pytest

from estimators import EstimationError, bounds
from estimators.signals import SCENARIOS, Signal, Tone, noise_for_snr, scenario


def test_a_signal_is_its_formula():
    t = np.arange(100) / 1000
    expected = (
        0.5
        + 2 * np.cos(math.tau * 50 * t + 1)
        + 0.3 * (1 + 0.1 * np.sin(math.tau * 7 * t)) * np.cos(math.tau * 125 * t - 2)
    )
    signal = Signal(50, 1000, 100, 2, 1, 0.5, (Tone(2.5, 0.3, -2, 0.1, 7),))
    np.testing.assert_allclose(signal.samples(), expected, atol=1e-13)


def test_noise_and_quantisation():
    assert noise_for_snr(60) ** 2 == pytest.approx(0.5e-6)
    noise = Signal(50, 1000, 20000, amplitude=0, noise_rms=0.1).samples()
    assert noise.std() == pytest.approx(0.1, rel=0.02)
    assert set(Signal(51, 1000, 1000, resolution=0.5).samples()) == {-1, -0.5, 0, 0.5, 1}


@pytest.mark.parametrize("name", SCENARIOS)
def test_scenarios_are_seeded(name):
    first, again, other = (scenario(name, seed) for seed in (1, 1, 2))
    np.testing.assert_array_equal(first.samples(), again.samples())
    assert first.frequency != other.frequency
    assert first.seed != other.seed
    assert 55 <= first.frequency <= 65


def test_scenarios_hold_the_papers_amplitudes():
    def amplitudes(*args, **changes):
        return {tone.order: tone.amplitude for tone in scenario(*args, **changes).tones}

    assert amplitudes("harmonics-4") == {h: 0.8 if h % 2 else 0.04 for h in range(2, 11)}
    assert amplitudes("fluctuating-2", order=7) == amplitudes("harmonics-1") | {7: 0.5}
    extra = scenario("interharmonic-0.7").tones[-1]
    assert (extra.amplitude, extra.depth) == (0.7, 0.1)
    assert 1.5 <= extra.order <= 10
    assert 5 <= extra.fluctuation <= 9


def test_bad_descriptions_are_refused():
    with pytest.raises(ValueError, match="unknown scenario"):
        scenario("square")
    with pytest.raises(ValueError, match="no parameter 'depth'"):
        scenario("tone", depth=1)
    with pytest.raises(ValueError, match="sample_rate"):
        Signal(50, 0, 100)


def test_the_bound_of_the_standard_scenarios():
    assert bounds.single_tone(8192, 1 / 30e-6, 1, 0.5e-6**0.5) == pytest.approx(24.8e-6, rel=1e-3)


def test_over_many_cycles_harmonics_add_by_order_times_amplitude():
    expected = bounds.single_tone(40000, 1000, math.hypot(2, 3 * 0.5), 0.1)
    found = bounds.harmonic(40000, 1000, 50.3, [2, 0, 0.5], [1, 0, 2], 0.1)
    assert found == pytest.approx(expected, rel=1e-3)


def test_the_harmonic_bound_inverts_the_fisher_matrix():
    def model(p):
        return Signal(p[0], 1000, 45, p[1], p[2], p[3], (Tone(2, p[4], p[5]),)).samples()

    true = np.array([50, 1, 0.3, 0, 0.4, -1])
    jacobian = np.array([(model(true + h) - model(true - h)) / 2e-6 for h in 1e-6 * np.eye(6)])
    expected = 0.01 * math.sqrt(np.linalg.inv(jacobian @ jacobian.T)[0, 0])
    assert bounds.harmonic(45, 1000, 50, [1, 0.4], [0.3, -1], 0.01) == pytest.approx(expected)


def test_bounds_refuse_impossible_models():
    with pytest.raises(EstimationError, match="half the sample rate"):
        bounds.harmonic(100, 1000, 300, [1, 1], [0, 0], 1)
    with pytest.raises(EstimationError, match="one length"):
        bounds.harmonic(100, 1000, 50, [1, 1], [0], 1)
    with pytest.raises(EstimationError, match="amplitude"):
        bounds.single_tone(100, 1000, 0, 1)
