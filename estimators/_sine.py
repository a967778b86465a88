"""Least squares for one sinusoid, in a single compiled pass that builds no design matrix."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators._jit import jit
from estimators._result import EstimationError


class Sine(NamedTuple):
    """offset + Re(phasor·exp(j·omega·t)), with t in samples from the middle of the record.

    Time is centred because phase and frequency are then nearly independent.
    """

    omega: float
    phasor: complex
    offset: float = 0.0

    def first_phase(self, size: int) -> float:
        return math.atan2(self.phasor.imag, self.phasor.real) - self.omega * (size - 1) / 2


class Step(NamedTuple):
    """A better sine, the sum of squares that it leaves, and u(omega) for noise of unit rms."""

    sine: Sine
    residual: float
    sensitivity: float


def improve(x: NDArray[np.float64], sine: Sine, *, frequency: bool, offset: bool = True) -> Step:
    """One Gauss-Newton step in the phasor, and in the frequency and the offset if asked.

    With the frequency held, the fit is linear and one step is exact.
    """
    cosine, negative_sine, level, omega, residual, variance = _step(
        x, sine.omega, sine.phasor.real, sine.phasor.imag, sine.offset, offset, frequency
    )
    if not variance >= 0:
        raise EstimationError("the sine fit is singular: the record does not fix its parameters")
    better = Sine(
        sine.omega + omega, sine.phasor + complex(cosine, negative_sine), sine.offset + level
    )
    return Step(better, max(residual, 0.0), math.sqrt(variance))


@jit(reorder=True)
def _step(
    x: NDArray[np.float64],
    omega: float,
    real: float,
    imag: float,
    offset: float,
    free_offset: bool,
    free_omega: bool,
) -> tuple[float, float, float, float, float, float]:
    """Changes of the four parameters, the sum of squares left, and omega's unit variance."""
    size = len(x)
    # Angles are sums of a block's and a table's, so that few sines are evaluated and none drifts.
    width = 128 if size < 65536 else 1024
    table_cos, table_sin, table_time = np.empty(width), np.empty(width), np.empty(width)
    for i in range(width):
        table_cos[i], table_sin[i], table_time[i] = math.cos(omega * i), math.sin(omega * i), i

    # The columns are c = cos, s = -sin, 1, and d = the derivative by omega; r is the residual.
    cc = cs = c1 = cd = s1 = sd = d1 = dd = rc = rs = r1 = rd = rr = 0.0
    for start in range(0, size, width):
        block = x[start : start + width]
        time = start - (size - 1) / 2
        block_cos, block_sin = math.cos(omega * time), math.sin(omega * time)
        for i in range(len(block)):
            c = block_cos * table_cos[i] - block_sin * table_sin[i]
            s = -block_sin * table_cos[i] - block_cos * table_sin[i]
            d = (time + table_time[i]) * (real * s - imag * c)
            r = block[i] - offset - (real * c + imag * s)
            cc += c * c
            cs += c * s
            c1 += c
            cd += c * d
            s1 += s
            sd += s * d
            d1 += d
            dd += d * d
            rc += r * c
            rs += r * s
            r1 += r
            rd += r * d
            rr += r * r

    rows = (
        (cc, cs, c1, cd, rc),
        (cs, size - cc, s1, sd, rs),
        (c1, s1, float(size), d1, r1),
        (cd, sd, d1, dd, rd),
        (rc, rs, r1, rd, rr),
    )
    normal = np.empty((5, 5))
    for i in range(5):
        for j in range(5):
            normal[i, j] = rows[i][j]

    # Gauss-Jordan elimination of the free parameters leaves the sum of squares in the corner.
    free = (True, True, free_offset, free_omega)
    for k in range(4):
        if not free[k]:
            continue
        if not normal[k, k] > 1e-10 * rows[k][k]:
            return 0.0, 0.0, 0.0, 0.0, 0.0, -1.0
        for i in range(5):
            if i != k:
                factor = normal[i, k] / normal[k, k]
                for j in range(5):
                    normal[i, j] -= factor * normal[k, j]
    return (
        normal[0, 4] / normal[0, 0],
        normal[1, 4] / normal[1, 1],
        normal[2, 4] / normal[2, 2] if free_offset else 0.0,
        normal[3, 4] / normal[3, 3] if free_omega else 0.0,
        normal[4, 4],
        1 / normal[3, 3] if free_omega else 0.0,
    )
