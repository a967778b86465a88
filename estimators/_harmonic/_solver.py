"""The normal equations of a harmonic fit, and Gauss-Newton steps in frequency."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dpotrf, dtrtri

from estimators._harmonic._basis import Complex, Real, Tones, pair_sums
from estimators._notice import Code, EstimationError

# A tone whose variance is this many times that of a lone tone cannot be told from the others.
_LARGEST_INFLATION = 1e8


class InseparableError(EstimationError):
    """Two tones of a model look alike over the record."""

    code = Code.INSEPARABLE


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
class Linearisation:
    """A linear fit of one channel, and what it says about moving each tone's frequency."""

    phasors: Complex  # at the record's centre; the first tone is DC
    explained: float  # the energy of the fitted tones
    drift: Complex  # [i, k]: how much of tone i's frequency derivative phasor k can mimic
    gradient: Real  # residual · derivative
    curvature: Real  # Gram matrix of the derivatives, less what the phasors can mimic


class Design:
    """DC, harmonics of `cycles` (cycles a sample) and fixed extra tones, over `size` samples.

    `orders` starts with 0, for DC. With centred time the cosines and sines decouple.
    """

    def __init__(
        self, size: int, cycles: float, orders: NDArray[np.int64], extra: Real | None = None
    ) -> None:
        self.tones = Tones(size, cycles, orders, extra)
        difference, total = pair_sums(size, self.tones.cycles, orders)
        self._plus, self._minus = (total + difference) / 2, (difference - total) / 2
        self._minus[0, 0, 0] = size  # DC has no sine; this keeps its coefficient at zero
        self.cosine_inverse = invert(self._plus[0], size / 2)
        self.sine_inverse = invert(self._minus[0], size / 2)

    def solve(self, projections: Complex) -> Complex:
        """The phasors whose synthesis has these projections."""
        return projections.real @ self.cosine_inverse + 1j * (projections.imag @ self.sine_inverse)

    def linearise(self, x: Real) -> Linearisation:
        """Fit one channel, and linearise the fit in the frequencies."""
        (plain,), (timed,) = self.tones.project_with_moment(x[None])
        phasors = self.solve(plain)
        # The derivative of a tone is Re(slope·t·exp(j2πνt)).
        slope = 2j * np.pi * phasors
        real, imag = slope.real[:, None], slope.imag[:, None]
        cross = self._plus[1]  # [i, k] is Σ t·sin_i·cos_k
        overlap = -imag * cross - 1j * (real * cross.T)
        drift = self.solve(overlap)
        gradient = (slope * timed.conj()).real - overlap.view(float) @ phasors.view(float)
        curvature = real * real.T * self._plus[2] + imag * imag.T * self._minus[2]
        curvature -= drift.view(float) @ overlap.view(float).T
        explained = float(plain.view(float) @ phasors.view(float))
        return Linearisation(phasors, explained, drift, gradient, curvature)

    def residual(self, x: Real, phasors: Complex, slopes: Complex | None = None) -> Real:
        """What the phasors leave of each row of `x`."""
        model = self.tones.synthesise(phasors, slopes)
        return np.subtract(x, model, out=model)
