import errno
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hil import HilError, InputError
from hil.runs import check_plan, resume_run, run_plan
from hil.storage import RunFolder
from tests.hil.benches import POWER, bench, bench_data, plan, plan_data, quantities, save

POINTS = (POWER, {"name": "small", "frequency": 50, "L1": {"voltage": 10, "current": 1}})
KILLS = 50 if os.environ.get("HIL_THOROUGH") else 2


def records(folder):
    return {path.name: path.read_bytes() for path in folder.glob("records/*.h5")}


def resumes_whole(folder, count):
    before = records(folder)
    results = resume_run(folder)
    after, run = records(folder), RunFolder.open(folder)
    assert (len(after), after | before) == (count, after)
    assert (run.manifest.state, run.faults(), run.unlisted()) == ("complete", {}, [])
    for point, truth in zip(results.points, quantities(folder, "truth.json"), strict=True):
        found = point.quantities["L1.active_power"]
        assert abs(found.value - truth["L1.active_power"]["value"]) < 2 * found.expanded_uncertainty


@pytest.mark.usefixtures("no_certificate")
def test_every_state_that_a_kill_can_leave_on_disk_resumes(tmp_path, monkeypatch):
    run, snapshots, replace = tmp_path / "run", [], Path.replace

    def snapshot_then_replace(source, target):
        if run.exists():
            snapshots.append(shutil.copytree(run, tmp_path / str(len(snapshots))))
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", snapshot_then_replace)
        run_plan(check_plan(plan(*POINTS), bench()), run, seed=1)
    assert len(snapshots) > 12
    for snapshot in snapshots:
        resumes_whole(snapshot, 4)


@pytest.mark.usefixtures("no_certificate")
def test_a_disk_that_fills_at_any_write_loses_nothing(tmp_path, monkeypatch, simulators):
    checked, room = check_plan(plan(repeats=1), bench()), [0]

    def fsync(_):
        room[0] -= 1
        if room[0] < 0:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    for writes in range(1, 11):
        room[0] = writes
        with pytest.raises(HilError, match="No space left"):
            run_plan(checked, tmp_path / str(writes), seed=1)
        assert not any(simulator.output_on for simulator in simulators)
        room[0] = 1000
        resumes_whole(tmp_path / str(writes), 1)


def start(tmp_path, out, **capture):
    plan_file = save(tmp_path / "plan.toml", plan_data(*POINTS, **capture))
    command = [sys.executable, "-m", "hil", "run", plan_file, "--out", out, "--seed", "1"]
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    while not out.exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)
    return process


@pytest.mark.parametrize("trial", range(KILLS))
def test_a_killed_run_resumes_to_a_verified_certificate(hil, tmp_path, trial):
    out, chance = tmp_path / "run", random.Random(trial)
    with start(tmp_path, out, repeats=5) as process:
        captures = chance.randint(0, 10)
        while len(list(out.glob("records/*.h5"))) < captures and process.poll() is None:
            time.sleep(0.001)
        time.sleep(chance.uniform(0, 0.6 if captures in (0, 10) else 0.03))
        process.kill()
    resumes_whole(out, 10)
    assert (out / "certificate.pdf").read_bytes().startswith(b"%PDF")
    assert hil("verify", out)[0] == 0


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these to a process")
def test_signals_in_a_row_stop_the_run_with_the_output_off(tmp_path):
    out = tmp_path / "run"
    with start(tmp_path, out, repeats=1000) as process:
        while not any(out.glob("records/*.h5")):
            time.sleep(0.005)
        with pytest.raises(HilError, match="in use by another process"):
            resume_run(out)
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGINT):
            process.send_signal(number)
        message = process.communicate()[1]
    assert (process.returncode, "Traceback" in message, "hil resume" in message) == (1, False, True)
    transcript = (out / "bus.jsonl").read_text(encoding="ascii")
    assert transcript.rindex("OUTP:STAT OFF") > transcript.rindex("OUTP:STAT ON")


@pytest.mark.usefixtures("no_certificate")
def test_verify_names_changed_and_missing_files(hil, tmp_path):
    results = run_plan(check_plan(plan(), bench()), tmp_path)
    assert resume_run(tmp_path) == results
    (tmp_path / "records/point0001-001.h5").unlink()
    (tmp_path / "results.csv").write_bytes(b"edited")
    status, out, _ = hil("verify", tmp_path)
    assert (status, out) == (1, "records/point0001-001.h5: missing\nresults.csv: changed\n")
    assert hil("resume", tmp_path)[0] == 1


@pytest.mark.usefixtures("no_certificate")
def test_a_resume_may_change_addresses_but_not_corrections(tmp_path):
    RunFolder.create(tmp_path, plan(), bench(), 1)
    data = bench_data()
    with pytest.raises(InputError, match="changes shunt"):
        resume_run(tmp_path, bench=bench(shunt=data["shunt"][1:]))
    resume_run(tmp_path, bench=bench(calibrator={"resource": "GPIB0::3::INSTR"}))
    assert RunFolder.open(tmp_path).manifest.instruments[0].resource == "GPIB0::3::INSTR"
