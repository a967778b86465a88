"""Cramér-Rao bounds: the least standard deviation, in Hz, of an unbiased frequency estimate.

All are for white Gaussian noise, with amplitudes and phases unknown.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from estimators._notice import Code, EstimationError
from estimators._validation import positive_integer, positive_number, signed_orders

__all__ = ["harmonic", "single_tone", "three_phase"]

_BLOCK = 16384
_Array = NDArray[np.float64]


def single_tone(size: int, sample_rate: float, amplitude: float, noise_rms: float) -> float:
    """√(12 / (SNR·N·(N² - 1)))·fs/2π, with SNR = amplitude² / (2·noise_rms²).

    This is the limit for many cycles, where frequency and phase no longer matter. For a short
    record, `harmonic` with one amplitude is exact.

    The bound is a standard deviation in Hz, and `amplitude` is peak. Raises `EstimationError`
    unless there are two samples or more and every argument is positive.

    >>> from estimators import bounds
    >>> print(f"{bounds.single_tone(10_000, 10_000, amplitude=1, noise_rms=1e-3):.2e} Hz")
    7.80e-06 Hz
    """
    size = positive_integer("the number of samples", size)
    if size < 2:
        raise EstimationError(
            "too few samples: one says nothing of frequency",
            code=Code.TOO_FEW_SAMPLES,
            samples=size,
        )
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

    Frequencies are in Hz, and so is the bound, a standard deviation. Amplitudes are peak and phases
    in radians. Raises `EstimationError` for a tone that cannot be sampled, or too few samples.
    """
    size = positive_integer("the number of samples", size)
    rate = positive_number("the sample rate", sample_rate)
    step = math.tau * positive_number("the frequency", frequency) / rate
    noise = positive_number("the noise", noise_rms)
    peaks, angles = _components(amplitudes, phases)
    orders = np.arange(1, len(peaks) + 1)
    if orders[-1] * step >= math.pi:
        raise EstimationError(
            f"harmonic {orders[-1]} is at or beyond half the sample rate",
            code=Code.NEAR_NYQUIST,
            order=int(orders[-1]),
        )
    unknowns = 2 * len(orders) + 2
    if size < unknowns:
        raise EstimationError(
            f"too few samples: {size} cannot fix {unknowns} unknowns",
            code=Code.TOO_FEW_SAMPLES,
            samples=size,
        )

    def rows(n: _Array) -> _Array:
        angle = np.outer(n * step, orders) + angles
        sines = np.sin(angle)
        slope = (n - (size - 1) / 2) * (sines @ (orders * peaks))
        return np.column_stack([np.ones(len(n)), np.cos(angle), sines, slope])

    return noise / _own_slope(rows, size, unknowns) * rate / math.tau


def three_phase(
    size: int,
    sample_rate: float,
    frequency: float,
    orders: Sequence[int],
    amplitudes: Sequence[float],
    phases: Sequence[float],
    noise_rms: float,
) -> float:
    """The exact bound for the space vector Σ amplitudes[k]·exp(j(2π·orders[k]·f·t + phases[k])).

    `orders` are signed, as in (1, -5, 7). Each is an unknown of the model, even at zero amplitude;
    DC is one only if order 0 is listed. `noise_rms` is that of each of the three phases, so the
    space vector's complex noise has variance 4/3·noise_rms².

    Frequencies are in Hz, and so is the bound, a standard deviation. Amplitudes are peak and phases
    in radians. Raises `EstimationError` for a tone that cannot be sampled, or too few samples.
    """
    size = positive_integer("the number of samples", size)
    rate = positive_number("the sample rate", sample_rate)
    step = math.tau * positive_number("the frequency", frequency) / rate
    noise = positive_number("the noise", noise_rms) * math.sqrt(2 / 3)
    peaks, angles = _components(amplitudes, phases)
    if len(signed_orders("the orders", orders)) != len(peaks):
        raise EstimationError(
            "orders, amplitudes and phases must be lists of one length", code=Code.BAD_ARGUMENT
        )
    signed = np.array(orders)
    turns = np.subtract.outer(signed, signed)[np.triu_indices(len(signed), 1)] * step / math.tau
    if np.any(abs(turns - turns.round()) < 1e-12):
        raise EstimationError(
            "two orders alias to one frequency at this sample rate", code=Code.INSEPARABLE
        )
    unknowns = 2 * len(signed) + 1
    if 2 * size < unknowns:
        raise EstimationError(
            f"too few samples: {size} cannot fix {unknowns} unknowns",
            code=Code.TOO_FEW_SAMPLES,
            samples=size,
        )

    def rows(n: _Array) -> _Array:
        waves = np.exp(1j * (np.outer(n * step, signed) + angles))
        slope = 1j * (n - (size - 1) / 2) * (waves @ (signed * peaks))
        both = np.column_stack([waves, 1j * waves, slope])
        return np.vstack([both.real, both.imag])

    return noise / _own_slope(rows, size, unknowns) * rate / math.tau


def _components(amplitudes: Sequence[float], phases: Sequence[float]) -> tuple[_Array, _Array]:
    peaks, angles = np.asarray(amplitudes, float), np.asarray(phases, float)
    if peaks.ndim != 1 or peaks.shape != angles.shape:
        raise EstimationError(
            "amplitudes and phases must be lists of one length", code=Code.BAD_ARGUMENT
        )
    if not (np.isfinite(peaks).all() and np.isfinite(angles).all() and peaks.any()):
        raise EstimationError(
            "amplitudes and phases must be finite, and one amplitude not zero",
            code=Code.BAD_ARGUMENT,
        )
    return peaks, angles


def _own_slope(rows: Callable[[_Array], _Array], size: int, unknowns: int) -> float:
    """The part of the Jacobian's last column, that of frequency, which no other can imitate.

    It is the last diagonal element of the triangular factor.
    """
    triangle = np.zeros((0, unknowns))
    for start in range(0, size, _BLOCK):
        block = rows(np.arange(start, min(start + _BLOCK, size), dtype=float))
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, block]), mode="r"))
    return abs(float(triangle[-1, -1]))
