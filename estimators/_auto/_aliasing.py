"""What edges do to the frequency when they are sampled with no filter.

An edge is seen at the next sample, so its time is rounded. From cycle to cycle that error is a
sawtooth, whose r-th harmonic beats at the distance of r periods from a whole number of samples.
A slow beat looks like an error of frequency, and leaves nothing in the residual to show it.
"""

import math
from dataclasses import dataclass

import numpy as np

from estimators._auto._model import Fit, Model, fit_model
from estimators._auto._noise import Noise
from estimators._auto._search import Outcome
from estimators._harmonic._basis import Real
from estimators._harmonic._solver import InseparableError

_REPLICAS = np.arange(1, 33)
_MOST_SAMPLES = 1 << 16  # in which edges are counted
_STEEPEST = 0.436  # the peak of the spherical Bessel function j1, which gives a beat's tilt
_LAST_VOTER = 9
_MANY = 8  # edges in half a cycle


@dataclass(frozen=True)
class Edges:
    """Sums of squares over a cycle: of its `steps`, and of steps as rough as its `corners`."""

    steps: float = 0.0
    corners: float = 0.0
    count: float = 1.0  # how many are rounded independently

    @property
    def size(self) -> float:
        """The one step a cycle that would alias as much as they all do."""
        return math.sqrt(self.steps + self.corners / 9)

    def uncertainty(self, fit: Fit, noise: Noise) -> float:
        """Of the fundamental, in cycles a sample."""
        if not self.size:
            return 0.0
        model, size = fit.model, len(fit.residual)
        count, frequency = len(model.orders), model.frequency
        turns = _REPLICAS / frequency
        beats = np.abs(turns - np.rint(turns)) * size * frequency
        # A step's harmonics fall as 1/k, and a corner's as 1/k².
        squares = self.steps + self.corners / (3 * _REPLICAS) ** 2
        if beats[0] > 1:
            # The rounding then shows beside the harmonics, unless the edges were filtered.
            beside = fit.variance + float(np.sum(np.abs(fit.phasors[count:]) ** 2)) / 2
            squares = np.minimum(squares, 24 * beside / frequency)
        # Each harmonic is turned by its aliases, and votes by its slope and the noise around it.
        slopes = model.orders[1:] * np.abs(fit.phasors[1:count])
        votes = slopes / noise.levels[1:count]
        lever = votes.sum() / float(votes @ slopes) / math.pi
        shifts = lever * np.sqrt(squares / self.count) / (np.pi * _REPLICAS)  # in samples
        # The envelope of j1, since a beat's place is known too roughly to trust its nulls.
        tilts = 6 * shifts / np.maximum(np.pi * beats, 1 / _STEEPEST)
        u = frequency * math.sqrt(float(tilts @ tilts) / 2) / size
        if self.count < _MANY:
            return u
        # An inverter's edges keep to no place in the cycle. Their rounding is white noise.
        low = slopes[model.orders[1:] <= _LAST_VOTER]
        variance = float(squares[0]) * frequency / 12
        return max(u, math.sqrt(24 * variance / (size**3 * float(low @ low))) / math.tau)


def find_edges(x: Real, fit: Fit, noise: Noise) -> Edges:
    model = fit.model
    if noise.white and len(model.orders) < 12 and model.orders.item(-1) * model.frequency < 0.25:
        return Edges()  # edges have harmonics without end
    slope = np.diff(x[:_MOST_SAMPLES])
    rough = np.diff(slope, 3) ** 2
    # Noise and smooth curves stay under these. The second holds where most samples are by edges.
    lowest, quartile = np.quantile(rough, (0.05, 0.25))
    sharp = rough > min(200 * quartile, 20_000 * lowest)
    cycles = len(slope) * model.frequency
    if sharp.sum() < cycles or not sharp.any():
        return Edges()
    # A step stands out of the slopes on both sides. At a corner, one slope gives way to another.
    middle = slope[1:-1]
    beyond = middle - np.clip(
        middle, np.minimum(slope[:-2], slope[2:]), np.maximum(slope[:-2], slope[2:])
    )
    steps = float(np.sum(beyond[1:][sharp] ** 2))
    # In the fourth differences a step leaves 1, 3, 3, 1. Half cycles are rounded alike.
    rough = rough[sharp]
    count = float(rough.sum() ** 2 / (rough @ rough)) * 164 / 400 / cycles / 2
    corners = max(float(rough.sum()) / 20 - steps, 0)
    return Edges(steps / cycles, corners / cycles, max(count, 1))


def without_aliased_votes(x: Real, outcome: Outcome, edges: Edges) -> Outcome | None:
    """The fit in which only low harmonics vote, if the high ones have misled the frequency.

    An alias or an inverter's carrier that lies by a high harmonic passes for it, and outvotes
    the fundamental.
    """
    fit, noise = outcome.fit, outcome.noise
    if noise.white and not edges.steps:
        return None
    model = fit.model
    low = model.orders <= min(max(0.1 / model.frequency, 1), _LAST_VOTER)
    votes = (model.orders * np.abs(fit.phasors[: len(low)])) ** 2
    if votes[~low].sum() < votes[low].sum():
        return None
    # A tone beside a voter may only have made up for a wrong frequency.
    apart = np.abs(model.extra[:, None] - model.tones[: low.sum()]).min(axis=1) * len(x) > 1
    levels = np.where(low, noise.levels[: len(low)], np.inf)
    try:
        safer = fit_model(x, Model(model.frequency, model.orders, model.extra[apart]), levels)
    except InseparableError:
        return None
    around = Noise(safer)
    u = math.hypot(safer.uncertainties(around.levels)[0], edges.uncertainty(safer, around))
    if abs(safer.model.frequency - model.frequency) < 2 * u:
        return None
    return Outcome(safer, around, outcome.steady)
