"""Array types, and tones over a record with time counted from its centre."""

import math

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]


def centred_time(size: int) -> Real:
    return np.arange(-(size - 1) / 2, size / 2)


def squared(values: Complex) -> Real:
    return values.real**2 + values.imag**2


def summed_squares(values: Complex) -> Real:
    """Σ|value|² over the last axis."""
    return np.asarray(np.vecdot(values, values).real)


def wrapped(degrees: Real) -> Real:
    return degrees - 360 * np.rint(degrees / 360)


def synthesise(size: int, cycles: Real, phasors: Complex) -> Real:
    """Re Σ phasor·exp(j2π·cycles·t), for each row of `phasors`."""
    rows, columns = _factors(size, cycles)
    folded = (phasors[:, None, :] * rows) @ columns.T
    return folded.real.reshape(len(phasors), -1)[:, :size]


def project(samples: Real, cycles: Real) -> Complex:
    """Σ samples·exp(-j2π·cycles·t), for each tone."""
    rows, columns = _factors(len(samples), cycles)
    folded = np.zeros((len(rows), len(columns)))
    folded.ravel()[: len(samples)] = samples
    sums = (folded @ columns.view(float)).view(complex)
    return np.asarray(np.vecdot(sums.T, rows.conj().T))


def _factors(size: int, cycles: Real) -> tuple[Complex, Complex]:
    """With the record folded into a square, a tone is a row factor times a column factor."""
    width = math.isqrt(size) + 1
    turn = 2j * np.pi * cycles
    rows, columns = np.empty((2, width, len(cycles)), complex)
    rows[0], rows[1:] = np.exp(-(size - 1) / 2 * turn), np.exp(width * turn)
    columns[0], columns[1:] = 1, np.exp(turn)
    return rows.cumprod(axis=0), columns.cumprod(axis=0)
