"""A window's content below 7.5 times the nominal frequency, as 37 numbers.

They are its projections on Slepian sequences. Models are fitted to these, which is quick at any
sample rate, and leaves out the higher harmonics. White noise stays white.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import ZoomFFT
from scipy.signal.windows import dpss

from estimators._tracking._result import Floats

CYCLES, EDGE, SEQUENCES = 3, 7.5, 37
# Tones are tabulated up to the 8th harmonic of the highest frequency followed.
_TOP, _STEPS = 12, 128
# The sequences are even and odd in turn.
EVEN, ODD = slice(0, None, 2), slice(1, None, 2)


class Band:
    """`time` counts from the window's middle, and `sequences` is shaped (37, samples)."""

    def __init__(self, cycle: float) -> None:
        self.cycle, self.size = cycle, math.ceil(CYCLES * cycle - 1e-9)
        self.time = (np.arange(self.size) - (self.size - 1) / 2) / cycle
        self.sequences: Floats = np.ascontiguousarray(dpss(self.size, CYCLES * EDGE, SEQUENCES))
        self.constant = self.sequences.sum(axis=1)
        grid = np.linspace(0, _TOP, _TOP * _STEPS + 1)
        transform = ZoomFFT(self.size, [0, _TOP], len(grid), fs=cycle, endpoint=True)
        to_middle = np.exp(-1j * math.tau * grid * self.time[0])
        self._tables = []
        for power in range(4):
            sums = np.array([transform(row * self.time**power) for row in self.sequences])
            sums *= to_middle
            self._tables.append(CubicSpline(grid, (sums.real + sums.imag).T))

    def wave(self, frequency: Floats, power: int = 0) -> Floats:
        """The projections of tᵖ·(cos 2πft - sin 2πft), along a new last axis.

        By symmetry, the cosine's lie on one half of the sequences and the sine's on the other.
        """
        projections: Floats = self._tables[power](frequency)
        return projections

    def pair(self, frequency: Floats, power: int = 0) -> Floats:
        """The projections of Re(c·tᵖ·exp(j2πft)) for c = 1 and c = j, shaped (..., 2, 37)."""
        cosine = np.arange(SEQUENCES) % 2 == power % 2
        return np.where([cosine, ~cosine], self.wave(frequency, power)[..., None, :], 0.0)


@lru_cache(maxsize=4)
def band_for(cycle: float) -> Band:
    return Band(cycle)
