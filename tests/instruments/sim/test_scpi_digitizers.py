"""The simulated 8588A and 34465A: through raw PyVISA, and then through their drivers."""

from threading import Event

import numpy as np
import pytest

import instruments as ins
from instruments.sim import (
    BenchSpec,
    CalibratorSpec,
    GeneratorSpec,
    MeterSpec,
    RangeSpec,
    SimulatedBench,
    Stated,
)

from .rig import code, phasor, phasors

USB, LAN = "USB0::0x0F7E::0x8009::1::INSTR", "TCPIP::meter::3490::SOCKET"
GPIB = "GPIB0::23::INSTR"


class Pair:
    """Two meters on 5 V, "A" and "B". Each is a model, or a model and the keys of its spec."""

    def __init__(self, *meters, hertz=50, real=False, addresses=("GPIB0::22::INSTR", USB)):
        given = [(each, {}) if isinstance(each, str) else each for each in meters]
        specs = tuple(
            MeterSpec(name, address, "L1.voltage", model=model, **keys)
            for name, address, (model, keys) in zip("AB", addresses, given, strict=False)
        )
        switches = {"hidden_errors": False, "noise": real, "quantisation": real}
        source, clock = CalibratorSpec("GPIB0::18::INSTR"), GeneratorSpec("GPIB0::10::INSTR")
        self.bench = SimulatedBench(BenchSpec(source, specs, clock, **switches), seed=1)
        self.specs, manager = specs, self.bench.resource_manager()
        self.raw = [manager.open_resource(s.resource, read_termination="\n") for s in specs]
        bus = ins.Bus(manager, time=self.bench)
        self.meters = [ins.create_digitizer(s.model, bus.link(s.name, s.resource)) for s in specs]
        self.clock = ins.create_clock("33500B", bus.link("clock", clock.resource))
        calibrator = ins.create_calibrator("6105A", bus.link("source", source.resource))
        for instrument in (calibrator, self.clock, *self.meters):
            instrument.connect()
        calibrator.apply(ins.SourceSettings(hertz, {"L1.voltage": ins.ChannelSettings(5)}))
        calibrator.output_on()
        self.bench.sleep(5)

    def capture(self, rate, samples, *, clocked=True, fixed=None, **options):
        usual = {"peak": 7.1, "sample_rate": rate, "samples": samples, "highest_frequency": 50}
        usual |= fixed or {}
        chosen = [ins.plan_meter(s.model, memory=10**9, **usual) for s in self.specs]
        meters = list(zip(self.meters, chosen, strict=True))
        return ins.capture(meters, rate, samples, self.clock if clocked else None, **options)


def volts(taken, name="A"):
    return taken.records[name].counts * taken.records[name].scale


@pytest.mark.parametrize("packing", ["PACK4", "PACK2"])
@pytest.mark.parametrize("address", [USB, LAN, GPIB])
def test_an_8588a_reads_the_mean_of_its_conversions(packing, address):
    pair = Pair("8588A", hertz=800, addresses=[address])
    taken = pair.capture(3001, 500, fixed={"aperture": 300e-6, "format": packing})
    n, step = 1500, np.pi * 800 * 200e-9
    gain = np.sin(n * step) / (n * np.sin(step))
    assert abs(phasor(volts(taken), 3001, 800)) == pytest.approx(5 * gain, rel=5e-6)


@pytest.mark.parametrize(
    ("first", "clocked"), [("3458A", True), ("3458A", False), ("8558A", True), ("34470A", True)]
)
@pytest.mark.parametrize(("second", "function"), [("8588A", "DIGV"), ("34465A", "DCV")])
def test_mixed_meters_differ_only_by_their_delays_and_poles(first, clocked, second, function):
    def front(model, function, pole, delay):
        known = RangeSpec(function, 10, pole=Stated(pole), model=model)
        return model, {"ranges": (known,), "delay": Stated(delay)}

    own = "DIGV" if first == "8558A" else "DCV"
    pair = Pair(front(first, own, 100e3, 0), front(second, function, 16e3, 0.7e-6))
    taken = pair.capture(4000, 400, clocked=clocked, fixed={"aperture": 100e-6})
    ratio = phasor(volts(taken, "B"), 4000) / phasor(volts(taken), 4000)
    expected = np.exp(2j * np.pi * 50 * 0.7e-6) * (1 + 50j / 100e3) / (1 + 50j / 16e3)
    assert ratio == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("model", "span"), [("8588A", 200e-9), ("34465A", 1e-6)])
def test_trigger_jitter_is_as_wide_as_its_clock(model, span):
    taken = Pair(model, hertz=850, real=True).capture(4096, 4096, fixed={"aperture": 20e-6})
    angle = 2 * np.pi * 850 * np.arange(4096) / 4096
    line = phasor(volts(taken), 4096, 850)
    residual = volts(taken) - np.sqrt(2) * (line * np.exp(1j * angle)).imag
    assert residual.std() == pytest.approx(5 * 2 * np.pi * 850 * span / 12**0.5, rel=0.1)


def test_the_34465as_own_rate_is_not_the_nominal_one():
    taken = Pair("34465A").capture(50e3, 5000, clocked=False)
    assert taken.sample_rate != 50e3
    assert phasors(volts(taken), taken.sample_rate, 50)[2] < 1e-6


