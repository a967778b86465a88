"""The Bench page."""

from gui._bench._page import BenchPage

__all__ = ["BenchPage"]
