"""`multiharmonic`: the harmonic fit as a block method."""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from estimators._harmonic._fit import fit_harmonics
from estimators._result import Estimate, Harmonic
from estimators._spectrum import strongest_tone

_USUAL_HARMONICS = 10


def multiharmonic(
    x: NDArray[np.float64], sample_rate: float, harmonics: int | None = None
) -> Estimate:
    """Fit DC and harmonics 1 to `harmonics` of the strongest tone, and their common frequency.

    The default is ten harmonics, or as many as lie below half the sample rate. This is the maximum
    likelihood estimate for steady harmonics in white noise; any other tone biases it.
    """
    peak = strongest_tone(x, sample_rate)
    cycles = peak.omega / math.tau
    if harmonics is None:
        below_nyquist = int((0.5 - 0.25 / len(x)) / cycles)
        harmonics = max(min(_USUAL_HARMONICS, below_nyquist, (len(x) - 4) // 2), 1)
    frequency = cycles * sample_rate
    if cycles * len(x) < 4:
        # Leakage spoils the start of a short record, and high orders multiply its error.
        for stage in (stage for stage in (3, 10) if stage < harmonics):
            frequency = fit_harmonics(x, sample_rate, frequency, stage, refine=True).frequency
    fit = fit_harmonics(x, sample_rate, frequency, harmonics, refine=True)
    found = tuple(
        Harmonic(order, *cmath.polar(phasor))
        for order, phasor in zip(fit.orders, fit.phasors.tolist(), strict=True)
    )
    return Estimate(
        frequency=fit.frequency,
        amplitude=found[0].amplitude,
        phase=found[0].phase,
        u_frequency=fit.u_frequency,
        converged=fit.converged,
        warnings=peak.warnings,
        offset=float(fit.offset),
        noise_rms=float(fit.noise_rms),
        harmonics=found,
    )
