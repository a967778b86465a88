import math
import tracemalloc

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from estimators import EstimationError, estimate
from estimators._spline import curvatures, resample
from estimators.signals import Signal, Tone, scenario

# The single-tone bound of the standard scenarios: 8,192 samples at 30 µs and 60 dB.
BOUND = math.sqrt(12 / (1e6 * 8192 * (8192**2 - 1))) / 30e-6 / math.tau


@pytest.mark.parametrize("size", [5, 8, 300])
@pytest.mark.parametrize("step", [0.3, 0.99, 1.0, 1 + 1e-15, 1.013, 2.7])
def test_the_spline_is_scipys(size, step):
    x = np.random.default_rng(size).normal(size=size)
    y = resample(x, curvatures(x), step, np.empty(size))
    times = np.arange(len(y)) * step
    assert times[-1] <= size - 1 + 1e-9 < times[-1] + step + 2e-9
    np.testing.assert_allclose(y, CubicSpline(np.arange(size), x)(times), atol=1e-12)


def test_it_solves_the_papers_equations():
    """At the result, equations 2 to 12 written out directly ask for no further step."""
    signal = scenario("interharmonic-0.3", 2)
    x, rate = signal.samples(), signal.sample_rate
    result = estimate(x, rate, "two-stage")
    period = round(rate / result.frequency)
    time = np.arange(0, (len(x) - 1) / rate, 1 / (result.frequency * period))
    y = CubicSpline(np.arange(len(x)) / rate, x)(time)
    y = np.convolve(y, 2 / period * np.sin(math.tau * np.arange(period) / period), "valid")
    time = time[period - 1 :]
    angle = math.tau * result.frequency * time + result.phase
    design = np.column_stack([np.sin(angle), np.cos(angle), math.tau * time * np.cos(angle)])
    amplitude, quadrature, hertz = np.linalg.lstsq(design, y)[0]
    assert amplitude == pytest.approx(result.amplitude, abs=1e-9)
    assert abs(quadrature) < 1e-8
    assert abs(hertz) < 1e-8


@pytest.mark.parametrize("name", ["tone", "harmonics-1", "harmonics-4"])
def test_near_the_bound_with_an_honest_uncertainty(name):
    errors, claimed = [], []
    for seed in range(300):
        signal = scenario(name, seed)
        result = estimate(signal.samples(), signal.sample_rate, "two-stage")
        assert result.converged
        assert result.warnings == []
        errors.append(result.frequency - signal.frequency)
        claimed.append(result.u_frequency)
    rms = math.sqrt(np.mean(np.square(errors)))
    assert rms <= 1.2 * BOUND
    assert math.sqrt(np.mean(np.square(claimed))) == pytest.approx(rms, rel=0.15)


@pytest.mark.parametrize("volts", [110, 220])
@pytest.mark.parametrize("order", [3, 49])
@pytest.mark.parametrize("angle", [0, math.pi])
def test_the_points_of_table_2(volts, order, angle):
    peak = volts * math.sqrt(2)
    for phase in np.linspace(-3, 3, 5):
        harmonic = Tone(order, 0.1 * peak, order * phase + angle)
        # 16 bits across the ±1200 V that a 1000 V range can read.
        signal = Signal(60, 8192, 8192, peak, phase, tones=(harmonic,), resolution=2400 / 2**16)
        result = estimate(signal.samples(), 8192, "two-stage")
        assert result.frequency == pytest.approx(60, rel=0.05e-6)
        assert result.amplitude == pytest.approx(peak, rel=10e-6)
        assert result.phase == pytest.approx(phase, abs=2e-5)


def test_two_distorted_cycles_are_enough():
    x = Signal(50, 1e4, 410, 2.0, 1.0, 0.5, (Tone(2, 0.1), Tone(3, 0.4, 2.0))).samples()
    result = estimate(x, 1e4, "two-stage")
    found = (result.frequency, result.amplitude, result.phase)
    assert found == pytest.approx((50, 2, 1), rel=1e-6)


def test_coarse_sampling_is_pointed_out():
    result = estimate(Signal(50.04, 400, 4000).samples(), 400, "two-stage")
    assert "at 8 samples a cycle" in result.warnings[0]
    assert result.amplitude == pytest.approx(1, abs=2 / 7**4)


@pytest.mark.parametrize(("frequency", "cause"), [(1.7, "few cycles"), (130, "samples a cycle")])
def test_refusals(frequency, cause):
    with pytest.raises(EstimationError, match=cause):
        estimate(Signal(frequency, 400, 400).samples(), 400, "two-stage")


def test_a_long_record_of_prime_length():
    x = Signal(50.0123, 1e4, 1_000_003, phase=1.0).samples()
    estimate(x[:1000], 1e4, "two-stage")
    tracemalloc.start()
    result = estimate(x, 1e4, "two-stage")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * x.nbytes
    assert result.frequency == pytest.approx(50.0123, rel=1e-12)
    assert result.phase == pytest.approx(1, abs=1e-8)
