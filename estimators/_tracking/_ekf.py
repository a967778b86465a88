"""An extended Kalman filter of one tone and DC, the usual baseline among trackers.

The state is a turning phasor, its frequency and the offset. The covariance is in units of the
noise variance, and the frequency's error is weighted by the amplitude. So the response time is
the same at any scale and noise level, and there are no variances to tune.
"""

import math

import numpy as np

from estimators._jit import jit
from estimators._notice import Code, EstimationError
from estimators._tracking._result import HIGHEST, LOWEST, Flags, Floats, Rows

_SETTLING_CYCLES = 3
_UNKNOWN = 100.0
# The filter starts afresh when the amplitude changes by this factor within a few cycles.
_JUMP = 5.0


class Kalman:
    tones = 1
    delay = 0.0

    def __init__(self, sample_rate: float, nominal: float, memory: float = 1.0) -> None:
        if not 0.5 <= memory <= 1e6:
            raise EstimationError(
                f"option 'memory' must be 0.5 to 1e6 cycles, not {memory:g}",
                code=Code.BAD_ARGUMENT,
                option="memory",
                value=memory,
            )
        self._cycle = sample_rate / nominal
        self._memory = memory * self._cycle
        # The settled gain on phase over that on frequency.
        self.lag = math.sqrt(2.5) * self._memory
        self.lead = round(_SETTLING_CYCLES * self._cycle)
        self._state = np.zeros(7)
        self._covariance = np.zeros((4, 4))

    def advance(self, x: Floats, first: int) -> Rows:
        rows = Rows.blank(1, len(x))
        omega, real, imag, valid = (column[0] for column in rows)
        settings = self._cycle, self._memory, self.lead
        _filter(x, self._state, self._covariance, settings, omega, real, imag, valid)
        return rows


@jit()
def _filter(
    x: Floats,
    state: Floats,
    p: Floats,
    settings: tuple[float, float, int],
    omegas: Floats,
    reals: Floats,
    imags: Floats,
    valid: Flags,
) -> None:
    cycle, memory, lead = settings
    real, imag, omega, offset, age, level, unexplained = state
    nominal = 2 * math.pi / cycle
    gain = np.empty(4)
    for k in range(len(x)):
        if age == 0:
            real, imag, omega, offset, level, unexplained = 0.0, 0.0, nominal, x[k], 0.0, 0.0
            p[:] = 0
            p[0, 0] = p[1, 1] = p[3, 3] = _UNKNOWN
        elif age == round(cycle):
            # The frequency is set free only once there is a phasor to linearise about.
            p[2, 2] = _UNKNOWN / cycle**3
            p[0, 0] += 10 / cycle
            p[1, 1] += 10 / cycle
            p[3, 3] += 1 / cycle
        age += 1

        cos, sin = math.cos(omega), math.sin(omega)
        real, imag = cos * real - sin * imag, sin * real + cos * imag
        size = math.sqrt(real * real + imag * imag)
        u, v = (-imag / size, real / size) if size > 0 else (0.0, 0.0)
        for j in range(4):
            a, b, c = p[0, j], p[1, j], p[2, j]
            p[0, j], p[1, j] = cos * a - sin * b + u * c, sin * a + cos * b + v * c
        for j in range(4):
            a, b, c = p[j, 0], p[j, 1], p[j, 2]
            p[j, 0], p[j, 1] = cos * a - sin * b + u * c, sin * a + cos * b + v * c
        p[0, 0] += 1 / memory**2
        p[1, 1] += 1 / memory**2
        p[3, 3] += 0.1 / memory**2
        if age > round(cycle):
            p[2, 2] += 2 / memory**4

        error = x[k] - real - offset
        for j in range(4):
            gain[j] = p[j, 0] + p[j, 3]
        weight = 1 / (gain[0] + gain[3] + 1)
        for i in range(4):
            for j in range(i + 1):
                p[i, j] = p[j, i] = p[i, j] - gain[i] * gain[j] * weight
        real += gain[0] * weight * error
        imag += gain[1] * weight * error
        offset += gain[3] * weight * error
        if size > 0:
            omega += gain[2] * weight * error / size

        inside = LOWEST * nominal < omega < HIGHEST * nominal
        omegas[k] = omega if inside else nominal
        reals[k], imags[k], valid[k] = real, imag, inside and age > lead
        if age <= cycle:
            level, unexplained = size, max(unexplained, abs(error))
        elif not inside or size * _JUMP <= level or abs(error) > _JUMP * (level + unexplained):
            age = 0
        else:
            level += (size - level) / (4 * cycle)
            unexplained = max(unexplained * (1 - 0.5 / cycle), min(abs(error), _JUMP * level))
    state[0], state[1], state[2], state[3] = real, imag, omega, offset
    state[4], state[5], state[6] = age, level, unexplained
