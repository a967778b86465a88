"""Evenly spaced values that can be drawn at any zoom in a time that their number does not set."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_FAN = 4
_COARSEST = 256


class Curve:
    """Value n is at `start` + n × `step`. NaN is a gap. `low` and `high` are the extremes.

    Making one takes about 10 ms for a million values, since it builds a min-max pyramid.
    """

    def __init__(self, values: ArrayLike, step: float, start: float = 0.0) -> None:
        y = np.asarray(values, float)
        self.has_gaps = not np.isfinite(y).all()
        self.values: Floats = np.where(np.isfinite(y), y, np.nan) if self.has_gaps else y
        self.step, self.start = step, start
        self.stop = start + step * max(len(y) - 1, 0)
        lows = highs = self.values
        self._levels = [(lows, highs)]
        while len(lows) > _COARSEST:
            lows, highs = _coarser(np.fmin, lows), _coarser(np.fmax, highs)
            self._levels.append((lows, highs))
        self.low = float(np.fmin.reduce(lows, initial=np.nan))
        self.high = float(np.fmax.reduce(highs, initial=np.nan))

    def __len__(self) -> int:
        return len(self.values)

    def index(self, x: float) -> int:
        """The nearest value's."""
        return round(min(max((x - self.start) / self.step, 0), len(self) - 1))

    def point(self, index: int) -> tuple[float, float]:
        return self.start + index * self.step, float(self.values[index])

    def outline(self, left: float, right: float, columns: int) -> tuple[Floats, Floats]:
        """The x and y of a line that looks like the curve on so many columns of pixels.

        Where there are more than two values a column, it has each column's lowest and highest.
        """
        first, last = max(self.index(left) - 1, 0), min(self.index(right) + 2, len(self))
        share = (right - left) / self.step / max(columns, 1)
        if share <= 2 or first >= last:
            return self.start + self.step * np.arange(first, last), self.values[first:last]
        level = min(max(int(math.log(share, _FAN)) - 1, 0), len(self._levels) - 1)
        cell = _FAN**level
        group = max(int(min(share, len(self)) / cell), 1)
        width = group * cell
        # Groups are counted from the first value, or the picture would shimmer as it pans.
        begin, end = first // width, -(-last // width)
        lows, highs = (each[begin * group : end * group] for each in self._levels[level])
        edges = np.arange(0, len(lows), group)
        y = np.stack((np.fmin.reduceat(lows, edges), np.fmax.reduceat(highs, edges)), axis=1)
        # Every other column is drawn downwards, which halves the length of the line.
        y[1 - begin % 2 :: 2] = y[1 - begin % 2 :: 2, ::-1]
        middles = np.minimum(np.arange(begin, end) * width + (width - 1) / 2, len(self) - 1)
        return np.repeat(self.start + self.step * middles, 2), y.ravel()


def _coarser(pick: np.ufunc, values: Floats) -> Floats:
    picked = values[::_FAN].copy()
    for offset in range(1, _FAN):
        part = values[offset::_FAN]
        pick(picked[: len(part)], part, out=picked[: len(part)])
    return picked
