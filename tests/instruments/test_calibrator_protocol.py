from threading import Event

import pytest

from instruments import (
    BusTimeout,
    Cancelled,
    ChannelSettings,
    GarbledReply,
    Harmonic,
    OutputDropped,
    OutputNotOff,
    Refused,
    SettingsError,
    SourceSettings,
    WrongModel,
    create_calibrator,
)

from .scripted import Script, timeout, to, twice

V, A = "SOUR:PHAS1:VOLT", "SOUR:PHAS1:CURR"
NO_ERROR = ("SYST:ERR?", '0,"No error"')
OFF = ["OUTP:STAT OFF", *twice("OUTP:STAT?", "0")]
CONNECT = [
    "<clear>",
    *twice("*IDN?", "Fluke Ltd,6105A,123,4.1"),
    *OFF,
    "*CLS",
    *twice("SOUR:PHAS1:FITT?", "1"),
    *(step for phase in (2, 3, 4) for step in twice(f"SOUR:PHAS{phase}:FITT?", "0")),
    *twice("SOUR:PHAS1:MOD?", '"6105A"'),
    *twice("SOUR:PHAS1:SER?", '"123"'),
]
POINT = SourceSettings(
    60.04, {"L1.current": ChannelSettings(4, angle=-60, harmonics=(Harmonic(5, 0.4, 30),))}
)


def applying(phase="30"):
    return [
        *OFF,
        *("*CLS", "*RST", ("*OPC?", "1"), "OUTP:SENS 0", "OUTP:RAMP:TIME 2"),
        *("UNIT:MHAR:VOLT ABS", "UNIT:MHAR:CURR ABS", "UNIT:ANGL DEG", NO_ERROR),
        *("SOUR:FREQ 60.04", NO_ERROR),
        *(f"{A}:MHAR:CLE", f"{A}:RANG 0.5,5", f"{A}:MHAR:HARM1 4,-60"),
        *(f"{A}:MHAR:HARM5 0.4,{phase}", f"{A}:MHAR:STAT ON"),
        NO_ERROR,
        *(f"{V}:STAT OFF", f"{A}:STAT ON"),
        NO_ERROR,
        *(("OUTP:SENS?", "0"), ("OUTP:RAMP:TIME?", "2.0E0"), ("UNIT:MHAR:VOLT?", "ABS")),
        *(("UNIT:MHAR:CURR?", "Absolute"), ("UNIT:ANGL?", '"DEGREES"')),
        (f"{A}:RANG?", "5.0E-1,5.0E0"),
        *((f"{A}:MHAR:HARM1?", "4.0E0,-6.0E1"), (f"{A}:MHAR:HARM5?", f"4.0E-1,{phase}")),
        (f"{A}:MHAR:STAT?", "1"),
        *((f"{A}:{feature}:STAT?", "0") for feature in ("FHAR", "FLIC", "IHAR")),
        *((f"{V}:STAT?", "0"), (f"{A}:STAT?", "ON")),
        *twice(f"{A}:RANG:UNIT?", "CURRENT"),
        *twice("SOUR:FREQ?", "6.0E1"),
    ]


def scripted(*steps, model="6105A", **options):
    script = Script(*to("c", *steps))
    return script, create_calibrator(model, script.link("c"), **options)


def test_connect_apply_on_off():
    on = ["OUTP:STAT ON", NO_ERROR, *twice("OUTP:STAT?", "1")]
    script, calibrator = scripted(*CONNECT, *applying(), *on, *OFF)
    assert script.opened == []
    with script:
        assert calibrator.connect().serial == "123"
        applied = calibrator.apply(POINT)
        calibrator.output_on()
        calibrator.output_off()
    assert (applied.frequency, applied.ranges) == (60.0, {"L1.current": 5})
    assert script.time.now() == pytest.approx(2)


def test_the_driver_turns_harmonics_if_the_instrument_does_not():
    # 30° + 5·(−60°) = −270°, which is 90°.
    script, calibrator = scripted(*CONNECT, *applying("90"), harmonics_follow_fundamental=False)
    with script:
        calibrator.connect()
        calibrator.apply(POINT)


