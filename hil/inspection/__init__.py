"""All that the window's views draw of a capture or a recording. It may be made on any thread."""

from hil.inspection._curve import Curve
from hil.inspection._inspection import Inspection, Readout, Trace
from hil.inspection._recordings import inspect_recording
from hil.inspection._records import inspect_records

__all__ = ["Curve", "Inspection", "Readout", "Trace", "inspect_recording", "inspect_records"]
