import numpy as np
import pytest

from hil import InputError
from hil.readers import _recording, _text, read_recording

from .makers import LAYOUTS, RATE, SINE, rows


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "data.csv"
        path.write_text(text, encoding="utf-8")
        (recording,) = read_recording(path)
        return recording

    return read


@pytest.mark.parametrize("maker", LAYOUTS)
def test_each_makers_layout_gives_the_whole_sine(read, maker):
    text, name, unit = LAYOUTS[maker]
    recording = read(text)
    channel = recording.channels[0]
    assert (channel.name, channel.unit) == (name, unit)
    assert recording.sample_rate == pytest.approx(RATE, rel=1e-9)
    np.testing.assert_allclose(channel.samples / (1000 if unit == "mV" else 1), SINE, atol=2e-5)
    assert recording.gaps == recording.warnings == ()


def test_values_in_decibels_are_refused(read):
    with pytest.raises(InputError, match="linear scale"):
        read(LAYOUTS["audacity"][0].replace("linear", "dB"))


def test_converter_counts_do_not_pass_for_volts(read):
    recording = read("Vertical Units,V,\nSampling Period,2e-04,\n" + rows("{mv:.0f},"))
    assert "converter counts" in recording.warnings[0]


def test_fewer_rows_than_declared_are_reported(read):
    (warning,) = read("Record Length,1000\nTime,CH1\n" + rows("{t},{v}")).warnings
    assert "declares 1,000 samples, but it has 400 rows" in warning


def test_lines_keep_their_numbers_after_a_quoted_line_break(read):
    lines = rows("{t},{v}").splitlines(keepends=True)
    (gap,) = read('"Time\n(s)","U\n(V)"\n' + "".join(lines[:100] + lines[110:])).gaps
    assert gap.cause == "there is a gap before line 104, where 10 rows are missing"


def test_a_row_with_other_labels_is_reported(read):
    recording = read(rows("micros:{us:.0f},u:{v}").replace("micros:20000,u", "micros:20000,i"))
    assert "line 101" in recording.warnings[0]
    assert [gap.index for gap in recording.gaps] == [100]


def test_too_many_samples_are_refused_before_the_file_is_loaded(read, monkeypatch):
    for module in (_recording, _text):
        monkeypatch.setattr(module, "MAX_SAMPLES", 1000)
    monkeypatch.setattr("pathlib.Path.read_bytes", None)
    with pytest.raises(InputError, match="the limit is 1,000"):
        read("1.5\n" * 300_000)


@pytest.mark.parametrize("time", ["", "NaN", "#VALUE!", "about 0.0"])
def test_a_first_row_with_no_time_is_not_dropped_silently(read, time):
    recording = read(LAYOUTS["pandas"][0].replace("\n0,0.0,", f"\n0,{time},"))
    assert recording.length == len(SINE) - 1
    assert "line 2" in recording.warnings[0]
