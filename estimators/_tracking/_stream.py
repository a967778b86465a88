"""The recursive trackers, fed a chunk at a time."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from estimators._notice import Code, EstimationError, Notice
from estimators._registry import checked_options, implementation
from estimators._tracking._lock import LockDetector
from estimators._tracking._polar import fill_angle, fill_phase
from estimators._tracking._registry import RECURSIVE, find_tracker
from estimators._tracking._result import HIGHEST, LOWEST, Engine, Floats, Track, in_words, spans_of
from estimators._validation import LARGEST, as_numbers, not_finite, positive_number

_FEWEST_A_CYCLE, _MOST_A_CYCLE = 4, 10**7
# Pieces of this many samples stay in the processor's cache.
_PIECE = 8192


class Tracker:
    """A recursive tracker that takes a signal in chunks. The arguments are those of `track`.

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
        if chosen.name not in RECURSIVE:
            raise EstimationError(
                f"{method!r} cannot take chunks; the trackers that can are {', '.join(RECURSIVE)}",
                code=Code.UNKNOWN_METHOD,
                method=method,
            )
        options = checked_options(chosen, options)
        self._method = chosen.name
        self._rate = positive_number("the sample rate", sample_rate)
        self._nominal = positive_number("the nominal frequency", nominal_frequency)
        cycle = self._rate / self._nominal
        if not _FEWEST_A_CYCLE <= cycle <= _MOST_A_CYCLE:
            raise EstimationError(
                f"a sample rate of {self._rate:g} S/s gives {cycle:.3g} samples a cycle at "
                f"{self._nominal:g} Hz; {method} needs {_FEWEST_A_CYCLE} to {_MOST_A_CYCLE:,}",
                code=Code.BAD_ARGUMENT,
                samples_a_cycle=cycle,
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

        Raises `EstimationError` unless they are real and finite; the tracker then stays as it was.
        """
        x = _chunk(samples)
        first_row = max(self._taken, self.lead)
        time = np.arange(first_row, max(self._taken + len(x), first_row), dtype=float)
        time -= self._engine.delay
        time /= self._rate
        tones = [self._blank(time) for _ in range(self._engine.tones)]
        size = max(_PIECE, 4 * self.lead)
        for start in range(0, len(x), size):
            self._fill(x[start : start + size], tones, first_row)
        result = replace(tones[0], components=tuple(tones[1:]))
        return replace(result, warnings=self._warnings(result))

    def _blank(self, time: Floats) -> Track:
        frequency, amplitude, phase, angle = np.empty((4, len(time)))
        locked = np.empty(len(time), bool)
        return Track(time, frequency, amplitude, phase, angle, locked, self._method)

    def _fill(self, x: Floats, tones: list[Track], first_row: int) -> None:
        """Work through one piece. The tones' rows begin at the stream's sample `first_row`."""
        first = self._taken
        rows = self._engine.advance(x, first)
        amplitude = np.sqrt(rows.real**2 + rows.imag**2)
        locked = self._lock(x, first, amplitude[0], rows.valid[0])
        self._taken += len(x)
        if self._taken <= first_row:
            return
        new = slice(max(first_row - first, 0), None)
        here = slice(max(first - first_row, 0), self._taken - first_row)
        for r, tone in enumerate(tones):
            np.multiply(rows.omega[r, new], self._rate / math.tau, out=tone.frequency[here])
            tone.amplitude[here] = amplitude[r, new]
            tone.locked[here] = locked[new] & rows.valid[r, new]
            fill_angle(rows.real[r, new], rows.imag[r, new], tone.angle[here])
            fill_phase(tone.angle[here], tone.frequency[here], tone.time[here], tone.phase[here])

    def _warnings(self, result: Track) -> list[str]:
        warnings: list[str] = []
        if not result.locked.all():
            spans = spans_of(result.time, ~result.locked)
            warnings.append(
                Notice(
                    f"no lock at {in_words(spans)}: an abrupt change, or no clear tone between "
                    f"{LOWEST * self._nominal:g} and {HIGHEST * self._nominal:g} Hz, so those "
                    "rows are not measurements",
                    code=Code.NO_LOCK,
                    spans=spans,
                )
            )
        for number, component in enumerate(result.components, 1):
            if (lost := result.locked & ~component.locked).any():
                spans = spans_of(result.time, lost)
                warnings.append(
                    Notice(
                        f"component {number} has no lock at {in_words(spans)}",
                        code=Code.NO_LOCK,
                        spans=spans,
                        component=number,
                    )
                )
        return warnings


def _chunk(samples: ArrayLike) -> Floats:
    given = as_numbers(samples)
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
