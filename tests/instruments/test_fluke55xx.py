"""The 5520A, 5522A and 5502A: the exact exchange, the limits, and the simulated device."""

import pytest
from pyvisa import VisaIOError

from instruments import (
    Bus,
    ChannelSettings,
    Harmonic,
    InstrumentError,
    OutputDropped,
    OutputNotOff,
    Refused,
    ScpiMeter,
    SettingsError,
    SourceSettings,
    WrongModel,
    check_source,
    create_calibrator,
    sheets,
)
from instruments._registry import _create, create_meter_under_test
from instruments.sheets._models import _ours
from instruments.sim import BenchSpec, CalibratorSpec, SimulatedBench
from tests.instruments.scripted import Script, to, twice

ADDRESS = "GPIB0::4::INSTR"
NO_ERROR = ("ERR?", '0,"No Error"')
OFF = ["STBY", *twice("OPER?", "0")]
CONNECT = [
    "<clear>",
    *twice("*IDN?", "FLUKE,5522A,1234567,1.0+1.3+2.0+*"),
    *OFF,
    "*CLS",
    *twice("ISR?", "2048"),
    *twice("LIMIT?", "250.0000,-250.0000, 20.5000, -20.5000"),
]
SET = [
    *OFF,
    "*CLS",
    "*RST",
    ("*OPC?", "1"),
    "LOWS TIED",
    "EARTH OPEN",
    "CUR_POST A20;OUT 230 V, 5 A, 53 HZ;LCOMP OFF",
    NO_ERROR,
    "PHASE -60",
    NO_ERROR,
    ("PHASE?", "-6.000E+01"),
]
READ_BACK = [
    *twice("OUT?", "2.300000E+02,V,5.000000E+00,A,5.3000E+01"),
    *twice("LOWS?", "TIED"),
    *twice("EARTH?", "OPEN"),
    *twice("FUNC?", "AC_POWER"),
    *twice("CUR_POST?", "A20"),
    *twice("LCOMP?", "OFF"),
]


def power(volts=230, amperes=5, hertz=53, angle=-60, **more):
    channels = {
        "L1.voltage": volts and ChannelSettings(volts, **more),
        "L1.current": amperes and ChannelSettings(amperes, angle),
    }
    return SourceSettings(hertz, {name: each for name, each in channels.items() if each})


def connected(script):
    source = create_calibrator("5522A", script.link("source"))
    assert source.connect().serial == "1234567"
    return source


def test_a_point_is_set_in_standby_read_back_and_switched():
    on = ["OPER", ("ISR?", "129"), ("ISR?", "4225"), NO_ERROR, *twice("OPER?", "1")]
    with Script(*to("source", *CONNECT, *SET, *READ_BACK, *on, *OFF)) as script:
        source = connected(script)
        assert source.apply(power()).ranges == {"L1.voltage": 330, "L1.current": 20.5}
        source.output_on()
        source.output_off()


@pytest.mark.parametrize(
    "reply",
    [
        "2.300000E+02,V,5.000000E-03,A,5.3000E+01",
        "2.300000E+02,V,5.000000E+00,V,5.3000E+01",
        "2.300000E+02,V,0E+00,0,5.3000E+01",
        "2.300000E+02,V,5.000000E+00,A,5.0000E+01",
    ],
)
def test_an_output_that_reads_back_otherwise_is_never_switched_on(reply):
    with Script(*to("source", *CONNECT, *SET, *twice("OUT?", reply))) as script:
        source = connected(script)
        with pytest.raises(Refused, match="reads back as"):
            source.apply(power())
        with pytest.raises(Refused, match="stays off"):
            source.output_on()


def test_a_standby_that_is_not_taken_says_that_the_output_may_be_live():
    deaf = ["STBY", *twice("OPER?", "1")]
    with Script(*to("source", *CONNECT, *deaf, "<clear>", *deaf, "<clear>", *deaf)) as script:
        source = connected(script)
        with pytest.raises(OutputNotOff):
            source.output_off()


def test_the_owner_s_limit_is_kept_without_traffic():
    with Script(*to("source", *CONNECT)) as script, pytest.raises(SettingsError, match="250 V"):
        connected(script).apply(power(volts=251))


@pytest.mark.parametrize(
    ("settings", "options", "key"),
    [
        (power(harmonics=(Harmonic(3, 1),)), {}, "L1.voltage.harmonics"),
        (power(dc=1), {}, "L1.voltage.dc"),
        (power(range=1020), {}, "L1.voltage.range"),
        (power(volts=1021), {}, "L1.voltage.fundamental"),
        (power(amperes=20.6), {}, "L1.current.fundamental"),
        (power(amperes=1, hertz=44), {}, "L1.voltage.fundamental"),
        (power(volts=10, hertz=44), {}, "L1.current.fundamental"),
        (power(hertz=9), {}, "frequency"),
        (power(amperes=3), {"current_post": "AUX"}, "L1.current.fundamental"),
        (power(amperes=2.99), {"current_post": "20A"}, "L1.current.fundamental"),
        (power(hertz=500), {"load_compensation": True}, "L1.current.fundamental"),
        (SourceSettings(50, {"L2.voltage": ChannelSettings(10)}), {}, "L2.voltage"),
    ],
)
def test_what_it_cannot_make_is_refused_with_no_bus(settings, options, key):
    with pytest.raises(SettingsError) as refusal:
        check_source("5522A", settings, **options)
    assert refusal.value.setting == key


