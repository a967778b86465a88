import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

from .rig import C, Rig, V, code, ready, times_out


def test_identities_say_simulated(rig):
    assert rig.source.query("*IDN?").split(",")[1:3] == ["6105A", "SIMULATED"]
    assert rig.clock.query("*IDN?").split(",")[1:3] == ["33522B", "SIMULATED"]


def test_long_short_and_compound_forms(rig):
    rig.set("source:phase:Voltage:RANGE 0,100;mharmonics:HARMONIC1 14.4,0;*CLS;HARM3 1,-90")
    reply = rig.source.query(f"{V}:RANG?;MHAR:ALL?;HARM3? PANG;:SOUR:FREQ?")
    assert reply == "1.3E1,1.8E2;1.44E1,0.0E0,0.0E0,0.0E0,1.0E0,-9.0E1;-9.0E1;5.0E1\n"


@pytest.mark.parametrize(
    ("command", "error"),
    [
        ("SOURC:FREQ 50", -113),
        ("SOUR:FREQ 50;OUTP:STAT OFF", -113),
        ("SOUR:FREQ", -109),
        ("SOUR:FREQ 50,1", -108),
        ("SOUR:FREQ nan", -104),
        ("SOUR:FREQ 851", -222),
        ("OUTP:STAT MAYBE", -224),
        ("OUTP:STAT ON", -221),
        ("SOUR:PHAS2:VOLT:STAT ON", -241),
        ("SOUR:PHAS5:VOLT:STAT ON", -114),
        (f"{V}:RANG 0,2000", -222),
        (f"{C}:RANG 5,2", -222),
        (f"{C}:RANG 30,30", -222),
        (f"{V}:MHAR:HARM1 24,0", -222),
        (f"{V}:MHAR:HARM1 10,5", -222),
        (f"{V}:MHAR:HARM0 1,5", -222),
        (f"{V}:MHAR:HARM3 7,0", -222),
        (f"{V}:MHAR:HARM3 1,181", -222),
        (f"{V}:MHAR:HARM101 1,0", -114),
        (f"{V}:FHAR:STAT ON", -221),
        (f"{V}:MHAR:STAT ON;:{V}:FHAR:STAT ON;:{V}:FLIC:STAT ON", -221),
        (f"{V}:FLIC:DEPT 61", -222),
        (f"{V}:IHAR:SIGN1 ON,1,9001", -222),
    ],
)
def test_calibrator_refusals(rig, command, error):
    rig.source.write(command)
    assert [code(rig.source), code(rig.source)] == [error, 0]
    assert not rig.bench.output_on


@pytest.mark.parametrize(
    "command",
    [f"{V}:RANG 0,600", f"{C}:MHAR:HARM3 0.5,180", f"{V}:MHAR:HARM100 100,0"],
)
def test_a_live_output_refuses_and_keeps_its_settings(live, command):
    before = live.bench.terminals()
    live.source.write(command)
    assert code(live.source) == -221
    assert live.bench.terminals() == before


def test_a_flat_top_fits_where_a_peaked_wave_does_not(live):
    live.set(f"{C}:MHAR:HARM3 0.5,0")
    assert live.bench.terminals().channels["L1.current"].tones[1].rms == approx(0.5)


def test_reset_switches_off(live):
    assert live.source.query("OUTP:STAT?") == "1\n"
    live.source.write("*RST")
    assert not live.bench.output_on


def test_models_and_options():
    rig = Rig(source={"model": "6100A", "phases": 2, "option_50a": True, "option_80a": True})
    assert rig.source.query("*OPT?") == "0,65,0,65,0,0,0,0\n"
    assert rig.source.query("SOUR:PHAS2:FITT?;:SOUR:PHAS3:FITT?") == "1;0\n"
    assert rig.source.query(f"{V}:RANG 0,230;RANG?").endswith(",3.36E2\n")
    assert rig.source.query(f"{C}:RANG 60,60;RANG?") == "8.0E0,8.0E1\n"


@pytest.mark.parametrize(
    ("unit", "value", "expected"),
    [("PFUN", 10, (20, 2)), ("DBF", -20, (20, 2)), ("PRMS", 28, (19.2, 5.6))],
)
def test_relative_units(rig, unit, value, expected):
    rig.set(f"{V}:STAT ON;MHAR:STAT ON;HARM1 20,0", f"UNIT:MHAR:VOLT {unit}")
    rig.set(f"{V}:MHAR:HARM3 {value},0")
    assert [t.rms for t in rig.bench.terminals().channels["L1.voltage"].tones] == approx(expected)
    assert float(rig.source.query(f"{V}:MHAR:HARM3? AMPL")) == approx(value)


