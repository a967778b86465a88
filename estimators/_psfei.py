"""Phase-sensitive frequency estimation with interpolated phase, after Lapuh's PSFE (2015).

Two windows a whole number of cycles apart see the same waveform, so harmonics bias their fitted
phases alike, and the phase gained between them gives the frequency.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from estimators._cycles import require_cycles, require_near, settled
from estimators._result import Estimate
from estimators._sine import Sine, improve
from estimators._spectrum import strongest_tone

_MOST_ITERATIONS = 30


def psfei(x: NDArray[np.float64], sample_rate: float) -> Estimate:
    size = len(x)
    peak = strongest_tone(x, sample_rate)
    omega = peak.omega
    # A shift of a third of the record has the least variance.
    cycles = max(round(require_cycles("psfei", size, omega) / 3), 1)
    whole = 0
    for _ in range(_MOST_ITERATIONS):
        shift = cycles * math.tau / omega
        # The margin keeps the windows still when the shift is all but a whole number.
        if not -0.01 <= shift - whole <= 1.01:
            whole = int(shift)
        length = size - whole - 1
        blank = Sine(omega, 0j, peak.offset)
        first, early, late = (
            improve(x[start : start + length], blank, frequency=False).sine.phasor
            for start in (0, whole, whole + 1)
        )
        below = cmath.phase(early * first.conjugate() * cmath.rect(1, -omega * whole))
        above = cmath.phase(late * first.conjugate() * cmath.rect(1, -omega * (whole + 1)))
        change = (below + (shift - whole) * (above - below)) / shift
        omega += change
        require_near("psfei", size, omega, peak.omega)
        if settled(size, omega, change):
            break

    # Over whole cycles, harmonics hardly leak into the amplitude and phase.
    period = math.tau / omega
    length = min(round(int((size + 0.5) / period) * period), size)
    sine = improve(x[:length], Sine(omega, 0j, peak.offset), frequency=False).sine
    return Estimate(
        frequency=omega / math.tau * sample_rate,
        amplitude=abs(sine.phasor),
        phase=sine.first_phase(length),
        converged=settled(size, omega, change),
        warnings=peak.warnings,
        offset=sine.offset,
    )
