"""Energy points, through the drivers and the simulated bench."""

import pytest
from lxml import etree

import hil.runs._certify
import hil.runs._point
import hil.runs._procedure
from hil import HilError, InputError
from hil.acquisition import Operator, OutputMayBeLive, simulate, write_served_bench
from hil.commissioning import check_bench
from hil.config import Plan, example, load_bench, load_plan, validate
from hil.runs import amend_run, check_plan, replay_run, resume_run, run_plan
from hil.storage import RunFolder
from tests.hil.benches import EXACT, POWER, bench, bench_data, plan_data, quantities, save
from tests.hil.runs.test_bus_faults import QUICK_SOURCE, THOROUGH, FaultyBus, remember

PULSES = {"constant": 100_000, "seconds": 2}
ON_THE_BUS = {"read": "bus", "register_step": 0.001, "register_interval": 0.2, "seconds": 60}


def checked(energy=PULSES, point=POWER, model="53230A", meter=None, exact=False, **tables):
    data = plan_data(point | {"energy": energy}, samples=512) | tables
    data["analysis"] = {"harmonics": 1, "method": "multiharmonic"}
    meter = {"constant": 100_000} | (meter or {})
    on = bench(
        counter=bench_data()["counter"] | {"model": model},
        simulation={"energy_meter": meter} | (EXACT if exact else {}),
        calibrator=QUICK_SOURCE,
    )
    return check_plan(validate(Plan, data, "plan"), on)


def simulated(monkeypatch, ready):
    simulator = simulate(ready.bench, 1)
    monkeypatch.setattr(hil.runs._procedure, "simulate", lambda *_: simulator)
    return simulator


@pytest.mark.usefixtures("no_certificate")
@pytest.mark.parametrize(
    ("energy", "options"),
    [
        (PULSES, {}),
        (PULSES | {"seconds": 4}, {"model": "53220A"}),
        (PULSES | {"reactive": True}, {"meter": {"reactive": True}}),
        (ON_THE_BUS | {"seconds": 300}, {}),
    ],
)
def test_the_hidden_error_is_found_and_replays(tmp_path, energy, options):
    (point,) = run_plan(checked(energy, **options), tmp_path / "run", seed=5).points
    name = "reactive_energy_error" if energy.get("reactive") else "active_energy_error"
    found, true = point.quantities[name], quantities(tmp_path / "run", "truth.json")[0][name]
    assert abs(found.value - true["value"]) < found.expanded_uncertainty < abs(true["value"])
    assert replay_run(tmp_path / "run", tmp_path / "again", bus=True).points == (point,)


def test_the_certificate_gives_percent_and_names_the_counter(tmp_path):
    """A meter of 101 000 pulses a kWh that claims 100 000 is 1 % fast."""
    limits = {"active_energy": {"percent": 0.5, "unconfirmed": True}}
    ready = checked(meter={"constant": 101_000}, exact=True, limits=limits)
    results = run_plan(ready, tmp_path / "run", seed=1)
    assert (results.job, results.points[0].verdict) == ("meter", "fail")
    dcc = etree.parse(tmp_path / "run" / "certificate.xml")
    (real,) = dcc.xpath("//*[*[local-name()='label']='active_energy.relative error']")
    assert (float(real[1].text), real[2].text) == (pytest.approx(1, abs=1e-3), r"\percent")
    text = " ".join(dcc.getroot().itertext())
    assert all(words in text for words in ("53230A", "100000 to the kWh", "confirm", "runs fast"))
    wider = {"limits": {"active_energy": {"percent": 2}}}
    assert amend_run(tmp_path / "run", wider, "class 2", tmp_path / "a").points[0].verdict == "pass"
    (point,) = amend_run(tmp_path / "a", {"limits": {}}, "no class", tmp_path / "b").points
    assert point.verdict is None
    assert point.quantities["active_energy"].comparison.reading == pytest.approx(0.32)


@pytest.mark.usefixtures("no_certificate")
@pytest.mark.parametrize(
    ("model", "meter", "code"),
    [
        ("53230A", {"fault": "no pulses"}, "no_pulses"),
        ("53230A", {"fault": "bounce"}, "pulse_bounce"),
        ("53230A", {"fault": "missed"}, "pulse_missed"),
        ("53230A", {"constant": 10_000}, "too_few_pulses"),
        ("53220A", {"fault": "bounce"}, "pulse_bounce"),
        ("53220A", {"fault": "missed"}, "pulse_missed"),
    ],
)
def test_a_fault_of_the_pulses_is_named(tmp_path, monkeypatch, model, meter, code):
    ready = checked(model=model, meter=meter, limits={"active_energy": {"percent": 50}})
    simulator = simulated(monkeypatch, ready)
    (point,) = run_plan(ready, tmp_path, seed=1).points
    assert (point.status, point.reason_code, point.quantities) == ("failed", code, {})
    assert point.verdict == "incomplete"
    assert not simulator.output_on


