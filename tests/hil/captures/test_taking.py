import shutil
import time

import h5py
import numpy as np
import pytest

from hil import HilError, InputError
from hil.acquisition import Operator, Session, Stopped, plan_step, simulate, user_errors
from hil.analysis import analyse_point
from hil.captures import reopen, save_capture, take_captures
from hil.captures._files import read_capture
from tests.hil.benches import POWER, bench, plan, plan_data, quantities, save

BENCH, PLAN = bench(), plan()
STEP = plan_step(PLAN, PLAN.points[0], BENCH)


class Watcher(Operator):
    def __init__(self):
        super().__init__()
        self.outputs = []

    def output_changed(self, state):
        self.outputs.append(state)


@pytest.fixture
def session():
    with Session(BENCH, Watcher(), simulate(BENCH, 1)) as made:
        yield made


def take(session, **options):
    taken = []
    take_captures(session, STEP, PLAN.analysis, taken.append, **options)
    return taken


def test_the_output_goes_off_between_captures_only_for_a_new_source(session):
    shorter, lower = plan(samples=512), plan(POWER | {"L1": {"voltage": 100}})
    steps = [plan_step(each, each.points[0], BENCH) for each in (shorter, lower)]
    taken = take(session, following=iter([*steps, None]).__next__)
    assert [len(each.records[1].channels[0].counts) for each in taken] == [1024, 512, 1024]
    assert taken[2].records[0].channels[0].volts.std() == pytest.approx(100, rel=0.01)
    assert session.operator.outputs == ["off", "on", "off", "on", "off"]


def test_a_rejected_capture_ends_the_work_and_is_still_rejected_when_reopened(session, tmp_path):
    session.simulator.reverse_polarity("current meter")
    (taken,) = take(session, following=lambda: STEP)
    assert taken.fault.startswith("reversed polarity")
    assert not session.simulator.output_on
    save_capture(tmp_path / "c.h5", taken.records, taken.bench, taken.analysis)
    assert reopen(tmp_path / "c.h5").fault == taken.fault


def test_stopping_keeps_the_repeats_already_taken(session):
    operator, taken = session.operator, []
    operator.progress = lambda fraction, doing: fraction > 0.5 and operator.stop.set()
    with pytest.raises(Stopped), user_errors():
        take_captures(session, STEP, PLAN.analysis, taken.append)
    assert [len(each.records) for each in taken] == [1]
    assert not session.simulator.output_on


def test_pacing_waits_for_the_true_duration_on_the_stop_event(session, monkeypatch):
    waits = []
    monkeypatch.setattr(time, "monotonic", lambda: sum(waits))
    monkeypatch.setattr(session.operator.stop, "wait", waits.append)
    take(session, paced=True)
    assert sum(waits) == pytest.approx(2 * 1024 / 4096)


def test_a_saved_capture_reopens_with_the_same_numbers(session, tmp_path):
    (taken,) = take(session)
    path = tmp_path / "c.h5"
    save_capture(path, taken.records, taken.bench, taken.analysis)
    again = reopen(path)
    assert (again.bench, again.analysis, again.fault) == (BENCH, PLAN.analysis, "")
    assert analyse_point(again.point, again.records, again.bench, again.analysis) == analyse_point(
        STEP.point, taken.records, BENCH, PLAN.analysis
    )
    with pytest.raises(HilError, match="cannot be written"):
        save_capture(tmp_path / "absent" / "c.h5", taken.records, BENCH, PLAN.analysis)

    whole = path.read_bytes()
    for damaged in (whole[: len(whole) // 2], whole.replace(b"1.2e-05", b"1.3e-05"), b"text"):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"c\.h5: damaged"):
            read_capture(path)
    path.write_bytes(whole)
    with h5py.File(path, "r+") as file:
        file.attrs["format"] = np.int64(2)
    with pytest.raises(InputError, match="newer release"):
        read_capture(path)


def test_a_record_of_a_run_opens_with_that_runs_bench_and_is_never_replaced(hil, tmp_path):
    run = tmp_path / "run"
    hil("run", save(tmp_path / "plan.toml", plan_data(repeats=1)), "--out", run, "--seed", "1")
    (path,) = (run / "records").glob("*.h5")
    taken = reopen(path)
    result = analyse_point(taken.point, taken.records, taken.bench, taken.analysis)
    power = quantities(run)[0]["L1.active_power"]["value"]
    assert result.quantities["L1.active_power"].value == power
    with pytest.raises(InputError, match="never changed"):
        save_capture(path, taken.records, taken.bench, taken.analysis)
    with pytest.raises(InputError, match="needs its run's corrections"):
        read_capture(shutil.copy(path, tmp_path))
    with h5py.File(path, "r+") as file:
        file.attrs["sample_rate"] = 4097.0
    with pytest.raises(InputError, match="changed since"):
        read_capture(path)
