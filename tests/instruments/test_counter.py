"""The counters' exact exchange, and the simulated ones' strictness."""

from dataclasses import replace

import pytest

from instruments import Bus, GarbledReply, Refused, WrongModel, create_counter, sheets
from instruments.sim import CounterSpec, SimulatedBench, Stated
from tests.instruments.scripted import Script, to, twice
from tests.instruments.sim.rig import C, V, make_spec

NO_ERROR = ("SYST:ERR?", '+0,"No error"')
INPUT = ("INP:IMP 1E6", "INP:COUP DC", "INP:LEV 2.5", "INP:SLOP NEG", "SYST:TIM 9.9E37", "*ESE 1")
BEGIN = (("INP:LEV?", "+2.5E+00"), ("INP:COUP?", "DC"), "INIT", "*OPC", NO_ERROR)
STAMPS = sheets.counter("53230A").plan(2.0, 3, 3)


def test_a_53230a_stamps_every_edge():
    steps = to(
        "c",
        *("ABOR", "*CLS", "CONF:ARR:TST (3),(@1)", "TST:RATE 1E6", *INPUT, NO_ERROR, *BEGIN),
        *(("*STB?", "+0"), ("*STB?", "+32"), *twice("FETC?", "+1,2.001,2.002,1.999"), NO_ERROR),
    )
    with Script(*steps) as script:
        counter = create_counter("53230A", script.link("c"))
        counter.start(STAMPS)
        assert [counter.finished(), counter.finished()] == [False, True]
        assert counter.fetch(STAMPS) == [2.001, 2.002, 1.999]


def test_a_53220a_gates_whole_periods():
    settings = sheets.counter("53220A").plan(0.25, 12, 3)
    assert settings == (3, 0.875, 3.75)  # four periods a reading, and one lost between readings
    steps = to(
        "c",
        *("ABOR", "*CLS", "CONF:PER (@1)", "FREQ:MODE REC", "FREQ:GATE:TIME 0.875", "SAMP:COUN 3"),
        *(*INPUT, NO_ERROR, ("FREQ:GATE:TIME?", "+8.75E-01"), ("SAMP:COUN?", "+3"), *BEGIN),
        *("ABOR", *twice("DATA:POIN?", "+2")),
    )
    with Script(*steps) as script:
        counter = create_counter("53220A", script.link("c"))
        counter.start(settings)
        assert counter.stop() == 2


@pytest.mark.parametrize(
    ("steps", "error", "words"),
    [
        ([*twice("FETC?", "1,2,9.91E37,2"), NO_ERROR], Refused, "timed out"),
        ([*twice("FETC?", "10,2,2,2"), NO_ERROR], Refused, "one edge in 10"),
        ([("FETC?", "1,2,2,2"), ("FETC?", "1,2,3,2")], GarbledReply, "a moment before"),
        ([("FETC?", "1,2,2")], GarbledReply, "4 numbers"),
    ],
)
def test_what_is_no_period_is_refused(steps, error, words):
    with Script(*to("c", *steps)) as script, pytest.raises(error, match=words):
        create_counter("53230A", script.link("c")).fetch(STAMPS)


def switched_on(model, timebase=0.0):
    """1000 W into a meter of 1000 pulses a kWh gives a pulse every 3.6 s."""
    counter = CounterSpec("GPIB0::3::INSTR", Stated(timebase), model)
    bench = SimulatedBench(replace(make_spec(), counter=counter), 1)
    source = bench.resource_manager().open_resource("GPIB0::18::INSTR")
    for channel, top, rms in ((V, "25,360", 200), (C, "0.5,5", 5)):
        for command in (f"RANG {top}", f"MHAR:HARM1 {rms},0", "STAT ON"):
            source.write(f"{channel}:{command}")
    source.write("OUTP:STAT ON")
    assert bench.output_on
    return bench


@pytest.mark.parametrize("model", ["53220A", "53230A"])
def test_the_driver_times_the_simulated_meter(model):
    bench = switched_on(model, timebase=1e-5)
    settings = sheets.counter(model).plan(3.6, 100, 3)  # a reply of over 2 kB
    with Bus(bench.resource_manager(), time=bench) as bus:
        counter = create_counter(model, bus.link("counter", "GPIB0::3::INSTR"))
        counter.connect()
        counter.start(settings)
        bench.sleep(settings.seconds - 8)
        assert not counter.finished()
        bench.sleep(9)
        assert counter.finished()
        assert counter.fetch(settings) == pytest.approx([3.600036] * 100, rel=1e-9)
        other = "53220A" if model == "53230A" else "53230A"
        with pytest.raises(WrongModel):
            create_counter(other, bus.link("other", "GPIB0::3::INSTR")).connect()


@pytest.mark.parametrize(
    ("commands", "points", "first"),
    [
        (["INP:COUP DC", "INP:LEV 2", "CONF:ARR:TST (2),(@1)", "SYST:TIM 9.9E37"], 0, None),
        (["CONF:ARR:TST (2),(@1)", "INP:LEV 2", "SYST:TIM 9.9E37"], 0, None),
        (["CONF:ARR:TST (2),(@1)", "INP:COUP DC", "INP:LEV 2"], 2, 9.91e37),
        (["CONF:ARR:TST (2),(@1)", "INP:COUP DC", "INP:LEV 2", "SYST:TIM 9.9E37"], 2, 3.6),
    ],
)
def test_the_simulated_counter_has_the_real_one_s_traps(commands, points, first):
    bench = switched_on("53230A")
    counter = bench.resource_manager().open_resource("GPIB0::3::INSTR")
    for command in (*commands, "INIT"):
        counter.write(command)
    bench.sleep(20)
    assert int(counter.query("DATA:POIN?")) == points
    if first:
        assert float(counter.query("FETC?").split(",")[1]) == pytest.approx(first)


def test_a_53220a_has_no_time_stamps():
    counter = switched_on("53220A").resource_manager().open_resource("GPIB0::3::INSTR")
    counter.write("CONF:ARR:TST (2),(@1)")
    assert counter.query("SYST:ERR?").startswith("-113")
