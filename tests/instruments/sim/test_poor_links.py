"""The drivers over gateways and adapters that have the faults of real ones."""

import sys
import threading
import time
from contextlib import ExitStack

import numpy as np
import pytest
import pyvisa

import instruments as ins
from instruments import _prologix
from instruments.sim import SimulatedBench

from .rig import Rig, counts, make_spec

METER = "GPIB0::22::INSTR"
FULL_MEMORY = 37888  # DINT readings with option 001
both = pytest.mark.parametrize("prologix", [False, True], ids=["vxi11", "prologix"])


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


def serve(stack, bench, prologix=False, usb=False, timeout=10.0, **flaws):
    server = stack.enter_context(bench.serve(prologix=prologix or usb))
    server.impair(**flaws)
    interface = f"PRLGX-ASRL::socket://127.0.0.1:{server.port}::INTFC" if usb else server.interface
    bus = ins.Bus(pyvisa.ResourceManager("@py"), interface=interface, time=bench, timeout=timeout)
    return stack.enter_context(bus).link("U", server.resource(METER))


def filled(readings):
    """A bench whose meter holds a record, and that record's bytes as read in the process."""
    rig = Rig(u={"extended_memory": True}, i={"extended_memory": True})
    rig.power(volts=50)
    rig.capture(readings)
    return rig.bench, counts(rig.u)[::-1].tobytes()


def recall(link, block, end="ON", cancel=None):
    link.write(f"END {end};RMEM 1,{len(block) // 4}")
    return link.read_block(len(block), cancel)


@pytest.mark.parametrize(
    ("prologix", "flaws"),
    [
        (False, {"loses_bytes": True}),
        (False, {"loses_bytes": True, "bytes_per_second": 2500, "eoi": False}),
        (False, {"longest_read": 1024, "bytes_per_second": 2500}),
        (True, {"bytes_per_second": 2500}),
    ],
)
def test_a_full_memory_arrives_whole(stack, prologix, flaws):
    bench, block = filled(FULL_MEMORY)
    link, start = serve(stack, bench, prologix, **flaws), bench.now()
    assert recall(link, block) == block
    assert bench.now() - start >= len(block) / flaws.get("bytes_per_second", np.inf)
    assert link.query("ID?") == "HP3458A"


def test_lost_bytes_are_never_taken_for_a_record(stack):
    bench, block = filled(1000)
    link = serve(stack, bench, timeout=0.3, longest_read=1024, loses_bytes=True)
    with pytest.raises(ins.ShortTransfer, match="3997 of 4000"):
        recall(link, block)


def test_slow_pieces_do_not_use_up_each_others_time(stack):
    bench = SimulatedBench(make_spec(), 1, realtime=True)
    link = serve(stack, bench, timeout=1.0, longest_read=10, bytes_per_second=400)
    link.write("PRESET DIG;TRIG AUTO;MFORMAT DINT;OFORMAT DINT;MEM FIFO;TARM SGL")
    assert len(recall(link, bytes(400))) == 400  # 40 pieces of 25 ms


def test_a_stop_does_not_wait_for_a_long_read(stack):
    link = serve(stack, SimulatedBench(make_spec(), 1))
    link.write("TARM HOLD;END ALWAYS")
    link.clear()
    cancel = threading.Event()
    threading.Timer(0.2, cancel.set).start()
    with pytest.raises(ins.Cancelled):
        link.read_block(100_000, cancel)  # nothing comes, and the timeout is a minute
    time.sleep(0.2)  # for the gateway to notice
    assert link.query("ID?") == "HP3458A"


@both
def test_a_capture_needs_no_eoi(stack, prologix, monkeypatch):
    monkeypatch.setattr(_prologix, "_READ_TIMEOUT", 0.2)
    bench = SimulatedBench(make_spec(), 1, realtime=True)
    meter = ins.create_digitizer("3458A", serve(stack, bench, prologix, eoi=False))
    meter.connect()
    taken = ins.capture([(meter, ins.MeterSettings("DCV", 1000, 1e-5, "DINT"))], 1000, 100)
    assert taken.records["U"].counts.tolist() == [0] * 100


@pytest.mark.parametrize(("end", "waits"), [("OFF", True), ("ON", False)])
def test_an_adapter_waits_out_its_timeout_after_a_block_without_eoi(stack, end, waits):
    bench, block = filled(100)
    link = serve(stack, bench, prologix=True)
    start = bench._clock._virtual  # leaves out the wall time that this test takes
    recall(link, block, end)
    link.query("END ALWAYS;ID?")
    assert bench._clock._virtual - start == pytest.approx(3 if waits else 0, abs=0.5)


@pytest.mark.skipif(sys.platform == "win32", reason="pyvisa-py puts COM before the port's name")
def test_a_usb_adapter(stack):
    bench, block = filled(200)
    link = serve(stack, bench, usb=True)
    assert link.query("ID?") == "HP3458A"
    assert link.serial_poll() & 16
    assert recall(link, block) == block
