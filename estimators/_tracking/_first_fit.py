"""A joint least-squares fit of several tones, from which MGN starts.

Scalar gains take many beats to share a signal out between close tones. One fit does it at once.
"""

import numpy as np
from numpy.typing import NDArray

from estimators._tracking._result import Floats

_ITERATIONS = 12


def fit_tones(
    x: Floats, orders: NDArray[np.int64], omega: Floats, low: Floats, high: Floats
) -> tuple[Floats, NDArray[np.complex128], float]:
    """Each tone's ω and its phasor at the last sample, and the offset.

    A tone with an order is that harmonic of the first. The others start from `omega`, and stay
    between `low` and `high`.
    """
    count, free = len(omega), np.flatnonzero(orders == 0)
    coupling = np.eye(count)[:, free]
    coupling[:, 0] += orders
    time = np.arange(1.0 - len(x), 1.0)[:, None]
    rates = omega[free]
    for _ in range(_ITERATIONS):
        omega = coupling @ rates
        turns = np.exp(1j * time * omega)
        basis = np.hstack((turns.real, -turns.imag, np.ones_like(time)))
        weights = np.linalg.lstsq(basis, x, rcond=None)[0]
        phasors = weights[:count] + 1j * weights[count:-1]
        if not (scale := np.abs(phasors).max()) > 0:
            break
        slopes = -(turns * phasors).imag * time / (scale * len(x)) @ coupling
        residual = (x - basis @ weights) / scale
        # The cut-off leaves the frequency of an absent tone where it is.
        step = np.linalg.lstsq(np.hstack((slopes, basis)), residual, rcond=1e-6)[0][: len(free)]
        if np.abs(step).max() < 1e-10:
            break
        rates = np.clip(rates + np.clip(step, -1.5, 1.5) / len(x), low[free], high[free])
    return omega, phasors, float(weights[-1])
