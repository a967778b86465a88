"""What laboratories' own scripts send to a 3458A and a 33500B."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from .rig import Rig, code, fetch, ready, times_out

approx = pytest.approx
SAYS_SO = "not modelled by the simulator"


@pytest.fixture
def meter(rig):
    rig.u.write("TARM HOLD")
    return rig.u


@pytest.mark.parametrize(
    ("commands", "reply"),
    [
        ("DEFEAT OFF;DEFEAT?", "0"),
        ("QFORMAT NORM;QFORMAT?", "1"),
        ("QFORMAT ALPHA;AZERO?", "AZERO ON"),
        ("QFORMAT ALPHA;NRDGS 5 TIMER;NRDGS?", "NRDGS 5, TIMER"),
        ("QFORMAT ALPHA;ID?", "HP3458A"),
        ("CALSTR?", '"SIMULATED"'),
        ("PRESET DIG;LEVEL 10 DC;LEVEL?", "10, 1"),
        ("FUNC DCV 100 , 0.001;FUNC?", "1, 100"),
        ("LFILTER;LFILTER?", "1"),
        ("MFORMAT 3;MFORMAT -1;MFORMAT?", "4"),
        ("R 1;R?", "1"),
        ("FUNC ACV,10;FUNC?", "2, 10"),
        ("ACV,,.01;SETACV SYNC;ACBAND 40,70;SETACV?", "3"),
        ("OHMF 10E3;FUNC?", "5, 10000"),
        ('DISP MSG,"two words";MATH OFF,OFF;TERM?', "1"),
        ("CAL? 2941", "0"),
    ],
)
def test_the_meter_accepts(meter, commands, reply):
    assert meter.query(commands).strip() == reply
    assert meter.query("ERR?").strip() == "0"


def test_each_acal_keeps_its_own_temperature(rig, meter):
    def temperatures():
        return [float(meter.query(f"CAL? {constant},1")) for constant in (175, 176, 177)]

    before = temperatures()
    rig.bench.sleep(7200)
    now = float(meter.query("TEMP?"))
    meter.write("INBUF ON;ACAL AC")
    rig.bench.sleep(200)
    assert temperatures() == [*before[:2], now]
    assert abs(float(meter.query("CAL? 59")) - now) < 1


@pytest.mark.parametrize(
    "command",
    ["SUB 1", "MATH NULL", "MMATH OFF,STAT", "RATIO ON", "CAL? 2", "CAL? 175,3", "ACV;TRIG SGL"],
)
def test_the_meter_says_what_is_not_modelled(meter, command, caplog):
    meter.write(command)
    error = meter.query("ERRSTR?")
    assert error.startswith("114,")
    assert SAYS_SO in error
    assert SAYS_SO in caplog.text
    assert meter.query("ERR?").strip() == "0"


def test_a_function_that_is_not_modelled_gives_no_made_up_reading(rig):
    rig.power()
    rig.u.write("ACV 1000")
    rig.bench.sleep(5)
    assert rig.u.query("ERR?").strip() == "0"
    with times_out():
        rig.u.read()
    assert "readings of ACV" in rig.u.query("ERRSTR?")


def test_a_line_feed_left_unread_does_not_spoil_the_next_reply(meter):
    meter.read_termination = "\r"
    assert [meter.query("ID?"), meter.query("NDIG?")] == ["HP3458A", "7"]


@pytest.mark.parametrize(
    ("commands", "value"),
    [
        ("OUTP1:LOAD INF;:SOUR1:VOLT 4;VOLT:OFFS 2;HIGH?", 4),
        ("VOLT:HIGH 3;LOW 1;:VOLT?", 2),
        ("VOLT:UNIT VRMS;:VOLT 1;VOLT:HIGH?", math.sqrt(2)),
        ("FUNC SQU;:VOLT 500 MVRMS;VOLT?", 1),
        ("VOLT:UNIT DBM;:VOLT 0;VOLT:UNIT VRMS;:VOLT?", math.sqrt(0.05)),
        ("BURS:INT:PER 12;PER?", 12),
        ("FUNC PULS;FUNC:PULS:WIDT 2E-6;PER 1E-4;:FREQ?", 1e4),
        ("FUNC:PULS:DCYC 25;HOLD DCYC;:FREQ 1E5;FUNC:PULS:WIDT?", 2.5e-6),
        ("TRIG1:COUN 3;DEL 0;COUN?", 3),
        ("TRIG:SOUR BUS;:SOURce1:BURSt:NCYCles INF;NCYCLes?", 9.9e37),
        ("FREQ MAX;FREQ?", 30e6),
        ("FREQ? MIN", 1e-6),
        ("SOUR2:FREQ 5;:SOUR1:FREQ?", 1000),
        ("DISP:TEXT 'a, b';TEXT:CLE;:SYST:BEEP;:PHAS:SYNC;:OUTP:TRIG 1;TRIG?", 1),
    ],
)
def test_the_generator_accepts(rig, commands, value):
    assert float(rig.clock.query(commands)) == approx(value)
    assert code(rig.clock) == 0


SETTINGS = """FUNC FREQ FREQ:MODE PHAS VOLT VOLT:UNIT VOLT:OFFS VOLT:HIGH VOLT:LOW FUNC:SQU:DCYC
FUNC:RAMP:SYMM FUNC:PULS:PER FUNC:PULS:HOLD FUNC:PULS:WIDT FUNC:PULS:DCYC FUNC:PULS:TRAN BURS:STAT
BURS:MODE BURS:NCYC BURS:PHAS BURS:GATE:POL BURS:INT:PER"""
HEADERS = [f"SOUR#:{each}" for each in SETTINGS.split()]
HEADERS += [f"TRIG#:{each}" for each in ("SOUR", "SLOP", "COUN", "DEL", "TIM")]
HEADERS += ["OUTP#", "OUTP#:POL", "OUTP#:LOAD", "OUTP:SYNC", "OUTP:SYNC:SOUR"]


@pytest.mark.parametrize("channel", "12")
def test_a_snapshot_of_the_generator_can_be_sent_back(rig, channel):
    for header in (each.replace("#", channel) for each in HEADERS):
        rig.clock.write(f"{header} {rig.clock.query(header + '?').strip()}")
        assert code(rig.clock) == 0, header


@settings(max_examples=40, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([*HEADERS, "SOUR#:APPL:PULS"]),
            st.sampled_from(["0", "1", "-1E300", "1E300", "MIN", "MAX", "INF", "DBM", "PULS"]),
        )
    )
)
def test_no_settings_break_the_generator(commands):
    clock = Rig().clock
    for header, value in commands:
        clock.write(f"{header.replace('#', '1')} {value}")
    assert math.isfinite(float(clock.query("VOLT?")))


@pytest.mark.parametrize("command", ["FUNC ARB", "SOUR1:DATA:VOL:CLE", "AM:STAT?", "*RCL 1"])
def test_the_generator_says_what_is_not_modelled(rig, command):
    rig.clock.write(command)
    assert rig.clock.query("SYST:ERR?").startswith(f'-200,"Execution error;{SAYS_SO}')


def test_a_long_burst_conflicts_unless_the_trigger_source_comes_first(rig):
    assert float(rig.clock.query("BURS:NCYC 1000;INT:PER?")) == approx(1, abs=1e-5)
    assert code(rig.clock) == -221
    assert float(rig.clock.query("*RST;TRIG:SOUR BUS;:BURS:NCYC 1000;INT:PER?")) == 0.01
    rig.clock.write("*RST;FREQ 1")
    assert code(rig.clock) == 0


def test_the_trigger_delay_holds_the_burst_back(rig):
    rig.prepare_clock(10)
    rig.clock.write("TRIG:DEL 1")
    rig.prepare(10)
    rig.arm()
    rig.fire(0.9)
    assert not ready(rig.u)
    rig.bench.sleep(0.2)
    assert ready(rig.u)


def test_single_pulses_come_at_the_burst_period(rig):
    rig.power(volts=50)
    rig.prepare_clock(1)
    rig.clock.write("BURS:INT:PER 0.01;:TRIG:SOUR IMM")
    rig.prepare(4)
    rig.arm(rig.u)
    volts = fetch(rig.u)  # half a cycle of 50 Hz apart
    assert volts == approx(volts[0] * np.array([1, -1, 1, -1]), abs=1e-3)
