"""The filters and statistics of the IEC 61000-4-15 flickermeter, as analogue responses."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators._notice import Code, EstimationError
from estimators._quality._blocks import Real, one_of

ADAPTOR_SECONDS = 27.3
SMOOTHING_SECONDS = 0.3
PST_SECONDS = 600.0
PST_IN_A_PLT = 12
_HIGH_PASS_HZ = 0.05
_LOW_PASS_HZ = {50: 35.0, 60: 42.0}
_REFERENCE_HZ = 8.8
# The weight of each smoothed percentile, and the percentages of time that it is the mean of.
_PST_TERMS = (
    (0.0314, (0.1,)),
    (0.0525, (0.7, 1, 1.5)),
    (0.0657, (2.2, 3, 4)),
    (0.28, (6, 8, 10, 13, 17)),
    (0.08, (30, 50, 80)),
)


class _Lamp(NamedTuple):
    """k·ω₁s/(s² + 2λs + ω₁²) · (1 + s/ω₂)/((1 + s/ω₃)(1 + s/ω₄)), with λ and each ω in Hz."""

    k: float
    damping: float
    f1: float
    f2: float
    f3: float
    f4: float
    reference_depth: float  # ΔV/V of the 8.8 Hz sine that gives a largest Pinst of 1


_LAMPS = {
    230: _Lamp(1.74802, 4.05981, 9.15494, 2.27979, 1.22535, 21.9, 0.250e-2),
    120: _Lamp(1.6357, 4.167375, 9.077169, 2.939902, 1.394468, 17.31512, 0.321e-2),
}


@dataclass(frozen=True, eq=False)
class Weighting:
    """Block 3, from the squared voltage to what the eye sees: zeros and poles in rad/s."""

    zeros: NDArray[np.complex128]
    poles: NDArray[np.complex128]
    gain: float
    reference_depth: float

    def at(self, frequency: ArrayLike) -> NDArray[np.complex128]:
        s = 2j * np.pi * np.asarray(frequency)
        above = math.prod(s - zero for zero in self.zeros)
        return np.asarray(self.gain * above / math.prod(s - pole for pole in self.poles))

    @cached_property
    def scale(self) -> float:
        """Block 4's factor, for a voltage of rms 1."""
        swing = self.reference_depth * abs(self.at(_REFERENCE_HZ))
        ripple = abs(low_pass(2 * _REFERENCE_HZ, SMOOTHING_SECONDS))
        return float(2 / (swing**2 * (1 + ripple)))


def low_pass(frequency: ArrayLike, time_constant: float) -> NDArray[np.complex128]:
    return 1 / (1 + 2j * np.pi * np.asarray(frequency) * time_constant)


def weighting(lamp: float, mains: float) -> Weighting:
    """The lamp chooses the eye's filter, and the mains frequency the carrier's."""
    return _weighting(
        one_of("the lamp", lamp, 120, 230), one_of("the nominal frequency", mains, 50, 60)
    )


@cache
def _weighting(volts: int, mains: int) -> Weighting:
    lamp, corner = _LAMPS[volts], _LOW_PASS_HZ[mains]
    butterworth = corner * np.exp(1j * np.pi * np.arange(7, 18, 2) / 12)
    resonance = np.roots([1, 2 * lamp.damping, lamp.f1**2])
    zeros = np.array([0, 0, -lamp.f2], complex)
    poles = np.array([-_HIGH_PASS_HZ, -lamp.f3, -lamp.f4, *resonance, *butterworth])
    gain = corner**6 * lamp.k * lamp.f1 * lamp.f3 * lamp.f4 / lamp.f2
    turn = 2 * np.pi
    gain *= turn ** (len(poles) - len(zeros))
    return Weighting(turn * zeros, turn * poles, gain, lamp.reference_depth)


def pst(pinst: Real) -> float:
    """Block 5: the severity of evenly spaced values of Pinst."""
    levels = np.sort(pinst)
    ranks = np.arange(len(levels)) + 0.5
    total = 0.0
    for weight, percents in _PST_TERMS:
        places = (1 - np.array(percents) / 100) * len(levels)
        total += weight * np.interp(places, ranks, levels).mean()
    return math.sqrt(max(total, 0.0))


def long_term_flicker(pst: ArrayLike) -> float:
    """Plt of some values of Pst: the cube root of their mean cube.

    >>> round(estimators.long_term_flicker([2.0] + 7 * [0.0]), 12)
    1.0
    """
    values = np.asarray(pst, float)
    if values.size == 0 or not (np.isfinite(values) & (values >= 0)).all():
        raise EstimationError("Plt needs values of Pst, from 0 up", code=Code.BAD_ARGUMENT)
    return float(np.cbrt(np.mean(values**3)))
