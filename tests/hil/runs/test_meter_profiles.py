"""Whole runs with a meter that is read by a profile, at 230 V, 5 A and 60° lagging: 575 W."""

import tomllib
from dataclasses import replace

import pytest
import pyvisa
from pymodbus import FramerType
from pymodbus.client import ModbusTcpClient

import hil.runs._procedure
from hil import HilError, InputError
from hil.acquisition import Operator, OutputMayBeLive, StaysOff, simulate
from hil.acquisition._served_bench import served_resources
from hil.commissioning import check_bench
from hil.config import Plan, load_bench, save_bench
from hil.runs import check_plan, run_plan
from hil.runs._bus_replay import check_against_transcript
from hil.storage import RunFolder
from instruments import Bus, create_meter_under_test, sheets, sim
from tests.hil.benches import EXACT, POWER, bench, plan_data
from tests.hil.runs.test_bus_faults import QUICK_SOURCE, THOROUGH, FaultyBus

pytestmark = pytest.mark.usefixtures("no_certificate")
VOLTS, WATTS, ANGLE = "L1.voltage_rms", "L1.active_power", "L1.phase"
TCP, SERIAL, GPIB = "TCPIP::127.0.0.1::502::SOCKET", "ASRL3::INSTR", "GPIB0::5::INSTR"
OPERATIONS = {}  # of each meter in a run with no fault
OWN = {
    VOLTS: {"address": 10, "type": "uint16", "scale": 0.01},
    WATTS: {"address": 11, "type": "int32", "scale": 0.1},
}


def bench_with(profile, resource=None, **keys):
    resource = resource or (GPIB if profile.startswith("WT") else TCP)
    meter = {"profile": profile, "resource": resource, **keys}
    return bench(meter_under_test=meter, simulation=EXACT, calibrator=QUICK_SOURCE)


def meter_plan(*points, names=(VOLTS, WATTS), step=0.1):
    job = {"readings": "bus", "resolution": dict.fromkeys(names, step)}
    data = plan_data(*points, samples=128, sample_rate=1024, repeats=1)
    analysis = {"harmonics": 1, "method": "multiharmonic"}
    return Plan.model_validate(data | {"meter_under_test": job, "analysis": analysis})


def run(folder, on, plan=None):
    return run_plan(check_plan(plan or meter_plan(), on), folder, seed=1).points


def readings(folder, index=0):
    return RunFolder.open(folder).manifest.points[index].readings


def faulty(on, fault):
    spec = simulate(on, 1).spec
    meter = replace(spec.meter_under_test, fault=fault)
    return sim.SimulatedBench(replace(spec, meter_under_test=meter), 1)


def run_on(monkeypatch, simulator):
    monkeypatch.setattr(hil.runs._procedure, "simulate", lambda *_: simulator)


@pytest.mark.parametrize(
    ("profile", "keys"),
    [
        ("SDM630", {}),
        ("EM340", {"resource": SERIAL, "baud_rate": 19200, "parity": "even", "device_id": 10}),
        ("Modbus", {"registers": OWN, "word_order": "low-first", "framing": "rtu"}),
        ("WT210", {}),
        ("WT3000", {}),
    ],
)
def test_a_run_reads_the_meter_and_plays_back(tmp_path, profile, keys):
    (point,) = run(tmp_path / "run", bench_with(profile, **keys))
    assert point.status == "measured"
    assert readings(tmp_path / "run") == {VOLTS: [230], WATTS: [575]}
    check_against_transcript(RunFolder.open(tmp_path / "run"), Operator())


def test_a_wrong_word_order_is_named(tmp_path):
    point = POWER | {"L1": {"voltage": 230.1, "current": 5}}
    (found,) = run(tmp_path, bench_with("SDM630", word_order="low-first"), meter_plan(point))
    assert found.status == "failed"
    assert "implausible 1.6e-23" in found.reason
    assert 'word_order = "high-first" it is 230.1' in found.reason


@pytest.mark.parametrize(
    ("profile", "keys", "name", "words"),
    [
        ("EM340", {"word_order": "high-first"}, VOLTS, "15073280 V is implausible"),  # 2300 << 16
        ("iEM3000", {"scale": {WATTS: 0.001}}, WATTS, "0.575 W is implausible"),
        ("WT3000", {"lag_positive": False}, ANGLE, "is implausible, since the reference is -60"),
    ],
)
def test_an_implausible_reading_is_kept_but_not_certified(tmp_path, profile, keys, name, words):
    (point,) = run(tmp_path, bench_with(profile, **keys), meter_plan(names=[name]))
    assert (point.status, point.quantities) == ("failed", {})
    assert words in point.reason
    assert len(readings(tmp_path)[name]) == 1


