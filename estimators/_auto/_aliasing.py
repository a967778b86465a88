"""What edges do to the frequency when they are sampled with no filter.

An edge is seen at the next sample, so its time is rounded. From cycle to cycle that error is a
sawtooth, whose r-th harmonic beats at the distance of r periods from a whole number of samples.
A slow beat looks like an error of frequency, and leaves nothing in the residual to show it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_erosion

from estimators._auto._model import Fit, Model, fit_model
from estimators._auto._noise import Noise
from estimators._auto._repeats import paired, roughness
from estimators._auto._search import Outcome
from estimators._harmonic._basis import Real
from estimators._harmonic._solver import InseparableError

_REPLICAS = np.arange(1, 33)
_MOST_SAMPLES = 1 << 16  # in which edges are counted
_STEEPEST = 0.436  # the peak of the spherical Bessel function j1, which gives a beat's tilt
_LAST_VOTER = 9
# Roughness up to 100 times that of the calmest samples is noise, unless it is so large in itself.
_SMOOTH, _EDGE = 100, 0.1
_WHITE = 0.7  # interpolation smooths the noise a little
_STEEP = 0.03  # of a sine's squared slope
_BLOCKS = 6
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


class Timed(NamedTuple):
    """Unless it `repeats` within the noise, something else moves the phase, and `u` misses it."""

    frequency: float
    u: float
    repeats: bool


def between_edges(x: Real, frequency: float) -> Timed | None:
    """The frequency from the smooth parts of a waveform alone, whose times are not rounded.

    The record's second half is laid over its first. None unless those parts are steep enough.
    """
    periods = int(len(x) * frequency / 2)
    if periods < 1 or len(x) > _MOST_SAMPLES:
        return None
    lag = periods / frequency
    now, before = paired(x, lag)
    rough = np.maximum(roughness(now), roughness(before))
    limit = min(_SMOOTH * np.quantile(rough, 0.1), _EDGE * float(now @ now) / len(now))
    smooth = binary_erosion(rough <= limit, iterations=2)
    if smooth.mean() < 0.25:
        return None
    # Without its edges, a waveform is not orthogonal to its slope. So a change of level or of
    # offset would pass for a shift, and both are taken out first.
    levels = np.column_stack(((now + before)[smooth], np.ones(smooth.sum())))
    parts = np.column_stack((np.gradient(now), np.gradient(before), now - before))[smooth]
    *slopes, difference = (parts - levels @ np.linalg.lstsq(levels, parts)[0]).T
    # The two slopes' noise is independent, so it adds nothing to their product.
    slope, steepness = (slopes[0] + slopes[1]) / 2, float(slopes[0] @ slopes[1])
    sine = (math.tau * frequency) ** 2 * float(now @ now)
    if steepness <= max(_STEEP * sine, float(slope @ slope) / 2):
        return None
    shift = float(difference @ slope) / steepness
    misses = difference * slope - shift * slopes[0] * slopes[1]
    starts = np.unique(np.linspace(0, len(slope), _BLOCKS, endpoint=False).astype(int))
    by_sample = float(np.linalg.norm(misses))
    by_block = float(np.linalg.norm(np.add.reduceat(misses, starts)))
    # White noise has twice its own power in its steps, and a tone far less.
    left = difference - shift * slope
    is_noise = float(np.diff(left) @ np.diff(left)) > _WHITE * 2 * float(left @ left)
    u = frequency * max(by_sample, by_block) / steepness / lag
    return Timed(periods / (lag - shift), u, is_noise and by_block < 2 * by_sample)
