"""What a lab's own scripts send to a 6105A, and the readings of its manual that are in doubt."""

import pytest
from pytest import approx  # noqa: PT013

from instruments.sim import CalibratorSpec

from .rig import C, Rig, V, code

SET_UP = (
    f"{V}:RANG 10,150;STAT ON;MHAR:STAT ON;HARM1 100,0;HARM3 10,0",
    f"{C}:RANG 0,5;STAT ON;MHAR:STAT ON;HARM1 2,-60;HARM3 0.5,0",
    f"{C}:FHAR:FLUC3 ON;MOD 10,5;SHAP RECT;DUTY 20;STAT ON",
    "PHAS1:VOLT:FLIC:FREQ:UNIT CPM;:PHAS1:VOLT:FLIC:FREQ 39;DEPT 0.9;SHAP SQU",
    f"{V}:IHAR:SIGN2 ON,3,83",
    "FREQ 60",
)


@pytest.mark.parametrize(
    ("query", "reply"),
    [
        (f"{V}:RANG? LOW;RANG? HIGH", "1.3E1;1.8E2"),
        (f"{C}:RANG? HIGH;RANG:UNIT?", "5.0E0;CURRENT"),
        (f"{V}:MHAR:ALL? AMPL", "1.0E2,0.0E0,1.0E1"),
        (f"{C}:MHAR:ALL? PANGLE", "-6.0E1,0.0E0,0.0E0"),
        (f"{C}:FHAR:MOD? DEPT;MOD? FREQ;MOD?", "1.0E1;5.0E0;1.0E1,5.0E0"),
        (f"{C}:FHAR:SHAP?;DUTY?;FLUC3?;FLUC5?;STAT?", "RECT;2.0E1;1;0;1"),
        (f"{V}:FLIC:FREQ?;DEPT?;SHAP?;STAT?;FREQ:UNIT?", "3.9E1;9.0E-1;SQU;0;CPM"),
        (f"{V}:IHAR:SIGN2?;SIGN2? AMPL;SIGN2? FREQ;SIGN1? STAT", "1,3.0E0,8.3E1;3.0E0;8.3E1;0"),
        ("PHAS1:SER?;MOD?;FITT?;:FREQ?", '"SIMULATED";"6105A";1;6.0E1'),
        # 100 V · 2 A · cos 60°, and 10 V · 0.5 A · cos 180°
        ("SOUR:PHAS1:POW:WATT?", "9.5E1"),
    ],
)
def test_settings_read_back(rig, query, reply):
    rig.set(*SET_UP)
    assert rig.source.query(query).strip() == reply
    assert code(rig.source) == 0


def test_every_setting_has_a_query(rig):
    from instruments.sim._fluke6105a import Calibrator

    handlers = [getattr(getattr(Calibrator, name), "headers", ()) for name in dir(Calibrator)]
    headers = {pattern: counts for each in handlers for pattern, counts in each}
    settings = [pattern for pattern, counts in headers.items() if 0 not in counts]
    assert len(settings) > 20
    assert [pattern for pattern in settings if f"{pattern}?" not in headers] == []


def test_a_live_change_without_the_word_source_is_still_checked(live):
    live.source.write("PHAS1:VOLT:MHAR:HARM100 100,0")
    assert code(live.source) == -221


@pytest.mark.parametrize(
    "command",
    [f"{V}:DIP:TRIG:ODEL 1", "PHAS1:VOLT:FLIC:PST?", "ENER:MUT:SOUR CH1", "PHAS1:POW:VA?"],
)
def test_a_real_command_that_is_not_modelled_says_so(rig, command):
    rig.source.write(command)
    assert "not modelled" in rig.source.query("SYST:ERR?")


def test_auxiliary_phases_have_their_own_identity():
    source = Rig(source={"phases": 2}).source
    assert source.query("PHAS2:SER?;MOD?") == '"SIMULATED-L2";"6106A"\n'
    source.write("PHAS3:SER?")
    assert code(source) == -241


@pytest.mark.parametrize(("unit", "volts"), [("absolute", 11.5), ("percent", 26.45)])
def test_an_interharmonic_in_either_unit_reads_back_as_sent(unit, volts):
    rig = Rig(source={"interharmonic_unit": unit})
    rig.power(f"{V}:IHAR:SIGN1 ON,11.5,83;STAT ON")
    assert rig.bench.terminals().channels["L1.voltage"].tones[-1].rms == approx(volts)
    assert float(rig.source.query(f"{V}:IHAR:SIGN1? AMPL")) == 11.5


@pytest.mark.parametrize(("reference", "depth"), [("harmonic", 0.05), ("waveform", 0.13)])
def test_a_fluctuation_of_either_reference(reference, depth):
    rig = Rig(source={"fluctuation_reference": reference})
    # 5 V of harmonic on 12 V make 13 V in all.
    rig.set(f"{V}:STAT ON;MHAR:STAT ON;HARM1 12,0;HARM3 5,0", f"{V}:FHAR:FLUC3 ON;MOD 5,10;STAT ON")
    assert rig.bench.terminals().channels["L1.voltage"].modulation.depth == approx(depth)


@pytest.mark.parametrize(
    ("wired", "routing", "amperes", "flows"),
    [
        ("lower", "*CLS", 5, False),
        ("lower", "TERM:ROUT LOWER", 5, True),
        ("lower", f"{C}:TERM LOW", 5, True),
        ("upper", "SOUR:TERM:ROUT LOW", 5, False),
        ("upper", "TERM:ROUT UPP", 5, True),
        ("upper", "TERM:ROUT UPP", 30, False),
    ],
)
def test_current_flows_only_where_the_load_is_wired(wired, routing, amperes, flows):
    rig = Rig(source={"option_50a": True, "current_terminals": wired})
    rig.power(routing, amperes=amperes)
    assert ("L1.current" in rig.bench.terminals().channels) == flows


def test_routing_needs_the_option_and_the_output_off(rig):
    rig.source.write("TERM:ROUT LOW")
    assert code(rig.source) == -241
    fitted = Rig(source={"option_50a": True})
    fitted.power()
    fitted.source.write("TERM:ROUT LOW")
    assert (code(fitted.source), fitted.source.query("TERM:ROUT?")) == (-221, "UPP\n")


def test_a_misspelt_behaviour_is_refused():
    with pytest.raises(ValueError, match="'Percent' is not one of"):
        CalibratorSpec("GPIB0::18::INSTR", interharmonic_unit="Percent")