@pytest.mark.parametrize(("follow", "degrees"), [(True, -20), (False, 10)])
def test_harmonic_phase_convention(follow, degrees):
    rig = Rig(source={"phases": 3, "harmonics_follow_fundamental": follow})
    rig.set("SOUR:PHAS2:VOLT:MHAR:HARM1 10,-120")
    rig.set("SOUR:PHAS2:CURR:STAT ON;MHAR:STAT ON;HARM1 0.1,-30;HARM5 0.01,10")
    tones = rig.bench.terminals().channels["L2.current"].tones
    assert [math.degrees(tone.phase) for tone in tones] == approx([-150, degrees])


def test_the_flicker_unit_resets_the_rate(rig):
    rig.set(f"{V}:FLIC:FREQ 8.8;FREQ:UNIT HZ")
    assert float(rig.source.query(f"{V}:FLIC:FREQ?")) == 0.5


def test_error_queue_holds_twenty(rig):
    for _ in range(25):
        rig.clock.write("NONSENSE")
    assert rig.clock.read_stb() == 4
    assert [code(rig.clock) for _ in range(20)] == [-113] * 19 + [-350]
    assert rig.clock.query("SYST:ERR?") == '+0,"No error"\n'


def test_unread_and_unasked_replies(rig):
    rig.source.write("*IDN?")
    assert code(rig.source) == -410
    with times_out():
        rig.source.read()
    assert code(rig.source) == -420


def test_opc_waits_for_the_burst(rig):
    rig.prepare_clock(8192 * 3)
    start = rig.bench.now()
    with times_out():
        rig.clock.query("*TRG;*OPC?")
    assert rig.clock.read() == "1\n"
    assert rig.bench.now() - start == approx(3, abs=0.01)


def test_load_doubles_levels_and_excess_is_clipped(rig):
    assert float(rig.clock.query("VOLT:HIGH 4;:OUTP:LOAD INF;:VOLT:HIGH?")) == 8
    assert float(rig.clock.query("OUTP:LOAD?")) == approx(9.9e37)
    assert rig.clock.query("FREQ 1E9;FREQ?") == "+3.000000000000000E+07\n"
    assert code(rig.clock) == -222


def test_apply_starts_the_clock_at_once(rig):
    rig.prepare_clock(10)
    rig.prepare(100)
    rig.arm()
    rig.clock.write("APPL:SQU 1 KHZ,4,2")
    rig.bench.sleep(0.2)
    assert rig.clock.query("TRIG:SOUR?") == "IMM\n"
    assert ready(rig.u)


def test_switching_the_output_makes_a_false_trigger(rig):
    rig.prepare_clock(10)
    rig.clock.write("OUTP OFF")
    rig.prepare(1)
    rig.arm()
    rig.clock.write("OUTP ON")
    assert ready(rig.u)


@pytest.mark.parametrize("command", ["VOLT:HIGH 1", "VOLT:HIGH 8", "FUNC:PULS:WIDT 1E-7", "OUTP 0"])
def test_only_ttl_pulses_trigger(rig, command):
    rig.prepare_clock(10)
    rig.clock.write(command)
    rig.prepare(10)
    rig.arm()
    rig.fire()
    assert not ready(rig.u)


HEADERS = [f"{V}:MHAR:HARM3", f"{C}:MHAR:AMPL", f"{V}:RANG", "UNIT:MHAR:VOLT", "FREQ", "APPL:PULS"]
VALUES = ["0", "1E308,1E308", "-1", "5,5", "PRMS", "DBF", "1E-320", ",", "ON"]
COMMANDS = st.builds("{} {}".format, st.sampled_from(HEADERS), st.sampled_from(VALUES))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(COMMANDS.map(str.encode) | st.binary(max_size=20), max_size=8))
def test_any_bytes_leave_the_parsers_working(messages):
    rig = Rig()
    for instrument in (rig.source, rig.clock):
        for message in messages:
            instrument.write_raw(message)
        assert "SIMULATED" in instrument.query("*IDN?")
