"""The values of a waveform between its samples."""

from typing import NamedTuple

import numpy as np

from hil.readers._recording import Floats

# At f cycles a sample, a spline of this degree errs by under 2·(f / (1 - f))¹⁶ of the amplitude.
_DEGREE = 15
_MARGIN = 96  # samples over which the spline forgets its ends
_BLOCK = 1 << 15
_FEWEST = 2 * _DEGREE + 2
_GENTLE = 1.25  # the most that a step may differ from the next for the spline
_LOCAL_DEGREE = 5


class Interpolated(NamedTuple):
    """`doubt` is the likely error of each value, where the method has a measure of it."""

    values: Floats
    doubt: Floats


def interpolate(times: Floats, values: Floats, at: Floats) -> Interpolated:
    """The waveform at the rising times `at`. It is NaN beside a missing value and past the end."""
    at = np.where(np.abs(at - times[-1]) < 1e-9 * (times[-1] - times[0]), times[-1], at)
    found = np.interp(at, times, values, right=np.nan)
    doubt = np.zeros(len(at))
    finite = np.isfinite(values)
    if not finite.any():
        return Interpolated(found, doubt)
    low, high = values[finite].min(), values[finite].max()
    if np.all((values == low) | (values == high) | ~finite):
        # A flag or a logic level has no values between its two.
        nearest = np.where(found < (low + high) / 2, low, high)
        return Interpolated(np.where(np.isfinite(found), nearest, np.nan), doubt)
    runs = np.flatnonzero(np.diff(finite, prepend=False, append=False)).reshape(-1, 2)
    for start, stop in runs[np.diff(runs)[:, 0] > _LOCAL_DEGREE + 1].tolist():
        for first in range(start, stop - 1, _BLOCK):
            last = min(first + _BLOCK, stop - 1)
            rows = slice(max(start, first - _MARGIN), min(stop, last + _MARGIN))
            inside = slice(np.searchsorted(at, times[first]), np.searchsorted(at, times[last]))
            t, x = times[rows], values[rows]
            growth = np.abs(np.diff(np.log(np.diff(t))))
            if len(t) >= _FEWEST and growth.max() < np.log(_GENTLE):
                found[inside] = _spline(t, x, at[inside])
            else:
                found[inside], doubt[inside] = _local(t, x, at[inside], high - low)
    return Interpolated(found, doubt)


def _spline(times: Floats, values: Floats, at: Floats) -> Floats:
    """Nearly ideal for samples that are nearly even."""
    from scipy.interpolate import make_interp_spline

    # A spline of high degree swings at its ends, so they are moved out beyond the samples.
    t = np.pad(times, _FEWEST - 1, "reflect", reflect_type="odd")
    x = np.concatenate((_continued(values[::-1])[::-1], values, _continued(values)))
    return np.asarray(make_interp_spline(t, x, _DEGREE, check_finite=False)(at))


def _continued(values: Floats) -> Floats:
    """What follows the last value, by linear prediction, or else as in a mirror."""
    mirrored = 2 * values[-1] - values[-2 : -_FEWEST - 1 : -1]
    known = values[-_MARGIN:] - values[-_MARGIN:].mean()
    order, size = len(known) // 4, np.abs(known).max()
    if not 0 < size < np.inf:
        return mirrored
    # Fitted forwards and backwards, the predictor seldom grows.
    rows = np.lib.stride_tricks.sliding_window_view(known / size, order + 1)
    rows = np.concatenate((rows, rows[:, ::-1]))
    weights = np.linalg.lstsq(rows[:, :-1], rows[:, -1], rcond=1e-10)[0]
    run = np.concatenate((known[-order:], np.empty(len(mirrored))))
    for first in range(len(mirrored)):
        run[first + order] = weights @ run[first : first + order]
    return run[order:] + (values[-1] - known[-1]) if np.abs(run).max() < 3 * size else mirrored


def _local(times: Floats, values: Floats, at: Floats, swing: float) -> Interpolated:
    """Newton's polynomial, grown towards the smoother side so that it does not ring at an edge.

    This is essentially non-oscillatory (ENO) interpolation. The measure of its error is twice the
    first term that is left out, since that term too is the smaller of two.
    """
    left = np.searchsorted(times, at, side="right") - 1
    differences = np.diff(values) / np.diff(times)
    straight = values[left] + differences[left] * (at - times[left])
    found, product = straight.copy(), (at - times[left]) * (at - times[left + 1])
    for degree in range(2, _LOCAL_DEGREE + 2):
        differences = np.diff(differences) / (times[degree:] - times[:-degree])
        sizes = np.pad(np.nan_to_num(np.abs(differences)), 1, constant_values=np.inf)
        earlier = sizes[left] < sizes[left + 1]
        left = left - earlier
        term = differences[left] * product
        if degree <= _LOCAL_DEGREE:
            found += term
        product *= at - times[np.where(earlier, left, left + degree)]
    # Between two corners no side is smooth, and the straight line is what a solver means.
    wild = np.abs(found - straight) > 0.25 * swing
    return Interpolated(np.where(wild, straight, found), np.minimum(2 * np.abs(term), 0.25 * swing))
