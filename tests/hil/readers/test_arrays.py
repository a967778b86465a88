import io
import struct
import zipfile
import zlib
from contextlib import suppress
from datetime import datetime, timedelta

import h5py
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from hil import InputError
from hil.readers import read_recording
from hil.storage import write_record
from tests.hil.readers.array_files import TIME, U, V, put, record, write_mat73, write_xlsx
from tests.hil.readers.twm_folder import write_twm

SAVERS = {
    "4.mat": lambda path, data: savemat(path, data, format="4"),
    "6.mat": savemat,
    "7.mat": lambda path, data: savemat(path, data, do_compression=True),
    "73.mat": lambda path, data: write_mat73(path, lambda f: [put(f, *x) for x in data.items()]),
    "a.npz": lambda path, data: np.savez_compressed(path, **data),
}


def saved(folder, name, **data):
    SAVERS[name](folder / name, data)
    return folder / name


def check(recording, *signals, rate=1000):
    assert recording.sample_rate == pytest.approx(rate, rel=1e-7)
    np.testing.assert_allclose([c.samples for c in recording.channels], signals, atol=1e-14)


@pytest.mark.parametrize("name", SAVERS)
@pytest.mark.parametrize(
    "data",
    [
        {"u": U, "v": V, "Fs": 1000},
        {"A": U, "B": V, "Tinterval": 1e-3, "Tstart": -0.1, "Length": 200},
        {"u": U, "v": V, "t_ms": 1000 * TIME, "limits": [1.0, 2.0]},
        {"yout": np.c_[U, V], "tout": TIME},
        {"data": np.c_[U, TIME, V]},
        {"data": np.array([TIME, U, V])},
    ],
)
def test_layouts(tmp_path, name, data):
    (recording,) = read_recording(saved(tmp_path, name, **data))
    check(recording, U, V)
    assert not recording.warnings


@pytest.mark.parametrize("name", SAVERS)
def test_gaps_integers_complex_data_and_ambiguity(tmp_path, name):
    keep = np.r_[:50, 53:200]
    counts = np.int16(30000 * U)[keep]
    (recording,) = read_recording(saved(tmp_path, name, y=counts, t=TIME[keep]))
    check(recording, counts)
    assert [(g.index, "row 51, where 3 rows" in g.cause) for g in recording.gaps] == [(50, True)]
    (recording,) = read_recording(saved(tmp_path, name, z=U + 1j * V, fs=1000))
    check(recording, U, V)
    assert "complex" in recording.warnings[0]
    assert "`channels`" in recording.warnings[0]
    for data in ({}, {"fs": 1000, "dt": 0.01}, {"t": 739000 + TIME / 86400}):
        with pytest.raises(InputError, match="`rate`"):
            read_recording(saved(tmp_path, name, y=U, **data))
    check(read_recording(tmp_path / name, 500)[0], U, rate=500)


def test_structs(tmp_path):
    signals = np.array([(U, "u"), (V, "v")], dtype=[("values", "O"), ("label", "O")])
    simulink = saved(tmp_path, "7.mat", ScopeData={"time": TIME, "signals": signals})
    check(*read_recording(simulink), U, V)
    scope = {f"Channel_{n}": {"Data": y, "XInc": 1e-3, "YUnits": "V"} for n, y in ((1, U), (2, V))}
    (recording,) = read_recording(saved(tmp_path, "7.mat", **scope))
    check(recording, U, V)
    assert recording.channels[1].unit == "V"
    two = saved(tmp_path, "6.mat", a={"y": U, "fs": 1000}, b={"y": V, "t": TIME / 2})
    first, second = read_recording(two)
    check(first, U)
    check(second, V, rate=2000)


