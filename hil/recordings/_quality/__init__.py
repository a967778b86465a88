"""The power quality of a recording: events, flicker and aggregated values."""

from hil.recordings._quality._assess import Excerpt, Quality, assess
from hil.recordings._quality._choices import QualitySettings
from hil.recordings._quality._summary import quality_summary
from hil.recordings._quality._tables import QualityTable, quality_json, quality_tables
