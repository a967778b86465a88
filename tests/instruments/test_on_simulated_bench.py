"""The drivers against the simulated bench. Expected waveforms are closed forms."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest

import instruments as ins
from instruments import ChannelSettings, Harmonic, Interharmonic, Modulation, SourceSettings, sim

NAMES = [f"L{phase}.{kind}" for phase in (1, 2, 3) for kind in ("voltage", "current")]
SHUNT = 0.16
POINT = SourceSettings(
    50, {"L1.voltage": ChannelSettings(230), "L1.current": ChannelSettings(4, angle=-60)}
)


def address(number):
    return f"GPIB0::{number}::INSTR"


def connected(meters=2, follow=True, model="6105A"):
    spec = sim.BenchSpec(
        sim.CalibratorSpec(address(18), model, phases=3, harmonics_follow_fundamental=follow),
        tuple(sim.MeterSpec(name, address(i), name) for i, name in enumerate(NAMES[:meters], 1)),
        sim.GeneratorSpec(address(10)),
        (sim.ShuntSpec("5 A", 5, sim.Stated(SHUNT)),),
        hidden_errors=False,
        noise=False,
    )
    world = sim.SimulatedBench(spec, seed=1)
    bus = ins.Bus(world.resource_manager(), time=world)
    bench = SimpleNamespace(
        world=world,
        bus=bus,
        source=ins.create_calibrator(
            model, bus.link("calibrator", address(18)), harmonics_follow_fundamental=follow
        ),
        clock=ins.create_clock("33500B", bus.link("clock", address(10))),
        meters=[ins.create_digitizer("3458A", bus.link(m.name, m.resource)) for m in spec.meters],
    )
    for instrument in (bench.source, bench.clock, *bench.meters):
        instrument.connect()
    return bench


def measure(bench, point=POINT, rate=8192, samples=1024, clocked=True, fixed=None, **options):
    bench.source.apply(point)
    bench.source.output_on()
    ins.wait(bench.world, 10)
    request = {"sample_rate": rate, "samples": samples, "highest_frequency": min(1000, rate / 3)}
    meters = []
    for meter in bench.meters:
        peak = {"peak": 400 if meter.name.endswith("voltage") else 1}
        meters.append((meter, ins.plan_meter("3458A", **request | peak | (fixed or {}))))
    return ins.capture(meters, rate, samples, bench.clock if clocked else None, **options)


def phasor(result, name, frequency):
    """The rms phasor of the sine term at `frequency`, with aperture and input pole undone."""
    record = result.records[name]
    t = np.arange(record.counts.size) / result.sample_rate + record.settings.aperture / 2
    angles = 2 * np.pi * np.outer(t, sorted({frequency, 50, 250}))
    basis = np.hstack([np.sin(angles), np.cos(angles), np.ones((t.size, 1))])
    fit = np.linalg.lstsq(basis, record.counts * record.scale)[0]
    index = sorted({frequency, 50, 250}).index(frequency)
    value = complex(fit[index], fit[index + angles.shape[1]]) / np.sqrt(2)
    if record.settings.function == "DCV":
        value *= 1 + 1j * frequency / (36e3 if record.settings.range >= 100 else 120e3)
    value /= np.sinc(frequency * record.settings.aperture)
    return value / (SHUNT if name.endswith("current") else 1)


def polar(rms, degrees):
    return rms * np.exp(1j * np.radians(degrees))


def check_point(result):
    voltage, current = (phasor(result, name, 50) for name in NAMES[:2])
    assert abs(voltage) == pytest.approx(230, rel=1e-4)
    # A shift of one sample would be 2°, and a reversed record would make the current lead.
    assert current * abs(voltage) / voltage == pytest.approx(polar(4, -60), rel=1e-4)


@pytest.mark.parametrize("clocked", [True, False])
@pytest.mark.parametrize(
    ("rate", "samples", "fixed"),
    [(8192, 8192, {}), (8192, 1024, {}), (50e3, 4096, {"function": "DSDC"}), (1e5, 8192, {})],
)
def test_two_meters(clocked, rate, samples, fixed):
    bench = connected()
    fractions = []
    result = measure(bench, POINT, rate, samples, clocked, fixed, progress=fractions.append)
    check_point(result)
    assert result.sample_rate == pytest.approx(rate if clocked else 1e7 / round(1e7 / rate))
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert [i.errors() for i in (bench.source, bench.clock, *bench.meters)] == [[]] * 4


@pytest.mark.parametrize(("follow", "clocked"), [(True, True), (False, False)])
def test_three_phases_give_the_same_waveform_under_either_convention(follow, clocked):
    channels, angles = {}, {}
    for phase, angle in (("L1", 0), ("L2", -120), ("L3", 120)):
        channels[f"{phase}.voltage"] = ChannelSettings(230, angle, 0, (Harmonic(5, 20, 40),))
        channels[f"{phase}.current"] = ChannelSettings(3, -25, 0, (Harmonic(5, 0.5, 40),))
        angles |= {f"{phase}.voltage": angle, f"{phase}.current": angle - 25}
    result = measure(connected(6, follow), SourceSettings(50, channels), clocked=clocked)
    start = np.degrees(np.angle(phasor(result, "L1.voltage", 50)))
    for name, channel in channels.items():
        theta = start + angles[name]
        assert phasor(result, name, 50) == pytest.approx(polar(channel.fundamental, theta), 1e-4)
        fifth = polar(channel.harmonics[0].rms, 5 * theta + 40)
        assert phasor(result, name, 250) == pytest.approx(fifth, rel=1e-3)


@pytest.mark.parametrize(
    ("more", "frequency", "rms"),
    [
        ({"interharmonics": (Interharmonic(83, 5), Interharmonic(1217, 0))}, 83, 5),
        ({"flicker": Modulation(10, 8)}, 58, 230 * 0.05 / 2),
        (
            {"harmonics": (Harmonic(5, 20, 0, True),), "modulation": Modulation(50, 8)},
            258,
            20 * 0.5 / 2,
        ),
    ],
)
def test_disturbances_give_their_side_tones(more, frequency, rms):
    point = SourceSettings(50, {"L1.voltage": ChannelSettings(230, **more)})
    result = measure(connected(1), point, samples=8192)
    assert abs(phasor(result, "L1.voltage", frequency)) == pytest.approx(rms, rel=1e-3)


def test_the_next_point_starts_clean():
    bench = connected(model="6100A")
    busy = ChannelSettings(100, dc=-3, flicker=Modulation(5, 0.1, "rectangular", 20))
    bench.source.apply(SourceSettings(60, {"L1.voltage": busy, "L1.current": ChannelSettings(1)}))
    bench.source.output_on()
    result = measure(bench, SourceSettings(50.04, {"L1.voltage": ChannelSettings(230)}))
    assert abs(phasor(result, "L1.voltage", 50)) == pytest.approx(230, rel=1e-4)
    assert abs(phasor(result, "L1.current", 50)) < 1e-4


def test_a_program_that_prepares_no_meter_overloads_none():
    bench = connected(1)
    low = SourceSettings(50, {"L1.voltage": ChannelSettings(5)})
    assert measure(bench, low, fixed={"peak": 8}).records["L1.voltage"].settings.range == 10
    assert abs(phasor(measure(bench), "L1.voltage", 50)) == pytest.approx(230, rel=1e-4)
    assert bench.world.overloads("L1.voltage") == 0


def test_overload():
    with pytest.raises(ins.Overload, match=r"L1\.voltage.*100 V range") as raised:
        measure(connected(1), fixed={"peak": 100})
    assert raised.value.capture.records["L1.voltage"].overloads > 500


def test_a_long_capture_can_be_cancelled_and_the_next_one_works():
    bench, cancel, when = connected(), threading.Event(), []

    def progress(fraction):
        if fraction > 0.1:
            cancel.set()
            when.append(bench.world.now())

    with pytest.raises(ins.Cancelled):
        measure(bench, rate=30, samples=4500, cancel=cancel, progress=progress)
    assert bench.world.now() - when[0] < 0.5
    check_point(measure(bench))


def test_a_meter_reset_in_mid_capture_is_named():
    bench = connected()
    other = bench.bus.link("other", address(2))

    def progress(fraction):
        if 0 < fraction < 0.9:
            other.clear()
            other.write("RESET")

    with pytest.raises(ins.MeterRestarted, match=r"L1\.current"):
        measure(bench, samples=4096, progress=progress)


def test_a_stopped_clock_is_lost_triggers():
    bench = connected()
    with pytest.raises(ins.LostTriggers, match=r"\d+ of 8192 readings"):
        measure(bench, samples=8192, progress=lambda done: done > 0 and bench.clock.stop())
    check_point(measure(bench))


@pytest.mark.overloads
def test_connecting_in_the_middle_of_someone_elses_work():
    bench = connected()
    bench.source.apply(POINT)
    bench.source.output_on()
    blocked, talking = (bench.bus.link("other", address(i)) for i in (1, 2))
    for command in ("PRESET DIG", "TRIG AUTO", "NRDGS 100,EXT", "END OFF", "TARM SGL"):
        blocked.write(command)
    for command in ("PRESET FAST", "END OFF", "TARM AUTO"):
        talking.write(command)
    talking.read_block(3)
    for instrument in (bench.source, *bench.meters):
        instrument.connect()
    assert not bench.source.output_is_on()
    check_point(measure(bench))


def test_autocalibration_takes_its_time():
    bench = connected(1)
    start = bench.world.now()
    bench.meters[0].autocalibrate()
    assert 165 <= bench.world.now() - start < 170
    assert 20 < bench.meters[0].temperature() < 50


@pytest.mark.parametrize(
    "command", ["AZERO OFF", "DELAY 0", "TRIG EXT", "DCV 1", "APER ", "MFORMAT "]
)
def test_a_command_that_never_arrives_cannot_give_a_wrong_record(command, monkeypatch):
    bench, write = connected(), ins.Link.write

    def lossy(link, text):
        if not (link.name == "L1.current" and text.startswith(command)):
            write(link, text)

    monkeypatch.setattr(ins.Link, "write", lossy)
    with pytest.raises(ins.Refused, match=r"L1\.current"):
        measure(bench, clocked=False)


@pytest.mark.parametrize("command", ["TRIG:SOUR BUS", "SOUR1:BURS:STAT ON"])
def test_a_clock_that_would_run_freely_is_refused(command, monkeypatch):
    bench, write = connected(), ins.Link.write
    monkeypatch.setattr(ins.Link, "write", lambda link, text: text == command or write(link, text))
    with pytest.raises(ins.Refused, match="clock"):
        measure(bench)
