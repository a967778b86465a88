"""What a plot is given to draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike

from hil.report import round_result
from hil.views import Curve


class Points:
    """A few values at any x, perhaps with error bars. `notes` are what the cursor says of each."""

    def __init__(
        self, x: ArrayLike, y: ArrayLike, errors: ArrayLike | None = None, notes: Sequence[str] = ()
    ) -> None:
        self.x, self.values = np.asarray(x, float), np.asarray(y, float)
        self.errors = None if errors is None else np.nan_to_num(np.asarray(errors, float))
        self.notes = notes
        reach = 0.0 if self.errors is None else self.errors
        self.start, self.stop = _least(self.x), -_least(-self.x)
        self.low, self.high = _least(self.values - reach), -_least(-self.values - reach)

    def __len__(self) -> int:
        return len(self.x)

    def index(self, x: float) -> int:
        return int(np.argmin(np.abs(self.x - x)))

    def point(self, index: int) -> tuple[float, float]:
        return float(self.x[index]), float(self.values[index])


def _least(values: np.ndarray) -> float:
    return float(np.fmin.reduce(values, initial=np.nan))


@dataclass(frozen=True, eq=False)
class Series:
    """A Curve is drawn as a line; Points as `style` says.

    `axis` is a (label, unit) other than the plot's own: each gets a panel, one above the other.
    `colour` is an index of the theme's series or a name such as "error"; by default, its place.
    A series without a name is left out of the legend and the readout.
    """

    name: str
    data: Curve | Points
    style: Literal["line", "dashes", "points", "bars"] = "line"
    axis: tuple[str, str] | None = None
    colour: int | str | None = None
    symbol: str = "o"

    def reading(self, index: int, unit: str, digits: int) -> str:
        data, value = self.data, self.data.point(index)[1]
        if isinstance(data, Points) and data.notes:
            return data.notes[index]
        if isinstance(data, Points) and data.errors is not None and data.errors[index] > 0:
            return "{} ± {} {}".format(*round_result(value, float(data.errors[index])), unit)
        return with_unit(value, unit, digits)


PREFIXED = ("V", "A", "s", "Hz", "W", "var", "VA", "Wh", "varh")


def with_unit(value: float, unit: str, digits: int = 6) -> str:
    if not np.isfinite(value):
        return "no value"
    scale, prefix = pg.siScale(value) if unit in PREFIXED and value else (1, "")
    return f"{value * scale:.{digits}g} {prefix}{unit}".rstrip()
