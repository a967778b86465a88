"""When the samples were taken, where the stamps show that it was not at one steady rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hil.readers._recording import Floats
from hil.readers._sampling import Indices, Sampling

_NEGLIGIBLE = 1e-3  # of a step
_STEADY = 16  # so many long steps in succession are a rate, and not gaps
_PROBES = 5000
_PROBED_SIGNALS = 8


@dataclass(frozen=True, eq=False)
class TrueTimes:
    """The time of each sample, and the samples that follow a gap.

    `noise` is the rounding or jitter, in steps, that was smoothed out of the stamps.
    """

    times: Floats
    breaks: Indices
    noise: float = 0.0

    def scaled(self, seconds: float) -> "TrueTimes":
        return TrueTimes((self.times - self.times[0]) * seconds, self.breaks, self.noise)


def find_true_times(stamps: Floats, fit: Sampling, signals: Sequence[Floats]) -> TrueTimes | None:
    """None if the samples are even but for the gaps of `fit`, or the stamps make no sense.

    Stamps are either the instants themselves, as a simulator's are, or a rounded or jittered
    reading of a rate that changes slowly. The signals help to tell which.
    """
    if len(stamps) < _STEADY:
        return None
    # Large jitter wanders further than it jumps, so a small drift cannot be told from it.
    margin = 3 if fit.even and fit.scatter > 0.05 * fit.step else 1
    drifts = fit.deviation > max(margin * fit.scatter, _NEGLIGIBLE * fit.step)
    if not drifts and fit.scatter < 0.02 * fit.step and len(fit.breaks) < 3:
        return None
    steps = np.diff(stamps)
    if np.count_nonzero(steps > 0) > 0.9 * len(steps):
        breaks = fit.breaks if _one_rate(steps) else _lone_jumps(steps)
        if _are_instants(stamps, breaks, signals):
            return TrueTimes(stamps, breaks)
    if len(fit.breaks) and steps.min() == 0:
        # Among coarse stamps a drift passes for gaps, but one curve explains it to the last digit.
        curve = _curve(stamps - stamps[0], 3)
        explains = np.ptp(stamps - curve) < steps.max() + 0.2 * fit.step
        bends = np.ptp(curve - _curve(curve, 1)) > 2 * fit.step  # more than a lost row does
        if explains and bends and _is_gentle(curve):
            return TrueTimes(curve, fit.breaks[:0], float(steps.max()) / fit.step)
    smooth = _smoothed(stamps, fit) if drifts else None
    # A clock that wanders, as a busy computer's does, is belied by the samples.
    if smooth and _misfit(smooth.times, _steps(smooth.times, smooth.breaks), signals) < 2:
        return smooth
    return None


def _one_rate(steps: Floats) -> bool:
    """Whether the steps are alike but for gaps."""
    usual = np.median(steps)
    edges = np.flatnonzero(np.diff(steps > 1.25 * usual, prepend=False, append=False))
    short = np.count_nonzero((steps > 0) & (steps < 0.75 * usual))
    return bool(short < 3 and np.diff(edges)[::2].max(initial=0) < _STEADY)


def _lone_jumps(steps: Floats) -> Indices:
    """Gaps among steps of any length: the time goes back, or leaps as nowhere near."""
    from scipy.ndimage import maximum_filter

    around = np.arange(4 * _STEADY + 1) != 2 * _STEADY
    beside = maximum_filter(steps, footprint=around, mode="constant")
    return np.flatnonzero((steps < 0) | (steps > 8 * beside)) + 1


def _steps(stamps: Floats, breaks: Indices) -> Floats:
    """NaN at a gap, and where the time does not advance."""
    steps = np.diff(stamps)
    steps[breaks - 1] = np.nan
    return np.where(steps > 0, steps, np.nan)


def _are_instants(stamps: Floats, breaks: Indices, signals: Sequence[Floats]) -> bool:
    steps = _steps(stamps, breaks)
    logs = np.log(steps[np.isfinite(steps)])
    if len(logs) < _STEADY or not np.ptp(logs) > 1e-5:
        return False
    logs -= logs.mean()
    misfit = _misfit(stamps, steps, signals)
    # A late stamp lengthens one step and shortens the next. A solver's step changes gradually.
    gradual = logs[1:] @ logs[:-1] > 0.3 * (logs @ logs)
    return misfit < 0.5 or bool(gradual and misfit < 2)


def _misfit(stamps: Floats, steps: Floats, signals: Sequence[Floats]) -> float:
    """How badly four neighbours predict a sample at the stamps, over how badly at even times."""
    spans = np.lib.stride_tricks.sliding_window_view(steps, 4)
    middles = np.flatnonzero(spans.max(axis=1) > 1.02 * spans.min(axis=1)) + 2
    middles = middles[:: len(middles) // _PROBES + 1]
    around = middles + np.array([[-2], [-1], [1], [2]])
    lags = stamps[around] - stamps[middles]
    weights = np.array(
        [
            np.prod([lags[j] / (lags[j] - lags[i]) for j in range(4) if j != i], axis=0)
            for i in range(4)
        ]
    )
    ratios = []
    for signal in signals[:_PROBED_SIGNALS]:
        rises = signal[around] - signal[middles]
        timed = np.abs((weights * rises).sum(axis=0))
        even = np.abs(np.array([-1, 4, 4, -1]) / 6 @ rises)
        telling = timed + even > 0
        if np.count_nonzero(telling) >= 8 and (typical := np.median(even[telling])) > 0:
            ratios.append(max(float(np.median(timed[telling]) / typical), 1e-9))
    # A channel of noise says nothing either way, so the clearest one decides.
    return max(ratios, key=lambda ratio: abs(np.log(ratio)), default=1.0)


def _smoothed(stamps: Floats, fit: Sampling) -> TrueTimes | None:
    """The stamps without their noise. None if what remains is no slowly changing rate."""
    times, noise = stamps - stamps[0], 0.0
    for start, stop in pairwise([0, *fit.breaks.tolist(), len(stamps)]):
        part = times[start:stop]
        if len(part) < 3:
            continue
        # One change of rate is no noise, so the largest few bends are passed over.
        bends = np.sort(np.abs(np.diff(part, 2)))
        tolerance = max(float(bends[-min(3, len(bends))]), 0.1 * _NEGLIGIBLE * fit.step)
        broken = _broken_line(part, tolerance)
        # Corners that the rate does not have would look like changes of frequency.
        curves = (_curve(part, degree) for degree in (2, 3, 5) if len(part) > _STEADY)
        enough = 1.02 * np.std(part - broken)
        part[:] = next((curve for curve in curves if np.std(part - curve) <= enough), broken)
        if not _is_gentle(part):
            return None
        noise = max(noise, tolerance / fit.step)
    return TrueTimes(times, fit.breaks, noise)


def _is_gentle(times: Floats) -> bool:
    steps = np.diff(times)
    return bool(0 < steps.max() < 2 * steps.min())


def _curve(stamps: Floats, degree: int) -> Floats:
    rows = np.arange(len(stamps))
    return np.asarray(np.polynomial.Legendre.fit(rows, stamps, degree)(rows))


def _broken_line(stamps: Floats, tolerance: float) -> Floats:
    """The least-squares line with corners enough to keep it within `tolerance` of the stamps."""
    rows = np.arange(len(stamps))
    corners = rows[[0, -1]]
    while True:
        off = np.abs(stamps - np.interp(rows, corners, stamps[corners]))
        piece = np.minimum(np.searchsorted(corners, rows, side="right"), len(corners) - 1) - 1
        worst = np.flatnonzero(
            (off == np.maximum.reduceat(off, corners[:-1])[piece]) & (off > 1.01 * tolerance)
        )
        if not len(worst):
            return _fit_corners(stamps, corners, piece)
        corners = np.union1d(corners, worst[np.unique(piece[worst], return_index=True)[1]])


def _fit_corners(stamps: Floats, corners: Indices, piece: Indices) -> Floats:
    from scipy.linalg import solveh_banded

    rows, count = np.arange(len(stamps)), len(corners)
    late = (rows - corners[piece]) / np.diff(corners)[piece]
    early = 1 - late
    diagonal = np.bincount(piece, early**2, count) + np.bincount(piece + 1, late**2, count)
    sums = np.bincount(piece, early * stamps, count) + np.bincount(piece + 1, late * stamps, count)
    bands = np.array([diagonal, np.bincount(piece, early * late, count)])
    return np.interp(rows, corners, solveh_banded(bands, sums, lower=True, check_finite=False))
