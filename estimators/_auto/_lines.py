"""The lines in the spectrum of a tapered record. Frequencies are in cycles a sample."""

import math
from functools import cached_property
from operator import mul

import numpy as np
from scipy import fft

from estimators._auto._model import Orders
from estimators._auto._noise import median_level, tapered_spectrum
from estimators._extremes import largest
from estimators._harmonic._basis import Real

FEWEST_CYCLES = 1.5
RESOLVED = 8  # cycles from which the taper separates neighbouring harmonics
LOBE = 3  # bins either side of a tapered line
FAINTEST = 0.02  # of the strongest line: the least that a fundamental can have, unless expected
_WANDER = 1e-3  # of a grid's frequency, which widens its lines in a long record
_STANDS_OUT = 14  # times the noise, in power
_MOST_LINES = 6
_RULING = 0.9  # of the power


class Tapered:
    """The power spectrum of the tapered record."""

    def __init__(self, x: Real) -> None:
        self.size = size = len(x)
        self._length = fft.next_fast_len(size * (4 if size < 1024 else 1), real=True)
        self.power = tapered_spectrum(x, self._length)
        self._per_bin = self._length / size
        half = round(LOBE * self._per_bin)
        self._lobe = np.arange(-half, half + 1)

    def at(self, frequencies: Real) -> Real:
        return self.power.take((frequencies * self._length + 0.5).astype(np.int64), mode="clip")

    @cached_property
    def strongest(self) -> float:
        """The frequency of the highest peak that is not the skirt of a slow drift."""
        first = math.ceil(FEWEST_CYCLES * self._per_bin)
        limit = min(first + len(self._lobe), len(self.power) - 1)
        while first < limit and self.power.item(first) < self.power.item(first - 1):
            first += 1
        peak = first + int(self.power[first:].argmax())
        frequency = self._centre(peak)
        return min(max(frequency, FEWEST_CYCLES / self.size), 0.5 - 0.25 / self.size)

    def _centre(self, peak: int) -> float:
        """The lobe's centroid, which is exact for a lone tone and blind to even sidebands."""
        lobe = self.power.take(peak + self._lobe, mode="clip").tolist()
        moment = sum(map(mul, lobe, self._lobe.tolist()))
        return float(peak + moment / (sum(lobe) + 1e-300)) / self._length

    @cached_property
    def floor(self) -> float:
        sample = self.power[:: max(len(self.power) // 256, 1)]
        return float(np.sort(sample)[len(sample) // 4]) / math.log(4 / 3)

    def is_clear_below(self, strongest: float) -> bool:
        """Whether nothing at all stands where a lower fundamental could, as in most records."""
        index = round(strongest * self._length)
        low = self.power[
            round(self._per_bin) : max(round(RESOLVED * self._per_bin), index // 2 + 2)
        ]
        return bool(largest(low) < self.power.item(index) * FAINTEST**2 / 4)

    def is_crowded_low(self, strongest: float) -> bool:
        """Whether a fundamental could hide among the first bins, where lobes merge."""
        low = self.power[round(self._per_bin) : round(RESOLVED * self._per_bin)]
        return bool(largest(low) > FAINTEST**2 * self.power.item(round(strongest * self._length)))

    def divisors(self, strongest: float, candidates: Orders) -> list[int]:
        """Those m for which a line stands at 1/m of the strongest frequency."""
        top = self.power.item(round(strongest * self._length))
        found = []
        for divisor in candidates[self.at(strongest / candidates) > top * FAINTEST**2 / 4].tolist():
            frequency = strongest / divisor
            index = round(frequency * self._length)
            around = self.power[index // 2 : index + index // 2 + 2 * len(self._lobe)]
            floor = max(min(median_level(around), 30 * self.floor), self.floor)
            if self.is_line(frequency, floor):
                found.append(divisor)
        return found

    def is_line(self, frequency: float, floor: float) -> bool:
        """Whether a line stands at this frequency, as nearly as noise and wander allow."""
        index = min(round(frequency * self._length), len(self.power) - 1)
        ratio = self.power[index] / (floor + 1e-300)
        aside = 2 / self.size + 2 * _WANDER * frequency
        # A step or a spike raises the whole spectrum, but makes no peak.
        if (
            ratio < _STANDS_OUT
            or self.power[index] < 2 * self.at(frequency + np.array((-aside, aside))).min()
        ):
            return False
        tolerance = (0.15 + 3 / math.sqrt(ratio)) / self.size + _WANDER * frequency
        return abs(self._centre(index) - frequency) < tolerance

    def amplitudes(self, frequencies: Real) -> Real:
        """Relative amplitudes of the lines at these frequencies; zero where there is only noise."""
        floor, half = self.floor, max(round(1.5 * self._per_bin), 1)
        energies = np.zeros(len(frequencies))
        for place, frequency in enumerate(frequencies):
            index, span = (
                round(frequency * self._length),
                half + int(_WANDER * frequency * self._length),
            )
            lobe = self.power[max(index - span, 0) : index + span + 1]
            if self.is_line(frequency, floor):
                energies[place] = max(lobe.sum() - floor * len(lobe), 0)
        return np.sqrt(energies) + 1e-150

    def share(self, frequency: float) -> float:
        """The part of the record's power that lies in the lobe at this frequency."""
        lobe = self.power.take(round(frequency * self._length) + self._lobe, mode="clip")
        return float(lobe.sum() / self.power.sum())

    def lines(self, low: float, high: float) -> Real:
        """The frequencies of the strongest few lines in a band, strongest first."""
        first = max(int(low * self._length), math.ceil(FEWEST_CYCLES * self._per_bin) - 1, 1)
        band = self.power[first - 1 : math.ceil(high * self._length) + 2]
        peaks = first + np.flatnonzero((band[1:-1] > band[:-2]) & (band[1:-1] >= band[2:]))
        found = []
        for peak in peaks[np.argsort(-self.power[peaks])[:_MOST_LINES]]:
            # A centroid would lean towards a neighbour. The lobe's top is nearly Gaussian.
            left, top, right = np.log(self.power[peak - 1 : peak + 2] + 1e-300)
            frequency = (peak + (left - right) / (2 * (left - 2 * top + right))) / self._length
            if low <= frequency <= high and self.power[peak] > _STANDS_OUT * self.floor:
                found.append(frequency)
        return np.array(found)


def ruling_line(x: Real) -> float | None:
    """The frequency of a line of many cycles that holds nearly all of a record's power."""
    spectrum = Tapered(x / max(x.max(), -x.min(), 1e-300))
    frequency = spectrum.strongest
    if not 3 * RESOLVED < frequency * len(x) < len(x) / 2 - RESOLVED:
        return None
    return frequency if spectrum.share(frequency) > _RULING else None
