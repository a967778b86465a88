import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

from .rig import Rig, V, counts, expected_ratio, fetch, phasor, phasors, ready, times_out


def ask(meter, *queries):
    return [meter.query(query).strip() for query in queries]


def test_power_on_state_has_no_eoi_and_runs_free(rig):
    rig.bench.power_cycle("U")
    with times_out():
        rig.u.query("ID?")
    rig.u.read_termination = "\n"
    assert rig.u.query("ID?") == "HP3458A\r"
    assert ask(rig.u, "APER?", "NRDGS?", "FUNC?", "END?") == [
        "200.000000E-03",
        "1, 1",
        "1, .1",
        "0",
    ]
    assert rig.u.read() == " 0.00000000E+00\r"
    assert rig.u.read_stb() & 8
    rig.u.write("CSB")
    assert not rig.u.read_stb() & 8


def test_idn_is_an_error_and_a_timeout(rig):
    rig.u.write("TARM HOLD")
    start = rig.bench.now()
    with times_out():
        rig.u.query("*IDN?")
    assert rig.bench.now() - start == approx(2, abs=0.01)
    assert ask(rig.u, "ERR?", "ERR?") == ["8", "0"]


def test_errors_are_a_register_read_lowest_first(rig):
    rig.u.write("APER 2;TRIG NEVER;BOGUS;APER 3")
    assert rig.u.read_stb() & 32
    assert ask(rig.u, *["ERRSTR?"] * 4) == [
        '103,"UNKNOWN COMMAND"',
        '105,"UNDEFINED PARAMETER"',
        '106,"OUT OF RANGE"',
        '0,"NO ERROR"',
    ]
    assert not rig.u.read_stb() & 32


def test_status_byte(rig):
    rig.u.write("tarm hold;;CSB; RQS 128 ")
    assert rig.u.read_stb() == 16
    rig.u.write("STB?")
    assert rig.u.read_stb() == 16 + 64 + 128
    assert rig.u.read() == "0\r\n"


@pytest.mark.parametrize(
    ("command", "query", "reply"),
    [
        ("DCV 1.2", "RANGE?", "1"),
        ("FUNC DCV , 1.21", "RANGE?", "10"),
        ("DSDC 0.01", "RANGE?", ".01"),
        ("APER 1E-7", "APER?", "500.000000E-09"),
        ("APER 10.04E-6", "APER?", "10.0000000E-06"),
        ("SWEEP 1E-3,20", "NRDGS?", "20, 6"),
        ("PRESET DIG", "TRIG?", "7"),
        ("PRESET FAST", "TARM?", "5"),
        ("PRESET NORM", "TRIG?", "5"),
        ("DCV 1100", "ERR?", "64"),
        ("DSDC AUTO", "ERR?", "2048"),
        ("RMEM 1,1", "ERR?", "128"),
    ],
)
def test_settings(rig, command, query, reply):
    rig.u.write(command)
    assert ask(rig.u, query) == [reply]


def test_preset_undoes_inbuf_and_the_bus_blocks(rig):
    rig.u.write("INBUF ON;PRESET DIG;TRIG AUTO;NRDGS 10,EXT")
    with times_out():
        rig.u.write("TARM SGL")
    rig.u.clear()
    assert ask(rig.u, "TARM?", "INBUF?") == ["4", "0"]
    rig.u.write_raw(b"TARM SGL\n")
    with times_out():
        rig.u.write("ID?")


def test_a_blocked_write_ends_with_the_burst(rig):
    rig.u.write("PRESET DIG;TRIG AUTO;SWEEP 1E-3,1000;MEM FIFO")
    start = rig.bench.now()
    rig.u.write("TARM SGL")
    assert rig.bench.now() - start == approx(1, abs=0.02)
    assert ask(rig.u, "MCOUNT?") == ["1000"]


def test_queries_wait_behind_a_burst_in_a_buffer_of_255(rig):
    rig.prepare_clock(10)
    rig.prepare(10)
    rig.arm()
    with times_out():
        rig.u.query("MCOUNT?")
    with times_out():
        rig.i.write(";" * 254)
    assert not ready(rig.u)
    rig.fire()
    assert ready(rig.u)
    assert rig.u.read() == "10\r\n"


