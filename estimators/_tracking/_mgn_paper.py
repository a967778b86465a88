"""Multi-objective Gauss-Newton as Dash and Hasan (2011) give it, with the four repairs it needs.

Numbers in brackets are the paper's equations. The repairs:

- The predictor's samples are a quarter of a cycle apart, not adjacent.
- a0 is 1, and e²/(2 + a1²) is minimised, so that noise gives no bias.
- The Hessian (11) is accumulated. Its approximation (12) divides by a sine that crosses zero.
- The phase is accumulated, since with ω·k (18) every change of frequency is a jump of phase.
"""

import math

import numpy as np

from estimators._jit import jit
from estimators._notice import Code, EstimationError
from estimators._tracking._result import HIGHEST, LOWEST, Flags, Floats, Rows

# The paper's first forgetting factor, at its 32 samples a cycle. Here it is also the least.
_QUICKEST, _PAPERS_CYCLE = 0.55, 32
# The paper leaves open the memories of the recent error (30, 31) and the noise (32). In cycles:
_RECENT, _NOISE = 1.0, 4.0
# The method has no term for DC, so an offset beyond this share of the amplitude breaks the lock.
_OFFSET = 0.03


class RecursiveGaussNewton:
    tones = 1

    def __init__(
        self, sample_rate: float, nominal: float, forgetting: tuple[float, ...] | None = None
    ) -> None:
        if forgetting is not None and (len(forgetting) != 2 or max(forgetting) >= 1):
            raise EstimationError(
                f"option 'forgetting' must be two factors under 1, not {list(forgetting)}",
                code=Code.BAD_ARGUMENT,
                option="forgetting",
                value=forgetting,
            )
        self._cycle = sample_rate / nominal
        self._spacing = max(1, round(self._cycle / 4))
        self.lead = round(2 * self._cycle)
        self.delay = 0.0
        self.lag = self._spacing + forgetting[0] / (1 - forgetting[0]) if forgetting else None
        self._variable = forgetting is None
        quickest = _QUICKEST ** min(1.0, _PAPERS_CYCLE / self._cycle)
        self._least = np.array(forgetting or (quickest, quickest))
        # For each objective: λ, and the powers of the error, of b and of the noise.
        self._forgetting = np.column_stack((self._least, np.zeros((2, 3))))
        self._state = np.zeros(6)
        self._state[0] = -2 * math.cos(math.tau * self._spacing / self._cycle)
        self._history = np.zeros(2 * self._spacing)

    def advance(self, x: Floats, first: int) -> Rows:
        rows = Rows.blank(1, len(x))
        samples = np.concatenate((self._history, x))
        self._history = samples[len(x) :]
        omega, real, imag, valid = (column[0] for column in rows)
        settings = first, self._spacing, self._cycle, self._variable
        state = self._state, self._forgetting, self._least
        _follow(samples, settings, *state, omega, real, imag, valid)
        return rows


@jit()
def _follow(
    y: Floats,
    settings: tuple[int, int, float, bool],
    state: Floats,
    forgetting: Floats,
    least: Floats,
    omegas: Floats,
    reals: Floats,
    imags: Floats,
    valid: Flags,
) -> None:
    first, spacing, cycle, variable = settings
    a, hessian, amplitude, angle, c, offset = state
    nominal = math.tau / cycle
    for k in range(len(omegas)):
        newest, middle, oldest = y[k + 2 * spacing], y[k + spacing], y[k]
        age = first + k + 1 - 2 * spacing
        if age <= 0:
            continue

        # Frequency: (7) and (8).
        norm = math.sqrt(2 + a * a)
        predicted = (newest + oldest + a * middle) / norm
        gradient = (middle - a * predicted / norm) / norm
        hessian = forgetting[0, 0] * hessian + gradient * gradient + 1e-300
        a = min(max(a - gradient * predicted / hessian, -2.0), 2.0)
        omega = math.acos(-a / 2) / spacing

        # Amplitude and phase: (19), (15), (25) and (26).
        angle = (angle + omega) % math.tau
        sin, cos = math.sin(angle), math.cos(angle)
        error = newest - amplitude * sin
        c = forgetting[1, 0] * c + 0.5
        # Taken as an angle, the step of phase stays finite while the amplitude is still 0.
        amplitude += sin * error / c
        angle += math.atan2(cos * error / c, amplitude)
        amplitude = abs(amplitude)

        # Forgetting: (29) to (32), with b = ψᵀH⁻¹ψ.
        recent, long = max(1 / (_RECENT * cycle), 1 / age), max(1 / (_NOISE * cycle), 1 / age)
        for n in range(2 if variable else 0):
            e, b = (predicted, gradient * gradient / hessian) if n == 0 else (error, 1 / c)
            forgetting[n, 1] += (e * e - forgetting[n, 1]) * recent
            forgetting[n, 2] += (b * b - forgetting[n, 2]) * recent
            forgetting[n, 3] += (e * e - forgetting[n, 3]) * long
            noise = math.sqrt(forgetting[n, 3])
            above, allowed = (
                math.sqrt(forgetting[n, 1]) - noise,
                math.sqrt(forgetting[n, 2]) * noise,
            )
            if age > 1.5 * cycle:
                forgetting[n, 0] = max(allowed / above, least[n]) if above > allowed else 1.0

        if age > cycle:
            offset += (error - offset) / (_NOISE * cycle)
        omegas[k] = omega
        reals[k], imags[k] = amplitude * math.sin(angle), -amplitude * math.cos(angle)
        valid[k] = (
            LOWEST * nominal < omega < HIGHEST * nominal and abs(offset) < _OFFSET * amplitude
        )
    state[0], state[1], state[2] = a, hessian, amplitude
    state[3], state[4], state[5] = angle, c, offset
