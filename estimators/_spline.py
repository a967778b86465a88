"""Cubic spline resampling of a uniform record."""

import numpy as np
from numpy.typing import NDArray

from estimators._jit import jit

# The pivots of the tridiagonal system reach their limit to the last bit within this many rows.
_PIVOTS = 32


def curvatures(x: NDArray[np.float64]) -> NDArray[np.float64]:
    """A sixth of the second derivative at each sample, for the not-a-knot spline through x.

    They obey m[i-1] + 4·m[i] + m[i+1] = x[i-1] - 2·x[i] + x[i+1]. x needs five samples or more.
    """
    # numpy asks for large pages of memory, where compiled code does not.
    return _solve(x, np.empty(len(x)))


@jit()
def _solve(x: NDArray[np.float64], m: NDArray[np.float64]) -> NDArray[np.float64]:
    size = len(x)
    inverse = np.zeros(_PIVOTS + 1)
    for i in range(2, _PIVOTS + 1):
        inverse[i] = 1 / (4 - inverse[i - 1])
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
def resample(
    x: NDArray[np.float64], m: NDArray[np.float64], step: float, space: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The spline at 0, step, 2·step… samples, up to the record's end. m is `curvatures(x)`.

    The result is written to `space` if it fits: fresh memory costs more than the arithmetic.
    """
    last = len(x) - 1
    count = int(last / step) + 1
    y = space[:count] if count <= len(space) else np.empty(count)
    slip = step - 1
    done = 0
    while done < len(y):
        # With a step near 1, long runs of points lie in consecutive intervals, and vectorise.
        left = min(int(done * step), last - 1)
        first = done * step - left
        run = min(len(y) - done, last - left)
        room = max(1 - first if slip > 0 else first, 0.0)
        if abs(slip) * run > room:
            run = min(run, int(room / abs(slip)) + 1)
        out, x0, x1, m0, m1 = y[done:], x[left:], x[left + 1 :], m[left:], m[left + 1 :]
        for k in range(run):
            u = first + np.int32(k) * slip  # AVX2 converts only 32-bit integers
            out[k] = x0[k] + u * (x1[k] - x0[k] - (1 - u) * ((2 - u) * m0[k] + (1 + u) * m1[k]))
        done += run
    return y