@pytest.mark.parametrize(("again", "error"), [("4.0E1,-60", Refused), ("4,-60", GarbledReply)])
def test_a_wrong_read_back_keeps_the_output_off(again, error):
    query = f"{A}:MHAR:HARM1?"
    steps = applying()[:-12]
    script, calibrator = scripted(*CONNECT, *steps, (query, "4.0E1,-60"), (query, again))
    with script:
        calibrator.connect()
        with pytest.raises(error, match=r"4\.0E1,-60"):
            calibrator.apply(POINT)
        with pytest.raises(Refused, match="stays off"):
            calibrator.output_on()


def test_an_output_that_does_not_come_on_is_switched_off():
    on = ["OUTP:STAT ON", NO_ERROR, *twice("OUTP:STAT?", "0")]
    script, calibrator = scripted(*CONNECT, *applying(), *on, *OFF)
    with script:
        calibrator.connect()
        calibrator.apply(POINT)
        with pytest.raises(OutputDropped, match="did not come on"):
            calibrator.output_on()


def test_switching_off_reconnects():
    script, calibrator = scripted(("OUTP:STAT OFF", BrokenPipeError()), "<clear>", *OFF)
    with script:
        calibrator.output_off()
    assert len(script.opened) == 2


def test_failing_to_switch_off_is_loud():
    fail = ("OUTP:STAT OFF", timeout())
    script, calibrator = scripted(fail, "<clear>", fail, "<clear>", fail)
    with script, pytest.raises(BusTimeout, match="MAY BE LIVE"):
        calibrator.output_off()


def test_the_wrong_member_of_the_family_is_switched_off_and_refused():
    script, calibrator = scripted(*CONNECT[:6], model="6100A")
    with script, pytest.raises(WrongModel, match="not as a 6100A"):
        calibrator.connect()


def test_firmware_without_the_phases_identities_still_connects():
    unknown = ["SOUR:PHAS1:MOD?", "<clear>", ("SYST:ERR?", '-113,"Undefined header"'), NO_ERROR]
    script, calibrator = scripted(*CONNECT[:-4], *unknown)
    with script:
        assert calibrator.connect().units == {}
    script, calibrator = scripted(*CONNECT[:-4], *unknown[:2], NO_ERROR)
    with script, pytest.raises(BusTimeout):
        calibrator.connect()


def test_a_missing_phase_is_refused_without_traffic():
    script, calibrator = scripted(*CONNECT)
    with script:
        calibrator.connect()
        with pytest.raises(SettingsError, match="no phase L2"):
            calibrator.apply(SourceSettings(50, {"L2.voltage": ChannelSettings(230)}))


def test_the_error_queue_is_read_to_its_end():
    errors = [("SYST:ERR?", '-222,"Data out of range"'), ("SYST:ERR?", '-113,"Undefined header"')]
    script, calibrator = scripted(*errors, NO_ERROR)
    with script:
        assert calibrator.errors() == ["Data out of range (-222)", "Undefined header (-113)"]


def test_an_output_that_says_it_is_still_on_is_not_taken_for_off():
    stuck = ["OUTP:STAT OFF", *twice("OUTP:STAT?", "1")]
    script, calibrator = scripted(*stuck, "<clear>", *stuck, "<clear>", *stuck)
    with script, pytest.raises(OutputNotOff, match="still on"):
        calibrator.output_off()


def test_after_reconnecting_the_point_must_be_set_again():
    script, calibrator = scripted(*CONNECT, *applying(), *CONNECT)
    with script:
        calibrator.connect()
        calibrator.apply(POINT)
        calibrator.connect()
        with pytest.raises(Refused, match="stays off"):
            calibrator.output_on()


@pytest.mark.parametrize(
    ("steps", "error"),
    [
        ([("SYST:ERR?", KeyboardInterrupt())], KeyboardInterrupt),
        ([("SYST:ERR?", '-300,"Over-current"'), NO_ERROR, *twice("OUTP:STAT?", "1")], Refused),
    ],
)
def test_whatever_goes_wrong_in_switching_on_switches_off(steps, error):
    script, calibrator = scripted(*CONNECT, *applying(), "OUTP:STAT ON", *steps, *OFF)
    with script:
        calibrator.connect()
        calibrator.apply(POINT)
        with pytest.raises(error):
            calibrator.output_on()


def test_after_a_stop_the_output_does_not_come_on_even_briefly():
    script, calibrator = scripted(*CONNECT, *applying())
    stop = Event()
    stop.set()
    with script:
        calibrator.connect()
        calibrator.apply(POINT)
        with pytest.raises(Cancelled):
            calibrator.output_on(stop)
