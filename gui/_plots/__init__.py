"""The views of a capture or a recording. They draw what `hil.views` has computed."""

from gui._plots._budget import BudgetChart
from gui._plots._contents import capture_trend, curves, harmonic_bars
from gui._plots._dates import as_days
from gui._plots._phasors import PhasorDiagram
from gui._plots._plot import Plot
from gui._plots._series import Points, Series, with_unit
from gui._plots._span import SpanSelector

__all__ = [
    "BudgetChart",
    "PhasorDiagram",
    "Plot",
    "Points",
    "Series",
    "SpanSelector",
    "as_days",
    "capture_trend",
    "curves",
    "harmonic_bars",
    "with_unit",
]
