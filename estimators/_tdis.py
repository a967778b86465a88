"""Time-domain interpolation and scanning, as Moon et al., Energies 8 (2015), summarise it.

The record is resampled to a whole number of samples a cycle, and the new rate is corrected until
the fundamental's phase no longer drifts from cycle to cycle.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from estimators._cycles import require_near, samples_a_cycle, settled, spline_warnings
from estimators._notice import Code, EstimationError
from estimators._result import Estimate
from estimators._spectrum import strongest_tone
from estimators._spline import curvatures, resample

_MOST_ITERATIONS = 30


def tdis(x: NDArray[np.float64], sample_rate: float) -> Estimate:
    size = len(x)
    peak = strongest_tone(x, sample_rate)
    period = samples_a_cycle("tdis", size, peak.omega)
    tuned = math.tau / period
    kernel = (2 / period * np.exp(-1j * tuned * np.arange(period))).view(float).reshape(-1, 2)
    spline = curvatures(x)
    space = np.empty(int(size * peak.omega / tuned) + 2 * period)

    omega, cycles = peak.omega, size
    for _ in range(_MOST_ITERATIONS):
        y = resample(x, spline, tuned / omega, space)
        # The count never grows, or the last cycle could come and go for ever.
        cycles = min(cycles, len(y) // period)
        if cycles < 2:
            raise EstimationError(
                "too few cycles: tdis needs 2 whole ones",
                code=Code.TOO_FEW_CYCLES,
                cycles=cycles,
                needed=2,
            )
        phasors = (y[: cycles * period].reshape(cycles, period) @ kernel).view(complex)[:, 0]
        mean = complex(phasors.sum()) / cycles
        if not mean:
            raise EstimationError(
                "tdis did not converge: the cycles cancel each other",
                code=Code.NOT_CONVERGED,
                method="tdis",
            )
        departures = phasors / mean - 1
        times = np.arange(cycles) - (cycles - 1) / 2
        spread = cycles * (cycles**2 - 1) / 12
        drift = float(times @ departures.imag) / spread
        change = drift * omega / math.tau
        omega += change
        require_near("tdis", size, omega, peak.omega)
        if settled(size, omega, change):
            break

    scatter = float(np.vdot(departures, departures).real) / (2 * cycles - 3)
    u_omega = math.sqrt(scatter / spread) * omega / math.tau
    hertz = sample_rate / math.tau
    return Estimate(
        frequency=omega * hertz,
        amplitude=abs(mean),
        phase=cmath.phase(mean),
        u_frequency=max(u_omega, abs(change), math.ulp(omega)) * hertz,
        converged=settled(size, omega, change) or abs(change) < 0.01 * u_omega,
        warnings=peak.warnings + spline_warnings(period, omega),
    )
