"""A channel's frequency against time."""

import math

import numpy as np

from estimators._taper import Taper
from hil._plotting import Curve, Floats

_WINDOW_CYCLES = (2, 10)
_ABSENT = 0.05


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
    phasors = fundamental + Taper(size, size).phasors(residual, frequency / rate, hop)
    hertz = frequency + np.angle(phasors[1:] * phasors[:-1].conj()) * rate / (math.tau * hop)
    present = np.abs(phasors) > _ABSENT * np.abs(phasors).max()
    hertz[~(present[1:] & present[:-1])] = np.nan
    return Curve(hertz, hop / rate, start + (size - 1 + hop) / 2 / rate)
