"""Where a record repeats from one cycle to the next, and where it changes suddenly."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from estimators._auto._lines import FEWEST_CYCLES
from estimators._harmonic._basis import Real

FEWEST_SAMPLES_A_CYCLE = 5
_POINTS = 32  # a cycle, at least, after averaging; finer detail is mostly noise and ripple
_PIECE, _OVERLAP = 3000, 8  # cycles
# A misfit is the energy of the difference between two cycles, over the energy of both.
_UNLIKE = 0.25
_CLEAN = 0.02  # the best cycles must do this well, which noise of any colour does not
_SUDDEN = 25  # times the misfit of the best cycles
_NEGLIGIBLE = 1.25e-5  # a change of 0.5 %


class Stretch(NamedTuple):
    start: int
    stop: int


@dataclass(frozen=True)
class Changes:
    """The steady stretches of a record, and its largest change as a share of the waveform."""

    stretches: list[Stretch]
    largest: float
    sample: float  # where the first change begins


class Repeats:
    """Each cycle of a record against the one before, at the best period near a first guess.

    `score` is about the share of the record that repeats.
    """

    def __init__(self, x: Real, frequency: float) -> None:
        self._size = len(x)
        self._stride = stride = max(int(1 / frequency / _POINTS), 1)
        self._y = y = x[: len(x) // stride * stride].reshape(-1, stride).mean(axis=1)
        guess = 1 / frequency / stride
        self._width = round(guess)
        # A spectrum places the tone within a bin or two, even if it is interrupted.
        steps = min(int(100 * guess / len(y)), 10)
        lags = guess * 1.02 ** np.arange(-steps, steps + 1)
        lag = max(lags, key=lambda lag: _score(self._misfits(lag))) if steps else guess
        for _ in range(2):
            lag = self._refined(lag)
        self._lag = lag
        self._misfit = self._misfits(lag)
        self.frequency = 1 / (lag * stride)
        self.score = _score(self._misfit)

    def _sums(self, values: Real) -> Real:
        """Over each window of one cycle."""
        running = np.concatenate(((0.0,), np.cumsum(values)))
        return np.asarray(running[self._width :] - running[: -self._width])

    def _energy(self, y: Real) -> Real:
        centred = self._sums(y * y) - self._sums(y) ** 2 / self._width
        return np.asarray(np.maximum(centred, 0))

    def _ratio(self, misfit: Real, now: Real, before: Real) -> Real:
        # Running sums round, and silence must not seem to repeat.
        rounding = 1e-13 * float(self._y @ self._y) + 1e-300
        energy = self._energy(now) + self._energy(before)
        return np.asarray((np.maximum(misfit, 0) + rounding) / (energy + rounding))

    def _misfits(self, lag: float) -> Real:
        now, before = paired(self._y, lag)
        return self._ratio(self._sums((now - before) ** 2), now, before)

    def _refined(self, lag: float) -> float:
        """The lag after a step towards the median of those that suit the best cycles."""
        now, before = paired(self._y, lag)
        slope = np.gradient(now + before) / 2
        moment, steepness = self._sums((now - before) * slope), self._sums(slope * slope)
        shifts = moment / np.maximum(steepness, 1e-300)
        left = self._ratio(self._sums((now - before) ** 2) - shifts * moment, now, before)
        if not len(left):
            return lag
        best = left <= np.quantile(left, 0.25)
        best &= left < _UNLIKE
        if not best.any():
            return lag
        return lag - float(np.clip(np.median(shifts[best]), -0.03 * lag, 0.03 * lag))

    def changes(self) -> Changes | None:
        """None if the record repeats well nowhere, or everywhere."""
        alike = self._misfit[self._misfit < _UNLIKE]
        if not len(alike) or (usual := float(np.quantile(alike, 0.1))) > _CLEAN:
            return None
        now, before = paired(self._y, self._lag)
        # An edge between two samples may slip by one from cycle to cycle, which is no change.
        slips = np.minimum(roughness(now), roughness(before))
        limit = min(max(_SUDDEN * usual, _NEGLIGIBLE), _UNLIKE)
        difference = now - before
        misfit = self._ratio(self._sums(np.maximum(difference**2 - slips, 0)), now, before)
        steady = (misfit < limit) & (self._misfit < _UNLIKE)
        # Nor is a difference that itself repeats, as when the frequency or the level drifts.
        later, earlier = paired(difference, self._lag)
        first = len(difference) - len(later)
        bend = self._ratio(self._sums((later - earlier) ** 2), now[first:], before[first:])
        plain = self._misfit[first:]
        drifts = (bend < np.maximum(limit, 10 * np.minimum(plain, _CLEAN) ** 2)) & (plain < _UNLIKE)
        steady[first:] |= drifts
        steady[: len(drifts)] |= drifts
        for low, high in _runs(~steady):
            # A change spoils every pair of cycles that holds it, so for two cycles on end.
            if low > 0 and high < len(steady) and high - low < self._width:
                steady[low:high] = True
        if steady.all():
            return None
        reach = len(self._y) - len(now) + self._width - 1  # from a window's first point to its last
        margin = math.ceil(self._lag / 8)
        stretches = []
        for low, high in (self._trimmed(*run) for run in _runs(steady)):
            start = (low + margin) * self._stride if low else 0
            stop = (high + reach - margin) * self._stride if high < len(steady) else self._size
            stretches.append(Stretch(int(start), int(stop)))
        onset = int(steady.argmin()) + reach if steady[0] else int(steady.argmax())
        largest = math.sqrt(2 * misfit[~steady].max())
        return Changes(stretches, largest, onset * self._stride) if stretches else None

    def _trimmed(self, low: int, high: int) -> tuple[int, int]:
        """A run of windows without those at its ends that a gentle onset has reached."""
        misfit = self._misfit[low:high]
        calm = np.flatnonzero(misfit <= 3 * np.median(misfit))
        head = min(int(calm[0]), self._width) if low else 0
        tail = min(len(misfit) - 1 - int(calm[-1]), self._width) if high < len(self._misfit) else 0
        return low + head, high - tail


def pieces(size: int, frequency: float) -> list[Stretch]:
    """Overlapping parts of a record, each short enough to compare with itself at one period."""
    length = round(_PIECE / frequency)
    edges = np.linspace(0, size, math.ceil(size / length) + 1).astype(int).tolist()
    overlap = round(_OVERLAP / frequency)
    return [Stretch(max(start - overlap, 0), stop) for start, stop in pairwise(edges)]


def find_changes(x: Real, frequency: float) -> Changes | None:
    """`Repeats.changes` for a record of any length, in little memory."""
    stretches: list[Stretch] = []
    largest, onsets = 0.0, []
    for piece in pieces(len(x), frequency):
        repeats = Repeats(x[piece.start : piece.stop], frequency)
        if changes := repeats.changes():
            found = [Stretch(piece.start + a, piece.start + b) for a, b in changes.stretches]
            largest = max(largest, changes.largest)
            onsets.append(piece.start + changes.sample)
        else:
            found = [piece] if repeats.score > 0.5 else []
        if found and stretches and (stretches[-1].stop - found[0].start) * frequency > 2:
            found[0] = Stretch(stretches.pop().start, found[0].stop)
        stretches += found
    return Changes(stretches, largest, onsets[0]) if onsets else None


def _score(misfit: Real) -> float:
    return float(np.mean(1 / (1 + misfit / _CLEAN))) if len(misfit) else 0.0


def paired(y: Real, lag: float) -> tuple[Real, Real]:
    """The points that have a past, and the value `lag` before each by cubic interpolation."""
    whole = int(lag)
    t = lag - whole
    weights = (
        -t * (t - 1) * (t - 2) / 6,
        (t + 1) * (t - 1) * (t - 2) / 2,
        -(t + 1) * t * (t - 2) / 2,
        (t + 1) * t * (t - 1) / 6,
    )
    now = y[whole + 2 :]
    return now, np.convolve(y, weights, "valid")[: len(now)]


def roughness(y: Real) -> Real:
    """At least the square of any step within two points."""
    rough = np.pad(np.diff(y, 4) ** 2 / 3, 3)
    return np.asarray(np.maximum(np.maximum(rough[:-2], rough[2:]), rough[1:-1]))


def _runs(flags: NDArray[np.bool_]) -> list[list[int]]:
    """The start and the stop of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(edges.reshape(-1, 2).tolist())


def is_lone_pulse(x: Real, frequency: float) -> bool:
    """Whether a record rests on a baseline, and what leaves it never comes again in step."""
    stride = max(int(1 / frequency / _POINTS), 1)
    y = x[: len(x) // stride * stride].reshape(-1, stride).mean(axis=1)
    y -= np.median(y)
    if np.median(np.abs(y)) > 0.25 * math.sqrt(y @ y / len(y)):
        return False
    length = fft.next_fast_len(2 * len(y), real=True)
    correlation = fft.irfft(np.abs(fft.rfft(y, length)) ** 2, length)[: len(y)]
    rise = correlation - np.maximum(np.minimum.accumulate(correlation), 0)
    period = 1 / frequency / stride
    lags = np.rint(np.arange(period, len(y) / FEWEST_CYCLES + 1, period)).astype(int)
    return not (rise[lags] > 0.15 * correlation[0]).any()
