"""Chunks of any size cut into blocks at fixed places, and values between the samples."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from numbers import Real as Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators._jit import jit
from estimators._notice import Code, EstimationError
from estimators._validation import LARGEST, as_numbers, not_finite, positive_number

Real = NDArray[np.float64]

REACH = 16  # samples to each side that `interpolate` reads
PASSBAND = 0.4  # of the sample rate: `interpolate` errs by under 3e-5 up to here
_FRACTIONS = 512
_FEWEST_SAMPLES_A_CYCLE = 4


def one_of(name: str, value: Any, *allowed: int) -> int:
    if isinstance(value, Number) and float(value) in allowed:
        return round(float(value))
    choices = " or ".join(map(str, allowed))
    raise EstimationError(
        f"{name} must be {choices}, not {value!r}", code=Code.BAD_ARGUMENT, value=value
    )


def finite_number(name: str, value: Any, least: float = -math.inf) -> float:
    if isinstance(value, Number) and math.isfinite(value) and float(value) >= least:
        return float(value)
    limit = f" from {least:g} up" if math.isfinite(least) else ""
    raise EstimationError(
        f"{name} must be a finite number{limit}, not {value!r}", code=Code.BAD_ARGUMENT, value=value
    )


@dataclass(frozen=True)
class Block:
    """Samples by channel, of which `start` to `stop` are the block's own and the rest its margins.

    Every place counts from the record's first sample. The record has samples from `first` to
    `end`, and `samples` goes on for `REACH` more to each side.
    """

    samples: Real
    first: int
    start: int
    stop: int
    end: int

    def between(self, channel: int, starts: Real, steps: Real, count: int) -> Real:
        """A row of `count` band-limited values from each of `starts`, `steps` apart."""
        values = np.empty((len(starts), count))
        _interpolate(self.samples[channel], starts - self.first, steps, _sinc_table(), values)
        return values

    def upsampled(self, channel: int, start: int, stop: int, factor: int) -> Real:
        if factor == 1:
            return self.samples[channel, start - self.first + REACH : stop - self.first + REACH]
        starts, steps = np.array([float(start)]), np.array([1 / factor])
        return self.between(channel, starts, steps, (stop - start) * factor)[0]


class Blocks:
    """Cuts a record into the same blocks however it arrives, so that results cannot differ."""

    def __init__(self, sample_rate: float, mains: int, seconds: float, margin: float) -> None:
        self.rate = positive_number("the sample rate", sample_rate)
        if self.rate < _FEWEST_SAMPLES_A_CYCLE * mains:
            raise EstimationError(
                f"{self.rate:g} S/s is too slow: {mains} Hz needs "
                f"{_FEWEST_SAMPLES_A_CYCLE * mains} S/s or more",
                code=Code.COARSE_SAMPLING,
                sample_rate=self.rate,
            )
        self.count = 0
        self.channels = 0
        self._turn = 2 * math.pi * mains / self.rate
        self._size, self._margin = round(seconds * self.rate), round(margin * self.rate)
        self._held: list[Real] = []
        self._held_from = self._done = 0
        self._finished = False

    def add(self, chunk: ArrayLike) -> Iterator[Block]:
        given = self._checked(chunk)
        for start in range(0, given.shape[1], self._size):
            # A copy, because the caller may fill the same array again.
            self._held.append(np.array(given[:, start : start + self._size], float))
            self.count += self._held[-1].shape[1]
            while self.count > self._done + self._size + self._margin + REACH:
                yield self._cut(self._done + self._size)

    def finish(self) -> Iterator[Block]:
        self._refuse_if_finished()
        self._finished = True
        if self.count <= REACH:
            raise EstimationError(
                f"too few samples: {self.count}, where {REACH + 1} is the least",
                code=Code.TOO_FEW_SAMPLES,
                samples=self.count,
                needed=REACH + 1,
            )
        yield self._cut(self.count)

    def _cut(self, stop: int) -> Block:
        held = np.concatenate(self._held, axis=1)
        start, self._done = self._done, stop
        first, end = max(start - self._margin, 0), min(stop + self._margin, self.count)
        samples = held[:, : end + REACH - self._held_from]
        if first == 0:
            samples = np.hstack([self._beyond(samples)[:, ::-1], samples])
        if self._finished:
            samples = np.hstack([samples, self._beyond(samples[:, ::-1])])
        keep_from = stop - self._margin - REACH
        self._held, self._held_from = [held[:, keep_from - self._held_from :]], keep_from
        return Block(samples, first, start, stop, end)

    def _beyond(self, inward: Real) -> Real:
        """Samples past an end of the record: a reflection that continues a mains sine exactly."""
        turns = self._turn * np.arange(1, REACH + 1)
        return 2 * inward[:, :1] * np.cos(turns) - inward[:, 1 : REACH + 1]

    def _checked(self, chunk: ArrayLike) -> NDArray[Any]:
        self._refuse_if_finished()
        given = as_numbers(chunk)
        rows = np.atleast_2d(given)
        if given.dtype.kind == "c" or given.ndim not in (1, 2) or not 0 < len(rows) <= 64:
            raise EstimationError(
                "samples are real, of shape (N,) or (channels, N), "
                f"not {given.dtype} of shape {given.shape}",
                code=Code.BAD_SAMPLES,
                shape=given.shape,
            )
        if self.channels not in (0, len(rows)):
            raise EstimationError(
                f"this chunk has {len(rows)} channels, and those before it had {self.channels}",
                code=Code.BAD_SAMPLES,
                shape=given.shape,
            )
        low, high = float(rows.min(initial=0)), float(rows.max(initial=0))
        if not (math.isfinite(low) and math.isfinite(high)):
            raise not_finite(given)
        if max(high, -low) > LARGEST:
            raise EstimationError(
                f"the samples exceed {LARGEST:g}", code=Code.OUT_OF_RANGE, peak=max(high, -low)
            )
        self.channels = len(rows)
        return rows

    def _refuse_if_finished(self) -> None:
        if self._finished:
            raise EstimationError("this meter has finished its record", code=Code.BAD_ARGUMENT)


@cache
def _sinc_table() -> Real:
    """A Kaiser-windowed sinc: a row of weights for each fraction of a sample."""
    distance = np.arange(1 - REACH, REACH + 1) - np.linspace(0, 1, _FRACTIONS + 1)[:, None]
    weights = np.sinc(distance) * np.i0(10 * np.sqrt(1 - (distance / REACH) ** 2))
    return weights / weights.sum(axis=1, keepdims=True)


@jit(reorder=True)
def _interpolate(x: Real, starts: Real, steps: Real, table: Real, values: Real) -> None:
    for row in range(len(starts)):
        for k in range(values.shape[1]):
            place = starts[row] + k * steps[row]
            whole = int(place)
            fraction = (place - whole) * _FRACTIONS
            line = int(fraction)
            near, below, above = x[whole + 1 :], table[line], table[line + 1]
            low = high = 0.0
            for tap in range(table.shape[1]):
                low += near[tap] * below[tap]
                high += near[tap] * above[tap]
            values[row, k] = low + (fraction - line) * (high - low)
