"""The exact exchange with an 8588A and a 34465A, and what their drivers make of bad replies."""

import struct

import pytest

from instruments import (
    GarbledReply,
    LostTriggers,
    Refused,
    ShortTransfer,
    StaleBytes,
    WrongModel,
    capture,
    create_digitizer,
    plan_meter,
)

from .scripted import Script, to, twice

NO_ERROR = ("SYST:ERR?", '+0,"No error"')
STOP = ["<clear>", "ABOR"]
SAMPLING = ["INIT", "*OPC", ("*ESR?", "0"), ("*ESR?", "1")]
SCALE = ("FORM:SCALE?", "1.0124046414e-08")  # as logged from a real 8558A
COUNTS = (4096, -8192, 0x0A0A0A0A)  # the last is all line feeds
PACKED = b"#212" + struct.pack(">3i", *COUNTS) + b"\n"
VOLTS = (1.5, -0.25, 3.25)
REAL = b"#224" + struct.pack(">3d", *VOLTS) + b"\n"


def settings(*rows):
    """Each command with the reply to its query: all are sent, and then all are read back."""
    return [*(sent for sent, _ in rows), NO_ERROR, *read_back(*rows)]


def read_back(*rows):
    return [(f"{sent.split()[0]}?", reply) for sent, reply in rows]


FLUKE_RANGE = (
    ("DIG:VOLT:RANG 10", "1.0E+01"),
    ('FUNC "DIG:VOLT"', '"DIG:VOLT"'),
    ("DIG:VOLT:COUP:SIGN DC10M", "DC10M"),
)
FLUKE_SET_UP = [
    *STOP,
    "*CLS",
    *settings(*FLUKE_RANGE),
    *("DISP OFF", "CALC:SST:STAT OFF", "TRIG:RES", "FORM PACK,4"),
    *settings(
        ("DIG:FILT 3MHZ", "3MHZ"),
        ("DIG:APER 1.98E-05", "1.98E-05"),  # 100 conversions
        ("ARM:LAY1:SOUR IMM", "IMM"),
        ("ARM:LAY2:DEL:AUTO OFF", "0"),
        ("ARM:LAY1:DEL:AUTO OFF", "OFF"),
        ("TRIG:SOUR TIM", "TIM"),
        ("TRIG:TIM 0.001", "1.0E-03"),
        ("TRIG:COUN 3", "3"),
        ("TRIG:DEL:AUTO OFF", "0"),
        ("TRIG:DEL 0", "0.0E+00"),
        ("TRIG:HOLD:AUTO OFF", "0"),
    ),
    ("FORM?", "PACK,4"),
    SCALE,
    SCALE,
]
KEYSIGHT_RANGE = (
    ("VOLT:DC:RANG 10", "+1.00000000E+01"),
    ("VOLT:DC:RANG:AUTO OFF", "0"),
    ("VOLT:IMP:AUTO OFF", "0"),
)
KEYSIGHT_SET_UP = [
    *STOP,
    "*CLS",
    *settings(*KEYSIGHT_RANGE),
    *('FUNC "VOLT:DC"', "FORM:DATA REAL,64"),
    *settings(
        ("SAMP:SOUR IMM", "IMM"),
        ("VOLT:DC:ZERO:AUTO OFF", "0"),
        ("VOLT:DC:APER 2E-05", "+2.00000000E-05"),
        ("TRIG:DEL 0", "+0.00000000E+00"),
        ("TRIG:SOUR IMM", "IMM"),
        ("TRIG:COUN 1", "+1.00000000E+00"),
        ("SAMP:COUN 3", "+3"),
    ),
    *(("FUNC?", '"VOLT"'), ("VOLT:DC:APER:ENAB?", "1"), ("TRIG:DEL:AUTO?", "0")),
    "SAMP:TIM 0.001",
    *settings(("SAMP:SOUR TIM", "TIM")),
    *twice("SAMP:TIM?", "+1.00040000E-03"),
]


def take(model, *steps, **options):
    chosen = plan_meter(
        model, peak=5, sample_rate=1000, samples=3, highest_frequency=50, aperture=20e-6
    )
    with Script(*to("U", *steps)) as script:
        meter = create_digitizer(model, script.link("U"), **options)
        return capture([(meter, chosen)], 1000, 3)


