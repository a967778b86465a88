"""The Modbus and WT drivers: exact exchanges, and the simulated meters' strictness."""

import struct
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import instruments as ins
from instruments import ChannelSettings, Harmonic, SourceSettings, sheets, sim

from .scripted import Script, Time, timeout, to, twice

SOURCE, GPIB = "GPIB0::18::INSTR", "GPIB0::5::INSTR"
TCP, SERIAL = "TCPIP::127.0.0.1::502::SOCKET", "ASRL3::INSTR"
VOLTS, WATTS = "L1.voltage_rms", "L1.active_power"
NO_ERROR = (":STAT:ERR?", '0,"No error"')
POINT = {
    "L1.voltage": ChannelSettings(230),
    "L1.current": ChannelSettings(5, angle=-60),
    "L2.voltage": ChannelSettings(100, angle=-120),
    "L2.current": ChannelSettings(2, angle=180),
    "L3.voltage": ChannelSettings(120, angle=120),
    "L3.current": ChannelSettings(1, angle=60),
}


class Wire:
    """Stands in for PyVISA: notes each frame, and gives the next reply."""

    def __init__(self, *replies):
        self.replies, self.sent, self.waiting = list(replies), [], b""

    def open_resource(self, address):
        self.waiting = b""
        return self

    def write_raw(self, data):
        self.sent.append(data.hex(" "))
        self.waiting += bytes.fromhex(self.replies.pop(0)) if self.replies else b""

    def read_bytes(self, count, break_on_termchar):
        if not self.waiting:
            raise timeout()
        data, self.waiting = self.waiting[:count], self.waiting[count:]
        return data

    def close(self):
        pass

    def meter(self, model, address=TCP, **changes):
        link = ins.Bus(self, time=Time()).link("item", address)
        return ins.create_meter_under_test(replace(sheets.meter_profile(model), **changes), link)


def tcp(*bodies):
    return [
        f"{n:04x} 0000 {len(bytes.fromhex(body)) + 1:04x} 01 {body}"
        for n, body in enumerate(bodies, 1)
    ]


def test_the_rtu_exchange_of_eastrons_manual():
    wire = Wire(*["01 04 04 43 66 33 34 1b 38"] * 2)
    assert wire.meter("SDM630", SERIAL).read(VOLTS) == pytest.approx(230.2, abs=2e-5)
    assert wire.sent == ["01 04 00 00 00 02 71 cb"] * 2


def test_the_tcp_exchange_and_a_meter_that_cannot_identify_itself():
    wire = Wire(*tcp("ab 01", "04 04 e98a ffff", "04 04 e98a ffff"))
    meter = wire.meter("EM340")
    assert meter.connect().text == "Modbus device 1, read by the profile EM340"
    assert meter.read(WATTS) == -575  # 0xFFFFE98A is -5750
    assert wire.sent == [
        "00 01 00 00 00 05 01 2b 0e 01 00",
        "00 02 00 00 00 06 01 04 00 12 00 02",
        "00 03 00 00 00 06 01 04 00 12 00 02",
    ]


@pytest.mark.parametrize("spoilt", [0, 1])
def test_one_spoilt_reply_is_outvoted(spoilt):
    bodies = ["04 04 4366 199a"] * 3
    bodies[spoilt] = "04 04 4367 199a"
    assert Wire(*tcp(*bodies)).meter("SDM630").read(VOLTS) == 230.1


@pytest.mark.parametrize(
    ("model", "name", "body", "code"),
    [
        ("SDM630", VOLTS, "04 04 199a 4366", "implausible-reading"),
        ("SDM630", VOLTS, "04 04 6666 4366", "implausible-reading"),
        ("SDM630", VOLTS, "04 04 7fc0 0000", "no-reading"),
        ("SDM630", VOLTS, "04 04 7f80 0000", "no-reading"),
        ("ABB A/B", VOLTS, "03 04 ffff ffff", "no-reading"),
        ("ABB A/B", WATTS, "03 04 8000 0000", "no-reading"),
        ("ABB A/B", "frequency", "03 02 ffff", "no-reading"),
        ("EM340", VOLTS, "04 04 0000 7fff", "no-reading"),
        ("EM340", "frequency", "04 02 8000", "no-reading"),
        ("SDM630", VOLTS, "84 02", "modbus-exception"),
        ("SDM630", VOLTS, "84 0b", "meter-unpowered"),
        ("SDM630", VOLTS, "03 04 4366 199a", "garbled-reply"),
        ("SDM630", VOLTS, "04 02 4366", "garbled-reply"),
    ],
)
def test_what_is_no_reading(model, name, body, code):
    with pytest.raises(ins.InstrumentError) as caught:
        Wire(*tcp(body, body)).meter(model).read(name)
    assert caught.value.code == code


