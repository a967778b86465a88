import csv
import json

import numpy as np
import pytest
from scipy.io import loadmat

from estimators import with_code
from hil import InputError
from hil.config import example, load_plan
from hil.readers import read_recording
from hil.storage import RunFolder, write_bundle, write_record
from tests.hil import benches
from tests.hil.readers.array_files import U, V, record

AWKWARD = '=1+1,=2;@3\t"\n#endmatrix:: comment\n# fs = 5'


@pytest.fixture
def run(tmp_path):
    plan = load_plan(example("plan.toml"))
    folder = RunFolder.create(tmp_path / "run", plan, benches.bench())
    for repeat in (1, 2):
        folder.add_record(0, record(repeat=repeat))
    folder.add_rejected(0, record(overload=True))
    return folder.path


def test_our_own_files_are_read(run, tmp_path):
    write_bundle([record(), record(repeat=2)], {}, tmp_path / "capture.h5")
    for path in (run, run / "run.json", tmp_path / "capture.h5"):
        first, second = read_recording(path)
        assert second.label == "p, repeat 2"
        np.testing.assert_allclose(first.channels[0].samples, 10 * U, atol=1e-8)
        assert "SIMULATED" in first.warnings[0]
        assert "no correction" in first.notes[0]
    (rejected,) = read_recording(run / "records" / "point0001-rejected001.h5")
    assert np.isnan(rejected.channels[0].samples[190])
    assert with_code(rejected.warnings, "rejected")


@pytest.mark.parametrize("format", ["csv", "mat", "twm"])
def test_a_run_reads_back_through_analyze(hil, run, tmp_path, monkeypatch, format):
    monkeypatch.chdir(tmp_path)
    status, output, errors = hil("export", run, "--format", format)
    assert (status, "2 records" in output, "SIMULATED" in errors) == (0, True, True)
    (out,) = tmp_path.glob(f"run?{format}")
    files = sorted(out.iterdir()) if format == "csv" else [out]
    lines = [line for file in files for line in hil("analyze", file, "--json")[1].splitlines()]
    assert len(lines) == 2
    for line in lines:
        voltage, current = json.loads(line)["channels"]
        assert voltage["frequency_hz"] == pytest.approx(50, rel=1e-8)
        assert voltage["rms"] == pytest.approx(10 / 2**0.5, rel=1e-8)
        assert current["rms"] == pytest.approx(0.5 / 2**0.5, rel=1e-4)
        assert "SIMULATED" in line
    status, _, errors = hil("export", run, "--format", format)
    assert status == 2
    assert "never overwritten" in errors


@pytest.mark.parametrize("name", ["a.csv", "a.mat", "a.twm"])
def test_samples_are_exact_overloads_are_nan_and_text_is_inert(hil, tmp_path, name):
    source = record(AWKWARD, overload=True, simulated=False)
    write_record(source, tmp_path / "a.h5")
    assert hil("export", tmp_path / "a.h5", "--out", tmp_path / name)[0] == 0
    (back,) = read_recording(tmp_path / name)
    expected = np.array([each.counts * each.scale for each in source.channels])
    expected[0, 190] = expected[1, 191] = np.nan
    np.testing.assert_array_equal([each.samples for each in back.channels], expected)
    assert [(each.name, each.unit) for each in back.channels] == [
        ("voltage", "V"),
        ("current", "V"),
    ]
    assert back.sample_rate == pytest.approx(1000, rel=1e-14)
    assert not back.warnings
    if name == "a.csv":
        lines = (tmp_path / name).read_text(encoding="utf-8").splitlines()
        for mark in ",;\t":
            cells = [cell for row in csv.reader(lines, delimiter=mark) for cell in row]
            assert not any(cell.lstrip().startswith(("=", "@", "+")) for cell in cells)


def test_scipy_reads_what_is_written(hil, run, tmp_path):
    hil("export", run, "--out", tmp_path / "a.mat")
    data = loadmat(tmp_path / "a.mat", simplify_cells=True)
    np.testing.assert_allclose(data["record2"]["current"], V / 4, atol=2e-5)
    assert data["record2"]["fs"] == 1000
    assert "SIMULATED" in data["comment"]
    hil("export", run, "--format", "twm", "--out", tmp_path / "twm")
    counts = loadmat(tmp_path / "twm" / "RAW" / "G0001-A0002.mat")["y"]
    assert counts.dtype == np.int32
    np.testing.assert_array_equal(counts, np.round([1e9 * U, 1e4 * V]))
    info = " ".join((tmp_path / "twm" / "session.info").read_text(encoding="utf-8").split())
    for entry in ("ranges [V] 10.0; 1.0", "aperture [s] 0.0001 0.0001", "[deg C] 36.5; 37.5"):
        assert entry in info


def test_a_changed_run_and_bad_options_are_refused(hil, run, tmp_path):
    assert "never changed" in hil("export", run, "--out", run / "a.mat")[2]
    assert "csv, mat or twm" in hil("export", run, "--format", "xls")[2]
    file = run / "records" / "point0001-001.h5"
    file.write_bytes(file.read_bytes() + b"\0")
    for source in (run, file):
        status, _, errors = hil("export", source, "--out", tmp_path / "a.mat")
        assert status == 2
        assert "checksum" in errors
        with pytest.raises(InputError, match="checksum"):
            read_recording(source)
    assert list(tmp_path.iterdir()) == [run]
