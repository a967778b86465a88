"""A calibration table as an influence: rows with errors of their own, and what lies between."""

import math
from collections.abc import Sequence

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._influence import Size
from hil.config import Stated

# Three sines hold nine tenths of a random walk's variance half way between two rows.
_MODES = 3
_BETWEEN = " to "


def is_table_row(variable: str) -> bool:
    """Whether a table's variable is an error of its rows, and not of what lies between them."""
    return _BETWEEN not in variable


def interpolated(
    at: Sequence[float],
    cells: Sequence[Stated],
    wanted: Real,
    labels: Sequence[str],
    correlation: float = 0.0,
    *,
    through_zero: bool = False,
) -> Size:
    """A column's size at `wanted`. Beyond the rows it takes the nearest.

    Row j is value + u·(√ρ·z + √(1 - ρ)·z_j), for a `correlation` ρ. Between two rows the truth is
    a random walk from one to the other, which makes up the variance that averaging them takes
    away, and a bow as large as the rows' own curvature. A table `through_zero` is relative to
    `wanted` = 0, and has no effect there.
    """
    knots, values = np.array(at, float), np.array([cell.value for cell in cells])
    u = np.array([cell.u for cell in cells])
    live = wanted > 0 if through_zero else np.ones(len(wanted), bool)
    parts = {}
    if correlation:
        parts["all rows"] = math.sqrt(correlation) * np.interp(wanted, knots, u) * live
    place = np.interp(wanted, knots, np.arange(len(knots)))
    below = np.floor(place).astype(int)
    own = u * math.sqrt(1 - correlation)
    for row in np.union1d(below[live], np.ceil(place[live]).astype(int)).tolist():
        parts[labels[row]] = own[row] * np.maximum(1 - np.abs(place - row), 0) * live
    for row in np.unique(below[live & (place > below)]).tolist():
        along = np.where(live & (below == row), place - row, 0)
        walk = 2 * math.sqrt(own[row] * own[row + 1]) / math.pi
        bow = _bow(knots, values, row, through_zero) * along * (1 - along)
        name = f"{labels[row]}{_BETWEEN}{labels[row + 1]}"
        parts[name] = np.hypot(walk * np.sin(np.pi * along), bow)
        for mode in range(2, _MODES + 1):
            parts[f"{name}, {mode}"] = walk / mode * np.sin(mode * np.pi * along)
    return Size(np.interp(wanted, knots, values) * live, parts)


def _bow(knots: Real, values: Real, row: int, through_zero: bool) -> float:
    """Four times the most by which a parabola through a third row leaves this row's chord."""
    low, high = knots[row], knots[row + 1]
    others = [(knots[j], values[j]) for j in (row - 1, row + 2) if 0 <= j < len(knots)]
    if through_zero and row == 0 and low > 0:
        others.append((0.0, 0.0))
    if not others:
        return float(abs(values[row + 1] - values[row]))
    # A near row would magnify its own error, so the further one is taken.
    at, value = max(others, key=lambda other: max(low - other[0], other[0] - high))
    rise = values[row + 1] - values[row]
    off_chord = value - values[row] - rise * (at - low) / (high - low)
    bow = off_chord * (high - low) ** 2 / ((at - low) * (at - high))
    return float(min(abs(bow), abs(rise)))
