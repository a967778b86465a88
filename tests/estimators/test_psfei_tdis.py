"""The two methods that compare the phase whole cycles apart."""

import numpy as np
import pytest

from estimators import EstimationError, estimate
from estimators.signals import Signal, Tone, scenario

BOUND = 24.8e-6  # Hz, for one tone in the standard scenarios

pytestmark = pytest.mark.parametrize("method", ["psfei", "tdis"])


def test_strong_harmonics_leave_the_error_near_the_bound(method):
    signals = [scenario("harmonics-4", seed) for seed in range(200)]
    results = [estimate(s.samples(), s.sample_rate, method) for s in signals]
    errors = np.array([r.frequency - s.frequency for r, s in zip(results, signals, strict=True)])
    assert np.sqrt(np.mean(errors**2)) < 1.2 * BOUND
    assert all(r.converged for r in results)
    if method == "tdis":
        assert 0.9 < np.mean(abs(errors) < [2 * r.u_frequency for r in results]) < 0.99


@pytest.mark.parametrize("frequency", [10.5, 23.7, 50.0, 61.3])
def test_harmonics_cancel_without_noise(method, frequency):
    tones = (Tone(2, 0.1, 1), Tone(3, 0.3, 2))
    signal = Signal(frequency, 20_000, 4000, 2, -1, offset=5, tones=tones)
    result = estimate(signal.samples(), 20_000, method)
    assert result.frequency == pytest.approx(frequency, rel=1e-7)
    assert (result.amplitude, result.phase) == pytest.approx((2, -1), rel=1e-4)


def test_refuses_under_two_cycles(method):
    with pytest.raises(EstimationError, match=f"{method} needs 2"):
        estimate(Signal(50, 5000, 175).samples(), 5000, method)
