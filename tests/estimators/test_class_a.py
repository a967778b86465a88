import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import ClassAMeter, EstimationError, Thresholds, class_a

ROOT2 = np.sqrt(2)


def three_phases(seconds, rate=4000, frequency=50.0, levels=(1, 1, 1), angles=(0, -120, 120)):
    t = np.arange(round(seconds * rate)) / rate
    turns = 2 * np.pi * frequency * t + np.radians(angles)[:, None] + 0.3
    return t, ROOT2 * np.array(levels)[:, None] * np.sin(turns)


def kinds(result):
    return [event.kind for event in result.events]


@settings(max_examples=60, deadline=None)
@given(
    st.floats(42.5, 57.5),
    st.sampled_from([0, 20, 60, 85, 120, 200]),
    st.sampled_from([1, 1.5, 2.5, 10, 30]),
    st.floats(0, 1),
)
def test_a_dip_between_zero_crossings_reads_as_the_method_defines(frequency, level, cycles, lag):
    turns = frequency * np.arange(12_000) / 10_000 - lag
    inside = (turns >= 10) & (turns < 10 + cycles)
    x = ROOT2 * np.sin(2 * np.pi * turns) * np.where(inside, level / 100, 1)
    (event,) = (e for e in class_a(x, 10_000, 50, 1).events if e.kind != "interruption")
    # A window half inside reads √((1 + r²)/2), which for 85 % is above both thresholds.
    assert event.duration * frequency == pytest.approx(
        cycles + (-0.5 if level == 85 else 0.5), abs=1e-3
    )
    assert event.extreme_percent == pytest.approx(level, abs=1e-3)
    assert event.start * frequency - lag == pytest.approx(11 if level == 85 else 10.5, abs=1e-3)


@pytest.mark.parametrize("degrees", [30, 90, 135])
def test_edges_away_from_the_crossings_do_not_move_the_windows(degrees):
    turns = 53.7 * np.arange(10_000) / 10_000
    inside = (turns >= 10 + degrees / 360) & (turns < 12.5 + degrees / 360)
    wave = np.sin(2 * np.pi * turns) + 0.05 * np.cos(10 * np.pi * turns)
    result = class_a(ROOT2 * wave * np.where(inside, 0.4, 1), 10_000, 50, 1)
    halves = result.half_cycles[0].time * 2 * 53.7
    assert halves == pytest.approx(np.round(halves), abs=1e-4)
    assert result.events[0].extreme_percent == pytest.approx(40 * np.hypot(1, 0.05), abs=1e-3)


def test_a_dip_needs_any_channel_and_an_interruption_all():
    t, x = three_phases(4)
    x[0, (t > 1.0) & (t < 1.5)] = 0
    x[1:, (t > 1.3) & (t < 2.0)] *= 0.05
    x[2, t > 3.5] *= 1.2
    result = class_a(x, 4000, 50, 1)
    dip, interruption, swell = result.events
    assert kinds(result) == ["dip", "interruption", "swell"]
    assert (dip.start, dip.duration) == pytest.approx((1.01, 1.01), abs=0.011)
    assert (interruption.start, interruption.duration) == pytest.approx((1.32, 0.18), abs=0.011)
    assert (swell.duration, swell.channel, round(swell.extreme_percent)) == (None, 2, 120)
    windows = result.windows
    touched = (windows.end > 1) & (windows.start < 2.02) | (windows.end > 3.5)
    assert windows.flagged.tolist() == touched.tolist()
    assert result.three_seconds.flagged.tolist() == [True]


def test_hysteresis_keeps_one_dip_open():
    t, x = three_phases(2)
    x *= np.select([t < 0.5, t < 0.7, t < 0.9, t < 1.1], [1, 0.88, 0.91, 0.88], 1)
    assert kinds(class_a(x, 4000, 50, 1)) == ["dip"]
    assert kinds(class_a(x, 4000, 50, 1, Thresholds(hysteresis=0))) == ["dip", "dip"]


def test_windows_run_on_through_a_long_interruption():
    t, x = three_phases(40, 1000, 49.0)
    x[:, (t > 5) & (t < 33)] = 0
    result = class_a(x, 1000, 50, 1)
    assert kinds(result) == ["dip", "interruption"]
    dead = result.half_cycles[0].time
    assert np.diff(dead[(dead > 6) & (dead < 29)]) == pytest.approx(1 / 98, rel=1e-3)
    assert np.isnan(result.frequency.frequency).all()


@pytest.mark.parametrize(
    ("levels", "expected"),
    [((1, 0.93, 0.93), ["rapid_change"]), ((1, 0.975, 0.975), []), ((1, 0.93, 0.85), ["dip"])],
)
def test_rapid_changes(levels, expected):
    t, x = three_phases(5)
    result = class_a(x * np.select([t < 2, t < 2.3], levels[:2], levels[2]), 4000, 50, 1)
    assert kinds(result) == expected
    if expected == ["rapid_change"]:
        (event,) = result.events
        assert event.start == pytest.approx(2.01, abs=0.01)
        assert event.duration < 0.02
        assert (event.change_percent, event.step_percent) == pytest.approx((7, 7), abs=0.1)
        assert not result.windows.flagged.any()


def test_a_slow_ramp_is_no_rapid_change():
    t, x = three_phases(8, 1000)
    assert kinds(class_a(x * (1 - 0.01 * t), 1000, 50, 1)) == []


