"""HAM, the harmonic Aboutanios-Mulgrew estimator, and TIWLS, which refines it.

Both interpolate between two Fourier coefficients half a bin either side of a tone, once the other
tones' leakage is taken out. HAM listens to the fundamental, and TIWLS to every clear harmonic too.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators._notice import Code, Notice
from estimators._result import Estimate
from estimators._three_phase._fit import Fit, Real, Tones, energy, times
from estimators._three_phase._record import Record

_MOST_ITERATIONS = 40
# A harmonic this many standard deviations from its place is some other tone.
_ASTRAY = 5


def ham(
    x: NDArray[Any],
    sample_rate: float,
    orders: Sequence[int] | None = None,
    iterations: int | None = None,
) -> Estimate:
    record = Record(x, sample_rate, orders)
    fit, u_omega, converged = _fundamental(record, iterations)
    if iterations is None and (joint := _rescue(record, fit, u_omega)):
        result = record.result(*joint)
        result.warnings.append(
            Notice(
                "in so short a record the fundamental alone cannot tell frequency from DC or "
                "unbalance, so the harmonics were used too, as in tiwls",
                code=Code.FALLBACK,
                method="tiwls",
            )
        )
        return result
    return record.result(fit, u_omega, converged)


def tiwls(
    x: NDArray[Any],
    sample_rate: float,
    orders: Sequence[int] | None = None,
    iterations: int | None = None,
) -> Estimate:
    record = Record(x, sample_rate, orders)
    fit, u_omega, converged = _fundamental(record, iterations)
    if iterations is None and (joint := _rescue(record, fit, u_omega)):
        return record.result(*joint)
    used = record.usable(fit)
    own = 6 * fit.variance / (fit.size**3 * abs(fit.phasors[used]) ** 2)
    allowed = _ASTRAY * np.sqrt(own + (fit.orders[used] * u_omega) ** 2)
    used[used] = abs(_offsets(fit, used)) < np.minimum(allowed, math.pi / fit.size)
    used[0] = True
    if used.sum() > 1:
        fit, u_omega, converged = _iterate(fit, used, iterations)
    return record.result(fit, u_omega, converged)


class _Iterated(NamedTuple):
    fit: Fit
    u_omega: float
    converged: bool


def _fundamental(record: Record, iterations: int | None) -> _Iterated:
    fit = record.start if iterations is None else record.start.at(record.coarse)
    return _iterate(fit, fit.orders == 1, iterations)


def _rescue(record: Record, fit: Fit, u_omega: float) -> _Iterated | None:
    """The result from all clear orders, if HAM's is far worse for want of a whole cycle."""
    start = record.start
    if start.cycles >= 1 or not {0, -1} & set(start.orders):
        return None
    joint, u_joint, converged = _iterate(start, record.usable(start), None)
    if max(u_omega, abs(fit.omega - joint.omega) / _ASTRAY) < _ASTRAY * u_joint:
        return None
    return _Iterated(joint, u_joint, converged)


def _offsets(fit: Fit, used: NDArray[np.bool_]) -> Real:
    """How far each tone lies from its multiple of omega: the A&M formula, in centred time."""
    half = math.pi / fit.size
    places = fit.orders[used] * fit.omega
    sides = Tones(fit.size, np.concatenate([places + half, places - half]))
    upper, lower = sides.project(fit.residual).reshape(2, -1) + fit.phasors[used] / math.sin(
        half / 2
    )
    ratio = ((upper - lower) * (upper + lower).conj()).real / (abs(upper + lower) ** 2 + 1e-300)
    return np.asarray(2 * np.arctan(math.tan(half / 2) * ratio))


def _iterate(fit: Fit, used: NDArray[np.bool_], iterations: int | None) -> _Iterated:
    """The last fit, u(omega), and whether the steps settled."""
    left = _MOST_ITERATIONS if iterations is None else iterations
    while True:
        weights = fit.orders[used] * abs(fit.phasors[used]) ** 2
        step = float(weights @ _offsets(fit, used)) / max(float(weights @ fit.orders[used]), 1e-300)
        u_omega, share = _response(fit, used)
        # Close orders take up part of an error in omega, and the step sees only the rest.
        distance = step / share
        rounding = 8 * math.ulp(fit.omega) / abs(share)
        if abs(distance) <= max(0.01 * u_omega, rounding) or not left:
            converged = abs(distance) <= max(0.5 * u_omega, rounding)
            return _Iterated(fit, math.hypot(u_omega, distance), converged)
        fit = fit.moved(distance if iterations is None else step)
        left -= 1


def _response(fit: Fit, used: NDArray[np.bool_]) -> tuple[float, float]:
    """u(omega) where the steps end, and the share of an error in omega that one step removes.

    The difference of the two coefficients is the residual's product with the tone times half a
    sine wave. That is linear in the noise and in the error, which gives both figures.
    """
    time = times(fit.size)
    ramp = np.sin(math.pi / fit.size * time)
    probe = fit.slope(used, ramp)
    alone = energy((fit.orders * fit.phasors)[used]) * float(ramp @ time) + 1e-300
    seen = float(np.vdot(probe, fit.slope(used | fit.significant())).real)
    seen = math.copysign(max(abs(seen), 1e-9 * alone), seen)
    return math.sqrt(fit.variance / 2) * math.sqrt(energy(probe)) / abs(seen), seen / alone
