"""The one view of results that every page uses, and a record's views around it."""

from gui._results._list import VERDICTS
from gui._results._record_view import RecordView
from gui._results._view import ResultsView

__all__ = ["VERDICTS", "RecordView", "ResultsView"]
