"""What the lab adds to an evaluated result: its own budget lines, and its accredited floor."""

import math
from collections.abc import Mapping
from typing import TypeVar

from hil.analysis._results import Comparison, Contribution, Quantity
from hil.config import LINES, Bench, ChannelKey, Point, QuantityKey, QuantityKind, Scoped

R = TypeVar("R", Quantity, Comparison)

FLOOR = "raised to the accredited capability"
_DIVISORS = {
    "normal": 1.0,
    "rectangular": math.sqrt(3),
    "triangular": math.sqrt(6),
    "u-shaped": math.sqrt(2),
}


def own_lines(
    quantities: Mapping[str, Quantity], point: Point, bench: Bench
) -> dict[str, list[Contribution]]:
    """The bench's [[budget_line]] tables, for each quantity that has any."""
    found: dict[str, dict[str, float]] = {}
    for entry in bench.budget_line:
        for name, size in _sizes(entry, quantities, point).items():
            # A budget has one line of a name, however many entries bear it.
            own, u = found.setdefault(name, {}), size / _DIVISORS[entry.distribution]
            own[entry.name] = math.hypot(own.get(entry.name, 0), u)
    return {
        name: [_line(f"laboratory: {source}", u) for source, u in own.items()]
        for name, own in found.items()
    }


def with_lines(name: str, quantity: Quantity, lines: list[Contribution]) -> Quantity:
    from scipy.special import stdtrit  # SciPy is slow to import

    added = math.hypot(*(line.standard_uncertainty for line in lines))
    before, freedom = quantity.standard_uncertainty, quantity.degrees_of_freedom
    u, k = math.hypot(before, added), quantity.coverage_factor
    if freedom and before:
        freedom *= (u / before) ** 4
        k = float(stdtrit(freedom, 0.975))
    changes = {"degrees_of_freedom": freedom, "coverage_factor": k}
    return _widened(name, _grown(quantity.model_copy(update=changes), u, lines), k * added)


def with_floors(
    quantities: Mapping[str, Quantity], point: Point, bench: Bench
) -> dict[str, Quantity]:
    """Where several entries of the capability apply, the lab may state the smallest."""
    if not bench.capability:
        return dict(quantities)
    sizes = [_sizes(entry, quantities, point) for entry in bench.capability]
    marked = {}
    for name, quantity in quantities.items():
        floor = min((each[name] for each in sizes if name in each), default=None)
        marks = {"capability": floor, "in_scope": floor is not None}
        raised = floored(quantity.model_copy(update=marks), floor)
        added = math.sqrt(raised.expanded_uncertainty**2 - quantity.expanded_uncertainty**2)
        marked[name] = _widened(name, raised, added)
    return marked


def floored(result: R, floor: float | None) -> R:
    """A line makes up the difference, so that the budget, u and U still agree."""
    if floor is None or floor <= result.expanded_uncertainty:
        return result
    u = floor / result.coverage_factor
    line = _line(FLOOR, math.sqrt(max(u**2 - result.standard_uncertainty**2, 0)))
    stated = {"expanded_uncertainty": floor, "evaluated_uncertainty": result.expanded_uncertainty}
    return _grown(result, u, [line]).model_copy(update=stated)


def unfloored(quantity: Quantity) -> Quantity:
    """As it was evaluated, with value ± U in place of an interval that the floor has widened."""
    if (expanded := quantity.evaluated_uncertainty) is None:
        return quantity
    evaluated = {
        "expanded_uncertainty": expanded,
        "standard_uncertainty": expanded / quantity.coverage_factor,
        "interval": None,
        "budget": tuple(line for line in quantity.budget if line.source != FLOOR),
    }
    return quantity.model_copy(update=evaluated)


def _line(source: str, u: float) -> Contribution:
    return Contribution(
        source=source, type="B", standard_uncertainty=u, scope="quantity", sensitivities=(u,)
    )


def _grown(result: R, u: float, lines: list[Contribution]) -> R:
    """A result that is stored with no budget keeps none."""
    budget = [*result.budget, *lines] if result.budget else []
    changes = {
        "standard_uncertainty": u,
        "expanded_uncertainty": result.coverage_factor * u,
        "budget": tuple(sorted(budget, key=lambda line: -line.standard_uncertainty)),
    }
    return result.model_copy(update=changes)


def _widened(name: str, quantity: Quantity, added: float) -> Quantity:
    """An interval grows on both sides by an expanded uncertainty, as far as its bound allows."""
    if not (quantity.interval and added):
        return quantity
    is_factor = QuantityKey.parse(name).kind is QuantityKind.POWER_FACTOR
    lowest, highest = (-1.0, 1.0) if is_factor else (0.0, math.inf)
    value = quantity.value
    below, above = (math.hypot(end - value, added) for end in quantity.interval)
    interval = max(value - below, lowest), min(value + above, highest)
    return quantity.model_copy(update={"interval": interval})


def _sizes(entry: Scoped, quantities: Mapping[str, Quantity], point: Point) -> dict[str, float]:
    """The entry's size in each quantity that it applies to."""
    sizes = {}
    for name in quantities:
        key = QuantityKey.parse(name)
        if not (entry.names(key) and _spans(entry, key, point)):
            continue
        # A kind of point that has no such base is not one that the entry was written for.
        if base := quantities.get(entry.base(key).name):
            sizes[name] = entry.size(base.value)
    return sizes


def _spans(entry: Scoped, key: QuantityKey, point: Point) -> bool:
    """Whether the settings of the quantity's line, or of all lines, lie within the entry's."""
    settings = [(entry.frequency, point.frequency)]
    for name, waveform in point.channels().items():
        line, signal = ChannelKey.parse(name)
        if key.line == line or key.line not in LINES:
            settings.append((getattr(entry, signal), waveform.fundamental))
    return all(span[0] <= value <= span[1] for span, value in settings if span)
