"""Estimators of frequency, amplitude and phase: arrays in, numbers out.

`estimate` runs any method that `methods` lists, and `track` any that `trackers` lists.
`flicker` and `class_a` measure power quality.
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
    from estimators._quality import (
        ClassA,
        ClassAMeter,
        Event,
        Flicker,
        Flickermeter,
        Frequencies,
        Groups,
        HalfCycleRms,
        ModulationFit,
        Thresholds,
        Values,
        class_a,
        fit_modulation,
        flicker,
        long_term_flicker,
        modulation_pst,
        modulation_severity,
    )

__all__ = [
    "ClassA",
    "ClassAMeter",
    "Code",
    "Disturbance",
    "Estimate",
    "EstimationError",
    "Event",
    "Flicker",
    "Flickermeter",
    "Frequencies",
    "Groups",
    "HalfCycleRms",
    "Harmonic",
    "HarmonicFit",
    "Method",
    "ModulationFit",
    "Notice",
    "Option",
    "Thresholds",
    "Track",
    "Tracker",
    "Values",
    "clarke",
    "class_a",
    "estimate",
    "fit_harmonics",
    "fit_modulation",
    "flicker",
    "long_term_flicker",
    "methods",
    "modulation_pst",
    "modulation_severity",
    "track",
    "trackers",
    "with_code",
]

# These need SciPy, which takes longer to import than all the rest.
_LATE = ("estimators._harmonic", "estimators._quality")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in __all__:
            for module in map(import_module, _LATE):
                if name in module.__all__:
                    return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
