"""ESPRIT (Roy and Kailath, 1989), alone and with a weighted mean over the harmonics."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from estimators._result import Estimate
from estimators._three_phase._fit import SIGNIFICANT, Fit, Real
from estimators._three_phase._record import Record

_TAPS = 48
_BLOCK = 4096


def esprit(x: NDArray[Any], sample_rate: float, orders: Sequence[int] | None = None) -> Estimate:
    return _estimate(Record(x, sample_rate, orders), weighted=False)


def esprit_wls(
    x: NDArray[Any], sample_rate: float, orders: Sequence[int] | None = None
) -> Estimate:
    return _estimate(Record(x, sample_rate, orders), weighted=True)


def _estimate(record: Record, *, weighted: bool) -> Estimate:
    fit = record.start
    # A subspace needs more of a tone than a fit does, and the more so when its taps are few.
    threshold = SIGNIFICANT * max(2, math.sqrt(fit.size / _TAPS))
    present = fit.orders != 0 if record.given else fit.significant(threshold)
    offsets = np.zeros(len(present))
    offsets[present] = _offsets(fit, fit.orders[present] * fit.omega)
    near = abs(offsets) < math.pi / fit.size
    used = record.usable(fit, threshold) & near if weighted else fit.orders == 1
    used[0] = True
    weights = fit.orders * abs(fit.phasors) ** 2 * used
    change = float(weights @ offsets) / max(float(weights @ fit.orders), 1e-300)
    final = fit.at(min(max(fit.omega + change, fit.omega / 2), math.pi))
    return record.result(final, None, bool(near[0]) and final.omega == fit.omega + change)


def _offsets(fit: Fit, places: Real) -> Real:
    """How far the nearest of ESPRIT's frequencies lies from each place."""
    third = -(-fit.size // 3)
    taps = max(min(third, max(_TAPS, 3 * len(places))), len(places) + 1)
    stride = _stride(places, taps, max(third // taps, 1))
    windows = sliding_window_view(fit.x - fit.phasor(0), (taps - 1) * stride + 1)[:, ::stride]
    covariance = np.zeros((taps, taps), complex)
    for start in range(0, len(windows), _BLOCK):
        block = np.ascontiguousarray(windows[start : start + _BLOCK])
        covariance += block.T @ block.conj()
    signal = np.linalg.eigh(covariance)[1][:, -len(places) :]
    poles = np.linalg.eigvals(np.linalg.lstsq(signal[:-1], signal[1:])[0])
    turned = poles * np.exp(-1j * stride * places)[:, None]
    nearest = turned[np.arange(len(places)), abs(turned - 1).argmin(axis=1)]
    return np.asarray(np.angle(nearest) / stride)


def _stride(places: Real, taps: int, widest: int) -> int:
    """A wide spacing of the taps at which no two tones alias onto each other."""
    strides = np.unique([1, *range(max(widest - 100, 1), widest + 1)])
    gaps = np.subtract.outer(places, places)[np.triu_indices(len(places), 1)]
    turns = np.outer(strides, gaps) / math.tau
    bins = (abs(turns - turns.round()) * taps).min(axis=1, initial=1.0)
    return int(strides[(strides * bins).argmax()])
