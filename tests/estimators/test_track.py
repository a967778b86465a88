"""What every tracker must do."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import EstimationError, Tracker, methods, track, trackers

RECURSIVE = ["cls-sdft", "sdft", "mgn", "ekf"]
STREAMING = [*RECURSIVE, "mgn-paper", "pmu"]
EVERY = [*RECURSIVE, "4psf"]
FIELDS = ("time", "frequency", "amplitude", "phase", "angle", "locked", "rocof", "rocof_locked")


def tone(frequency=50.4, phase=1.0, rate=1600, seconds=1.0):
    return np.cos(2 * np.pi * frequency * np.arange(round(rate * seconds)) / rate + phase)


def noise(size, seed=0):
    return np.random.default_rng(seed).standard_normal(size)


def apart(a, b):
    return np.abs(np.angle(np.exp(1j * (a - b)))).max()


def test_the_registry_lists_the_recursive_trackers_and_every_block_method():
    assert list(trackers()) == ["cls-sdft", "sdft", "mgn", "mgn-paper", "ekf", "pmu", *methods()]
    assert [option.name for option in trackers()["3psf"].options] == ["window", "step", "frequency"]


@pytest.mark.parametrize("method", EVERY)
@settings(max_examples=20)
@given(
    frequency=st.floats(46, 54),
    phase=st.floats(-np.pi, np.pi),
    rate=st.floats(250, 6000),
    exponent=st.floats(-9, 9),
    offset=st.floats(-100, 100),
)
def test_a_steady_tone_gives_its_own_parameters(method, frequency, phase, rate, exponent, offset):
    scale = 10**exponent
    x = scale * (tone(frequency, phase, rate) + offset)
    before = x.copy()
    found = track(x, rate, method)
    assert np.array_equal(x, before)
    assert len({len(getattr(found, name)) for name in FIELDS}) == 1
    assert found.locked.all()
    assert found.warnings == []
    late, tolerance = (found.time > 0.6, 1e-4) if method == "ekf" else (slice(None), 1e-7)
    assert found.frequency[late] == pytest.approx(frequency, abs=tolerance)
    assert found.amplitude[late] / scale == pytest.approx(1, abs=tolerance)
    assert apart(found.phase[late], phase) < 10 * tolerance
    assert apart(found.angle[late], 2 * np.pi * frequency * found.time[late] + phase) < tolerance
    assert np.all((-np.pi < found.phase) & (found.phase <= np.pi))


@pytest.mark.parametrize("method", EVERY)
def test_integers_do_not_overflow(method):
    found = track(np.round(32000 * tone()).astype(np.int16), 1600, method)
    assert np.median(found.amplitude) == pytest.approx(32000, abs=1)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        *((method, {}) for method in RECURSIVE),
        ("mgn-paper", {}),
        ("cls-sdft", {"harmonic": 3, "postfilter": True, "window": 5}),
        ("mgn", {"harmonics": [3], "interharmonics": [220]}),
    ],
)
@settings(max_examples=15)
@given(cuts=st.lists(st.integers(0, 200) | st.integers(0, 2000), max_size=25))
def test_chunks_give_the_same_rows_as_one_piece(method, options, cuts):
    x = tone(rate=3333, seconds=0.6) + 0.1 * tone(221, rate=3333, seconds=0.6) + 0.01 * noise(2000)
    x[700:1100] = 0
    whole = track(x, 3333, method, **options)
    tracker = Tracker(3333, method, **options)
    parts = [tracker.update(chunk) for chunk in np.split(x, sorted(cuts))]
    assert len(whole.time) == len(x) - tracker.lead
    for number, expected in enumerate((whole, *whole.components)):
        for name in FIELDS:
            pieces = [getattr((part, *part.components)[number], name) for part in parts]
            np.testing.assert_allclose(np.concatenate(pieces), getattr(expected, name), 0, 1e-12)


def test_a_refused_chunk_leaves_the_stream_as_it_was():
    x, tracker = tone(), Tracker(1600, "mgn")
    tracker.update(x[:800])
    for bad, cause in (([1.0, np.nan], "NaN"), ([[1.0]], "1-D"), ([1j], "real"), ([1e99], "scale")):
        with pytest.raises(EstimationError, match=cause):
            tracker.update(bad)
    assert np.array_equal(tracker.update(x[800:]).angle, track(x, 1600, "mgn").angle[-800:])
    with pytest.raises(EstimationError, match="cannot take chunks"):
        Tracker(1600, "auto")


@pytest.mark.parametrize("method", RECURSIVE)
def test_rounding_does_not_build_up(method):
    # 63 cycles in 2,000 samples, so that the signal itself has no growing error.
    second, tracker = np.tile(tone(50.4, seconds=1.25), 50), Tracker(1600, method)
    for _ in range(20):
        last = tracker.update(second + 3)
    assert np.abs(last.frequency - 50.4).max() < 1e-9
    assert np.abs(last.amplitude - 1).max() < 1e-10


@pytest.mark.parametrize("method", RECURSIVE)
@pytest.mark.parametrize("floor", [0, 1e-3])
@pytest.mark.parametrize("stop", [816, 1600])
def test_a_dropout_is_flagged_and_survived(method, floor, stop):
    x = tone(seconds=2)
    x[800:stop] = floor * noise(stop - 800)
    found = track(x, 1600, method)
    assert all(np.isfinite(getattr(found, name)).all() for name in FIELDS)
    assert not found.locked[(found.time > 0.51) & (found.time < stop / 1600 + 0.01)].any()
    assert "no lock at 0." in found.warnings[0]
    late = found.time > 1.4
    assert found.locked[late].all()
    assert np.abs(found.frequency[late] - 50.4).max() < 1e-3


@pytest.mark.parametrize("method", STREAMING)
def test_a_wrong_nominal_frequency_is_said(method):
    found = track(tone(60), 1600, method)
    assert found.frequency[-1] == pytest.approx(60, abs=1e-5)
    assert "far from the nominal 50 Hz" in found.warnings[0]
    for frequency in (16.7, 100, 400):
        with pytest.raises(EstimationError, match=f"strongest is near {frequency}"):
            track(tone(frequency, seconds=2) + 1e-3 * noise(3200), 1600, method)


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("rate", [400, 1600, 10_000])
def test_noise_alone_is_refused(method, rate):
    for seed in range(5):
        with pytest.raises(EstimationError, match="noise"):
            track(noise(2000, seed), rate, method)


@pytest.mark.parametrize("method", [*STREAMING, "4psf"])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"samples": np.ones(999)}, "constant"),
        ({"samples": np.append(tone(), np.nan)}, "NaN at index 1600"),
        ({"samples": np.append(tone(), np.inf)}, "infinity"),
        ({"samples": tone()[:30]}, "too few samples"),
        ({"samples": tone().reshape(2, -1)}, "shape"),
        ({"sample_rate": 0}, "sample rate"),
        ({"nominal_frequency": -50}, "nominal frequency"),
        ({"colour": 1}, "unknown option 'colour'"),
    ],
)
def test_bad_input_is_refused(method, arguments, cause):
    with pytest.raises(EstimationError, match=cause):
        track(**{"samples": tone(), "sample_rate": 1600, "method": method, **arguments})


@pytest.mark.parametrize(
    ("method", "options", "cause"),
    [
        ("cls_sdft", {}, "did you mean 'cls-sdft'"),
        ("cls-sdft", {"nominal_frequency": 500}, "samples a cycle"),
        ("cls-sdft", {"window": 0}, "whole number"),
        ("cls-sdft", {"harmonic": 1}, "from 2 up"),
        ("cls-sdft", {"harmonic": 31}, "aliased"),
        ("cls-sdft", {"postfilter": 900}, "cut-off"),
        ("sdft", {"window": 5}, "use cls-sdft"),
        ("mgn", {"harmonics": 3}, "must be a list"),
        ("mgn", {"harmonics": [17]}, "half the sample rate"),
        ("mgn", {"harmonics": [3], "interharmonics": [150]}, "too close"),
        ("ekf", {"memory": 0.01}, "memory"),
        ("mgn-paper", {"forgetting": [0.9, 1.1]}, "two factors under 1"),
        ("pmu", {"nominal_frequency": 200}, "8 samples a cycle at 200 Hz; pmu needs 16"),
        ("4psf", {"window": 4}, "8 samples or more"),
    ],
)
def test_bad_options_are_refused(method, options, cause):
    with pytest.raises(EstimationError, match=cause):
        track(tone(), 1600, method, **options)


@pytest.mark.parametrize("method", list(methods()))
def test_every_block_method_slides(method):
    x = tone(seconds=0.5)
    if methods()[method].kind == "three-phase":
        x = np.array([tone(phase=1 - k * 2 * np.pi / 3, seconds=0.5) for k in range(3)])
    calls = []
    found = track(x, 1600, method, window=320, step=240, progress=lambda *call: calls.append(call))
    assert found.time * 1600 == pytest.approx([159.5, 399.5, 639.5])
    assert found.frequency == pytest.approx(50.4, abs=1e-3)
    assert found.amplitude == pytest.approx(1, abs=1e-3)
    assert found.phase == pytest.approx(1, abs=1e-2)
    assert calls == [(1, 3), (2, 3), (3, 3)]


def test_a_window_that_cannot_be_estimated_is_left_out_and_said():
    x = tone()
    x[400:800] = 0
    found = track(x, 1600, "4psf", window=200, step=200)
    assert found.time * 1600 == pytest.approx(200 * np.array([0, 1, 4, 5, 6, 7]) + 99.5)
    assert "left out 2 of 8 windows" in found.warnings[0]
    assert "constant" in found.warnings[0]


@pytest.mark.parametrize(
    ("method", "options"),
    [
        *((method, {}) for method in ("cls-sdft", "ekf", "pmu", "ipdft")),
        ("cls-sdft", {"postfilter": 10}),
        ("ekf", {"memory": 2}),
        ("mgn-paper", {"forgetting": [0.98, 0.9]}),
    ],
)
def test_frequency_and_rocof_are_as_late_as_is_stated(method, options):
    time = np.arange(6400) / 1600
    found = track(np.cos(2 * np.pi * (49 * time + time**3 / 24)), 1600, method, **options)
    late = found.time > 1
    when = found.time[late]
    assert found.rocof_locked[late].all()
    # The frequency is 49 + t²/8 and ROCOF is t/4, so each limit is about a millisecond.
    assert abs(np.mean(found.frequency[late] - 49 - (when - found.delay) ** 2 / 8)) < 7e-4
    assert abs(np.mean(found.rocof[late] - (when - found.rocof_delay) / 4)) < 3e-4


def test_mgn_is_at_most_as_late_as_is_stated():
    time = np.arange(4800) / 1600
    found = track(np.cos(2 * np.pi * (48.5 * time + time**2 / 2)) + 0.01 * noise(4800), 1600, "mgn")
    lag = np.mean((48.5 + found.time - found.frequency)[found.time > 1])
    assert 0.8 * found.delay < lag < 1.02 * found.delay
    assert track(tone(), 1600, "mgn-paper").delay is None


@pytest.mark.parametrize(("method", "options"), [("cls-sdft", {}), ("4psf", {"window": 100})])
def test_rocof_is_no_measurement_beside_a_dropout(method, options):
    x = tone()
    x[600:1000] = 0
    x[1000:] = tone(51.4)[1000:]
    found = track(x, 1600, method, **options)
    assert 0 < found.rocof_locked.sum() < found.locked.sum()
    clear = np.abs(np.abs(found.time - 0.5) - 0.11) > 0.08
    assert np.abs(found.rocof[found.rocof_locked & clear]).max() < 1e-4
