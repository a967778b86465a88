"""Runs that stream their records."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import h5py
import numpy as np
import pytest

import hil.runs._procedure
from hil import HilError, InputError
from hil.acquisition import Operator, simulate
from hil.analysis import ran_on_samples
from hil.config import Bench, validate
from hil.export import export_records
from hil.readers import read_recording
from hil.runs import check_plan, resume_run, run_plan
from hil.storage import RunFolder, read_record
from tests.hil.benches import bench, bench_data, plan, quantities
from tests.hil.runs.test_bus_faults import THOROUGH, FaultyBus
from tests.hil.runs.test_bus_replay import replays

pytestmark = pytest.mark.usefixtures("no_certificate")


def streaming(boards=(1, 2), **changes):
    data = bench_data(**changes)
    for board, meter in zip(boards, data["meter"], strict=True):
        meter |= {"streaming": True, "extended_memory": False}
        meter["resource"] = meter["resource"].replace("GPIB0", f"GPIB{board}")
    return validate(Bench, data, "bench")


def test_a_long_record_is_stored_once_and_replays_from_the_bus(tmp_path):
    long = plan(sample_rate=40_000, samples=270_000, repeats=1)
    folder = tmp_path / "run"
    run_plan(check_plan(long, streaming()), folder, seed=1)
    (found,), (truth,) = quantities(folder), quantities(folder, "truth.json")
    for name in ("frequency", "L1.active_power", "L1.phase"):
        error = found[name]["value"] - truth[name]["value"]
        assert abs(error) < 1.5 * found[name]["expanded_uncertainty"]
    assert (folder / "bus.jsonl").stat().st_size < 100_000
    assert replays(folder)

    path = folder / "records" / "point0001-001.h5"
    with h5py.File(path) as file:
        assert file.attrs["format"] == 1
        stored = file["channels/L1.voltage"][()]
    channel = read_record(path).channels[0]
    assert len(channel.samples) == 270_000
    assert np.array_equal(channel.samples.read(262_000, 263_000), stored[262_000:263_000])
    assert np.array_equal(channel.counts, stored)
    export_records(folder, "mat", tmp_path / "long.mat")
    (exported,) = read_recording(tmp_path / "long.mat")
    assert np.array_equal(exported.channels[0].samples, stored * channel.scale)

    unread = read_record(path).channels[0]
    path.write_bytes(path.read_bytes() + b"\0")
    with pytest.raises(InputError, match="has changed since it was opened"):
        unread.samples.read()


def test_a_skip_of_the_timer_is_on_the_result(tmp_path, monkeypatch):
    def skipping(*arguments):
        simulator = simulate(*arguments)
        simulator.skip_timer("voltage meter", 7168)
        return simulator

    monkeypatch.setattr(hil.runs._procedure, "simulate", skipping)
    checked = check_plan(plan(sample_rate=1024, samples=15_000, repeats=1), streaming(timer=True))
    (point,) = run_plan(checked, tmp_path / "run", seed=1).points
    (skip,) = (text for text in point.warnings if "skipped 100 ns" in text)
    assert float(skip.split(" after ")[1].split()[0]) == pytest.approx(7, abs=0.2)


def test_an_overrun_is_taken_again_and_the_failed_stream_plays_back(tmp_path, monkeypatch):
    monkeypatch.setattr("instruments.sim._port._READ_TIME", 5e-3)
    checked = check_plan(plan(sample_rate=1024, samples=9000, repeats=1), streaming())
    (point,) = run_plan(checked, tmp_path / "run", seed=1).points
    assert point.status == "measured"
    assert sum("overrun" in text for text in point.warnings) == 1
    assert replays(tmp_path / "run")


@pytest.mark.parametrize(
    ("where", "samples", "cause"),
    [
        (lambda: streaming((1, 1)), 6000, "GPIB1::22::INSTR shares one with 'current meter'"),
        (lambda: streaming((1, 0)), 6000, "shares one with 'calibrator', 'clock'"),
        (streaming, 2**24, "streams at most 16777215 samples"),
        (bench, 100_000, "with `streaming = true` in the bench file"),
    ],
)
def test_what_cannot_be_streamed_is_refused_before_the_run(where, samples, cause):
    with pytest.raises(InputError, match=cause):
        check_plan(plan(samples=samples), where())


@pytest.mark.parametrize(
    "fault", ["timeout", "dropped connection", "garbage", "interrupt"][: 4 if THOROUGH else 1]
)
def test_a_fault_at_any_operation_leaves_the_output_off_and_no_wrong_result(
    tmp_path, monkeypatch, fault
):
    checked = check_plan(plan(sample_rate=8192, samples=5200, repeats=1), streaming())

    def run(at):
        built = []

        def faulty(*arguments):
            built.append(simulate(*arguments))
            built.append(FaultyBus(built[0], fault, at))
            return built[0]

        monkeypatch.setattr(hil.runs._procedure, "simulate", faulty)
        with suppress(HilError, KeyboardInterrupt):
            (point,) = run_plan(checked, tmp_path / str(at), seed=1).points
            if point.status == "measured":
                assert point.quantities["L1.active_power"].value == pytest.approx(575, rel=3e-4)
        assert not built[0].output_on
        return len(built[1].operations)

    count = run(10**6)
    for at in range(count - 70, count - 10, 1 if THOROUGH else 20):  # from arming to the end
        run(at)


def killed_in_the_second_stream(folder):
    class Killer(Operator):
        def progress(self, fraction, doing):
            if fraction > 0.83:  # two of its three blocks are on disk
                os._exit(9)

    checked = check_plan(plan(sample_rate=256, samples=5200, repeats=2), streaming())
    run_plan(checked, Path(folder), Killer(), seed=1)


def test_a_kill_in_mid_stream_loses_no_finished_record(tmp_path):
    folder = tmp_path / "run"
    code = f"import sys, {__name__} as t; t.killed_in_the_second_stream(sys.argv[1])"
    assert subprocess.run([sys.executable, "-c", code, folder], check=False).returncode == 9
    last = [json.loads(line) for line in (folder / "bus.jsonl").read_bytes().splitlines()]
    assert [each["first"] for each in last if "sha256" in each][-1] == 2048
    (first,) = (folder / "records").iterdir()
    before = first.read_bytes()
    assert RunFolder.open(folder).unlisted() == ["bus.jsonl"]
    (point,) = resume_run(folder).points
    assert point.status == "measured"
    assert first.read_bytes() == before
    assert replays(folder)


@pytest.mark.skipif(not THOROUGH, reason="simulating 12 minutes is slow")
def test_twelve_minutes_of_flicker_go_through_the_flickermeter(tmp_path):
    # IEC 61000-4-15, table 5: this is a Pst of 1.
    voltage = {"fundamental": 230, "flicker": {"depth": 0.894, "changes_per_minute": 39}}
    point = {"frequency": 50, "L1": {"voltage": voltage}}
    long = plan(point, sample_rate=512, samples=512 * 721, repeats=1)
    (result,) = run_plan(check_plan(long, streaming()), tmp_path / "run", seed=1).points
    pst = result.quantities["L1.voltage_pst"]
    assert ran_on_samples(pst)
    assert pst.value == pytest.approx(1, abs=0.01)
    (truth,) = quantities(tmp_path / "run", "truth.json")
    assert abs(pst.value - truth["L1.voltage_pst"]["value"]) < pst.expanded_uncertainty
    assert not result.warnings