def test_rmem_is_newest_first_and_implied_read_oldest_first(live):
    live.prepare_clock(4)
    live.prepare(4)
    live.arm()
    live.fire()
    live.u.write("RMEM 1,4")
    recalled = [live.u.read_raw() for _ in range(4)]  # END ALWAYS marks each reading
    assert ask(live.u, "MEM?", "MCOUNT?") == ["0", "4"]
    live.u.write("MEM CONT")
    assert [live.u.read_raw() for _ in range(4)] == recalled[::-1]
    assert len(set(recalled)) == 4
    assert ask(live.u, "MCOUNT?") == ["0"]


def test_formats_agree(live):
    volts, _ = live.capture(5)
    live.u.write("OFORMAT ASCII;RMEM 1,5")
    text = live.u.read()
    assert re.fullmatch(r"([ -][\d.]{10}E[+-]0[036][,\r]){5}\n", text)
    assert [float(item) for item in text.split(",")] == approx(volts[::-1], rel=1e-8)
    for form, kind in (("SREAL", ">f4"), ("DREAL", ">f8")):
        live.u.write(f"END ON;OFORMAT {form};RMEM 1,5")
        assert np.frombuffer(live.u.read_raw(), kind) == approx(volts[::-1], rel=1e-7)
    assert float(live.u.query("ISCALE?")) == 1


def test_line_feeds_cut_binary_data_and_the_rest_waits(live):
    live.capture(2000)
    live.u.write("END ON;RMEM 1,2000")
    live.u.read_termination = "\n"
    first = live.u.read_raw()
    assert first.endswith(b"\n")
    assert len(first) < 8000
    live.u.read_termination = None
    assert len(live.u.read_raw(100)) == 8000 - len(first)
    live.u.write("RMEM 1,2000")
    live.u.clear()
    assert ask(live.u, "ID?") == ["HP3458A"]


@pytest.mark.parametrize(
    ("form", "extended", "stored"),
    [("DINT", False, 5120), ("SINT", False, 10240), ("DINT", True, 37888)],
)
def test_full_memory_stores_no_more(form, extended, stored):
    rig = Rig(u={"extended_memory": extended})
    assert len(rig.capture(40000, form=form)[0]) == stored


@pytest.mark.parametrize(("form", "top"), [("SINT", 32767), ("DINT", 2147483647)])
def test_overload_codes(live, form, top):
    live.capture(form=form, extra="DCV 100")
    raw = counts(live.u)
    assert (raw.min(), raw.max()) == (-top - 1, top)
    assert np.mean(raw == top) == approx(np.arccos(120 / 325.27) / np.pi, abs=0.04)


def test_destructive_overload(rig):
    rig.power(volts=1000)
    rig.capture()
    assert ask(rig.u, "ERR?") == ["256"]


@pytest.mark.parametrize(
    ("form", "aperture", "rate", "error"),
    [
        ("DINT", 1e-4, 8192, "0"),
        ("DINT", 1.01e-4, 8192, "4"),
        ("SINT", 1.4e-6, 100000, "0"),
        ("DINT", 1.4e-6, 100000, "4"),
        ("SINT", 10.8e-6, 8192, "0"),
        ("SINT", 11e-6, 8192, "4"),
    ],
)
def test_trigger_too_fast(rig, form, aperture, rate, error):
    rig.prepare_clock(100, rate)
    rig.prepare(100, form=form, aperture=aperture)
    rig.arm()
    rig.fire()
    assert ready(rig.u) == (error == "0")
    rig.u.clear()
    assert ask(rig.u, "ERR?") == [error]


def test_tbuff_hides_an_overrun(live):
    live.prepare_clock(600)
    live.prepare(500, "TBUFF ON", aperture=110e-6)
    live.arm()
    live.fire()
    assert ask(live.u, "ERR?") == ["0"]
    assert phasors(fetch(live.u), 1 / 133e-6, 50)[2] < 1e-6


def test_edges_during_the_zero_reading_are_missed(rig):
    rig.prepare_clock(100)
    rig.prepare(100)
    rig.u.write("TARM SGL")
    rig.fire()
    assert not ready(rig.u)


def test_timer_is_on_a_100_ns_grid_and_the_chain_is_simultaneous(live):
    live.chain(512, 1 / 8192)
    assert float(live.u.query("TIMER?")) == 122.1e-6
    u, i = fetch(live.u), fetch(live.i)
    assert phasors(u, 1 / 122.1e-6, 50)[2] < 1e-6
    assert phasor(i, 1 / 122.1e-6) / phasor(u, 1 / 122.1e-6) == approx(expected_ratio(), rel=1e-9)
    assert ask(live.i, "ERR?") == ["0"]


