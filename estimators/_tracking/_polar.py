"""From phasors to angles, in loops that run on vector instructions."""

import math

import numpy as np

from estimators._jit import jit
from estimators._tracking._result import Floats

# The arctangent's series. Up to tan(π/8), what it leaves out is under 1e-16.
_SERIES = np.array([(-1) ** n / (2 * n + 1) for n in range(19)])


@jit()
def fill_angle(real: Floats, imag: Floats, angle: Floats) -> None:
    """The arguments, in (-π, π]. numpy's arctan2 would take a quarter of a tracker's time."""
    for i in range(len(angle)):
        x, y = abs(real[i]), abs(imag[i])
        small, large = min(x, y), max(x, y)
        turned = small > (math.sqrt(2) - 1) * large
        t = (small - large if turned else small) / max(small + large if turned else large, 1e-300)
        # Written out, since an inner loop would keep this one from vector instructions.
        c, u = _SERIES, t * t
        v = u * u * u * u
        total = c[16] + u * (c[17] + u * c[18])
        total = total * v + (c[12] + u * (c[13] + u * (c[14] + u * c[15])))
        total = total * v + (c[8] + u * (c[9] + u * (c[10] + u * c[11])))
        total = total * v + (c[4] + u * (c[5] + u * (c[6] + u * c[7])))
        total = total * v + (c[0] + u * (c[1] + u * (c[2] + u * c[3])))
        a = t * total + (math.pi / 4 if turned else 0.0)
        a = math.pi / 2 - a if y > x else a
        a = math.pi - a if real[i] < 0 else a
        angle[i] = -a if (imag[i] < 0) & (a < math.pi) else a


@jit()
def fill_phase(angle: Floats, frequency: Floats, time: Floats, phase: Floats) -> None:
    """angle - 2πft, in (-π, π]."""
    for i in range(len(phase)):
        turns = angle[i] * (0.5 / math.pi) - frequency[i] * time[i]
        phase[i] = 2 * math.pi * (turns - np.ceil(turns - 0.5))
