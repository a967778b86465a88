"""Measure a recording: frequency, rms, phase and distortion of each channel."""

from hil.recordings._measure import Measurement, check_method, measure
from hil.recordings._selection import parse_span
from hil.recordings._waveform import ChannelResult

__all__ = ["ChannelResult", "Measurement", "check_method", "measure", "parse_span"]
