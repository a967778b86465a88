"""From a recursive engine's output to rows: times, lock, ROCOF and warnings."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np

from estimators._notice import Code, EstimationError, Notice
from estimators._registry import Method, implementation
from estimators._tracking._lock import LockDetector
from estimators._tracking._polar import fill_angle, fill_phase
from estimators._tracking._result import HIGHEST, LOWEST, Engine, Floats, Track, in_words, spans_of

_FEWEST_A_CYCLE, _MOST_A_CYCLE = 4, 10**7
# Pieces of this many samples stay in the processor's cache.
_PIECE = 8192


class Recursion:
    """A row for each sample after the first `lead`."""

    def __init__(self, method: Method, sample_rate: float, nominal: float, **options: Any) -> None:
        self._method, self._rate, self._nominal = method.name, sample_rate, nominal
        cycle = self._rate / self._nominal
        if not _FEWEST_A_CYCLE <= cycle <= _MOST_A_CYCLE:
            raise EstimationError(
                f"a sample rate of {self._rate:g} S/s gives {cycle:.3g} samples a cycle at "
                f"{self._nominal:g} Hz; {method.name} needs {_FEWEST_A_CYCLE} to {_MOST_A_CYCLE:,}",
                code=Code.BAD_ARGUMENT,
                samples_a_cycle=cycle,
            )
        build = cast(Callable[..., Engine], implementation(method))
        self._engine = build(self._rate, self._nominal, **options)
        self._lock = LockDetector(round(cycle), self._engine.lead)
        self._taken = 0
        self.lead = self._engine.lead
        self._rocofs = [_Rocof(round(cycle), sample_rate) for _ in range(self._engine.tones)]

    def update(self, x: Floats) -> Track:
        (x,) = x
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
        delay = None if self._engine.lag is None else self._engine.lag / self._rate
        return Track(
            time,
            frequency,
            amplitude,
            phase,
            angle,
            locked,
            self._method,
            rocof=np.zeros(len(time)),
            rocof_locked=np.zeros(len(time), bool),
            delay=delay,
            rocof_delay=None if delay is None else delay + self._rocofs[0].seconds / 2,
        )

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
            self._rocofs[r].fill(tone, here)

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


class _Rocof:
    """The change of frequency over the last `span` rows. It is 0 until there are that many."""

    def __init__(self, span: int, sample_rate: float) -> None:
        self._span, self.seconds = span, span / sample_rate
        self._frequency, self._locked = np.zeros(0), np.zeros(0, bool)

    def fill(self, tone: Track, here: slice) -> None:
        span, rocof, sound = self._span, tone.rocof[here], tone.rocof_locked[here]
        frequency = np.concatenate((self._frequency, tone.frequency[here]))
        locked = np.concatenate((self._locked, tone.locked[here]))
        self._frequency, self._locked = frequency[-span:], locked[-span:]
        if (count := len(frequency) - span) > 0:
            rocof[-count:] = (frequency[span:] - frequency[:count]) * (1 / self.seconds)
            sound[-count:] = locked[span:] & locked[:count]
