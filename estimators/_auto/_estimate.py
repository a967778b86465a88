"""`auto`: from a record to an estimate, with what was found and what is doubtful."""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len

from estimators._auto._findings import find_burst, split
from estimators._auto._model import Orders
from estimators._auto._noise import FALSE_ALARM, median_level, tapered_spectrum, threshold
from estimators._auto._search import Outcome, search
from estimators._auto._start import FEWEST_CYCLES, Start, find_start, is_skirt, start_at_strongest
from estimators._auto._wander import FEWEST_TRACKED_CYCLES, Wander
from estimators._harmonic._basis import Complex, Real
from estimators._harmonic._solver import InseparableError
from estimators._notice import Code, EstimationError, Notice
from estimators._result import Disturbance, Estimate, Harmonic

# Changes below this share of the fundamental raise u_frequency and are listed, but are no warning.
_NOTABLE = 1e-3
_VAGUE = 0.03  # bins of uncertainty, at which coloured noise alone can pass for a tone
_NO_TONE = "no tone stands out from the noise, or the record holds too few cycles of one"


@dataclass
class _Draft:
    """An estimate in cycles a sample and scaled units, with phasors at the first sample."""

    frequency: float
    u_frequency: float
    orders: Orders
    phasors: Complex
    variance: float
    disturbances: list[Disturbance]
    warnings: list[str]
    converged: bool = True
    followed: bool = False  # the figures are means along a changing fundamental


def auto(x: Real, sample_rate: float) -> Estimate:
    """Fit the harmonics and other tones that the record itself shows to be there.

    A tapered spectrum picks the fundamental. Least squares then fits DC, harmonics and free tones,
    and tests on the residual add or drop terms until only noise is left. If the fundamental itself
    changes, its phase is followed instead, and the result is the mean frequency.
    """
    # A power of two scales exactly, and suits the spectra, which are in single precision.
    scale = math.ldexp(1, math.frexp(max(x.max(), -x.min()))[1])
    x = x * (1 / scale)
    mean = float(x.sum()) / len(x)
    x -= mean
    start = find_start(x)
    outcome, draft = _steady(x, start)
    unexplained = sum(each.rms**2 for each in draft.disturbances)
    unexplained += outcome.fit.variance - draft.variance
    if is_skirt(draft.orders[1:], np.abs(draft.phasors[1:]) ** 2 / 2, unexplained):
        del outcome  # it holds arrays as long as the record
        start = start_at_strongest(x)
        outcome, draft = _steady(x, start)
    size = len(x)
    del x
    _check_extent(draft, outcome)
    if not (outcome.noise.white and outcome.steady):
        _allow_for_change(draft, outcome, sample_rate)
    _look_for_transient(draft, outcome, sample_rate)
    if not (draft.warnings or outcome.noise.white) and draft.u_frequency * size > _VAGUE:
        draft.warnings.append(
            Notice("the tone barely stands out from what surrounds it", code=Code.WEAK_TONE)
        )
    if start.rival is not None:
        draft.warnings.append(
            Notice(
                f"the fundamental is in doubt: it could also be {start.rival * sample_rate:.6g} Hz",
                code=Code.FUNDAMENTAL_IN_DOUBT,
                rival=start.rival * sample_rate,
            )
        )
    harmonics = tuple(
        Harmonic(order, scale * abs(phasor), cmath.phase(phasor))
        for order, phasor in zip(draft.orders[1:].tolist(), draft.phasors[1:].tolist(), strict=True)
    )
    return Estimate(
        frequency=float(draft.frequency * sample_rate),
        amplitude=harmonics[0].amplitude,
        phase=harmonics[0].phase,
        u_frequency=float(max(draft.u_frequency, 2 * math.ulp(draft.frequency)) * sample_rate),
        converged=draft.converged,
        warnings=draft.warnings,
        offset=scale * float(mean + draft.phasors[0].real),
        noise_rms=scale * math.sqrt(draft.variance),
        harmonics=harmonics,
        disturbances=tuple(
            Disturbance(each.kind, float(each.frequency * sample_rate), scale * float(each.rms))
            for each in draft.disturbances
        ),
    )