@pytest.mark.parametrize(
    ("address", "reply", "device"),
    [
        (TCP, "0009 0000 0007 01 04 04 4366 199a", 1),  # to an earlier request
        (SERIAL, "01 04 04 43 66 33 35 1b 38", 1),  # its CRC is wrong
        (SERIAL, "01 04 04 43 66 33 34 1b 38", 2),  # from another device
    ],
)
def test_a_reply_that_is_not_ours(address, reply, device):
    with pytest.raises(ins.GarbledReply):
        Wire(reply, reply).meter("SDM630", address, device_id=device).read(VOLTS)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(
    st.sampled_from([b"", b"\x01\x04", b"\x01\x2b\x0e", b"\x00\x01\x00\x00\x00"]),
    st.binary(max_size=20),
    st.sampled_from([TCP, SERIAL]),
)
def test_any_bytes_give_one_of_our_errors(start, rest, address):
    with pytest.raises(ins.InstrumentError):
        Wire((start + rest).hex()).meter("SDM630", address).examine()


def test_the_wt3000s_exchange():
    setup = [":COMM:HEAD OFF", ":NUM:FORM ASC", ":NUM:NORM:NUM 1", ":MEAS:AVER:STATE OFF"]
    steps = ["<clear>", *twice("*IDN?", "YOKOGAWA,760304-40-MV,0,F5.01"), "*CLS", NO_ERROR]
    for command in [*setup, ":STAT:FILT1 FALL", ":RATE 1S"]:
        steps += [command, NO_ERROR]
    steps += [(":STAT:EESR?", reply) for reply in "10101"]  # an old event, then two updates
    steps += [":NUM:NORM:ITEM1 PHI,2", NO_ERROR, *twice(":NUM:NORM:VAL?", "300.01E+00")]
    with Script(*to("item", *steps, (":STAT:COND?", "1"))) as script:
        profile, waits = sheets.meter_profile("WT3000"), []
        meter = ins.create_meter_under_test(profile, script.link("item"), [":RATE 1S"])
        meter.connect()
        meter.await_update(waits.append)
        assert meter.read("L2.phase") == pytest.approx(59.99)
        assert waits == [0.2] * 4


def powered(model, setup=(), point=POINT, **changes):
    profile = replace(sheets.meter_profile(model), **changes)
    address = GPIB if model.startswith("WT") else TCP
    spec = sim.BenchSpec(
        sim.CalibratorSpec(SOURCE, phases=3),
        (sim.MeterSpec("U", "GPIB0::22::INSTR", "L1.voltage"),),
        meter_under_test=sim.PowerMeterSpec(address, profile),
        hidden_errors=False,
        noise=False,
    )
    world = sim.SimulatedBench(spec, 1)
    bus = ins.Bus(world.resource_manager(), time=world)
    source = ins.create_calibrator("6105A", bus.link("calibrator", SOURCE))
    meter = ins.create_meter_under_test(profile, bus.link("item", address), setup)
    source.connect()
    assert meter.connect().simulated
    source.apply(SourceSettings(50, point))
    source.output_on()
    world.sleep(10)
    return world, source, meter


