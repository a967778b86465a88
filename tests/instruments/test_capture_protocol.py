import struct

import pytest

from instruments import (
    GarbledReply,
    LostTriggers,
    MeterRestarted,
    MeterSettings,
    Overload,
    Refused,
    SettingsError,
    ShortTransfer,
    StaleBytes,
    WrongModel,
    capture,
    create_clock,
    create_digitizer,
)

from .scripted import Script, to, twice

SETTINGS = MeterSettings("DCV", 10, 10e-6, "SINT")
BLOCK = struct.pack(">3h", 0x0A0D, -2, 0x1B2B)  # newest first
STOP = ["<clear>", "TARM HOLD", "END ALWAYS"]
RANGING = [*STOP, "DCV 10", ("RANGE?", "10")]
STOP_CLOCK = to("g", "OUTP1 0", "SOUR1:BURS:STAT OFF")
READ_BACK = [
    *(("FUNC?", "1, 10"), ("RANGE?", "10"), ("APER?", " 10.0000000E-06")),
    *(("MFORMAT?", "2"), ("OFORMAT?", "2")),
]
SCALE = ("ISCALE?", " 500.000000E-06")
CLOCK = to(
    "g",
    *("*CLS", "OUTP1 0", "SOUR1:BURS:STAT OFF", "OUTP1:LOAD INF", "SOUR1:FUNC PULS"),
    *("SOUR1:FUNC:PULS:WIDT 2E-06", "SOUR1:FREQ 8192", "SOUR1:VOLT:HIGH 4", "SOUR1:VOLT:LOW 0"),
    *("TRIG:SOUR BUS", "SOUR1:BURS:MODE TRIG", "SOUR1:BURS:NCYC 3", "SOUR1:BURS:PHAS 0"),
    *("SOUR1:BURS:STAT ON", ("SYST:ERR?", '+0,"No error"')),
    *(("SOUR1:FREQ?", "+8.192000000000000E+03"), ("SOUR1:BURS:STAT?", "1")),
    *(("TRIG:SOUR?", "BUS"), ("SOUR1:BURS:NCYC?", "+3.000000000000000E+00")),
    *("OUTP1 1", ("OUTP1?", "1")),
)


def set_up(trigger, read_back=(("NRDGS?", "3, 2"),), scale=SCALE):
    timing = [
        ("TRIG?", "2" if "TRIG EXT" in trigger else "1"),
        ("DELAY?", " 10.0000000E-03" if "DELAY 0.01" in trigger else "0"),
        *(("AZERO?", "0"), ("TBUFF?", "0")),
    ]
    return [
        *(*STOP, ("ERR?", "0"), "DCV 10", "INBUF ON", "AZERO OFF", "DISP OFF", "FIXEDZ OFF"),
        *("MATH OFF", "MMATH OFF", *twice("TEMP?", "36.9")),
        *("APER 1E-05", "MFORMAT SINT", "OFORMAT SINT", *trigger),
        *(
            "TBUFF OFF",
            "MEM FIFO",
            "CSB",
            ("ERR?", "0"),
            *READ_BACK,
            ("ARANGE?", "0"),
            *timing,
            *read_back,
            scale,
        ),
    ]


def fetch(block=BLOCK, copy=None):
    return [
        *(("MCOUNT?", "3"), ("ERR?", "0"), *READ_BACK, SCALE, "END ON"),
        *(("RMEM 1,3", block), ("RMEM 1,3", copy or block), "END ALWAYS", ("MCOUNT?", "3")),
    ]


CLOCKED = ["EXTOUT OFF", "TRIG AUTO", "DELAY 0", "NRDGS 3,EXT"]
BUSY, READY = ("<poll>", 0), ("<poll>", 16)
NOT_RESTARTED = [*STOP, ("INBUF?", "1")]


def clocked(*after_firing):
    before = [*CLOCK, *to("m", *set_up(CLOCKED), "TARM SGL", BUSY), "g *TRG", *to("m", BUSY)]
    return run(*before, *to("m", *after_firing, *STOP), *STOP_CLOCK)


def run(*steps):
    script = Script(*to("m", *RANGING), *steps)
    meter, clock = create_digitizer("3458A", script.link("m")), script.link("g")
    try:
        meter.select_range(SETTINGS)
        return capture([(meter, SETTINGS)], 8192, 3, create_clock("33500B", clock))
    finally:
        assert list(script.steps) == []


def test_generator_sequence():
    result = clocked(("<poll>", 0), READY, *fetch())
    record = result.records["m"]
    assert record.counts.tolist() == [0x1B2B, -2, 0x0A0D]
    assert (record.scale, record.temperature, record.settings) == (5e-4, 36.9, SETTINGS)
    assert (result.sample_rate, result.timebase) == (8192, "g")


