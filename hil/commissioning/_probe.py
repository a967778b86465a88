"""Small test signals that suit a bench, and the spectral lines in their records."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import estimators
from hil.acquisition import Session, Step, plan_step
from hil.config import Bench, ChannelKey, Plan, Shunt, validate
from hil.storage import ChannelRecord, Record

# Clear of the mains, and on the calibrator's supposed grid of 0.1 Hz.
FREQUENCY = 53.1
_VOLTS = 5.0
_LEAST_AMPERES, _MOST_AMPERES = 0.06, 1.0  # the calibrator starts at 0.05 A
_HEADROOM = 1.1  # for what the trials add to the fundamental
_LEAST_RANGE = 10.0  # volts: every signal fits it, whichever meter it reaches
_RATE, _SAMPLES = 4096, 4096


class Probe:
    """`levels` holds the plain sine for each channel that can be tried, voltages first."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.bench = session.bench
        self.levels = _levels(self.bench)

    def step(self, name: str, channels: Mapping[str, Mapping[str, Any]]) -> Step:
        """`channels` gives, in a plan's terms, what each one has besides its plain sine."""
        point: dict[str, Any] = {"name": name, "frequency": FREQUENCY}
        for channel, extras in channels.items():
            line, kind = ChannelKey.parse(channel)
            point.setdefault(line, {})[kind] = {**self.levels[channel], **extras}
        plan = validate(Plan, {"capture": _capture(self.bench), "point": [point]}, "the live check")
        return plan_step(plan, plan.point[0], self.bench)

    def plain(self, name: str) -> Step:
        return self.step(name, {channel: {} for channel in self.levels})

    def alone(self, channel: str, extras: Mapping[str, Any]) -> Step:
        """One channel is on, and every meter samples."""
        everything = self.plain(channel)
        return replace(self.step(channel, {channel: extras}), meters=everything.meters)

    def measure(self, step: Step) -> Record:
        with self.session.energised(step):
            return self.session.capture(step)[0]


def _capture(bench: Bench) -> dict[str, Any]:
    sheets = [meter.sheet for meter in bench.meter]
    capture: dict[str, Any] = {
        "sample_rate": min(_RATE, *(sheet.usual_rate for sheet in sheets)),
        "samples": min(_SAMPLES, *(sheet.usual_samples for sheet in sheets)),
    }
    if bench.clock and bench.clock.sheet.sources:  # it has a rate of its own
        capture.clear()
    for key, signal in (("voltage_range", "voltage"), ("shunt_range", "current")):
        meters = [meter for meter in bench.meter if meter.signal == signal]
        offered = [set(meter.sheet.function(meter.sheet.usual_function).ranges) for meter in meters]
        common = set.intersection(*offered) if offered else set()
        capture[key] = min((volts for volts in common if volts >= _LEAST_RANGE), default=None)
    return capture


def _levels(bench: Bench) -> dict[str, dict[str, Any]]:
    levels: dict[str, dict[str, Any]] = {}
    free = [shunt for shunt in bench.shunt if shunt.rating >= _LEAST_AMPERES * _HEADROOM]
    for meter in sorted(bench.meter, key=lambda m: (m.signal == "current", m.measures)):
        if meter.signal == "voltage":
            limits = (bench.limits.voltage, meter.divider.rating if meter.divider else None)
            levels[meter.measures] = {"fundamental": _within(_VOLTS, *limits)}
        elif shunt := _smallest(shunt for shunt in free if shunt.meter in (None, meter.name)):
            free.remove(shunt)
            amperes = min(max(shunt.rating / 10, _LEAST_AMPERES), _MOST_AMPERES)
            amperes = _within(amperes, bench.limits.current)
            levels[meter.measures] = {"fundamental": amperes, "shunt": shunt.name}
    return levels


def _smallest(shunts: Iterable[Shunt]) -> Shunt | None:
    """A shunt tied to the meter comes first, which leaves the shared ones to the others."""
    return min(shunts, key=lambda shunt: (shunt.meter is None, shunt.rating), default=None)


def _within(level: float, *limits: float | None) -> float:
    return min([level, *(limit / _HEADROOM for limit in limits if limit)])


def channel_of(record: Record, name: str) -> ChannelRecord:
    return next(channel for channel in record.channels if channel.measures == name)


def fit(
    record: Record, name: str, orders: int = 1, extras: Iterable[float] = ()
) -> "estimators.HarmonicFit":
    """Within a second the clocks part by too little to matter, so the set frequency serves."""
    volts = channel_of(record, name).volts
    return estimators.fit_harmonics(volts, record.sample_rate, FREQUENCY, orders, extras)
