"""`auto`: from a record to an estimate, by one model of the whole or by its steady stretches."""

import cmath
import math

from estimators._auto._coherent import with_coherent_phase
from estimators._auto._fundamental import choose_start
from estimators._auto._lines import FEWEST_CYCLES
from estimators._auto._repeats import is_lone_pulse
from estimators._auto._switched import fit_switched
from estimators._auto._whole import Draft, fit_whole
from estimators._extremes import largest, smallest
from estimators._harmonic._basis import Real
from estimators._notice import Code, EstimationError, Notice, with_code
from estimators._result import Disturbance, Estimate, Harmonic

_SURELY_REPEATS = 4  # cycles that a steady model explains


def auto(x: Real, sample_rate: float, nominal_frequency: float | None = None) -> Estimate:
    """Fit the harmonics and other tones that the record itself shows to be there.

    A tapered spectrum picks the fundamental, near `nominal_frequency` if that is given. Least
    squares then fits DC, harmonics and free tones, and tests on the residual add or drop terms
    until only noise is left. If the fundamental drifts, its phase is followed instead, and the
    result is the mean frequency. If it changes suddenly, the steady stretches give the frequency.
    """
    nominal = None if nominal_frequency is None else nominal_frequency / sample_rate
    if nominal is not None:
        _check_nominal(nominal, len(x), sample_rate)
    # A power of two scales exactly, and suits the spectra, which are in single precision.
    x = x.copy()
    scale = math.ldexp(1, math.frexp(max(largest(x), -smallest(x)))[1])
    x *= 1 / scale
    mean = float(x.sum()) / len(x)
    x -= mean
    draft = _draft(x, sample_rate, nominal)
    if draft.warnings:
        draft = with_coherent_phase(x, draft)
    orders, phasors = draft.orders.tolist(), draft.phasors.tolist()
    harmonics = [
        Harmonic(order, scale * abs(phasor), cmath.phase(phasor))
        for order, phasor in zip(orders[1:], phasors[1:], strict=True)
    ]
    return Estimate(
        frequency=float(draft.frequency * sample_rate),
        amplitude=harmonics[0].amplitude,
        phase=harmonics[0].phase,
        u_frequency=float(max(draft.u_frequency, 2 * math.ulp(draft.frequency)) * sample_rate),
        converged=draft.converged,
        warnings=draft.warnings + _doubts(draft, len(x), sample_rate, nominal),
        offset=scale * (mean + phasors[0].real),
        noise_rms=scale * math.sqrt(draft.variance),
        harmonics=tuple(harmonics),
        disturbances=tuple(
            Disturbance(each.kind, float(each.frequency * sample_rate), scale * float(each.rms))
            for each in draft.disturbances
        ),
    )


def _check_nominal(nominal: float, size: int, sample_rate: float) -> None:
    hertz = nominal * sample_rate
    if nominal >= 0.5:
        raise EstimationError(
            f"the nominal frequency, {hertz:g} Hz, must be under half the sample rate, "
            f"{sample_rate / 2:g} Hz",
            code=Code.NEAR_NYQUIST,
            frequency=hertz,
        )
    if nominal * size < 0.98 * FEWEST_CYCLES:
        raise EstimationError(
            f"too few cycles: the record holds {nominal * size:.2f} of the nominal {hertz:g} Hz, "
            f"and {FEWEST_CYCLES} are needed",
            code=Code.TOO_FEW_CYCLES,
            cycles=nominal * size,
            needed=FEWEST_CYCLES,
        )


def _draft(x: Real, sample_rate: float, nominal: float | None) -> Draft:
    start = choose_start(x, sample_rate, nominal)
    try:
        whole = fit_whole(x, start, sample_rate)
    except EstimationError:
        if switched := fit_switched(x, sample_rate, start, nominal):
            return switched
        raise
    if whole.explained and whole.frequency * len(x) >= _SURELY_REPEATS:
        return whole
    if switched := fit_switched(x, sample_rate, start, nominal):
        return _better(whole, switched)
    if is_lone_pulse(x, whole.frequency):
        raise EstimationError(
            f"too few cycles: the record holds a single pulse, or under {FEWEST_CYCLES} cycles "
            "of a pulsed waveform",
            code=Code.TOO_FEW_CYCLES,
            needed=FEWEST_CYCLES,
        )
    return whole


def _better(whole: Draft, switched: Draft) -> Draft:
    """The whole record's frequency serves if the changes have not pulled it, and is far surer."""
    swings = [bool(with_code(each.warnings, Code.UNSTEADY_FREQUENCY)) for each in (whole, switched)]
    if swings[0] and switched.left_out > (0 if swings[1] else 0.25):
        return whole  # the rest runs at other frequencies, and belongs in the mean
    gap = abs(whole.frequency - switched.frequency)
    if gap < 2 * switched.u_frequency and 3 * whole.u_frequency < switched.u_frequency:
        whole.warnings, whole.rival = whole.warnings or switched.warnings, switched.rival
        whole.u_frequency = math.hypot(whole.u_frequency, gap / 2)
        return whole
    return switched


def _doubts(draft: Draft, size: int, sample_rate: float, nominal: float | None) -> list[str]:
    """Warnings about which line is the fundamental."""
    hertz = draft.frequency * sample_rate
    doubts: list[str] = []
    if draft.rival is not None:
        rival = draft.rival * sample_rate
        text = f"the fundamental is in doubt: it could also be {rival:.6g} Hz"
        doubts.append(Notice(text, code=Code.FUNDAMENTAL_IN_DOUBT, rival=rival))
    if nominal is not None and abs(draft.frequency / nominal - 1) > 0.1:
        doubts.append(
            Notice(
                f"the fundamental, {hertz:.6g} Hz, is far from the nominal "
                f"{nominal * sample_rate:g} Hz",
                code=Code.FAR_FROM_NOMINAL,
                frequency=hertz,
                nominal=nominal * sample_rate,
            )
        )
    if len(draft.orders) > 2 and abs(draft.phasors.item(1)) ** 2 * size < 20 * draft.variance:
        text = "the fundamental is lost in the noise: the frequency is from its harmonics"
        doubts.append(Notice(text, code=Code.WEAK_TONE, frequency=hertz))
    return doubts