@pytest.mark.parametrize("fault", [None, "frozen"])
def test_a_frozen_register_is_stale_though_it_is_plausible(tmp_path, monkeypatch, fault):
    on = bench_with("ABB A/B")
    run_on(monkeypatch, faulty(on, fault))
    third = {"fundamental": 230, "harmonics": [{"order": 3, "percent": 1}]}
    points = [
        POWER,
        POWER | {"name": "same fundamental", "L1": POWER["L1"] | {"voltage": third}},
        POWER | {"name": "1 % more", "L1": POWER["L1"] | {"voltage": 232.3}},
    ]
    found = run(tmp_path, on, meter_plan(*points))
    assert [each.status for each in found[:2]] == ["measured"] * 2
    assert found[2].status == ("failed" if fault else "measured")
    assert ("reading of 230 is stale" in found[2].reason) == bool(fault)


def test_a_slow_meter_is_waited_for(tmp_path):
    run(tmp_path, bench_with("Modbus", registers=OWN, update_time=20))
    assert readings(tmp_path) == {VOLTS: [230], WATTS: [575]}


@pytest.mark.parametrize("profile", ["SDM630", "WT310"])
def test_standby_is_seen_within_a_second_while_an_update_is_awaited(tmp_path, monkeypatch, profile):
    keys = {"setup": [":RATE 20S"]} if profile == "WT310" else {}
    on = bench_with(profile, update_time=20, **keys)
    simulator, pressed = simulate(on, 1), []
    run_on(monkeypatch, simulator)
    sleep, add_record = simulator.sleep, RunFolder.add_record

    def press_standby(seconds):
        simulator.sleep = sleep
        simulator.resource_manager().open_resource(QUICK_SOURCE["resource"]).write("OUTP OFF")
        pressed.append(simulator.now())
        sleep(seconds)

    def captured(*arguments):
        add_record(*arguments)
        simulator.sleep = press_standby

    monkeypatch.setattr(RunFolder, "add_record", captured)
    with pytest.raises(StaysOff):
        run(tmp_path, on)
    assert simulator.now() - pressed[0] < 1.5
    assert not any(readings(tmp_path).values())


def test_a_meter_that_lives_on_the_measured_voltage(tmp_path, monkeypatch):
    on = bench_with("SDM630", SERIAL)
    found = check_bench(on, Operator(), simulator=faulty(on, "no supply"))
    assert [each.status for each in found if each.subject == "meter under test"] == ["warning"]
    run_on(monkeypatch, faulty(on, "no supply"))
    assert run(tmp_path, on)[0].status == "measured"


@pytest.mark.parametrize(
    ("profile", "keys", "status", "words"),
    [
        ("PAC2200", {}, "ok", "its profile gives L1.voltage_rms"),
        ("WT210", {}, "ok", "its profile gives frequency"),
        ("PAC2200", {"function": 3}, "problem", "does not have this function"),
        (
            "SDM630",
            {"registers": {"frequency": {"address": 900, "type": "int16"}}},
            "problem",
            "no such register",
        ),
        ("WT310", {"setup": [":HOLD ON"]}, "problem", "stale"),
    ],
)
def test_the_check(profile, keys, status, words):
    found = check_bench(bench_with(profile, **keys), Operator())
    last = [each for each in found if each.subject == "meter under test"][-1]
    assert last.status == status
    assert words in last.text


@pytest.mark.parametrize(
    "fault",
    ["timeout", "dropped connection", "garbage", "truncation", "instrument error", "dead bus"],
)
@pytest.mark.parametrize("meter", [("SDM630", SERIAL), ("WT3000", GPIB)])
def test_a_fault_at_the_meters_operations(tmp_path, monkeypatch, meter, fault):
    """Only one place, within the last reading, is tried unless HIL_THOROUGH is set."""
    on, plan = bench_with(*meter), meter_plan(names=[WATTS])
    monkeypatch.setattr(hil.runs._procedure, "render_truth", lambda *_: b"")

    def attempt(at):
        simulator = simulate(on, 1)
        bus = FaultyBus(simulator, fault, at)
        run_on(monkeypatch, simulator)
        try:
            return simulator, bus, run(tmp_path / str(at), on, plan)[0]
        except HilError as error:
            return simulator, bus, error

    if meter not in OPERATIONS:
        bus = attempt(10**6)[1]
        OPERATIONS[meter] = [
            (at, name) for at, name in enumerate(bus.operations) if bus.addresses[at] == meter[1]
        ]
    kind = {"garbage": "read", "truncation": "read_bytes", "instrument error": "write"}
    places = [at for at, name in OPERATIONS[meter] if name.startswith(kind.get(fault, ""))]
    for at in places if THOROUGH else places[-3:-2]:
        simulator, _, outcome = attempt(at)
        assert not simulator.output_on or isinstance(outcome, OutputMayBeLive), at
        if fault == "dead bus":
            continue
        assert not isinstance(outcome, HilError), (at, outcome)
        assert outcome.status == "measured", at
        assert readings(tmp_path / str(at)) == {WATTS: [575]}, at


