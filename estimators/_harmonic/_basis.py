"""Sums of tones over a record, without a samples × tones matrix.

Time is centred on the record, t = n - (N-1)/2, and frequencies are in cycles a sample. With the
record folded into about √N rows, a tone is the product of a row factor and a column factor, so
projection and synthesis are each one small matrix product. Sums of products of tones are
Dirichlet kernels, known in closed form.
"""

import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators._extremes import largest

Real = NDArray[np.floating[Any]]
Complex = NDArray[np.complex128]


@lru_cache(maxsize=8)
def _folded_time(size: int) -> tuple[Complex, Complex]:
    """For the times t along a row and then of each row's start: ±j2πt, and the pair (1, t).

    The rows' sign is negative, since they are only ever needed as conjugates.
    """
    width = math.isqrt(size)
    # One more row than fits holds the samples that are left over.
    starts = np.arange(size // width + 1) * width - (size - 1) / 2
    time = np.concatenate((np.arange(width), starts))[:, None].astype(complex)
    angle = 2j * np.pi * time
    angle[width:] *= -1
    return angle, np.stack((np.ones_like(time), time), axis=1)


class Tones:
    """The complex tones exp(j2πνt) over a record: `orders` of one frequency, then any `extra`."""

    def __init__(
        self, size: int, frequency: float, orders: NDArray[np.int64], extra: Real | None = None
    ) -> None:
        self.size = size
        self.cycles = orders * frequency
        self._width = math.isqrt(size)
        self._rows = size // self._width
        angle, self._one_and_time = _folded_time(size)
        top = largest(orders)
        if top < 4 * len(orders):
            # Powers of the fundamental cost far less than sines, and round no worse.
            powers = np.exp(angle * frequency).repeat(top + 1, axis=1)
            powers[:, 0] = 1
            table = np.multiply.accumulate(powers, axis=1, out=powers)
            if orders.tolist() != list(range(top + 1)):
                table = table.take(orders, axis=1)
        else:
            table = np.exp(angle * self.cycles)
        if extra is not None and len(extra):
            self.cycles = np.concatenate((self.cycles, extra))
            table = np.concatenate((table, np.exp(angle * extra)), axis=1)
        self._table = table
        self._column, self._row = table[: self._width], table[self._width :]

    def project(self, x: Real) -> Complex:
        """Σ x·exp(-j2πνt) for each tone. `x` is (channels, N)."""
        return np.asarray(np.vecdot(self._fold(x, self._column).mT, self._row.T))

    def project_with_moment(self, x: Real) -> tuple[Complex, Complex]:
        """Σ x·exp(-j2πνt) and Σ x·t·exp(-j2πνt) for each tone, of one channel."""
        columns, rows = self._sloped
        sums = self._fold(x[None], columns).reshape(len(rows), 2, 1, -1)
        # The time is that along the row plus that of the row's start.
        both = np.vecdot(sums.T, rows[:, None].T).T
        return both[0, 0], both[0, 1] + both[1, 0]

    @cached_property
    def _sloped(self) -> tuple[Complex, Complex]:
        """The column factors and the row factors, each beside itself times its time."""
        table = self._table[:, None] * self._one_and_time
        return table[: self._width].reshape(self._width, -1), table[self._width :]

    def synthesise(self, phasors: Complex, slopes: Complex | None = None) -> Real:
        """Re Σ (phasor + slope·t)·exp(j2πνt). Both are (channels, tones)."""
        columns, rows = self._column, phasors[:, None].conj() * self._row
        if slopes is not None:
            columns, factors = self._sloped
            rates = slopes[:, None].conj()
            rows += rates * factors[:, 1]
            rows = np.concatenate((rows, rates * self._row), axis=2)
        folded = rows.reshape(-1, columns.shape[1]).view(float).dot(columns.view(float).T)
        return folded.reshape(len(phasors), -1)[:, : self.size]

    def _fold(self, x: Real, columns: Complex) -> Complex:
        whole = self._rows * self._width
        parts = columns.view(float)
        sums = np.empty((len(x), self._rows + 1, parts.shape[1]))
        np.matmul(x[:, :whole].reshape(len(x), self._rows, -1), parts, out=sums[:, :-1])
        sums[:, -1] = x[:, whole:].dot(parts[: self.size - whole])
        return sums.view(complex)


def dirichlet(size: int, cycles: Real) -> Real:
    """Σ cos(2πνt), Σ t·sin(2πνt) and Σ t²·cos(2πνt) over the record, stacked on a first axis."""
    turns = np.rint(cycles)
    half = np.pi * (cycles - turns)
    # The closed forms cancel badly near zero, where two terms of the series are exact.
    small = np.abs(half) < 1e-3 / size
    near = half[small]
    half[small] = 1.0
    sums = _closed_forms(size, half)
    squares = size * (size * size - 1) / 12
    sums[:, small] = (size,), (0.0,), (squares,)
    if np.count_nonzero(near):
        fourths, square = squares * (3 * size * size - 7) / 20, 4 * near * near
        sums[0][small] -= square * (squares / 2 - square * fourths / 24)
        sums[1][small] = 2 * near * (squares - square * fourths / 6)
        sums[2][small] -= square * fourths / 2
    # With t half-integer, a whole turn a sample changes the sign.
    if size % 2 == 0 and np.count_nonzero(turns):
        sums *= 1 - 2 * (turns % 2)
    return sums


def _closed_forms(size: int, half: Real) -> Real:
    """`dirichlet` at the angles πν."""
    inverse, whole = 1 / np.sin(half), size * half
    plain, cotangent = np.sin(whole) * inverse, np.cos(half) * inverse
    first = 0.5 * (plain * cotangent - size * np.cos(whole) * inverse)
    return np.array((plain, first, plain * ((size * size - 1) / 4) - first * cotangent))


def _at_multiples(size: int, frequency: float, multiples: Real, zero: int) -> Real:
    """`dirichlet` at rising whole multiples of a frequency, of which one is zero."""
    if not 1 / size < frequency < 0.5 / multiples.item(-1):
        return dirichlet(size, multiples * frequency)
    half = multiples * (np.pi * frequency)
    half[zero] = 1.0
    sums = _closed_forms(size, half)
    sums[:, zero] = size, 0.0, size * (size * size - 1) / 12
    return sums


def pair_sums(size: int, cycles: Real, orders: NDArray[np.int64]) -> tuple[Real, Real]:
    """`dirichlet` at the difference and at the sum of every pair of tones.

    The first tones are the multiples `orders` of one frequency, whose pairs share few values.
    """
    count = len(orders)
    top = largest(orders)
    if count < len(cycles) < 16 or top > count * count:
        both = dirichlet(size, np.array((cycles[:, None] - cycles, cycles[:, None] + cycles)))
        return both[:, 0], both[:, 1]
    multiples, places = _pairs(orders.astype(np.int64, copy=False).tobytes())
    frequency = largest(cycles[:count]) / top
    table = _at_multiples(size, frequency, multiples, top).take(places, axis=1)
    difference, total = table[:, 0], table[:, 1]
    if count == len(cycles):
        return difference, total
    extra = cycles[count:, None]
    both = np.empty((3, 2, len(cycles), len(cycles)))
    both[:, 0, :count, :count], both[:, 1, :count, :count] = difference, total
    both[:, :, count:] = dirichlet(size, np.array((extra - cycles, extra + cycles)))
    both[:, :, :count, count:] = both[:, :, count:, :count].swapaxes(2, 3)
    both[1, 0, :count, count:] *= -1  # the sine's sum is odd in the difference
    return both[:, 0], both[:, 1]


@lru_cache(maxsize=32)
def _pairs(orders: bytes) -> tuple[Real, NDArray[np.int64]]:
    """The multiples that pairs of these orders span, and where each difference and sum lies."""
    each = np.frombuffer(orders, np.int64)
    top = largest(each)
    places = np.array((each[:, None] - each, each[:, None] + each)) + top
    return np.arange(-top, 2 * top + 1, dtype=float), places
