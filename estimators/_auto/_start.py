"""The frequency at which a record repeats, and a first model that no disturbance pulls far."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import fft

from estimators._auto._lines import FAINTEST, LOBE, RESOLVED, Tapered
from estimators._auto._model import Model, Orders, fit_model, highest_order
from estimators._auto._noise import LAST_ORDER, median_level, order_threshold
from estimators._extremes import largest
from estimators._harmonic._basis import Real
from estimators._harmonic._solver import InseparableError

MOST_HARMONICS = 200
_USUAL_ORDERS = 50
# A line at a whole fraction of the strongest is the fundamental if it reaches FAINTEST of that
# line and, with the harmonics that only it explains, _SHARE. Otherwise it is a sub-harmonic.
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
    lead: int = 1  # the order of the strongest line
    expected: bool = False  # it is a supply's frequency, so the fundamental however faint


def find_start(x: Real, spectrum: Tapered) -> Start:
    """The frequency at which a record with no mean repeats, and its plain harmonics."""
    size, strongest = len(x), spectrum.strongest
    if spectrum.is_clear_below(strongest):
        return start_at(spectrum, strongest)
    divisors = np.arange(2, min(int(strongest * size / 3), 2 * _USUAL_ORDERS) + 1)
    divisor, rival = _divisor(
        spectrum.divisors(strongest, divisors),
        lambda m: spectrum.amplitudes(strongest / m * np.arange(1, _family(size, strongest, m))),
    )
    start = start_at(spectrum, strongest / divisor, strongest / rival if rival else None)
    if size * strongest < RESOLVED * _USUAL_ORDERS and spectrum.is_crowded_low(strongest):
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
    if power[0] < (FAINTEST / 2) ** 2 * top or own < (_SHARE / 2) ** 2 * top:
        return True
    beside = power[np.abs(orders - lead) == 1]
    crowded = len(beside) == 2 and beside.min() > power[0] and beside.sum() > own / 2
    return bool(crowded and unexplained > 0.1 * own)


def start_at(spectrum: Tapered, frequency: float, rival: float | None = None) -> Start:
    """A fundamental that has been chosen, and its plain harmonics."""
    size, divisor = spectrum.size, max(round(spectrum.strongest / frequency), 1)
    top = min(highest_order(size, frequency), LAST_ORDER)
    if frequency * size < RESOLVED or top <= 10:
        leash = 5 * math.sqrt(spectrum.floor / spectrum.power.max()) / (size * divisor)
        return Start(all_orders(size, frequency), leash, rival, divisor)

    # At each harmonic, and midway to the next.
    levels = spectrum.at(np.arange(2 * top + 1) * (frequency / 2))
    orders, power, floor = np.arange(top + 1), levels[::2], median_level(levels[1::2])
    leash = 5 * math.sqrt(floor / largest(power[1:])) / (size * divisor)
    found = power > floor * order_threshold(orders, top / 2)
    found[:2] = found[divisor : divisor + 1] = True
    orders = orders[found]
    if len(orders) > MOST_HARMONICS + 1:
        # The fundamental stays, however many are stronger.
        higher = strongest_orders(orders[2:], power[orders[2:]], MOST_HARMONICS - 1)
        orders = np.concatenate(((0, 1), higher))
    return Start(Model(frequency, orders, _NO_TONES), leash, rival, divisor)


def strongest_orders(orders: Orders, power: Real, most: int) -> Orders:
    return orders if len(orders) <= most else np.sort(orders[np.argsort(-power)[: max(most, 0)]])


def _family(size: int, strongest: float, divisor: int) -> int:
    return max(min(highest_order(size, strongest / divisor), _USUAL_ORDERS), divisor) + 1


def all_orders(size: int, frequency: float, wanted: int = _USUAL_ORDERS) -> Model:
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
        share = min(math.hypot(amplitudes[0], others), amplitudes[0] * _SHARE / FAINTEST)
        distorted = amplitudes[2 * divisor - 1 :: divisor].sum() > FAINTEST / 4
        unlikely = others < amplitudes[0] / 20 and (distorted or divisor == 2)
        claim = share / (_UNLIKELY_SHARE if unlikely else _SHARE)
        if claim >= 1:
            best, rival = divisor, best if claim < _CLOSE_CALL else None
        elif claim > 1 / _CLOSE_CALL:
            rival = divisor
    return best, rival


def _from_period(x: Real, spectrum: Tapered, other: Start) -> Start | None:
    """Start from the lag at which the record repeats, if that fits better than the `other`."""
    size = len(x)
    stride = max(size // 16384, 1)
    short = x[: size // stride * stride].reshape(-1, stride).mean(axis=1)
    period = _period(short)
    if period is None:
        return None
    lead = spectrum.strongest * period * stride
    wanted = min(max(_USUAL_ORDERS * max(round(len(short) / period / 2), 1), int(2 * lead)), 200)
    noise = spectrum.floor / stride
    try:
        fit = fit_model(short, all_orders(len(short), 1 / period, wanted))
        if fit.variance > 1e-5 * short.var():
            plain = fit_model(short, all_orders(len(short), other.model.frequency * stride))
            gain = plain.variance - fit.variance
            if gain < max(3 * (fit.variance - noise), 30 * fit.variance / len(short)):
                if other.model.frequency * size >= LOBE:
                    return None
                # The lobe runs into DC and its own image, so least squares is the better start.
                model = all_orders(size, plain.model.frequency / stride)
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
    model = all_orders(size, strongest / divisor, max(_USUAL_ORDERS, 2 * divisor))
    return Start(model, math.inf, strongest / rival if rival else None, divisor)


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
