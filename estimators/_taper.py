"""A tone's envelope: its phasor seen through a short taper that slides along the record."""

import math
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Real = NDArray[np.floating[Any]]
Complex = NDArray[np.complex128]


class Taper:
    """`length` weights of a power of a cosine, with a sum of 1 and zeros `span` samples apart.

    The square, which is Hann's, has a null at every other harmonic if it spans two whole cycles or
    more, and the fourth power if it spans three. Frequencies are in cycles a sample.
    """

    def __init__(self, length: int, span: float, exponent: int = 2) -> None:
        offsets = np.arange(length) - (length - 1) / 2
        weights = np.cos(np.pi * offsets / span) ** exponent
        self.length, self.span, self._exponent = length, span, exponent
        self.weights: Real = weights / weights.sum()

    def frames(self, x: Real, hop: int) -> Real:
        """A view, shaped (frames, length), in which frame k starts at sample k × `hop`."""
        return sliding_window_view(x, self.length)[::hop]

    def kernel(self, frequency: float) -> Complex:
        """A frame times this is a tone's peak phasor at the frame's first sample."""
        return 2 * self.weights * np.exp(-1j * math.tau * frequency * np.arange(self.length))

    def phasors(self, x: Real, frequency: float, hop: int) -> Complex:
        """A tone's peak phasor in each frame, turned back to sample 0 of `x`."""
        frames, kernel = self.frames(x, hop), self.kernel(frequency)
        # A matrix product would copy the frames, which overlap.
        local = np.einsum("ij,j", frames, kernel.real) + 1j * np.einsum("ij,j", frames, kernel.imag)
        return np.asarray(local * carrier(frequency, hop * np.arange(len(frames))))

    def gain(self, deviation: Real) -> Real:
        """The response to a tone that is off the taper's centre, as far as it can be undone."""
        bins = np.minimum(np.abs(deviation) * self.span, 0.9)
        gain = np.sinc(bins) / (1 - bins**2)
        return gain / (1 - bins**2 / 4) if self._exponent == 4 else gain


def carrier(frequency: float, starts: NDArray[np.integer[Any]]) -> Complex:
    """What turns a tone's phasors at the samples `starts` back to sample 0."""
    return np.asarray(np.exp(-1j * math.tau * frequency * starts))