def test_struct_arrays_of_version_7_3(tmp_path):
    def fill(file):
        targets = [put(file, f"#refs#/{n}", y).ref for n, y in enumerate((U, V))]
        file.create_dataset("s/signals/values", data=targets, dtype=h5py.ref_dtype)
        put(file, "s/time", TIME)
        put(file, "table", [1, 2, 3], "table")

    (recording,) = read_recording(write_mat73(tmp_path / "a.mat", fill))
    check(recording, U, V)
    assert "'table' is a MATLAB object" in recording.warnings[0]


def test_hdf5_links_and_missing_data_are_not_read(tmp_path):
    other = saved(tmp_path, "73.mat", y=U)
    U.tofile(tmp_path / "raw")

    def links(file):
        file["a"] = h5py.ExternalLink(str(other), "y")
        file.create_dataset("b", (200,), "f8", external=[(str(tmp_path / "raw"), 0, 1600)])

    def partly(file):
        file.create_dataset("y", (400,), "f8", chunks=(200,), compression="gzip")[:200] = U

    for fill, message in (
        (links, "'a' is a link.*'b' is stored in another file"),
        (partly, "never written"),
        (lambda file: file.create_dataset("y", (10**11,), "f8"), "100,000,000,000 values"),
        (lambda file: file.update(loop=file), "nested deeper"),
    ):
        with pytest.raises(InputError, match=message):
            read_recording(write_mat73(tmp_path / "a.mat", fill), 1000)


def test_structured_npy_with_date_times(tmp_path):
    table = np.zeros(200, [("µ", ">f8"), ("when", "M8[us]"), ("电流", "f8")])
    table["µ"], table["电流"] = U, V
    table["when"] = np.datetime64("2025-01-01") + np.arange(200) * np.timedelta64(1, "ms")
    with pytest.warns(UserWarning, match="format 3.0"):
        np.save(tmp_path / "a.npy", table)
    (recording,) = read_recording(tmp_path / "a.npy")
    check(recording, U, V)
    assert [channel.name for channel in recording.channels] == ["µ", "电流"]


def test_nothing_is_unpickled(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{"y": U}]))
    with pytest.raises(InputError, match="pickled"):
        read_recording(tmp_path / "a.npy", 1000)
    (recording,) = read_recording(saved(tmp_path, "a.npz", y=U, fs=1000, meta={"a": 1}))
    assert "'meta' holds pickled" in recording.warnings[0]


def test_false_sizes_are_refused(tmp_path):
    npy = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    np.lib.format.write_array_header_1_0(npy, header)
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.writestr("y.npy", npy.getvalue())
        archive.infolist()[0].file_size = 10**9
    packed = zlib.compress(struct.pack("<2I", 14, 2**31))
    head = saved(tmp_path, "7.mat").read_bytes()
    (tmp_path / "7.mat").write_bytes(head + struct.pack("<2I", 15, len(packed)) + packed)
    (tmp_path / "4.mat").write_bytes(struct.pack("<5I", 0, 2**30, 2**30, 0, 2) + b"y\0")
    (tmp_path / "a.npy").write_bytes(npy.getvalue())
    for name in ("a.npz", "7.mat", "4.mat", "a.npy"):
        with pytest.raises(InputError, match=r"declares [\d,]{12,} .*the file holds"):
            read_recording(tmp_path / name, 1000)


@pytest.mark.parametrize("name", SAVERS)
def test_the_limit_on_samples(tmp_path, monkeypatch, name):
    monkeypatch.setattr("hil.readers._recording.MAX_SAMPLES", 300)
    with pytest.raises(InputError, match="the limit is 300"):
        read_recording(saved(tmp_path, name, u=U, v=V), 1000)


