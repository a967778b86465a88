"""Has the meters look whether a source that was switched off by hand has really gone."""

import math
from collections.abc import Iterator, Mapping
from threading import Event
from typing import NamedTuple

import numpy as np

import instruments
from hil.acquisition._steps import Step
from hil.config import Bench, ChannelKey, Meter

# An input that a source in standby leaves open picks up hum, so nothing reads zero.
_MOST_VOLTS = 2.0
_MOST_ACROSS_A_SHUNT = 10e-3  # volts
_MOST_OF_THE_POINT = 0.5
_CYCLES = 3
_MAINS = 50.0


class _Look(NamedTuple):
    """`transfer` is the volts at the meter for one `unit`, and `limit` is in that unit."""

    meter: Meter
    settings: instruments.MeterSettings
    transfer: float
    limit: float


def remains(
    bench: Bench,
    meters: Mapping[str, instruments.Digitizer],
    clock: instruments.Clock | None,
    step: Step | None,
    cancel: Event,
) -> list[str]:
    """What is still there, in words. `step` is the point that was on last, if any was.

    A current shows only in a shunt, and none is known to be fitted before the first point.
    Raises InstrumentError.
    """
    sheets = [meter.sheet for meter in bench.meter]
    rate = min(min(sheet.usual_rate, sheet.highest_triggered_rate) for sheet in sheets)
    hertz = _MAINS
    if step:
        rate, hertz = step.sample_rate, step.source.frequency
    samples = min(math.ceil(_CYCLES * rate / hertz), *(sheet.usual_samples for sheet in sheets))
    looks = list(_looks(bench, step, rate, samples, hertz))
    if not looks:
        return []
    taking_part = [(meters[look.meter.name], look.settings) for look in looks]
    try:
        taken = instruments.capture(taking_part, rate, samples, clock, cancel=cancel)
    except instruments.Overload as overload:
        taken = overload.capture
    found = []
    for look in looks:
        record, channel = taken.records[look.meter.name], ChannelKey.parse(look.meter.measures)
        rms = math.sqrt(np.mean(np.square(record.counts * record.scale))) / look.transfer
        if record.overloads and look.limit < math.inf:
            found.append(f"an overload on {channel}")
        elif rms > look.limit:
            found.append(f"{rms:.3g} {channel.unit} on {channel}")
    return found


def _looks(
    bench: Bench, step: Step | None, rate: float, samples: int, hertz: float
) -> Iterator[_Look]:
    for meter in bench.meter:
        shunt = bench.shunt_named(step.shunts.get(meter.name, "")) if step else None
        sheet, transfer = meter.sheet, 1.0
        ranges = sheet.function(sheet.usual_function).ranges
        rated = None  # with none, the sturdiest range: its input does not float away when open
        if shunt:
            transfer, rated = meter.transfer(shunt), shunt.rating
            limit = _MOST_ACROSS_A_SHUNT / transfer
        elif meter.signal == "voltage":
            transfer, limit = meter.transfer(None), _MOST_VOLTS
            rated = meter.divider.rating if meter.divider else None
        elif bench.clock is None and meter is bench.meter[0]:
            limit = math.inf  # it only sets the pace
        else:
            continue
        if step and (channel := step.source.channels.get(meter.measures)):
            limit = min(limit, _MOST_OF_THE_POINT * channel.harmonic_rms)
        settings = sheet.plan(
            peak=math.sqrt(2) * rated * transfer if rated else 0.0,
            sample_rate=rate,
            samples=samples,
            highest_frequency=hertz,
            memory=meter.memory,
            function=sheet.usual_function,
            range=None if rated else max(ranges),
            aperture=None,
            format=None,
        )
        yield _Look(meter, settings, transfer, limit)
