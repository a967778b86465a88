"""Captures taken outside a run: their settings, taking them, and their files."""

from hil.captures._files import save_capture
from hil.captures._settings import MeterSummary, Summary, build_point, preview, summarise
from hil.captures._taking import Taken, reopen, take_captures

# Only these are promised to scripts; the rest serves the other stages.
__all__ = ["Taken", "reopen"]
