import pytest

from hil import HilError, describe_error
from hil.acquisition import Operator, Session, Stopped, reserved, simulate, user_errors
from hil.runs import check_plan, resume_run, run_plan
from hil.storage import RunFolder
from instruments import Link
from tests.hil.benches import POWER, bench, plan
from tests.hil.runs.test_run import Meddler, run

pytestmark = pytest.mark.usefixtures("no_certificate")
VOLTAGE_ONLY = {"name": "voltage", "frequency": 50, "L1": {"voltage": 10}}


def at(amperes, volts=10):
    return {"frequency": 50, "L1": {"voltage": volts, "current": amperes}}


class Person(Operator):
    """Notes each question, and whether the output was on when it came."""

    def __init__(self, simulators, agrees=True):
        super().__init__()
        self.simulators, self.agrees, self.asked = simulators, agrees, []

    def allows_voltage(self, volts):
        self.asked.append((volts, self.simulators[0].output_on))
        return self.agrees

    def has_fitted(self, shunts):
        self.asked.append((shunts["current meter"], self.simulators[0].output_on))
        return self.agrees


@pytest.fixture
def as_if_real(monkeypatch):
    monkeypatch.setattr(Session, "simulated", False)


@pytest.mark.usefixtures("as_if_real")
def test_a_real_bench_asks_once_for_high_voltage_and_once_for_each_shunt(tmp_path, simulators):
    person = Person(simulators)
    points = plan(at(5), at(1, 230), at(4), at(0.9), repeats=1)
    results = run(tmp_path, points, operator=person)
    assert person.asked == [(230, False), ("5 A", False), ("1 A", False)]
    assert [p.quantities["L1.current_rms"].setpoint for p in results.points] == [5, 1, 4, 0.9]


@pytest.mark.usefixtures("as_if_real")
@pytest.mark.parametrize(
    ("levels", "asked"), [([50], []), ([50.5], [50.5]), ([60, 55, 70, 70], [60, 70])]
)
def test_each_voltage_above_50_v_and_above_what_was_allowed_is_asked_for(simulators, levels, asked):
    simulators.append(simulate(bench(), 1))
    person = Person(simulators)
    with Session(bench(), person, simulators[0]) as session:
        for volts in levels:
            (step,) = check_plan(plan({"frequency": 50, "L1": {"voltage": volts}}), bench()).steps
            with session.energised(step):
                pass
    assert person.asked == [(volts, False) for volts in asked]


def test_the_output_is_off_as_soon_as_a_point_ends(tmp_path, simulators):
    operator, seen = Operator(), []
    operator.before_point = lambda: seen.append(simulators[0].output_on)
    checked = check_plan(plan(POWER, VOLTAGE_ONLY, repeats=1), bench())
    run_plan(checked, tmp_path, operator, on_result=lambda *_: operator.before_point())
    assert seen == [False] * 4


@pytest.mark.usefixtures("as_if_real")
@pytest.mark.parametrize("point", [at(1, 51), at(1, 10)])
def test_a_refusal_leaves_the_output_untouched(tmp_path, simulators, point):
    with pytest.raises(Stopped):
        run(tmp_path, plan(point), operator=Person(simulators, agrees=False))
    assert b"OUTP:STAT ON" not in (tmp_path / "bus.jsonl").read_bytes()


def test_a_real_calibrator_among_simulated_instruments_is_still_asked_about(simulators):
    simulators.append(world := simulate(bench(), 1))
    world._ports["GPIB0::18::INSTR"]._device._identity = "Fluke Ltd,6105A,123456789,1.00"
    person, mixed = Person(simulators), bench(visa="@py")
    (step,) = check_plan(plan(), mixed).steps
    with Session(mixed, person, world) as session, session.energised(step):
        assert session.simulated
    assert person.asked == [("5 A", False), (230, False)]


def test_an_output_that_will_not_go_off_before_a_point_is_never_called_off(monkeypatch):
    world, operator, states = simulate(bench(), 1), Operator(), []
    operator.output_changed = states.append
    (step,) = check_plan(plan(), bench()).steps
    write = Link.write
    with Session(bench(), operator, world) as session:
        session.calibrator.apply(step.source)
        session.calibrator.output_on()  # as from the front panel
        monkeypatch.setattr(
            Link, "write", lambda link, text: write(link, text.replace("OUTP:STAT OFF", "*CLS"))
        )
        with pytest.raises(HilError) as failure, user_errors(), session.energised(step):
            pass
    message = describe_error(failure.value)
    assert (world.output_on, states[-1]) == (True, "unknown")
    assert ("MAY BE LIVE" in message, "output is off" in message) == (True, False)


