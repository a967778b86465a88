"""From the linearised records of a point to values, budgets and coverage intervals."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._measurement import Group, Origin, RecordFit
from hil.analysis._pooling import Pooled, Source, pool
from hil.analysis._results import Quantity

_NEARNESS = Source("nearness to a bound", "B", "quantity")
# A line under this share of the combined uncertainty is left out of the budget.
_NEGLIGIBLE = 1e-4
# An absent harmonic gets a budget only if the standards make this share of its uncertainty.
_TIED_TO_STANDARDS = 0.1
_MANY_DEGREES = 1e5
_DIGITS = 7


class _Line(NamedTuple):
    """A standard uncertainty, and the unit vector that shares it among the source's variables."""

    source: Source
    u: float
    direction: Sequence[float] = (1.0,)
    variables: tuple[str, ...] = ()


class _Combined(NamedTuple):
    """The combined uncertainty, its Welch-Satterthwaite degrees of freedom, and k for 95 %."""

    u: float
    freedom: float
    k: float


def evaluate_point(fits: Sequence[RecordFit], origins: Sequence[Origin]) -> dict[str, Quantity]:
    """Every quantity that all the repeats of a point give."""
    pooled, nominal = pool(fits, origins), fits[0].least_squares.nominal()
    in_bulk = _combine_in_bulk(pooled.sources, pooled.lines)
    u = np.linalg.norm(pooled.lines, axis=0)
    scaling = [source.scope == "run" and not source.adds for source in pooled.sources]
    of_standards = np.linalg.norm(pooled.lines[scaling], axis=0)
    budgeted = np.array([name not in nominal.absent for name in pooled.groups])
    budgeted |= of_standards > _TIED_TO_STANDARDS * u
    budgets = _budgets(pooled, budgeted, u)
    return {
        name: _quantity(
            group,
            float(pooled.values[index]),
            float(pooled.lengths[index]),
            budgets[index],
            in_bulk[index] if name in nominal.absent else _combine(pooled, index),
            pooled.limits.get(index),
            setpoint=nominal.setpoints.get(name),
            minor=name in nominal.minor,
        )
        for index, (name, group) in enumerate(pooled.groups.items())
    }


def _budgets(pooled: Pooled, budgeted: np.ndarray, u: Real) -> list[list[_Line]]:
    """The lines that matter to each quantity."""
    budgets: list[list[_Line]] = [[] for _ in budgeted]
    matters = budgeted & (pooled.lines > _NEGLIGIBLE * u)
    for row in np.flatnonzero(matters.any(axis=1)):
        source, columns = pooled.sources[row], np.flatnonzero(matters[row])
        sizes = pooled.lines[row, columns].tolist()
        lines = _lines(source, sizes, pooled.moves[row][:, columns])
        for column, line in zip(columns.tolist(), lines, strict=True):
            budgets[column].append(line)
    return budgets


def _lines(source: Source, sizes: list[float], moves: Real) -> list[_Line]:
    """With a unit vector for each column of `moves`. Their dot products are the correlations."""
    if len(moves) == 1:
        signs = zip(sizes, np.sign(moves).T.tolist(), strict=True)
        return [_Line(source, u, sign, source.variables) for u, sign in signs]
    moves = moves / np.maximum(np.linalg.norm(moves, axis=0), 1e-300)
    if source.variables:
        # They are matched by name, so the many that are nothing to a quantity can be left out.
        names, kept = np.array(source.variables, object), np.abs(moves.T) > _NEGLIGIBLE
        return [
            _Line(source, u, column[own].tolist(), tuple(names[own]))
            for u, column, own in zip(sizes, moves.T, kept, strict=True)
        ]
    # Noise has hundreds of variables, but n quantities tell only n combinations of them apart.
    triangle = np.transpose(np.linalg.qr(moves, mode="r")).tolist()
    return [_Line(source, sizes[index], row[: index + 1]) for index, row in enumerate(triangle)]