@pytest.mark.parametrize(("mains", "frequency"), [(50, 42.5), (50, 57.5), (60, 59.95), (60, 69)])
def test_groups_take_the_bins_that_the_standard_names(mains, frequency):
    n = mains // 5
    tones = {n: 100, 5 * n: 4, 5 * n + 1: 3, 5 * n + n // 2: 2, 6 * n - 2: 1, 50 * n: 1}
    t = np.arange(105_000) / 10_000
    x = 0.5 + sum(
        ROOT2 * rms * np.sin(2 * np.pi * k / n * frequency * t + k) for k, rms in tones.items()
    )
    result = class_a(x, 10_000, mains, 100)
    groups = result.three_seconds.groups
    close = {"abs": 0.01}
    assert groups.harmonic_subgroups[0, 1, [0, 1, 2, 5, 6, 50]] == pytest.approx(
        [0.5, 100, 0, 5, 0, 1], **close
    )
    assert groups.harmonic_groups[0, 1, 5:7] ** 2 == pytest.approx([25 + 2, 2 + 1], abs=0.05)
    assert groups.interharmonic_subgroups[0, 1, 5] == pytest.approx(np.sqrt(4 + 1), **close)
    assert groups.interharmonic_groups[0, 1, 5] == pytest.approx(np.sqrt(9 + 4 + 1), **close)
    assert result.windows.thd_percent == pytest.approx(5, **close)
    assert result.windows.rms == pytest.approx(np.sqrt(10031.25), **close)
    assert result.frequency.frequency == pytest.approx([frequency], abs=1e-3)


def test_orders_that_the_rate_cannot_show_are_nan():
    subgroups = class_a(three_phases(1, 1000)[1], 1000, 50, 1).windows.groups.harmonic_subgroups
    assert np.isfinite(subgroups[..., :8]).all()
    assert np.isnan(subgroups[..., 8:]).all()


@pytest.mark.parametrize(
    ("levels", "angles", "negative", "zero"),
    [
        ((0.73, 0.8, 0.87), (0, -120, 120), 5.052, 5.052),
        ((1, 0.9, 1), (0, -122, 118), 2.466, 4.523),
    ],
)
def test_unbalance(levels, angles, negative, zero):
    windows = class_a(three_phases(1, 4000, 51, levels, angles)[1], 4000, 50, 1).windows
    assert windows.negative_unbalance == pytest.approx(negative, abs=1e-3)
    assert windows.zero_unbalance == pytest.approx(zero, abs=1e-3)


def test_windows_start_anew_at_each_tick_and_aggregate_as_rms(monkeypatch):
    monkeypatch.setattr("estimators._quality._class_a._TICK_SECONDS", 10.0)
    t = np.arange(140_000) / 1000
    x = ROOT2 * np.sin(2 * np.pi * 49.7 * t) * np.where(t % 10 < 5, 0.95, 1.05)
    result = class_a(x, 1000, 50, 1, clock=115)
    gaps = result.windows.start[1:] - result.windows.end[:-1]
    restarts = result.windows.start[1:][gaps < 0]
    assert gaps.max() == 0
    assert restarts == pytest.approx(np.arange(5, 140, 10) + 0.005, abs=0.0051)
    assert set(restarts[:-1]) <= set(result.three_seconds.start)
    assert result.ten_minutes.end.tolist() == list(range(15, 140, 10))
    assert result.ten_minutes.rms == pytest.approx(np.sqrt(1.0025), abs=6e-4)
    assert (result.two_hours.start.tolist(), result.two_hours.end.tolist()) == ([5], [125])
    assert result.two_hours.rms == pytest.approx(np.sqrt(1.0025), abs=6e-4)
    assert result.frequency.frequency == pytest.approx([49.7] * 13, abs=1e-4)


@settings(max_examples=5, deadline=None)
@given(st.lists(st.integers(0, 23_000), max_size=8))
def test_chunks_give_the_same_result(cuts):
    t, x = three_phases(23, 1000, 50.3)
    x[1, (t > 9.9) & (t < 10.2)] *= 0.5
    meter = ClassAMeter(1000, 50, 1)
    for chunk in np.split(x, sorted(cuts), axis=1):
        meter.update(chunk)
    chunked, whole = meter.finish(), class_a(x, 1000, 50, 1)
    assert chunked.events == whole.events
    assert np.array_equal(chunked.windows.rms, whole.windows.rms)
    assert np.diff(whole.half_cycles[0].time) == pytest.approx(1 / 100.6, rel=1e-3)


@settings(max_examples=25, deadline=None)
@given(st.integers(17, 30_000), st.sampled_from([0.0, 0.02, 1.0]), st.sampled_from([240, 1000]))
def test_noise_and_silence_of_any_length_give_finite_levels(size, noise, rate):
    result = class_a(np.random.default_rng(size).normal(0, noise, size), rate, 60, 1)
    assert np.isfinite(result.half_cycles[0].rms).all()
    assert np.isfinite(result.windows.rms).all()
    assert (np.diff(result.half_cycles[0].time) > 0).all()


def test_refusals():
    with pytest.raises(EstimationError, match="must rise"):
        Thresholds(dip=120)
    with pytest.raises(EstimationError, match="shape"):
        class_a(np.ones((1000, 3)), 1000, 50, 1)
    meter = ClassAMeter(1000, 50, 1)
    meter.update(np.ones((3, 100)))
    with pytest.raises(EstimationError, match="before it had 3"):
        meter.update(np.ones(100))
    meter.finish()
    with pytest.raises(EstimationError, match="finished"):
        meter.update(np.ones((3, 100)))
