"""The three- and four-parameter sine fits of IEEE Std 1057."""

import math

import numpy as np
from numpy.typing import NDArray

from estimators._notice import Code, EstimationError, Notice
from estimators._result import Estimate
from estimators._sine import Sine, improve, refine
from estimators._spectrum import strongest_tone

# Noise alone gives an amplitude of this many standard deviations about once in a million records.
_SIGNIFICANT = 5.3


def three_parameter(
    x: NDArray[np.float64], sample_rate: float, frequency: float | None = None
) -> Estimate:
    """Fit amplitude, phase and offset at a known frequency in Hz."""
    size = len(x)
    if frequency is None:
        peak = strongest_tone(x, sample_rate, whole=True)
        start, frequency = peak.centred(size), peak.omega / math.tau * sample_rate
        warnings = [
            *peak.warnings,
            Notice(
                "no frequency was given, so 3psf used that of ipdft",
                code=Code.FALLBACK,
                method="ipdft",
            ),
        ]
        fit = improve(x, start, frequency=False)
    else:
        _check_frequency(size, sample_rate, frequency)
        start = Sine(math.tau * frequency / sample_rate, 0j, float(x[0]))
        # The second pass sums the residual itself, where the first could only subtract squares.
        fit = improve(x, improve(x, start, frequency=False).sine, frequency=False)
        warnings = _doubts(x, sample_rate, fit.sine, fit.residual)
    return Estimate(
        frequency=frequency,
        amplitude=abs(fit.sine.phasor),
        phase=fit.sine.first_phase(size),
        warnings=warnings,
        offset=fit.sine.offset,
        noise_rms=math.sqrt(fit.residual / (size - 3)),
    )


def four_parameter(x: NDArray[np.float64], sample_rate: float) -> Estimate:
    """Fit frequency, amplitude, phase and offset by Gauss-Newton steps from the Hann DFT.

    `u_frequency` takes all that the sine leaves, harmonics included, for white noise.
    """
    size = len(x)
    peak = strongest_tone(x, sample_rate)
    sine, noise, u_omega, converged = refine(x, peak.centred(size))
    if abs(sine.omega - peak.omega) > 1.5 * math.tau / size:
        raise EstimationError(
            "4psf did not converge: the fit left the strongest tone",
            code=Code.NOT_CONVERGED,
            method="4psf",
        )
    hertz = sample_rate / math.tau
    return Estimate(
        frequency=sine.omega * hertz,
        amplitude=abs(sine.phasor),
        phase=sine.first_phase(size),
        u_frequency=u_omega * hertz,
        converged=converged,
        warnings=peak.warnings,
        offset=sine.offset,
        noise_rms=noise,
    )


def _check_frequency(size: int, sample_rate: float, frequency: float) -> None:
    if frequency >= sample_rate / 2:
        raise EstimationError(
            f"the frequency, {frequency:g} Hz, must be under half the sample rate, "
            f"{sample_rate / 2:g} Hz",
            code=Code.NEAR_NYQUIST,
            frequency=frequency,
        )
    cycles = size * frequency / sample_rate
    if round(cycles, 1) < 1:
        raise EstimationError(
            f"too few cycles: the record holds {cycles:.2g} of {frequency:g} Hz, and 3psf needs 1",
            code=Code.TOO_FEW_CYCLES,
            cycles=cycles,
            needed=1,
        )


def _doubts(x: NDArray[np.float64], sample_rate: float, sine: Sine, residual: float) -> list[str]:
    """Warnings for a stated frequency that the record does not bear out."""
    size, hertz = len(x), sample_rate / math.tau
    stated = sine.omega * hertz
    explained = abs(sine.phasor) ** 2 * size / 2
    if (size - 3) * math.log1p(explained / max(residual, 1e-300)) < _SIGNIFICANT**2:
        # This refuses noise alone. Otherwise the caller may well be measuring a minor component.
        strongest = strongest_tone(x, sample_rate).omega * hertz
        return [
            Notice(
                f"little stands out at {stated:g} Hz; the strongest tone is at {strongest:g} Hz",
                code=Code.WEAK_TONE,
                frequency=stated,
                strongest=strongest,
            )
        ]
    free = improve(x, sine, frequency=True)
    change = abs(free.sine.omega - sine.omega)
    u_omega = math.sqrt(free.residual / (size - 4)) * free.sensitivity
    # The second term is the phase error at the record's ends, in radians.
    if change > _SIGNIFICANT * u_omega and change * size / 2 > 1e-3:
        return [
            Notice(
                f"the tone is not quite at {stated:g} Hz, which biases its amplitude and phase",
                code=Code.OFF_FREQUENCY,
                frequency=stated,
            )
        ]
    return []