def fluke(*replies, after=None):
    ending = [*read_back(*FLUKE_RANGE), SCALE, *STOP] if after is None else after
    return [*FLUKE_SET_UP, *SAMPLING, NO_ERROR, *(("FETC?", each) for each in replies), *ending]


def test_an_8588a_capture():
    record = take("8588A", *fluke(PACKED, PACKED)).records["U"]
    assert (tuple(record.counts), record.scale) == (COUNTS, 1.0124046414e-08)


@pytest.mark.parametrize("layout", [">i4x", ">4xi"])
def test_readings_padded_at_either_end(layout):
    padded = b"#224" + b"".join(struct.pack(layout, count) for count in COUNTS) + b"\n"
    assert tuple(take("8558A", *fluke(padded), read_twice=False).records["U"].counts) == COUNTS


@pytest.mark.parametrize(
    ("reply", "error"),
    [
        (b"#18" + PACKED[4:12] + b"\n", LostTriggers),
        (PACKED[:-5], ShortTransfer),
        (PACKED[:-1] + b"\x00\n", StaleBytes),
        (b"9.91E+37\n", GarbledReply),
        (b"#224" + bytes(range(1, 25)) + b"\n", GarbledReply),
    ],
)
def test_a_bad_block_is_refused_and_its_rest_discarded(reply, error):
    with pytest.raises(error):
        take("8588A", *fluke(reply, after=[*STOP, "*RST", ("*ESR?", "0"), *STOP]))


def test_copies_that_differ_are_refused():
    damaged = PACKED[:7] + b"\x01" + PACKED[8:]
    with pytest.raises(StaleBytes, match="differ"):
        take("8588A", *fluke(PACKED, damaged, after=[*STOP, ("*ESR?", "0"), *STOP]))


def test_a_34465a_capture_has_the_rate_that_was_read_back():
    checks = [("STAT:QUES:EVEN?", "+0"), NO_ERROR, *read_back(*KEYSIGHT_RANGE)]
    taken = take("34465A", *KEYSIGHT_SET_UP, *SAMPLING, *checks, *twice("FETC?", REAL), *STOP)
    assert tuple(taken.records["U"].counts) == VOLTS
    assert taken.sample_rate == pytest.approx(999.60016, abs=1e-5)


@pytest.mark.parametrize(("events", "code"), [("+16384", "overrun"), ("+4", "mistimed")])
def test_the_34465as_silent_faults(events, code):
    after = [*STOP, ("*ESR?", "0"), *STOP]
    with pytest.raises(LostTriggers) as raised:
        take("34470A", *KEYSIGHT_SET_UP, *SAMPLING, ("STAT:QUES:EVEN?", events), *after)
    assert raised.value.code == code


@pytest.mark.parametrize("model", ["8588A", "8558A", "34465A", "34470A"])
def test_nothing_but_the_identity_query_reaches_another_model(model):
    steps = to("U", "<clear>", *twice("*IDN?", "FLUKE,5522A,1234567,1.1+1.3+1.8"))
    with Script(*steps) as script, pytest.raises(WrongModel, match=f"5522A.*not as a {model}"):
        create_digitizer(model, script.link("U")).connect()


def connecting(firmware, options):
    identity = f"Keysight Technologies,34465A,MY1,{firmware}-02.40-02.16-00.51-03-01"
    reset = ["*RST", "*CLS", ("*OPC?", "1")]
    return Script(*to("U", "<clear>", *twice("*IDN?", identity), *reset, *twice("*OPT?", options)))


@pytest.mark.parametrize(
    ("firmware", "options", "readings"), [("A.02.16", "DIG,MEM", 2e6), ("A.03.00", "0,0", 50e3)]
)
def test_a_34465a_says_what_memory_it_has(firmware, options, readings):
    with connecting(firmware, options) as script:
        meter = create_digitizer("34465A", script.link("U"), extended_memory=True)
        assert meter.connect().serial == "MY1"
        assert meter.memory() == 8 * readings


def test_a_34465a_that_cannot_digitize_is_refused():
    with connecting("A.02.16", "0,MEM") as script, pytest.raises(Refused, match="option DIG"):
        create_digitizer("34465A", script.link("U")).connect()
