"""The normal equations of a harmonic fit, and Gauss-Newton steps in frequency."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dpotrf, dtrtri

from estimators._harmonic._basis import Complex, Real, Tones, pair_sums
from estimators._result import EstimationError

# A tone whose variance is this many times that of a lone tone cannot be told from the others.
_LARGEST_INFLATION = 1e8


class InseparableError(EstimationError):
    """Two tones of a model look alike over the record."""


def invert(gram: Real, lone: float) -> Real:
    """The inverse of a Gram matrix whose diagonal would be `lone` for well separated terms."""
    factor, failed = dpotrf(gram, lower=True)
    if not failed:
        root, failed = dtrtri(factor, lower=True)
        inverse: Real = root.T @ root
        if not failed and inverse.diagonal().max() * lone < _LARGEST_INFLATION:
            return inverse
    raise InseparableError(
        "the tones are not separable: the record is too short to tell them from each other, "
        "from DC or from half the sample rate"
    )


@dataclass
class Step:
    """A linear fit at one frequency, and what each channel says about moving that frequency."""

    phasors: Complex  # (channels, tones), at the record's centre; the first tone is DC
    drift: Complex  # how much of the frequency derivative the phasors can mimic
    gradient: Real  # (channels,): residual · derivative
    curvature: Real  # (channels,): energy of the derivative that the phasors cannot mimic


class Design:
    """DC, harmonics of `cycles` (cycles a sample) and fixed extra tones, over `size` samples.

    `orders` starts with 0, for DC. With centred time the cosines and sines decouple.
    """

    def __init__(
        self, size: int, cycles: float, orders: NDArray[np.int64], extra: Real | None = None
    ) -> None:
        tones = orders * cycles
        self._rate = 2 * np.pi * orders
        if extra is not None and len(extra):
            tones = np.concatenate((tones, extra))
            self._rate = np.concatenate((self._rate, np.zeros(len(extra))))
        self.tones = Tones(size, tones)
        difference, total = pair_sums(size, tones, orders)
        self._plus, self._minus = (total + difference) / 2, (difference - total) / 2
        self._minus[0, 0, 0] = size  # DC has no sine; this keeps its coefficient at zero
        self.cosine_inverse = invert(self._plus[0], size / 2)
        self.sine_inverse = invert(self._minus[0], size / 2)

    def solve(self, projections: Complex) -> Complex:
        """The phasors whose synthesis has these projections."""
        return projections.real @ self.cosine_inverse + 1j * (projections.imag @ self.sine_inverse)

    def step(self, x: Real) -> Step:
        """Fit each row of `x`, and linearise the fit in frequency."""
        plain, timed = self.tones.project_with_moment(x)
        phasors = self.solve(plain)
        # The derivative of the model is Re Σ slope·t·exp(j2πνt).
        slope = 1j * self._rate * phasors
        cross = self._plus[1]  # [i, k] is Σ t·sin_i·cos_k
        overlap = -(slope.imag @ cross) - 1j * (slope.real @ cross.T)
        drift = self.solve(overlap)
        energy = slope.real @ self._plus[2] + 1j * (slope.imag @ self._minus[2])
        gradient = (slope * timed.conj() - overlap * phasors.conj()).real.sum(axis=1)
        curvature = (slope * energy.conj() - overlap * drift.conj()).real.sum(axis=1)
        return Step(phasors, drift, gradient, curvature)

    def residual(self, x: Real, phasors: Complex) -> Real:
        """What the phasors leave of `x`."""
        model = self.tones.synthesise(phasors)
        return np.subtract(x, model, out=model)
