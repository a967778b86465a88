"""What the window shows of a capture, a run or a recording. It may be made on any thread."""

from hil._plotting import Curve
from hil.views._compare import Trial, compare
from hil.views._export import (
    export_measurement,
    export_point,
    export_samples,
    export_tracking,
    export_trials,
)
from hil.views._inspection import Inspection, Readout, Trace
from hil.views._recordings import inspect_recording
from hil.views._records import inspect_records
from hil.views._subject import Content, Entry, Subject, open_subject

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
