"""The measured quantities, shaped as `results.json` stores them."""

import hashlib
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, WrapValidator, computed_field, model_validator

from estimators import Notice
from hil._errors import InputError
from hil.analysis._correlation import uncertain_number

Scope = Literal["run", "point", "quantity"]
# pydantic would make a plain string of a Notice.
_Text = Annotated[
    str, WrapValidator(lambda text, plain: text if isinstance(text, Notice) else plain(text))
]

_SETS: dict[frozenset[str], set[str]] = {}


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    def model_post_init(self, context: object) -> None:
        # pydantic gives each object a set of its field names, which is most of a long run's memory.
        given = self.__pydantic_fields_set__
        object.__setattr__(
            self, "__pydantic_fields_set__", _SETS.setdefault(frozenset(given), given)
        )


class _Printed(_Result):
    """Prints in short: spelt out, a run's results are some hundred thousand characters."""

    def __repr__(self) -> str:
        return _report().in_short(self).text()

    def __str__(self) -> str:
        return repr(self)

    def _repr_html_(self) -> str:
        return _report().in_short(self).html()


def _report() -> Any:
    import hil.report  # rounding and wording stand above the analysis

    return hil.report


class Contribution(_Result):
    """One line of a budget: a source's standard uncertainty, in the quantity's unit.

    `sensitivities` are signed: how far the quantity moves when each of the source's independent
    variables rises by its standard uncertainty. Their root sum of squares is the line's size.
    `scope` says who shares those variables: the whole "run", as with a standard; the quantities of
    one "point", as with noise; or this "quantity" alone. A run's variables are matched by their
    names in `variables`, which is empty if it has no name; a point's are matched by position.
    Results stored by release 0.1.0 have neither sensitivities nor a scope.
    """

    source: str
    type: Literal["A", "B"]
    standard_uncertainty: float
    degrees_of_freedom: float | None = None
    scope: Scope | None = None
    sensitivities: tuple[float, ...] = ()
    variables: tuple[str, ...] = ()


class Comparison(_Result):
    """An error, and its verdict where the plan sets a limit. All are in the quantity's unit.

    For the source, the error is measured minus set, and `reading` is None. For a meter under test
    it is the mean `reading` minus measured, and `budget` adds the meter's scatter and resolution to
    the reference's uncertainty. The error passes if its size is at most `acceptance_limit`, which
    is `tolerance` less any guard band. `test_uncertainty_ratio` is tolerance over U.
    `evaluated_uncertainty` is as in `Quantity`.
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
    evaluated_uncertainty: float | None = None


class MonteCarlo(_Result):
    """The cross-check of GUM Supplement 1. `agrees` says whether it bears the budget out."""

    draws: int
    standard_uncertainty: float
    interval: tuple[float, float]
    agrees: bool


class Quantity(_Printed):
    """A result at 95 % coverage. Degrees of freedom are None where infinite.

    The value, setpoint, uncertainties and interval are in `unit`: an SI unit, "deg", "%" or "1".
    Amplitudes are rms. `budget` lists the sources of uncertainty, largest first.

    `interval` is given where a bound (zero, or a power factor of 1) makes the coverage interval
    differ from value ± expanded_uncertainty. `minor` marks what the point did not ask for, such as
    an absent harmonic: it is stored, but left out of the printed tables.

    If the bench states an accredited capability, `in_scope` says whether it covers this result,
    and `capability` is the smallest U that it allows. Where U was raised to that,
    `evaluated_uncertainty` is what it was before.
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
    in_scope: bool | None = None
    capability: float | None = None
    evaluated_uncertainty: float | None = None


class PointResult(_Printed):
    """One point's `quantities`, by name. A failed point has none, but a `reason`.

    `verdict` is None where nothing has a limit, and "incomplete" where nothing failed but
    something could not be compared, such as a meter under test that gave no reading.
    `reason_code` and `warning_codes` tell the causes apart without reading them; a code is empty
    where a text has none.
    """

    name: str
    status: Literal["measured", "failed"]
    reason: _Text = ""
    verdict: Literal["pass", "fail", "incomplete"] | None = None
    warnings: tuple[_Text, ...] = ()
    quantities: dict[str, Quantity] = {}

    @computed_field  # type: ignore[prop-decorator]
    @property
    def reason_code(self) -> str:
        return str(getattr(self.reason, "code", ""))

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warning_codes(self) -> tuple[str, ...]:
        return tuple(str(getattr(each, "code", "")) for each in self.warnings)

    @model_validator(mode="before")
    @classmethod
    def _with_stored_codes(cls, data: Any) -> Any:
        match data:
            case {
                "reason": reason,
                "reason_code": code,
                "warnings": [*texts],
                "warning_codes": [*codes],
            } if len(texts) == len(codes):
                warnings = list(map(_coded, texts, codes))
                return data | {"reason": _coded(reason, code), "warnings": warnings}
        return data


def _coded(text: Any, code: Any) -> Any:
    return Notice(text, code=code) if isinstance(text, str) and isinstance(code, str) else text


class Results(_Printed):
    """The `points` of a run, in the plan's order.

    `method` is the frequency estimator. `job` says whose errors were found: the source's, or those
    of a meter under test.
    """

    format: Literal[1] = 1
    simulated: bool
    method: str
    job: Literal["source", "meter"] = "source"
    points: tuple[PointResult, ...]

    def table(self) -> list[dict[str, Any]]:
        """A dict for each quantity of each point, which pandas and polars take as they are.

        The keys begin with `point`, `quantity`, `value`, `unit` and `expanded_uncertainty`. A
        number that does not apply is NaN, and such a text is empty. A failed point has one row.
        """
        return _report().table_rows(self)

    def uncertain(self, point: int | str, quantity: str, *, error: bool = False) -> Any:
        """A quantity as a GTC uncertain real number, in the quantity's unit.

        `point` is a name, or an index into `points`. With `error`, it is the quantity's error:
        measured minus set, or a meter's reading minus the reference. It keeps its correlations
        with every other number of the same run, and has none with those of another run.

        Raises InputError if there is no such point or quantity, or if the results were stored by
        release 0.1.0, which kept no signs; a replay gives them.
        """
        found = self._point(point)
        if quantity not in found.quantities:
            cause = f": {found.reason}" if found.reason else ""
            text = f"point {found.name!r} has no quantity {quantity!r}{cause}"
            raise InputError(text, code="unknown_quantity", name=quantity)
        return uncertain_number(self._fingerprint, found, quantity, error)

    def _point(self, point: int | str) -> PointResult:
        count = len(self.points)
        for index, each in enumerate(self.points):
            if point in (each.name, index, index - count):
                return each
        text = f"there is no point {point!r}; give a name, or an index from 0 to {count - 1}"
        raise InputError(text, code="unknown_point", point=point)

    @cached_property
    def _fingerprint(self) -> str:
        """The same for the same numbers, however often they are stored and opened."""
        digest = hashlib.sha256()
        for point in self.points:
            numbers = [(q.value, q.standard_uncertainty) for q in point.quantities.values()]
            digest.update(repr((point.name, numbers)).encode())
        return digest.hexdigest()