def test_connecting_switches_off_an_output_left_on():
    checked = check_plan(plan(), bench())
    simulator = simulate(checked.bench, 1)
    with Session(checked.bench, Operator(), simulator) as session:
        session.calibrator.apply(checked.steps[0].source)
        session.calibrator.output_on()
    assert simulator.output_on
    with Session(checked.bench, Operator(), simulator):
        assert not simulator.output_on


def test_a_bench_in_use_is_refused_under_any_spelling_of_its_address(tmp_path):
    def real(address):
        return bench(visa="@py", interface=str(tmp_path), calibrator={"resource": address})

    with reserved(real("GPIB0::18::INSTR")), pytest.raises(HilError, match=r"calibrator.*in use"):
        run_plan(check_plan(plan(), real("GPIB::18")), tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_loose_trigger_cable_fails_its_point_and_the_run_goes_on(tmp_path, simulators):
    broken = Meddler(0, lambda _: simulators[0].unplug_trigger("current meter"))
    results = run(tmp_path, plan(POWER, VOLTAGE_ONLY), operator=broken)
    assert [point.status for point in results.points] == ["failed", "measured"]
    assert "lost triggers" in results.points[0].reason
    assert len(RunFolder.open(tmp_path).manifest.points[0].retries) == 2


def test_a_meter_that_restarts_is_named_and_the_capture_repeated(tmp_path, simulators):
    restart = Meddler(0.1, lambda _: simulators[0].power_cycle("voltage meter"))
    (point,) = run(tmp_path, plan(samples=4096), operator=restart).points
    assert point.status == "measured"
    assert "restarted" in point.warnings[0]


def test_an_unsettled_capture_is_kept_aside_and_repeated(tmp_path):
    hasty = bench(calibrator={"resource": "GPIB0::18::INSTR", "ramp_time": 0, "settling_time": 0})
    (point,) = run(tmp_path, on=hasty).points
    state = RunFolder.open(tmp_path).manifest.points[0]
    assert (point.status, len(state.records), len(state.rejected)) == ("measured", 2, 1)
    assert "unsettled source" in state.retries[0]


def test_a_long_capture_can_be_stopped_at_any_moment_and_resumed(tmp_path, simulators):
    slow = plan(POWER | {"frequency": 20}, sample_rate=54.6, samples=8190, repeats=1)
    stopped_at = []

    def stop(operator):
        stopped_at.append(simulators[0].now())
        operator.stop.set()

    with pytest.raises(Stopped):
        run(tmp_path, slow, operator=Meddler(0.5, stop))
    assert stopped_at[0] > 75
    assert simulators[0].now() - stopped_at[0] < 0.5
    assert not simulators[0].output_on
    assert resume_run(tmp_path).points[0].status == "measured"


def test_acal_is_run_on_request_and_the_drift_is_recorded(tmp_path, simulators):
    operator = Operator()
    operator.wants_autocalibration = lambda *_: True
    run(tmp_path, operator=operator)
    found = RunFolder.open(tmp_path).manifest.temperatures
    assert [(each.autocalibrated, abs(each.drift) < 1) for each in found] == [(True, True)] * 2
    assert simulators[0].now() > 2 * 165 + 15 * 60


def test_a_dry_run_shows_steps_and_time_and_touches_nothing(hil, tmp_path, simulators):
    status, out, _ = hil("run", "--dry-run", "--out", tmp_path / "run")
    assert (status, simulators, (tmp_path / "run").exists()) == (0, [], False)
    assert "fit shunt '5 A'" in out
    assert "5 × 8192 samples at 8192 S/s" in out
    assert "Time on real instruments: about 0:0" in out


def test_a_stop_reaches_the_calibrator_before_the_meters_are_tidied(tmp_path):
    marks = []

    def stop(operator):
        marks.append((tmp_path / "bus.jsonl").stat().st_size)
        operator.stop.set()

    with pytest.raises(Stopped):
        run(tmp_path, plan(samples=8192), operator=Meddler(0.1, stop))
    after = (tmp_path / "bus.jsonl").read_bytes()[marks[0] :].splitlines()
    assert b"OUTP:STAT OFF" in next(line for line in after if b'"write"' in line)


@pytest.mark.parametrize("hertz", [47, 51.5, 52])
def test_an_interharmonic_by_the_fundamental_is_not_taken_for_drift(tmp_path, hertz):
    wave = {"fundamental": 100, "interharmonics": [{"frequency": hertz, "percent": 10}]}
    (point,) = run(tmp_path, plan({"frequency": 50, "L1": {"voltage": wave}}, samples=4096)).points
    assert (point.status, RunFolder.open(tmp_path).manifest.points[0].retries) == ("measured", [])