def test_each_sheet_is_a_record(tmp_path):
    rows = [["Bench 3"], [], ["U (V)", "Time (ms)"], *np.c_[U, 1000 * TIME].tolist()]
    del rows[103]
    days = [[45000.5 + t / 10 / 86400, y] for t, y in zip(TIME, V, strict=True)]
    path = write_xlsx(tmp_path / "a.xlsx", first=rows, about=[["Notes"]], fast=days)
    book = openpyxl.load_workbook(path)
    for cell in book["fast"]["A"]:
        cell.number_format = "yyyy-mm-dd hh:mm:ss.000"
    book.save(path)
    first, fast = read_recording(path)
    check(first, np.delete(U, 100))
    assert (first.label, first.channels[0].unit) == ("first", "V")
    assert "line 104" in first.gaps[0].cause
    assert "sheet 'about'" in first.warnings[0]
    assert fast.sample_rate == pytest.approx(10_000, rel=1e-5)


def test_date_time_cells_and_numbers_as_text(tmp_path):
    start = datetime(2025, 1, 1, 23, 59, 59)
    rows = [[start + timedelta(seconds=n / 100), f"{n % 7},250", n % 3] for n in range(200)]
    path = write_xlsx(tmp_path / "a.xlsx", data=[["Time", "U", "I"], *rows])
    with pytest.raises(InputError, match="`decimal`"):
        read_recording(path)
    n = np.arange(200)
    check(*read_recording(path, decimal=","), n % 7 + 0.25, n % 3, rate=100)


def test_one_bad_twm_repeat_leaves_the_others(tmp_path):
    folder = write_twm(tmp_path, [[1, 2, 3], [4, 5, 6]], repeats=3)
    (folder / "RAW" / "G0001-A0002.mat").write_bytes(b"")
    first, third = read_recording(folder)
    check(third, [1.003, 1.004, 1.005], [2.012, 2.014, 2.016])
    assert third.label == "repeat 3"
    assert "not measured: repeat 2" in first.warnings[0]


@pytest.mark.parametrize(("mark", "offset"), [(b"GCOL", 24), (b"\x19\1\1\0", 1)])
def test_damage_that_would_hang_or_crash_hdf5(tmp_path, mark, offset):
    write_record(record(), tmp_path / "a.h5")
    data = bytearray((tmp_path / "a.h5").read_bytes())
    data[data.index(mark) + offset] = 255
    (tmp_path / "a.h5").write_bytes(data)
    with pytest.raises(InputError, match="damaged"):
        read_recording(tmp_path / "a.h5")


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    for name in SAVERS:
        saved(folder, name, t=TIME[:20], y=np.c_[U, V][:20], fs=1000)
    savemat(folder / "struct.mat", {"s": {"y": U[:20], "dt": 1e-3, "c": np.array(["V", 1], "O")}})
    np.save(folder / "a.npy", np.rec.fromarrays([TIME[:20], U[:20]], names="t,y"))
    write_xlsx(folder / "a.xlsx", data=[["t", "y"], *np.c_[TIME, U][:20].tolist()])
    write_record(record(), folder / "a.h5")
    return folder


@pytest.mark.parametrize("name", [*SAVERS, "struct.mat", "a.npy", "a.xlsx", "a.h5"])
@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    changes=st.lists(st.tuples(st.integers(0, 20_000), st.integers(0, 255)), max_size=4),
    cut=st.none() | st.integers(0, 20_000),
)
def test_damage_ends_in_a_result_or_a_clear_error(originals, name, changes, cut):
    data = bytearray((originals / name).read_bytes())
    for place, value in changes:
        data[place % len(data)] = value
    path = originals / f"damaged-{name}"
    path.write_bytes(data if cut is None else data[: cut % len(data)])
    with suppress(InputError):
        assert all(each.sample_rate > 0 and each.length for each in read_recording(path))


def test_integers_do_not_pass_for_the_volts_that_the_file_names(tmp_path):
    scope = {"Data": np.arange(64, dtype="i2") % 7, "XInc": 1e-4, "YUnits": "Volt"}
    savemat(tmp_path / "a.mat", {"Channel_1": scope})
    (recording,) = read_recording(tmp_path / "a.mat")
    assert "may be converter counts and not V" in recording.warnings[0]
