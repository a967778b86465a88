"""The sample rate and the gaps of a record, from all its time stamps."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hil.readers._recording import Floats, Gap

Indices = NDArray[np.intp]

_BLOCK = 1 << 16  # long columns are worked through in pieces that stay in the cache
_END = 64  # samples
COUNTER_PERIODS = (1 << 15, 1 << 16, 1 << 24, 1 << 31, 1 << 32)


@dataclass(frozen=True)
class Sampling:
    """In the stamps' own unit. `breaks` are the samples that follow a gap.

    `scatter` is the range of the steps, which is the resolution of rounded stamps. `deviation`
    is the farthest that a stamp lies from even spacing, at sample `worst`.
    """

    step: float
    breaks: Indices
    scatter: float
    deviation: float
    worst: int

    @property
    def even(self) -> bool:
        """Whether rounding or jitter explains the deviation."""
        return self.deviation <= 0.6 * max(self.step, self.scatter)


def fit_sampling(times: Floats) -> Sampling | None:
    """Fit finite stamps. None if they advance too seldom to give a rate."""
    least, most = _step_range(times)
    if 0 < most < 1.2 * least:  # the usual case, which needs no array of all the steps
        return _fit(times, np.empty(0, np.intp))
    steps = np.diff(times)
    if np.count_nonzero(steps > 0) < min(3, max(1, len(steps))):
        return None
    if least == 0 and (fit := _fit_digits(times, most)):
        return fit
    usual = float(np.median(steps[:: len(steps) // 100_000 * 2 + 1]))
    if usual <= 0:
        return _fit(times, _shifts(times, steps))
    odd = np.flatnonzero((steps > 1.25 * usual) | (steps < 0.75 * usual))
    if len(odd) > max(8, 0.02 * len(steps)):
        # So many odd steps are rounding or jitter, provided that the stamps keep to a line.
        fit = _fit(times, _shifts(times, steps))
        if fit and not fit.even and not len(fit.breaks):
            fit = _fit(times, _shifted_ends(times, fit.step))
        if (fit and fit.even) or len(odd) > len(steps) / 2:
            return fit
    return _fit(times, _jumps(steps, odd, usual))


def unwrapped(stamps: Floats, periods: Sequence[int] = COUNTER_PERIODS) -> Floats:
    """Stamps that run on where a timer has overflowed. Any other step back stays."""
    if not np.any(stamps[1:] < stamps[:-1]):
        return stamps
    steps = np.diff(stamps)
    if not np.any(steps > 0):
        return stamps
    usual, extent = np.median(steps[steps > 0]), np.nanmax(stamps) - np.nanmin(stamps)
    for period in periods:
        wraps = (steps < 0) & (np.abs(steps + period - usual) <= 0.5 * usual)
        if 2 * usual < extent < period and wraps.any():
            return np.asarray(stamps + period * np.concatenate(([0], np.cumsum(wraps))))
    return stamps


def gap_at(times: Floats, index: int, step: float, place: str) -> Gap:
    jump = (times[index] - times[index - 1]) / step
    if jump <= 0:
        return Gap(index, f"the time {'goes back' if jump else 'repeats'} at {place}")
    if not 1.5 <= jump < 1e15:
        return Gap(index, f"the time steps unevenly at {place}")
    missing = round(jump) - 1
    rows = "1 row is" if missing == 1 else f"{missing:,} rows are"
    return Gap(index, f"there is a gap before {place}, where {rows} missing")


def _step_range(times: Floats) -> tuple[float, float]:
    least, most = np.inf, -np.inf
    for first in range(0, len(times) - 1, _BLOCK):
        steps = np.diff(times[first : first + _BLOCK + 1])
        least, most = min(least, float(steps.min())), max(most, float(steps.max()))
    return least, most


def _fit_digits(times: Floats, scatter: float) -> Sampling | None:
    """The fit of even times that were rounded to a few significant digits, if these are such.

    Their resolution differs tenfold from decade to decade, so each is weighted by its own.
    """
    mean = float(times[-1] - times[0]) / (len(times) - 1)
    decades = 10 ** np.floor(np.log10(np.maximum(np.abs(times), 1e-300)))
    if not mean > 0 or decades.min() == decades.max():
        return None
    # The largest step is one unit of the last digit in the highest decade.
    resolution = np.maximum(decades * scatter / decades.max(), 0.1 * mean)
    rows, weights = np.arange(len(times)), (mean / resolution) ** 2
    centred = rows - np.average(rows, weights=weights)
    rise = times - np.average(times, weights=weights)
    step = float((weights * centred) @ rise / ((weights * centred) @ centred))
    off = np.abs(rise - step * centred)
    if not np.all(off <= 0.75 * resolution):
        return None
    deviation = min(float(off.max()), scatter / 2)  # any more is the error of the line itself
    return Sampling(step, np.empty(0, np.intp), scatter, deviation, int(off.argmax()))


def _jumps(steps: Floats, odd: Indices, usual: float) -> Indices:
    """Gaps among clean stamps. A late stamp that the next one makes up for is no gap."""
    before, after = steps[np.maximum(odd - 1, 0)], steps[np.minimum(odd + 1, len(steps) - 1)]
    jump = np.abs(steps[odd] - usual) >= 0.5 * usual
    for beside in (before, after):
        made_up = np.abs(steps[odd] + beside - 2 * usual) < 0.4 * usual
        jump &= ~(made_up & (np.minimum(steps[odd], beside) > 0.05 * usual))
    return odd[jump] + 1


def _shifts(times: Floats, steps: Floats) -> Indices:
    """Gaps among rounded or jittered stamps: a gap shifts all later stamps, and jitter does not."""
    large = float(np.percentile(steps[steps > 0], 90, method="lower"))
    plain = (steps > 2.5 * large) | (steps < -large)
    mean = float(steps[~plain].mean()) if not plain.all() else 0.0
    if mean <= 0:
        return np.flatnonzero(plain) + 1
    width = int(min(len(times) // 8, 32 * max(1.0, large / mean)))
    found = list(np.flatnonzero(plain) + 1)
    if width >= 4:
        excess = np.concatenate(([0.0], np.cumsum(np.where(plain, 0.0, steps - mean))))
        sums = np.concatenate(([0.0], np.cumsum(excess)))
        shift = (sums[2 * width :] - 2 * sums[width:-width] + sums[: -2 * width]) / width
        shift = np.abs(shift - np.median(shift))
        over = np.flatnonzero(shift > max(0.6 * mean, 6 * float(np.median(shift))))
        for run in np.split(over, np.flatnonzero(np.diff(over) > width) + 1):
            # Beside a plain gap, the shift is only that of the stamps' rounding.
            if len(run) and not plain[run[0] : run[-1] + 2 * width].any():
                found.append(run[np.argmax(shift[run])] + width)
    return np.unique(np.array(found, dtype=np.intp))


def _shifted_ends(times: Floats, step: float) -> Indices:
    """Gaps too near an end for `_shifts`, which leave the few stamps beyond them off the line."""
    off = times - times[0] - step * np.arange(len(times))
    far = np.flatnonzero(np.abs(off - np.median(off)) > 0.6 * step)
    head, tail = far[far < _END], far[far >= len(times) - _END]
    if len(head) + len(tail) != len(far) or len(times) < 4 * _END:
        return far[:0]
    return np.concatenate((head[-1:] + 1, tail[:1]))


def _fit(times: Floats, breaks: Indices) -> Sampling | None:
    """One least-squares slope through all the stretches between the breaks."""
    edges = [0, *breaks.tolist(), len(times)]
    stretches = sorted(pairwise(edges), key=lambda edge: edge[0] - edge[1])[:1000]
    stretches = [(start, stop) for start, stop in stretches if stop - start > 1]
    moment = weight = scatter = 0.0
    for start, stop in stretches:
        least, most = _step_range(times[start:stop])
        scatter = max(scatter, most - least)
        if least == 0 and np.count_nonzero(inner := np.diff(times[start:stop])) < len(inner) / 2:
            # Repeated stamps form a staircase, and only its edges tell the time.
            ticks = np.flatnonzero(inner) + start + 1
            if len(ticks) > 1:
                centred = ticks - ticks.mean()
                moment += float(centred @ (times[ticks] - times[start]))
                weight += float(centred @ centred)
            continue
        for first in range(start, stop, _BLOCK):
            last = min(first + _BLOCK, stop)
            centred = np.arange(first, last) - (start + stop - 1) / 2
            moment += float(centred @ (times[first:last] - times[start]))
            weight += float(centred @ centred)
    if not (weight > 0 and 0 < moment < np.inf):
        return None
    step = moment / weight
    deviation, worst = max(_deviation(times, start, stop, step) for start, stop in stretches)
    return Sampling(step, breaks, scatter, deviation, worst)


def _deviation(times: Floats, start: int, stop: int, step: float) -> tuple[float, int]:
    """Half the range of the stamps about the line, and the sample where they bend away most."""
    extremes = []
    for first in range(start, stop, _BLOCK):
        last = min(first + _BLOCK, stop)
        off = times[first:last] - times[start] - step * np.arange(first - start, last - start)
        extremes += [(float(off[at]), first + int(at)) for at in (off.argmin(), off.argmax())]
    low, high = min(extremes), max(extremes)
    return (high[0] - low[0]) / 2, (high if high[0] > -low[0] else low)[1]
