"""`auto` on records whose fundamental changes."""

import numpy as np
import pytest

from estimators import estimate

RATE = 2000


def record(frequency, envelope=1.0):
    """A waveform with a 5 % third harmonic, and the mean of its frequency."""
    angle = 2 * np.pi * np.r_[0, np.cumsum(frequency[1:] + frequency[:-1])] / (2 * RATE)
    x = envelope * (np.cos(angle + 1) + 0.05 * np.cos(3 * angle))
    x += np.random.default_rng(0).normal(0, 1e-3, len(x))
    return x, angle[-1] / (2 * np.pi) * RATE / (len(x) - 1)


TIME = np.arange(40000) / RATE
COURSES = {
    "ramp": 49.8 + 0.02 * TIME,
    "swing": 50 + 0.05 * np.sin(1.3 * TIME),
    "walk": 50 + 5e-4 * np.cumsum(np.random.default_rng(1).normal(size=len(TIME))),
    "step": np.where(TIME < 6, 50, 50.5),
}


@pytest.mark.parametrize("name", COURSES)
def test_a_drifting_grid_gives_its_mean_frequency(name):
    x, mean = record(COURSES[name])
    found = estimate(x, RATE)
    assert abs(found.frequency - mean) < min(3 * found.u_frequency, 2e-4)
    assert found.u_frequency < COURSES[name].std()
    assert (found.amplitude, found.phase) == pytest.approx((1, 1), abs=0.01)
    assert [h.order for h in found.harmonics] == [1, 3]
    assert found.harmonics[1].amplitude == pytest.approx(0.05, rel=0.01)
    assert found.noise_rms == pytest.approx(1e-3, rel=0.1)
    assert found.disturbances[0].kind == "modulation"
    assert "frequency is not steady" in found.warnings[0]


@pytest.mark.parametrize("after", [0.5, 0.97, 3])
def test_a_step_of_amplitude(after):
    envelope = np.where(np.arange(2000) < 700, 1, after)
    found = estimate(record(np.full(2000, 50.2), envelope)[0], RATE)
    assert abs(found.frequency - 50.2) < 3 * found.u_frequency < 0.02
    assert found.amplitude == pytest.approx(envelope.mean(), rel=0.01)
    assert any("amplitude is not steady" in warning for warning in found.warnings)


@pytest.mark.parametrize("dead", [(0, 0.3), (0.4, 0.6), (0.5, 1), (0.2, 1)])
@pytest.mark.parametrize("hertz", [49.87, 61.3])
def test_an_outage_does_not_count_in_the_frequency(dead, hertz):
    share = np.arange(6000) / 6000
    angle = 2 * np.pi * hertz * 3 * share + 1 + 2 * (share >= dead[1]) * (dead[0] > 0)
    x = np.cos(angle) * ((share < dead[0]) | (share >= dead[1]))
    found = estimate(x + np.random.default_rng(0).normal(0, 1e-3, len(x)), RATE)
    assert abs(found.frequency - hertz) < min(3 * found.u_frequency, 1e-3)
    assert found.phase == pytest.approx(1, abs=0.01)
    assert [text[:27] for text in found.warnings] == ["the amplitude is not steady"]


@pytest.mark.parametrize("seed", range(6))
def test_a_faint_fundamental_stays_the_fundamental_on_a_drifting_grid(seed):
    rng, time = np.random.default_rng(seed), np.arange(4000) / 8000
    angle = 2 * np.pi * 50 * (time + 4e-4 * time**2)
    sizes = {1: 0.06, 3: 0.4, 5: 1, 7: 0.3, 9: 0.2}
    x = sum(size * np.cos(k * angle + rng.uniform(0, 6)) for k, size in sizes.items())
    assert estimate(x + rng.normal(0, 1e-4, 4000), 8000).frequency == pytest.approx(50.01, abs=0.02)


@pytest.mark.parametrize("size", [170, 400, 4000])
@pytest.mark.parametrize("jump", [0.1, 2.0])
def test_a_step_of_phase_is_flagged(size, jump):
    index = np.arange(size)
    x = np.cos(2 * np.pi * 50.2 / RATE * index + jump * (index > 0.4 * size))
    found = estimate(x, RATE)
    assert found.frequency == pytest.approx(50.2, abs=RATE / size)
    assert found.warnings


def test_a_spike_is_placed_in_time():
    x, _ = record(np.full(2000, 50.0))
    x[1210] += 0.5
    found = estimate(x, RATE)
    assert abs(found.frequency - 50) < 3 * found.u_frequency
    assert [d.kind for d in found.disturbances] == ["transient"]
    assert "transient near 0.605 s" in found.warnings[0]