def _steady(x: Real, start: Start) -> tuple[Outcome, _Draft]:
    try:
        outcome = search(x, start)
    except InseparableError:
        raise EstimationError(_NO_TONE, code=Code.NO_TONE) from None
    fit, noise = outcome.fit, outcome.noise
    model, size = fit.model, len(fit.residual)
    phasors, disturbances = split(fit)
    phasors *= np.exp(-1j * np.pi * (size - 1) * model.frequency * model.orders)
    levels = np.full(len(fit.phasors), fit.variance) if noise.white else noise.levels
    u = float(fit.uncertainties(levels)[0])
    draft = _Draft(model.frequency, u, model.orders, phasors, noise.broadband, disturbances, [])
    return outcome, draft


def _require_line(outcome: Outcome) -> None:
    """Refuse a record whose best line is one that noise could have made."""
    fit, noise = outcome.fit, outcome.noise
    strengths = fit.strengths[1 : len(fit.model.orders)]
    index = int(strengths.argmax()) + 1
    level, bins = fit.variance, noise.bins
    if not noise.white:
        level, bins = max(noise.levels[index], noise.beside(index)[0]), 8
    if strengths.max() <= level * threshold(len(fit.residual) / FALSE_ALARM, min(bins, noise.bins)):
        raise EstimationError(_NO_TONE, code=Code.NO_TONE)


def _is_hump(outcome: Outcome) -> bool:
    """Whether a tone, though spread wide by a fault, stands above the spectrum on both sides."""
    fit, noise = outcome.fit, outcome.noise
    frequency = fit.model.frequency
    below, inside, above = (
        float(noise.band(low * frequency, high * frequency).mean())
        for low, high in ((0, 0.5), (0.5, 1.5), (1.5, 2.5))
    )
    inside += fit.strengths[1] / (frequency * len(fit.residual))
    return bool(inside > max(8 * below, 8 * above, 30 * median_level(noise.power)))


def _allow_for_change(draft: _Draft, outcome: Outcome, sample_rate: float) -> None:
    """Look into a residual that is not white noise."""
    fit, noise = outcome.fit, outcome.noise
    size, frequency = len(fit.residual), fit.model.frequency
    amplitude = abs(draft.phasors[1])
    followed = False
    if frequency * size >= FEWEST_TRACKED_CYCLES and frequency < 0.35:
        level, broadband = _noise_around(fit.residual, frequency)
        level = max(level, noise.rounding)
        hump = noise.band(0.6 * frequency, 1.4 * frequency)
        total = hump.mean() + fit.strengths[1] / (0.8 * frequency * size)
        if total < 10 * level and not _is_hump(outcome):
            _require_line(outcome)
        power = amplitude**2 + 3.2 * frequency * max(float(hump.mean()) - level, 0)
        wander = Wander(fit, level, power)
        followed = wander.phase_moves or wander.amplitude_moves
        if followed:
            _follow(draft, wander, sample_rate)
        if draft.followed:
            draft.variance = min(draft.variance, broadband)
    elif not _is_hump(outcome):
        _require_line(outcome)
    if not followed and not outcome.steady:
        beside, bins = noise.beside(1)
        rms = math.sqrt(2 * beside * bins / size)
        draft.disturbances.insert(0, Disturbance("modulation", frequency, rms))
        draft.u_frequency = max(draft.u_frequency, rms / amplitude / size)
        if rms * math.sqrt(2) > _NOTABLE * amplitude:
            draft.warnings.append(
                Notice(
                    f"the fundamental changes by about {141 * rms / amplitude:.2g} % within the "
                    "record: the result is an average",
                    code=Code.UNSTEADY_FUNDAMENTAL,
                    change=math.sqrt(2) * rms / amplitude,
                )
            )
    elif not followed and fit.unrest > draft.u_frequency:
        draft.converged = False
        draft.warnings.append(
            Notice(
                "the fit did not converge: no steady model describes the record",
                code=Code.NO_STEADY_MODEL,
            )
        )


def _noise_around(residual: Real, frequency: float) -> tuple[float, float]:
    """The noise variance by the fundamental but beyond its wander, and that of the whole band."""
    length = next_fast_len(len(residual), real=True)
    power = tapered_spectrum(residual, length)
    place = frequency * length
    reach = max(0.15 * place, 2)
    sides = (
        power[max(round(c * place - reach), 1) : round(c * place + reach)] for c in (0.45, 1.55)
    )
    # Few bins lie midway to the next harmonics; a wider stretch guards against a chance low.
    wide = power[1 : max(round(2 * place), 96)]
    return max(map(median_level, (wide, *(s for s in sides if len(s))))), median_level(power)


