"""Zero crossings of the fundamental, followed through dips, and the rms between two of them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from estimators._jit import jit
from estimators._quality._blocks import Real

# A step of level disturbs the phase in two windows, so a short dip disturbs four. Medians over
# these many half cycles pass over them, and keep a true jump or swing of phase.
_PHASE_SPAN, _FREQUENCY_SPAN = 9, 25
_SLOWEST, _FASTEST = 0.5, 1.7  # times the nominal frequency: a generator can run away
_PASSES = 3


class Crossings(NamedTuple):
    """In samples. A jump of phase moves the `places`, and leaves the `periods` at them alone."""

    places: Real
    periods: Real


def crossings(x: Real, period: float, least_rms: float) -> Crossings | None:
    """Where the fundamental crosses zero. None if it never reaches `least_rms`.

    `period` is the nominal one. The phase comes from a DFT over one cycle around each crossing,
    which shuts out harmonics once the crossings and the period are right: hence several passes.
    Where the voltage is absent, the crossings run on.
    """
    last = len(x) - 1
    nominal = 2 * np.pi / period
    places = np.arange(0, last, period / 2)
    speeds = np.full(len(places), nominal)  # in radians a sample
    found = None
    for _ in range(_PASSES):
        inside = (places >= np.pi / speeds) & (places + np.pi / speeds < last)
        places, speeds = places[inside], speeds[inside]
        phasors = np.empty(len(places), complex)
        _phasors(x, places, speeds, phasors)
        live = np.flatnonzero(np.abs(phasors) > math.sqrt(2) * least_rms)
        adjacent = np.diff(live) == 1
        if not adjacent.any():
            break
        places, angles = places[live], np.angle(phasors[live])
        gaps, turns = np.diff(places), np.diff(angles)
        expected = speeds[live[1:]] * gaps
        measured = (expected + _wrapped(turns - expected)) / gaps
        middles = places[1:] - gaps / 2
        local = np.interp(middles, middles[adjacent], _median(measured[adjacent], _FREQUENCY_SPAN))
        local = local.clip(_SLOWEST * nominal, _FASTEST * nominal)

        trend = np.append(0, np.cumsum(local * gaps))
        offsets = angles[0] + np.append(0, np.cumsum(_wrapped(turns - local * gaps)))
        # Even through a reversal the phase advances, at a third of its speed.
        phase = trend / 3 + np.maximum.accumulate(2 * trend / 3 + _median(offsets, _PHASE_SPAN))
        before, after = local[0] * places[0], local[-1] * (last - places[-1])
        phase = np.concatenate([[phase[0] - before], phase, [phase[-1] + after]]) / np.pi
        counts = np.arange(math.ceil(phase[0]), math.floor(phase[-1]) + 1)
        places = np.interp(counts, phase, np.concatenate([[0], places, [last]]))
        speeds = np.interp(places, middles, local)
        found = Crossings(places, 2 * np.pi / speeds)
    return found


def rms_between(x: Real, starts: Real, stops: Real) -> Real:
    """The rms from each of `starts` to its stop, which lie between samples.

    Only samples inside a window count, so that a dip's level owes nothing to the voltage around
    it. Each end is closed by the Euler-Maclaurin terms of a parabola through three of them.
    """
    squares = x * x
    first, last = np.ceil(starts).astype(int), np.floor(stops).astype(int)
    # reduceat sums from each index to the next; every other sum is a window without its last.
    total = np.add.reduceat(squares, np.column_stack([first, last]).ravel())[::2] + squares[last]
    for index, inward, gap in ((first, 1, first - starts), (last, -1, stops - last)):
        a, b, c = (squares[index + k * inward] for k in range(3))
        slope, bend = (4 * b - 3 * a - c) / 2, a - 2 * b + c
        total += (gap - 0.5) * a + (1 / 12 - gap**2 / 2) * slope + gap**3 / 6 * bend
    return np.sqrt(np.maximum(total, 0) / (stops - starts))


def _wrapped(angles: Real) -> Real:
    return (angles + np.pi) % (2 * np.pi) - np.pi


def _median(values: Real, span: int) -> Real:
    if len(values) <= span:
        return np.full(len(values), np.median(values))
    return np.asarray(median_filter(values, span, mode="mirror"))


@jit()
def _phasors(x: Real, centres: Real, speeds: Real, phasors: NDArray[np.complex128]) -> None:
    """A·exp(jφ) of A·sin(speed·(n - centre) + φ), by the trapezoid rule over one cycle."""
    for k in range(len(centres)):
        speed = speeds[k]
        start, stop = centres[k] - math.pi / speed, centres[k] + math.pi / speed
        first, last = int(start), int(stop) + 1
        early, late = start - first, last - stop
        # Goertzel's recurrence, with the two samples at each end weighted by their share.
        twice_cosine = 2 * math.cos(speed)
        older = x[first] * (1 - early) ** 2 / 2
        newer = x[first + 1] * (1 - early**2 / 2) + twice_cosine * older
        for value in x[first + 2 : last - 1]:
            older, newer = newer, (value - older) + twice_cosine * newer
        older, newer = newer, x[last - 1] * (1 - late**2 / 2) - older + twice_cosine * newer
        older, newer = newer, x[last] * (1 - late) ** 2 / 2 - older + twice_cosine * newer
        total = complex(newer - older * twice_cosine / 2, older * math.sin(speed))
        back = speed * (last - centres[k])
        phasors[k] = total * complex(math.sin(back), math.cos(back)) * (speed / math.pi)
