from dataclasses import replace

import pytest
import pyvisa
from pytest import approx  # noqa: PT013

from instruments.sim import (
    CalibratorSpec,
    GeneratorSpec,
    MeterSpec,
    RangeSpec,
    ShuntSpec,
    SimulatedBench,
    Stated,
)

from .rig import Rig, expected_ratio, make_spec, phasor, ready, times_out


def test_benches_are_independent(live):
    assert not Rig().bench.output_on
    live.manager.close()
    manager = live.bench.resource_manager()
    assert len(manager.list_resources()) == 4
    assert manager.open_resource("GPIB::18").query("OUTP:STAT?") == "1\n"
    with pytest.raises(pyvisa.VisaIOError, match="RSRC_NFOUND"):
        manager.open_resource("GPIB0::5::INSTR")


def test_a_raw_socket_has_no_end_and_no_poll():
    address = "TCPIP0::127.0.0.1::5025::SOCKET"
    bench = SimulatedBench(replace(make_spec(), generator=GeneratorSpec(address)), 1)
    clock = bench.resource_manager().open_resource(address)
    with times_out():
        clock.query("*OPC?")
    clock.read_termination = "\n"
    assert clock.query("*OPC?") == "1"
    with pytest.raises(pyvisa.VisaIOError, match="NSUP_OPER"):
        clock.read_stb()


def test_a_wait_that_can_never_end_does_not_hang(rig):
    del rig.source.timeout
    with times_out():
        rig.source.read()


def test_in_real_time_a_burst_takes_its_time():
    rig = Rig(realtime=True)
    rig.u.write("PRESET DIG;TRIG AUTO;SWEEP 1E-3,50;MEM FIFO")
    rig.u.timeout = 60_000
    start = rig.bench.now()
    rig.u.write("TARM SGL")
    assert rig.bench.now() - start > 0.049
    assert int(rig.u.query("MCOUNT?")) == 50


def test_the_technician_fits_the_smallest_shunt_unless_one_was_chosen():
    shunts = (
        ShuntSpec("5 A", 5, Stated(0.16)),
        ShuntSpec("1 A", 1, Stated(0.8), meter="I"),
        ShuntSpec("elsewhere", 0.5, Stated(1.6), meter="U"),
    )
    rig = Rig(shunts=shunts)
    rig.power(amperes=0.5)
    assert abs(phasor(rig.capture()[1])) == approx(0.4, rel=1e-5)
    rig.bench.connect_shunt("I", "5 A")
    assert abs(phasor(rig.capture()[1])) == approx(0.08, rel=1e-5)
    with pytest.raises(ValueError, match="no shunt 'elsewhere'"):
        rig.bench.connect_shunt("I", "elsewhere")


def test_lead_faults(live):
    live.bench.reverse_polarity("I")
    u, i = live.capture()
    assert phasor(i) / phasor(u) == approx(-expected_ratio())
    live.bench.open_lead("U")
    assert not live.capture()[0].any()
    live.bench.open_lead("U", fault=False)
    assert live.capture()[0].max() > 300


def test_a_trigger_cable_that_falls_off_loses_the_rest(rig):
    rig.prepare_clock(1000, rate=1000)
    rig.prepare(1000)
    rig.arm()
    rig.fire(0.25)
    rig.bench.unplug_trigger("I")
    rig.bench.sleep(0.25)
    rig.bench.unplug_trigger("I", fault=False)
    rig.bench.sleep(1)
    assert (ready(rig.u), ready(rig.i)) == (True, False)
    rig.i.clear()
    assert int(rig.i.query("MCOUNT?")) == approx(750, abs=2)


def test_a_power_cycle_loses_the_record(live):
    live.capture()
    live.u.write("CSB")
    live.bench.power_cycle("U")
    assert live.u.read_stb() & 8
    assert int(live.u.query("END;MCOUNT?")) == 0


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Stated(1, -1), "uncertainty"),
        (lambda: RangeSpec("DCV", 0.01), "no range DCV 0.01 V"),
        (lambda: MeterSpec("U", "GPIB0::1::INSTR", "L4.voltage"), "L4.voltage"),
        (lambda: CalibratorSpec("GPIB0::1::INSTR", "5700A"), "5700A"),
        (lambda: make_spec(shunts=(ShuntSpec("S", 1, Stated(1), meter="X"),)), "tied to 'X'"),
        (
            lambda: SimulatedBench(replace(make_spec(), generator=GeneratorSpec("GPIB::22")), 1),
            "two instruments",
        ),
    ],
)
def test_bad_specifications_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
