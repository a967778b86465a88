"""From the caller's samples to a model that turns forwards, and from a fit back to a result."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators._clarke import space_vector
from estimators._notice import Code, EstimationError, Notice
from estimators._result import Estimate, Harmonic
from estimators._three_phase._fit import SIGNIFICANT, Fit, Tones
from estimators._three_phase._model import find_model

_BESIDE = np.array([-4, -3, -2, -1, 1, 2, 3, 4])
# White noise gives those bins this many times its mean power in one record in ten million.
_CROWDED = 4


class Record:
    """`start` is a fit near the best omega, and `coarse` the omega of the spectrum's peak."""

    def __init__(self, x: NDArray[Any], sample_rate: float, orders: Sequence[int] | None) -> None:
        self._real, self._hertz, self.given = x.ndim == 2, sample_rate / math.tau, orders
        vector = space_vector(x) if self._real else x
        if self._real and abs(vector - vector[0]).max() <= 1e-14 * max(x.max(), -x.min()):
            raise EstimationError(
                "the three phases carry the same waveform, so their space vector is constant",
                code=Code.CONSTANT,
            )
        self.start, self.coarse, self._backwards = find_model(vector, orders)

    def usable(self, fit: Fit, threshold: float = SIGNIFICANT) -> NDArray[np.bool_]:
        """The orders that may speak for the frequency. An alias does so only if it was given."""
        known = (abs(fit.orders) * fit.omega < math.pi) | (self.given is not None)
        known[0] = True
        return np.asarray(fit.significant(threshold) & known)

    def result(self, fit: Fit, u_omega: float | None, converged: bool) -> Estimate:
        warnings = self._doubts(fit)
        beside = Tones(fit.size, fit.omega + _BESIDE * math.tau / fit.size).project(fit.residual)
        local = float(np.mean(abs(beside) ** 2)) / fit.size
        if local > _CROWDED * fit.variance:
            # Only what lies near the fundamental moves it, so that is the noise that counts.
            u_omega = u_omega and u_omega * math.sqrt(local / fit.variance)
            if local > 1e-8 * fit.size * abs(fit.phasors[0]) ** 2:
                warnings.append(
                    Notice(
                        f"the peak near {fit.omega * self._hertz:.4g} Hz is not clearly one steady "
                        "tone: it may be noise, or hold a drift, a step or a beat",
                        code=Code.UNCLEAR_TONE,
                        frequency=fit.omega * self._hertz,
                    )
                )
        sign = -1 if self._backwards and not self._real else 1
        phases = sign * (np.angle(fit.phasors) - fit.orders * fit.omega * (fit.size - 1) / 2)
        terms = [
            Harmonic(int(order), float(abs(phasor)), float(phase))
            for order, phasor, phase in zip(fit.orders, fit.phasors, phases, strict=True)
            if order
        ]
        return Estimate(
            frequency=sign * fit.omega * self._hertz,
            amplitude=terms[0].amplitude,
            phase=terms[0].phase,
            u_frequency=u_omega and max(u_omega, math.ulp(fit.omega)) * self._hertz,
            converged=converged,
            warnings=warnings,
            noise_rms=math.sqrt(fit.variance * (0.75 if self._real else 1)),
            harmonics=tuple(sorted(terms, key=lambda term: (abs(term.order), -term.order))),
        )

    def _doubts(self, fit: Fit) -> list[str]:
        warnings: list[str] = []
        amplitude = abs(fit.phasors[0])
        if self._real and abs(fit.phasor(-1)) > 0.9 * amplitude:
            warnings.append(
                Notice(
                    "the positive and negative sequences are about equal, so the phase order is "
                    "unclear: phases may be missing, or one may be inverted",
                    code=Code.PHASE_ORDER_UNCLEAR,
                )
            )
        elif self._real and self._backwards:
            warnings.append(
                Notice(
                    "the phase order is reversed, so amplitude and phase are those of the negative "
                    "sequence",
                    code=Code.PHASE_ORDER_REVERSED,
                )
            )
        if dropped := [k for k in self.given or () if k not in fit.orders]:
            warnings.append(
                Notice(
                    f"left out order {', '.join(map(str, dropped))}: at this length and sample "
                    "rate it cannot be told from a lower order",
                    code=Code.INSEPARABLE,
                    orders=tuple(dropped),
                )
            )
        divisors = np.array([k for k in range(-13, 14) if 2 <= abs(k) <= fit.cycles], int)
        if len(divisors):
            lower = abs(Tones(fit.size, fit.omega / divisors).project(fit.residual)) / fit.size
            if lower.max() > max(0.1 * amplitude, math.sqrt(20 * fit.variance / fit.size)):
                order = abs(int(divisors[lower.argmax()]))
                warnings.append(
                    Notice(
                        f"this is the strongest tone, but it may be harmonic {order} of one at "
                        f"{fit.omega / order * self._hertz:.4g} Hz",
                        code=Code.FUNDAMENTAL_IN_DOUBT,
                        rival=fit.omega / order * self._hertz,
                        order=order,
                    )
                )
        return warnings