@pytest.mark.parametrize(
    ("meters", "rate", "samples", "clocked"),
    [
        (["34465A"], 20e3, 120_000, False),
        (["8588A", "34465A"], 5000, 50_000, True),
        (["8588A"], 1e6, 2**18 + 5, False),
    ],
)
def test_a_long_record_comes_in_blocks_with_no_gap(meters, rate, samples, clocked):
    pair, blocks = Pair(*meters, addresses=(USB, GPIB)), []
    taken = pair.capture(rate, samples, clocked=clocked, keep=lambda _, block: blocks.append(block))
    whole = np.concatenate(blocks) * taken.records[pair.specs[-1].name].scale
    assert (len(blocks) > 1, len(whole)) == (True, samples)
    line, _, worst = phasors(whole, taken.sample_rate, 50)
    assert (abs(line[0]), worst) == pytest.approx((5, 0), abs=1e-3)


def test_a_drained_34465a_drops_the_reading_of_its_masters_extra_pulse(monkeypatch):
    monkeypatch.setattr("instruments._keysight34465a._driver.BLOCK", 500)
    taken = Pair("3458A", "34465A").capture(5000, 3000, clocked=False, fixed={"aperture": 20e-6})
    assert np.abs(volts(taken) - volts(taken, "B")).max() < 0.01  # one sample is 0.44 V


def test_a_host_that_stalls_loses_readings_and_is_told():
    pair = Pair("34465A")
    with pytest.raises(ins.Overrun, match="overwritten"):
        pair.capture(10e3, 100_000, clocked=False, keep=lambda *_: pair.bench.sleep(5.1))
    assert code(pair.raw[0]) == 0  # the meter itself queued no error


def test_samples_that_the_timer_could_not_keep_to_are_refused():
    pair = Pair("34465A")
    meter, arm = pair.meters[0], pair.meters[0].arm
    meter.arm = lambda: (pair.raw[0].write("VOLT:RANG:AUTO ON"), arm())[1]
    with pytest.raises(ins.LostTriggers, match="not taken on time"):
        pair.capture(5000, 100, clocked=False)


def test_a_34465a_loses_edges_that_come_too_fast():
    with pytest.raises(ins.LostTriggers, match="50 of 100 readings"):
        Pair("34465A").capture(8192, 100)


@pytest.mark.parametrize("model", ["8588A", "34465A"])
def test_a_loose_cable_a_restart_and_an_overload_are_named(model):
    pair = Pair(model)
    pair.bench.unplug_trigger("A")
    with pytest.raises(ins.LostTriggers, match="check the cable"):
        pair.capture(4000, 100)
    pair.bench.unplug_trigger("A", False)
    with pytest.raises(ins.MeterRestarted):
        pair.capture(4000, 100, started=lambda: pair.bench.power_cycle("A"))
    with pytest.raises(ins.Overload):
        pair.capture(4000, 100, fixed={"peak": 1})
    assert abs(phasor(volts(pair.capture(4000, 100)), 4000)) == pytest.approx(5, rel=1e-3)


def test_unread_readings_on_usb_are_got_rid_of():
    pair, cancel = Pair("8588A", addresses=[USB]), Event()
    with pytest.raises(ins.Cancelled):
        pair.capture(1e6, 2**18 + 5, clocked=False, cancel=cancel, keep=lambda *_: cancel.set())
    assert "8588A" in pair.raw[0].query("*IDN?")
    # A program that was killed sends no *RST.
    pair.raw[0].write('FUNC "DIG:VOLT";:FORM PACK,4;:TRIG:COUN 5000;:READ?')
    pair.bench.sleep(1)
    pair.raw[0].clear()
    pair.raw[0].write("*CLS")
    assert pair.raw[0].read_bytes(7) == b"#520000"
    assert pair.meters[0].connect().model == "8588A"


@pytest.mark.parametrize(
    ("model", "commands", "error"),
    [
        ("8588A", "DIG:VOLT:APER 1E-3", -113),
        ("8588A", "DIG:APER 4E-3", -222),
        ("8588A", "TRIG:COUN 10000001", -222),
        ("8588A", 'FUNC "DIG:VOLT";:DIG:APER 1E-5;:TRIG:SOUR TIM;TIM 1E-5;COUN 9;:INIT', -211),
        ("8588A", 'FUNC "RES"', -200),
        ("34465A", "VOLT:ZERO:AUTO OFF;:VOLT:APER 1E-4;:SAMP:SOUR TIM;TIM 1E-4", -221),
        ("34465A", "VOLT:APER 1E-5", -222),
        ("34465A", "TRIG:SOUR BUS;:INIT;:INIT", -213),
        ("34465A", "*TRG", -211),
        ("34465A", "FETC?", -230),
        ("34465A", "DATA:REM? 1", -222),
    ],
)
def test_what_the_real_meter_refuses(model, commands, error):
    pair = Pair(model)
    pair.raw[0].write(commands)
    pair.bench.sleep(1)
    assert (code(pair.raw[0]), code(pair.raw[0])) == (error, 0)


def test_a_drain_is_a_block_even_in_ascii():
    meter = Pair("34465A").raw[0]
    meter.query("SAMP:COUN 4;:INIT;*OPC?")
    assert meter.query("R? 3")[:4] == "#247"  # as in the manual
    assert (meter.query("DATA:POIN?"), meter.query("R? 3")[:4]) == ("+1", "#215")
