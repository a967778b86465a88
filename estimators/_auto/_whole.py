"""One model for a whole record or stretch, with what was found and what is doubtful."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.fft import next_fast_len

from estimators._auto._aliasing import Edges, between_edges, find_edges, without_aliased_votes
from estimators._auto._findings import find_burst, split
from estimators._auto._lines import FEWEST_CYCLES, Tapered
from estimators._auto._model import Orders
from estimators._auto._noise import FALSE_ALARM, median_level, tapered_spectrum, threshold
from estimators._auto._search import Outcome, search
from estimators._auto._start import Start, is_skirt, start_at
from estimators._auto._wander import FEWEST_TRACKED_CYCLES, Wander
from estimators._extremes import largest
from estimators._harmonic._basis import Complex, Real
from estimators._harmonic._solver import InseparableError
from estimators._notice import Code, EstimationError, Notice
from estimators._result import Disturbance

_SLIGHT = 1e-3  # of the fundamental: a change that leaves the steady fit the better estimate
# Mains changes by less than these. That raises u_frequency and is listed, but is no warning.
NOTABLE_CHANGE = 0.04  # of the fundamental, from least to most
NOTABLE_STEP = 0.008  # of the fundamental, within a few cycles
NOTABLE_SWING = 1.5e-3  # of the frequency, from lowest to highest
_MINUTE = 3000  # cycles, beyond which mains may swing three times as far
_NOTABLE_PHASE = 0.01  # radians rms; less is jitter, however fast
_VAGUE = 0.03  # bins of uncertainty, at which coloured noise alone can pass for a tone
_NO_TONE = "no tone stands out from the noise, or the record holds too few cycles of one"


@dataclass
class Draft:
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
    explained: bool = False  # the steady model leaves only white noise
    left_out: float = 0.0  # the share of the record that is live, but in no steady stretch
    rival: float | None = None  # another frequency with a claim to be the fundamental


def fit_whole(x: Real, start: Start, sample_rate: float) -> Draft:
    """Fit a record with no mean from `start`, and follow its fundamental if that changes."""
    outcome, draft = _steady(x, start)
    if start.lead > 1 and not start.expected and _is_skirt(draft, outcome):
        del outcome  # it holds arrays as long as the record
        spectrum = Tapered(x)
        start = start_at(spectrum, spectrum.strongest)
        outcome, draft = _steady(x, start)
    draft.rival = start.rival
    _check_extent(draft, outcome)
    edges = find_edges(x, outcome.fit, outcome.noise)
    if safer := without_aliased_votes(x, outcome, edges):
        outcome, draft = safer, replace(_drafted(safer), rival=draft.rival)
    if not (outcome.noise.white and outcome.steady):
        _allow_for_change(draft, outcome, edges, sample_rate)
    _look_for_transient(draft, outcome, edges, sample_rate)
    vague = draft.u_frequency * len(x) > _VAGUE and not outcome.noise.white
    if vague and not (draft.warnings or draft.followed):
        draft.warnings.append(
            Notice("the tone barely stands out from what surrounds it", code=Code.WEAK_TONE)
        )
    draft.u_frequency = math.hypot(draft.u_frequency, edges.uncertainty(outcome.fit, outcome.noise))
    if edges.steps and not draft.followed:
        _time_between_edges(x, draft)
    draft.explained = outcome.noise.white and outcome.steady and not draft.warnings
    return draft


def _time_between_edges(x: Real, draft: Draft) -> None:
    """Take the frequency of the smooth parts, if it is far surer and the edges bear it out."""
    if (timed := between_edges(x, draft.frequency)) is None:
        return
    shift = timed.frequency - draft.frequency
    if max(abs(shift) / 3, 3 * timed.u) < draft.u_frequency:
        draft.phasors = draft.phasors * np.exp(-1j * np.pi * (len(x) - 1) * shift * draft.orders)
        draft.frequency = timed.frequency
        if timed.repeats:  # the slopes' own error adds a small share of the step
            draft.u_frequency = math.hypot(timed.u, shift / 20)


def _is_skirt(draft: Draft, outcome: Outcome) -> bool:
    unexplained = sum(each.rms**2 for each in draft.disturbances)
    unexplained += outcome.fit.variance - draft.variance
    return is_skirt(draft.orders[1:], np.abs(draft.phasors[1:]) ** 2 / 2, unexplained)


def _steady(x: Real, start: Start) -> tuple[Outcome, Draft]:
    try:
        outcome = search(x, start)
    except InseparableError:
        raise EstimationError(_NO_TONE, code=Code.NO_TONE) from None
    return outcome, _drafted(outcome)


def _drafted(outcome: Outcome) -> Draft:
    fit, noise = outcome.fit, outcome.noise
    model, size = fit.model, len(fit.residual)
    phasors, disturbances = split(fit)
    phasors *= np.exp(-1j * np.pi * (size - 1) * model.frequency * model.orders)
    u = fit.uncertainties(fit.variance if noise.white else noise.levels).item(0)
    if len(model.extra):
        # A faint tone that beats only once or twice may as well be the fundamental's own wander.
        sizes = np.abs(fit.phasors[len(model.orders) :] / fit.phasors[1])
        close = (np.abs(model.extra - model.frequency) * size < 3) & (sizes < NOTABLE_CHANGE / 4)
        u = math.hypot(u, *sizes[close] / (math.tau * size))
    return Draft(model.frequency, u, model.orders, phasors, noise.broadband, disturbances, [])


def _require_line(outcome: Outcome) -> None:
    """Refuse a record whose best line is one that noise could have made."""
    fit, noise = outcome.fit, outcome.noise
    strengths = fit.strengths[1 : len(fit.model.orders)]
    index = int(strengths.argmax()) + 1
    level, bins = fit.variance, noise.bins
    if not noise.white:
        level, bins = max(noise.levels[index], noise.beside(index)[0]), 8
    if largest(strengths) <= level * threshold(
        len(fit.residual) / FALSE_ALARM, min(bins, noise.bins)
    ):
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


def _allow_for_change(draft: Draft, outcome: Outcome, edges: Edges, sample_rate: float) -> None:
    """Look into a residual that is not white noise."""
    fit, noise = outcome.fit, outcome.noise
    size, frequency = len(fit.residual), fit.model.frequency
    amplitude = abs(draft.phasors[1])
    # Rounding the edges' times shakes the fundamental by up to this share of itself.
    shaken = 2 * frequency * edges.size / amplitude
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
        followed = (wander.phase_moves or wander.amplitude_moves) and wander.change > shaken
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
        if rms * math.sqrt(2) > max(NOTABLE_STEP, shaken) * amplitude:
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


def _look_for_transient(draft: Draft, outcome: Outcome, edges: Edges, sample_rate: float) -> None:
    burst = None if draft.followed else find_burst(outcome.fit, outcome.noise)
    if burst is None or burst.peak < 2 * edges.size * math.sqrt(draft.frequency):
        return
    draft.disturbances.append(Disturbance("transient", draft.frequency, burst.rms))
    if burst.peak > NOTABLE_STEP * np.abs(draft.phasors[1:]).max():
        draft.warnings.append(transient(burst.sample / sample_rate))


def _follow(draft: Draft, wander: Wander, sample_rate: float) -> None:
    """Replace the steady model's figures with means along the fundamental's own course."""
    course = wander.course()
    draft.disturbances.insert(0, Disturbance("modulation", course.frequency, wander.rms))
    if wander.change <= _SLIGHT:
        # The steady fit is still the better estimate, but is known no better than the course.
        offset = course.frequency - draft.frequency
        draft.u_frequency = max(draft.u_frequency, math.hypot(course.u_frequency, offset))
        return
    centre = draft.frequency
    draft.frequency, draft.u_frequency = course.frequency, course.u_frequency
    take_means(draft, wander, course.phase)
    if wander.phase_moves and wander.phase_rms > _NOTABLE_PHASE:
        low, high = centre + np.percentile(wander.deviation[wander.trusted], (1, 99))
        allowed = NOTABLE_SWING * (3 if np.ptp(wander.time) * centre > _MINUTE else 1)
        if high - low > allowed * centre:
            draft.warnings.append(unsteady_frequency(low * sample_rate, high * sample_rate))
    # A swing of frequency shakes the amplitude that the taper sees.
    own = not draft.warnings or wander.amplitude_rms > wander.phase_rms / 20
    if own and np.ptp(wander.amplitude) > NOTABLE_CHANGE * wander.mean_amplitude:
        draft.warnings.append(unsteady_amplitude(wander))


def take_means(draft: Draft, wander: Wander, phase: float) -> None:
    """Give the draft the mean harmonics along the record. `phase` is at the first sample."""
    orders, relative = wander.harmonics(max(50, int(draft.orders[-1])))
    draft.orders, draft.followed = np.concatenate(((0, 1), orders)), True
    phasors = np.concatenate(((draft.phasors[0], wander.mean_amplitude), relative))
    draft.phasors = phasors * np.exp(1j * phase * draft.orders)


def transient(time: float) -> Notice:
    text = f"a transient near {time:.4g} s does not fit the rest"
    return Notice(text, code=Code.TRANSIENT, time=time)


def unsteady_frequency(low: float, high: float) -> Notice:
    return Notice(
        f"the frequency is not steady (about {low:.6g} to {high:.6g} Hz, or a step of phase): "
        "the result is its mean",
        code=Code.UNSTEADY_FREQUENCY,
        low=low,
        high=high,
    )


def unsteady_amplitude(wander: Wander) -> Notice:
    low, high = (float(f(wander.amplitude)) / wander.mean_amplitude for f in (np.min, np.max))
    return Notice(
        f"the amplitude is not steady ({100 * low:.1f} to {100 * high:.1f} % of its mean): "
        "the result is its mean",
        code=Code.UNSTEADY_AMPLITUDE,
        low=low,
        high=high,
    )


def _check_extent(draft: Draft, outcome: Outcome) -> None:
    """Refuse or flag a tone that may be only a harmonic of something too slow to measure."""
    size, noise = len(outcome.fit.residual), outcome.noise
    cycles = draft.frequency * size
    slow = sum(d.rms**2 for d in draft.disturbances if d.frequency < 0.75 * draft.frequency)
    rest = float(np.vdot(draft.phasors[1:], draft.phasors[1:]).real) / 2
    if not noise.white:
        low = float(noise.band(0, 0.6 * draft.frequency).mean()) * 1.2 * draft.frequency
        slow, rest = slow + low, rest + max(outcome.fit.variance - low, 0)
    # Tones that crowd each other may be large, and cancel.
    slow = min(slow, outcome.fit.mean_square - rest)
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
