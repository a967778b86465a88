"""`auto` on records that a steady model describes."""

import numpy as np
import pytest
import scipy.io
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from estimators import EstimationError, estimate
from estimators.signals import Signal, Tone, scenario

BOUND = 24.8e-6  # Hz: the single-tone Cramér-Rao bound of the standard scenarios
MAINS = (Tone(3, 0.05, 1.0), Tone(5, 0.03, -2.0))


def measure(frequency=50.3, sample_rate=5000, size=4000, **more):
    signal = Signal(frequency, sample_rate, size, phase=0.4, **{"noise_rms": 1e-3} | more)
    return estimate(signal.samples(), sample_rate)


def assert_right(found, frequency=50.3):
    assert abs(found.frequency - frequency) < 4 * found.u_frequency < 1e-3 * frequency
    assert found.converged
    assert found.warnings == []


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("tone", 1.08),
        ("harmonics-1", 0.41),
        ("harmonics-4", 0.12),
        ("fluctuating-2", 0.6),
        ("fluctuating-3", 0.6),
        ("interharmonic-0.3", 0.6),
        ("interharmonic-0.7", 0.6),
    ],
)
def test_standard_scenarios(name, target):
    signals = [scenario(name, seed) for seed in range(120)]
    found = [estimate(signal.samples(), signal.sample_rate) for signal in signals]
    errors = np.array([e.frequency - s.frequency for e, s in zip(found, signals, strict=True)])
    # An rms of 120 trials scatters by 6.5 %, and a coverage by 2 %.
    assert np.sqrt(np.mean(errors**2)) < 1.1 * target * BOUND
    assert np.abs(errors).max() < 5 * target * BOUND
    assert 0.89 < np.mean(np.abs(errors) < [2 * e.u_frequency for e in found]) < 1
    assert not any(e.warnings for e in found)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.floats(2, 40), st.floats(4, 150), st.floats(0, 0.9), st.integers(0, 2**31))
def test_noiseless_periodic_signals_are_exact(cycles, period, level, seed):
    rng = np.random.default_rng(seed)
    orders = [order for order in range(2, 51) if order < period / 2 - 0.1]
    tones = tuple(Tone(order, level * rng.random(), rng.uniform(-3, 3)) for order in orders)
    size = int(np.ceil(cycles * period))
    found = measure(1, period, size, tones=tones, offset=rng.normal(), noise_rms=0)
    assert found.frequency == pytest.approx(1, rel=1e-11)
    assert (found.amplitude, found.phase) == pytest.approx((1, 0.4), abs=1e-9)
    assert found.warnings == []


def test_reports_offset_noise_and_only_real_harmonics():
    found = measure(tones=(*MAINS, Tone(41, 3e-4, 0.5)), offset=7.0)
    assert_right(found)
    assert [h.order for h in found.harmonics] == [1, 3, 5, 41]
    assert [h.amplitude for h in found.harmonics] == pytest.approx([1, 0.05, 0.03, 3e-4], abs=1e-4)
    assert [h.phase for h in found.harmonics[:3]] == pytest.approx([0.4, 1, -2], abs=5e-3)
    assert found.offset == pytest.approx(7, abs=1e-4)
    assert found.noise_rms == pytest.approx(1e-3, rel=0.05)
    assert found.disturbances == ()


@pytest.mark.parametrize("size", [200, 330, 4000])
@pytest.mark.parametrize("order", [2, 3, 7])
def test_a_larger_harmonic_is_not_the_fundamental(order, size):
    found = measure(size=size, tones=(Tone(order, 3.0, 1.0),))
    assert_right(found)
    assert found.amplitude == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("size", [600, 4000])
@pytest.mark.parametrize("divisor", [2, 3])
def test_a_weak_subharmonic_is_not_the_fundamental(divisor, size):
    found = measure(size=size, tones=(*MAINS, Tone(1 / divisor, 0.1)))
    assert_right(found)
    (tone,) = found.disturbances
    assert tone.kind == "subharmonic"
    assert (tone.frequency, tone.rms) == pytest.approx((50.3 / divisor, 0.1 / 2**0.5), rel=3e-3)


