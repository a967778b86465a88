"""What a budget needs of a record, whatever the kind of point."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._influence import Deviates, Influence, Variable
from hil.config import QuantityKey


@dataclass(frozen=True, eq=False)
class Group:
    """Quantities of one unit. A "plain" group's `data` has shape (draws, keys).

    A bounded quantity is given as a vector, (draws, keys, parts), whose parts stay smooth at the
    bound. A "magnitude" is its length, and a "power factor" is sign × (1 - length²).
    """

    keys: Sequence[QuantityKey]
    data: Real
    kind: Literal["plain", "magnitude", "power factor"] = "plain"
    sign: float = 1.0

    @cached_property
    def names(self) -> list[str]:
        return [key.name for key in self.keys]

    @cached_property
    def unit(self) -> str:
        return self.keys[0].unit

    def smooth(self) -> Real:
        """The values if plain, otherwise the squared lengths."""
        return self.data if self.kind == "plain" else (self.data**2).sum(axis=2)

    def values(self) -> Real:
        smooth = self.smooth()
        if self.kind == "power factor":
            return self.sign * (1 - smooth)
        return smooth if self.kind == "plain" else np.sqrt(smooth)


class Nominal(NamedTuple):
    """What the point asks for, by the quantities' names.

    `minor` quantities were not asked for. Of those, the `absent` are too many to get a budget each.
    """

    setpoints: Mapping[str, float]
    minor: Set[str] = frozenset()
    absent: Set[str] = frozenset()


class Model(Protocol):
    """One record's quantities as a function of independent inputs of zero mean and unit variance.

    The type B inputs are the `variables`, and are shared by all records of a bench. The type A
    inputs are the columns of `noise`, and belong to this record alone.
    """

    @property
    def freedom(self) -> int:
        """The degrees of freedom of the noise."""

    def variables(self) -> dict[Variable, Influence]:
        """Every type B input, and the influence that it is of."""

    def noise_sources(self) -> dict[str, int]:
        """How many columns of `noise` each line of the budget owns, in their order."""

    def evaluate(self, deviates: Deviates | None = None, noise: Real | None = None) -> list[Group]:
        """Each deviate has shape (draws, 1) and `noise` (draws, inputs). What is absent is zero."""

    def nominal(self) -> Nominal: ...


class RecordFit(NamedTuple):
    """One record's model at the frequency that the plan's estimator finds, and at the best one.

    They are often one object. Their difference is the budget's line "frequency estimator".
    """

    reported: Model
    least_squares: Model
    warnings: Sequence[str] = ()


class Origin(NamedTuple):
    """Of a fit: the source's setting, the record, and the quarter of it if it was cut up."""

    setting: int
    record: int
    quarter: int = 0
