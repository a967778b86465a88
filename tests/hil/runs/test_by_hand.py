"""A source that is set by hand, no source at all, and a lead that a person must move.

The bench files here are those of real benches: the program cannot reach the simulated source.
"""

import io
import json

import pytest

import hil.acquisition._session
from hil import HilError, InputError, TerminalOperator
from hil.acquisition import Operator, OutputMayBeLive, Session, Stopped, plan_step, simulate
from hil.acquisition._instructions import instructions
from hil.acquisition._simulated import simulated_source_address
from hil.commissioning import check_bench
from hil.commissioning._probe import Probe
from hil.commissioning._wiring import trigger
from hil.config import example, load_bench, load_plan
from hil.runs import check_plan, replay_run, run_plan
from instruments import Bus, Link, create_calibrator
from instruments._time import WallTime
from tests.hil.benches import EXACT, POWER, bench, bench_data, plan

pytestmark = pytest.mark.usefixtures("no_certificate")
SHORT = plan(samples=512, repeats=1).revised(analysis={"harmonics": 1})


def settings(volts=230, hertz=53):
    point = POWER | {"frequency": hertz, "L1": POWER["L1"] | {"voltage": volts}}
    return plan_step(SHORT, plan(point).points[0], bench()).source


class Person(Operator):
    """Turns the dials to each of `dials` in turn, and really switches off unless they `forget`."""

    def __init__(self, monkeypatch, folder, source=None):
        super().__init__()
        self.folder, self.events, self.dials, self.forget = folder / "run", [], [settings()], 0
        calibrator = source or {"model": "manual"}
        self.bench = bench(visa="@py", calibrator=calibrator, simulation=EXACT)
        self.world = world = simulate(self.bench, 1)
        monkeypatch.setattr(
            hil.acquisition._session, "open_visa", lambda _: world.resource_manager()
        )
        monkeypatch.setattr(WallTime, "sleep", lambda _, seconds: world.sleep(seconds))
        monkeypatch.setattr(WallTime, "now", lambda _: world.now())
        if not self.bench.calibrator.resource:
            bus = Bus(world.resource_manager(), time=world)
            link = bus.link("hand", simulated_source_address(self.bench))
            self.panel = create_calibrator("manual", link)
            self.panel.connect()

    def run(self, what=SHORT, operator=None):
        return run_plan(check_plan(what, self.bench), self.folder, operator or self)

    def switch_on(self):
        self.panel.apply(self.dials.pop(0) if self.dials[1:] else self.dials[0])
        self.panel.mimic(on=True)

    def has_switched_on(self, request):
        self.events.append(f"on? {request.problem}".strip())
        self.switch_on()
        return True

    def has_switched_off(self, request):
        assert not self.stop.is_set()  # or neither terminal nor window could ask
        self.events.append(f"off? {request.problem}".strip())
        if self.world.output_on and self.forget:
            self.forget -= 1
        else:
            self.panel.mimic(on=False)
        return True

    def allows_voltage(self, volts):
        return True

    def has_fitted(self, shunts):
        self.events.append("live shunt" if self.world.output_on else "shunt")
        return True

    def has_connected(self, hook_up):
        self.events.append(("live" if self.world.output_on else "") + hook_up.actions[0])
        return True

    def output_changed(self, state):
        self.events.append(state)


@pytest.fixture
def person(monkeypatch, tmp_path):
    return Person(monkeypatch, tmp_path)


def test_the_operator_is_told_the_point_with_its_angle_in_words():
    assert instructions(settings())[:3] == (
        "Frequency: 53 Hz",
        "L1 voltage: 230 V rms",
        "L1 current: 5 A rms, lagging L1 voltage by 60° (power factor 0.5)",
    )


def test_a_point_is_measured_and_can_be_replayed_from_the_bus(person, monkeypatch, tmp_path):
    ranges, write = [], Link.write

    def noted(link, command):
        if command.startswith("DCV"):
            ranges.append((link.name, command, "on?" in person.events))
        write(link, command)

    monkeypatch.setattr(Link, "write", noted)
    power = person.run().points[0].quantities["L1.active_power"]
    assert power.value == pytest.approx(575, abs=0.02)
    assert person.events == ["off?", "off", "shunt", "on", "on?", "off?", "off"]
    before = {meter: command for meter, command, is_asked in ranges if not is_asked}
    assert before == {"voltage meter": "DCV 1000", "current meter": "DCV 1"}
    again = replay_run(person.folder, tmp_path / "again", bus=True)
    assert again.points[0].quantities["L1.active_power"].value == power.value


