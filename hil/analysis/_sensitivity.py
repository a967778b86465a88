"""One record's model, linearised by moving each input in turn."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hil.analysis._arrays import Real, wrapped
from hil.analysis._influence import Influence, Variable
from hil.analysis._measurement import Group, Model, RecordFit

# A squared length of this many standard uncertainties no longer feels its bound.
CLEAR_OF_BOUND = 5
# Errors that lengthen a vector by this many standard uncertainties make its interval lopsided.
LOPSIDED = 0.2
_MARGIN = 10  # on both, within which one record cannot tell what the mean of all will do
_BATCH = 128
# In standard uncertainties: short enough to give the slope, and far longer than rounding.
_STEP = 2.0**-10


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
    counts = list(best.noise_sources().values())
    shaken = best.evaluate(noise=np.eye(sum(counts) + 1, sum(counts), -1))
    values = shaken if reported is best else reported.evaluate()
    type_b = _sensitivities(best, variables, shaken)
    columns = [_columns(*each, repeats) for each in zip(values, type_b, shaken, strict=True)]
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


def _sensitivities(
    model: Model, variables: Mapping[Variable, Influence], groups: Sequence[Group]
) -> list[Real]:
    """For each of the model's `groups`, how far each variable's standard uncertainty moves it."""
    listed = list(variables)
    found = [np.empty((len(listed), *group.data.shape[1:])) for group in groups]
    for rows in _batches(variables):
        steps = np.eye(len(rows), len(rows) + 1, 1)[..., None] * _STEP
        deviates = {listed[row]: step for row, step in zip(rows.tolist(), steps, strict=True)}
        for whole, group in zip(found, model.evaluate(deviates), strict=True):
            whole[rows] = _departures(group) if len(group.data) > 1 else 0
    for whole in found:
        whole *= 1 / _STEP
    return found


def _batches(variables: Mapping[Variable, Influence]) -> Iterator[np.ndarray]:
    """Variables of one stage, and of few channels: what a batch leaves alone costs one draw."""
    stages = np.array([influence.acts_on for influence in variables.values()])
    for stage in dict.fromkeys(stages.tolist()):
        rows = np.flatnonzero(stages == stage)
        yield from np.array_split(rows, 1 + len(rows) // _BATCH)


def _departures(group: Group) -> Real:
    """Of the other draws from the first."""
    change = group.data[1:] - group.data[0]
    return wrapped(change) if group.unit == "deg" else change


def _columns(reported: Group, type_b: Real, shaken: Group, repeats: int) -> _Columns:
    """The first draw of `reported` and of `shaken` has every input at zero."""
    centre, noise = shaken.data[0], _departures(shaken)
    if reported.kind == "plain":
        zero = np.zeros(len(centre))
        traces = np.zeros((3, len(centre)))
        return _Columns(reported.data[0], centre, type_b, noise, zero, zero, zero, traces)
    of_noise, of_corrections = _covariance(noise) / repeats, _covariance(type_b)
    best, type_b, noise = (
        np.vecdot(centre, centre),
        *(2 * np.vecdot(each, centre) for each in (type_b, noise)),
    )
    # The records share their type B errors, so only their mean carries them.
    of_all = of_corrections + of_noise
    spread = np.sqrt((type_b**2).sum(axis=0) + (noise**2).sum(axis=0) / repeats)
    far = (best > _MARGIN * CLEAR_OF_BOUND * spread) & (
        _MARGIN * _trace(of_all) < LOPSIDED * spread
    )
    own = _traces(of_noise, exact=repeats > 1 and not far.all())
    return _Columns(
        value=np.vecdot(reported.data[0], reported.data[0]),
        best=best,
        type_b=type_b,
        noise=noise,
        bias=own[0] * repeats,
        noise_square=own[1] * repeats**2,
        second_order=2 * _trace_of_product(of_corrections, of_corrections),
        traces=_traces(of_all, exact=not far.all()) + (repeats - 1) * own,
    )


def _covariance(displacements: Real) -> Real:
    by_name = displacements.swapaxes(0, 1)
    return by_name.swapaxes(1, 2) @ by_name


def _traces(matrices: Real, *, exact: bool) -> Real:
    """Of the first three powers of symmetric matrices.

    The third is costly, and shapes only an interval near a bound. Unless it must be `exact`, it is
    that of equal eigenvalues.
    """
    first, second = _trace(matrices), _trace_of_product(matrices, matrices)
    if not exact:
        return np.array((first, second, second * (second / np.maximum(first, 1e-300))))
    squares = matrices @ matrices.swapaxes(1, 2)  # in this form numpy works out only one half
    return np.array((first, second, _trace_of_product(squares, matrices)))


def _trace(matrices: Real) -> Real:
    return np.asarray(np.einsum("nii->n", matrices))


def _trace_of_product(a: Real, b: Real) -> Real:
    return np.asarray(np.vecdot(a.reshape(len(a), -1), b.reshape(len(b), -1)))