def _quantity(
    group: Group,
    value: float,
    length: float,
    lines: list[_Line],
    combined: _Combined,
    limits: list[float] | None,
    *,
    setpoint: float | None,
    minor: bool,
) -> Quantity:
    u, freedom, k = combined
    slope = 1.0
    if limits:
        limits = [max(min(limits[0], value - k * u), 0.0), max(limits[1], value + k * u)]
    if group.kind == "power factor":
        slope = -2 * group.sign * length
        value, u = group.sign * max(1 - value**2, -1), abs(slope) * u
        limits = limits and sorted(group.sign * (1 - limit**2) for limit in limits)
    elif group.unit == "deg":
        value = (setpoint or 0.0) + math.remainder(value - (setpoint or 0.0), 360)
    budget = [_contribution(line, slope) for line in lines]
    if limits:
        # Whoever reads only value ± U must be covered too.
        widened = max(u, (value - limits[0]) / k, (limits[1] - value) / k)
        if budget:
            budget.append(_contribution(_Line(_NEARNESS, math.sqrt(widened**2 - u**2)), 1.0))
        u = widened
    budget.sort(key=itemgetter("standard_uncertainty"), reverse=True)
    # pydantic makes the lines far more quickly from their fields than one by one.
    kept: Any = [line for line in budget if line["standard_uncertainty"] > _NEGLIGIBLE * u]
    return Quantity(
        value=value,
        unit=group.unit,
        setpoint=setpoint,
        expanded_uncertainty=k * u,
        coverage_factor=k,
        standard_uncertainty=u,
        degrees_of_freedom=freedom if freedom < _MANY_DEGREES else None,
        interval=(limits[0], limits[1]) if limits else None,
        minor=minor,
        budget=kept,
    )


def _contribution(line: _Line, slope: float) -> dict[str, Any]:
    """The fields of a `Contribution`."""
    source, signed = line.source, slope * line.u
    if len(line.direction) > 1 and signed:
        # They are many, so their last digits would be much of results.json.
        scale = 10.0 ** (_DIGITS - math.ceil(math.log10(abs(signed))))
        sensitivities = [round(signed * scale * part) / scale for part in line.direction]
    else:
        sensitivities = [signed * part for part in line.direction]
    return {
        "source": source.name,
        "type": source.type,
        "standard_uncertainty": abs(signed),
        "degrees_of_freedom": source.freedom if source.freedom < math.inf else None,
        "scope": source.scope,
        "sensitivities": sensitivities,
        "variables": line.variables,
    }


def _combine(pooled: Pooled, index: int) -> _Combined:
    import GTC  # slow to import, and checking a plan does not need it

    lines = list(zip(pooled.sources, pooled.lines[:, index].tolist(), strict=True))
    # The sources are independent, and all with infinite degrees of freedom count as one.
    known = math.hypot(*(u for source, u in lines if source.freedom == math.inf))
    total, so_far = GTC.ureal(0.0, known), known
    for source, u in lines:
        if source.freedom < math.inf and u > _NEGLIGIBLE * so_far:
            total += GTC.ureal(0.0, u, source.freedom)
            so_far = math.hypot(so_far, u)
    freedom = float(total.df)
    return _Combined(float(total.u), freedom, float(GTC.reporting.k_factor(freedom, 95)))


def _combine_in_bulk(sources: Sequence[Source], lines: Real) -> list[_Combined]:
    """The same for every column at once. It serves the absent harmonics, which are many."""
    from scipy.special import stdtrit

    u = np.linalg.norm(lines, axis=0)
    weights = np.array([1 / source.freedom for source in sources])
    freedom = 1 / np.maximum(weights @ (lines / np.maximum(u, 1e-300)) ** 4, 1e-12)
    return list(map(_Combined, u.tolist(), freedom.tolist(), stdtrit(freedom, 0.975).tolist()))