def test_no_shunt_is_touched_while_a_source_that_was_left_on_is_live(person):
    person.switch_on()
    person.forget = 1
    person.run()
    assert person.events[1].startswith("off? the meters still see 2")
    assert person.events[2:4] == ["off", "shunt"]


@pytest.mark.parametrize(("channel", "level"), [("voltage", 1.5), ("voltage", 230), ("current", 1)])
def test_the_operator_s_word_alone_is_not_off(person, channel, level):
    one = plan({"frequency": 53, "L1": {channel: level}}, samples=512, repeats=1)
    person.dials, person.forget = [plan_step(one, one.points[0], person.bench).source], 9
    with pytest.raises(OutputMayBeLive, match=f"(?s)cannot switch it off.*see .* L1.{channel}"):
        person.run(one)
    assert (person.events[-1], person.forget) == ("unknown", 6)
    assert len(list(person.folder.glob("records/*.h5"))) == 1


@pytest.mark.parametrize(
    ("slip", "told"),
    [({"volts": 220}, "95.65 % of its setting"), ({"hertz": 50}, "is 50 Hz, not 53")],
)
def test_a_wrong_setting_is_named_and_can_be_corrected(person, slip, told):
    person.dials.insert(0, settings(**slip))
    assert person.run().points[0].status == "measured"
    assert told in [event for event in person.events if event.startswith("on?")][1]


def test_a_stop_still_has_it_switched_off_and_says_who_did(person):
    person.progress = lambda *_: person.world.output_on and person.stop.set()
    with pytest.raises(Stopped) as stopped:
        person.run()
    assert (person.world.output_on, person.stop.is_set()) == (False, True)
    assert "cannot switch it off. You have switched it off" in stopped.value.__notes__[0]


def test_one_who_switches_on_and_then_declines_is_asked_to_switch_off(person):
    person.has_switched_on = lambda _: person.switch_on()
    with pytest.raises(Stopped):
        person.run()
    assert not person.world.output_on


def test_an_operator_written_before_these_questions_declines(person):
    class Earlier(Operator):
        allows_voltage = has_fitted = has_connected = lambda *_: True

    with pytest.raises(OutputMayBeLive, match="nobody has confirmed"):
        person.run(operator=Earlier())


def test_yes_never_answers_on_a_real_bench(person, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))  # it is off; then nobody is there
    with pytest.raises(OutputMayBeLive, match="nobody to ask"):
        person.run(operator=TerminalOperator(yes=True))
    assert "L1 voltage: 230 V rms" in capsys.readouterr().err
    assert not list(person.folder.glob("records/*.h5"))


def test_a_failure_to_connect_does_not_say_that_the_output_is_off(person, monkeypatch):
    monkeypatch.setattr(person.world, "resource_manager", lambda: None)
    with pytest.raises(HilError) as failure:
        person.run()
    assert "IT MAY BE LIVE" in failure.value.__notes__[0]


def test_its_driver_never_claims_to_have_switched(person):
    with Session(person.bench, person) as session:
        for action in ("output_on", "output_off", "output_is_on"):
            with pytest.raises(Exception, match="only a person"):
                getattr(session.calibrator, action)()


def test_with_no_source_it_measures_what_is_there(monkeypatch, tmp_path, capsys):
    person = Person(monkeypatch, tmp_path, {"model": "none"})
    person.dials = [settings(volts=241, hertz=52.7)]
    person.switch_on()
    person.world.sleep(2)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    found = person.run(operator=TerminalOperator(acal=True)).points[0].quantities
    assert found["L1.voltage_rms"].value == pytest.approx(241, rel=1e-4)
    assert found["frequency"].value == pytest.approx(52.7, rel=1e-5)
    assert not [each for each in found.values() if each.setpoint is not None or each.comparison]
    said = capsys.readouterr().err
    assert "THE LEADS MAY BE LIVE" in said
    assert "is off" not in said
    assert "ACAL DCV" not in (person.folder / "bus.jsonl").read_text(encoding="utf-8")


