"""The true curve behind a calibration table."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from ._room import Room
from ._stated import Stated
from ._waveform import Floats


class Curve:
    """A column's truth, with its ends held.

    With the effect `table_rows`, each row errs by itself, and between two rows the truth bends.
    Without it, the truth is straight from row to row, and one error serves the whole column.
    """

    def __init__(
        self, rows: Iterable[tuple[float, Stated]], correlation: float, room: Room, *key: object
    ) -> None:
        at, cells = zip(*rows, strict=True)
        self._at = np.array(at, dtype=float)
        values, u = np.array([(cell.value, cell.u) for cell in cells], dtype=float).T
        z, self._bows = np.full(len(at), room.chance.z(*key)), None
        if room.effects.table_rows:
            own = np.array([room.chance.z(*key, "row", each) for each in self._at.tolist()])
            z = math.sqrt(correlation) * z + math.sqrt(1 - correlation) * own
            hidden = [room.chance.z(*key, "bow", each) for each in self._at[:-1].tolist()]
            # Averaging two rows halves their variance, but midway the truth is no better known.
            unknown = np.sqrt((1 - correlation) * (u[:-1] ** 2 + u[1:] ** 2)) / 2
            self._bows = _bows(self._at, values) + unknown * hidden
        self._true = values + u * z

    def __call__(self, at: Floats) -> Floats:
        straight = np.interp(at, self._at, self._true)
        if self._bows is None or not self._bows.size:
            return np.asarray(straight)
        position = np.interp(at, self._at, np.arange(self._at.size))
        span = np.minimum(position.astype(int), self._bows.size - 1)
        share = position - span
        return np.asarray(straight + 4 * share * (1 - share) * self._bows[span])

    def off_dc(self, hertz: Floats) -> Floats:
        """For a table against frequency, which is relative to DC."""
        return np.where(hertz > 0, self(hertz), 0.0)


def _bows(at: Floats, values: Floats) -> Floats:
    """How far above each chord's middle a parabola through the neighbouring rows passes.

    Of the two such parabolas it takes the flatter, and none if they bend opposite ways.
    """
    widths = np.diff(at)
    if at.size < 3:
        return np.zeros(widths.size)
    bends = np.diff(np.diff(values) / widths) / (at[2:] - at[:-2])
    before, after = np.r_[bends[0], bends], np.r_[bends, bends[-1]]
    bend = np.median([before, after, np.zeros(widths.size)], axis=0)
    return np.asarray(-bend * widths**2 / 4)
