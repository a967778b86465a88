"""What a fit leaves: the meter's noise, and signal that the model lacks."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from hil.analysis._arrays import Complex, Real, project, squared
from hil.analysis._fitting import LinearFit

# White noise exceeds this multiple of its mean power in one bin of 5e8.
_LINE = 20
_NEIGHBOURS = np.arange(-8, 9)


@dataclass(frozen=True, eq=False)
class Residual:
    """Spectra scaled so that white noise reads its variance in every bin.

    `floor` is that variance, with the lines that stand clear of it left out.
    """

    spectrum: Complex
    windowed: Real
    floor: float
    size: int

    @classmethod
    def of(cls, fit: LinearFit, resolution: float) -> "Residual":
        size = len(fit.residual)
        spectrum = np.fft.rfft(fit.residual) / np.sqrt(size)
        windowed = squared(np.fft.rfft(fit.residual * _hann(size)))
        # The upper quartile, since the fit has emptied up to half of the bins.
        rank = 3 * len(windowed) // 4
        quiet = windowed < _LINE * np.partition(windowed, rank)[rank] / np.log(4)
        floor = fit.variance
        if quiet.any() and not quiet.all():
            floor = float(windowed[quiet].mean()) * size / fit.freedom
        return cls(spectrum, windowed, max(floor, resolution**2 / 12), size)

    def lines(self) -> np.ndarray:
        """Which bins hold signal."""
        return squared(self.spectrum) > _LINE * self.floor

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
    """For each phasor, two independent displacements of one standard uncertainty."""
    cycles = fit.frequencies / rate
    power = squared(residual.spectrum)
    near = np.abs(np.rint(cycles * residual.size).astype(int)[:, None] + _NEIGHBOURS)
    local = np.median(power[np.minimum(near, len(power) - 1)], axis=1) / np.log(2)
    # Drift, or a line close by, disturbs a tone more than the floor tells.
    variance = np.where(local > 4 * residual.floor, local, residual.floor)
    if np.median(residual.windowed) < resolution**2 / 48:
        # Coherent sampling with no noise repeats its rounding errors, so they do not average out.
        distinct = Fraction(cycles[1]).limit_denominator(residual.size).denominator
        variance = np.maximum(variance, resolution**2 / 12 * residual.size / distinct)

    # Jitter puts up to three times the variance into a tone's phase as into its amplitude.
    energy = fit.residual**2
    skew = project(energy, 2 * cycles) / (energy.sum() or 1.0)
    skew[0] = 0
    excess = np.minimum(np.abs(skew), 0.5)
    major = np.sqrt(variance * fit.leverage) * np.exp(0.5j * np.angle(skew))
    axes = np.stack((major * np.sqrt(1 + excess), 1j * major * np.sqrt(1 - excess)))
    axes[1, 0] = 0
    return axes


@lru_cache(maxsize=4)
def _hann(size: int) -> Real:
    window = np.sin(np.pi * np.arange(size) / size) ** 2
    return window / np.sqrt(window @ window)
