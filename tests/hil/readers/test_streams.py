"""A long file in blocks gives what it gives whole."""

import numpy as np
import pytest
import soundfile

from hil import InputError
from hil.readers import open_streams, read_recording
from tests.hil.readers import comtrade_files as comtrade

SIZE = 3000
RAW = np.rint(20_000 * np.cos(0.3 * np.arange(SIZE) + np.array([[0], [1]]))).astype(int)


@pytest.fixture(autouse=True)
def every_file_is_long(monkeypatch):
    monkeypatch.setattr("hil.readers._recording._LONG_BYTES", 0)
    monkeypatch.setattr("hil.readers._comtrade._blocks._BLOCK_BYTES", 8000)
    monkeypatch.setattr("hil.readers._wav._BLOCK", 500)


def same_as_whole(path):
    (whole,), (stream,) = read_recording(path), open_streams(path)
    outline = stream.outline
    assert np.isnan(outline.channels[0].samples).all()  # nothing was loaded
    assert (outline.length, outline.sample_rate) == (whole.length, whole.sample_rate)
    assert [gap.index for gap in outline.gaps] == [gap.index for gap in whole.gaps]
    assert {w.code for w in outline.warnings} == {w.code for w in whole.warnings}
    assert [(c.name, c.unit, c.delay) for c in outline.channels] == [
        (c.name, c.unit, c.delay) for c in whole.channels
    ]
    for start, stop in ((0, whole.length), (499, 1501), (1000, 1001)):
        expected = [whole.channels[k].samples[start:stop] for k in (1, 0)]
        assert np.array_equal(stream.read([1, 0], start, stop), expected)
    return outline


def record(folder, coding, keep=slice(None), tail=b"", rates=("1", f"1000,{SIZE}")):
    numbers = np.arange(1, SIZE + 1)[keep].tolist()
    data = comtrade.data(coding, RAW[:, keep], numbers) + tail
    return comtrade.write(folder, comtrade.config(coding, rates=rates), data)


@pytest.mark.parametrize("coding", ["ASCII", "BINARY", "FLOAT32"])
def test_comtrade(tmp_path, coding):
    assert same_as_whole(record(tmp_path, coding)).warnings == ()


@pytest.mark.parametrize("lost", [500, 777])  # 500 records fill a block
def test_lost_rows_are_a_gap_wherever_they_lie(tmp_path, lost):
    keep = np.delete(np.arange(SIZE), range(lost, lost + 7))
    assert same_as_whole(record(tmp_path, "BINARY", keep)).gaps[0].index == lost


def test_padding_is_left_out(tmp_path):
    assert same_as_whole(record(tmp_path, "BINARY", slice(2900), bytes(40_000))).length == 2899


@pytest.mark.parametrize("coding", ["ASCII", "BINARY"])
def test_one_cff_file(tmp_path, coding):
    text = f"--- file type: CFG ---\r\n{comtrade.config(coding, 2013, ('1', f'1000,{SIZE}'))}"
    text += f"--- file type: DAT {coding} ---\r\n"
    (tmp_path / "a.cff").write_bytes(text.encode() + comtrade.data(coding, RAW))
    same_as_whole(tmp_path / "a.cff")


def test_several_rates_are_read_whole(tmp_path):
    path = record(tmp_path, "BINARY", rates=("2", "1000,2000", f"500,{SIZE}"))
    assert [stream.outline.length for stream in open_streams(path)] == [2000, 1000]


@pytest.mark.parametrize("suffix", ["wav", "flac"])
def test_sound_with_clipping_and_padding(tmp_path, suffix):
    samples = np.vstack([(RAW.T / [15_000, 30_000]).clip(-1, 1), np.zeros((700, 2))])
    soundfile.write(path := tmp_path / f"a.{suffix}", samples, 1000, "PCM_16")
    assert {each.code for each in same_as_whole(path).warnings} == {"clipped", "truncated"}


def test_a_file_that_goes_missing_is_named(tmp_path):
    (stream,) = open_streams(record(tmp_path, "BINARY"))
    (tmp_path / "a.dat").unlink()
    with pytest.raises(InputError, match=r"a\.dat"):
        stream.read([0], 0, 10)
