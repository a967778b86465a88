"""The repeats of a point as one: mean values, and the size of every line of every budget."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hil.analysis._arrays import Real, wrapped
from hil.analysis._influence import Owner, Variable
from hil.analysis._measurement import Group, Origin, RecordFit
from hil.analysis._results import Scope
from hil.analysis._sensitivity import CLEAR_OF_BOUND, LOPSIDED, averaged, linearise, variables_of

ESTIMATOR = "frequency estimator"
SCATTER = "scatter of the repeats beyond the noise"
SETTINGS = "scatter of the settings beyond the stability"
_SECOND_ORDER = "second order of the corrections"
_MANY_TONES = 4


@dataclass(frozen=True)
class Source:
    """A line of the budgets. `scope` and `variables` are as in `Contribution`.

    One that `adds` to the readings is there with no signal too.
    """

    name: str
    type: Literal["A", "B"]
    scope: Scope
    freedom: float = math.inf
    variables: tuple[str, ...] = ()
    adds: bool = False


@dataclass(frozen=True, eq=False)
class Pooled:
    """Arrays with a last axis of quantities. A bounded quantity stands as a length.

    `lengths` are the `values` with the noise's bias left in. `lines` has a row of standard
    uncertainties for each of `sources`, and `moves` has for each an array with a row a variable,
    in proportion to the sensitivities. `limits` holds the coverage interval of those near a bound.
    """

    groups: dict[str, Group]
    values: Real
    lengths: Real
    sources: list[Source]
    lines: Real
    moves: list[Real]
    limits: dict[int, list[float]]


def pool(fits: Sequence[RecordFit], origins: Sequence[Origin]) -> Pooled:
    """`origins` says where each fit comes from."""
    from hil.analysis._bounds import length_limits  # SciPy is slow to import

    repeats, variables = len(fits), variables_of(fits)
    alike: dict[Origin, list[RecordFit]] = defaultdict(list)
    for origin, fit in zip(origins, fits, strict=True):
        alike[origin].append(fit)
    records = [
        averaged(linearise(fit.reported, fit.least_squares, variables, repeats) for fit in own)
        for own in alike.values()
    ]
    names = [name for name in records[0].groups if all(name in each.groups for each in records)]
    records = [each.only(names) for each in records]
    groups = records[0].groups
    angle = np.array([group.unit == "deg" for group in groups.values()])
    bounded = np.array([group.kind != "plain" for group in groups.values()])

    reported, best = np.array([r.value for r in records]), np.array([r.best for r in records])
    for array in (reported, best):
        array[:, angle] = reported[0, angle] + wrapped(array[:, angle] - reported[0, angle])
    mean, best_mean = reported.mean(axis=0), best.mean(axis=0)
    type_b = np.mean([each.type_b for each in records], axis=0)
    noise = np.mean([each.type_a for each in records], axis=0) / repeats
    traces = np.mean([each.traces for each in records], axis=0)

    # The slope at a noisy vector counts the noise's second-order variance twice.
    twice = 2 * np.mean([each.noise_square for each in records], axis=0) / repeats
    noise *= np.maximum(1 - twice / np.maximum(noise.sum(axis=0), 1e-300), 0.5)
    of_source = [influence.owner is Owner.SOURCE for influence in variables.values()]
    scatter = _scatter(best, list(alike), noise.sum(axis=0), (type_b[of_source] ** 2).sum(axis=0))
    excess = sum(variances for variances, _ in scatter.values())

    bias = np.mean([each.bias for each in records], axis=0)
    square = np.maximum(mean - bias, 0)
    spread = np.sqrt((type_b**2).sum(axis=0) + noise.sum(axis=0) + excess + 2 * traces[1])
    # Errors in many tones at once, such as spurs, lengthen a vector more than they scatter it.
    lengthening = traces[0] - bias
    lopsided = (lengthening > LOPSIDED * spread) & (lengthening**2 > _MANY_TONES * traces[1])
    near = bounded & ((square < CLEAR_OF_BOUND * spread) | lopsided)
    # Distortion can hold a power factor off its bound while a phase error still has no slope.
    second = np.where(near, 0, np.mean([each.second_order for each in records], axis=0))

    # Each source with its variances and its moves.
    rows: dict[Source, tuple[Real, Real]] = {}
    parts: dict[str, dict[str, int]] = defaultdict(dict)
    for row, variable in enumerate(variables):
        parts[variable.source][variable.part] = row
    for name, own in parts.items():
        moves, named = type_b[list(own.values())], tuple(own) if any(own) else ()
        adds = variables[Variable(name, next(iter(own)))].acts_on == "reading"
        rows[Source(name, "B", "run", variables=named, adds=adds)] = (moves**2).sum(axis=0), moves
    rows[Source(ESTIMATOR, "B", "point")] = (mean - best_mean) ** 2, (mean - best_mean)[None]
    freedom = sum(fit.least_squares.freedom for fit in fits)
    for row, name in enumerate(fits[0].least_squares.noise_sources()):
        moves = np.concatenate([each.noise_moves(row) for each in records])
        rows[Source(name, "A", "point", freedom)] = noise[row], moves
    rows |= scatter
    rows[Source(_SECOND_ORDER, "B", "quantity")] = second, second[None]

    lines = np.sqrt([variances for variances, _ in rows.values()])
    values = np.where(bounded, np.sqrt(square), mean)
    lengths = np.where(near, np.sqrt(np.abs(mean)), values)
    lines[:, bounded] /= 2 * np.maximum(lengths[bounded], 1e-300)
    estimator = len(parts)
    lines[estimator, bounded] = np.abs(np.sqrt(mean[bounded]) - np.sqrt(best_mean[bounded]))
    limits = length_limits(mean[near], traces[:, near]).T.tolist()
    return Pooled(
        groups=groups,
        values=values,
        lengths=lengths,
        sources=list(rows),
        lines=lines,
        moves=[moves for _, moves in rows.values()],
        limits=dict(zip(np.flatnonzero(near).tolist(), limits, strict=True)),
    )


def _scatter(
    values: Real, origins: Sequence[Origin], noise: Real, stability: Real
) -> dict[Source, tuple[Real, Real]]:
    """What the mean's observed variance exceeds the known ones by, with the departures seen.

    Records of one setting share its error, so among several settings only their means count.
    Likewise the quarters of a long record count by themselves only if it is the only one.
    """
    settings, records, quarters = np.array(origins).T
    name, taken, known = SCATTER, records if np.ptp(records) else quarters, noise
    if np.ptp(settings):
        name, taken, known = SETTINGS, settings, noise + stability
    samples = np.array([values[taken == each].mean(axis=0) for each in np.unique(taken)])
    departures, freedom = samples - samples.mean(axis=0), max(len(samples) - 1, 1)
    observed = (departures**2).sum(axis=0) / freedom / len(samples)
    return {Source(name, "A", "point", freedom): (np.maximum(observed - known, 0), departures)}
