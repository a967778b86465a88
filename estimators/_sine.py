"""Least squares for one sinusoid, in a single compiled pass that builds no design matrix."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators._jit import jit
from estimators._notice import Code, EstimationError

_MOST_STEPS = 50
_SINES = 16  # entries of a table that are evaluated; the rest are these, turned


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
        raise EstimationError(
            "the sine fit is singular: the record does not fix its parameters", code=Code.FIT_FAILED
        )
    better = Sine(
        sine.omega + omega, sine.phasor + complex(cosine, negative_sine), sine.offset + level
    )
    return Step(better, max(residual, 0.0), math.sqrt(variance))


class Refined(NamedTuple):
    sine: Sine
    noise_rms: float
    u_omega: float
    converged: bool


def refine(x: NDArray[np.float64], sine: Sine) -> Refined:
    """Fit all four parameters: the sine, the rms left, u(omega), and whether the steps settled."""
    size = len(x)
    # Beyond half a bin the linearisation means nothing.
    reach, last = math.pi / size, 0.0
    for _ in range(_MOST_STEPS):
        step = improve(x, sine, frequency=True)
        change = step.sine.omega - sine.omega
        limit = min(reach, sine.omega / 2, (math.pi - sine.omega) / 2)
        omega = sine.omega + min(max(change, -limit), limit)
        sine = Sine(omega, step.sine.phasor, step.sine.offset)
        noise = math.sqrt(step.residual / (size - 4))
        u_omega = max(noise * step.sensitivity, math.ulp(sine.omega))
        # The step has been taken. What it leaves is smaller by the ratio of the last two steps.
        closing = 10 * abs(change) < last and change**2 < 0.002 * u_omega * last
        if closing or abs(change) <= max(0.02 * u_omega, 4 * math.ulp(sine.omega)):
            return Refined(sine, noise, u_omega, True)
        last = abs(change)
    return Refined(sine, noise, max(u_omega, abs(change)), False)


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
    width = 256 if size < 65536 else 1024
    table_cos, table_sin, table_time = np.empty(width), np.empty(width), np.empty(width)
    for i in range(_SINES):
        table_cos[i], table_sin[i], table_time[i] = math.cos(omega * i), math.sin(omega * i), i
    for start in range(_SINES, width, _SINES):
        turn = complex(math.cos(omega * start), math.sin(omega * start))
        for i in range(_SINES):
            entry = turn * complex(table_cos[i], table_sin[i])
            table_cos[start + i], table_sin[start + i] = entry.real, entry.imag
            table_time[start + i] = start + i

    # Sums of the residual r, of r², and of r·exp(jωt) and t·r·exp(jωt).
    r1 = rr = 0.0
    plain = timed = 0j
    for start in range(0, size, width):
        block = x[start : start + width]
        time = start - (size - 1) / 2
        turn = complex(math.cos(omega * time), math.sin(omega * time))
        local = complex(real, imag) * turn
        on_cos = on_sin = timed_cos = timed_sin = 0.0
        for i in range(len(block)):
            r = block[i] - offset - (local.real * table_cos[i] - local.imag * table_sin[i])
            r1 += r
            rr += r * r
            on_cos += r * table_cos[i]
            on_sin += r * table_sin[i]
            timed_cos += r * table_time[i] * table_cos[i]
            timed_sin += r * table_time[i] * table_sin[i]
        plain += turn * complex(on_cos, on_sin)
        timed += turn * (time * complex(on_cos, on_sin) + complex(timed_cos, timed_sin))

    # Products of the columns come from the Dirichlet kernel Σcos(at) and its derivatives by a.
    def dirichlet(a: float) -> tuple[float, float, float]:
        cotangent = 1 / math.tan(a / 2)
        value = math.sin(size * a / 2) / math.sin(a / 2)
        slope = (size * math.cos(size * a / 2) / math.sin(a / 2) - value * cotangent) / 2
        return value, slope, (1 - float(size) ** 2) / 4 * value - cotangent * slope

    single, single_slope, _ = dirichlet(omega)
    double, double_slope, double_bend = dirichlet(2 * omega)
    squared_times = size * (float(size) ** 2 - 1) / 12

    # The columns are c = cos, s = -sin, 1, d = the derivative by omega, and r.
    cd, sd, d1 = real * double_slope / 2, -imag * double_slope / 2, real * single_slope
    dd = ((real**2 + imag**2) * squared_times + (real**2 - imag**2) * double_bend) / 2
    rc, rs, rd = plain.real, -plain.imag, -real * timed.imag - imag * timed.real
    rows = (
        ((size + double) / 2, 0.0, single, cd, rc),
        (0.0, (size - double) / 2, 0.0, sd, rs),
        (single, 0.0, float(size), d1, r1),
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
        if not normal[k, k] > 1e-10 * (dd if k == 3 else size):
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
