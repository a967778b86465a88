"""The measured quantities, shaped as `results.json` stores them."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

_SETS: dict[frozenset[str], set[str]] = {}


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    def model_post_init(self, context: object) -> None:
        # pydantic gives each object a set of its field names, which is most of a long run's memory.
        given = self.__pydantic_fields_set__
        object.__setattr__(
            self, "__pydantic_fields_set__", _SETS.setdefault(frozenset(given), given)
        )


class Contribution(_Result):
    """One line of a budget: a source's standard uncertainty, in the quantity's unit."""

    source: str
    type: Literal["A", "B"]
    standard_uncertainty: float
    degrees_of_freedom: float | None = None


class Comparison(_Result):
    """An error, and its verdict where the plan sets a limit. All are in the quantity's unit.

    For the source, the error is measured minus set, and `reading` is None. For a meter under test
    it is the mean `reading` minus measured, and `budget` adds the meter's scatter and resolution to
    the reference's uncertainty. The error passes if its size is at most `acceptance_limit`, which
    is `tolerance` less any guard band. `test_uncertainty_ratio` is tolerance over U.
    """

    reading: float | None = None
    readings: int = 0
    error: float
    expanded_uncertainty: float
    coverage_factor: float
    standard_uncertainty: float
    budget: tuple[Contribution, ...] = ()
    tolerance: float | None = None
    acceptance_limit: float | None = None
    test_uncertainty_ratio: float | None = None
    verdict: Literal["pass", "fail"] | None = None


class MonteCarlo(_Result):
    """The cross-check of GUM Supplement 1. `agrees` says whether it bears the budget out."""

    draws: int
    standard_uncertainty: float
    interval: tuple[float, float]
    agrees: bool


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
    comparison: Comparison | None = None
    monte_carlo: MonteCarlo | None = None


class PointResult(_Result):
    """A failed point has a `reason` and no quantities.

    `verdict` is None where nothing has a limit, and "incomplete" where nothing failed but
    something could not be compared, such as a meter under test that gave no reading.
    """

    name: str
    status: Literal["measured", "failed"]
    reason: str = ""
    verdict: Literal["pass", "fail", "incomplete"] | None = None
    warnings: tuple[str, ...] = ()
    quantities: dict[str, Quantity] = {}


class Results(_Result):
    format: Literal[1] = 1
    simulated: bool
    method: str
    job: Literal["source", "meter"] = "source"
    points: tuple[PointResult, ...]
