"""Grow and prune the model until the residual holds nothing but noise."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators._auto._findings import find_burst, swings_in_phase
from estimators._auto._lines import RESOLVED
from estimators._auto._model import Fit, Model, Orders, fit_model, highest_order, spaced
from estimators._auto._noise import (
    FALSE_ALARM,
    LAST_ORDER,
    LEAST_ORDER_THRESHOLD,
    Noise,
    first_noise,
    median_level,
    order_odds,
    order_threshold,
    threshold,
)
from estimators._auto._start import MOST_HARMONICS, Start, strongest_orders
from estimators._extremes import smallest
from estimators._harmonic._basis import Real
from estimators._harmonic._solver import InseparableError

MOST_TONES = 24
_MOST_ROUNDS = 28
# A tone this many bins from the fundamental beats less than once: the fundamental itself changes.
_UNRESOLVED = 0.8
_MOST_SIDEBANDS = 6


@dataclass
class Outcome:
    fit: Fit
    noise: Noise
    steady: bool  # False once tones have failed to describe the fundamental's surroundings


def search(x: Real, start: Start) -> Outcome:
    """Fit, test the residual and revise the model, until no test asks for a change."""
    size = len(x)
    reviser = _Reviser(size)
    model, fit = start.model, fit_model(x, start.model, leash=start.leash)
    noise = first_noise(fit)
    levels: Real | None = None
    reweighted = 0
    for turn in range(_MOST_ROUNDS):
        # After a refused first step the misfit may be the start's own, and is not to be modelled.
        held = turn == 0 and fit.unrest > start.leash and fit.promise > 0.1
        reviser.growing &= turn < _MOST_ROUNDS - 6
        revised = None if held else reviser.revise(fit, noise)
        if revised is None:
            if noise.white and fit.settled and levels is not None:
                plain = fit.with_equal_votes()
                if plain is not None:
                    return Outcome(plain, noise, reviser.steady)
            weights_agree = levels is None if noise.white else reweighted >= 1 + held
            resting = fit.settled or fit.unrest < 0.1 * fit.uncertainties(noise.levels)[0]
            if (resting and weights_agree) or reweighted >= 3:
                break
            reweighted += 1
        else:
            reweighted = 0
        previous = fit.model
        model = spaced(revised or previous, size)
        levels = None if noise.white else _levels(model, previous, noise)
        del fit, noise  # each holds an array as long as the record
        try:
            fit = fit_model(x, model, levels)
        except InseparableError:
            reviser.growing, levels = False, None
            fit = _fit_again(x, previous)
        if len(model.extra) and abs(fit.model.frequency - previous.frequency) * size > 0.5:
            # A free tone has taken the place of a fundamental that changes, and pushed it out.
            reviser.steady, levels = False, None
            fit = _fit_again(x, previous)
        noise = Noise(fit)
    return Outcome(fit, noise, reviser.steady)


def _levels(model: Model, previous: Model, noise: Noise) -> Real:
    """The noise around each harmonic of a revised model."""
    levels = noise.floor(model.orders * model.frequency)
    place = np.minimum(np.searchsorted(previous.orders, model.orders), len(previous.orders) - 1)
    known = previous.orders[place] == model.orders
    # A new harmonic has yet to show that it is one.
    return np.where(known, noise.levels[place], levels + noise.at(model.orders * model.frequency))


def _fit_again(x: Real, model: Model) -> Fit:
    """Return to a model that has served, if need be without the terms that crowd another."""
    try:
        return fit_model(x, model)
    except InseparableError:
        clear = model.orders * model.frequency < 0.5 - 0.25 / len(x)
        return fit_model(x, Model(model.frequency, np.union1d(model.orders[clear], 1), np.empty(0)))


class _Reviser:
    """Proposes one revision at a time, and remembers enough not to go round in circles."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._dropped: dict[int, int] = defaultdict(int)  # how often, by order
        self._dropped_tones = 0
        self._extended = False
        self.growing = True
        self.steady = True

    def revise(self, fit: Fit, noise: Noise) -> Model | None:
        if not len(fit.model.extra):
            return self._grow(fit, noise) or self._prune(fit, noise)
        self.steady = self.steady and self._sidebands_may_do(fit, noise)
        revised = (
            self._without_skirts(fit.model) or self._grow(fit, noise) or self._prune(fit, noise)
        )
        if revised is None and self.steady and not self._sidebands_suffice(fit, noise):
            self.steady = False
            return self._without_skirts(fit.model)
        return revised

    def _skirt(self, model: Model, tones: Real) -> NDArray[np.bool_]:
        """Whether each tone lies where a changing waveform spreads its harmonics."""
        order = np.maximum(np.rint(tones / model.frequency), 1)
        width = np.minimum(2.5 / self._size + 0.02 * tones, model.frequency / 3)
        return np.abs(tones - order * model.frequency) < np.maximum(width, 0.1 * model.frequency)

    def _sidebands(self, model: Model) -> Real:
        """How many bins from the fundamental each tone close to it lies."""
        bins = np.abs(model.extra - model.frequency) * self._size
        return bins[bins < 2.5 + 0.1 * model.frequency * self._size]

    def _sidebands_may_do(self, fit: Fit, noise: Noise) -> bool:
        """Whether it is still worth describing the fundamental's surroundings by tones."""
        bins = self._sidebands(fit.model)
        if not len(bins):
            return True
        few = bins.min() > _UNRESOLVED and len(bins) <= _MOST_SIDEBANDS
        return few and not swings_in_phase(fit, noise.levels, 1.0)

    def _sidebands_suffice(self, fit: Fit, noise: Noise) -> bool:
        """Whether flicker and inter-harmonics explain all that surrounds the fundamental."""
        count, frequency = len(self._sidebands(fit.model)), fit.model.frequency
        if not count:
            return True
        around = noise.band(0.5 * frequency, 1.5 * frequency).mean()
        if count > 1 and not noise.white and around > 10 * median_level(noise.power):
            return False
        return not swings_in_phase(fit, noise.levels, 0.02) and find_burst(fit, noise) is None

    def _without_skirts(self, model: Model) -> Model | None:
        if self.steady:
            return None
        skirt = self._skirt(model, model.extra)
        return Model(model.frequency, model.orders, model.extra[~skirt]) if skirt.any() else None

    def _grow(self, fit: Fit, noise: Noise) -> Model | None:
        model, size = fit.model, self._size
        room = (size - model.unknowns - max(size // 8, 3)) // 2
        if not self.growing or room < 1:
            return None
        orders = self._new_orders(fit, noise, min(room, MOST_HARMONICS + 1 - len(model.orders)))
        if noise.white and not len(orders):
            return None
        room = min((room - len(orders)) // 2, MOST_TONES - len(model.extra))
        added = orders * model.frequency
        tones: list[float] = []
        lines = noise.lines(MOST_TONES) if room > 0 and self._dropped_tones < 4 else []
        for line in lines:
            tone = line.frequency
            if len(tones) == room:
                break
            if len(added) and np.abs(added - tone).min() < 0.6 / size:
                continue
            # A weaker peak may be only the echo of a stronger fault in the model.
            from_old = np.abs(model.tones - tone).min() * size
            from_new = min((abs(tone - other) * size for other in tones), default=size)
            apart = line.alone and min(from_old, from_new) > 3
            if self.steady:
                rival = line.power > 0.1 * lines[0].power and from_old > 1 and from_new > 2
                wanted = line is lines[0] or apart or rival
            else:
                wanted = apart and not self._skirt(model, np.array([tone]))[0]
            if wanted:
                tones.append(tone)
        if not len(orders) and not tones:
            return None
        return Model(
            model.frequency, np.union1d(model.orders, orders), np.append(model.extra, tones)
        )

    def _new_orders(self, fit: Fit, noise: Noise, room: int) -> Orders:
        model = fit.model
        top = min(highest_order(self._size, model.frequency), LAST_ORDER)
        tried = np.zeros(max(top, model.orders.item(-1)) + 1, bool)
        tried[model.orders] = True
        for order, times in self._dropped.items():
            tried[order : order + 1] |= times >= 2
        orders = (~tried[: top + 1]).nonzero()[0]
        count = len(model.orders)
        crowded = count > 20 and model.frequency * self._size < 2 * RESOLVED
        if crowded and not (self._extended or noise.white):
            # Close harmonics hide each other in the floor. If the last ones count, try the rest.
            strong = fit.strengths[:count] > 20 * noise.broadband
            if strong[-10:].sum() >= 3:
                self._extended = True
                return orders[orders > model.orders[-1]][: max(room, 0)]
        tones = orders * model.frequency
        power = noise.at(tones)
        if noise.white and not np.count_nonzero(power > LEAST_ORDER_THRESHOLD * noise.variance):
            return orders[:0]
        ratio = power / noise.floor(tones)
        found = ratio > order_threshold(orders, noise.floor_bins)
        if not noise.white:
            # On the skirt of a stronger line, a harmonic's place is no peak.
            aside = 1.5 / self._size
            found &= noise.at(tones) > np.maximum(noise.at(tones - aside), noise.at(tones + aside))
        return strongest_orders(orders[found], ratio[found], room)

    def _prune(self, fit: Fit, noise: Noise) -> Model | None:
        model, count = fit.model, len(fit.model.orders)
        if noise.white and not len(model.extra):
            # The last order has the highest threshold, and mostly all stand far above that.
            highest = threshold(order_odds(model.orders.item(-1)), noise.floor_bins)
            if count < 3 or smallest(fit.strengths[2:]) > highest * noise.variance:
                return None
        ratio = fit.strengths / noise.floor(model.tones)
        if len(model.extra):
            weakest = int(ratio[count:].argmin())
            if ratio[count + weakest] < threshold(self._size / FALSE_ALARM, noise.floor_bins) * 0.8:
                self._dropped_tones += 1
                return Model(model.frequency, model.orders, np.delete(model.extra, weakest))
            # A free tone that has come to rest on a harmonic's place is that harmonic.
            nearest = np.rint(model.extra / model.frequency).astype(np.int64)
            u = fit.uncertainties(noise.levels)
            gap = np.abs(model.extra - nearest * model.frequency)
            placed = gap < np.minimum(3 * np.hypot(u[1:], nearest * u[0]), 0.2 / self._size)
            placed &= nearest <= highest_order(self._size, model.frequency)
            placed &= ~np.isin(nearest, model.orders)
            if placed.any():
                self._dropped_tones += 1
                orders = np.union1d(model.orders, nearest[placed])
                return Model(model.frequency, orders, model.extra[~placed])
        weak = ratio[:count] < 0.9 * order_threshold(model.orders, noise.floor_bins)
        weak[:2] = False
        if not np.count_nonzero(weak):
            return None
        for order in model.orders[weak].tolist():
            self._dropped[order] += 1
        return Model(model.frequency, model.orders[~weak], model.extra)
