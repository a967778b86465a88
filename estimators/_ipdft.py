"""The three-point interpolated DFT as a method of its own."""

import math

import numpy as np
from numpy.typing import NDArray

from estimators._notice import Code, Notice
from estimators._result import Estimate
from estimators._spectrum import strongest_tone

# Nearer than this to zero or to half the sample rate, in bins, a tone's mirror image leaks in.
_CLEARANCE = 4


def ipdft(x: NDArray[np.float64], sample_rate: float) -> Estimate:
    """Interpolate between the three largest bins of the Hann-windowed DFT (Duda, 2012)."""
    peak = strongest_tone(x, sample_rate, whole=True)
    cycles = peak.omega / math.tau * len(x)
    if cycles < _CLEARANCE:
        peak.warnings.append(
            Notice(
                f"with only {cycles:.1f} cycles, leakage biases ipdft",
                code=Code.LEAKAGE,
                cycles=cycles,
            )
        )
    elif cycles > len(x) / 2 - _CLEARANCE:
        peak.warnings.append(
            Notice("so near half the sample rate, leakage biases ipdft", code=Code.NEAR_NYQUIST)
        )
    return Estimate(
        frequency=peak.omega / math.tau * sample_rate,
        amplitude=peak.amplitude,
        phase=peak.phase,
        warnings=peak.warnings,
        offset=peak.offset,
    )
