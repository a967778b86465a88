"""The measured quantities, shaped as `results.json` stores them."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

RESULTS_FORMAT = 1


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Contribution(_Result):
    """One line of a budget: a source's standard uncertainty, in the quantity's unit."""

    source: str
    type: Literal["A", "B"]
    standard_uncertainty: float
    degrees_of_freedom: float | None = None


class Quantity(_Result):
    """A result at 95 % coverage. Degrees of freedom are None where infinite.

    `interval` is given where a bound (zero, or a power factor of 1) makes the coverage interval
    differ from value ± expanded_uncertainty. `minor` marks what the point did not ask for, such as
    an absent harmonic: it is stored, but left out of the printed tables.
    """

    value: float
    unit: str
    setpoint: float | None = None
    expanded_uncertainty: float
    coverage_factor: float
    standard_uncertainty: float
    degrees_of_freedom: float | None = None
    interval: tuple[float, float] | None = None
    minor: bool = False
    budget: tuple[Contribution, ...] = ()


class PointResult(_Result):
    """A failed point has a `reason` and no quantities."""

    name: str
    status: Literal["measured", "failed"]
    reason: str = ""
    warnings: tuple[str, ...] = ()
    quantities: dict[str, Quantity] = {}


class Results(_Result):
    format: Literal[1] = 1
    simulated: bool
    method: str
    points: tuple[PointResult, ...]
