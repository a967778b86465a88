"""The views of a capture or a recording. They draw what `hil.views` has computed."""

from gui._plots._budget import BudgetChart
from gui._plots._plot import Plot
from gui._plots._record_view import RecordView
from gui._plots._series import Points, Series, with_unit

__all__ = ["BudgetChart", "Plot", "Points", "RecordView", "Series", "with_unit"]
