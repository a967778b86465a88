"""The trackers that can be fed a chunk at a time."""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators._clarke import clarke
from estimators._notice import Code, EstimationError
from estimators._registry import checked_options, implementation
from estimators._tracking._recursion import Recursion
from estimators._tracking._registry import RECURSIVE, STREAMING, find_tracker
from estimators._tracking._result import Floats, Stream, Track
from estimators._validation import LARGEST, as_numbers, not_finite, positive_number


class Tracker:
    """A tracker that takes a signal in chunks. The arguments are those of `track`.

    However the signal is cut, the rows are those that `track` gives for the whole. A stream cannot
    know what is to come, so silence and noise are not refused: their rows are not `locked`.

    Raises `EstimationError` for a method that cannot take chunks, or an option that does not suit.

    >>> time = np.arange(2000) / 10_000
    >>> volts = 325 * np.cos(2 * np.pi * 49.9 * time + 0.5)
    >>> tracker = estimators.Tracker(10_000)
    >>> for chunk in np.split(volts, 4):
    ...     rows = tracker.update(chunk)
    >>> print(len(rows.time), f"{rows.frequency[-1]:.3f}")
    500 49.900
    """

    def __init__(
        self,
        sample_rate: float,
        method: str = "cls-sdft",
        nominal_frequency: float = 50.0,
        **options: Any,
    ) -> None:
        chosen = find_tracker(method)
        if chosen.name not in STREAMING:
            raise EstimationError(
                f"{method!r} cannot take chunks; the trackers that can are {', '.join(STREAMING)}",
                code=Code.UNKNOWN_METHOD,
                method=method,
            )
        options = checked_options(chosen, options)
        rate = positive_number("the sample rate", sample_rate)
        nominal = positive_number("the nominal frequency", nominal_frequency)
        self._three_phase = 3 in chosen.phases
        self._stream: Stream
        if chosen.name in RECURSIVE:
            self._stream = Recursion(chosen, rate, nominal, **options)
        else:
            self._stream = cast(Callable[..., Stream], implementation(chosen))(rate, nominal)

    @property
    def lead(self) -> int:
        """How many samples pass before the first row.

        Each sample after them gives one; in `pmu`, each nominal cycle.
        """
        return self._stream.lead

    def update(self, samples: ArrayLike) -> Track:
        """Take the next samples, of any length, and return the rows that they complete.

        They are real and 1-D. `pmu` also takes three phases, of shape (3, N) or 1-D complex.
        Raises `EstimationError` for others, or unless finite; the tracker then stays as it was.
        """
        given = as_numbers(samples)
        if self._three_phase and given.ndim == 2:
            given = clarke(given)
        if self._three_phase and given.dtype.kind == "c":
            return self._stream.update(np.array([_chunk(given.real), _chunk(given.imag)]))
        return self._stream.update(_chunk(given)[None])


def _chunk(given: NDArray[Any]) -> Floats:
    if given.dtype.kind == "c" or given.ndim != 1:
        raise EstimationError(
            f"a chunk is a 1-D array of real samples, not {given.dtype} of shape {given.shape}",
            code=Code.BAD_SAMPLES,
            shape=given.shape,
        )
    x = np.require(given, np.float64, ["C", "A"]).view()
    # One array type, so that the loops are compiled once.
    x.flags.writeable = False
    if len(x) and not (peak := max(x.max(), -x.min())) <= LARGEST:
        if not math.isfinite(peak):
            raise not_finite(x)
        raise EstimationError(
            f"the samples reach {peak:.3g}; scale them to under {LARGEST:g}",
            code=Code.OUT_OF_RANGE,
            peak=peak,
        )
    return x
