"""A model of DC, harmonics and free tones, and its Gauss-Newton fit.

Frequencies are in cycles a sample, and phasors refer to the record's centre.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgesv

from estimators._harmonic._basis import Complex, Real
from estimators._harmonic._solver import Design, InseparableError

Orders = NDArray[np.int64]

_MOST_STEPS = 12
_LONGEST_STEP = 0.35  # bins; the linearisation holds no further
# Tones keep this many bins apart. A pair so close acts as one tone with a sloping envelope.
CLOSEST = 0.004


@dataclass(frozen=True)
class Model:
    """Harmonics `orders` of `frequency`, starting with 0 (DC) and 1, and tones at `extra`."""

    frequency: float
    orders: Orders
    extra: Real

    @cached_property
    def tones(self) -> Real:
        harmonics = self.orders * self.frequency
        return np.concatenate((harmonics, self.extra)) if len(self.extra) else harmonics

    @property
    def unknowns(self) -> int:
        return 2 * len(self.orders) + 3 * len(self.extra)


@dataclass
class Fit:
    """A fitted model. Arrays run over `model.tones`."""

    model: Model
    phasors: Complex
    residual: Real
    variance: float  # of the residual, allowing for the unknowns
    settled: bool
    unrest: float  # if not settled, the step in the fundamental that was still called for
    promise: float  # and the share of the residual that this step would have removed
    _system: "_System"
    _step: "_Step"

    @property
    def mean_square(self) -> float:
        """Of the record."""
        return self._system.energy / len(self.residual)

    def with_equal_votes(self) -> "Fit | None":
        """The plain least-squares fit, if it is so close that the residual need not be redone."""
        step = self._system.step()
        if not step.final or step.gain - self._step.gain > 30 * self.variance:
            return None
        model, phasors = self._system.after(step)
        return replace(self, model=model, phasors=phasors, _step=step)

    def uncertainties(self, levels: Real | float) -> Real:
        """Of the fundamental and each extra frequency, given the noise variance at each tone."""
        scaled = self._step.response * levels**0.5
        return np.sqrt(np.abs(np.vecdot(scaled.dot(self._system.linear.curvature), scaled)))

    @cached_property
    def strengths(self) -> Real:
        """Half the energy that only this tone explains. Noise alone gives its variance."""
        design = self._system.design
        cosine, sine = design.cosine_inverse.diagonal(), design.sine_inverse.diagonal()
        return (self.phasors.real**2 / cosine + self.phasors.imag**2 / sine) / 2


def highest_order(size: int, frequency: float) -> int:
    """The last harmonic that can be told from its image about half the sample rate."""
    return int((0.5 - CLOSEST / size) / frequency)


def fit_model(x: Real, model: Model, levels: Real | None = None, leash: float = math.inf) -> Fit:
    """Take Gauss-Newton steps in all frequencies, with the phasors projected out.

    Each harmonic votes on the fundamental in inverse proportion to `levels`, the noise variance
    around it. If the first step would move the fundamental further than `leash`, none is taken.
    """
    energy = float(x.dot(x))
    trust = None if levels is None else levels[1:].min() / levels
    system = _System(x, energy, model, np.zeros(1 + len(model.extra), bool))
    step = system.step(trust)
    held = abs(step.change.item(0)) > leash
    if not (step.final or held):
        system, step = _descend(x, system, step, trust)

    settled = step.final and not held
    model, phasors, slopes = system.model, system.linear.phasors, None
    if settled:
        slopes = (2j * np.pi * step.moves * phasors)[None]
        model, phasors = system.after(step)
    (residual,) = system.design.residual(x[None], phasors[None], slopes)
    left = float(residual.dot(residual))
    unrest, promise = (0, 0) if settled else (abs(step.change[0]), step.gain / max(left, 1e-300))
    variance = left / system.freedom
    return Fit(model, phasors, residual, variance, settled, unrest, promise, system, step)


def _descend(
    x: Real, system: "_System", step: "_Step", trust: Real | None
) -> tuple["_System", "_Step"]:
    """Take this step and those that follow, up to one that is final."""
    size, blocked = len(x), system.blocked
    last, reach = np.zeros(len(blocked)), np.ones(len(blocked))
    for _ in range(_MOST_STEPS):
        if step.final:
            break
        # Halve a step that swings back undiminished, as happens while the model is incomplete.
        reach[step.change * last < -0.5 * last**2] /= 2
        longest = np.full(len(reach), _LONGEST_STEP / size)
        longest[0] /= system.lead
        last = np.minimum(np.maximum(step.change, -longest), longest) * reach
        model = system.model
        wanted = model.extra + last[1:]
        frequency = max(model.frequency + float(last[0]), 0.5 / size)
        model = spaced(Model(frequency, model.orders, wanted), size)
        # Tones that press against another, or have run together, stay where they are.
        blocked[1:] |= np.abs(model.extra - wanted) > 0.9 * np.abs(last[1:])
        try:
            system = _System(x, system.energy, model, blocked)
        except InseparableError:
            gaps = np.sort(np.abs(model.extra[:, None] - model.tones), axis=1)
            crowded = (gaps[:, 1] < 1 / size) & ~blocked[1:]
            if not crowded.any():
                break
            blocked[1:] |= crowded
        step = system.step(trust)
    return system, step


class _Step(NamedTuple):
    change: Real  # of the fundamental and of each extra frequency
    moves: Real  # of every tone
    drift: Complex  # what the phasors lose by that
    response: Real  # [frequency, tone]: how `change` follows each tone's gradient
    gain: float  # the energy that it takes out of the residual
    final: bool  # so short that a straight-line update of the phasors is as good as a new fit


class _System:
    """The normal equations of a model, linearised at its present frequencies."""

    def __init__(self, x: Real, energy: float, model: Model, blocked: NDArray[np.bool_]) -> None:
        self.model, self.energy, self.blocked = model, energy, blocked
        self._size = size = len(x)
        self.design = Design(size, model.frequency, model.orders, model.extra)
        self.linear = self.design.linearise(x)
        self.freedom = max(size - model.unknowns, 1)
        # This difference is mostly rounding when the fit is nearly exact.
        self._variance = max(energy * (1 - 1e-13) - self.linear.explained, 0.0) / self.freedom
        self._power = np.abs(self.linear.phasors) ** 2
        count = len(model.orders)
        lead = 1 + int(self._power[1:count].argmax())
        self.lead = model.orders.item(lead)
        faintest = _audible_levels(model.orders.item(-1))[model.orders] * (self._variance / size)
        self._audible = self._power[:count] >= faintest
        self._audible[lead] = True
        # How far each tone moves with the fundamental and with each extra frequency.
        self._ties = np.zeros((len(self._power), len(blocked)))
        self._ties[:count, 0] = model.orders
        if len(model.extra):
            self._ties[count:, 1:] = np.eye(len(model.extra))

    def step(self, trust: Real | None = None) -> _Step:
        """The Gauss-Newton step, with each harmonic's vote weighted by `trust`."""
        linear, size = self.linear, self._size
        votes = self._ties.T.copy()
        votes[0, : len(self._audible)] *= self._audible if trust is None else self._audible * trust
        if len(votes) > 1:
            votes[self.blocked] = 0
        normal = votes.dot(linear.curvature).dot(self._ties)
        if not normal.item(0) > 0:
            raise InseparableError("the record does not fix a frequency")
        if len(normal) == 1:
            response = votes / normal.item(0)
        else:
            # A free tone that the record barely places is held within about a bin.
            free = normal.reshape(-1)[len(normal) + 1 :: len(normal) + 1]
            free[:] = np.abs(free) * (1 + 1e-10) + self._variance * size**2 + self.blocked[1:]
            *_, response, failed = dgesv(normal, votes)
            if failed:
                raise InseparableError("the record does not fix the frequencies of its tones")
        change = response.dot(linear.gradient)
        moves = self._ties.dot(change)
        gain = 2 * float(moves.dot(linear.gradient)) - float(moves.dot(linear.curvature).dot(moves))
        # The energy of the second-order terms, which a straight-line update leaves out.
        drift = moves.dot(linear.drift)
        turn = (2 * np.pi * size) * moves
        bent, shifted = turn * turn, turn * drift
        neglected = size * (
            float((bent * bent).dot(self._power)) / 1440
            + np.vdot(shifted, shifted).item().real / 24
        )
        left = max(self._variance - 1.01 * gain / self.freedom, 0)
        final = neglected < 0.1 * left + 1e-25 * self.energy
        return _Step(change, moves, drift, response, gain, final)

    def after(self, step: _Step) -> tuple[Model, Complex]:
        model = self.model
        frequency, extra = model.frequency + step.change.item(0), model.extra + step.change[1:]
        return Model(frequency, model.orders, extra), self.linear.phasors - step.drift


@lru_cache(maxsize=64)
def _audible_levels(top: int) -> Real:
    """A harmonic lost in the noise would vote at random, and the louder the higher its order."""
    return 32 + 12 * np.log(np.arange(top + 1) + 0.5)


def spaced(model: Model, size: int) -> Model:
    """The model with its free tones nudged clear of the others, of DC and of half the rate."""
    if not len(model.extra):
        return model
    gap, count = CLOSEST / size, len(model.orders)
    tones = model.tones.copy()
    tones[count:] = np.minimum(np.maximum(tones[count:], 10 * gap), 0.5 - gap)
    for index in range(count, len(tones)):
        distance = tones[index] - tones[:index]
        nearest = np.abs(distance).argmin()
        if abs(distance[nearest]) < gap:
            tones[index] = tones[nearest] + math.copysign(gap, distance[nearest])
    return Model(model.frequency, model.orders, tones[count:])
