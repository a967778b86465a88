"""The normal equations of a harmonic fit, and Gauss-Newton steps in frequency."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dposv

from estimators._extremes import largest
from estimators._harmonic._basis import Complex, Real, Tones, pair_sums
from estimators._notice import Code, EstimationError

# A tone whose variance is this many times that of a lone tone cannot be told from the others.
_LARGEST_INFLATION = 1e8
_identity = lru_cache(maxsize=16)(np.eye)


class InseparableError(EstimationError):
    """Two tones of a model look alike over the record."""

    code = Code.INSEPARABLE


def invert(gram: Real, lone: float) -> Real:
    """The inverse of a Gram matrix whose diagonal would be `lone` for well separated terms."""
    _, inverse, failed = dposv(gram, _identity(len(gram)))
    if not failed and largest(inverse.diagonal()) * lone < _LARGEST_INFLATION:
        return np.asarray(inverse)
    raise InseparableError(
        "the tones are not separable: the record is too short to tell them from each other, "
        "from DC or from half the sample rate"
    )


@dataclass
class Linearisation:
    """A linear fit of one channel, and what it says about moving each tone's frequency."""

    phasors: Complex  # at the record's centre; the first tone is DC
    explained: float  # the energy of the fitted tones
    drift: Complex  # [i, k]: how much of tone i's frequency derivative phasor k can mimic
    gradient: Real  # residual · derivative
    curvature: Real  # Gram matrix of the derivatives, less what the phasors can mimic


class Derivatives(NamedTuple):
    """Of each fitted tone by its own frequency. The last two are as in `Linearisation`."""

    overlap: Complex  # [i, k]: the projection of tone i's derivative on tone k
    drift: Complex
    curvature: Real


class Design:
    """DC, harmonics of `cycles` (cycles a sample) and fixed extra tones, over `size` samples.

    `orders` starts with 0, for DC. With centred time the cosines and sines decouple.
    """

    def __init__(
        self, size: int, cycles: float, orders: NDArray[np.int64], extra: Real | None = None
    ) -> None:
        self.tones = Tones(size, cycles, orders, extra)
        difference, total = pair_sums(size, self.tones.cycles, orders)
        self._plus = (total + difference) * 0.5
        self._minus = self._plus - total
        self._minus[0, 0, 0] = size  # DC has no sine; this keeps its coefficient at zero
        self.cosine_inverse = invert(self._plus[0], size / 2)
        self.sine_inverse = invert(self._minus[0], size / 2)

    def solve(self, projections: Complex) -> Complex:
        """The phasors whose synthesis has these projections."""
        phasors = np.empty_like(projections)
        phasors.real = projections.real.dot(self.cosine_inverse)
        phasors.imag = projections.imag.dot(self.sine_inverse)
        return phasors

    def linearise(self, x: Real) -> Linearisation:
        """Fit one channel, and linearise the fit in the frequencies."""
        plain, timed = self.tones.project_with_moment(x)
        phasors = self.solve(plain)
        overlap, drift, curvature = self.derivatives(phasors)
        gradient = self.along_derivatives(phasors, timed)
        gradient -= overlap.view(float).dot(phasors.view(float))
        explained = float(plain.view(float).dot(phasors.view(float)))
        return Linearisation(phasors, explained, drift, gradient, curvature)

    def derivatives(self, phasors: Complex) -> Derivatives:
        # The derivative of a tone is Re(j2π·phasor·t·exp(j2πνt)).
        slope = 2j * np.pi * phasors
        real, imag = slope.real[:, None], slope.imag[:, None]
        cross = self._plus[1]  # [i, k] is Σ t·sin_i·cos_k
        overlap = np.empty(cross.shape, complex)
        overlap.real, overlap.imag = -imag * cross, -real * cross.T
        drift = self.solve(overlap)
        curvature = real * real.T * self._plus[2] + imag * imag.T * self._minus[2]
        curvature -= drift.view(float).dot(overlap.view(float).T)
        return Derivatives(overlap, drift, curvature)

    @staticmethod
    def along_derivatives(phasors: Complex, timed: Complex) -> Real:
        """Each tone's derivative dotted with a record, from the projections of t times that."""
        return np.asarray(2 * np.pi * (timed * phasors.conj()).imag)

    def residual(self, x: Real, phasors: Complex, slopes: Complex | None = None) -> Real:
        """What the phasors leave of each row of `x`."""
        model = self.tones.synthesise(phasors, slopes)
        return np.subtract(x, model, out=model)
