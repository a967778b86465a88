"""What the window shows of a capture, a run or a recording. It may be made on any thread."""

from hil._plotting import Curve
from hil.views._arranging import as_matrix, has_several_lines, main_figures, placings
from hil.views._compare import Trial, compare
from hil.views._differences import Difference, differences
from hil.views._export import (
    export_measurement,
    export_point,
    export_quality,
    export_samples,
    export_tracking,
    export_trials,
)
from hil.views._inspection import Inspection, Trace
from hil.views._opening import LoadedEntry, OpenedPath, TreeEntry, open_path
from hil.views._quality import Trend, quality_trends
from hil.views._readings import ReadingsLog, ReadingTrend
from hil.views._readouts import Readout, readouts_of
from hil.views._recordings import inspect_recording
from hil.views._records import inspect_records
from hil.views._wording import FIELD_NAMES, in_window_words

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
