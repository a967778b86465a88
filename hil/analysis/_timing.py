"""Steps in a record's timing, seen as steps in the phase of its fundamental.

A meter that misses one edge of a free-running clock still delivers its full count, a sample late
from there on. A timer that skips delays every later sample of all channels alike.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators import Notice
from hil.analysis._arrays import Complex, Real
from hil.analysis._screening import Fault
from hil.config import Bench, Point
from hil.storage import STRETCH, ChannelRecord, Record

# A Kaiser window of this length and shape keeps DC and harmonics out to a part in a million.
_CYCLES, _BETA = 8, 14
_SIDES = 10  # that a record must hold, and over which the drift is taken
_CERTAIN = 6
_SKIP_TOLERANCE = 0.25
_MOST_LISTED = 3


class _TimeStep(NamedTuple):
    """From about `at` seconds into the record, the samples were taken `seconds` later."""

    at: float
    seconds: float


class _Level(NamedTuple):
    """How the phase on either `side` of a step, so many windows long, becomes one value."""

    side: int
    of: Callable[[Real], Real]


# A median ignores a passing disturbance, and a tapered mean the beat with hum a few hertz away.
_QUICK = _Level(3, lambda sides: np.median(sides, axis=1))
_FINE = _Level(9, lambda sides: np.average(sides, axis=1, weights=np.hanning(11)[1:-1]))


def lost_edge(point: Point, record: Record) -> Fault | None:
    """A channel that slips by a sample or more in mid-record."""
    rate = record.sample_rate
    for channel in filter(None, map(record.channel, point.channels())):
        for step in _time_steps(channel, rate, _frequency(point, record), 0.75 / rate, _QUICK):
            text = (
                f"{channel.measures} slips by {abs(step.seconds) * rate:.0f} sample(s) after "
                f"{step.at:.1f} s, as when an edge is lost or doubled; check the trigger cable"
            )
            return Fault("sample offset", text)
    return None


def timer_skips(point: Point, record: Record, bench: Bench) -> list[str]:
    """A warning, if the meter that kept time is known to skip and has done so."""
    pacer = next((meter for meter in bench.meter if meter.name == record.clock), None)
    channel = record.channel(next(iter(point.channels())))
    if not (pacer and channel and (skip := pacer.sheet.timer_skip)):
        return []
    least = (1 - _SKIP_TOLERANCE) * skip
    steps = _time_steps(channel, record.sample_rate, _frequency(point, record), least, _FINE)
    times = [at for at, seconds in steps if abs(seconds / skip - 1) <= _SKIP_TOLERANCE]
    if not times:
        return []
    listed = ", ".join(f"{at:.1f}" for at in times[:_MOST_LISTED])
    more = f" and {len(times) - _MOST_LISTED} more times" if len(times) > _MOST_LISTED else ""
    share = len(times) * skip * record.sample_rate / len(channel.samples)
    text = (
        f"repeat {record.repeat}: the timer of {pacer.name!r} skipped {skip * 1e9:.0f} ns after "
        f"{listed} s{more}. All channels share that, so it cancels in power and phase; the "
        f"frequency reads about {share * 1e6:.1g} ppm high"
    )
    return [Notice(text, code="timer_skip", meter=pacer.name, times=times)]


def _time_steps(
    channel: ChannelRecord, rate: float, frequency: float, least: float, level: _Level
) -> list[_TimeStep]:
    """The steps of `least` seconds or more that stand clear of the phase's noise and wander."""
    length = round(_CYCLES * rate / frequency)
    if len(channel.samples) < _SIDES * level.side * length:
        return []
    phasors = _phasors(channel, length, frequency / rate)
    if np.abs(phasors).min() <= np.abs(phasors).max() / 2:
        return []  # an interruption or a deep dip leaves no phase to follow
    expected = np.exp(1j * math.tau * frequency / rate * length)
    advances = np.angle(phasors[1:] * (phasors[:-1] * expected).conj()) / (math.tau * frequency)
    side, lateness = level.side, np.cumsum(np.append(0, advances - np.median(advances)))
    levels = level.of(sliding_window_view(np.pad(lateness, side, "edge"), side))
    steps = levels[side + 1 :] - levels[: -side - 1]  # across each window
    reach = _SIDES * side // 2
    steps -= np.median(sliding_window_view(np.pad(steps, reach, "reflect"), 2 * reach + 1), axis=1)
    sizes = np.abs(steps)
    noise = float(np.median(sizes)) / 0.6745
    found = []
    while sizes[top := int(np.argmax(sizes))] > max(least, _CERTAIN * noise):
        near = slice(max(top - side, 0), top + side + 1)
        plateau = near.start + np.flatnonzero(sizes[near] > sizes[top] / 2)
        found.append(_TimeStep(float(plateau.mean() + 0.5) * length / rate, float(steps[top])))
        sizes[near] = 0
    return sorted(found)


def _phasors(channel: ChannelRecord, length: int, cycles: float) -> Complex:
    """The tone of `cycles` a sample in each window, with its phase at the window's start."""
    turn = math.tau * cycles * np.arange(length)
    kernel = np.kaiser(length, _BETA)[:, None] * np.column_stack((np.cos(turn), -np.sin(turn)))
    sums = [
        block[: len(block) // length * length].reshape(-1, length) @ kernel
        for block in channel.samples.blocks(max(STRETCH // length, 1) * length)
    ]
    return np.asarray(np.concatenate(sums) @ np.array([1, 1j]))


def _frequency(point: Point, record: Record) -> float:
    return float(record.settings.get("frequency", point.frequency))
