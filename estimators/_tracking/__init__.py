"""Frequency, amplitude and phase against time."""

from estimators._tracking._registry import trackers
from estimators._tracking._result import Track
from estimators._tracking._stream import Tracker
from estimators._tracking._track import track

__all__ = ["Track", "Tracker", "track", "trackers"]
