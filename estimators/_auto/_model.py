"""A model of DC, harmonics and free tones, and its Gauss-Newton fit.

Frequencies are in cycles a sample, and phasors refer to the record's centre.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgesv

from estimators._harmonic._basis import Complex, Real
from estimators._harmonic._solver import Design, InseparableError, Linearisation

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

    @property
    def tones(self) -> Real:
        return np.concatenate((self.orders * self.frequency, self.extra))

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
    unrest: float  # the step in the fundamental that was still called for, if not settled
    design: Design
    curvature: Real
    response: Real  # [parameter, tone]: how the frequencies follow each tone's gradient

    def uncertainties(self, levels: Real) -> Real:
        """Of the fundamental and each extra frequency, given the noise variance at each tone."""
        scaled = self.response * np.sqrt(levels)
        return np.sqrt(np.abs(((scaled @ self.curvature) * scaled).sum(axis=1)))

    def strengths(self) -> Real:
        """Half the energy that only this tone explains. Noise alone gives its variance."""
        cosine, sine = self.design.cosine_inverse.diagonal(), self.design.sine_inverse.diagonal()
        return (self.phasors.real**2 / cosine + self.phasors.imag**2 / sine) / 2


def highest_order(size: int, frequency: float) -> int:
    """The last harmonic that can be told from its image about half the sample rate."""
    return int((0.5 - CLOSEST / size) / frequency)


def fit_model(x: Real, model: Model, levels: Real | None = None, leash: float = math.inf) -> Fit:
    """Take Gauss-Newton steps in all frequencies, with the phasors projected out.

    Each harmonic votes on the fundamental in inverse proportion to `levels`, the noise variance
    around it. If the first step would move the fundamental further than `leash`, none is taken.
    """
    size, count = len(x), len(model.orders)
    energy = float(x @ x)
    freedom = max(size - model.unknowns, 1)
    # How far each tone moves with the fundamental and with each extra frequency.
    ties = np.zeros((count + len(model.extra), 1 + len(model.extra)))
    ties[:count, 0] = model.orders
    ties[count:, 1:] = np.eye(len(model.extra))
    trust = 1.0 if levels is None else levels[1:count].min() / levels[:count]
    # A harmonic lost in the noise would vote at random, and the louder the higher its order.
    faintest = (32 + 12 * np.log(np.maximum(model.orders, 1))) / size
    reach, last = np.ones(ties.shape[1]), np.zeros(ties.shape[1])
    blocked, before = np.zeros(ties.shape[1], bool), model

    for remaining in reversed(range(_MOST_STEPS)):
        try:
            design = Design(size, model.frequency, model.orders, model.extra)
        except InseparableError:
            # Tones that have run together go back, and stay there.
            gaps = np.sort(np.abs(model.extra[:, None] - model.tones), axis=1)
            blocked[1:] |= gaps[:, 1] < 1 / size
            model = before
            design = Design(size, model.frequency, model.orders, model.extra)
        before = model
        linear = design.linearise(x)
        # This difference is mostly rounding when the fit is nearly exact.
        variance = max(energy * (1 - 1e-13) - linear.explained, 0.0) / freedom
        power = np.abs(linear.phasors) ** 2
        audible = power[:count] >= np.minimum(faintest * variance, power[1:count].max())
        votes = ties.T.copy()
        votes[0, :count] *= audible * trust
        votes[blocked] = 0
        response = _response(linear, ties, votes, variance * size**2 + blocked[1:])
        step = response @ linear.gradient
        if abs(step[0]) > leash:
            settled = False
            break
        leash = math.inf
        # What a straight-line update of the phasors would leave in the residual.
        moves = ties @ step
        turn = (2 * np.pi * size * moves) ** 2
        shift = np.abs(moves @ linear.drift) ** 2
        neglected = size * float(turn @ (power * turn / 1440 + shift / 24))
        gain = float(moves @ (2 * linear.gradient - linear.curvature @ moves)) / freedom
        settled = neglected < 0.1 * max(variance - 1.01 * gain, 0) + 1e-25 * energy
        if settled or not remaining:
            break
        # Halve a step that swings back undiminished, as happens while the model is incomplete.
        reach[step * last < -0.5 * last**2] /= 2
        longest = _LONGEST_STEP / size
        lead = model.orders[1 + power[1:count].argmax()]
        step[0] = min(max(step[0], -longest / lead), longest / lead)
        last = np.clip(step, -longest, longest) * reach
        wanted = model.extra + last[1:]
        frequency = max(model.frequency + float(last[0]), 0.5 / size)
        model = spaced(Model(frequency, model.orders, wanted), size)
        # A tone that presses against another stays where it is.
        blocked[1:] |= np.abs(model.extra - wanted) > 0.9 * np.abs(last[1:])

    unrest = 0.0 if settled else abs(float(step[0]))
    step *= settled
    moves = ties @ step
    phasors = linear.phasors - moves @ linear.drift
    slopes = 2j * np.pi * moves * linear.phasors
    (residual,) = design.residual(x[None], phasors[None], slopes[None])
    model = Model(model.frequency + float(step[0]), model.orders, model.extra + step[1:])
    variance = float(residual @ residual) / freedom
    return Fit(
        model, phasors, residual, variance, settled, unrest, design, linear.curvature, response
    )


def _response(linear: Linearisation, ties: Real, votes: Real, damping: Real) -> Real:
    normal = votes @ linear.curvature @ ties
    if len(normal) == 1:
        if not normal[0, 0] > 0:
            raise InseparableError("the record does not fix a frequency")
        return votes / normal[0, 0]
    # A free tone that the record barely places is held within about a bin.
    free = np.arange(1, len(normal))
    normal[free, free] = np.abs(normal[free, free]) * (1 + 1e-10) + damping
    *_, response, failed = dgesv(normal, votes)
    if failed:
        raise InseparableError("the record does not fix the frequencies of its tones")
    return np.asarray(response)


def spaced(model: Model, size: int) -> Model:
    """The model with its free tones nudged clear of the others, of DC and of half the rate."""
    if not len(model.extra):
        return model
    gap, count = CLOSEST / size, len(model.orders)
    tones = model.tones
    tones[count:] = np.clip(tones[count:], 10 * gap, 0.5 - gap)
    for index in range(count, len(tones)):
        distance = tones[index] - tones[:index]
        nearest = np.abs(distance).argmin()
        if abs(distance[nearest]) < gap:
            tones[index] = tones[nearest] + math.copysign(gap, distance[nearest])
    return Model(model.frequency, model.orders, tones[count:])