class Typist(Operator):
    """Reads a meter that is 2 % slow at 575 W, and takes so many seconds over each answer."""

    def __init__(self, simulator, *delays):
        super().__init__()
        self.simulator, self.delays, self.warnings = simulator, list(delays), []

    def readings(self, point, quantity):
        assert (quantity, self.simulator.output_on) == ("active_energy", True)
        if not self.delays:
            return []
        shown = round(0.98 * 575 * self.simulator.now() / 3600, 2)
        self.simulator.sleep(self.delays.pop(0))
        return [shown]

    def warn(self, text):
        self.warnings.append(text)


@pytest.mark.usefixtures("no_certificate")
def test_a_typed_register_is_asked_again_after_a_slow_answer(tmp_path, monkeypatch):
    ready = checked({"read": "typed", "register_step": 0.01, "seconds": 150}, exact=True)
    typist = Typist(simulated(monkeypatch, ready), 3, 30, 3)
    (point,) = run_plan(ready, tmp_path / "run", typist, seed=1).points
    error = point.quantities["active_energy_error"]
    assert error.value == pytest.approx(-2, abs=0.03)
    assert error.budget[0].source == "moments of the register's readings"
    assert sum("read it afresh" in text for text in typist.warnings) == 1
    assert replay_run(tmp_path / "run", tmp_path / "again", bus=True).points == (point,)


@pytest.mark.usefixtures("no_certificate")
def test_a_register_that_is_not_read_is_not_waited_for(tmp_path, monkeypatch):
    ready = checked({"read": "typed", "register_step": 1, "seconds": 3600})
    simulator = simulated(monkeypatch, ready)
    (point,) = run_plan(ready, tmp_path / "run", Typist(simulator), seed=1).points
    assert (point.reason_code, simulator.now() < 60) == ("register_not_read", True)
    replay_run(tmp_path / "run", tmp_path / "again", bus=True)


@pytest.mark.usefixtures("no_certificate")
def test_standby_during_the_timing_gives_no_result_and_keeps_the_captures(tmp_path, monkeypatch):
    ready = checked(PULSES | {"seconds": 20})
    simulator = simulated(monkeypatch, ready)
    sleep, pressed = simulator.sleep, []

    def press_standby(seconds):
        sleep(seconds)
        if simulator.now() > 20 and not pressed:
            pressed.append(simulator.now())
            simulator.resource_manager().open_resource("GPIB0::18::INSTR").write("OUTP:STAT OFF")

    simulator.sleep = press_standby
    with pytest.raises(HilError, match="went off by itself"):
        run_plan(ready, tmp_path, seed=1)
    (state,) = RunFolder.open(tmp_path).manifest.points
    assert (len(state.records), state.energy) == (2, None)
    assert simulator.now() - pressed[0] < 1.5
    (point,) = resume_run(tmp_path).points
    assert len(RunFolder.open(tmp_path).manifest.points[0].records) == 2
    assert "active_energy" in point.quantities
    assert any("interrupted" in text for text in point.warnings)


@pytest.mark.usefixtures("no_certificate")
def test_a_finished_timing_survives_an_interruption(tmp_path, monkeypatch):
    really_save = RunFolder.save

    def interrupted(run):
        if run.manifest.points[0].status == "captured":
            raise KeyboardInterrupt
        really_save(run)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(RunFolder, "save", interrupted)
        run_plan(checked(), tmp_path, seed=1)
    stored = RunFolder.open(tmp_path).manifest.points[0].energy
    assert len(stored.periods) == 32  # 575 W for 2 s at 36 J a pulse
    assert resume_run(tmp_path).points[0].warnings == ()
    assert RunFolder.open(tmp_path).manifest.points[0].energy == stored


@pytest.mark.parametrize(
    ("energy", "point", "tables", "words"),
    [
        ({}, POWER, {}, "needs the meter's constant"),
        ({"read": "bus"}, POWER, {}, "needs its register_step"),
        ({"constant": 0.001}, POWER, {}, "over a day"),
        (ON_THE_BUS | {"register_step": 10}, POWER, {}, "raise energy.seconds to 627"),
        (PULSES, POWER | {"L1": {"voltage": 230}}, {}, "no active power"),
        (PULSES, POWER | {"capture": {"settings": 2}}, {}, "setting"),
        (PULSES, POWER, {"limits": {"voltage_rms": {"ppm": 1}}}, "no quantity 'voltage_rms'"),
        (PULSES, POWER, {"sweep": [{"frequency": 50, "voltage": 1}]}, "calibrate the source"),
    ],
)
def test_what_cannot_give_an_error_is_refused_beforehand(energy, point, tables, words):
    with pytest.raises(InputError, match=words):
        checked(energy, point, **tables)


