"""Open the recordings that users bring, as they were saved."""

from hil.readers._codes import RecordingCode
from hil.readers._own import as_recording
from hil.readers._readings import read_readings
from hil.readers._recording import MAX_CHANNELS, MAX_SAMPLES, Channel, Gap, Recording, Stream
from hil.readers._registry import FORMATS, open_streams, read_recording
from hil.readers._resampling import at_span_rate
from hil.readers._twm import TwmRecording

# Only these are promised to scripts; the rest serves the other stages.
__all__ = ["Channel", "Gap", "Recording", "RecordingCode", "read_recording"]
