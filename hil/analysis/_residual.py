"""What a fit leaves: the meter's noise, and signal that the model lacks."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from hil.analysis._arrays import Complex, Real, project, squared
from hil.analysis._fitting import LinearFit

# White noise exceeds this multiple of its mean power in one bin of 5e8.
_LINE = 20
# This much even noise keeps the covariance positive whatever the residual.
_EVEN_SHARE = 0.01
_NEIGHBOURS = np.arange(-8, 9)


@dataclass(frozen=True, eq=False)
class Residual:
    """Spectra scaled so that white noise reads its variance in every bin.

    `floor` is that variance, with the lines that stand clear of it left out.
    """

    samples: Real
    windowed: Real
    floor: float
    size: int

    @classmethod
    def of(cls, fit: LinearFit, resolution: float) -> "Residual":
        size = len(fit.residual)
        windowed = squared(np.fft.rfft(fit.residual * _hann(size)))
        # The upper quartile, since the fit has emptied up to half of the bins.
        rank = 3 * len(windowed) // 4
        quiet = windowed < _LINE * np.partition(windowed, rank)[rank] / np.log(4)
        floor = fit.variance
        if quiet.any() and not quiet.all():
            floor = float(windowed[quiet].mean()) * size / fit.freedom
        return cls(fit.residual, windowed, max(floor, resolution**2 / 12), size)

    @cached_property
    def spectrum(self) -> Complex:
        return np.fft.rfft(self.samples, norm="ortho")

    def lines(self) -> np.ndarray:
        """Which bins hold signal."""
        return squared(self.spectrum) > _LINE * self.floor

    def around(self, cycles: float) -> float:
        """The rms value of what exceeds the noise within a few bins of a tone."""
        centre = round(cycles * self.size)
        power = squared(self.spectrum[max(centre - 4, 0) : centre + 5])
        return float(np.sqrt(2 * power[power > _LINE * self.floor].sum() / self.size))

    def peak(self, allowed: np.ndarray) -> float | None:
        """The position in bins of the strongest clear line among the allowed bins."""
        power = self.windowed
        crest = (power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:]) & allowed[1:-1]
        top = int(np.argmax(power[1:-1] * crest)) + 1
        if not crest[top - 1] or power[top] < _LINE * self.floor:
            return None
        below, middle, above = np.sqrt(power[top - 1 : top + 2])
        return top + float(2 * (above - below) / (below + 2 * middle + above))


def noise_axes(fit: LinearFit, residual: Residual, rate: float, resolution: float) -> Complex:
    """Independent displacements of the phasors, a row each, of one standard uncertainty."""
    cycles = fit.frequencies / rate
    power = squared(residual.spectrum)
    near = np.abs(np.rint(cycles * residual.size).astype(int)[:, None] + _NEIGHBOURS)
    local = np.median(power[np.minimum(near, len(power) - 1)], axis=1) / np.log(2)
    # Drift, or a line close by, disturbs a tone more than the floor tells.
    variance = np.where(local > 4 * residual.floor, local, residual.floor)
    energy = fit.residual**2
    if 2 * np.count_nonzero(residual.windowed < resolution**2 / 48) > len(residual.windowed):
        # Coherent sampling with no noise repeats its rounding errors, so they do not average out.
        distinct = Fraction(cycles[1]).limit_denominator(residual.size).denominator
        variance = np.maximum(variance, resolution**2 / 12 * residual.size / distinct)
        energy[:] = 1

    # Jitter makes the noise follow the signal's slope. That moves phases more than amplitudes and
    # ties the tones together, so each sample counts with its own squared residual.
    weights = (energy / (energy.mean() or 1.0) + _EVEN_SHARE) / (1 + _EVEN_SHARE)
    plain, weighted = _grams(weights, cycles)
    root = np.linalg.solve(plain, np.linalg.cholesky(weighted)).T
    axes = root[:, : len(cycles)].astype(complex)
    axes.imag[:, 1:] = root[:, len(cycles) :]
    return axes * np.sqrt(variance)


def _grams(weights: Real, cycles: Real) -> Real:
    """Σ a·b and Σ weight·a·b, over every pair of cosines and negated sines.

    The first tone is DC, which has no sine.
    """
    pairs = np.stack((cycles[:, None] - cycles, cycles[:, None] + cycles))
    distinct, where = np.unique(np.abs(pairs).round(13), return_inverse=True)
    dirichlet = len(weights) * np.sinc(len(weights) * distinct) / np.sinc(distinct)
    sums = np.stack((dirichlet, project(weights, distinct)))[:, where.reshape(pairs.shape)] / 2
    sums.imag *= np.sign(pairs)
    difference, total = sums[:, 0], sums[:, 1]
    mixed = (total - difference).imag[:, :, 1:]
    sines = (difference - total).real[:, 1:, 1:]
    return np.block([[(difference + total).real, mixed], [mixed.swapaxes(1, 2), sines]])


@lru_cache(maxsize=4)
def _hann(size: int) -> Real:
    window = np.sin(np.pi * np.arange(size) / size) ** 2
    return window / np.sqrt(window @ window)
