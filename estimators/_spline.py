"""Cubic spline resampling of a uniform record."""

import numpy as np
from numpy.typing import NDArray

from estimators._jit import jit

# The pivots of the tridiagonal system reach their limit to the last bit within this many rows.
_PIVOTS = 32


@jit()
def curvatures(x: NDArray[np.float64]) -> NDArray[np.float64]:
    """A sixth of the second derivative at each sample, for the not-a-knot spline through x.

    They obey m[i-1] + 4·m[i] + m[i+1] = x[i-1] - 2·x[i] + x[i+1]. x needs five samples or more.
    """
    size = len(x)
    inverse = np.zeros(_PIVOTS + 1)
    for i in range(2, _PIVOTS + 1):
        inverse[i] = 1 / (4 - inverse[i - 1])
    m = np.empty(size)
    m[1] = last = ((x[0] - x[1]) + (x[2] - x[1])) / 6
    for i in range(2, size - 2):
        factor = inverse[min(i, _PIVOTS)]
        m[i] = last = ((x[i - 1] - x[i]) + (x[i + 1] - x[i])) * factor - last * factor
    m[size - 2] = last = ((x[size - 3] - x[size - 2]) + (x[size - 1] - x[size - 2])) / 6
    for i in range(size - 3, 1, -1):
        m[i] = last = m[i] - inverse[min(i, _PIVOTS)] * last
    m[0] = 2 * m[1] - m[2]
    m[size - 1] = 2 * m[size - 2] - m[size - 3]
    return m


@jit()
def resample(x: NDArray[np.float64], m: NDArray[np.float64], step: float) -> NDArray[np.float64]:
    """The spline at 0, step, 2·step… samples, up to the record's end. m is `curvatures(x)`."""
    last = len(x) - 1
    y = np.empty(int(last / step) + 1)
    for n in range(len(y)):
        time = n * step
        left = min(int(time), last - 1)
        u = time - left
        # Unsigned indices spare the test for negative ones.
        i, j = np.uint64(left), np.uint64(left + 1)
        y[n] = x[i] + u * (x[j] - x[i] - (1 - u) * ((2 - u) * m[i] + (1 + u) * m[j]))
    return y
