"""Which way the space vector turns, about how fast, and which orders it holds."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from estimators._notice import Code, EstimationError
from estimators._spectrum import fast_length
from estimators._three_phase._fit import (
    FEWEST_CYCLES,
    Complex,
    Fit,
    Tones,
    dirichlet,
    energy,
    times,
)

_BALANCED = (1, -5, 7, -11, 13, -17)
_HIGHEST_ORDER = 50
# Under this many cycles, DC and order -1 can imitate a change of frequency.
_SHORT = 2.5
# Under this many, they can also lead a fit without them far astray.
_TINY = 0.6
# Noise gives an absent order this N·|a|²/σ² once in 160,000 records.
_PRESENT = 12
_FALSE_ALARM = 1e-6
# In DFT bins. An order that was asked for may lie closer to another than one that is only guessed.
_APART, _APART_IF_GIVEN = 0.75, 0.1
_GRID_SAMPLES = 128


class Start(NamedTuple):
    fit: Fit
    coarse_omega: float
    backwards: bool


def find_model(x: Complex, orders: Sequence[int] | None) -> Start:
    """A fit that turns forwards, the coarse omega, and whether x was conjugated to get them."""
    peak, left = _strongest(x)
    backwards, coarse = peak < 0, max(abs(peak), FEWEST_CYCLES * math.tau / len(x))
    fit = _first_fit(x.conj() if backwards else x, coarse, orders)
    # In part of a cycle, DC and unbalance together can hide which way the vector turns.
    unsure = fit.cycles < 1 and -1 in fit.orders
    unsure |= fit.cycles < FEWEST_CYCLES
    if unsure or abs(fit.phasor(-1)) > abs(fit.phasors[0]):
        other = _first_fit(fit.x.conj(), coarse if unsure else fit.omega, orders)
        if _better_way(other, fit):
            fit, backwards = other, not backwards

    size = len(x)
    total = energy(x - x.mean())
    chance = min(
        _chance(size, left / total, 1),
        _chance(size, fit.squares / total, len(fit.orders)) * 100,
    )
    if 4 * size * chance > _FALSE_ALARM:
        few = f", or {size} samples are too few to show one" if size < 64 else ""
        raise EstimationError(f"no tone stands out from the noise{few}", code=Code.NO_TONE)
    if round(fit.cycles, 2) < FEWEST_CYCLES:
        raise EstimationError(
            f"too few cycles: the strongest component is a drift, or has under {FEWEST_CYCLES} "
            "of a cycle in the record",
            code=Code.TOO_FEW_CYCLES,
            needed=FEWEST_CYCLES,
        )
    if fit.cycles > size / 2 - 0.5:
        raise EstimationError(
            "the strongest component lies at half the sample rate, where it cannot be measured",
            code=Code.NEAR_NYQUIST,
        )
    return Start(_with_further_orders(fit) if orders is None else fit, coarse, backwards)


def _better_way(other: Fit, fit: Fit) -> bool:
    """Whether `other` fits clearly better, or about as well and with the larger fundamental."""
    gain = _cost(fit) - _cost(other)
    if fit.cycles < 1 and abs(gain) > _PRESENT:
        return gain > 0
    return abs(fit.phasor(-1)) > abs(fit.phasors[0])


def _cost(fit: Fit) -> float:
    """The negative log-likelihood, with a price on each order: high for DC and unbalance."""
    price = sum(_PRESENT - 1 if order in (0, -1) else 2 for order in fit.orders)
    return max(fit.size - 8, fit.size / 2) * math.log(fit.variance) + price


def _strongest(x: Complex) -> tuple[float, float]:
    """The signed omega of the one tone that fits best beside DC, and the squares that it leaves."""
    size = len(x)
    length = fast_length(max(2 * size, min(16 * size, 8192)))
    varying = x - x.mean()
    power = abs(np.fft.fft(varying, length)) ** 2
    # Removing the mean takes part of a slow tone with it.
    near = np.arange(1, min(length // 2, 8 * length // size))
    kept = 1 - (dirichlet(size, near * math.tau / length) / size) ** 2
    power[near] /= kept
    power[-near] /= kept
    k = int(power.argmax())
    left = max(energy(varying) - power[k] / size, 0.0)
    if min(k, length - k) * size < length:
        # Within one cycle the tone is better placed without DC, if there is none.
        plain = abs(np.fft.fft(x, length)) ** 2
        if energy(x) - plain.max() / size < left * (1 + _PRESENT / size):
            k = int(plain.argmax())
    return math.remainder(k / length, 1) * math.tau, left


def _chance(size: int, share: float, tones: int) -> float:
    """The chance that so many given tones leave only this share of white noise: a beta tail."""
    n, share = size - 2, min(max(share, 1e-300), 1.0)
    return sum(math.comb(n, i) * (1 - share) ** i * share ** (n - i) for i in range(tones))


def _resolved(
    size: int, omega: float, kept: Iterable[int], wanted: Iterable[int], apart: float, most: int
) -> list[int]:
    """`kept`, and each wanted order that lies clear of those before it, aliasing included."""
    orders, cycles = list(kept), size * omega / math.tau
    for order in wanted:
        if len(orders) < most and all(
            abs(math.remainder((order - other) * cycles, size)) >= apart for other in orders
        ):
            orders.append(order)
    return orders


def _first_fit(x: Complex, omega: float, given: Sequence[int] | None) -> Fit:
    size = len(x)
    short = size * omega / math.tau < _SHORT
    if given is not None:
        if len(given) > size // 2:
            raise EstimationError(
                f"too few samples: {len(given)} orders need {2 * len(given)}, not {size}",
                code=Code.TOO_FEW_SAMPLES,
                samples=size,
                needed=2 * len(given),
            )
        orders = _resolved(size, omega, [], given, _APART_IF_GIVEN, size)
        pulled = short and {0, -1} & set(orders)
        fit = _scan(x, orders, omega) if pulled else Fit(x, orders, omega).refined()
        orders = _resolved(size, fit.omega, [], given, _APART_IF_GIVEN, size)
        return fit if orders == list(fit.orders) else Fit(x, orders, fit.omega).refined()
    if not short:
        # Harmonics wait until omega is known well enough to say where they lie.
        orders = _resolved(size, omega, [1, 0], [-1], _APART, size)
        fit = Fit(x, orders, omega).refined()
        orders = _resolved(size, fit.omega, orders, _BALANCED, _APART, size // 3)
        return Fit(x, orders, fit.omega).refined()

    orders = _resolved(size, omega, [], _BALANCED, _APART, size // 3)
    plain = Fit(x, orders, omega).refined()
    tiny = min(plain.cycles, size * omega / math.tau) < _TINY
    both = [*orders, 0, -1]
    full = _scan(x, both, omega) if tiny else Fit(x, both, plain.omega)
    if plain.squares - full.squares + full.step()[1] < 0.5 * _PRESENT * plain.variance:
        return plain
    # Closely spaced harmonics can imitate any smooth curve, so they too must earn their place.
    bases = (orders, [1]) if tiny else (orders,)
    fits = [_scan(x, base + extra, omega) for base in bases for extra in ([0], [-1], [0, -1])]
    return min([plain, *fits], key=_cost)


def _scan(x: Complex, orders: Sequence[int], omega: float) -> Fit:
    """The best fit from a grid of starts, since DC or unbalance pulls a short record's peak."""
    # Means of blocks hold the same tones as the samples.
    block = -(-len(x) // _GRID_SAMPLES)
    y = x[: len(x) // block * block].reshape(-1, block).mean(axis=1)
    if 0 in orders:
        y -= y.mean()
    cycles = len(x) * omega / math.tau
    grid = np.arange(max(cycles - 0.8, 0.9 * FEWEST_CYCLES), cycles + 0.6, 0.01) * math.tau / len(x)
    columns = np.exp(1j * block * grid[:, None, None] * np.outer(times(len(y)), orders))
    explained = (abs(y.conj() @ np.linalg.qr(columns)[0]) ** 2).sum(axis=1)
    # At a high SNR the true peak is so narrow that the grid may rank it below another.
    around = np.pad(explained, 1)
    peaks = np.flatnonzero((explained >= around[:-2]) & (explained >= around[2:]))
    starts = grid[peaks[explained[peaks].argsort()[-3:]]]
    fits = [Fit(x, orders, float(start)).refined() for start in starts]
    return min(fits, key=lambda fit: fit.squares)


def _with_further_orders(fit: Fit) -> Fit:
    """Add the orders that stand out from what the fit leaves, until none does."""
    size = fit.size
    highest = min(_HIGHEST_ORDER, int(math.pi / fit.omega))
    candidates = np.array([k * sign for k in range(2, highest + 1) for sign in (1, -1)], int)
    if fit.cycles < 0.95:
        # Neighbouring orders cannot be told apart, so only those of a balanced system are tried.
        candidates = candidates[candidates % 6 == 1]
    while len(candidates):
        power = abs(Tones(size, candidates * fit.omega).project(fit.residual)) ** 2 / size
        noise = fit.variance
        if len(power) >= 20:
            # Many harmonics at once would hide each other in the residual's variance.
            noise = min(noise, max(3 * float(np.median(power)), noise / 100))
        ranked = power.argsort()[::-1]
        found = candidates[ranked[power[ranked] > max(_PRESENT * noise, power.max() / 30)]]
        orders = _resolved(size, fit.omega, fit.orders.tolist(), found.tolist(), _APART, size // 2)
        if len(orders) == len(fit.orders):
            break
        fit = Fit(fit.x, orders, fit.omega).refined()
    return fit
