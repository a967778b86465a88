"""Filters built after the standard's two models, as a check of the suite itself.

Each should pass its own class on three clean phases, and fail the other. Their constants are
recalled, not read.
"""

import math

import numpy as np

from estimators import Code, EstimationError, Track, clarke
from hil.studies._tracking import Real

REFERENCE_FILTERS = ("reference-p", "reference-m")
# By nominal frequency: the M filter's reference frequency in Hz, and its length in cycles.
_M_FILTER = {50: (7.75, 142 / 16), 60: (8.19, 164 / 16)}
# The models take 16 samples a cycle, and differentiate the angle between neighbours.
_NEIGHBOUR = 1 / 16


def reference_filter(samples: Real, sample_rate: float, method: str, nominal: float) -> Track:
    """A row at each reporting instant. One phase is filtered as it is, mirror image and all."""
    signal = clarke(samples) if samples.ndim == 2 else 2 * samples
    cycle = sample_rate / nominal
    mixed = signal * np.exp(-1j * math.tau * np.arange(len(signal)) / cycle)
    if method == "reference-p":
        half = round(cycle) - 1
        taps = 1 - np.abs(np.arange(-half, half + 1)) / cycle
    else:
        hertz, cycles = _M_FILTER[round(nominal)]
        half = round(cycles * cycle / 2)
        taps = np.sinc(4 * hertz * np.arange(-half, half + 1) / sample_rate)
        taps *= np.hamming(len(taps))
    apart = max(1, round(_NEIGHBOUR * cycle))
    centres = np.rint(np.arange(0, len(signal), cycle)).astype(int)
    centres = centres[(centres >= half + apart) & (centres < len(signal) - half - apart)]
    if not len(centres):
        raise EstimationError("too few samples for one report", code=Code.TOO_FEW_SAMPLES)
    windows = np.lib.stride_tricks.sliding_window_view(mixed, len(taps))
    early, phasor, late = (windows[centres - half + n] @ taps for n in (-apart, 0, apart))
    first, second = np.angle(phasor / early), np.angle(late / phasor)
    seconds = apart / sample_rate
    deviation = (first + second) / (2 * math.tau * seconds)
    amplitude = np.abs(phasor) / taps.sum()
    if method == "reference-p":  # the triangle droops off nominal
        amplitude /= np.sin(math.pi * (nominal + 1.625 * deviation) / (2 * nominal))
    time = centres / sample_rate
    turning = phasor * np.exp(1j * math.tau * nominal * time)
    phase = np.angle(phasor * np.exp(-1j * math.tau * deviation * time))
    locked = np.ones(len(time), bool)
    return Track(
        time,
        nominal + deviation,
        amplitude,
        phase,
        np.angle(turning),
        locked,
        method,
        rocof=(second - first) / (math.tau * seconds**2),
        rocof_locked=locked,
    )
