"""Open the recordings that users bring, as they were saved."""

from hil.readers._readings import parse_reading, read_readings
from hil.readers._recording import MAX_CHANNELS, MAX_SAMPLES, Channel, Gap, Recording
from hil.readers._registry import read_recording

__all__ = [
    "MAX_CHANNELS",
    "MAX_SAMPLES",
    "Channel",
    "Gap",
    "Recording",
    "parse_reading",
    "read_readings",
    "read_recording",
]
