import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import EstimationError, estimate
from estimators._harmonic import fit_harmonics
from estimators._harmonic._basis import dirichlet


def wave(size, rate, tones, phasors, offset=0.0):
    time = np.arange(size) / rate
    return offset + (np.exp(2j * np.pi * np.outer(time, tones)) @ phasors).real


def random_phasors(rng, count):
    return np.exp(2j * np.pi * rng.random(count)) / np.arange(1, count + 1)


@pytest.mark.parametrize("size", [50, 51])
def test_dirichlet_equals_the_direct_sums(size):
    cycles = np.array([0, 1e-7, -5e-6, 1e-3, 0.3, -0.41, 0.5, 0.77, 1 - 1e-7, 1])
    t = np.arange(size) - (size - 1) / 2
    angle = 2 * np.pi * np.outer(cycles, t)
    direct = [np.cos(angle).sum(axis=1), np.sin(angle) @ t, np.cos(angle) @ t**2]
    np.testing.assert_allclose(dirichlet(size, cycles), direct, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("frequency", [60.0, 59.9371])
@pytest.mark.parametrize("size", [8192, 1001, 300])
def test_noiseless_fit_is_exact(frequency, size):
    phasors = random_phasors(np.random.default_rng(1), 52)
    tones = [*(frequency * np.arange(1, 51)), 87.3, 21.0]
    x = wave(size, 8192, tones, phasors, offset=0.3)
    fit = fit_harmonics(x, 8192, frequency, 50, [87.3, 21.0])
    np.testing.assert_allclose(fit.phasors, phasors[:50], rtol=0, atol=1e-12)
    np.testing.assert_allclose(fit.extra_phasors, phasors[50:], rtol=0, atol=1e-12)
    assert fit.offset == pytest.approx(0.3, abs=1e-12)
    assert fit.noise_rms < 1e-12
    assert fit.u_frequency is None


def test_fit_and_uncertainties_equal_dense_least_squares():
    x = np.random.default_rng(2).normal(size=90)
    angle = 2 * np.pi * np.outer(np.arange(90) / 1000, [51, 17, 119, 23])
    design = np.column_stack([np.ones(90), np.cos(angle), -np.sin(angle)])
    best, (energy,), *_ = np.linalg.lstsq(design, x)
    u = np.sqrt(energy / 81 * np.linalg.inv(design.T @ design).diagonal())
    fit = fit_harmonics(x, 1000, 17, [3, 1, 7], [23])
    assert (fit.orders, fit.degrees_of_freedom) == ((3, 1, 7), 81)
    np.testing.assert_allclose([*fit.phasors, *fit.extra_phasors], best[1:5] + 1j * best[5:])
    np.testing.assert_allclose(
        [fit.u_offset, *fit.u_real, *fit.u_extra_real, *fit.u_imag, *fit.u_extra_imag], u
    )
    np.testing.assert_allclose(fit.residual, x - design @ best, atol=1e-12)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(200, 3000), st.floats(0.012, 0.09), st.integers(-200, 200), st.integers(0, 99))
def test_refinement_is_exact_at_any_scale(size, cycles, exponent, seed):
    phasors = random_phasors(np.random.default_rng(seed), 5) * 10.0**exponent
    x = wave(size, 1, cycles * np.arange(1, 6), phasors)
    fit = fit_harmonics(x, 1, cycles + 0.05 / size, 5, refine=True)
    assert fit.converged
    assert fit.frequency == pytest.approx(cycles, rel=1e-13)
    np.testing.assert_allclose(fit.phasors, phasors, rtol=1e-11)


def test_channels_are_weighted_by_their_noise():
    rng = np.random.default_rng(3)
    size, noise = 1000, np.array([[1e-3], [0.1], [0.0]])
    clean = wave(size, 1, [0.0517], np.array([1j])) * np.array([[1], [1], [0]])
    fits = [
        fit_harmonics(clean + noise * rng.normal(size=(3, size)), 1, 0.05171, 1, refine=True)
        for _ in range(200)
    ]
    bound = np.sqrt(24e-6 / size**3) / (2 * np.pi)
    assert np.std([fit.frequency for fit in fits]) == pytest.approx(bound, rel=0.15)
    assert fits[0].u_frequency == pytest.approx(bound, rel=0.1)
    assert fits[0].phasors.shape == (3, 1)
    np.testing.assert_allclose(fits[0].noise_rms, noise[:, 0], rtol=0.1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"orders": 10}, "harmonic 10 at 500 Hz is at or beyond the Nyquist"),
        ({"extra_frequencies": [600]}, "extra tone at 600 Hz"),
        ({"extra_frequencies": [100]}, "not separable"),
        ({"frequency": 1e-3}, "not separable"),
        ({"frequency": np.nan}, "frequency must be positive"),
        ({"orders": [1, 1]}, "distinct whole numbers"),
        ({"orders": 0}, "distinct whole numbers"),
        ({"orders": 2.5}, "distinct whole numbers"),
        ({"samples": np.ones(7)}, "too few samples"),
        ({"samples": [1, np.nan] * 50}, "NaN"),
        ({"samples": np.ones((2, 2, 50))}, "shape"),
        ({"samples": np.ones(100), "refine": True}, "no tone"),
    ],
)
def test_refusals(change, cause):
    good = {"samples": np.cos(np.arange(200)), "sample_rate": 1000, "frequency": 50, "orders": 3}
    with pytest.raises(EstimationError, match=cause):
        fit_harmonics(**good | change)


@pytest.mark.parametrize("cycles", [2.3, 14.7])
def test_multiharmonic_is_exact_on_steady_harmonics(cycles):
    phasors = random_phasors(np.random.default_rng(4), 20) * np.r_[1, np.full(19, 0.3)]
    x = wave(2000, 2000, cycles * np.arange(1, 21), phasors, offset=-2)
    found = estimate(x, 2000, "multiharmonic", harmonics=20)
    assert found.frequency == pytest.approx(cycles, rel=1e-13)
    assert found.offset == pytest.approx(-2)
    np.testing.assert_allclose([h.amplitude for h in found.harmonics], abs(phasors), rtol=1e-10)
    np.testing.assert_allclose([h.phase for h in found.harmonics], np.angle(phasors), atol=1e-10)


def test_multiharmonic_stops_at_nyquist_unless_told_otherwise():
    x = wave(400, 400, [50.1], np.array([1]))
    assert [h.order for h in estimate(x, 400, "multiharmonic").harmonics] == [1, 2, 3]
    with pytest.raises(EstimationError, match=r"harmonic 4 .* Nyquist"):
        estimate(x, 400, "multiharmonic", harmonics=4)
