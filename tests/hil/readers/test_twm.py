import numpy as np
import pytest
from scipy.io import savemat

from hil import InputError
from hil.readers import read_recording
from tests.hil.readers.twm_folder import matrix, write_twm

COUNTS = np.arange(80).reshape(2, 40)


def edit(folder, old, new):
    header = folder / "session.info"
    text = header.read_text(encoding="utf-8")
    assert old in text
    header.write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.parametrize("name", ["", "session.info"])
def test_channels_repeats_and_groups(tmp_path, name):
    records = read_recording(write_twm(tmp_path, COUNTS, groups=2, repeats=2) / name)
    assert [r.label for r in records] == [f"group {g}, repeat {r}" for g in (1, 2) for r in (1, 2)]
    assert [r.sample_rate for r in records] == [1000, 1000, 500, 500]
    second = records[1].channels[1]
    assert (second.name, second.unit) == ("HP3458A; sn. 2", "V")
    assert second.delay == pytest.approx(1e-6)
    np.testing.assert_allclose(second.samples, (COUNTS[1] + 1) * 0.002 + 2)


def test_multiplexer_cycles_are_channels_and_sub_records_are_records(tmp_path):
    group = [
        "samples count:: 8\nsub-records count:: 2",
        matrix("sub-record sample offsets", [[0, 10, 20, 30]]),
        matrix("sub-record relative timestamps [s]", [[0, 0.01, 0.02, 0.03]]),
    ]
    top = "multiplexer enabled:: 1\nmultiplexer sequence cycles:: 2"
    first, second = read_recording(write_twm(tmp_path, COUNTS, top=top, group="\n".join(group)))
    assert (first.length, len(first.channels), second.label) == (8, 4, "sub-record 2")
    np.testing.assert_allclose(second.channels[2].samples, COUNTS[0, 30:38] * 0.001 + 1)
    assert second.channels[2].delay == pytest.approx(0.01)


def test_corrections_that_are_not_applied_are_named(tmp_path):
    setup = matrix("transducer paths", [["TRANSDUCERS\\T01\\shunt.info"]])
    (record,) = read_recording(write_twm(tmp_path, COUNTS, setup=setup))
    assert "not applied (TRANSDUCERS\\T01\\shunt.info)" in record.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("channels count:: 2", "channels count:: 3", "declares 3 channels but .* holds 2"),
        ("channels count:: 2", "channels count:: 2000", "the limit is 1,024"),
        ("\n40\n", "\n4000000000000\n", "declares 4,000,000,000,000 samples but .* holds 40"),
        ("groups count:: 1", "groups count:: 1e12", "lacks the section 'measurement group 2'"),
        ("RAW\\", "..\\", "out of the folder"),
        ("RAW\\", "C:\\", "out of the folder"),
        ("RAW\\", "/", "out of the folder"),
        ("A0001", "A0009", "is missing"),
        ("mat-v4", "tpqa-txt", "only 'mat-v4'"),
        ("0.001; 0.002", "0.001", "gains .* has 1 values and needs 2"),
        ("\n0.001\n", "\n0\n", "must be positive"),
        ("name:: y", "name:: z", "no real variable 'z'"),
    ],
)
def test_bad_header(tmp_path, old, new, words):
    edit(write_twm(tmp_path, COUNTS), old, new)
    with pytest.raises(InputError, match=words):
        read_recording(tmp_path)


def test_link_out_of_the_folder_is_not_followed(tmp_path):
    folder = write_twm(tmp_path / "run", COUNTS)
    (folder / "RAW").rename(tmp_path / "elsewhere")
    try:
        (folder / "RAW").symlink_to(tmp_path / "elsewhere", target_is_directory=True)
    except OSError:
        pytest.skip("this account may not make links")
    with pytest.raises(InputError, match="out of the folder"):
        read_recording(folder)


def test_truncated_record(tmp_path):
    file = write_twm(tmp_path, COUNTS) / "RAW" / "G0001-A0001.mat"
    file.write_bytes(file.read_bytes()[:-40])
    with pytest.raises(InputError, match="declares 80 values and the file holds 70"):
        read_recording(tmp_path)


def test_record_longer_than_declared(tmp_path):
    file = write_twm(tmp_path, COUNTS) / "RAW" / "G0001-A0001.mat"
    savemat(file, {"y": np.ones((2, 50), np.int16)}, format="4")
    (record,) = read_recording(tmp_path)
    assert record.length == 40
    assert "holds 50" in record.warnings[0]
