"""The SCPI meter's driver, and the simulated power meter. Expected values are closed forms."""

import math

import numpy as np
import pytest

import instruments as ins
from instruments import ChannelSettings, Harmonic, Modulation, SourceSettings, sim

from .scripted import Script, to, twice

SOURCE, METER, SAMPLER = "GPIB0::18::INSTR", "GPIB0::5::INSTR", "GPIB0::22::INSTR"
EMPTY = ("SYST:ERR?", '0,"No error"')
POINT = {
    "L1.voltage": ChannelSettings(230),
    "L1.current": ChannelSettings(5, angle=-60),
    "L2.voltage": ChannelSettings(100, angle=-120, harmonics=(Harmonic(3, 10),)),
    "L2.current": ChannelSettings(2, harmonics=(Harmonic(3, 0.5),)),
    "L3.voltage": ChannelSettings(100, angle=120, flicker=Modulation(40, 10, "square")),
}


def powered(seed=1, session=0, fitted=True, **switches):
    spec = sim.BenchSpec(
        sim.CalibratorSpec(SOURCE, phases=3),
        (sim.MeterSpec("U", SAMPLER, "L1.voltage"),),
        meter_under_test=sim.PowerMeterSpec(METER) if fitted else None,
        **switches,
    )
    world = sim.SimulatedBench(spec, seed, session)
    bus = ins.Bus(world.resource_manager(), time=world)
    source = ins.create_calibrator("6105A", bus.link("calibrator", SOURCE))
    source.connect()
    source.apply(SourceSettings(50, POINT))
    source.output_on()
    world.sleep(5)
    return world, bus, source


def read(bus, query):
    meter = ins.ScpiMeter(bus.link("item", METER), ["*RST", "*OPC?"], {"x": query})
    assert meter.connect().serial == "SIMULATED"
    return meter.read("x")


def test_a_perfect_meter_shows_the_rounded_closed_forms():
    _, bus, source = powered(hidden_errors=False, noise=False)
    apparent = 1150 + math.hypot(100, 10) * math.hypot(2, 0.5)
    for query, value in {
        "MEASure:FREQuency?": 50,
        "MEAS:VOLT?": 230,
        "measure:voltage? 2": round(math.hypot(100, 10), 3),
        "MEAS:VOLT? 3": round(100 * math.sqrt((1.2**2 + 0.8**2) / 2), 3),
        "MEAS:CURR? 2": round(math.hypot(2, 0.5), 4),
        "MEAS:PHAS? 1": -60,
        "MEAS:POW:ACT? 2": 205,
        "MEASure:POWer:REACtive? 1": round(1150 * math.sqrt(3) / 2, 2),
        "MEAS:POW:PFAC? 1": 0.5,
        "MEAS:POW:ACT? TOTal": 780,
        "MEAS:POW:APP? TOT": round(apparent, 2),
        "MEAS:POW:PFAC? TOT": round(780 / apparent, 5),
    }.items():
        assert read(bus, query) == value, query
    source.output_off()
    assert read(bus, "MEAS:VOLT? 1") == read(bus, "MEAS:POW:ACT? TOT") == 0
    with pytest.raises(ins.Refused, match="no valid reading"):
        read(bus, "MEAS:POW:PFAC? 1")


def test_a_rejected_command_quotes_the_error_queue():
    _, bus, _ = powered()
    queries = {"typo": "MEAS:WATT?", "L4": "MEAS:VOLT? 4", "good": "MEAS:VOLT? 1"}
    meter = ins.ScpiMeter(bus.link("item", METER), queries=queries)
    meter.connect()
    with pytest.raises(ins.Refused, match=r"item: .*Undefined header \(-113\).*MEAS:WATT"):
        meter.read("typo")
    with pytest.raises(ins.Refused, match="out of range"):
        meter.read("L4")
    assert meter.read("good") == pytest.approx(230, rel=1e-3)
    with pytest.raises(ins.SettingsError, match="no query for 'P'"):
        meter.read("P")
    with pytest.raises(ins.Refused, match=r"Undefined header.*RANG 5"):
        ins.ScpiMeter(bus.link("item", METER), ["RANG 5"]).connect()
    with pytest.raises(ins.SettingsError, match="one-line"):
        ins.ScpiMeter(bus.link("item", METER), ["*RST\n*CLS"])


def test_hidden_errors_have_the_stated_size():
    gains, angles = [], []
    for seed in range(12):
        world, bus, _ = powered(seed, noise=False)
        u, i = (world.terminals().channels[f"L1.{k}"].tones[0] for k in ("voltage", "current"))
        gains.append(read(bus, "MEAS:VOLT?") / u.rms - 1)
        angles.append(read(bus, "MEAS:PHAS?") - math.degrees(i.phase - u.phase))
    assert np.std(gains) == pytest.approx(100e-6, rel=0.5)
    assert np.std(angles) == pytest.approx(0.005, rel=0.5)


def test_noise_follows_the_session_and_not_the_time():
    def series(session, pause):
        world, bus, _ = powered(session=session)
        world.sleep(pause)
        return [read(bus, "MEAS:VOLT?") for _ in range(20)]

    first = series(0, 0)
    assert first == series(0, 1000) != series(1, 0)
    assert np.std(first) / 230 == pytest.approx(10e-6, rel=0.5)


def test_the_meter_changes_no_other_instruments_draws():
    def counts(fitted):
        _, bus, _ = powered(fitted=fitted)
        if fitted:
            read(bus, "MEAS:VOLT?")
        sampler = ins.create_digitizer("3458A", bus.link("U", SAMPLER))
        sampler.connect()
        plan = ins.plan_meter("3458A", peak=330, sample_rate=1000, samples=64, highest_frequency=50)
        return ins.capture([(sampler, plan)], 1000, 64, None).records["U"].counts.tolist()

    assert counts(True) == counts(False)


@pytest.mark.parametrize(
    ("reply", "after", "error"),
    [
        *[(code, [EMPTY], ins.Refused) for code in ("9.9E37", "-9.9E+37", "+9.91000E+37")],
        *[
            (text, ["<clear>", EMPTY], ins.GarbledReply)
            for text in ("230,1", "1;2", "230 V", "NAN", "INF", "1_0", b"230.1")
        ],
        ("230", [("SYST:ERR?", '-230,"Data corrupt or stale"'), EMPTY], ins.Refused),
        (None, ["<clear>", ("SYST:ERR?", '-420,"Query UNTERMINATED"'), EMPTY], ins.BusTimeout),
        (None, ["<clear>", "SYST:ERR?"], ins.BusTimeout),
    ],
)
def test_only_one_plain_number_is_a_reading(reply, after, error):
    start = ["<clear>", *twice("*IDN?", "Acme,W1,7,2"), "*CLS", EMPTY, "HEAD OFF", EMPTY]
    with Script(*to("m", *start, ("U?", reply), *after, ("U?", "+2.3E+02"), EMPTY)) as script:
        meter = ins.ScpiMeter(script.link("m"), ["HEAD OFF"], {"U": "U?"})
        assert meter.connect().model == "W1"
        with pytest.raises(error, match=r"U\?"):
            meter.read("U")
        assert meter.read("U") == 230
