"""Measure a recording: frequency, rms, phase and distortion of each channel, and power."""

from hil.recordings._corrected import apply_corrections
from hil.recordings._follow import Tracking, follow
from hil.recordings._levels import harmonic_orders
from hil.recordings._measure import Measurement, check_method, measure
from hil.recordings._power import Power
from hil.recordings._quality import (
    Excerpt,
    Quality,
    QualitySettings,
    QualityTable,
    assess,
    quality_json,
    quality_summary,
    quality_tables,
)
from hil.recordings._selection import parse_span
from hil.recordings._units import rescale, si_factor
from hil.recordings._waveform import ChannelResult, whole_stretch
from hil.recordings._wording import Table, folded_warnings, tables

# Only these are promised to scripts; the rest serves the other stages.
__all__ = ["ChannelResult", "Measurement", "Power", "measure", "rescale"]
