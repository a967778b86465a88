"""A 3458A that streams, on the simulated bench. Expected waveforms are closed forms."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest
import pyvisa

import instruments as ins
from instruments import ChannelSettings, SourceSettings, sim
from instruments._receiver import ThreadedReceiver

ADDRESSES = {"source": "GPIB0::18::INSTR", "clock": "GPIB0::10::INSTR"}
ADDRESSES |= {"U": "GPIB1::22::INSTR", "I": "GPIB2::22::INSTR"}
POINT = {"L1.voltage": ChannelSettings(230), "L1.current": ChannelSettings(4, angle=-60)}


def simulated():
    spec = sim.BenchSpec(
        sim.CalibratorSpec(ADDRESSES["source"]),
        (
            sim.MeterSpec("U", ADDRESSES["U"], "L1.voltage"),
            sim.MeterSpec("I", ADDRESSES["I"], "L1.current"),
        ),
        sim.GeneratorSpec(ADDRESSES["clock"]),
        (sim.ShuntSpec("5 A", 5, sim.Stated(0.16)),),
        hidden_errors=False,
        noise=False,
    )
    return sim.SimulatedBench(spec, seed=1)


def connected(world, bus=None, address=lambda each: each, **options):
    entries = []
    log = SimpleNamespace(record=entries.append)
    bus = bus or ins.Bus(world.resource_manager(), time=world, transcript=log, digests=True)
    links = {name: bus.link(name, address(each)) for name, each in ADDRESSES.items()}
    source = ins.create_calibrator("6105A", links["source"], ramp=0)
    clock = ins.create_clock("33500B", links["clock"])
    meters = [ins.create_digitizer("3458A", links[n], streaming=True, **options) for n in "UI"]
    for each in (source, clock, *meters):
        each.connect()
    source.apply(SourceSettings(50, POINT))
    source.output_on()
    world.sleep(10)
    return SimpleNamespace(world=world, clock=clock, meters=meters, entries=entries)


def take(bench, rate=1000, samples=20_000, clocked=True, **options):
    request = {"sample_rate": rate, "samples": samples, "highest_frequency": 50, "memory": 10**9}
    meters = [
        (meter, ins.plan_meter("3458A", peak=peak, **request))
        for meter, peak in zip(bench.meters, (400, 1), strict=True)
    ]
    return ins.capture(meters, rate, samples, bench.clock if clocked else None, **options)


def assert_whole(result, samples):
    """A gap anywhere would leave a residual, and a late meter another angle."""
    turn = 2 * np.pi * 50 * np.arange(samples) / result.sample_rate
    basis, phasors = np.column_stack((np.cos(turn), -np.sin(turn))), []
    for record in result.records.values():
        volts = record.counts * record.scale
        fit = np.linalg.lstsq(basis, volts)[0]
        assert np.abs(volts - basis @ fit).max() < 1e-3 * np.hypot(*fit)
        phasors.append(complex(*fit))
    assert np.degrees(np.angle(phasors[1] / phasors[0])) == pytest.approx(-60, abs=0.1)


@pytest.mark.parametrize("clocked", [True, False])
def test_a_record_beyond_the_memory_has_no_gap(clocked):
    bench = connected(simulated())
    assert_whole(take(bench, clocked=clocked), 20_000)
    sent = [e["text"].strip() for e in bench.entries if e["instrument"] == "U" and "text" in e]
    armed = sent.index("END OFF")
    assert sent[armed + 1] == ("TARM SGL" if clocked else "TARM SYN")
    assert "MEM OFF" in sent[:armed]
    assert not any(command.startswith("RMEM") for command in sent)
    blocks = [(e["first"], e["count"]) for e in bench.entries if "sha256" in e]
    assert blocks[::2] == blocks[1::2] == [(0, 8000), (8000, 8000), (16_000, 4000)]


def test_blocks_are_handed_over_while_the_meters_sample_and_the_output_is_watched():
    bench, kept, looks, shares = connected(simulated()), [], [], []
    now = bench.world.now
    result = take(
        bench,
        keep=lambda name, block: kept.append((name, len(block), now())),
        watch=lambda: looks.append(now()),
        progress=shares.append,
    )
    times = [at - result.started for name, _, at in kept if name == "U"]
    assert times == pytest.approx([8, 16, 20], abs=0.3)
    assert np.diff([result.started, *looks]).max() < 1.1
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert not len(result.records["U"].counts)


def test_a_cancel_ends_the_stream_at_once_and_leaves_the_meters_usable():
    bench, cancel = connected(simulated()), threading.Event()
    started = bench.world.now()
    with pytest.raises(ins.Cancelled):
        take(bench, samples=10**6, cancel=cancel, keep=lambda *_: cancel.set())
    assert bench.world.now() - started < 10
    assert_whole(take(bench, samples=6000), 6000)


@pytest.mark.parametrize("clocked", [True, False])
def test_a_pause_between_reads_is_an_overrun_and_the_next_record_is_one_read(monkeypatch, clocked):
    monkeypatch.setattr("instruments.sim._port._READ_TIME", 5e-3)
    bench = connected(simulated())
    with pytest.raises(ins.Overrun, match="single read"):
        take(bench, samples=10_000, clocked=clocked)
    assert_whole(take(bench, samples=10_000, clocked=clocked), 10_000)


def test_a_lost_edge_is_named():
    bench = connected(simulated())

    def interrupt_the_clock():
        bench.world.unplug_trigger("I")
        bench.world.sleep(1e-3)
        bench.world.unplug_trigger("I", False)

    with pytest.raises(ins.LostTriggers, match="I: lost triggers"):
        take(bench, samples=6000, watch=interrupt_the_clock)


def test_a_restart_in_mid_stream_is_named():
    bench = connected(simulated())
    with pytest.raises(ins.MeterRestarted):
        take(bench, samples=6000, watch=lambda: bench.world.power_cycle("I"))


def test_a_served_bench_streams_through_a_thread_for_each_meter():
    world = simulated()
    with world.serve() as server, ins.Bus(pyvisa.ResourceManager("@py")) as bus:
        bench = connected(world, bus, server.resource, single_read=True)
        assert_whole(take(bench, rate=8000, samples=6000), 6000)
        cancel = threading.Event()
        world.unplug_trigger("I")  # so that its read is still waiting
        with pytest.raises(ins.Cancelled):
            take(bench, rate=8000, samples=6000, cancel=cancel, started=cancel.set)
        assert bench.meters[1].errors() == []


def test_a_thread_asks_a_vendors_library_for_each_block_in_one_read():
    asked, replies = [], [b"abcd", b"ef", b"gh", pyvisa.VisaIOError(-1073807339)]

    def read_bytes(count, chunk_size, break_on_termchar):
        asked.append((count, chunk_size, resource.read_termination))
        if isinstance(reply := replies.pop(0), Exception):
            raise reply
        return reply

    resource = SimpleNamespace(read_bytes=read_bytes, read_termination="\n", timeout=7)
    receiver = ThreadedReceiver("U", resource, [4, 4, 4], 60)
    receiver._thread.join()
    assert [receiver.take(), receiver.take()] == [b"abcd", b"efgh"]
    with pytest.raises(pyvisa.VisaIOError):
        receiver.take()
    assert asked == [(4, 4, None), (4, 4, None), (2, 2, None), (4, 4, None)]
    assert (resource.read_termination, resource.timeout) == ("\n", 7)
