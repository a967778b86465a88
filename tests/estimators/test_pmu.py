"""The synchrophasor tracker, on signals whose phasor is known in closed form."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import Code, EstimationError, Tracker, clarke, track, with_code

TAU, RATE = 2 * np.pi, 3200
SHIFTS = TAU / 3 * np.arange(3)[:, None]
ARRAYS = ("time", "frequency", "amplitude", "angle", "phase", "locked", "rocof")
ARRAYS += ("u_frequency", "u_amplitude", "u_angle", "u_rocof")


def cosine(hertz, size=1.0, phase=0.0, seconds=0.6, rate=RATE):
    return size * np.cos(TAU * hertz * np.arange(round(seconds * rate)) / rate + phase)


def noisy(x, snr=80, seed=0):
    return x + np.random.default_rng(seed).normal(0, 10 ** (-snr / 20) / np.sqrt(2), x.shape)


def tve(found, hertz, size=1.0, phase=0.0):
    true = size * np.exp(1j * (TAU * hertz * found.time + phase))
    return np.abs(found.amplitude * np.exp(1j * found.angle) / true - 1)


@settings(max_examples=20)
@given(
    hertz=st.floats(44, 85),
    phase=st.floats(-np.pi, np.pi),
    exponent=st.floats(-9, 9),
    offset=st.floats(-100, 100),
)
def test_a_steady_tone_is_reported_on_the_reporting_instants(hertz, phase, exponent, offset):
    scale = 10**exponent
    found = track(scale * (cosine(hertz, 1, phase) + offset), RATE, "pmu", 60)
    assert found.time * 60 == pytest.approx(np.arange(3, 35), abs=1e-12)
    assert found.locked.all()
    assert found.frequency == pytest.approx(hertz, abs=1e-4)
    assert tve(found, hertz, scale, phase).max() < 1e-5
    assert np.abs(found.rocof).max() < 0.01


@settings(max_examples=25)
@given(
    hertz=st.floats(47.5, 52.5),
    other=st.floats(10, 25) | st.floats(75, 330) | st.sampled_from([100, 150]),
    size=st.floats(0.01, 0.1),
    phase=st.floats(0, TAU),
)
def test_one_interferer_is_removed_even_among_harmonics(hertz, other, size, phase):
    x = cosine(hertz) + cosine(other, size, phase) + cosine(5 * hertz, 0.03)
    found = track(noisy(x), RATE, "pmu")
    assert found.locked.all()
    assert np.abs(found.frequency - hertz).max() < 0.004
    assert tve(found, hertz).max() < 0.002


@pytest.mark.parametrize("hertz", [2, 8.8, 13])
def test_flicker_is_not_taken_for_an_interferer(hertz):
    found = track(noisy((1 + cosine(hertz, 0.01)) * cosine(50.3)), RATE, "pmu")
    assert found.locked.all()
    assert np.abs(found.frequency - 50.3).max() < 0.002
    assert tve(found, 50.3, 1 + 0.01 * np.cos(TAU * hertz * found.time)).max() < 0.002


def test_three_phases_give_the_positive_sequence():
    x = cosine(51, 2, 1 - SHIFTS) + cosine(51, 0.4, SHIFTS) + cosine(51, 0.5)
    x[1] += cosine(23, 0.2)
    for samples in (x, clarke(x)):
        found = track(samples, RATE, "pmu")
        assert found.locked.all()
        assert tve(found, 51, 2, 1).max() < 1e-5
        assert found.frequency == pytest.approx(51, abs=1e-4)
    swapped = track(x[::-1], RATE, "pmu")
    assert with_code(swapped.warnings, Code.PHASE_ORDER_REVERSED)
    with pytest.raises(EstimationError, match="order of the phases"):
        track(noisy(cosine(51, 1, SHIFTS)), RATE, "pmu")


@pytest.mark.parametrize("shifts", [0, SHIFTS])
@settings(max_examples=8)
@given(cuts=st.lists(st.integers(0, 300) | st.integers(0, 1920), max_size=12))
def test_chunks_give_the_very_same_rows(shifts, cuts):
    x = noisy(cosine(59, 1, -shifts) + cosine(20, 0.1) * (np.arange(1920) > 700), 70)
    x[..., 1300:1600] = 0
    whole, tracker = track(x, RATE, "pmu", 60), Tracker(RATE, "pmu", 60)
    parts = [tracker.update(chunk) for chunk in np.split(x, sorted(cuts), axis=-1)]
    for name in ARRAYS:
        joined = np.concatenate([getattr(part, name) for part in parts])
        np.testing.assert_allclose(joined, getattr(whole, name), 1e-12, 1e-12)


def test_a_row_comes_a_cycle_and_a_half_after_its_instant():
    tracker, x = Tracker(RATE, "pmu"), cosine(50)
    assert tracker.lead == 4.5 * 64 - 1
    assert not len(tracker.update(x[: tracker.lead]).time)
    with pytest.raises(EstimationError, match="between one phase and three"):
        tracker.update(np.zeros((3, 9)))
    assert tracker.update(x[tracker.lead : tracker.lead + 1]).time.tolist() == [0.06]


@pytest.mark.parametrize(
    ("snr", "interferer", "shifts", "ramp"),
    [(40, 0, 0, 0), (80, 0, 0, 0.5), (60, 0, SHIFTS, 0), (80, 0.1, 0, 0)],
)
def test_two_uncertainties_cover_the_truth_and_are_not_padded(snr, interferer, shifts, ramp):
    time = np.arange(8 * RATE) / RATE
    x = np.cos(TAU * (48 * time + ramp * time**2 / 2) - shifts)
    found = track(noisy(x + cosine(25, interferer, seconds=8), snr), RATE, "pmu")
    assert found.locked.all()
    turned = found.angle - TAU * (48 * found.time + ramp * found.time**2 / 2)
    for error, u in (
        (found.frequency - 48 - ramp * found.time, found.u_frequency),
        (found.amplitude - 1, found.u_amplitude),
        (np.angle(np.exp(1j * turned)), found.u_angle),
        (found.rocof - ramp, found.u_rocof),
    ):
        assert np.mean(np.abs(error) < 2 * u) > 0.91
        assert np.mean(u**2) < 1.6**2 * np.mean(error**2)


@pytest.mark.parametrize("size", [0.1, 0.02, 0.002])
@pytest.mark.parametrize("tones", [(22, 81), (73, 88)])
def test_two_interferers_are_flagged_or_within_the_uncertainty(size, tones):
    x = cosine(50.2) + sum(cosine(hertz, size, hertz) for hertz in tones)
    found = track(noisy(x), RATE, "pmu")
    assert (np.abs(found.frequency - 50.2) < 2 * found.u_frequency)[found.locked].all()
    if size > 0.01:
        assert found.locked.mean() < 0.1
        assert with_code(found.warnings, Code.NO_STEADY_MODEL)


@pytest.mark.parametrize("after", [1.1, np.exp(0.17j), 0])
def test_a_step_or_an_outage_is_flagged(after):
    time = np.arange(RATE) / RATE
    phasor = np.where((time > 0.405) & (time < 0.705), after, 1)
    found = track(noisy((phasor * np.exp(1j * TAU * 50.2 * time)).real), RATE, "pmu")
    assert all(np.isfinite(getattr(found, name)).all() for name in ARRAYS)
    assert not found.locked[np.abs(np.abs(found.time - 0.555) - 0.15) < 0.02].any()
    assert found.locked[np.abs(found.time - 0.555) > 0.21].all()
    assert found.locked[np.abs(found.time - 0.555) < 0.09].any() == (after != 0)
    assert np.abs(found.frequency - 50.2)[found.locked].max() < 0.005


def test_silence_and_noise_are_no_measurements():
    assert not Tracker(RATE, "pmu").update(np.zeros(2000)).locked.any()
    assert not Tracker(RATE, "pmu").update(noisy(np.zeros(20_000))).locked.any()
    with pytest.raises(EstimationError, match="noise"):
        track(noisy(np.zeros(2000)), RATE, "pmu")
