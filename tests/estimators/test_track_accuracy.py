"""The trackers against their papers' tests."""

import numpy as np
import pytest

from estimators import Tracker, track

TAU = 2 * np.pi
SIGMA_30_DB = np.sqrt(0.5e-3)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def harmonic_test_error(method, **options):
    angle = TAU * 49.8 * np.arange(3200) / 1600
    found = track(np.cos(angle) + 0.2 * np.cos(3 * angle + np.pi), 1600, method, **options)
    return np.abs(found.frequency - 49.8)[found.time > 0.5].max()


def test_sdft_gives_the_papers_errors():
    assert harmonic_test_error("sdft") == pytest.approx(0.3545, abs=5e-5)
    assert harmonic_test_error("sdft", postfilter=True) == pytest.approx(0.0019, abs=5e-5)


def test_cls_sdft_is_within_the_papers_errors():
    assert harmonic_test_error("cls-sdft") <= 0.0129
    assert harmonic_test_error("cls-sdft", postfilter=True) <= 0.0005


@pytest.mark.parametrize("method", ["sdft", "cls-sdft"])
@pytest.mark.parametrize(
    ("order", "rate"), [(2, 1600), (3, 1234), (5, 9999), (20, 1600), (49, 12_800)]
)
def test_a_modelled_harmonic_does_no_harm(method, order, rate):
    angle = TAU * 49.3 * np.arange(rate // 5) / rate
    found = track(2 * np.cos(angle - 2) + 0.4 * np.cos(order * angle), rate, method, harmonic=order)
    assert np.abs(found.frequency - 49.3).max() < 1e-7
    assert np.abs(found.amplitude - 2).max() < 1e-7
    assert np.abs(found.phase + 2).max() < 1e-6


def test_centred_time_stamps_leave_no_lag_on_a_ramp():
    time = np.arange(3200) / 1600
    found = track(np.cos(TAU * (49 * time + time**2 / 2)), 1600)
    # One sample's lag would be 0.6 mHz.
    assert abs(np.mean(found.frequency - 49 - found.time)) < 4e-4


@pytest.mark.parametrize("hertz", [1.5, -1.5])
@pytest.mark.parametrize("share", [0.2, -0.2])
def test_mgn_is_quiet_when_steady_and_quick_after_a_step(hertz, share):
    random, time = np.random.default_rng(1), np.arange(1200) / 1600
    steady, after = [], []
    for _ in range(60):
        moment = random.uniform(0.5, 0.52)
        frequency = random.uniform(49, 51) + hertz * (time >= moment)
        angle = TAU * np.cumsum(frequency) / 1600 + random.uniform(0, TAU)
        x = (1 + share * (time >= moment)) * np.cos(angle) + random.normal(0, SIGMA_30_DB, 1200)
        found = track(x, 1600, "mgn")
        error = found.frequency - frequency[-len(found.time) :]
        steady.extend(error[(found.time > 0.1) & (found.time < moment)])
        after.append(error[np.searchsorted(found.time, moment + 0.06)])
    assert rms(steady) < 0.04
    assert rms(after) < 0.15


@pytest.mark.parametrize("method", ["mgn", "ekf"])
def test_strong_noise_leaves_no_bias(method):
    x = np.cos(TAU * 47 * np.arange(32_000) / 1600) + np.random.default_rng(2).normal(
        0, 0.2, 32_000
    )
    assert np.mean(track(x, 1600, method).frequency) == pytest.approx(47, abs=0.02)


def test_mgn_follows_damped_harmonics():
    time = np.arange(7200) / 7200
    sizes = {1: 1, 3: 0.7, 5: 0.3, 7: 0.15, 9: 0.05}
    x = sum(
        size * np.exp(-1.5 * time) * np.sin(TAU * 60 * n * time + n) for n, size in sizes.items()
    )
    x += np.random.default_rng(3).normal(0, SIGMA_30_DB, len(time))
    found = track(x, 7200, "mgn", 60, harmonics=[3, 5, 7, 9])
    for tone, size in zip((found, *found.components), sizes.values(), strict=True):
        assert rms(tone.amplitude - size * np.exp(-1.5 * found.time)) < 0.003 + 0.015 * size


def test_mgn_finds_interharmonics_from_rough_frequencies():
    time = np.arange(3600) / 7200
    tones = [(59.7, 3, 0.8), (7 * 59.7, 0.75, -2), (23.87, 0.5, 0.4), (79.26, 0.85, 3)]
    x = 1 + sum(size * np.cos(TAU * hertz * time + phase) for hertz, size, phase in tones)
    found = track(x, 7200, "mgn", 60, harmonics=[7], interharmonics=[25, 82])
    assert found.warnings == []
    for tone, (hertz, size, phase) in zip((found, *found.components), tones, strict=True):
        assert np.abs(tone.frequency - hertz).max() < 1e-6
        assert np.abs(tone.amplitude - size).max() < 1e-6
        assert np.abs(tone.phase - phase).max() < 1e-5


def papers_mgn_errors(**options):
    """RMS errors at 30 dB: of steady frequency and amplitude, and three cycles after a step."""
    random, time = np.random.default_rng(4), np.arange(1200) / 1600
    angle = TAU * np.cumsum(50 + 1.5 * (time >= 0.6)) / 1600
    frequency, amplitude, after = [], [], []
    for phase in range(40):
        x = np.cos(angle + phase) + random.normal(0, SIGMA_30_DB, len(time))
        found = track(x, 1600, "mgn-paper", **options)
        steady = (found.time > 0.3) & (found.time < 0.6)
        frequency.extend(found.frequency[steady] - 50)
        amplitude.extend(found.amplitude[steady] - 1)
        after.append(found.frequency[np.searchsorted(found.time, 0.66)] - 51.5)
    return rms(frequency), rms(amplitude), rms(after)


@pytest.mark.parametrize(("factor", "expected"), [(0.96, 0.07), (0.99, 0.02)])
def test_the_papers_step_gives_an_independent_transcriptions_errors(factor, expected):
    frequency, amplitude, _ = papers_mgn_errors(forgetting=[factor, 0.9])
    assert (frequency, amplitude) == pytest.approx((expected, 0.008), rel=0.15)


def test_the_papers_forgetting_factor_falls_at_a_step():
    _, amplitude, after = papers_mgn_errors()
    assert amplitude < 0.005
    assert after < papers_mgn_errors(forgetting=[0.96, 0.9])[2]


def test_the_papers_mgn_has_no_lock_on_an_offset_that_biases_it():
    x = np.cos(TAU * 50.4 * np.arange(1600) / 1600 + 1)
    found = track(x, 1600, "mgn-paper")
    assert found.locked.all()
    assert found.phase[-1] == pytest.approx(1, abs=1e-3)
    assert not Tracker(1600, "mgn-paper").update(x + 0.1).locked[200:].any()
