"""The one call behind which every tracker stands."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from estimators._notice import Code, EstimationError
from estimators._registry import checked_options
from estimators._tracking._registry import STREAMING, find_tracker
from estimators._tracking._result import Track
from estimators._tracking._review import liveliest, review
from estimators._tracking._sliding import slide
from estimators._tracking._stream import Tracker
from estimators._validation import as_numbers, positive_number, single_phase, three_phase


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

    `samples` and `sample_rate` are as for `estimate`. `trackers()` lists the methods and their
    options. A recursive tracker gives a row a sample, and follows a tone between 0.7 and 1.5
    times `nominal_frequency` (Hz). `pmu` does too, on one phase or the positive sequence of three,
    and gives a row each nominal cycle. A block method gives a row a window, and calls
    `progress(done, total)` after each.

    Rows that are not `locked`, and windows that were left out, are named in the `warnings`.
    Raises `EstimationError`, naming the cause, if there is nothing to follow.

    >>> time = np.arange(2000) / 10_000
    >>> volts = 325 * np.cos(2 * np.pi * 49.9 * time + 0.5)
    >>> found = estimators.track(volts, 10_000, nominal_frequency=50)
    >>> print(f"{found.frequency[-1]:.3f} Hz, locked: {found.locked[-1]}")
    49.900 Hz, locked: True
    """
    chosen = find_tracker(method)
    options = checked_options(chosen, options)
    rate = positive_number("the sample rate", sample_rate)
    nominal = positive_number("the nominal frequency", nominal_frequency)
    given = as_numbers(samples)
    one = 1 in chosen.phases
    if chosen.also_three_phase:
        one = given.ndim == 1 and given.dtype.kind != "c"
    x = single_phase(given) if one else three_phase(given)
    if chosen.name not in STREAMING:
        return slide(x, rate, chosen.name, nominal, progress, **options)

    tracker = Tracker(rate, chosen.name, nominal, **options)
    size = x.shape[-1]
    if size <= tracker.lead:
        raise EstimationError(
            f"too few samples: {size}, where {method} needs {tracker.lead + 1} for its first row",
            code=Code.TOO_FEW_SAMPLES,
            samples=size,
            needed=tracker.lead + 1,
        )
    result = tracker.update(x)
    result.warnings.extend(review(x if one else liveliest(x), rate, nominal, result))
    return result
