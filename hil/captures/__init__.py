"""Captures taken outside a run: their settings, taking them, and their files."""

from hil.captures._files import load_capture, save_capture
from hil.captures._settings import MeterSummary, Summary, build_point, preview, summarise
from hil.captures._taking import Taken, reopen, take_captures

__all__ = [
    "MeterSummary",
    "Summary",
    "Taken",
    "build_point",
    "load_capture",
    "preview",
    "reopen",
    "save_capture",
    "summarise",
    "take_captures",
]
