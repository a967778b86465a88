"""Coverage intervals for the length of a vector that is not much longer than its errors."""

import numpy as np
from scipy.special import chndtr, chndtrinc

from hil.analysis._arrays import Real

_TAIL = 0.025


def length_limits(square: Real, traces: Real) -> Real:
    """The lowest and highest true lengths that a measured squared length is consistent with.

    It is taken as a shifted and scaled non-central χ², whose first three cumulants are those that
    errors of covariance C give at zero length. `traces` are tr C, tr C² and tr C³.
    """
    first, second, third = traces
    scale = third / second
    freedom = second / scale**2
    statistic = np.maximum((square - first) / scale + freedom, 0)
    at_zero = chndtr(statistic, freedom, 0)
    limits = np.zeros((2, len(square)))
    for row, probability in zip(limits, (1 - _TAIL, _TAIL), strict=True):
        solvable = at_zero > probability
        row[solvable] = chndtrinc(statistic[solvable], freedom[solvable], probability)
    # A reading that falls low by chance must not claim more than an ordinary one at zero.
    limits[1] = np.maximum(limits[1], 2 * np.sqrt(2 * freedom) + 2)
    return np.sqrt(limits * scale)
