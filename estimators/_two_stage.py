"""The two-stage estimator of Moon, Kang, Ryu, Chang and Nam, Energies 8 (2015).

Stage one resamples the record to a whole number of samples a cycle, so that a sine filter one
cycle long removes DC and every harmonic. Stage two fits a sine of unknown frequency to the rest.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from estimators._cycles import require_near, samples_a_cycle, spline_warnings
from estimators._jit import jit
from estimators._result import Estimate
from estimators._sine import Sine, improve
from estimators._spectrum import strongest_tone
from estimators._spline import curvatures, resample

_ITERATIONS = 6


def two_stage(x: NDArray[np.float64], sample_rate: float) -> Estimate:
    """Six iterations of resampling, sine filtering and fitting, from the Hann DFT."""
    size = len(x)
    peak = strongest_tone(x, sample_rate)
    period = samples_a_cycle("two-stage", size, peak.omega)
    tuned = math.tau / period
    angles = np.arange(period) * tuned
    cosines, sines = np.cos(angles), np.sin(angles)
    spline = curvatures(x)
    space = np.empty(int(size * peak.omega / tuned) + 2 * period)

    omega, amplitude, phase = peak.omega, peak.amplitude, peak.phase
    for _ in range(_ITERATIONS):
        stride = tuned / omega
        filtered = _sine_filter(resample(x, spline, stride, space), peak.offset, cosines, sines)
        filtered.flags.writeable = False  # as records are, so that the fit is compiled only once
        count = len(filtered)
        # The middle of the filtered record, counted from the first raw sample in new samples.
        middle = period - 1 + (count - 1) / 2
        start = Sine(tuned, cmath.rect(amplitude, phase + tuned * middle - math.pi / 2))
        step = improve(filtered, start, frequency=True, offset=False)

        response = _response(period, step.sine.omega)
        phasor = step.sine.phasor / response
        amplitude, phase = abs(phasor), cmath.phase(phasor) - step.sine.omega * middle
        change = (step.sine.omega - tuned) / stride
        omega += change
        require_near("two-stage", size, omega, peak.omega)

    u_omega = _uncertainty(step.residual / count, amplitude, count / period) * omega / math.tau
    hertz = sample_rate / math.tau
    return Estimate(
        frequency=omega * hertz,
        amplitude=amplitude,
        phase=phase,
        u_frequency=max(u_omega, abs(change), math.ulp(omega)) * hertz,
        converged=abs(change) <= max(0.2 * u_omega, 1e-12 * omega),
        warnings=peak.warnings + spline_warnings(period, omega),
    )


@jit()
def _sine_filter(
    y: NDArray[np.float64], offset: float, cosines: NDArray[np.float64], sines: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Convolve y with (2/P)·sin(2πk/P), k = 0 … P-1, by two running sums, overwriting y.

    The result starts at y[P-1], the first sample with a whole cycle behind it.
    """
    period = len(cosines)
    gain = 2 / period
    in_phase = quadrature = 0.0
    for k in range(min(period - 1, len(y))):
        in_phase += (y[k] - offset) * cosines[k]
        quadrature += (y[k] - offset) * sines[k]
    ahead, leaving, k = y[period - 1 :], offset, period - 1
    for n in range(len(ahead)):
        change = ahead[n] - leaving
        in_phase += change * cosines[k]
        quadrature += change * sines[k]
        leaving = y[n]
        y[n] = gain * (sines[k] * in_phase - cosines[k] * quadrature)
        k = k + 1 if k + 1 < period else 0
    return y[: len(ahead)]


def _response(period: int, omega: float) -> complex:
    """The sine filter's response at omega, in radians a sample. Where it is tuned, this is -j."""

    def mean_turn(angle: float) -> complex:
        size = math.sin(period * angle / 2) / (period * math.sin(angle / 2)) if angle else 1.0
        return cmath.rect(size, angle * (period - 1) / 2)

    tuned = math.tau / period
    return -1j * (mean_turn(tuned - omega) - mean_turn(-tuned - omega))


def _uncertainty(mean_square: float, amplitude: float, cycles: float) -> float:
    """The standard uncertainty of the phase gained in a cycle, from the filtered residual.

    The filter averages the noise near the fundamental over one cycle, so its autocorrelation is a
    triangle. `level` and `slope` are the variances of a fitted mean and slope under that triangle,
    over what they are for independent cycles.
    """
    cycles = max(cycles, 1.0)
    level = 1 - 1 / (3 * cycles)
    slope = 1 - 1 / cycles + 0.2 / cycles**3
    variance = mean_square / (1 - (2 * level + slope) / (2 * cycles))
    return math.sqrt(12 * variance * slope / cycles**3) / amplitude
