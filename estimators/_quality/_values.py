"""What class A reports for an interval, and how intervals combine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from estimators._quality._blocks import Real

HIGHEST_ORDER = 50
THD_ORDER = 40


@dataclass(frozen=True, eq=False)
class Groups:
    """The rms groupings of IEC 61000-4-7, each of shape (channels, intervals, 51), by order.

    Interharmonic h lies between harmonics h and h + 1. Harmonic 0 is the DC level. A grouping
    that reaches beyond 0.4 times the sample rate is NaN.
    """

    harmonic_subgroups: Real
    harmonic_groups: Real
    interharmonic_subgroups: Real
    interharmonic_groups: Real


@dataclass(frozen=True, eq=False)
class Values:
    """Intervals from `start` to `end`, in seconds from the first sample, and their values.

    `rms`, `fundamental` (the subgroup of order 1) and `distortion` (the root sum of squares of
    subgroups 2 to 40, as far as the sample rate shows them) have shape (channels, intervals).
    `negative_unbalance` and `zero_unbalance` are u₂ and u₀ in percent; they are NaN unless there
    are three channels. An interval is `flagged` if a dip, swell or interruption touches it.
    """

    start: Real
    end: Real
    flagged: NDArray[np.bool_]
    rms: Real
    fundamental: Real
    distortion: Real
    negative_unbalance: Real
    zero_unbalance: Real
    groups: Groups | None

    @property
    def thd_percent(self) -> Real:
        """THDS: `distortion` over `fundamental`. NaN where there is no fundamental."""
        return percent_of(self.distortion, self.fundamental)


@dataclass(frozen=True, eq=False)
class Frequencies:
    """The first channel's frequency in Hz, over each 10 s. NaN where its voltage is absent."""

    start: Real
    end: Real
    flagged: NDArray[np.bool_]
    frequency: Real


def percent_of(part: Real, whole: Real) -> Real:
    return np.divide(100 * part, whole, out=np.full(part.shape, np.nan), where=whole > 0)


def of_windows(start: Real, end: Real, rms: Real, bins: NDArray[np.complex128], n: int) -> Values:
    """Values of windows of `n` cycles, from their rms phasors by channel, window and DFT bin."""
    power = bins.real**2 + bins.imag**2
    # A row for each order: the harmonic's bin, and those up to the next harmonic.
    own = power.reshape(*power.shape[:2], HIGHEST_ORDER + 1, n)
    below = np.roll(own, 1, axis=2)
    subgroups = below[..., -1] + own[..., 0] + own[..., 1]
    half = n // 2
    groups = below[..., half + 1 :].sum(axis=-1) + own[..., :half].sum(axis=-1)
    groups += (below[..., half] + own[..., half]) / 2
    subgroups[..., 0] = groups[..., 0] = own[..., 0, 0]
    between = own[..., 2:-1].sum(axis=-1), own[..., 1:].sum(axis=-1)
    harmonics = subgroups[..., 2 : THD_ORDER + 1]
    distortion = np.where(np.isnan(harmonics[..., 0]), np.nan, np.nansum(harmonics, axis=-1))

    negative = zero = np.full(len(start), np.nan)
    if len(bins) == 3:
        turns = np.exp(2j * np.pi / 3 * np.outer(range(3), range(3)))
        common, forward, backward = np.abs(turns @ bins[:, :, n])
        negative, zero = percent_of(backward, forward), percent_of(common, forward)
    return Values(
        start,
        end,
        np.zeros(len(start), bool),
        rms,
        np.sqrt(subgroups[..., 1]),
        np.sqrt(distortion),
        negative,
        zero,
        Groups(*map(np.sqrt, (subgroups, groups, *between))),
    )


def joined(parts: Sequence[Values]) -> Values:
    start = np.concatenate([part.start for part in parts])
    end = np.concatenate([part.end for part in parts])
    return _combined(parts, start, end, np.concatenate)


def selected(values: Values, chosen: NDArray[np.intp]) -> Values:
    start, end = values.start[chosen], values.end[chosen]
    return _combined([values], start, end, lambda arrays, axis: arrays[0].take(chosen, axis))


def aggregated(values: Values, members: NDArray[np.intp]) -> Values:
    """For each row of `members`, the rms of those intervals."""

    def rms(arrays: list[Real], axis: int) -> Real:
        return np.sqrt(np.mean(arrays[0].take(members, axis) ** 2, axis + 1))

    return _combined([values], values.start[members[:, 0]], values.end[members[:, -1]], rms)


def without_groups(values: Values) -> Values:
    return replace(values, groups=None)


def _combined(
    parts: Sequence[Values], start: Real, end: Real, combine: Callable[[list[Real], int], Real]
) -> Values:
    """`combine` gets each quantity of all the parts, and the axis of its intervals."""

    def each(owners: Sequence[object], axis: int, *names: str) -> list[Real]:
        return [combine([getattr(owner, name) for owner in owners], axis) for name in names]

    rms, fundamental, distortion = each(parts, 1, "rms", "fundamental", "distortion")
    negative, zero = each(parts, 0, "negative_unbalance", "zero_unbalance")
    groups = None
    if parts[0].groups is not None:
        groups = Groups(*each([part.groups for part in parts], 1, *vars(parts[0].groups)))
    flagged = np.zeros(len(start), bool)
    return Values(start, end, flagged, rms, fundamental, distortion, negative, zero, groups)
