"""The recursive trackers, fed a chunk at a time."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from estimators._registry import checked_options, implementation
from estimators._result import EstimationError
from estimators._tracking._lock import LockDetector
from estimators._tracking._registry import RECURSIVE, find_tracker
from estimators._tracking._result import (
    HIGHEST,
    LOWEST,
    Engine,
    Floats,
    Track,
    joined,
    phase_at_zero,
    stretches,
)
from estimators._validation import _LARGEST, _not_finite, _numbers, positive_number

_FEWEST_A_CYCLE, _MOST_A_CYCLE = 4, 10**7
# Pieces of this many samples stay in the processor's cache.
_PIECE = 8192


class Tracker:
    """A recursive tracker that takes a signal in chunks. The arguments are those of `track`.

    However the signal is cut, the rows are those that `track` gives for the whole. A stream cannot
    know what is to come, so silence and noise are not refused: their rows are not `locked`.
    """

    def __init__(
        self,
        sample_rate: float,
        method: str = "cls-sdft",
        nominal_frequency: float = 50.0,
        **options: Any,
    ) -> None:
        chosen = find_tracker(method)
        if chosen.name not in RECURSIVE:
            raise EstimationError(
                f"{method!r} cannot take chunks; the trackers that can are {', '.join(RECURSIVE)}"
            )
        options = checked_options(chosen, options)
        self._method = chosen.name
        self._rate = positive_number("the sample rate", sample_rate)
        self._nominal = positive_number("the nominal frequency", nominal_frequency)
        cycle = self._rate / self._nominal
        if not _FEWEST_A_CYCLE <= cycle <= _MOST_A_CYCLE:
            raise EstimationError(
                f"a sample rate of {self._rate:g} S/s gives {cycle:.3g} samples a cycle at "
                f"{self._nominal:g} Hz; {method} needs {_FEWEST_A_CYCLE} to {_MOST_A_CYCLE:,}"
            )
        build = cast(Callable[..., Engine], implementation(chosen))
        self._engine = build(self._rate, self._nominal, **options)
        self._lock = LockDetector(round(cycle), self._engine.lead)
        self._taken = 0

    @property
    def lead(self) -> int:
        """How many samples pass before the first row. Each sample after them gives one."""
        return self._engine.lead

    def update(self, samples: ArrayLike) -> Track:
        """Take the next samples, 1-D and of any length, and return the rows that they complete.

        A chunk that is refused leaves the tracker as it was.
        """
        x = _chunk(samples)
        size = max(_PIECE, 4 * self.lead)
        result = joined([self._rows(x[i : i + size]) for i in range(0, max(len(x), 1), size)])
        return replace(result, warnings=self._warnings(result))

    def _rows(self, x: Floats) -> Track:
        first = self._taken
        rows = self._engine.advance(x, first)
        amplitude = np.sqrt(rows.real**2 + rows.imag**2)
        locked = self._lock(x, first, amplitude[0], rows.valid[0])
        self._taken += len(x)
        skip = min(max(self.lead - first, 0), len(x))
        time = (np.arange(first + skip, self._taken, dtype=float) - self._engine.delay) / self._rate

        def tone(r: int) -> Track:
            frequency = rows.omega[r, skip:] * (self._rate / math.tau)
            angle = np.arctan2(rows.imag[r, skip:], rows.real[r, skip:])
            angle[angle == -math.pi] = math.pi
            phase = phase_at_zero(angle, frequency, time)
            sound = locked[skip:] & rows.valid[r, skip:]
            return Track(time, frequency, amplitude[r, skip:], phase, angle, sound, self._method)

        return replace(tone(0), components=tuple(map(tone, range(1, len(amplitude)))))

    def _warnings(self, result: Track) -> list[str]:
        warnings = []
        if not result.locked.all():
            warnings.append(
                f"no lock at {stretches(result.time, ~result.locked)}: an abrupt change, or no "
                "clear tone between "
                f"{LOWEST * self._nominal:g} and {HIGHEST * self._nominal:g} Hz, so those rows are "
                "not measurements"
            )
        for number, component in enumerate(result.components, 1):
            if (lost := result.locked & ~component.locked).any():
                warnings.append(f"component {number} has no lock at {stretches(result.time, lost)}")
        return warnings


def _chunk(samples: ArrayLike) -> Floats:
    given = _numbers(samples)
    if given.dtype.kind == "c" or given.ndim != 1:
        raise EstimationError(
            f"a chunk is a 1-D array of real samples, not {given.dtype} of shape {given.shape}"
        )
    x = np.require(given, np.float64, ["C", "A"]).view()
    # One array type, so that the loops are compiled once.
    x.flags.writeable = False
    if len(x) and not (peak := max(x.max(), -x.min())) <= _LARGEST:
        if not math.isfinite(peak):
            raise _not_finite(x)
        raise EstimationError(f"the samples reach {peak:.3g}; scale them to under {_LARGEST:g}")
    return x
