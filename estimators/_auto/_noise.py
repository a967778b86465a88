"""What the spectrum of a residual says: the noise at each frequency, and lines left in it."""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import gammaincc, gammainccinv

from estimators._auto._model import Fit, Orders
from estimators._extremes import largest
from estimators._fourier import squared_rfft
from estimators._harmonic._basis import Real

FALSE_ALARM = 1e-3  # for each test, over the whole record
LAST_ORDER = 2000
_ORDER_ODDS = np.log(7000 * np.maximum(np.arange(LAST_ORDER + 1) / 50, 1) ** 3)
LEAST_ORDER_THRESHOLD = float(_ORDER_ODDS[0])
_BLOCK = 32  # bins over which the noise floor is taken as level
_AMPLE = 4096  # samples, from which a line that hides between bins is too faint to matter
_MOST_PADDED = 1 << 18
_PIECE = 1 << 16  # samples
_NEAR = 2.5  # bins either side of a tone whose noise disturbs its frequency
_FEWEST_NEAR = 1.5


def threshold(trials: float, bins: float) -> float:
    """The ratio of a bin's power to a mean of `bins` others that one in `trials` exceeds."""
    return bins * math.expm1(math.log(trials) / bins)


def order_odds(order: int) -> float:
    """One in so many tests of this harmonic may pass by chance."""
    return math.exp(_ORDER_ODDS.item(min(order, LAST_ORDER)))


def order_threshold(orders: Orders, bins: float) -> Real:
    """`threshold` for harmonics: one record in 100 shows a false one, mostly below the 50th."""
    return np.asarray(bins * np.expm1(_ORDER_ODDS.take(orders, mode="clip") / bins))


@lru_cache(maxsize=256)
def _gamma_limit(bins: float, tests: int) -> float:
    """The summed power of so many bins, over the variance, that noise passes in no test."""
    return float(gammainccinv(bins, FALSE_ALARM / tests))


def _power_spectrum(x: Real, length: int) -> Real:
    """|DFT|² of `x`, padded. Single precision is quicker, and finds lines as well as double."""
    if len(x) == length:
        return squared_rfft(x.astype(np.float32))
    padded = np.zeros(length, np.float32)
    padded[: len(x)] = x
    return squared_rfft(padded)


def _taper(size: int, first: int, count: int) -> Real:
    """`count` values of sin⁴ from sample `first`, as sin(a + b) from two short tables."""
    width = math.isqrt(count)
    a = np.arange(first, first + count, width) * (np.pi / size)
    b = np.arange(0.5, width) * (np.pi / size)
    folded = np.column_stack((np.sin(a), np.cos(a))) @ np.array((np.cos(b), np.sin(b)))
    taper: Real = folded.reshape(-1)[:count]
    taper *= taper
    taper *= taper
    return taper


_short_taper = lru_cache(maxsize=4)(_taper)


def tapered_spectrum(x: Real, length: int) -> Real:
    """The periodogram under sin⁴, whose lobe is ±3 bins and whose leakage falls 30 dB an octave.

    DC is removed, and white noise gives its variance.
    """
    size = len(x)
    if size <= _PIECE:
        weights = _short_taper(size, 0, size)
        tapered = x - float(x.dot(weights)) / (3 / 8 * size)
        tapered *= weights
        power = _power_spectrum(tapered, length)
    else:
        # Piece by piece, since fresh memory costs more than making the taper twice.
        pieces = [(first, x[first : first + _PIECE]) for first in range(0, size, _PIECE)]
        offset = sum(part @ _taper(size, at, len(part)) for at, part in pieces) / (3 / 8 * size)
        padded = np.zeros(length, np.float32)
        for first, part in pieces:
            padded[first : first + len(part)] = (part - offset) * _taper(size, first, len(part))
        power = squared_rfft(padded)
    power *= 128 / (35 * size)
    return power


