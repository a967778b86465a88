"""The spectrum of a channel, scaled for drawing."""

import math
from collections.abc import Callable

import numpy as np

from hil._plotting._curve import Curve, Floats

# HFT144D of Heinzel, Rüdiger and Schilling (2002): flat to 0.003 dB, side lobes below -144 dB.
_FLAT_TOP = (1, -1.96760033, 1.57983607, -0.81123644, 0.22583558, -0.02773848, 0.00090360)
# Its main lobe reaches 7 bins each way, so in a record of fewer cycles the harmonics merge.
_FLAT_TOP_CYCLES = 14
_HANN = (1, -1)
_HANN_PADDING = 8
_FLOOR = 1e-12


def spectrum(
    samples: Floats,
    rate: float,
    frequency: float | None,
    reference: float | None,
    correction: Callable[[Floats], Floats] | None = None,
) -> Curve | None:
    """Each line's rms value in dB of `reference`, or else of the highest line."""
    from scipy import fft  # slow to import, and only this needs it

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
