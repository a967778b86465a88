"""Grow and prune the model until the residual holds nothing but noise."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from estimators._auto._model import Fit, Model, Orders, fit_model, highest_order, spaced
from estimators._auto._noise import FALSE_ALARM, Noise, order_trials, threshold
from estimators._auto._start import LAST_ORDER, MOST_HARMONICS, RESOLVED, Start, strongest_orders
from estimators._harmonic._basis import Real
from estimators._harmonic._solver import InseparableError

MOST_TONES = 24
_MOST_ROUNDS = 24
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
    noise = Noise(fit)
    levels: Real | None = None
    reweighted = 0
    for turn in range(_MOST_ROUNDS):
        # After a refused first step the misfit may be the start's own, and is not to be modelled.
        held = turn == 0 and not fit.settled and math.isfinite(start.leash)
        revised = None if held else reviser.revise(fit, noise)
        if revised is None:
            weights_agree = levels is None if noise.white else reweighted >= 1 + held
            if (fit.settled and weights_agree) or reweighted >= 3:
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
            fit = fit_model(x, _separable(previous, size))
        noise = Noise(fit)
    return Outcome(fit, noise, reviser.steady)


def _levels(model: Model, previous: Model, noise: Noise) -> Real:
    """The noise around each harmonic of a revised model."""
    levels = noise.floor(model.orders * model.frequency)
    place = np.minimum(np.searchsorted(previous.orders, model.orders), len(previous.orders) - 1)
    known = previous.orders[place] == model.orders
    # A new harmonic has yet to show that it is one.
    return np.where(known, noise.levels[place], levels + noise.at(model.orders * model.frequency))


def _separable(model: Model, size: int) -> Model:
    """The model without the tones that crowd another."""
    orders = model.orders[model.orders * model.frequency < max(0.5 - 0.25 / size, model.frequency)]
    kept = list(np.union1d(orders, 1) * model.frequency)
    count = len(kept)
    for tone in model.extra:
        if min(np.abs(tone - np.array([*kept, 0.5]))) > 0.5 / size:
            kept.append(tone)
    return Model(model.frequency, np.union1d(orders, 1), np.array(kept[count:]))


class _Reviser:
    """Proposes one revision at a time, and remembers enough not to go round in circles."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._dropped: Counter[int] = Counter()
        self._dropped_tones = 0
        self._extended = False
        self.growing = True
        self.steady = True

    def revise(self, fit: Fit, noise: Noise) -> Model | None:
        return self._give_up_sidebands(fit) or self._grow(fit, noise) or self._prune(fit, noise)

    def _skirt(self, model: Model, tones: Real) -> Real:
        """Whether each tone lies where a changing waveform spreads its harmonics."""
        order = np.maximum(np.rint(tones / model.frequency), 1)
        width = np.minimum(2.5 / self._size + 0.02 * tones, model.frequency / 2)
        return np.abs(tones - order * model.frequency) < np.maximum(width, 0.1 * model.frequency)

    def _give_up_sidebands(self, fit: Fit) -> Model | None:
        model = fit.model
        if not len(model.extra):
            return None
        if self.steady:
            bins = np.abs(model.extra - model.frequency) * self._size
            close = bins < 2.5 + 0.1 * model.frequency * self._size
            self.steady = bins.min() > _UNRESOLVED and close.sum() <= _MOST_SIDEBANDS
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
        room = min((room - len(orders)) // 2, MOST_TONES - len(model.extra))
        added = orders * model.frequency
        tones: list[float] = []
        lines = noise.lines(MOST_TONES) if room > 0 and self._dropped_tones < 4 else []
        for rank, (tone, alone) in enumerate(lines):
            if len(tones) == room:
                break
            if len(added) and np.abs(added - tone).min() < 0.6 / size:
                continue
            if rank == 0 and self.steady:
                tones.append(tone)
            # A weaker peak may be only the echo of a stronger fault in the model.
            elif alone and np.abs(np.append(model.tones, tones) - tone).min() > 3 / size:
                if self.steady or not self._skirt(model, np.array([tone]))[0]:
                    tones.append(tone)
        if not len(orders) and not tones:
            return None
        return Model(
            model.frequency, np.union1d(model.orders, orders), np.append(model.extra, tones)
        )

    def _new_orders(self, fit: Fit, noise: Noise, room: int) -> Orders:
        model = fit.model
        top = min(highest_order(self._size, model.frequency), LAST_ORDER)
        absent = np.ones(max(top, model.orders[-1]) + 1, bool)
        absent[model.orders] = False
        absent[[order for order, times in self._dropped.items() if times > 1 and order <= top]] = (
            False
        )
        orders = np.flatnonzero(absent[: top + 1])
        if not (self._extended or noise.white) and model.frequency * self._size < 2 * RESOLVED:
            # Close harmonics hide each other in the floor. If the last ones count, try the rest.
            count = len(model.orders)
            strong = fit.strengths()[:count] > 20 * noise.broadband
            if count > 20 and strong[-10:].sum() >= 3:
                self._extended = True
                return orders[orders > model.orders[-1]][: max(room, 0)]
        tones = orders * model.frequency
        ratio = noise.at(tones) / noise.floor(tones)
        found = ratio > threshold(order_trials(orders), noise.floor_bins)
        if not noise.white:
            # On the skirt of a stronger line, a harmonic's place is no peak.
            aside = 1.5 / self._size
            found &= noise.at(tones) > np.maximum(noise.at(tones - aside), noise.at(tones + aside))
        return strongest_orders(orders[found], ratio[found], room)

    def _prune(self, fit: Fit, noise: Noise) -> Model | None:
        model, count = fit.model, len(fit.model.orders)
        ratio = fit.strengths() / noise.floor(model.tones)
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
        weak = ratio[:count] < 0.9 * threshold(order_trials(model.orders), noise.floor_bins)
        weak[:2] = False
        if not weak.any():
            return None
        self._dropped.update(model.orders[weak].tolist())
        return Model(model.frequency, model.orders[~weak], model.extra)