def median_level(power: Real) -> float:
    """The variance of the noise in part of a periodogram, unmoved by a few lines."""
    ordered = power.copy()
    ordered.partition(len(power) // 2)
    return float(ordered.item(len(power) // 2)) / math.log(2)


def _row_sums(rows: Real) -> Real:
    """Several times quicker than `sum` for short rows."""
    return np.asarray(rows.dot(_ones(rows.shape[1])))


_ones = lru_cache(maxsize=8)(np.ones)


class Line(NamedTuple):
    frequency: float
    power: float
    alone: bool  # far above the bins on both sides, so not the edge of something broader


class Noise:
    """The periodogram of a fit's residual, scaled so that white noise gives its variance."""

    def __init__(self, fit: Fit, padded: bool = True) -> None:
        self._fit = fit
        self._size = size = len(fit.residual)
        # Padding halves the loss between bins; long records cannot spare the memory.
        padding = 2 if padded and size <= _MOST_PADDED else 1
        self._length = fft.next_fast_len(size * padding, real=True)
        self._per_bin = self._length / size
        self.power = _power_spectrum(fit.residual, self._length)
        self.power *= 1 / size
        # Rounding of the phase leaves lines in any computed signal; they are not worth finding.
        tones = fit.model.tones
        amplitudes = np.abs(fit.phasors)
        rounding = max(2e-12 * largest(amplitudes), 1e-15 * size * float(amplitudes.dot(tones)))
        self.rounding = max(rounding**2 * size / 4, 1e-60)
        self.variance = max(fit.variance, self.rounding)
        self.bins = max(size - fit.model.unknowns, 1) / 2
        self._width = min(round(_BLOCK * self._per_bin), len(self.power))
        whole = len(self.power) // self._width * self._width
        span = round(_NEAR * self._per_bin)
        self._offsets = np.arange(-span, span + 1)
        self._blocks = self.power[:whole].reshape(-1, self._width)

        block_limit = _gamma_limit(_BLOCK, len(self._blocks)) / _BLOCK * self._width
        self.white = bool(
            largest(self.power) < self.variance * math.log(size / FALSE_ALARM)
            and largest(_row_sums(self._blocks)) < self.variance * block_limit
            and not self._is_any_raised()
        )

    @cached_property
    def _near(self) -> tuple[Real, Real]:
        """The power beside each tone of the model, and how many bins that is worth."""
        tones, power = self._fit.model.tones, self._summed_near()
        # Each fitted tone takes a bin's worth of noise out of its surroundings.
        taken = (np.abs(tones[:, None] - tones) < _NEAR / self._size).sum(axis=1)
        bins = np.maximum(len(self._offsets) / self._per_bin - taken, _FEWEST_NEAR)
        return power / (self._per_bin * bins), bins

    def _summed_near(self) -> Real:
        places = self._index(self._fit.model.tones)[:, None] + self._offsets
        return _row_sums(self.power.take(places, mode="clip"))

    def _is_any_raised(self) -> bool:
        # Mostly none comes near the limit for the fewest bins, and the exact test can be spared.
        sums = self._summed_near()
        limit = _gamma_limit(_FEWEST_NEAR, len(sums)) * self._per_bin * self.variance
        return largest(sums[1:]) > limit and bool(self._raised(self.variance)[1:].any())

    def _raised(self, floor: Real | float) -> NDArray[np.bool_]:
        """Whether the power beside each tone is more than the floor explains."""
        power, bins = self._near
        return np.asarray(gammaincc(bins, bins * power / floor) < FALSE_ALARM / len(bins))

    def _index(self, frequencies: Real) -> Orders:
        return (frequencies * self._length + 0.5).astype(np.int64)

    def at(self, frequencies: Real) -> Real:
        return self.power.take(self._index(frequencies), mode="clip")

    @cached_property
    def _medians(self) -> Real:
        """The noise variance in each block, unmoved by a few lines."""
        middle = np.sort(self._blocks, axis=1)[:, self._width // 2] / math.log(2)
        block = np.minimum(self._index(self._fit.model.tones) // self._width, len(middle) - 1)
        taken = np.bincount(block, minlength=len(middle)) * self._per_bin / self._width
        return np.maximum(middle / np.maximum(1 - 1.3 * taken, 0.25), self.rounding)

    @cached_property
    def _floors(self) -> Real:
        """Block medians, pooled where they differ from the rest by no more than chance."""
        medians = self._medians
        pooled = np.sort(medians)[len(medians) // 2]
        return np.where((medians < 2 * pooled) & (medians > 0.4 * pooled), pooled, medians)

    @property
    def broadband(self) -> float:
        """The variance of the residual without its lines."""
        return self._fit.variance if self.white else min(self._medians.mean(), self._fit.variance)

    @property
    def floor_bins(self) -> float:
        """How many independent bins `floor` is worth."""
        return self.bins if self.white else min(self.bins / 2, _BLOCK)

    def floor(self, frequencies: Real) -> Real:
        """The noise variance that a tone at each frequency competes with."""
        if self.white:
            return np.zeros(len(frequencies)) + self.variance
        return self._floors.take(self._index(frequencies) // self._width, mode="clip")

    @cached_property
    def levels(self) -> Real:
        """The floor at each tone of the model, or the power beside the tone where that is more."""
        floor = self.floor(self._fit.model.tones)
        if self.white:
            return floor
        return np.where(self._raised(floor), self._near[0], floor)

    def beside(self, index: int) -> tuple[float, float]:
        """The power beside one tone of the model, and how many bins that is worth."""
        return float(self._near[0][index]), float(self._near[1][index])

    def band(self, low: float, high: float) -> Real:
        first, last = self._index(np.array((low, high)))
        return self.power[min(first, len(self.power) - 1) : last + 1]

    def lines(self, most: int) -> list[Line]:
        """Peaks that noise cannot explain, strongest first."""
        if self.white:
            return []
        medians = np.concatenate((self._medians[:1], self._medians, self._medians[-1:]))
        floor = np.maximum(np.maximum(medians[:-2], medians[2:]), medians[1:-1])
        floor *= threshold(self._size / FALSE_ALARM, self.floor_bins)
        power = self.power
        above = np.flatnonzero(self._blocks > floor[:, None])
        rest = np.flatnonzero(power[self._blocks.size :] > floor[-1]) + self._blocks.size
        above = np.concatenate((above, rest))
        left, right = power.take(above - 1, mode="clip"), power.take(above + 1, mode="clip")
        peaks = above[(power[above] >= left) & (power[above] >= right)]
        peaks = peaks[np.argsort(-power[peaks])[:most], None]
        low, top, high = np.sqrt(power.take(peaks + np.arange(-1, 2), mode="clip")).T
        if self._per_bin > 1.5:
            offset = (high - low) / (2 * (2 * top - low - high) + 1e-300)
        else:
            offset = np.where(high > low, high / (top + high), -low / (top + low))
        flank = np.arange(round(3 * self._per_bin), round(9 * self._per_bin))
        flanks = power.take(peaks[:, None] + np.array((-flank, flank)), mode="clip")
        alone = top**2 > 15 * flanks.mean(axis=2).max(axis=1)
        frequencies = (peaks[:, 0] + offset) / self._length
        return list(map(Line, frequencies.tolist(), (top**2).tolist(), alone.tolist()))


def first_noise(fit: Fit) -> Noise:
    """The noise of a first fit. Most are right, and a white residual has no lines to place."""
    if fit.settled and _AMPLE <= len(fit.residual) <= _MOST_PADDED:
        quick = Noise(fit, padded=False)
        if quick.white:
            return quick
    return Noise(fit)
