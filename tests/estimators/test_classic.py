"""ipdft and the sine fits, against their definitions, and the refusals that they share."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.signal import butter, lfilter

from estimators import EstimationError, estimate
from estimators._spectrum import fast_length
from estimators.signals import Signal, Tone, scenario

CLASSIC = ["ipdft", "3psf", "4psf", "two-stage"]


def test_ipdft_is_the_three_point_formula():
    signal = replace(scenario("harmonics-1", 3), size=8191, offset=-0.7)
    x, size = signal.samples(), signal.size
    window = np.hanning(size + 1)[:-1]
    spectrum = np.fft.rfft(x * window)
    k = 2 + np.abs(spectrum[2:]).argmax()
    a, b, c = np.abs(spectrum[k - 1 : k + 2])
    delta = 2 * (c - a) / (a + 2 * b + c)
    result = estimate(x, signal.sample_rate, "ipdft")
    assert result.frequency == pytest.approx((k + delta) * signal.sample_rate / size, rel=1e-12)
    assert result.amplitude == pytest.approx(1, abs=1e-4)
    assert result.offset == pytest.approx(x @ window / window.sum(), rel=1e-12)
    assert result.u_frequency is None


@pytest.mark.parametrize(("size", "cycles"), [(50, 1.0), (300, 2.4), (301, 140.2), (70001, 900.3)])
def test_3psf_is_linear_least_squares(size, cycles):
    x = Signal(cycles, size, size, 2.0, -1.0, 5.0, noise_rms=0.1).samples()
    angle = math.tau * cycles * np.arange(size) / size
    design = np.column_stack([np.cos(angle), -np.sin(angle), np.ones(size)])
    (real, imag, offset), (squares,), *_ = np.linalg.lstsq(design, x)
    result = estimate(x, size, "3psf", frequency=cycles)
    assert result.frequency == cycles
    assert result.amplitude == pytest.approx(math.hypot(real, imag), rel=1e-11)
    assert result.phase == pytest.approx(math.atan2(imag, real), abs=1e-10)
    assert result.offset == pytest.approx(offset, rel=1e-11)
    assert result.noise_rms == pytest.approx(math.sqrt(squares / (size - 3)), rel=1e-9)
    assert result.warnings == []


def test_3psf_questions_the_frequency():
    x = Signal(50, 1000, 1000, noise_rms=1e-3).samples()
    assert "not quite at 50.02 Hz" in estimate(x, 1000, "3psf", frequency=50.02).warnings[0]
    assert "strongest tone is at 50" in estimate(x, 1000, "3psf", frequency=60).warnings[0]
    assert "no frequency was given" in estimate(x, 1000, "3psf").warnings[0]
    for frequency, cause in [(500, "half the sample rate"), (0.5, "few cycles"), (-50, "positive")]:
        with pytest.raises(EstimationError, match=cause):
            estimate(x, 1000, "3psf", frequency=frequency)
    with pytest.raises(EstimationError, match="noise"):
        estimate(np.random.default_rng(0).normal(size=1000), 1000, "3psf", frequency=50)


@pytest.mark.parametrize(("size", "cycles"), [(16, 2.2), (400, 1.7), (400, 196.3), (5003, 33.3)])
def test_4psf_agrees_with_scipy(size, cycles):
    x = Signal(cycles, size, size, 2.0, 1.0, -3.0, (Tone(3, 0.02),), noise_rms=0.02).samples()
    expected, covariance = curve_fit(
        lambda t, f, a, phase, dc: a * np.cos(math.tau * f * t + phase) + dc,
        np.arange(size) / size,
        x,
        [cycles, 2, 1, -3],
    )
    u = np.sqrt(covariance.diagonal())
    result = estimate(x, size, "4psf")
    found = np.array([result.frequency, result.amplitude, result.phase, result.offset])
    assert np.all(np.abs(found - expected) < 0.01 * u)
    assert result.u_frequency == pytest.approx(u[0], rel=1e-3)


def test_4psf_is_exact_without_noise():
    result = estimate(Signal(50.123, 1e4, 3000, 3.0, 2.0, 1.0).samples(), 1e4, "4psf")
    found = (result.frequency, result.amplitude, result.phase)
    assert found == pytest.approx((50.123, 3, 2), rel=1e-13)


@pytest.mark.parametrize("method", CLASSIC)
class TestFindingTheTone:
    def test_a_tone_between_bins_beats_a_smaller_one_on_a_bin(self, method):
        x = Signal(20.5, 2000, 2000, tones=(Tone(2, 0.93),)).samples()
        assert estimate(x, 2000, method).frequency == pytest.approx(20.5, abs=0.05)

    def test_a_larger_harmonic_is_pointed_out(self, method):
        x = Signal(20.3, 2000, 2000, 0.4, tones=(Tone(3, 1.0),)).samples()
        assert "harmonic 3 of one at 20.3 Hz" in estimate(x, 2000, method).warnings[0]

    def test_a_tone_under_the_noise_is_found(self, method):
        x = Signal(60.3, 8192, 8192, noise_rms=2.5).samples()
        assert estimate(x, 8192, method).frequency == pytest.approx(60.3, abs=0.2)

    def test_a_drifting_tone_is_pointed_out(self, method):
        t = np.arange(20000) / 2000
        x = np.cos(math.tau * (50 * t + 0.04 * t**2))
        assert "drift" in estimate(x, 2000, method).warnings[0]

    def test_band_limited_noise_is_refused(self, method):
        noise = lfilter(*butter(4, 0.2), np.random.default_rng(0).normal(size=4096))
        with pytest.raises(EstimationError, match="noise"):
            estimate(noise, 1, method)

    def test_a_random_walk_never_passes_in_silence(self, method):
        for seed in range(30):
            walk = np.random.default_rng(seed).normal(size=2000).cumsum()
            try:
                result = estimate(walk, 1, method)
            except EstimationError:
                continue
            assert any("may be noise" in warning for warning in result.warnings)

    def test_a_drift_and_the_nyquist_frequency_are_refused(self, method):
        with pytest.raises(EstimationError, match="too few cycles"):
            estimate(np.arange(500), 1, method)
        with pytest.raises(EstimationError, match="half the sample rate"):
            estimate([1, -1] * 250, 1, method)


def test_fast_length():
    smooth = sorted(2**a * 3**b * 5**c for a in range(14) for b in range(9) for c in range(6))
    for size in (1, 7, 2049, 8191, 8192, 9973):
        assert fast_length(size) == max(n for n in smooth if n <= size)