def test_the_extra_aper_pulse_shifts_a_slave_that_does_not_absorb_it(live):
    live.chain(512, 1e-4, slave="TRIG AUTO", master="DELAY 1E-4")
    ratio = phasor(fetch(live.i), 1e4) / phasor(fetch(live.u), 1e4)
    assert np.angle(ratio / expected_ratio()) == approx(-2 * np.pi * 50 * 1e-4, rel=1e-3)
    live.chain(512, 1e-4, slave="TRIG AUTO")
    live.i.clear()
    assert ask(live.i, "ERRSTR?") == ['102,"TRIGGER TOO FAST"']


def test_arming_on_a_running_clock_offsets_by_whole_samples(live):
    live.prepare_clock(1)
    live.clock.write("BURS:STAT OFF")
    live.prepare(512)
    live.arm()
    live.bench.sleep(1)
    ratio = phasor(fetch(live.i)) / phasor(fetch(live.u))
    samples = np.angle(ratio / expected_ratio()) / (2 * np.pi * 50) * 8192
    assert samples > 0.5
    assert samples == approx(round(samples), abs=1e-6)


def test_level_trigger_needs_a_crossing(rig):
    rig.chain(100, 1e-4, master="TRIG LEVEL")
    assert not ready(rig.u)
    rig.power()
    assert ready(rig.u)
    rig.chain(100, 1e-4, master="TRIG LEVEL")
    volts = fetch(rig.u)
    assert 0 < volts[0] < 1 < volts[1]
    assert len(fetch(rig.i)) == 100


def test_syn_takes_a_reading_when_the_controller_reads(rig):
    rig.power(f"{V}:MHAR:HARM0 2.5,0", volts=10)
    rig.u.write("PRESET NORM")
    assert [float(rig.u.read()) for _ in range(2)] == approx([2.5, 2.5])
    rig.u.write("TRIG SGL")
    assert float(rig.u.read()) == approx(2.5)


def test_readings_stream_to_a_listening_controller(live):
    live.u.write("PRESET DIG;DCV 1000;TRIG SYN;SWEEP 1E-4,400;END ON;TARM AUTO")
    raw = np.frombuffer(live.u.read_raw(), ">i2")
    assert raw.size == 400
    assert abs(phasor(raw * float(live.u.query("ISCALE?")), 1e4)) == approx(230, rel=1e-4)


def test_acal_takes_its_time_and_needs_a_quiet_input(rig):
    rig.u.write("INBUF ON;ACAL DCV")
    rig.bench.sleep(164)
    assert not ready(rig.u)
    rig.bench.sleep(1)
    assert ready(rig.u)
    assert ask(rig.u, "ERR?") == ["0"]
    rig.power()
    rig.u.timeout = 170_000
    rig.u.write("ACAL AC")
    assert ask(rig.u, "ERR?") == ["2"]


def test_temperature_drifts_slowly(rig):
    readings = []
    for seconds in (0, 60, 7200):
        rig.bench.sleep(seconds)
        readings.append(float(rig.u.query("TEMP?")))
    assert 30 < readings[0] == readings[1] < readings[2] < readings[0] + 1


WORDS = (
    "DCV DSDC APER NPLC NRDGS TIMER SWEEP TARM TRIG MEM RMEM PRESET MFORMAT OFORMAT DELAY ISCALE?"
)
VALUES = "|0|1|-1|1E-7|1E999|50,TIMER|3,EXT|2,SYN|9,LEVEL|SGL|AUTO|LEVEL|LINE|SYN|LIFO|DIG|SINT|,"
COMMANDS = st.builds("{} {}".format, *map(st.sampled_from, (WORDS.split(), VALUES.split("|"))))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(COMMANDS.map(str.encode) | st.binary(max_size=12), max_size=12))
def test_any_commands_leave_a_meter_that_clear_recovers(commands):
    rig = Rig()
    rig.power()
    for command in commands:
        if ready(rig.u):
            rig.u.write_raw(command.replace(b"\r", b"").replace(b";", b"") + b"\n")
        rig.bench.sleep(0.03)
    rig.u.clear()
    assert rig.u.query("RESET;END ALWAYS;ID?") == "HP3458A\r\n"