@pytest.mark.parametrize(("amperes", "terminal"), [(2.99999, "AUX"), (2.999996, "20A"), (3, "20A")])
def test_the_terminal_goes_by_the_current_as_it_is_sent(amperes, terminal):
    sheet = sheets.source("5522A")
    assert sheet.leads(power(amperes=amperes), sheet.with_defaults({})) == {"L1.current": terminal}


def test_a_rounded_angle_and_a_limited_duty_are_mentioned():
    cautions = sheets.source("5520A").cautions
    assert cautions(power(angle=36.8699)) == []
    assert "makes 75.52°" in cautions(power(angle=75.5225))[0]
    assert "at most 17 minutes" in cautions(power(amperes=20))[0]


class World:
    def __init__(self, model="5522A", **options):
        spec = BenchSpec(CalibratorSpec(ADDRESS, model, options=options), (), hidden_errors=False)
        self.bench = SimulatedBench(spec, 1)
        self.device = self.bench._sources[0]
        self.bus = Bus(self.bench.resource_manager(), time=self.bench)
        self.visa = self.bench.resource_manager().open_resource(ADDRESS)

    def ask(self, line):
        return self.visa.query(line).strip()


@pytest.mark.parametrize("model", ["5520A", "5522A", "5502A"])
def test_each_function_reaches_the_simulated_terminals(model):
    world = World(model)
    source = create_calibrator(model, world.bus.link("source", ADDRESS))
    assert source.examine().errors == ()
    for volts, amperes in ((230, 5), (1000, 0), (0, 0.1), (10, 2.5)):
        source.apply(power(volts, amperes, angle=300))
        assert not world.bench.output_on
        source.output_on()
        tones = {name: each.tones[0] for name, each in world.bench.terminals().channels.items()}
        assert [tone.rms for tone in tones.values()] == pytest.approx(
            [level for level in (volts, amperes) if level]
        )
    assert tones["L1.current"].phase == pytest.approx(-1.0471976)  # lagging by 60°


def test_a_lead_on_the_wrong_terminal_trips_it():
    world = World(current_post="AUX")
    source = create_calibrator("5522A", world.bus.link("source", ADDRESS))
    source.connect()
    source.apply(power())
    with pytest.raises(OutputDropped, match="Compliance"):
        source.output_on()


def test_the_simulated_device_has_the_real_one_s_traps():
    world = World()
    assert world.ask("OUT 10 V, 500 MA, 1 KHZ;OPER;OUT 20 V;OPER?;OUT?") == (
        "1;2.000000E+01,V,5.000000E-01,A,1.0000E+03"
    )
    assert world.ask("OUT 40 V;OPER?") == "0"
    assert world.ask("OUT 3 A;OPER;OPER?;FAULT?;OPER;OPER?") == "0;500;1"
    assert world.ask("CUR_POST A20;OPER?") == "0"
    assert world.ask("OUT 1 MHZ;FAULT?") == "500"
    world.visa.write("SYST:ERR?")
    assert world.visa.read_stb() & 12 == 8
    assert world.ask("ERR?") == '1300,"Bad syntax"'
    world.visa.write("LIMIT 250 V,-250 V")
    with pytest.raises(VisaIOError):
        world.ask("LIMIT?")
    assert world.ask("*RST;LIMIT?").startswith("250.0000,")
    world.visa.write("FORMAT SETUP")
    assert world.device.erased


# A Modbus meter's binary frames hold no command, and a bench file cannot send them over GPIB.
OTHERS = [
    name
    for name, model in _ours().items()
    if not (name.startswith("55") or isinstance(model.sheet, sheets.ModbusProfile))
]


@pytest.mark.parametrize("first", ["connect", "examine"])
@pytest.mark.parametrize("model", [*OTHERS, "5520A", "any SCPI meter"])
def test_no_driver_at_a_wrong_address_does_anything_to_a_5522a(model, first):
    world, heard = World(), []
    write = world.device.write

    def hear(data, end):
        heard.append(data.decode().strip())
        return write(data, end)

    world.device.write = hear
    link = world.bus.link("lost", ADDRESS)
    if model not in _ours():
        driver = ScpiMeter(link, ["FORMAT SETUP"])
    elif isinstance(sheet := _ours()[model].sheet, sheets.MeterProfile):
        driver = create_meter_under_test(sheet, link, ["FORMAT SETUP"])
    else:
        driver = _create(sheet, link, {})
    with pytest.raises(InstrumentError if model == "3458A" else WrongModel):
        getattr(driver, first)()
    assert not world.device.erased
    # A 3458A knows no *IDN?, and cannot answer its own query until it has been told to hold.
    allowed = {"*IDN?", "ID?", "TARM HOLD", "END ALWAYS", "*CLS"}
    if model == "5520A":  # once it is known to be of the family
        allowed = {"*IDN?", "STBY", "OPER?", "ERR?"}
    assert set(heard) <= (allowed if model in ("3458A", "5520A") else {"*IDN?"})
