"""The spectrum of a channel, and its frequency against time."""

import math
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from hil.views._curve import Curve, Floats

# HFT144D of Heinzel, Rüdiger and Schilling (2002): flat to 0.003 dB, side lobes below -144 dB.
_FLAT_TOP = (1, -1.96760033, 1.57983607, -0.81123644, 0.22583558, -0.02773848, 0.00090360)
# Its main lobe reaches 7 bins each way, so in a record of fewer cycles the harmonics merge.
_FLAT_TOP_CYCLES = 14
_HANN = (1, -1)
_HANN_PADDING = 8
_FLOOR = 1e-12
_WINDOW_CYCLES = (2, 10)
_ABSENT = 0.05


def spectrum(
    samples: Floats,
    rate: float,
    frequency: float | None,
    reference: float | None,
    correction: Callable[[Floats], Floats] | None = None,
) -> Curve | None:
    """Each line's rms value in dB of `reference`, or else of the highest line."""
    size = len(samples)
    if size < 16 or not 1e-100 < np.ptp(samples) < 1e100:
        return None
    short = frequency is not None and size * frequency / rate < _FLAT_TOP_CYCLES
    # cos kθ is the Chebyshev polynomial of cos θ, so one cosine serves every term.
    cosine = np.cos(np.arange(size) * (math.tau / size))
    window = np.polynomial.chebyshev.chebval(cosine, _HANN if short else _FLAT_TOP)
    length = fft.next_fast_len(size * (_HANN_PADDING if short else 1), real=True)
    # The mean goes in by itself, or its main lobe would hide low frequencies.
    mean = float(samples @ window / window.sum())
    lines = np.abs(fft.rfft((samples - mean) * window, length)) * (math.sqrt(2) / window.sum())
    lines[0] = abs(mean)
    if correction:
        lines *= correction(np.arange(len(lines)) * (rate / length))
    lines /= reference or lines.max() or 1.0
    return Curve(20 * np.log10(np.maximum(lines, _FLOOR)), rate / length)


def frequency_trend(
    residual: Floats, rate: float, frequency: float, fundamental: complex, start: float = 0.0
) -> Curve | None:
    """The rate at which the fundamental's phase turns, seen through a sliding Hann window.

    The steady harmonics are already out of the residual, so they leave no ripple.
    `fundamental` is the fit's peak phasor at the first sample.
    """
    cycles = round(float(np.clip(len(residual) * frequency / rate / 12, *_WINDOW_CYCLES)))
    size = round(cycles * rate / frequency)
    hop = max(size // 4, 1)
    if len(residual) < size + 2 * hop:
        return None
    omega = math.tau * frequency / rate
    window = 1 - np.cos(math.tau * (np.arange(size) + 0.5) / size)
    kernel = 2 * window / size * np.exp(-1j * omega * np.arange(size))
    blocks = sliding_window_view(residual, size)[::hop]
    local = np.einsum("ij,j", blocks, kernel.real) + 1j * np.einsum("ij,j", blocks, kernel.imag)
    phasors = fundamental + local * np.exp(-1j * omega * hop * np.arange(len(local)))
    hertz = frequency + np.angle(phasors[1:] * phasors[:-1].conj()) * rate / (math.tau * hop)
    present = np.abs(phasors) > _ABSENT * np.abs(phasors).max()
    hertz[~(present[1:] & present[:-1])] = np.nan
    return Curve(hertz, hop / rate, start + (size - 1 + hop) / 2 / rate)
