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

__all__ = [
    "Content",
    "Entry",
    "Subject",
    "Trial",
    "compare",
    "export_measurement",
    "export_point",
    "export_samples",
    "export_tracking",
    "export_trials",
    "open_subject",
]
