"""Dips, swells, interruptions and rapid voltage changes, from each channel's half-cycle rms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from estimators._notice import Code, EstimationError
from estimators._quality._blocks import Real, finite_number

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Thresholds:
    """Where events begin, in percent of the nominal voltage. They end a hysteresis further in."""

    dip: float = 90.0
    swell: float = 110.0
    interruption: float = 10.0
    hysteresis: float = 2.0
    rapid_change: float = 3.0
    rapid_change_hysteresis: float = 1.5

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            finite_number(f"the {name.replace('_', ' ')} threshold", value, 0)
        if not self.interruption < self.dip < self.swell:
            problem = "the thresholds must rise from interruption to dip to swell"
        elif self.dip + self.hysteresis > self.swell - self.hysteresis:
            problem = "the hysteresis must be at most half the way from dip to swell"
        elif self.rapid_change_hysteresis >= self.rapid_change:
            problem = "the hysteresis of rapid changes must be below their threshold"
        else:
            return
        raise EstimationError(problem, code=Code.BAD_ARGUMENT)


@dataclass(frozen=True, eq=False)
class HalfCycleRms:
    """Urms(1/2) of one channel: the rms over a cycle from each zero crossing, up to `time`."""

    time: Real
    rms: Real


@dataclass(frozen=True)
class Event:
    """A "dip", "swell", "interruption" or "rapid_change" of the channels together.

    `start` is the end of the first window beyond the threshold, in seconds from the first sample.
    `duration` is None if the event outlasts the record; `open_at_start` says that it was under way
    when the record began. `extreme_percent` is the lowest or highest Urms(1/2), in percent of the
    nominal voltage, and `channel` is where that was, from 0. A rapid change also has
    `change_percent`, ΔUmax, and if it ended `step_percent`, ΔUss.
    """

    kind: str
    start: float
    duration: float | None
    extreme_percent: float
    channel: int
    open_at_start: bool = False
    change_percent: float | None = None
    step_percent: float | None = None


def find_events(
    series: Sequence[HalfCycleRms], nominal_voltage: float, mains: int, limits: Thresholds
) -> list[Event]:
    """All events in order of their start. An interruption is also a dip."""
    if not all(len(each.time) for each in series):
        return []
    # Channels cross zero at different times. At each crossing, the others hold their last value.
    time = np.unique(np.concatenate([each.time for each in series]))
    time = time[np.searchsorted(time, max(each.time[0] for each in series)) :]
    latest = [np.searchsorted(each.time, time, "right").astype(np.int32) - 1 for each in series]
    percents = [each.rms * (100 / nominal_voltage) for each in series]

    def held(test: np.ufunc, level: float) -> Flags:
        return np.array([test(p, level)[index] for p, index in zip(percents, latest, strict=True)])

    margin = limits.hysteresis
    rules: dict[str, tuple[Any, Any]] = {
        "dip": (
            held(np.less, limits.dip).any(axis=0),
            held(np.greater_equal, limits.dip + margin).all(axis=0),
        ),
        "swell": (
            held(np.greater, limits.swell).any(axis=0),
            held(np.less_equal, limits.swell - margin).all(axis=0),
        ),
        "interruption": (
            held(np.less, limits.interruption).all(axis=0),
            held(np.greater_equal, limits.interruption + margin).any(axis=0),
        ),
    }
    events = []
    disturbed = np.zeros(len(time), bool)
    for kind, (begins, ends) in rules.items():
        farthest = max if kind == "swell" else min
        for start, stop in _spans(begins, ends, time):
            disturbed[start:stop] = True
            during = (p[i[start] : i[stop - 1] + 1] for p, i in zip(percents, latest, strict=True))
            extremes = [float(farthest(levels)) for levels in during]
            extreme = farthest(extremes)
            duration = float(time[stop] - time[start]) if stop < len(time) else None
            channel = extremes.index(extreme)
            events.append(Event(kind, float(time[start]), duration, extreme, channel, start == 0))
    events += _rapid_changes(time, latest, percents, disturbed, 2 * mains, limits)
    return sorted(events, key=lambda event: event.start)


def flags(events: Sequence[Event], starts: Real, ends: Real, cycle: float) -> Flags:
    """Which intervals a dip, swell or interruption touches, from the start of its first window."""
    flagged = np.zeros(len(starts), bool)
    for event in events:
        if event.kind != "rapid_change":
            stop = np.inf if event.duration is None else event.start + event.duration
            first = np.searchsorted(ends, event.start - cycle, "right")
            flagged[first : np.searchsorted(starts, stop)] = True
    return flagged


def _spans(begins: Flags, ends: Flags, time: Real, least: float = 0.0) -> Iterator[tuple[int, int]]:
    """From each beginning to the first end `least` seconds or more later, or past the record."""

    def first(flags: Flags, index: int) -> int:
        rest = flags[index:]
        found = int(rest.argmax()) if len(rest) else 0  # argmax stops at the first that is true
        return index + found if len(rest) and rest[found] else len(flags)

    stop = 0
    while (start := first(begins, stop)) < len(time):
        stop = first(ends, int(np.searchsorted(time, time[start] + least)))
        yield start, stop


def _rapid_changes(
    time: Real,
    latest: list[NDArray[np.int32]],
    percents: list[Real],
    disturbed: Flags,
    span: int,
    limits: Thresholds,
) -> Iterator[Event]:
    """The voltage is steady while the last `span` values all lie near their mean."""
    if min(map(len, percents)) <= span:
        return
    means, unsteady, steady = [], np.zeros(len(time), bool), np.ones(len(time), bool)
    for percent, index in zip(percents, latest, strict=True):
        mean = np.convolve(percent, np.full(span, 1 / span))[: len(percent)]
        above = maximum_filter1d(percent, span, origin=(span - 1) // 2) - mean
        below = mean - minimum_filter1d(percent, span, origin=(span - 1) // 2)
        spread = np.maximum(above, below)
        spread[: span - 1] = np.inf  # nothing is known to be steady yet
        unsteady |= (spread > limits.rapid_change)[index]
        steady &= (spread <= limits.rapid_change - limits.rapid_change_hysteresis)[index]
        means.append(mean)
    # The record's start is no event, so no hysteresis applies to it.
    unsteady[: np.argmin(unsteady) if not unsteady.all() else None] = False
    for start, stop in _spans(unsteady, steady, time, least=1.0):
        if disturbed[start - 1 : stop].any():
            continue
        before = [mean[index[start - 1]] for mean, index in zip(means, latest, strict=True)]
        farthest = []
        for percent, index, level in zip(percents, latest, before, strict=True):
            during = percent[index[start:stop]]
            farthest.append(during[np.abs(during - level).argmax()])
        changes = np.abs(np.subtract(farthest, before))
        channel = int(changes.argmax())
        duration = step = None
        if stop < len(time):
            after = [mean[index[stop]] for mean, index in zip(means, latest, strict=True)]
            step = float(np.abs(np.subtract(after, before)).max())
            # Steadiness shows only when a whole span of values has passed.
            settled = time[latest[channel].searchsorted(latest[channel][stop] - np.int32(span - 1))]
            duration = max(float(settled - time[start]), 0.0)
        yield Event(
            "rapid_change",
            float(time[start]),
            duration,
            float(farthest[channel]),
            channel,
            change_percent=float(changes[channel]),
            step_percent=step,
        )
