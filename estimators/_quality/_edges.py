"""When a modulation rises and falls, found from what a steady carrier leaves unexplained."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from estimators._quality._blocks import Real

_RATE_SEARCH = 0.1  # the rate is sought within this share of its setting
_TRIALS = 256


@dataclass(frozen=True)
class Timing:
    """A modulation that rises at `rise` and then every `period`, in samples, and is high for
    the share `duty`. `u_period` is None while the period is the one that was set."""

    rise: float
    period: float
    duty: float
    u_rise: float = 0.0
    u_period: float | None = None
    scatter: float = 0.0

    def turns(self, size: int) -> Real:
        return (np.arange(size) - self.rise) / self.period

    def square(self, size: int) -> Real:
        return np.where(self.turns(size) % 1 < self.duty, 1.0, -1.0)

    def clear_of_edges(self, size: int, guard: float) -> NDArray[np.bool_]:
        """Samples more than `guard` from every edge, or in the middle half of a shorter state."""
        within = self.turns(size) % 1
        distance = np.minimum(np.minimum(within, 1 - within), np.abs(within - self.duty))
        return distance > min(guard / self.period, self.duty / 4, (1 - self.duty) / 4)


def coarse_timing(carrier: Real, residual: Real, period: float, duty: float) -> Timing:
    """The square wave near the set `period` that explains most of the residual."""
    size = len(carrier)
    product = residual * carrier
    if size >= 2 * period:
        padded = fft.next_fast_len(16 * size, True)
        spectrum = np.abs(fft.rfft(product, padded))
        low, high = (round(padded / period * (1 + side * _RATE_SEARCH)) for side in (-1, 1))
        period = padded / (low + int(spectrum[low : high + 1].argmax()))
    # Try a rise, and then a fall, all along the first period or the whole of a shorter record.
    places = np.linspace(0, min(period, size), _TRIALS, endpoint=False)
    rises = np.append(places, places - duty * period)
    starts = rises[:, None] + period * np.arange(-1, size / period + 1)

    def while_high(values: Real) -> Real:
        sums = np.append(0, np.cumsum(values))
        first, last = (
            np.ceil(at).clip(0, size).astype(int) for at in (starts, starts + duty * period)
        )
        return np.asarray((sums[last] - sums[first]).sum(axis=1))

    share = while_high(carrier**2) / (carrier @ carrier)
    scores = while_high(product) / np.sqrt(np.maximum(share * (1 - share), 1e-6))
    return Timing(float(rises[scores.argmax()]), period, duty)


def fine_timing(carrier: Real, residual: Real, timing: Timing, blur: float) -> tuple[Timing, int]:
    """Time each edge, and fit them all. Also gives their number.

    `carrier` is at the level half-way between high and low. Three edges give the period, and
    fewer leave it as it was set. `blur` is how many samples noise may move an edge by, which a
    few edges cannot show by their scatter.
    """
    size = len(carrier)
    # This falls while the level is low and climbs while it is high: its corners are the edges.
    climb = np.append(0, np.cumsum(residual * carrier))
    reach = timing.period * min(timing.duty, 1 - timing.duty) / 2
    rows, times = [], []
    for count in range(-2, math.ceil(size / timing.period) + 2):
        for falls in (False, True):
            near = timing.rise + timing.period * (count + (timing.duty if falls else 0))
            first, last = max(round(near - reach), 0), min(round(near + reach), size)
            if 0 < near < size and last - first > 2:
                part = climb[first : last + 1]
                corner = int(part.argmax() if falls else part.argmin())
                if 0 < corner < last - first:
                    rows.append((1.0, float(falls), count))
                    times.append(first + corner - 0.5)
    if not rows:
        return timing, 0
    design, found = np.array(rows), np.array(times)
    quantised = 1 / math.sqrt(12)
    if len(rows) < 3 or np.linalg.matrix_rank(design) < 3:
        rises = found - timing.period * (design[:, 2] + timing.duty * design[:, 1])
        scatter = max(float(np.ptp(rises)) / 2, blur)
        u_rise = math.hypot(quantised, scatter)
        return replace(timing, rise=float(rises.mean()), u_rise=u_rise, scatter=scatter), len(rows)
    inverse = np.linalg.inv(design.T @ design)
    rise, high, period = solution = inverse @ design.T @ found
    misses = found - design @ solution
    scatter = max(math.sqrt(misses @ misses / max(len(rows) - 3, 1)), quantised, blur)
    u_rise, _, u_period = scatter * np.sqrt(inverse.diagonal())
    # Edges in step with the samples all round the same way, which no averaging removes.
    u_period = math.hypot(u_period, quantised * period / size)
    u_rise = math.hypot(u_rise, quantised)
    return Timing(rise, period, high / period, u_rise, u_period, scatter), len(rows)