def test_a_bench_file_may_leave_the_source_out_but_not_a_calibrator_s_address():
    data = bench_data()
    del data["calibrator"]
    assert type(bench()).model_validate(data).calibrator.control == "none"
    with pytest.raises(InputError, match="resource"):
        bench(calibrator={"model": "5522A"})


def test_a_lead_is_moved_once_for_each_terminal_and_never_live(monkeypatch, tmp_path):
    person = Person(monkeypatch, tmp_path, {"model": "5522A", "resource": "GPIB0::4::INSTR"})
    points = [{"frequency": 53, "L1": {"current": amperes}} for amperes in (2, 4, 2.5)]
    several = plan(*points, samples=512, repeats=1).revised(analysis={"harmonics": 1})
    monkeypatch.setattr(Session, "_is_harmless", lambda _: False)
    person.run(several)
    assert [event for event in person.events if "lead" in event] == [
        f"Put the HI lead of L1.current on the source's {post} terminal." for post in ("AUX", "20A")
    ]
    person.has_connected, person.folder = lambda _: False, tmp_path / "declined"
    with pytest.raises(Stopped, match="not moved"):
        person.run(several)
    assert '"OPER\\n"' not in (person.folder / "bus.jsonl").read_text(encoding="utf-8")


def test_the_examples_take_the_plans_that_their_sources_can_make():
    sines, usual = (load_plan(example(name)) for name in ("plan-sine-power.toml", "plan.toml"))
    fluke, *others = (
        load_bench(example(f"bench-{name}.toml"))
        for name in ("5522a", "manual-source", "three-phase")
    )
    assert [len(check_plan(usual, each).steps) for each in others] == [5, 5]
    assert [len(check_plan(sines, each).steps) for each in (fluke, *others)] == [3, 3, 3]
    with pytest.raises(InputError, match=r"point 5 .* no harmonics"):
        check_plan(usual, fluke)


REFERENCE = {"model": "6105A-reference", "timebase": {"value": 7e-6, "u": 1e-7}}


def test_the_sample_reference_gives_1024_samples_a_cycle_from_a_zero_crossing(tmp_path):
    on = bench(clock=REFERENCE, simulation=EXACT)
    free = plan(sample_rate=None, samples=4096, repeats=1).revised(analysis={"harmonics": 1})
    step = plan_step(free, free.points[0], on)
    with Session(on, Operator(), simulate(on, 1)) as session, session.energised(step):
        record, _ = session.capture(step)
    volts = record.channel("L1.voltage").volts
    assert record.sample_rate == 53 * 1024
    assert volts[[0, 256, 1024, 3840]] == pytest.approx([0, 325.3, 0, -325.3], abs=0.5)
    run_plan(check_plan(free, on), tmp_path / "run", seed=1)
    found = json.loads((tmp_path / "run" / "results.json").read_bytes())["points"][0]["quantities"]
    assert found["frequency"]["value"] == pytest.approx(53 * (1 + 7e-6), rel=2e-7)
    assert found["L1.active_power"]["value"] == pytest.approx(575, abs=0.02)


def test_the_sample_reference_s_cables_are_tried_with_the_output_on():
    on = bench(clock=REFERENCE)
    with Session(on, Operator(), simulate(on, 1)) as session:
        session.simulator.unplug_trigger("current meter")
        found = [trigger(Probe(session), meter.name) for meter in on.meter]
    assert [each.status for each in found] == ["ok", "problem"]
    assert "sample reference output" in found[1].advice


def test_the_sample_reference_has_one_rate_and_needs_its_calibrator():
    with pytest.raises(InputError, match="54272 S/s, not 4096"):
        check_plan(SHORT, bench(clock=REFERENCE))
    with pytest.raises(InputError, match="output of a 6105A"):
        bench(clock=REFERENCE, calibrator={"model": "manual"})


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"calibrator": {"model": "5522A", "resource": "GPIB0::4::INSTR"}}, "at their set angles"),
        ({"calibrator": {"model": "manual"}}, "cannot switch it off"),
        ({"calibrator": {"model": "none"}}, "no source of test signals"),
    ],
)
def test_each_takes_part_in_a_live_check(changes, expected):
    findings = check_bench(bench(**changes), Operator(), live=True)
    assert [str(each) for each in findings if each.status == "problem"] == []
    assert any(expected in each.text for each in findings)
