"""An output that went off by itself, or that feeds a doubtful connection, stays off."""

import pytest

import hil.acquisition._vigil
import hil.runs._point
from hil import HilError
from hil.acquisition import Session, Stopped, plan_step
from hil.analysis import Fault
from hil.captures import take_captures
from hil.commissioning import check_bench
from hil.config import Plan, validate
from hil.runs import replay_run, resume_run
from hil.storage import RunFolder
from instruments import BusTimeout, GarbledReply
from tests.hil.benches import POWER, plan, plan_data, save

SECOND = POWER | {"name": "second", "frequency": 50}
TWO = plan(POWER, SECOND, samples=512, repeats=1)
BY_HAND = {"meter_under_test": {"readings": "typed", "resolution": {"L1.voltage_rms": 0.01}}}
TYPED = validate(Plan, plan_data(POWER, SECOND, samples=512, repeats=1) | BY_HAND, "plan")
ON = "OUTP:STAT ON"
in_process = pytest.mark.parametrize("rig", ["direct"], indirect=True)


def stopped(rig, action, code):
    with pytest.raises(HilError) as raised:
        action()
    assert (raised.value.code, raised.value.exit_status) == (code, 1)
    assert (rig.world.output_on, rig.states[-1]) == (False, "off")
    return RunFolder.open(rig.folder).manifest.points if rig.folder.exists() else None


def fail(error):
    def raising():
        raise error

    return raising


@pytest.mark.parametrize(
    ("command", "kept"), [("MEM FIFO", 0), ("*TRG", 0), ("RMEM", 1)], ids=["set-up", "burst", "end"]
)
def test_standby_stops_the_run_and_a_resume_finishes_it(rig, command, kept):
    rig.before(command, rig.press_standby)
    first, second = stopped(rig, lambda: rig.run(TWO), "output-dropped")
    assert (rig.count(ON), len(first.records), first.rejected) == (1, kept, [])
    assert (first.status, second.status) == ("captured" if kept else "pending", "pending")
    assert [point.status for point in resume_run(rig.folder, rig).points] == ["measured"] * 2
    assert rig.count(ON) == 3 - kept


@in_process
@pytest.mark.parametrize("after", [1, 3, 30], ids=["ramp", "settling", "long capture"])
def test_standby_is_noticed_within_two_seconds(rig, monkeypatch, after):
    sleep, times = rig.world.sleep, []

    def sleeping(seconds):
        sleep(seconds)
        if rig.world.output_on and rig.world.now() > times[0] + after:
            rig.press_standby()

    monkeypatch.setattr(rig.world, "sleep", sleeping)
    rig.before(ON, lambda: times.append(rig.world.now()))
    slow = plan(POWER | {"frequency": 20}, sample_rate=60, samples=4096)
    stopped(rig, lambda: rig.run(slow), "output-dropped")
    assert (rig.count(ON), rig.world.now() - times[0] - after < 2) == (1, True)


@in_process
def test_standby_after_the_very_last_capture_does_not_cost_the_certificate(rig):
    rig.before("RMEM", rig.press_standby)
    assert rig.run(plan(samples=512, repeats=1)).points[0].status == "measured"
    assert "went off by itself" in rig.warnings[-1]


@pytest.mark.parametrize(
    "error", [BusTimeout("voltage meter", "timed out"), GarbledReply("calibrator", "garbled")]
)
def test_a_retry_after_a_bus_fault_does_not_undo_standby(rig, error):
    rig.before("RMEM", rig.press_standby)
    rig.before("RMEM", fail(error))
    stopped(rig, lambda: rig.run(TWO), "output-dropped")
    assert rig.count(ON) == 1


@pytest.mark.parametrize("fault", ["open_lead", "reverse_polarity"])
def test_a_wrong_connection_stops_the_run_until_it_is_mended(rig, fault):
    getattr(rig.world, fault)("current meter")
    first, _ = stopped(rig, lambda: rig.run(TWO), "connection-suspect")
    assert (rig.count(ON), first.status, len(first.rejected)) == (1, "pending", 1)
    getattr(rig.world, fault)("current meter", False)
    assert [point.status for point in resume_run(rig.folder, rig).points] == ["measured"] * 2


@in_process
@pytest.mark.parametrize(
    ("kind", "third_time"),
    [
        ("overload", "failed"),
        ("far from set point", "failed"),
        ("wrong shunt", "pending"),
        ("swapped meters", "pending"),
    ],
)
def test_a_run_gets_past_a_fault_only_if_the_source_may_be_its_cause(
    rig, monkeypatch, kind, third_time
):
    monkeypatch.setattr(hil.runs._point, "screen_record", lambda *_: Fault(kind, "so it reads"))
    attempts = [lambda: rig.run(TWO), *[lambda: resume_run(rig.folder, rig)] * 2]
    found = [stopped(rig, attempt, "connection-suspect")[0].status for attempt in attempts]
    assert (found, rig.count(ON)) == (["pending", "pending", third_time], 3)


