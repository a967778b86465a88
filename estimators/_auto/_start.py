"""Which line is the fundamental, and a first model that no disturbance pulls far."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from estimators._auto._model import Model, Orders, fit_model, highest_order
from estimators._auto._noise import LAST_ORDER, median_level, order_threshold, tapered_spectrum
from estimators._harmonic._basis import Real
from estimators._harmonic._solver import InseparableError

FEWEST_CYCLES = 1.5
MOST_HARMONICS = 200
RESOLVED = 8  # cycles from which the taper separates neighbouring harmonics
_LOBE = 3  # bins either side of a tapered line
_USUAL_ORDERS = 50
_WANDER = 1e-3  # of a grid's frequency, which widens its lines in a long record
# A line at a whole fraction of the strongest is the fundamental if it reaches _FAINTEST of that
# line and, with the harmonics that only it explains, _SHARE. Otherwise it is a sub-harmonic.
_FAINTEST = 0.02
_SHARE = 1 / 6
# More is asked of a line without harmonics, if the strongest has some or would be the second.
_UNLIKELY_SHARE = 0.225
_CLOSE_CALL = 1.3
_NO_TONES = np.empty(0)


@dataclass(frozen=True)
class Start:
    model: Model
    leash: float  # the furthest that noise alone would put the frequency from the truth
    rival: float | None  # another frequency with nearly as good a claim to be the fundamental


def find_start(x: Real) -> Start:
    """The fundamental and the plain harmonics of a record whose mean is zero."""
    spectrum = _Tapered(x)
    strongest = spectrum.strongest()
    start = _from_lines(len(x), spectrum, strongest)
    if len(x) * strongest < RESOLVED * _USUAL_ORDERS and spectrum.is_crowded_low(strongest):
        return _from_period(x, spectrum, start) or start
    return start


def is_skirt(orders: Orders, power: Real, unexplained: float) -> bool:
    """Whether the fundamental is only a ripple on the skirt of one tone that was interrupted.

    Such ripples are evenly spaced, like harmonics. Once fitted, they fall far short of the rule
    that chose them, or else they crowd around the tone and leave much unexplained.
    """
    lead, top = orders[power.argmax()], power.max()
    if power[0] >= _SHARE**2 * top:
        return False
    own = power[orders % lead != 0].sum()
    if power[0] < (_FAINTEST / 2) ** 2 * top or own < (_SHARE / 2) ** 2 * top:
        return True
    beside = power[np.abs(orders - lead) == 1]
    crowded = len(beside) == 2 and beside.min() > power[0] and beside.sum() > own / 2
    return bool(crowded and unexplained > 0.1 * own)


def start_at_strongest(x: Real) -> Start:
    spectrum = _Tapered(x)
    return _from_lines(len(x), spectrum, spectrum.strongest(), 1)


def _from_lines(
    size: int, spectrum: "_Tapered", strongest: float, highest: int = 2 * _USUAL_ORDERS
) -> Start:
    divisors = np.arange(2, min(int(strongest * size / 3), highest) + 1)
    divisor, rival = _divisor(
        spectrum.divisors(strongest, divisors),
        lambda m: spectrum.amplitudes(strongest / m * np.arange(1, _family(size, strongest, m))),
    )
    frequency = strongest / divisor
    rival_frequency = strongest / rival if rival else None
    top = min(highest_order(size, frequency), LAST_ORDER)
    if frequency * size < RESOLVED or top <= 10:
        leash = 5 * math.sqrt(spectrum.floor / spectrum.power.max()) / (size * divisor)
        return Start(_all_orders(size, frequency), leash, rival_frequency)

    orders = np.arange(1, top + 1)
    floor = median_level(spectrum.at((orders - 0.5) * frequency))
    power = spectrum.at(orders * frequency)
    leash = 5 * math.sqrt(floor / power.max()) / (size * divisor)
    found_orders = power > floor * order_threshold(orders, top / 2)
    found_orders[[0, divisor - 1] if divisor <= top else 0] = True
    power[0] = math.inf  # the fundamental stays, however many are stronger
    chosen = strongest_orders(orders[found_orders], power[found_orders], MOST_HARMONICS)
    return Start(
        Model(frequency, np.concatenate(((0,), chosen)), _NO_TONES), leash, rival_frequency
    )


def strongest_orders(orders: Orders, power: Real, most: int) -> Orders:
    return orders if len(orders) <= most else np.sort(orders[np.argsort(-power)[: max(most, 0)]])


def _family(size: int, strongest: float, divisor: int) -> int:
    return max(min(highest_order(size, strongest / divisor), _USUAL_ORDERS), divisor) + 1


def _all_orders(size: int, frequency: float, wanted: int = _USUAL_ORDERS) -> Model:
    """Every harmonic that leaves the noise some degrees of freedom."""
    # One that is very near half the sample rate waits until the frequency is known better.
    top = min(int((0.5 - 0.05 / size) / frequency), wanted, (size - 4) // 2)
    return Model(frequency, np.arange(max(top, 1) + 1), _NO_TONES)


def _divisor(candidates: list[int], family: Callable[[int], Real]) -> tuple[int, int | None]:
    """The strongest line's order, and the runner-up if it is a close call.

    `family(m)` gives the amplitudes of harmonics 1, 2, … if the strongest line is the m-th.
    """
    best, rival = 1, None
    for divisor in candidates:
        amplitudes = family(divisor)
        amplitudes = amplitudes / amplitudes[divisor - 1]
        explained = np.arange(1, len(amplitudes) + 1) * best % divisor == 0
        others = math.hypot(*amplitudes[~explained][1:])
        # Other lines may speak for a faint candidate, but not drown its own evidence.
        share = min(math.hypot(amplitudes[0], others), amplitudes[0] * _SHARE / _FAINTEST)
        distorted = amplitudes[2 * divisor - 1 :: divisor].sum() > _FAINTEST / 4
        unlikely = others < amplitudes[0] / 20 and (distorted or divisor == 2)
        claim = share / (_UNLIKELY_SHARE if unlikely else _SHARE)
        if claim >= 1:
            best, rival = divisor, best if claim < _CLOSE_CALL else None
        elif claim > 1 / _CLOSE_CALL:
            rival = divisor
    return best, rival


class _Tapered:
    """The power spectrum of the tapered record."""

    def __init__(self, x: Real) -> None:
        self._size = size = len(x)
        self._length = fft.next_fast_len(size * (4 if size < 1024 else 1), real=True)
        self.power = tapered_spectrum(x, self._length)
        self._per_bin = self._length / size
        half = round(_LOBE * self._per_bin)
        self._lobe = np.arange(-half, half + 1)

    def at(self, frequencies: Real) -> Real:
        return self.power.take((frequencies * self._length + 0.5).astype(np.int64), mode="clip")

    def strongest(self) -> float:
        """The frequency of the highest peak that is not the skirt of a slow drift."""
        first = math.ceil(FEWEST_CYCLES * self._per_bin)
        limit = min(first + len(self._lobe), len(self.power) - 1)
        while first < limit and self.power[first] < self.power[first - 1]:
            first += 1
        peak = first + int(self.power[first:].argmax())
        frequency = self._centre(peak)
        return min(max(frequency, FEWEST_CYCLES / self._size), 0.5 - 0.25 / self._size)

    def _centre(self, peak: int) -> float:
        """The lobe's centroid, which is exact for a lone tone and blind to even sidebands."""
        lobe = self.power.take(peak + self._lobe, mode="clip")
        return float(peak + (lobe @ self._lobe) / (lobe.sum() + 1e-300)) / self._length

    @cached_property
    def floor(self) -> float:
        sample = self.power[:: max(len(self.power) // 256, 1)]
        return float(np.sort(sample)[len(sample) // 4]) / math.log(4 / 3)

    def is_crowded_low(self, strongest: float) -> bool:
        """Whether a fundamental could hide among the first bins, where lobes merge."""
        low = self.power[round(self._per_bin) : round(RESOLVED * self._per_bin)]
        return bool(low.max() > _FAINTEST**2 * self.power[round(strongest * self._length)])

    def divisors(self, strongest: float, candidates: Orders) -> list[int]:
        """Those m for which a line stands at 1/m of the strongest frequency."""
        top = self.power[round(strongest * self._length)]
        found = []
        for divisor in candidates[self.at(strongest / candidates) > top * _FAINTEST**2 / 4]:
            frequency = strongest / divisor
            index = round(frequency * self._length)
            around = self.power[index // 2 : index + index // 2 + 2 * len(self._lobe)]
            floor = max(min(median_level(around), 30 * self.floor), self.floor)
            if self._is_line(frequency, floor):
                found.append(int(divisor))
        return found

    def _is_line(self, frequency: float, floor: float) -> bool:
        """Whether a line stands at this frequency, as nearly as noise and wander allow."""
        index = min(round(frequency * self._length), len(self.power) - 1)
        ratio = self.power[index] / (floor + 1e-300)
        aside = 2 / self._size + 2 * _WANDER * frequency
        # A step or a spike raises the whole spectrum, but makes no peak.
        if (
            ratio < 14
            or self.power[index] < 2 * self.at(frequency + np.array((-aside, aside))).min()
        ):
            return False
        tolerance = (0.15 + 3 / math.sqrt(ratio)) / self._size + _WANDER * frequency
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
            if self._is_line(frequency, floor):
                energies[place] = max(lobe.sum() - floor * len(lobe), 0)
        return np.sqrt(energies) + 1e-150


def _from_period(x: Real, spectrum: _Tapered, other: Start) -> Start | None:
    """Start from the lag at which the record repeats, if that fits better than the `other`."""
    size = len(x)
    stride = max(size // 16384, 1)
    short = x[: size // stride * stride].reshape(-1, stride).mean(axis=1)
    period = _period(short)
    if period is None:
        return None
    lead = spectrum.strongest() * period * stride
    wanted = min(max(_USUAL_ORDERS * max(round(len(short) / period / 2), 1), int(2 * lead)), 200)
    noise = spectrum.floor / stride
    try:
        fit = fit_model(short, _all_orders(len(short), 1 / period, wanted))
        if fit.variance > 1e-5 * short.var():
            plain = fit_model(short, _all_orders(len(short), other.model.frequency * stride))
            gain = plain.variance - fit.variance
            if gain < max(3 * (fit.variance - noise), 30 * fit.variance / len(short)):
                if other.model.frequency * size >= _LOBE:
                    return None
                # The lobe runs into DC and its own image, so least squares is the better start.
                model = _all_orders(size, plain.model.frequency / stride)
                return Start(model, math.inf, other.rival)
    except InseparableError:
        return None
    strengths = fit.strengths[1:]
    amplitudes = np.abs(fit.phasors[1:]) * (strengths > 10 * fit.variance) + 1e-150
    order = int(strengths.argmax()) + 1
    divisor, rival = _divisor(
        [m for m in range(2, order + 1) if order % m == 0],
        lambda m: amplitudes[order // m - 1 :: order // m],
    )
    faint = amplitudes[order // divisor - 1] < _SHARE * amplitudes[order - 1]
    if faint and fit.model.frequency * len(short) < 1.95:
        return None  # a lone event fits a period that the record does not repeat
    strongest = order * fit.model.frequency / stride
    if strongest / divisor * size > 2 * RESOLVED:
        return None
    model = _all_orders(size, strongest / divisor, max(_USUAL_ORDERS, 2 * divisor))
    return Start(model, math.inf, strongest / rival if rival else None)


def _period(x: Real) -> float | None:
    """The lag, of at most 0.6 of the record, at which it differs least from itself."""
    factor = 8 if len(x) < 2048 else 2
    # Mirroring spares the interpolation a jump at the ends.
    fine = fft.idct(fft.dct(x), n=factor * len(x))
    size = len(fine)
    length = fft.next_fast_len(2 * size, real=True)
    lags = int(0.6 * size)
    correlation = fft.irfft(np.abs(fft.rfft(fine, length)) ** 2, length)[:lags]
    energy = np.concatenate(((0.0,), np.cumsum(fine * fine)))
    both = energy[size : size - lags : -1] + energy[-1] - energy[:lags]
    difference = 1 - 2 * correlation / (both + 1e-9 * energy[-1])
    # Over one whole period the correlation averages zero, so it must first turn negative.
    first = int((difference > 1).argmax())
    if first == 0 or first > lags - 3:
        return None
    inner = difference[first:]
    dips = np.flatnonzero((inner[1:-1] < inner[:-2]) & (inner[1:-1] <= inner[2:])) + 1
    if not len(dips):
        return None
    low, middle, high = inner[dips - 1], inner[dips], inner[dips + 1]
    offsets = (low - high) / (2 * (low - 2 * middle + high))
    depths = middle - (low - high) * offsets / 4
    best = int((depths <= depths.min() + 0.1 * abs(depths.min()) + 1e-4).argmax())
    period = float(first + dips[best] + offsets[best]) / factor
    return period if period > 2.2 else None