def _look_for_transient(draft: _Draft, outcome: Outcome, sample_rate: float) -> None:
    burst = None if draft.followed else find_burst(outcome.fit, outcome.noise)
    if burst is None:
        return
    draft.disturbances.append(Disturbance("transient", draft.frequency, burst.rms))
    if burst.peak > _NOTABLE * np.abs(draft.phasors[1:]).max():
        draft.warnings.append(
            Notice(
                f"a transient near {burst.sample / sample_rate:.4g} s does not fit the rest",
                code=Code.TRANSIENT,
                time=burst.sample / sample_rate,
            )
        )


def _follow(draft: _Draft, wander: Wander, sample_rate: float) -> None:
    """Replace the steady model's figures with means along the fundamental's own course."""
    course = wander.course()
    change = math.hypot(wander.phase_rms, wander.amplitude_rms)
    rms = wander.mean_amplitude * min(change, 1) / math.sqrt(2)
    draft.disturbances.insert(0, Disturbance("modulation", course.frequency, rms))
    if change <= _NOTABLE:
        # The steady fit is still the better estimate, but is known no better than the course.
        offset = course.frequency - draft.frequency
        draft.u_frequency = max(draft.u_frequency, math.hypot(course.u_frequency, offset))
        return
    centre, draft.followed = draft.frequency, True
    draft.frequency, draft.u_frequency = course.frequency, course.u_frequency
    orders, relative = wander.harmonics(max(50, int(draft.orders[-1])))
    draft.orders = np.concatenate(((0, 1), orders))
    phasors = np.concatenate(((draft.phasors[0], wander.mean_amplitude), relative))
    draft.phasors = phasors * np.exp(1j * course.phase * draft.orders)
    if wander.phase_moves and wander.phase_rms > _NOTABLE / 2:
        deviations = wander.deviation[wander.trusted]
        low, high = (centre + np.percentile(deviations, (1, 99))) * sample_rate
        draft.warnings.append(
            Notice(
                f"the frequency is not steady (about {low:.6g} to {high:.6g} Hz, or a step of "
                "phase): the result is its mean",
                code=Code.UNSTEADY_FREQUENCY,
                low=low,
                high=high,
            )
        )
    if wander.amplitude_rms > max(_NOTABLE / 2, wander.phase_rms / 20) or not draft.warnings:
        low, high = (100 * f(wander.amplitude) / wander.mean_amplitude for f in (min, max))
        draft.warnings.append(
            Notice(
                f"the amplitude is not steady ({low:.4g} to {high:.4g} % of its mean): "
                "the result is its mean",
                code=Code.UNSTEADY_AMPLITUDE,
                low=low / 100,
                high=high / 100,
            )
        )


def _check_extent(draft: _Draft, outcome: Outcome) -> None:
    """Refuse or flag a tone that may be only a harmonic of something too slow to measure."""
    size, noise = len(outcome.fit.residual), outcome.noise
    cycles = draft.frequency * size
    slow = sum(d.rms**2 for d in draft.disturbances if d.frequency < 0.75 * draft.frequency)
    rest = float(np.vdot(draft.phasors[1:], draft.phasors[1:]).real) / 2
    if not noise.white:
        low = float(noise.band(0, 0.6 * draft.frequency).mean()) * 1.2 * draft.frequency
        slow, rest = slow + low, rest + max(outcome.fit.variance - low, 0)
    if noise.white and slow <= rest:
        _require_line(outcome)
    if cycles < FEWEST_CYCLES or slow > 9 * rest:
        raise EstimationError(
            "too few cycles: the strongest component is a drift, or has under "
            f"{FEWEST_CYCLES} cycles in the record",
            code=Code.TOO_FEW_CYCLES,
            needed=FEWEST_CYCLES,
        )
    if not cycles < size / 2 - 0.5:
        raise EstimationError(
            "the strongest component lies at half the sample rate, where it cannot be measured",
            code=Code.NEAR_NYQUIST,
        )
    if slow > rest:
        draft.warnings.append(
            Notice(
                "a slow change is larger than this tone, which may be only a harmonic of it",
                code=Code.FUNDAMENTAL_IN_DOUBT,
            )
        )
    if cycles < 1.9:
        draft.warnings.append(
            Notice(
                f"the record holds only {cycles:.2f} cycles; two are needed",
                code=Code.TOO_FEW_CYCLES,
                cycles=cycles,
                needed=2,
            )
        )
