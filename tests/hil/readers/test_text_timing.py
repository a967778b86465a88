"""Ways of stating time that are easy to misread."""

import numpy as np
import pytest

from hil import InputError
from hil.readers import read_recording
from hil.recordings import measure


@pytest.fixture
def read(tmp_path):
    def read(head, row, rate=2000, count=400, lost=()):
        """`row` makes a line of the index, the time and a 50 Hz cosine."""
        times = [(k, k / rate) for k in range(count) if k not in lost]
        lines = [row(k, t, f"{np.cos(100 * np.pi * t):.6f}") for k, t in times]
        (tmp_path / "a.csv").write_text("\n".join([head, *lines, ""]), encoding="utf-8")
        (recording,) = read_recording(tmp_path / "a.csv")
        return recording

    return read


def milliseconds(k, t, u):
    return f"{1e3 * t:.4f};{u}"


@pytest.mark.parametrize(
    "head",
    ["ms_time", "timems", "time_ms_rel", "Время, мс", "Time (msec.)", "Time unit: ms\nt"],
)
def test_spellings_of_milliseconds(read, head):
    recording = read(f"{head};U", milliseconds, 200_000)
    assert (recording.sample_rate, recording.warnings) == (pytest.approx(200_000), ())


def test_milliseconds_with_no_unit_get_a_warning_and_seconds_none(read):
    assert "taken as seconds" in read("t;U", milliseconds, 100_000, 6000).warnings[0]
    assert read("t;U", lambda k, t, u: f"{t};{u}", 400).warnings == ()


@pytest.mark.parametrize("day", [0.58, 45_356.58, 739_316.58])
def test_days_are_not_taken_for_seconds(read, day):
    with pytest.raises(InputError, match=r"no known unit.*`rate`"):
        read("time,U", lambda k, t, u: f"{day + t / 86400:.14f},{u}")


@pytest.mark.parametrize("value", ["2 000 Hz", "2'000", "2\N{NO-BREAK SPACE}000.0 S/s"])
def test_stated_rate_with_thousands_marks(read, value):
    assert read(f"Sample rate: {value}\nU,I", lambda k, t, u: f"{u},{u}").sample_rate == 2000


def test_stated_rate_that_may_be_misread(read):
    with pytest.raises(InputError, match="`rate`"):
        read("Sample rate: 1/0.0005\nU,I", lambda k, t, u: f"{u},{u}")
    (warning,) = read("Sample Interval,0.5\nU,I", lambda k, t, u: f"{u},{u}").warnings
    assert "only 2 samples a second" in warning


@pytest.mark.parametrize(
    ("head", "style"),
    [("Time,Fractional Seconds", "13:59:{:02},.{:06}"), ("sec,usec", "17096471{:02},{}")],
)
def test_whole_seconds_beside_their_fraction(read, head, style):
    recording = read(
        f"{head},U", lambda k, t, u: style.format(*divmod(900_000 + 500 * k, 10**6)) + f",{u}"
    )
    assert recording.sample_rate == pytest.approx(2000)
    assert (len(recording.channels), recording.gaps, recording.warnings) == (1, (), ())


def test_index_shows_a_gap_that_a_coarse_clock_hides(read):
    head = "Sample rate: 2000 Hz\nn,time,U"
    (gap,) = read(head, lambda k, t, u: f"{k},13:59:{int(t):02},{u}", lost=range(90, 97)).gaps
    assert gap.index == 90
    assert "7 rows are missing" in gap.cause


@pytest.mark.parametrize("lost", [10, 990])
def test_gap_near_an_end_of_rounded_stamps(read, lost):
    recording = read("t,U", lambda k, t, u: f"{t:.4f},{u}", 7680, 1000, [lost])
    assert recording.sample_rate == pytest.approx(7680, rel=1e-4)
    assert [gap.index for gap in recording.gaps] == [lost]


def test_each_channels_own_time_column_sets_its_phase(read):
    def row(k, t, u):
        return f"{t},{u},{t + 0.002},{np.cos(100 * np.pi * (t + 0.002) - np.pi / 3)}"

    (power,) = measure(read("t1 (s),U (V),t2 (s),I (A)", row), pairs=[("U", "I")]).power
    assert (power.phase, power.active) == pytest.approx((-60, 0.25), rel=1e-5)


@pytest.mark.parametrize("labels", ["UI", "123"])
def test_rows_that_take_turns_among_channels_are_refused(read, labels):
    with pytest.raises(InputError, match=f"take turns among the channels {', '.join(labels)}"):
        read("time,channel,value", lambda k, t, u: f"{t},{labels[k % len(labels)]},{u}")


def test_a_toggling_status_is_no_channel_label(read):
    assert read("time,alive,U", lambda k, t, u: f"{t},{k % 2 == 0},{u}").length == 400


def test_a_number_that_is_another_channels_name_gets_a_warning(read):
    recording = read("x-axis,2,3\nsecond,Volt,Volt", lambda k, t, u: f"{t},{u},{u}")
    assert "the one called '2' is number 1" in measure(recording, channels=["2"]).warnings[0]
    assert measure(recording, channels=["1"]).warnings == ()
