"""Budgets as GTC uncertain numbers, built on variables that all of a run's quantities share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from hil._errors import InputError

if TYPE_CHECKING:
    from hil.analysis._results import Contribution, PointResult, Quantity

# By run and name. They outlive the results, or a run opened twice would not correlate with itself.
_VARIABLES: dict[tuple[str, ...], list[Any]] = {}


def uncertain_number(run: str, point: PointResult, name: str, error: bool) -> Any:
    """A quantity of a point, or its error, on the variables of the run known as `run`."""
    import GTC  # slow to import

    quantity = point.quantities[name]
    value, budget = quantity.value, quantity.budget
    if error:
        value, budget = _error(name, quantity)
    if any(line.scope is None for line in _lines(point)):
        raise InputError(
            "these results were stored without the signs of their sensitivities, so their "
            "correlations are unknown; replay the run to have them",
            code="unsigned_budget",
        )
    own = (run, point.name, name)
    terms = []
    if not quantity.budget:
        (variable,) = _variables(own, f"{point.name}: {name}", quantity.degrees_of_freedom)
        terms.append(
            math.copysign(quantity.standard_uncertainty, _sign(quantity, error)) * variable
        )
    for line in budget:
        label, freedom = f"{point.name}: {line.source}", line.degrees_of_freedom
        if line.scope == "run":
            variables = [
                _variables((run, "", line.source, part), f"{line.source} {part}".strip(), freedom)[
                    0
                ]
                for part in line.variables or ("",)
            ]
        elif line.scope == "point":
            count = max(len(x.sensitivities) for x in _lines(point) if x.source == line.source)
            variables = _variables((run, point.name, "", line.source), label, freedom, count)
        else:
            variables = _variables((*own, line.source), label, freedom)
        terms += [size * z for size, z in zip(line.sensitivities, variables, strict=False)]
    return GTC.result(sum(terms, GTC.constant(value)), label=f"{point.name}: {name}")


def _lines(point: PointResult) -> list[Contribution]:
    return [line for quantity in point.quantities.values() for line in quantity.budget]


def _sign(quantity: Quantity, error: bool) -> float:
    """A meter's error falls as the reference rises."""
    return -1.0 if error and quantity.comparison and quantity.comparison.readings else 1.0


def _error(name: str, quantity: Quantity) -> tuple[float, tuple[Contribution, ...]]:
    if comparison := quantity.comparison:
        return comparison.error, comparison.budget if comparison.readings else quantity.budget
    if quantity.setpoint is None:
        raise InputError(f"{name} has no set value, and so no error", code="no_setpoint", name=name)
    return quantity.value - quantity.setpoint, quantity.budget


def _variables(
    key: tuple[str, ...], label: str, freedom: float | None, count: int = 1
) -> list[Any]:
    import GTC

    if key not in _VARIABLES:
        labels = [label] if count == 1 else [f"{label} {n}" for n in range(1, count + 1)]
        if freedom is None or count == 1:
            made = [GTC.ureal(0.0, 1.0, freedom or math.inf, label=each) for each in labels]
        else:
            # One sample gave them all, so together they have its degrees of freedom.
            made = GTC.multiple_ureal([0.0] * count, [1.0] * count, freedom, labels)
        _VARIABLES[key] = made
    return _VARIABLES[key]
