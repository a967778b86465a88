"""Whatever is done to a file, reading ends in a sound recording or an InputError."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil import InputError
from hil.readers import RecordingCode, read_recording
from tests.hil.readers import comtrade_files, lvm_files, tdms_files
from tests.hil.readers.test_text import LAYOUTS, PLAIN, U
from tests.hil.readers.test_wav import write_wav
from tests.hil.readers.twm_folder import write_twm

TOKENS = [b"\n", b"\r", b",", b";", b'"', b"\0", b"e999", b"e300", b"-", b":", b"#", b"\xff" * 4]
places = st.one_of(st.integers(0, 100), st.integers(0, 9999))
edits = st.lists(
    st.tuples(places, st.integers(0, 9), st.sampled_from(TOKENS) | st.binary(max_size=4)),
    max_size=4,
)
cuts = st.none() | places


def check_damaged(file, target, changes, cut):
    data = bytearray(file.read_bytes())
    for place, length, new in changes:
        place %= len(data) + 1
        data[place : place + length] = new
    file.write_bytes(data[:cut])
    try:
        records = read_recording(target)
    except InputError as error:
        records, said = [], [error]
    else:
        said = [text for record in records for text in (*record.warnings, *record.notes)]
    assert {each.code for each in said} <= set(RecordingCode)
    for record in records:
        assert 0 < record.sample_rate < np.inf
        assert {len(c.samples) for c in record.channels} == {record.length}
        assert all(0 < gap.index < record.length for gap in record.gaps)


@settings(max_examples=150)
@given(st.sampled_from(list(LAYOUTS)), edits, cuts)
def test_damaged_text(tmp_path, name, changes, cut):
    file = tmp_path / "a.csv"
    file.write_text("\n".join(LAYOUTS[name][:40]), encoding="utf-8")
    check_damaged(file, file, changes, cut)


@given(edits, cuts)
def test_damaged_wav(tmp_path, changes, cut):
    file = write_wav(tmp_path / "a.wav")
    check_damaged(file, file, changes, cut)


@given(st.sampled_from(["session.info", "RAW/G0001-A0001.mat"]), edits, cuts)
def test_damaged_twm(tmp_path, name, changes, cut):
    write_twm(tmp_path, np.arange(20).reshape(2, 10))
    check_damaged(tmp_path / name, tmp_path, changes, cut)


@settings(max_examples=150)
@given(
    st.sampled_from(["a.cfg", "a.dat", "a.cff"]),
    st.sampled_from(["ASCII", "BINARY", "FLOAT32"]),
    st.sampled_from([("0", "0,60"), ("2", "1000,40", "500,60")]),
    edits,
    cuts,
)
def test_damaged_comtrade(tmp_path, name, coding, rates, changes, cut):
    config = comtrade_files.config(coding, rates=rates)
    comtrade_files.write(tmp_path, config, comtrade_files.data(coding))
    comtrade_files.write_cff(tmp_path, coding)
    check_damaged(tmp_path / name, tmp_path / name, changes, cut)


LABVIEW = {
    "one.lvm": lvm_files.lvm(waves=lvm_files.WAVES[:, :9]).encode(),
    "no.lvm": lvm_files.segmented("No", [0, 40, 80], 1 / 10240).encode(),
    "multi.lvm": lvm_files.lvm("Multi", waves=[range(9), range(5)], steps=(1e-3, 2e-3)).encode(),
    "plain.tdms": tdms_files.plain(6),
    "daqmx.tdms": tdms_files.packed(tdms_files.WAVES[:, :40], daqmx=True),
}


@settings(max_examples=200)
@given(st.sampled_from(list(LABVIEW)), edits, cuts)
def test_damaged_labview(tmp_path, name, changes, cut):
    (tmp_path / name).write_bytes(LABVIEW[name])
    check_damaged(tmp_path / name, tmp_path / name, changes, cut)


@settings(max_examples=40)
@given(st.sets(st.integers(0, 199), max_size=8))
def test_every_lost_row_is_a_gap(tmp_path, lost):
    kept = [n for n in range(200) if n not in lost]
    file = tmp_path / "a.csv"
    file.write_text("".join(PLAIN[n] + "\n" for n in kept), encoding="utf-8")
    (record,) = read_recording(file)
    assert record.sample_rate == pytest.approx(1000, rel=1e-9)
    assert [gap.index for gap in record.gaps] == list(np.flatnonzero(np.diff(kept) > 1) + 1)
    np.testing.assert_array_equal(record.channels[0].samples, U[kept])


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.csv", None, "no such file"),
        ("a.csv", b"", "empty"),
        ("a.csv", b"only words\nand more\n", "no columns of numbers"),
        ("a.csv", bytes(range(256)), "binary data"),
        ("a.bin", bytes(range(256)), "format is not known"),
        ("a.cfg", b"1,2\n3,4\n", "COMTRADE"),
    ],
)
def test_what_is_no_recording(tmp_path, name, content, words):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{words}"):
        read_recording(tmp_path / name)