def test_a_close_call_for_the_fundamental_names_the_rival():
    found = measure(tones=(Tone(3, 5.5),))
    assert found.frequency == pytest.approx(50.3, abs=1e-3)
    assert "could also be 150.9" in found.warnings[0]


@pytest.mark.parametrize("noise", [1e-3, 0])
def test_several_interharmonics(noise):
    others = (Tone(1.17, 0.3, 1.0), Tone(5.02, 0.1), Tone(8.6, 0.01, 2.0))
    found = measure(tones=MAINS + others, noise_rms=noise)
    assert_right(found)
    assert {tone.kind for tone in found.disturbances} == {"interharmonic"}
    np.testing.assert_allclose(
        [(tone.frequency, tone.rms) for tone in found.disturbances],
        [(tone.order * 50.3, tone.amplitude / 2**0.5) for tone in others],
        rtol=1e-2 if noise else 1e-9,
    )


def test_flicker_is_a_pair_of_sidebands():
    found = measure(amplitude=0.0, tones=(Tone(1, 1.0, depth=0.1, fluctuation=8.8),))
    assert_right(found)
    assert found.amplitude == pytest.approx(1, abs=1e-4)
    assert [tone.kind for tone in found.disturbances] == ["sideband"] * 2
    assert sorted(t.frequency for t in found.disturbances) == pytest.approx([41.5, 59.1], abs=0.01)


def test_clipping_and_coarse_quantisation():
    x = Signal(50.3, 20000, 4000, noise_rms=1e-3).samples()
    assert_right(estimate(np.clip(x, -0.9, 0.6), 20000))
    assert_right(estimate(np.round(8 * x), 20000))


def test_a_tone_below_the_noise():
    found = measure(size=20000, noise_rms=3.0)
    assert_right(found)
    assert found.u_frequency == pytest.approx(5000 * 3 * (6 / 20000**3) ** 0.5 / np.pi, rel=0.1)


def test_uncertainty_follows_coloured_noise():
    rng = np.random.default_rng(5)
    x = Signal(50.3, 5000, 4000, tones=MAINS).samples()
    found = [
        estimate(x + lfilter([1e-3], [1, -0.9], rng.normal(size=4000)), 5000) for _ in range(60)
    ]
    assert 0.75 < np.std([(e.frequency - 50.3) / e.u_frequency for e in found]) < 1.35


def test_a_drifting_offset_does_not_pull_the_frequency():
    x = Signal(50.3, 5000, 1000, noise_rms=1e-3).samples() + np.linspace(0, 1, 1000)
    found = estimate(x, 5000)
    assert_right(found)
    assert found.offset == pytest.approx(0.5, abs=1e-3)
    assert found.disturbances[0].kind == "offset drift"
    assert found.disturbances[0].rms == pytest.approx(12**-0.5, rel=0.01)


def test_a_long_record():
    assert_right(measure(size=600_011, tones=(*MAINS, Tone(2.37, 0.1))))


@pytest.mark.parametrize("size", [8, 30, 200, 5000])
def test_noise_alone_is_refused(size):
    for seed in range(15):
        with pytest.raises(EstimationError, match="no tone stands out from the noise"):
            estimate(np.random.default_rng(seed).normal(size=size), 1000)


@pytest.mark.parametrize(
    ("frequency", "tones", "cause"),
    [(0.5, MAINS, "too few cycles"), (1.3, MAINS, "too few cycles"), (2500, (), "half the sample")],
)
def test_tones_out_of_reach_are_refused(frequency, tones, cause):
    with pytest.raises(EstimationError, match=cause):
        measure(frequency, tones=tones)


def test_real_recordings(recordings):
    counts = scipy.io.loadmat(recordings / "twm_3458a/RAW/G0001-A0001.mat")["y"].ravel()
    found = estimate(counts[:6400], 10000)
    assert found.frequency == pytest.approx(52.99917, abs=1e-4)
    assert found.warnings == []
    assert estimate(counts, 10000).warnings  # the source is switched five times
    mains = estimate(*soundfile.read(recordings / "enf_whu_001_first10s.wav"))
    assert mains.frequency == pytest.approx(50.0375, abs=0.002)
