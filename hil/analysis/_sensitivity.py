"""One record's model, linearised by moving each input by its standard uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hil.analysis._arrays import Real, wrapped
from hil.analysis._model import Model
from hil.analysis._quantities import Group


@dataclass(frozen=True, eq=False)
class Linearised:
    """Arrays with a last axis of quantities. A bounded quantity stands as its squared length.

    `best` is `value` at the least-squares frequency. `type_b` is signed, a row for each source, and
    `type_a` holds variances, a row for each noise source. For bounded quantities, `bias` is what
    noise adds to the squared length, `noise_square` is tr C² for that noise's covariance C,
    `second_order` is the variance that the squares of the type B errors add, and `traces` are tr C,
    tr C² and tr C³ for all errors in the mean over the repeats.
    """

    groups: dict[str, Group]
    value: Real
    best: Real
    type_b: Real
    type_a: Real
    bias: Real
    noise_square: Real
    second_order: Real
    traces: Real

    def only(self, names: Sequence[str]) -> "Linearised":
        position = {name: index for index, name in enumerate(self.groups)}
        keep = [position[name] for name in names]
        arrays = (array[..., keep] for key, array in vars(self).items() if key != "groups")
        return Linearised({name: self.groups[name] for name in names}, *arrays)


def linearise(chosen: Model, best: Model, sources: Sequence[str], repeats: int) -> Linearised:
    counts = list(best.noise_sources().values())
    starts = np.cumsum([0, *counts[:-1]])
    steps = np.concatenate(
        (np.zeros((1, len(sources))), np.eye(len(sources)), -np.eye(len(sources)))
    )
    moved = best.evaluate(dict(zip(sources, steps.T[..., None], strict=True)))
    shaken = best.evaluate(noise=np.eye(sum(counts) + 1, sum(counts), -1))
    values = moved if chosen is best else chosen.evaluate()

    columns = []
    for value, by_source, by_noise in zip(values, moved, shaken, strict=True):
        centre = by_source.data[0]
        up, down = np.split(by_source.data[1:], 2)
        type_b, type_a = up - down, by_noise.data[1:] - by_noise.data[0]
        if value.unit == "deg":
            type_b, type_a = wrapped(type_b), wrapped(type_a)
        type_b = type_b / 2
        moments = np.zeros((6, len(value.names)))
        if value.kind != "plain":
            noise = _covariance(type_a)
            own = _traces(noise / repeats)
            # The records share their type B errors, so only their mean carries them.
            corrections = _covariance(type_b)
            shared = _traces(corrections + noise / repeats)
            moments[:2] = own[0] * repeats, own[1] * repeats**2
            moments[2] = 2 * (corrections**2).sum(axis=(1, 2))
            moments[3:] = shared + (repeats - 1) * own
            type_b, type_a = (2 * np.einsum("ink,nk->in", x, centre) for x in (type_b, type_a))
        variances = np.add.reduceat(type_a**2, starts)
        smooth = centre if value.kind == "plain" else (centre**2).sum(axis=1)
        columns.append((value.smooth()[0], smooth, type_b, variances, *moments[:3], moments[3:]))
    groups = {name: group for group in values for name in group.names}
    return Linearised(groups, *(np.concatenate(x, axis=-1) for x in zip(*columns, strict=True)))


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
