"""The History page."""

from gui._history._page import HistoryPage

__all__ = ["HistoryPage"]
