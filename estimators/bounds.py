"""Cramér-Rao bounds: the least standard deviation, in Hz, of an unbiased frequency estimate.

Both are for a real signal in white Gaussian noise, with amplitudes and phases unknown.
"""

import math
from collections.abc import Sequence

import numpy as np

from estimators._result import EstimationError
from estimators._validation import positive_integer, positive_number

__all__ = ["harmonic", "single_tone"]

_BLOCK = 16384


def single_tone(size: int, sample_rate: float, amplitude: float, noise_rms: float) -> float:
    """√(12 / (SNR·N·(N² - 1)))·fs/2π, with SNR = amplitude² / (2·noise_rms²).

    This is the limit for many cycles, where frequency and phase no longer matter. For a short
    record, `harmonic` with one amplitude is exact.
    """
    size = positive_integer("the number of samples", size)
    if size < 2:
        raise EstimationError("too few samples: one says nothing of frequency")
    rate = positive_number("the sample rate", sample_rate)
    ratio = positive_number("the noise", noise_rms) / positive_number("the amplitude", amplitude)
    return ratio * math.sqrt(24 / (size * (size**2 - 1))) * rate / math.tau


def harmonic(
    size: int,
    sample_rate: float,
    frequency: float,
    amplitudes: Sequence[float],
    phases: Sequence[float],
    noise_rms: float,
) -> float:
    """The exact bound for DC + Σ amplitudes[h-1]·cos(2π·h·frequency·t + phases[h-1]).

    The lists start at the fundamental. Every order listed is an unknown of the model, even at zero
    amplitude. Over many cycles the result tends to `single_tone` with amplitude √Σ(h·A_h)².
    """
    size = positive_integer("the number of samples", size)
    rate = positive_number("the sample rate", sample_rate)
    step = math.tau * positive_number("the frequency", frequency) / rate
    noise = positive_number("the noise", noise_rms)
    peaks, angles = np.asarray(amplitudes, float), np.asarray(phases, float)
    if peaks.ndim != 1 or peaks.shape != angles.shape:
        raise EstimationError("amplitudes and phases must be lists of one length")
    if not (np.isfinite(peaks).all() and np.isfinite(angles).all() and peaks.any()):
        raise EstimationError("amplitudes and phases must be finite, and one amplitude not zero")
    orders = np.arange(1, len(peaks) + 1)
    if orders[-1] * step >= math.pi:
        raise EstimationError(f"harmonic {orders[-1]} is at or beyond half the sample rate")
    unknowns = 2 * len(orders) + 2
    if size < unknowns:
        raise EstimationError(f"too few samples: {size} cannot fix {unknowns} unknowns")

    # The last diagonal element of the Jacobian's triangular factor is the part of the derivative
    # by frequency that no other parameter can imitate.
    triangle = np.zeros((0, unknowns))
    for start in range(0, size, _BLOCK):
        n = np.arange(start, min(start + _BLOCK, size))
        angle = np.outer(n * step, orders) + angles
        sines = np.sin(angle)
        slope = (n - (size - 1) / 2) * (sines @ (orders * peaks))
        rows = np.column_stack([np.ones(len(n)), np.cos(angle), sines, slope])
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, rows]), mode="r"))
    return noise / abs(float(triangle[-1, -1])) * rate / math.tau
