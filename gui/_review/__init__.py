"""The Review page."""

from gui._review._page import ReviewPage

__all__ = ["ReviewPage"]
