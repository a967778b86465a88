"""One quantity's error at every point, with uncertainty bars and limits."""

from collections.abc import Mapping
from math import nan
from typing import Literal

from gui._context import Context
from gui._plots import Plot, Points, Series
from hil.analysis import PointResult
from hil.report import Deviation, deviation


def _marks(name: str, errors: Mapping[int, Deviation], colour: int | str, symbol: str) -> Series:
    values = [each.value for each in errors.values()]
    bars = [each.expanded_uncertainty for each in errors.values()]
    return Series(name, Points(list(errors), values, bars), "points", None, colour, symbol)


def _bounds(
    name: str, limits: Mapping[int, float], unit: str, style: Literal["line", "dashes"]
) -> list[Series]:
    """A stroke above and below each point, and a series that only the legend and cursor show."""
    x = [number + side for number in limits for side in (-0.5, 0.5, 0.5) * 2]
    y = [limit * sign for limit in limits.values() for sign in (1, 1, nan, -1, -1, nan)]
    notes = [f"± {limit:.4g} {unit}" for limit in limits.values()]
    named = Points(list(limits), [nan] * len(limits), notes=notes)
    return [
        Series("", Points(x, y), style, None, "muted"),
        Series(name, named, style, None, "muted"),
    ]


class ErrorPlot(Plot):
    def __init__(self, context: Context) -> None:
        advice = "The errors appear here as a run goes on."
        super().__init__(context, "Point", "", "Error", "", advice=advice, whole_x=True)

    def show_errors(self, results: Mapping[int, PointResult], name: str, unit: str) -> None:
        """Points whose error has another unit are left out."""
        failed: dict[int, Deviation] = {}
        others: dict[int, Deviation] = {}
        limits, accepted = {}, {}
        for index, result in sorted(results.items()):
            error = deviation(name, result.quantities)
            if not error or error.unit != unit:
                continue
            judged = result.quantities[name].comparison
            (failed if judged and judged.verdict == "fail" else others)[index + 1] = error
            if judged and judged.tolerance is not None:
                limits[index + 1] = judged.tolerance * error.scale
                if 0 < (narrower := judged.acceptance_limit or 0) < judged.tolerance:
                    accepted[index + 1] = narrower * error.scale
        self.set_axes("Point", "", "Error", unit)
        self.show_series(
            [
                _marks("Error ± U (95 %)", others, 0, "o"),
                _marks("Fails", failed, "error", "x"),
                *_bounds("Limit", limits, unit, "line"),
                *_bounds("Acceptance limit", accepted, unit, "dashes"),
            ]
        )