@in_process
def test_yes_does_not_override_it(rig, hil, tmp_path):
    rig.before("*TRG", rig.press_standby)
    path = save(tmp_path / "plan.toml", plan_data(POWER, SECOND))
    status, _, errors = hil("run", path, "--yes", "--out", rig.folder)
    assert (status, rig.count(ON)) == (1, 1)
    assert "STBY" in errors
    assert "hil resume" in errors


def test_standby_ends_continuous_captures(rig):
    step, taken = plan_step(TWO, TWO.points[0], rig.bench), []
    rig.before("*TRG", rig.press_standby, occurrence=2)

    def capture_on():
        with rig.session() as session:
            take_captures(session, step, TWO.analysis, taken.append, following=lambda: step)

    stopped(rig, capture_on, "output-dropped")
    assert ([each.fault for each in taken], rig.count(ON)) == ([""], 1)


def test_standby_ends_the_live_check(rig):
    rig.before("*TRG", rig.press_standby, occurrence=3)  # two try the triggers, with it off
    findings = check_bench(rig.bench, rig, live=True, simulator=rig.session().simulator)
    assert [each.status for each in findings if "STBY" in each.text] == ["problem"]
    assert (rig.count(ON), rig.world.output_on) == (1, False)


def test_a_reading_typed_after_standby_is_not_kept(rig):
    rig.readings = lambda *_: rig.press_standby() or [0.0]
    first, _ = stopped(rig, lambda: rig.run(TYPED), "output-dropped")
    assert (first.readings, len(first.records), rig.count(ON)) == ({}, 1, 1)


@pytest.mark.parametrize("code", ["output-dropped", "bench-silent"])
def test_the_output_is_watched_while_a_question_is_open(rig, monkeypatch, code):
    monkeypatch.setattr(hil.acquisition._vigil, "LOOK_EVERY", 0.01)
    found = []

    def ponder(*_):
        if code == "output-dropped":
            rig.press_standby()
        else:
            looks = rig.count("OUTP:STAT?")
            for further in (1, 2):
                rig.before("OUTP:STAT?", fail(BusTimeout("calibrator", "no")), looks + further)
        found.append((rig.stop.wait(30), rig.world.output_on))
        raise Stopped("stopped")

    rig.readings = ponder
    stopped(rig, lambda: rig.run(TYPED), code)
    assert (found, rig.count(ON), rig.stop.is_set()) == ([(True, False)], 1, False)
    assert "No more readings" in rig.warnings[-1]


@in_process
def test_a_run_with_a_slow_typist_and_a_stop_plays_back(rig, monkeypatch, tmp_path):
    monkeypatch.setattr(hil.acquisition._vigil, "LOOK_EVERY", 0.001)

    def ponder(*_):
        looks = rig.count("OUTP:STAT?")
        while rig.count("OUTP:STAT?") < looks + 4:
            rig.stop.wait(0.001)
        return [230.0]

    rig.readings = ponder
    rig.before("*TRG", rig.press_standby, occurrence=2)
    stopped(rig, lambda: rig.run(TYPED), "output-dropped")
    results = resume_run(rig.folder, rig)
    monkeypatch.setattr(hil.acquisition._vigil, "LOOK_EVERY", 1)
    again = replay_run(rig.folder, tmp_path / "again", bus=True)
    assert [each.quantities for each in again.points] == [
        each.quantities for each in results.points
    ]


@in_process
def test_a_reading_over_the_bus_after_standby_is_not_kept(rig):
    job = {"readings": "bus", "resolution": {"L1.active_power": 0.01}}
    data = plan_data(POWER, SECOND, samples=512, repeats=1) | {"meter_under_test": job}
    rig.before(rig.bench.meter_under_test.queries["L1.active_power"], rig.press_standby)
    first, _ = stopped(rig, lambda: rig.run(validate(Plan, data, "plan")), "output-dropped")
    assert first.readings == {"L1.active_power": []}


@in_process
def test_a_rejected_capture_has_the_shunt_asked_for_again(rig, monkeypatch):
    monkeypatch.setattr(Session, "simulated", False)
    step, asked = plan_step(TWO, TWO.points[0], rig.bench), []
    rig.has_fitted = lambda shunts: not asked.append(shunts)
    rig.world.open_lead("current meter")
    with rig.session() as session:
        for _ in range(2):
            take_captures(session, step, TWO.analysis, id)
    assert asked == [{"current meter": "5 A"}] * 2
