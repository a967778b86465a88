"""Estimators of frequency, amplitude and phase: arrays in, numbers out.

`estimate` runs any method that `methods` lists, and `track` any that `trackers` lists.
`estimators.signals` makes test signals, and `estimators.bounds` gives the Cramér-Rao bounds to
judge the results by.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from estimators._clarke import clarke
from estimators._estimate import estimate
from estimators._notice import Code, EstimationError, Notice, with_code
from estimators._registry import Method, Option, methods
from estimators._result import Disturbance, Estimate, Harmonic
from estimators._tracking import Track, Tracker, track, trackers

if TYPE_CHECKING:
    from estimators._harmonic import HarmonicFit, fit_harmonics

__all__ = [
    "Code",
    "Disturbance",
    "Estimate",
    "EstimationError",
    "Harmonic",
    "HarmonicFit",
    "Method",
    "Notice",
    "Option",
    "Track",
    "Tracker",
    "clarke",
    "estimate",
    "fit_harmonics",
    "methods",
    "track",
    "trackers",
    "with_code",
]

# These need SciPy, which takes longer to import than all the rest.
_LATE = {"HarmonicFit": "estimators._harmonic", "fit_harmonics": "estimators._harmonic"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LATE[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LATE})
