"""From the linearised records of a point to values, budgets and coverage intervals."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._measurement import Group, Origin, RecordFit
from hil.analysis._pooling import Pooled, Source, pool
from hil.analysis._results import Contribution, Quantity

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


class _Share(NamedTuple):
    direction: list[float]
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
        shares = _shares(source, pooled.moves[row][:, columns])
        sizes = pooled.lines[row, columns].tolist()
        for column, size, share in zip(columns.tolist(), sizes, shares, strict=True):
            budgets[column].append(_Line(source, size, *share))
    return budgets


def _shares(source: Source, moves: Real) -> list[_Share]:
    """A unit vector for each column of `moves`. Their dot products are the correlations."""
    moves = moves / np.maximum(np.linalg.norm(moves, axis=0), 1e-300)
    if len(moves) == 1:
        return [_Share(each, source.variables) for each in moves.T.tolist()]
    if source.variables:
        # They are matched by name, so the many that are nothing to a quantity can be left out.
        names, kept = np.array(source.variables, object), np.abs(moves.T) > _NEGLIGIBLE
        return [
            _Share(column[own].tolist(), tuple(names[own]))
            for column, own in zip(moves.T, kept, strict=True)
        ]
    # Noise has hundreds of variables, but n quantities tell only n combinations of them apart.
    triangle = np.transpose(np.linalg.qr(moves, mode="r")).tolist()
    return [_Share(row[: index + 1]) for index, row in enumerate(triangle)]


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
    budget.sort(key=lambda line: -line.standard_uncertainty)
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
        budget=tuple(line for line in budget if line.standard_uncertainty > _NEGLIGIBLE * u),
    )


def _contribution(line: _Line, slope: float) -> Contribution:
    source, signed = line.source, slope * line.u
    sensitivities = [signed * part for part in line.direction]
    if len(sensitivities) > 1 and signed:
        # They are many, so their last digits would be much of results.json.
        places = _DIGITS - math.ceil(math.log10(abs(signed)))
        sensitivities = [round(each, places) for each in sensitivities]
    return Contribution(
        source=source.name,
        type=source.type,
        standard_uncertainty=abs(signed),
        degrees_of_freedom=source.freedom if source.freedom < math.inf else None,
        scope=source.scope,
        sensitivities=tuple(sensitivities),
        variables=line.variables,
    )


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
