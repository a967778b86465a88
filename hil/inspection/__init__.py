"""All that the window's views draw of a capture or a recording. It may be made on any thread."""

from hil.inspection._curve import Curve
from hil.inspection._inspection import Inspection, Readout, Trace
from hil.inspection._recordings import inspect_recording
from hil.inspection._records import inspect_records
from hil.inspection._signals import spectrum

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