@pytest.mark.parametrize(("framing", "framer"), [(None, "socket"), ("rtu", "rtu")])
def test_an_unmodified_pymodbus_client_reads_the_served_meter(framing, framer):
    on = bench_with("SDM630", SERIAL, framing=framing)
    simulator = simulate(on, 1)
    with simulator.serve() as server:
        _, host, port, _ = served_resources(on, server)["meter under test"].split("::")
        assert host == "127.0.0.1"
        source = simulator.resource_manager().open_resource(QUICK_SOURCE["resource"])
        source.write("PHAS1:VOLT:RANG 23,336;:PHAS1:VOLT:MHAR:HARM1 230.1,0")
        source.write("PHAS1:VOLT:STAT ON;:OUTP ON")
        simulator.sleep(30)
        with ModbusTcpClient(host, port=int(port), framer=FramerType(framer)) as client:
            assert client.read_input_registers(0, count=2).registers == [0x4366, 0x199A]
            assert client.read_input_registers(900, count=2).exception_code == 2
            assert client.read_holding_registers(0, count=2).exception_code == 1
            assert client.read_device_information().information[2] == b"SIMULATED"


@pytest.mark.parametrize("profile", ["EM340", "WT310"])
def test_our_own_drivers_reach_the_served_meter(profile):
    on = bench_with(profile)
    simulator = simulate(on, 1)
    with simulator.serve() as server, Bus(pyvisa.ResourceManager("@py"), time=simulator) as bus:
        link = bus.link("item", served_resources(on, server)["meter under test"])
        meter = create_meter_under_test(on.meter_under_test.sheet, link)
        assert meter.connect().simulated
        meter.await_update(simulator.sleep)
        assert meter.read(VOLTS) == 0


@pytest.mark.parametrize(
    ("profile", "keys", "words"),
    [
        ("SDM63", {}, "known: SDM630"),
        ("SDM630", {"resource": GPIB}, "must be a socket or a serial port"),
        ("SDM630", {"queries": {VOLTS: "U?"}}, "takes no queries"),
        ("SDM630", {"resource": SERIAL, "device_id": 0}, "from 1 to 247"),
        ("SDM630", {"registers": {VOLTS: {"address": 1, "type": "float32"}}}, "overlap"),
        ("WT310", {"word_order": "low-first"}, "takes no word_order"),
        ("Modbus", {}, "give the meter's registers"),
        ("Modbus", {"registers": {"L1.volts": OWN[VOLTS]}}, "is not a quantity"),
        ("Modbus", {"registers": {VOLTS: {"address": 65535, "type": "int32"}}}, "beyond the last"),
    ],
)
def test_a_bad_table_is_refused(profile, keys, words):
    with pytest.raises(InputError, match=words):
        bench_with(profile, **keys)


@pytest.mark.parametrize(
    ("profile", "plan", "words"),
    [
        ("WT310", meter_plan(names=[ANGLE]), "give meter_under_test.lag_positive"),
        ("Janitza B", meter_plan(names=["frequency"]), "Janitza B, lacks frequency"),
        ("EM340", meter_plan(step=0.01), "must be at least 0.1, the step"),
    ],
)
def test_a_plan_that_the_profile_cannot_serve_is_refused(profile, plan, words):
    with pytest.raises(InputError, match=words):
        check_plan(plan, bench_with(profile))


def test_a_labs_own_profile_is_saved_as_written(tmp_path):
    on = bench_with("Modbus", registers=OWN, update_time=0.5)
    save_bench(on, tmp_path / "b.toml")
    assert load_bench(tmp_path / "b.toml") == on
    assert tomllib.loads((tmp_path / "b.toml").read_text())["meter_under_test"]["registers"] == OWN
    assert sheets.meter_profile("Modbus").registers == {}