@pytest.mark.parametrize("model", [name for name in sheets.meter_profiles() if name != "Modbus"])
def test_every_quantity_of_every_profile(model):
    expected = {"frequency": 50, "total.active_power": 575 - 200 + 60}
    for kind, values in {
        "voltage_rms": (230, 100, 120),
        "current_rms": (5, 2, 1),
        "active_power": (575, -200, 60),
        "reactive_power": (575 * 3**0.5, 0, -60 * 3**0.5),
        "apparent_power": (1150, 200, 120),
        "power_factor": (0.5, -1, 0.5),
        "phase": (-60, None, 60),
    }.items():
        expected |= {f"L{n}.{kind}": value for n, value in enumerate(values, 1)}
    world, _, meter = powered(model)
    meter.await_update(world.sleep)
    for name in sheets.meter_profile(model).quantities:
        if name == "active_energy":
            before = meter.read(name)
            world.sleep(36000)
            assert meter.read(name) - before == pytest.approx(4350, abs=100)
        elif expected[name] is not None:
            assert meter.read(name) == pytest.approx(expected[name], rel=2e-5, abs=1e-3), name


@pytest.mark.parametrize("model", ["SDM630", "WT310"])
def test_a_reading_is_stale_until_a_whole_update_has_passed(model):
    for lateness in (0.0, 0.1, 0.2, 0.5):
        world, source, meter = powered(model)
        meter.await_update(world.sleep)
        world.sleep(lateness)
        source.output_off()
        assert meter.read(VOLTS) > 0
        meter.await_update(world.sleep)
        assert meter.read(VOLTS) == 0


PEAKY = {"L1.voltage": ChannelSettings(20, harmonics=tuple(Harmonic(n, 3) for n in (3, 5, 7, 9)))}


@pytest.mark.parametrize(
    ("model", "setup", "point", "name", "code", "words"),
    [
        ("WT310", ":INP:VOLT:RANG 150V", POINT, VOLTS, "over-range", "INF for L1.voltage_rms"),
        ("WT210", ":CONF:CURR:RANG 2A", POINT, WATTS, "over-range", "9.9E+37 for"),
        ("WT310", ":INP:VOLT:RANG 15V", PEAKY, VOLTS, "over-range", "its peak is over range"),
        ("WT3000", "*WAI", PEAKY, "L1.phase", "no-reading", "NAN for"),
        ("WT210", "*WAI", PEAKY, "L1.phase", "no-reading", "9.91E+37 for"),
    ],
)
def test_an_analysers_words(model, setup, point, name, code, words):
    _, _, meter = powered(model, [setup], point)
    with pytest.raises(ins.Refused) as caught:
        meter.read(name)
    assert caught.value.code == code
    assert words in str(caught.value)


def test_the_simulated_analyser_keeps_its_own_ways():
    world, _, _ = powered("WT310")
    wt = world.resource_manager().open_resource(GPIB, read_termination="\n")
    wt.write("SYST:ERR?")
    assert wt.query(":STAT:ERR?") == '113,"Undefined header"'
    assert wt.query(":COMM:HEAD ON;:RATE 1S;:RATE?").startswith(":RATE ")
    wt.query(":STAT:EESR?")
    assert wt.query(":COMM:WAIT 1;:STAT:EESR?") == "1"
    first = world.now()
    assert wt.query(":COMM:WAIT 1;:NUM:NORM:VAL?") == "230.00E+00"
    assert world.now() - first == pytest.approx(1, abs=0.01)
    link = ins.Bus(world.resource_manager(), time=world).link("item", GPIB)
    with pytest.raises(ins.WrongModel):
        ins.create_meter_under_test(sheets.meter_profile("WT3000"), link).connect()


def test_the_simulated_modbus_meter_is_silent_for_another_device_and_limits_a_read():
    world, _, _ = powered("SDM630")
    link = ins.Bus(world.resource_manager(), time=world).link("item", TCP)
    other = replace(sheets.meter_profile("SDM630"), device_id=2, self_powered=False)
    with pytest.raises(ins.BusTimeout, match="device 2 does not answer"):
        ins.create_meter_under_test(other, link).connect()
    link.write_frame(struct.pack(">HHHBBHH", 7, 0, 6, 1, 4, 0, 126), "126 registers")
    assert link.read_block(9).hex(" ") == "00 07 00 00 00 03 01 84 03"
