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

Real = NDArray[np.floating[Any]]
Complex = NDArray[np.complex128]


@lru_cache(maxsize=8)
def _folded_time(size: int) -> tuple[Real, Complex]:
    """A column of the times along a row and then of each row's start, and j2π times that."""
    width = math.isqrt(size)
    # One more row than fits holds the samples that are left over.
    starts = np.arange(size // width + 1) * width - (size - 1) / 2
    time = np.concatenate((np.arange(width), starts))[:, None].astype(float)
    return time, np.asarray(2j * np.pi * time, complex)


class Tones:
    """The complex tones exp(j2πνt) over a record: `orders` of one frequency, then any `extra`."""

    def __init__(
        self, size: int, frequency: float, orders: NDArray[np.int64], extra: Real | None = None
    ) -> None:
        self.size = size
        self.cycles = orders * frequency
        self._width = math.isqrt(size)
        self._rows = size // self._width
        time, angle = _folded_time(size)
        self._column_time, self._row_time = time[: self._width], time[self._width :]
        top = int(orders.max())
        if top < 4 * len(orders):
            # Powers of the fundamental cost far less than sines, and round no worse.
            powers = np.empty((len(angle), top + 1), complex)
            powers[:, 0], powers[:, 1:] = 1, np.exp(angle * frequency)
            table = np.multiply.accumulate(powers, axis=1).take(orders, axis=1)
        else:
            table = np.exp(angle * self.cycles)
        if extra is not None and len(extra):
            self.cycles = np.concatenate((self.cycles, extra))
            table = np.concatenate((table, np.exp(angle * extra)), axis=1)
        self._column, self._row = table[: self._width], table[self._width :]

    def project(self, x: Real) -> Complex:
        """Σ x·exp(-j2πνt) for each tone. `x` is (channels, N)."""
        return (self._fold(x, self._column) * self._row).sum(axis=1).conj()

    def project_with_moment(self, x: Real) -> tuple[Complex, Complex]:
        """Σ x·exp(-j2πνt) and Σ x·t·exp(-j2πνt) for each tone."""
        count = len(self.cycles)
        sums = self._fold(x, self._sloped_column)
        plain, timed = sums[..., :count], sums[..., count:]
        timed += plain * self._row_time
        both = (sums.reshape(len(x), -1, 2, count) * self._row[:, None]).sum(axis=1).conj()
        return both[:, 0], both[:, 1]

    @cached_property
    def _sloped_column(self) -> Complex:
        return np.concatenate((self._column, self._column * self._column_time), axis=1)

    def synthesise(self, phasors: Complex, slopes: Complex | None = None) -> Real:
        """Re Σ (phasor + slope·t)·exp(j2πνt). Both are (channels, tones)."""
        rows, columns = phasors[:, None, :] * self._row, self._column
        if slopes is not None:
            sloped = slopes[:, None, :] * self._row
            rows = np.concatenate((rows + sloped * self._row_time, sloped), axis=2)
            columns = self._sloped_column
        folded = rows.conj().view(float) @ columns.view(float).T
        return folded.reshape(len(phasors), -1)[:, : self.size]

    def _fold(self, x: Real, columns: Complex) -> Complex:
        whole = self._rows * self._width
        parts = columns.view(float)
        sums = np.empty((len(x), self._rows + 1, parts.shape[1]))
        np.matmul(x[:, :whole].reshape(len(x), self._rows, -1), parts, out=sums[:, :-1])
        sums[:, -1] = x[:, whole:] @ parts[: self.size - whole]
        return sums.view(complex)


def dirichlet(size: int, cycles: Real) -> Real:
    """Σ cos(2πνt), Σ t·sin(2πνt) and Σ t²·cos(2πνt) over the record, stacked on a first axis."""
    turns = np.rint(cycles)
    half = np.pi * (cycles - turns)
    # The closed forms cancel badly near zero, where two terms of the series are exact.
    small = np.abs(half) < 1e-3 / size
    near = half[small]
    half[small] = 1.0
    inverse, cotangent, whole = 1 / np.sin(half), 1 / np.tan(half), size * half
    plain = np.sin(whole) * inverse
    first = 0.5 * (plain * cotangent) - np.cos(whole) * inverse * (size / 2)
    second = plain * ((size * size - 1) / 4) - first * cotangent
    squares = size * (size * size - 1) / 12
    plain[small], first[small], second[small] = size, 0.0, squares
    if np.count_nonzero(near):
        fourths, square = squares * (3 * size * size - 7) / 20, 4 * near * near
        plain[small] -= square * (squares / 2 - square * fourths / 24)
        first[small] = 2 * near * (squares - square * fourths / 6)
        second[small] -= square * fourths / 2
    sums = np.array((plain, first, second))
    # With t half-integer, a whole turn a sample changes the sign.
    if size % 2 == 0 and np.count_nonzero(turns):
        sums *= 1 - 2 * (turns % 2)
    return sums


def pair_sums(size: int, cycles: Real, orders: NDArray[np.int64]) -> tuple[Real, Real]:
    """`dirichlet` at the difference and at the sum of every pair of tones.

    The first tones are the multiples `orders` of one frequency, whose pairs share few values.
    """
    count = len(orders)
    top = int(orders.max())
    if count < len(cycles) < 16 or top > count * count:
        both = dirichlet(size, np.array((cycles[:, None] - cycles, cycles[:, None] + cycles)))
        return both[:, 0], both[:, 1]
    table = dirichlet(size, np.arange(-top, 2 * top + 1) * (cycles[:count].max() / top))
    shifted = orders[:, None] + top
    difference, total = table.take(shifted - orders, axis=1), table.take(shifted + orders, axis=1)
    if count == len(cycles):
        return difference, total
    extra = cycles[count:, None]
    both = np.empty((3, 2, len(cycles), len(cycles)))
    both[:, 0, :count, :count], both[:, 1, :count, :count] = difference, total
    both[:, :, count:] = dirichlet(size, np.array((extra - cycles, extra + cycles)))
    both[:, :, :count, count:] = both[:, :, count:, :count].swapaxes(2, 3)
    both[1, 0, :count, count:] *= -1  # the sine's sum is odd in the difference
    return both[:, 0], both[:, 1]
