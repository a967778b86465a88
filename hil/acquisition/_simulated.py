"""Builds the simulated bench that a bench file describes."""

import datetime
from typing import overload

from hil._errors import InputError
from hil.acquisition._imperfections import of_bench, of_meter, of_range, of_transducer
from hil.acquisition._recorded_shape import with_recording
from hil.config import Bench, Clock, Counter, Divider, Meter, RangeCorrections, Shunt, Stated
from hil.storage import Surroundings
from instruments import sim

_MOST_SESSIONS = 2**64


def simulate(
    bench: Bench,
    seed: int,
    session: int = 0,
    room: Surroundings | None = None,
    *,
    realtime: bool = False,
    today: datetime.date | None = None,
) -> sim.SimulatedBench:
    """`seed` fixes the hidden errors; with `session` it also fixes the noise.

    A bench file that pins its own seed is the same instruments for every `seed`. `room` is
    what the lab says of its air. The standards have drifted until `today`.
    """
    today = today or datetime.date.today()
    if bench.simulation.seed is not None:
        seed, session = bench.simulation.seed, seed * _MOST_SESSIONS + session
    source, clock, tested = bench.calibrator, bench.clock, bench.meter_under_test
    recording = with_recording(bench).simulation.recording
    spec = sim.BenchSpec(
        calibrator=sim.CalibratorSpec.with_options(
            source.options,
            resource=simulated_source_address(bench),
            model=source.model,
            phases=source.phases,
            shapes={str(k): v for k, v in recording.shapes.items()} if recording else {},
        ),
        generator=_generator(clock) if clock else None,
        meters=tuple(_meter(meter, today) for meter in bench.meter),
        shunts=tuple(_shunt(shunt, today) for shunt in bench.shunt),
        meter_under_test=sim.PowerMeterSpec(tested.resource, tested.sheet) if tested else None,
        counter=_counter(bench.counter) if bench.counter else None,
        energy_meter=sim.EnergyMeterSpec(**bench.simulation.energy_meter.model_dump()),
        hidden_errors=bench.simulation.hidden_errors,
        noise=bench.simulation.noise,
        quantisation=bench.simulation.quantisation,
        imperfections=of_bench(bench, today, room or Surroundings()),
    )
    try:
        return sim.SimulatedBench(spec, seed, session, realtime)
    except ValueError as error:  # an address that VISA cannot parse, or one given twice
        raise InputError(f"this bench cannot be simulated: {error}") from None


def simulated_source_address(bench: Bench) -> str:
    """The simulator gives even a source that is on no bus one, for its front panel."""
    if bench.calibrator.resource:
        return bench.calibrator.resource
    taken = " ".join(f"{entry.resource}::" for entry in bench.instruments().values())
    return next(
        f"GPIB0::{number}::INSTR" for number in range(30, 0, -1) if f"::{number}::" not in taken
    )


@overload
def _stated(stated: Stated) -> sim.Stated: ...
@overload
def _stated(stated: None) -> None: ...
def _stated(stated: Stated | None) -> sim.Stated | None:
    return sim.Stated(stated.value, stated.u) if stated else None


def _generator(clock: Clock) -> sim.GeneratorSpec:
    return sim.GeneratorSpec(
        clock.resource or "", _stated(clock.timebase), clock.model, clock.options
    )


def _counter(entry: Counter) -> sim.CounterSpec:
    return sim.CounterSpec(entry.resource, _stated(entry.timebase), entry.model, entry.options)


def _meter(meter: Meter, today: datetime.date) -> sim.MeterSpec:
    return sim.MeterSpec.with_options(
        meter.options,
        model=meter.model,
        name=meter.name,
        resource=meter.resource,
        measures=meter.measures,
        timebase=_stated(meter.timebase),
        delay=_stated(meter.delay),
        aperture_error=_stated(meter.aperture_error),
        divider=_divider(meter.divider, today) if meter.divider else None,
        ranges=tuple(_range(meter.model, known, today) for known in meter.all_corrections()),
        imperfections=of_meter(meter, today),
    )


def _divider(divider: Divider, today: datetime.date) -> sim.DividerSpec:
    flaws = of_transducer(divider, today)
    return sim.DividerSpec(_stated(divider.ratio), _stated(divider.phase), flaws)


def _range(model: str, known: RangeCorrections, today: datetime.date) -> sim.RangeSpec:
    return sim.RangeSpec(
        model=model,
        function=known.function,
        range=known.range,
        gain_error=_stated(known.gain_error),
        offset=_stated(known.offset),
        pole=_stated(known.pole),
        zero=_stated(known.zero),
        response=tuple(
            sim.ResponseRow(row.frequency, _stated(row.gain_error), _stated(row.phase))
            for row in known.response
        ),
        input_resistance=_stated(known.input_resistance),
        input_capacitance=_stated(known.input_capacitance),
        imperfections=of_range(known, today),
    )


def _shunt(shunt: Shunt, today: datetime.date) -> sim.ShuntSpec:
    return sim.ShuntSpec(
        name=shunt.name,
        rated_current=shunt.rating,
        resistance=_stated(shunt.resistance),
        ac_dc=tuple(sim.AcDcRow(row.frequency, _stated(row.difference)) for row in shunt.ac_dc),
        phase=_stated(shunt.phase),
        meter=shunt.meter,
        imperfections=of_transducer(shunt, today),
    )
