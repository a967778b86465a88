import dataclasses
import errno
import hashlib
import json
import os
from datetime import UTC, datetime

import h5py
import numpy as np
import pytest

from hil import HilError, InputError
from hil.config import example, load_bench, load_plan
from hil.storage import ChannelRecord, Record, RunFolder, read_record, write_record

COUNTS = np.array([-32767, 10, 13, 32766], dtype=np.int16)
RECORD = Record(
    point="전압 <1>",
    repeat=1,
    started=datetime(2026, 1, 2, 3, 4, 5, tzinfo=UTC),
    sample_rate=1 / 122.1e-6,
    clock="clock",
    simulated=True,
    channels=(
        ChannelRecord("v", "L1.voltage", COUNTS, 0.5, "DCV", 1000.0, 1e-5, "SINT", 36.9),
        ChannelRecord("i", "L1.current", -COUNTS, 1e-5, "DCV", 1.0, 1e-5, "SINT", shunt="5 A"),
    ),
    settings={"frequency": 50},
)


@pytest.fixture
def run(tmp_path):
    plan, bench = load_plan(example("plan.toml")), load_bench(example("bench-simulated.toml"))
    return RunFolder.create(tmp_path / "run", plan, bench, seed=1)


def test_a_record_reads_back_as_written(tmp_path):
    write_record(RECORD, tmp_path / "a.h5")
    read = read_record(tmp_path / "a.h5")
    np.testing.assert_equal(dataclasses.asdict(read), dataclasses.asdict(RECORD))
    assert read.channels[0].volts.tolist() == [-16383.5, 5, 6.5, 16383]


def test_a_record_is_never_replaced(tmp_path):
    write_record(RECORD, tmp_path / "a.h5")
    with pytest.raises(InputError, match="never replaced"):
        write_record(dataclasses.replace(RECORD, repeat=2), tmp_path / "a.h5")
    assert read_record(tmp_path / "a.h5").repeat == 1


def test_a_full_disk_leaves_no_half_record(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(HilError, match=r"a\.h5.*No space"):
        write_record(RECORD, tmp_path / "a.h5")
    assert list(tmp_path.iterdir()) == []


def test_a_cut_or_newer_record_is_refused(tmp_path):
    path = tmp_path / "a.h5"
    write_record(RECORD, path)
    with h5py.File(path, "r+") as file:
        file.attrs["format"] = 2
    with pytest.raises(InputError, match="newer release"):
        read_record(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read_record(path)


def test_a_run_reopens_with_its_plan_bench_records_and_checksums(run):
    run.add_record(1, RECORD)
    again = RunFolder.open(run.path)
    assert again.manifest == run.manifest
    assert again.records(1)[0].point == RECORD.point
    ((name, digest),) = again.manifest.checksums.items()
    assert digest == hashlib.sha256((run.path / name).read_bytes()).hexdigest()


def test_a_save_follows_a_change_of_bench_and_is_sealed(run):
    run.manifest.bench = run.manifest.bench.model_copy(update={"name": "moved"})
    run.save()
    content, seal = (run.path / "run.json").read_bytes(), run.manifest.seal
    assert json.loads(content)["bench"]["name"] == "moved"
    assert hashlib.sha256(content.replace(seal.encode(), b"0" * 64)).hexdigest() == seal


def test_an_existing_run_is_never_overwritten(run):
    with pytest.raises(InputError, match="never overwritten"):
        RunFolder.create(run.path, run.manifest.plan, run.manifest.bench)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 3}, "newer release"),
        ({"checksums": {"../outside": "0"}}, "checksums"),
        ({"points": []}, "not those of its plan"),
    ],
)
def test_a_bad_manifest_is_refused(run, change, message):
    file = run.path / "run.json"
    file.write_text(json.dumps(json.loads(file.read_bytes()) | change), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        RunFolder.open(run.path)
