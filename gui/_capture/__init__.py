"""The Capture page."""

from gui._capture._page import CapturePage

__all__ = ["CapturePage"]