def test_master_and_slave_sequence():
    master = ["EXTOUT APER,NEG", "TRIG AUTO", "DELAY 0.01", "TIMER 0.0001221", "NRDGS 3,TIMER"]
    with Script(
        *to("m", *set_up(master, [("NRDGS?", "3, 6"), ("TIMER?", " 122.100000E-06")])),
        *to("s", *set_up(["EXTOUT OFF", "TRIG EXT", "DELAY 0", "NRDGS 3,EXT"])),
        *(*to("s", "TARM SGL", BUSY), *to("m", "TARM SGL", BUSY), *to("s", BUSY)),
        *(*to("m", READY), *to("s", READY)),
        *(*to("m", *fetch()), *to("s", *fetch()), *to("m", *STOP, "DCV 1000")),
        *to("s", *STOP, "DCV 1000"),
    ) as script:
        meters = [(create_digitizer("3458A", script.link(name)), SETTINGS) for name in "ms"]
        result = capture(meters, 8192, 3)
    assert result.sample_rate == pytest.approx(8190.008, abs=1e-3)
    assert result.timebase == "m"


@pytest.mark.parametrize("code", [32767, -32768])
def test_overload_hands_the_counts_over(code):
    with pytest.raises(Overload, match="m: overload in 1 of 3 samples on the 10 V") as raised:
        clocked(READY, *fetch(struct.pack(">3h", code, 1, 2)))
    assert raised.value.capture.records["m"].counts.tolist() == [2, 1, code]


@pytest.mark.parametrize(
    ("steps", "error", "message"),
    [
        ([("<poll>", 24)], MeterRestarted, "restarted"),
        ([READY, "MCOUNT?", *STOP, ("INBUF?", "0")], MeterRestarted, "restarted"),
        ([READY, ("MCOUNT?", "3"), ("ERR?", "4"), *NOT_RESTARTED], LostTriggers, "too fast"),
        ([READY, ("MCOUNT?", "4"), ("ERR?", "0"), *NOT_RESTARTED], LostTriggers, "4 of 3"),
        (
            [*[("<poll>", 0)] * 40, *NOT_RESTARTED, ("MCOUNT?", "0"), ("ERR?", "0")],
            LostTriggers,
            "0 of 3 readings taken; check the cable",
        ),
        (
            [READY, ("MCOUNT?", "3"), ("ERR?", "1"), ("AUXERR?", "16"), *NOT_RESTARTED],
            Refused,
            r"hardware error \(A/D convergence\)",
        ),
        ([READY, *fetch(BLOCK[:5])[:-3], *NOT_RESTARTED], ShortTransfer, "5 of 6"),
        ([READY, *fetch(BLOCK, BLOCK[::-1])[:-1], *NOT_RESTARTED], StaleBytes, "differ"),
        ([READY, *fetch(BLOCK, BLOCK + b"\xff"), *NOT_RESTARTED], StaleBytes, "follow"),
        ([READY, *fetch()[:7], ("ISCALE?", "5.1E-4"), *NOT_RESTARTED], GarbledReply, "ISCALE"),
    ],
)
def test_faults_are_named_and_the_bench_is_left_idle(steps, error, message):
    with pytest.raises(error, match=message):
        clocked(*steps)


@pytest.mark.parametrize("scale", ["1", "5E-5", "5E-3", "0", "-5E-4"])
def test_a_scale_that_does_not_fit_the_range_is_refused(scale):
    with pytest.raises(GarbledReply, match="volts per count"):
        run(*CLOCK, *to("m", *set_up(CLOCKED, scale=("ISCALE?", scale)), *STOP), *STOP_CLOCK)


def test_impossible_settings_are_refused_before_any_traffic():
    meter = create_digitizer("3458A", Script().link("m"))
    with pytest.raises(SettingsError, match=r"m: .* too long"):
        capture([(meter, SETTINGS)], 80000, 3)
    with pytest.raises(SettingsError, match="distinct"):
        capture([(meter, SETTINGS)] * 2, 8192, 3)


GREETING = ["<clear>", "TARM HOLD", "END ALWAYS", "<clear>"]


def test_connecting_to_a_meter():
    reset = ["<clear>", "RESET", "TARM HOLD", "END ALWAYS", "<clear>"]
    steps = [*GREETING, *twice("ID?", "HP3458A"), *reset, *twice("MSIZE?", "20480, 14336")]
    with Script(*to("m", *steps)) as script:
        meter = create_digitizer("3458A", script.link("m"))
        assert (meter.connect().model, meter.memory()) == ("3458A", 20480)


def test_direct_sampling_has_an_acal_temperature_of_its_own():
    with Script(*to("m", *twice("CAL? 175", "36.1"), *twice("CAL? 177", "38.4"))) as script:
        meter = create_digitizer("3458A", script.link("m"))
        assert (meter.acal_temperature(), meter.acal_temperature("AC")) == (36.1, 38.4)


def test_another_meter_is_refused():
    script = Script(*to("m", *GREETING, *twice("ID?", "HP3457A")))
    with script, pytest.raises(WrongModel, match="HP3457A"):
        create_digitizer("3458A", script.link("m")).connect()
