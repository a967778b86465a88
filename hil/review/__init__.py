"""Look again at what was stored: open it, compare estimators on it, and export it."""

from hil.review._compare import Trial, compare
from hil.review._export import (
    export_measurement,
    export_point,
    export_samples,
    export_tracking,
    export_trials,
)
from hil.review._subject import Content, Entry, Subject, open_subject

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
