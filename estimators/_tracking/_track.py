"""The one call behind which every tracker stands."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from estimators._registry import checked_options
from estimators._result import EstimationError
from estimators._spectrum import strongest_tone
from estimators._tracking._registry import RECURSIVE, find_tracker
from estimators._tracking._result import HIGHEST, LOWEST, Floats, Track
from estimators._tracking._sliding import slide
from estimators._tracking._stream import Tracker
from estimators._validation import positive_number, single_phase, three_phase

_PROBES, _PROBE_CYCLES = 5, 32
# As shares of the nominal frequency.
_FAR, _SCATTER = 0.1, 0.08


def track(
    samples: ArrayLike,
    sample_rate: float,
    method: str = "cls-sdft",
    nominal_frequency: float = 50.0,
    *,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Track:
    """Follow the fundamental's frequency, amplitude and phase through a record.

    `samples` is as for `estimate`, and is never changed. `trackers()` lists the methods and their
    options. A recursive tracker gives a row a sample, and follows a tone between 0.5 and 1.5
    times `nominal_frequency` (Hz). A block method gives a row a window, and calls
    `progress(done, total)` after each.

    Rows that are not `locked`, and windows that were left out, are named in the `warnings`.
    Raises `EstimationError`, naming the cause, if there is nothing to follow.
    """
    chosen = find_tracker(method)
    options = checked_options(chosen, options)
    rate = positive_number("the sample rate", sample_rate)
    nominal = positive_number("the nominal frequency", nominal_frequency)
    x = single_phase(samples) if chosen.kind == "single-phase" else three_phase(samples)
    if chosen.name not in RECURSIVE:
        return slide(x, rate, chosen.name, nominal, progress, **options)

    tracker = Tracker(rate, chosen.name, nominal, **options)
    if len(x) <= tracker.lead:
        raise EstimationError(
            f"too few samples: {len(x)}, where {method} needs {tracker.lead + 1} for its first row"
        )
    result = tracker.update(x)
    locked = np.flatnonzero(result.locked)
    strongest = _strongest(x, rate, nominal, locked + tracker.lead)
    if not len(locked):
        raise EstimationError(
            f"{method} found no clear tone between {LOWEST * nominal:g} and "
            f"{HIGHEST * nominal:g} Hz; the strongest is near {strongest:.4g} Hz, so check the "
            "nominal frequency and the sample rate, or try another method"
        )
    some = result.frequency[locked[:: len(locked) // 4096 + 1]]
    result.warnings.extend(_doubts(some, nominal))
    return result


def _strongest(x: Floats, rate: float, nominal: float, places: Any) -> float:
    """The frequency of the strongest tone near the given samples, or else anywhere.

    Noise can pass for a tone over a cycle or two, so the record is refused unless the spectrum of
    some longer stretch shows one.
    """
    cycle = round(rate / nominal)
    size = min(len(x), max(_PROBE_CYCLES * cycle, 1024))
    centres = (
        places[(2 * np.arange(_PROBES) + 1) * len(places) // (2 * _PROBES)] if len(places) else []
    )
    starts = {min(max(int(centre) - size // 2, 0), len(x) - size) for centre in centres}
    causes = []
    for piece in [*(x[start : start + size] for start in sorted(starts)), x]:
        lag = max(1, cycle // 8)
        # Differences show a tone that a drifting or decaying offset hides.
        for view in (piece, piece[lag:] - piece[:-lag]):
            try:
                if len(view) >= 8:
                    return strongest_tone(view, rate).omega * rate / (2 * np.pi)
            except EstimationError as error:
                causes.append(error)
    raise causes[0]


def _doubts(frequency: Floats, nominal: float) -> list[str]:
    low, typical, high = np.percentile(frequency, [16, 50, 84])
    doubts = []
    if high - low > 2 * _SCATTER * nominal:
        doubts.append(
            f"the frequency ranges widely, mostly from {low:.4g} to {high:.4g} Hz: unless it "
            "really does, the signal is too noisy or distorted for this tracker"
        )
    if abs(typical - nominal) > _FAR * nominal:
        doubts.append(
            f"the tone is near {typical:.4g} Hz, far from the nominal {nominal:g} Hz, so harmonics "
            "and noise are rejected less well; give the right nominal frequency"
        )
    return doubts
