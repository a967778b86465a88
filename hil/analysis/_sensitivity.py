"""One record's model, linearised by moving each input by its standard uncertainty."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hil.analysis._arrays import Real, wrapped
from hil.analysis._influence import Influence, Variable
from hil.analysis._measurement import Group, Model, RecordFit

_BATCH = 128


class _Columns(NamedTuple):
    """One group's part of a `Linearised`."""

    value: Real
    best: Real
    type_b: Real
    noise: Real
    bias: Real
    noise_square: Real
    second_order: Real
    traces: Real


@dataclass(frozen=True, eq=False)
class Linearised:
    """Arrays with a last axis of quantities. A bounded quantity stands as its squared length.

    `best` is `value` at the least-squares frequency. `type_b` has a row of signed sensitivities
    for each variable, and `noise` for each type A input; `noise_starts` gives each noise source's
    first row. For bounded quantities, `bias` is what noise adds to the squared length,
    `noise_square` is tr C² for that noise's covariance C, `second_order` is the variance that the
    squares of the type B errors add, and `traces` are tr C, tr C² and tr C³ for all errors in the
    mean over the repeats.
    """

    groups: dict[str, Group]
    noise_starts: Sequence[int]
    value: Real
    best: Real
    type_b: Real
    noise: Real
    bias: Real
    noise_square: Real
    second_order: Real
    traces: Real

    @property
    def type_a(self) -> Real:
        """A row of variances for each noise source."""
        return np.add.reduceat(self.noise**2, self.noise_starts)

    def noise_moves(self, source: int) -> Real:
        """The rows of `noise` that one source owns."""
        bounds = [*self.noise_starts, len(self.noise)]
        return self.noise[bounds[source] : bounds[source + 1]]

    def only(self, names: Sequence[str]) -> "Linearised":
        if list(names) == list(self.groups):
            return self
        position = {name: index for index, name in enumerate(self.groups)}
        keep = [position[name] for name in names]
        arrays = (getattr(self, key)[..., keep] for key in _Columns._fields)
        return Linearised({name: self.groups[name] for name in names}, self.noise_starts, *arrays)


def variables_of(fits: Iterable[RecordFit]) -> dict[Variable, Influence]:
    """The type B inputs of all these records."""
    return {key: each for fit in fits for key, each in fit.least_squares.variables().items()}


def linearise(
    reported: Model, best: Model, variables: Mapping[Variable, Influence], repeats: int
) -> Linearised:
    """The values of `reported` with the sensitivities of `best`, as one of `repeats` records."""
    counts, moved = list(best.noise_sources().values()), _moved(best, variables)
    shaken = best.evaluate(noise=np.eye(sum(counts) + 1, sum(counts), -1))
    values = moved if reported is best else reported.evaluate()
    columns = [_columns(*each, repeats) for each in zip(values, moved, shaken, strict=True)]
    return Linearised(
        {name: group for group in values for name in group.names},
        np.cumsum([0, *counts[:-1]]).tolist(),
        *(np.concatenate(arrays, axis=-1) for arrays in zip(*columns, strict=True)),
    )


def averaged(records: Iterable[Linearised]) -> Linearised:
    """One that stands for each of several, with the quantities that all have.

    They are taken in turn, since a long record has more stretches than there is memory for.
    """
    rest = iter(records)
    mean = next(rest)
    for count, each in enumerate(rest, 2):
        names = [name for name in mean.groups if name in each.groups]
        mean, each = mean.only(names), each.only(names)
        angle = np.array([group.unit == "deg" for group in mean.groups.values()])
        arrays = {}
        for key in set(_Columns._fields) - {"noise"}:
            change = getattr(each, key) - getattr(mean, key)
            if key in ("value", "best"):
                change[angle] = wrapped(change[angle])
            arrays[key] = getattr(mean, key) + change / count
        # The first one's noise gives the directions, and all of them the size.
        variances = mean.type_a + (each.type_a - mean.type_a) / count
        scales = np.sqrt(variances / np.where(mean.type_a > 0, mean.type_a, 1))
        rows = np.diff([*mean.noise_starts, len(mean.noise)])
        mean = replace(mean, noise=mean.noise * np.repeat(scales, rows, axis=0), **arrays)
    return mean


def _moved(model: Model, variables: Mapping[Variable, Influence]) -> list[Group]:
    """Draws with no input moved, then with each in turn one up, and then one down."""
    count, listed = len(variables), list(variables)
    found: list[Group] = []
    for rows in _batches(variables):
        unit = np.eye(len(rows))
        steps = np.concatenate((np.zeros((1, len(rows))), unit, -unit)).T[..., None]
        groups = model.evaluate({listed[row]: step for row, step in zip(rows, steps, strict=True)})
        found = found or [
            replace(g, data=np.empty((2 * count + 1, *g.data.shape[1:]))) for g in groups
        ]
        draws = np.concatenate(([0], 1 + rows, 1 + count + rows))
        for whole, group in zip(found, groups, strict=True):
            whole.data[draws] = group.data
    return found or model.evaluate()


def _batches(variables: Mapping[Variable, Influence]) -> Iterator[np.ndarray]:
    """Variables of one stage, and of few channels: what a batch leaves alone costs one draw."""
    stages = np.array([influence.acts_on for influence in variables.values()])
    for stage in dict.fromkeys(stages.tolist()):
        rows = np.flatnonzero(stages == stage)
        yield from np.array_split(rows, 1 + len(rows) // _BATCH)


def _columns(reported: Group, moved: Group, shaken: Group, repeats: int) -> _Columns:
    """The first draw of `moved` and of `shaken` has every input at zero."""
    centre = moved.data[0]
    up, down = np.split(moved.data[1:], 2)
    type_b, noise = up - down, shaken.data[1:] - shaken.data[0]
    if reported.unit == "deg":
        type_b, noise = wrapped(type_b), wrapped(noise)
    type_b = type_b / 2
    if reported.kind == "plain":
        zero = np.zeros(len(centre))
        traces = np.zeros((3, len(centre)))
        return _Columns(reported.data[0], centre, type_b, noise, zero, zero, zero, traces)
    of_noise, of_corrections = _covariance(noise) / repeats, _covariance(type_b)
    own = _traces(of_noise)
    return _Columns(
        value=reported.smooth()[0],
        best=(centre**2).sum(axis=1),
        type_b=2 * np.einsum("ink,nk->in", type_b, centre),
        noise=2 * np.einsum("ink,nk->in", noise, centre),
        bias=own[0] * repeats,
        noise_square=own[1] * repeats**2,
        second_order=2 * (of_corrections**2).sum(axis=(1, 2)),
        # The records share their type B errors, so only their mean carries them.
        traces=_traces(of_corrections + of_noise) + (repeats - 1) * own,
    )


def _covariance(displacements: Real) -> Real:
    by_name = np.ascontiguousarray(displacements.swapaxes(0, 1))
    return by_name.swapaxes(1, 2) @ by_name


def _traces(matrices: Real) -> Real:
    return np.stack(
        (
            np.einsum("nii->n", matrices),
            np.einsum("nij,nij->n", matrices, matrices),
            np.einsum("nij,nij->n", matrices @ matrices, matrices),
        )
    )
