"""From the linearised records of a point to values, budgets and coverage intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hil.analysis._arrays import Real, wrapped
from hil.analysis._model import Model
from hil.analysis._quantities import Group
from hil.analysis._results import Contribution, Quantity
from hil.analysis._sensitivity import Linearised, linearise
from hil.analysis._setpoints import absent_harmonics, setpoints, unasked

ESTIMATOR = "frequency estimator"
SCATTER = "scatter of the repeats beyond the noise"
# A squared length of this many standard uncertainties no longer feels its bound.
_CLEAR_OF_BOUND = 5
# A line under this share of the combined uncertainty is left out of the budget.
_NEGLIGIBLE = 1e-4
_MANY_DEGREES = 1e5


@dataclass(frozen=True)
class _Source:
    name: str
    type: Literal["A", "B"]
    freedom: float = math.inf


def evaluate_point(models: Sequence[tuple[Model, Model]]) -> dict[str, Quantity]:
    """Every quantity, from each repeat's model at the method's frequency and at the best one."""
    repeats, first = len(models), models[0][1]
    type_b = list(dict.fromkeys(name for _, best in models for name in best.sources()))
    records = [linearise(chosen, best, type_b, repeats) for chosen, best in models]
    names = [name for name in records[0].groups if all(name in each.groups for each in records)]
    records = [each.only(names) for each in records]
    freedom = sum(best.freedom for _, best in models)
    sources = [
        *(_Source(name, "B") for name in type_b),
        _Source(ESTIMATOR, "B"),
        *(_Source(name, "A", freedom) for name in first.noise_sources()),
        _Source(SCATTER, "A", max(repeats - 1, 1)),
        _Source("second order of the corrections", "B"),
    ]
    values, lengths, lines, limits = _pool(records)

    wanted, absent = setpoints(first.layout), absent_harmonics(first.layout)
    minor = absent | unasked(first.layout)
    in_bulk = _combine_in_bulk(sources, lines)
    results = {}
    for index, (name, group) in enumerate(records[0].groups.items()):
        budget = [] if name in absent else list(zip(sources, lines[:, index].tolist(), strict=True))
        results[name] = _quantity(
            group,
            float(values[index]),
            float(lengths[index]),
            budget,
            _combine(budget) if budget else in_bulk[index],
            limits.get(index),
            setpoint=wanted.get(name),
            minor=name in minor,
        )
    return results


def _pool(records: Sequence[Linearised]) -> tuple[Real, Real, Real, dict[int, list[float]]]:
    """Mean values, the same with their noise bias, budget lines, and limits where near a bound.

    A bounded quantity comes back as a length.
    """
    from hil.analysis._bounds import length_limits  # SciPy is slow to import

    def stacked(key: str) -> Real:
        return np.array([getattr(each, key) for each in records])

    repeats, groups = len(records), records[0].groups.values()
    angle = np.array([group.unit == "deg" for group in groups])
    bounded = np.array([group.kind != "plain" for group in groups])
    each, best = stacked("value"), stacked("best")
    for array in (each, best):
        array[:, angle] = each[0, angle] + wrapped(array[:, angle] - each[0, angle])
    mean, best_mean = each.mean(axis=0), best.mean(axis=0)
    type_b = stacked("type_b").mean(axis=0) ** 2
    noise = stacked("type_a").mean(axis=0) / repeats
    bias, traces = stacked("bias").mean(axis=0), stacked("traces").mean(axis=0)

    # The slope at a noisy vector counts the noise's second-order variance twice.
    twice = 2 * stacked("noise_square").mean(axis=0) / repeats
    noise *= np.maximum(1 - twice / np.maximum(noise.sum(axis=0), 1e-300), 0.5)
    scatter = best.var(axis=0, ddof=1) / repeats if repeats > 1 else 0.0
    excess = np.maximum(scatter - noise.sum(axis=0), 0)

    square = np.maximum(mean - bias, 0)
    spread = np.sqrt(type_b.sum(axis=0) + noise.sum(axis=0) + excess + 2 * traces[1])
    near = bounded & (square < _CLEAR_OF_BOUND * spread)
    # Distortion can hold a power factor off its bound while a phase error still has no slope.
    second = np.where(near, 0, stacked("second_order").mean(axis=0))
    lines = np.sqrt(np.vstack((type_b, (mean - best_mean) ** 2, noise, excess, second)))
    values = np.where(bounded, np.sqrt(square), mean)
    lengths = np.where(near, np.sqrt(np.abs(mean)), values)
    lines[:, bounded] /= 2 * np.maximum(lengths[bounded], 1e-300)
    lines[len(type_b), bounded] = np.abs(np.sqrt(mean[bounded]) - np.sqrt(best_mean[bounded]))
    limits = length_limits(mean[near], traces[:, near]).T.tolist()
    return values, lengths, lines, dict(zip(np.flatnonzero(near).tolist(), limits, strict=True))


def _quantity(
    group: Group,
    value: float,
    length: float,
    lines: list[tuple[_Source, float]],
    combined: Sequence[float],
    limits: list[float] | None,
    *,
    setpoint: float | None,
    minor: bool,
) -> Quantity:
    u, freedom, k = combined
    if limits:
        limits = [max(min(limits[0], value - k * u), 0.0), max(limits[1], value + k * u)]
    if group.kind == "power factor":
        value, u = group.sign * max(1 - value**2, -1), 2 * length * u
        lines = [(source, 2 * length * line) for source, line in lines]
        limits = limits and sorted(group.sign * (1 - limit**2) for limit in limits)
    elif group.unit == "deg":
        value = (setpoint or 0.0) + math.remainder(value - (setpoint or 0.0), 360)
    if limits:
        # Whoever reads only value ± U must be covered too.
        widened = max(u, (value - limits[0]) / k, (limits[1] - value) / k)
        if lines:
            lines.append((_Source("nearness to a bound", "B"), math.sqrt(widened**2 - u**2)))
        u = widened
    budget = [
        Contribution(
            source=source.name,
            type=source.type,
            standard_uncertainty=line,
            degrees_of_freedom=source.freedom if source.freedom < math.inf else None,
        )
        for source, line in sorted(lines, key=lambda each: -each[1])
        if line > _NEGLIGIBLE * u
    ]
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
        budget=tuple(budget),
    )


def _combine(lines: Sequence[tuple[_Source, float]]) -> tuple[float, float, float]:
    """The combined uncertainty, its Welch-Satterthwaite degrees of freedom, and k for 95 %."""
    import GTC  # slow to import, and checking a plan does not need it

    # The sources are independent, and all with infinite degrees of freedom count as one.
    known = math.hypot(*(line for source, line in lines if source.freedom == math.inf))
    total = GTC.ureal(0.0, known)
    for source, line in lines:
        if source.freedom < math.inf and line > _NEGLIGIBLE * max(known, total.u):
            total += GTC.ureal(0.0, line, source.freedom)
    freedom = float(total.df)
    return float(total.u), freedom, float(GTC.reporting.k_factor(freedom, 95))


def _combine_in_bulk(sources: Sequence[_Source], lines: Real) -> list[list[float]]:
    """The same for every column at once. It serves the absent harmonics, which are many."""
    from scipy.special import stdtrit

    u = np.linalg.norm(lines, axis=0)
    weights = np.array([1 / source.freedom for source in sources])
    freedom = 1 / np.maximum(weights @ (lines / np.maximum(u, 1e-300)) ** 4, 1e-12)
    return np.column_stack((u, freedom, stdtrit(freedom, 0.975))).tolist()