def test_pulses_need_a_counter():
    with pytest.raises(InputError, match=r"needs a \[counter\]"):
        check_plan(checked().plan, bench(counter=None))


def loads(**nameplate):
    given = {"frequency": 50, "voltage": 230, "current": 5, "max_current": 20, "constant": 1000}
    return [
        (
            [round(w.fundamental, 6) for name, w in point.channels().items() if "current" in name],
            round(point.angle("L1.current")),
            point.limits["active_energy"].percent,
        )
        for point in validate(Plan, {"energy_meter": given | nameplate}, "plan").points
    ]


def test_a_class_gives_its_loads_and_limits():
    assert loads(accuracy_class=2) == [
        *(([0.25], 0, 2.5), ([0.5], 0, 2), ([5], 0, 2), ([20], 0, 2)),
        *(([0.5], -60, 2.5), ([1], -60, 2), ([5], -60, 2), ([20], -60, 2)),
    ]
    assert loads(accuracy_class=1, connection="transformer")[0] == ([0.1], 0, 1.5)
    three = loads(accuracy_class="0.2 S", lines=["L1", "L2", "L3"])
    assert (len(three), three[0], three[8]) == (18, ([0.05] * 3, 0, 0.4), ([0.1] * 3, 37, 0.5))
    assert three[12:14] == [([5], 0, 0.3), ([5], -60, 0.4)]


def test_the_ready_plan_suits_the_example_bench_and_asks_for_confirmation():
    ready = check_plan(load_plan(example("plan-energy.toml")), bench())
    assert len(ready.steps) == 12
    assert any("must confirm" in text for text in ready.warnings)


def test_the_check_tries_the_counter_s_commands():
    findings = [each for each in check_bench(bench(), Operator()) if each.subject == "counter"]
    assert [each.status for each in findings] == ["ok", "ok"]
    assert "timing pulses" in findings[1].text


@pytest.mark.usefixtures("no_certificate")
@pytest.mark.parametrize("energy", [PULSES, ON_THE_BUS | {"seconds": 4}], ids=["pulses", "bus"])
def test_a_fault_at_each_operation_that_reads_the_meter(tmp_path, monkeypatch, energy):
    """At every third one, with the kinds of fault in turn, unless HIL_THOROUGH is set."""
    ready = checked(energy, exact=True)
    monkeypatch.setattr(hil.runs._procedure, "render_truth", lambda *_: b"")
    remember(monkeypatch, hil.runs._point, "screen_record", lambda *_: None)
    remember(monkeypatch, hil.runs._certify, "analyse_point", lambda *_: None)

    def run(fault, at):
        simulator = simulated(monkeypatch, ready)
        bus = FaultyBus(simulator, fault, at)
        try:
            outcome = run_plan(ready, tmp_path / f"{fault} {at}", seed=1)
        except (HilError, KeyboardInterrupt) as error:
            outcome = error
        assert not simulator.output_on or isinstance(outcome, OutputMayBeLive), (fault, at)
        return bus, outcome

    bus, _ = run("none", 10**6)
    address = "GPIB0::6::INSTR" if energy is PULSES else "GPIB0::5::INSTR"
    places = [at for at, each in enumerate(bus.addresses) if each == address]
    assert len(places) > 15
    for at in places if THOROUGH else places[::3]:
        on_reply = bus.operations[at] == "read_bytes"
        own = ["garbage", "truncation"] if on_reply else []
        own += ["instrument error"] if bus.operations[at] == "write_raw" else []
        faults = [*own, "timeout", "dropped connection", "interrupt", "dead bus"]
        for fault in (
            faults if THOROUGH else ["garbage" if on_reply else faults[at // 3 % len(faults)]]
        ):
            _, outcome = run(fault, at)
            if fault not in ("interrupt", "dead bus"):
                error = outcome.points[0].quantities["active_energy_error"]
                assert abs(error.value) < error.expanded_uncertainty, (fault, at)


@pytest.mark.usefixtures("no_certificate")
@pytest.mark.parametrize("prologix", [False, True])
def test_pulses_are_timed_on_a_served_bench(tmp_path, prologix):
    ready = checked(PULSES | {"seconds": 0.5}, meter={"constant": 101_000}, exact=True)
    original = save(
        tmp_path / "bench.toml", ready.bench.model_dump(exclude_unset=True, exclude_none=True)
    )
    with simulate(ready.bench, 1).serve(prologix=prologix) as server:
        write_served_bench(ready.bench, original, server, tmp_path / "served.toml")
        served = check_plan(ready.plan, load_bench(tmp_path / "served.toml"))
        (point,) = run_plan(served, tmp_path / "run").points
    assert point.quantities["active_energy_error"].value == pytest.approx(1, abs=0.002)
