"""Layouts that are easily misread, built here, and the collection of files that showed them."""

import json

import numpy as np
import pytest
import soundfile

from hil import InputError
from hil.readers import read_recording
from hil.readers._text._cells import Dialect
from tests.conftest import RECORDINGS
from tests.hil.readers.comtrade_files import VALUES, write_cff

FOLDER = RECORDINGS.parent / "faults" / "files"
MANIFEST = FOLDER / "manifest.json"
ENTRIES = json.loads(MANIFEST.read_text(encoding="utf-8")) if MANIFEST.is_file() else []

T = np.arange(100) / 1000
U, CURRENT = np.round(325 * np.cos(315 * T), 3), np.round(7 * np.sin(315 * T), 3)


def read(folder, head, *columns, **options):
    table = np.column_stack(columns)
    np.savetxt(folder / "a.csv", table, "%.6f", ",", header=head, comments="", encoding="utf-8")
    (recording,) = read_recording(folder / "a.csv", **options)
    assert recording.sample_rate == pytest.approx(1000)
    np.testing.assert_allclose(recording.channels[0].samples, U)
    return [(channel.name, channel.unit) for channel in recording.channels]


@pytest.mark.parametrize(
    "head", ["时间(s),电压(V),电流(mA)", "t【s】,电压【V】,电流【mA】", "t,电压,电流\n(s),(V),(mA)"]
)
def test_units_at_full_width(tmp_path, head):
    wide = head.translate({ord(char): ord(char) + 0xFEE0 for char in "()V"})
    assert read(tmp_path, wide, T, U, CURRENT) == [("电压", "V"), ("电流", "mA")]


def test_settings_over_each_channels_columns(tmp_path):
    head = "Source,CH1,Source,CH3\nVertical Units,V,Vertical Units,A\nMode,Detail,Mode,Detail\n"
    head += "Waveform Data,,Waveform Data,"
    assert read(tmp_path, head, T, U, T, CURRENT) == [("CH1", "V"), ("CH3", "A")]
    one = "Source,CH2,\nVertical Units,V,\nMode,Detail,\nWaveform Data,"
    assert read(tmp_path, one, T, U) == [("CH2", "V")]


def test_a_setting_above_a_column_is_no_heading(tmp_path):
    head = "#timebase=2000000(ns)\n,#voltbase=100000(uV)\n#size=100"
    assert read(tmp_path, head, T, U) == [("channel 1", "")]


def test_one_mark_groups_all_the_thousands():
    assert Dialect(";", ",").number("3 340,000") == 3340
    assert Dialect(";", ".").number("3,340,000") == 3_340_000
    assert Dialect(";", ".").number("3 340,000") is None


def test_a_time_column_by_number_is_a_position(tmp_path):
    assert read(tmp_path, "x-axis,1,2", T, U, CURRENT, time_column="1") == [("1", ""), ("2", "")]


def test_the_limit_of_channels_leaves_out_the_time(tmp_path):
    assert len(read(tmp_path, "", T, *[U] * 1024)) == 1024
    with pytest.raises(InputError, match="1,025 channels"):
        read(tmp_path, "", T, *[U] * 1025)


@pytest.mark.parametrize("coding", ["ASCII", "BINARY"])
def test_section_marks(tmp_path, coding):
    path = write_cff(tmp_path, coding)
    content = path.read_bytes()
    path.write_bytes(content.replace(b"--- file type:", b"-- File Type "))
    np.testing.assert_allclose(read_recording(path)[0].channels[0].samples, VALUES[0])
    path.write_bytes(content.replace(b"file type", b"section"))
    with pytest.raises(InputError, match="section marks"):
        read_recording(path)


def test_flac_whole_and_cut_short(tmp_path):
    path, counts = tmp_path / "a.flac", np.random.default_rng(0).integers(-9000, 9000, (20_000, 2))
    soundfile.write(path, counts.astype(np.int16), 44_100)
    (recording,) = read_recording(path)
    assert recording.sample_rate == 44_100
    np.testing.assert_array_equal(recording.channels[1].samples, counts[:, 1] / 2**15)
    path.write_bytes(path.read_bytes()[:40_000])
    with pytest.raises(InputError, match="this FLAC file"):
        read_recording(path)


@pytest.mark.parametrize("entry", ENTRIES, ids=[entry["file"] for entry in ENTRIES])
def test_collected_file(hil, entry, tmp_path):
    expected, path = entry["expected"], FOLDER / entry["file"]
    status, out, _ = hil("analyze", path, *entry["args"], "--json")
    (record,) = map(json.loads, out.splitlines())
    channel, must = record["channels"][expected["channel"] - 1], expected.get("must", "")
    if "not be measured" in must and channel["frequency_hz"] is None:
        return
    # One burst of a logic signal has no frequency, and its entry expects none.
    assert status == (3 if entry["file"] == "hantek.csv" else 0)
    if "samples" in expected:
        rounded = "rounding" in must
        rate = pytest.approx(expected["sample_rate_hz"], rel=1e-3 if rounded else 1e-5)
        assert (record["samples"], record["sample_rate_hz"]) == (expected["samples"], rate)
    if "frequency_hz" in expected:
        hertz = pytest.approx(expected["frequency_hz"], abs=expected["tolerance_hz"])
        excused = "or else be warned" in must and "50.02" in "".join(channel["warnings"])
        assert channel["frequency_hz"] == hertz or excused
        share = expected.get("rms_tolerance_percent", 0.1) / 100
        assert channel["rms"] == pytest.approx(expected["rms"], rel=share)
    for key, listed in (("name", "channel_names"), ("unit", "units")):
        if listed in expected:
            assert [each[key] for each in record["channels"]] == expected[listed]
    if '"not steady"' in must:
        assert "not steady" in "".join(channel["warnings"])
    if "hil track" in must:
        assert hil("track", path, "--out", tmp_path)[0] == 0
    if "uV" in must:
        assert (channel["unit"], "voltbase" in channel["name"]) == ("", False)
