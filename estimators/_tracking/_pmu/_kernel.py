"""A raised cosine of length L, averaged over one period of the signal.

With g the raised cosine, of unit area, and G its integral,

    h(t) = f·[G(t + 1/2f) - G(t - 1/2f)],    h'(t) = f·[g(t + 1/2f) - g(t - 1/2f)].

After mixing down by f, it has a null at DC, at the mirror image and at every harmonic, whether or
not a cycle is a whole number of samples. It is never negative, so a step hardly overshoots.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from estimators._jit import jit
from estimators._tracking._result import Floats

Complexes = NDArray[np.complex128]


def weights(start: Floats, cycle: float, size: int, frequency: Floats, length: Floats) -> Complexes:
    """h and h', each times exp(-j2πft), shaped (windows, 2, size). The samples of h sum to 1.

    Each window's first sample is at the time `start`, and a unit of time holds `cycle` samples.
    """
    both = np.empty((len(start), 2, size), complex)
    _fill(start, 1 / cycle, frequency, length, both)
    return both


def spread(frequency: Floats, length: Floats) -> Floats:
    """The mean of t² under h: what a term in t² adds to a result."""
    return 1 / (12 * frequency**2) + length**2 * (1 / 12 - 1 / (2 * math.pi**2))


def image_leak(frequency: Floats, length: Floats, image: Complexes, slope: bool = False) -> Floats:
    """The RMS error that a changing mirror image gives either part of the sum under h, or h'.

    `image` holds each window's terms in 1, t and t². They pass as derivatives of the response.
    """
    step = 1e-3
    at = 2 * frequency + step * np.array([[-1], [0], [1]])
    response = np.sinc(at / frequency) * np.sinc(at * length) / (1 - (at * length) ** 2)
    below, null, above = response * math.tau * at if slope else response
    linear = np.abs(image[:, 1]) * (above - below) / (2 * math.tau * step)
    square = np.abs(image[:, 2]) * (above - 2 * null + below) / (math.tau * step) ** 2
    leak: Floats = np.hypot(linear, square) / math.sqrt(2)
    return leak


@jit()
def _fill(start: Floats, step: float, frequency: Floats, length: Floats, both: Complexes) -> None:
    for row in range(len(start)):
        f, span, first = frequency[row], length[row], start[row]
        # Turning three phasors a sample at a time costs far less than three sines a sample.
        mixer, mixer_turn = (
            cmath.rect(1.0, -math.tau * f * first),
            cmath.rect(1.0, -math.tau * f * step),
        )
        rising = cmath.rect(1.0, math.tau * (first + 0.5 / f) / span)
        falling = cmath.rect(1.0, math.tau * (first - 0.5 / f) / span)
        turn = cmath.rect(1.0, math.tau * step / span)
        total = 0.0
        for n in range(both.shape[2]):
            h = slope = 0.0
            for sign, phasor in ((1.0, rising), (-1.0, falling)):
                place = (first + n * step + sign * 0.5 / f) / span
                if abs(place) < 0.5:
                    h += sign * (place + phasor.imag * (1 / math.tau))
                    slope += sign * (1 + phasor.real) / span
                else:
                    h += sign * math.copysign(0.5, place)
            both[row, 0, n], both[row, 1, n] = h * mixer, slope * mixer
            total += h
            mixer, rising, falling = mixer * mixer_turn, rising * turn, falling * turn
        for n in range(both.shape[2]):
            both[row, 0, n] *= 1 / total
            both[row, 1, n] *= 1 / total
