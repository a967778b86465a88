"""A record with sudden changes: measure its steady stretches, and join what they say.

A step of phase or an outage says nothing about the frequency, and a fit across it is pulled.
"""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft
from scipy.special import chdtri

from estimators._auto._fundamental import MAINS, choose_start, is_near
from estimators._auto._lines import RESOLVED
from estimators._auto._model import Fit, Model, fit_model, highest_order
from estimators._auto._repeats import (
    FEWEST_SAMPLES_A_CYCLE,
    Changes,
    Repeats,
    Stretch,
    find_changes,
    pieces,
)
from estimators._auto._start import Start, all_orders
from estimators._auto._wander import Wander
from estimators._auto._whole import (
    NOTABLE_CHANGE,
    NOTABLE_STEP,
    NOTABLE_SWING,
    Draft,
    fit_whole,
    take_means,
    transient,
    unsteady_amplitude,
    unsteady_frequency,
)
from estimators._fourier import squared_rfft
from estimators._harmonic._basis import Real
from estimators._notice import Code, EstimationError, with_code
from estimators._result import Disturbance
from estimators._taper import carrier

_SETTLING = (Code.UNSTEADY_AMPLITUDE, Code.UNSTEADY_FUNDAMENTAL, Code.TRANSIENT)
_CHANGES = ("modulation", "transient")
_FEWEST_CYCLES = 3
_SETTLING_CYCLES = 10
_LONG = 100  # cycles, over which a moving phase is the supply's own wander
_MOST_STRETCHES = 12
_NEARLY_ALL = 0.9  # of the record, repeating


@dataclass(frozen=True)
class _Part:
    """A measured stretch. `phase` is the fundamental's at the sample `middle`."""

    stretch: Stretch
    draft: Draft

    @property
    def length(self) -> int:
        return self.stretch.stop - self.stretch.start

    @property
    def middle(self) -> float:
        return self.stretch.start + (self.length - 1) / 2

    @property
    def amplitude(self) -> float:
        return float(abs(self.draft.phasors[1]))

    @property
    def phase(self) -> float:
        turned = math.pi * self.draft.frequency * (self.length - 1)
        return cmath.phase(self.draft.phasors[1]) + turned

    @property
    def u_phase(self) -> float:
        noise = math.sqrt(2 * self.draft.variance / self.length) / self.amplitude
        return max(noise, math.tau * self.draft.u_frequency * self.length / math.sqrt(12))


@dataclass(frozen=True)
class _Mean:
    frequency: float
    u: float


def fit_switched(x: Real, sample_rate: float, start: Start, nominal: float | None) -> Draft | None:
    """None if the record has no sudden change, or no steady stretch."""
    frequency = _best_frequency(x, _guesses(x, sample_rate, start, nominal))
    if frequency is None or (changes := find_changes(x, frequency)) is None:
        return None
    rival = None
    # The changes may have hidden the fundamental, which a steady stretch shows plainly.
    longest = max(changes.stretches, key=lambda each: each.stop - each.start)
    if (longest.stop - longest.start) * frequency >= _FEWEST_CYCLES:
        own = choose_start(_centred(x, longest), sample_rate, nominal)
        rival = own.rival
        if not is_near(own.model.frequency, frequency):
            frequency = _best_frequency(x, [own.model.frequency])
            if frequency is None or (changes := find_changes(x, frequency)) is None:
                return None
    parts = _measure(x, changes.stretches, frequency, sample_rate)
    if not parts:
        return None
    draft = _describe(x, parts, changes, sample_rate)
    return replace(draft, rival=rival, left_out=_left_out(x, changes.stretches, draft.frequency))


def _cycles(x: Real, frequency: float) -> Real:
    """A view with a row for each cycle, to the nearest sample."""
    period = round(1 / frequency)
    return x[: len(x) // period * period].reshape(-1, period)


def _left_out(x: Real, stretches: list[Stretch], frequency: float) -> float:
    """The share of the record that is in no stretch, if the level is much the same throughout."""
    levels = _cycles(x, frequency).std(axis=1)
    if levels.min() < 0.6 * levels.max():
        return 0.0
    gaps = np.diff(np.concatenate(((0,), np.ravel(stretches), (len(x),))))[::2]
    return float(gaps[gaps * frequency > 2].sum()) / len(x)  # a sudden change leaves less


def _mean_amplitude(x: Real, fit: Fit) -> float:
    """The mean of each cycle's fundamental. A taper would blur the bursts, and miss the ends."""
    frequency = fit.model.frequency
    rows = _cycles(fit.residual, frequency)
    period = rows.shape[1]
    kernel = 2 / period * carrier(frequency, np.arange(period))
    starts = period * np.arange(len(rows))
    local = (rows @ kernel.real + 1j * (rows @ kernel.imag)) * carrier(frequency, starts)
    steady = fit.phasors[1] * cmath.exp(-1j * math.pi * frequency * (len(x) - 1))
    return float(np.abs(steady + local).mean())


def _guesses(x: Real, sample_rate: float, start: Start, nominal: float | None) -> list[float]:
    frequency = start.model.frequency
    supplies = [hertz / sample_rate for hertz in MAINS] if nominal is None else [nominal]
    if near := [each for each in supplies if is_near(frequency, each)]:
        return [frequency, *near]
    # The taper hides the record's ends. Without it, a fault's offset must be weighed down.
    length = fft.next_fast_len(len(x), real=True)
    padded = np.zeros(length, np.float32)
    padded[: len(x)] = x
    power = squared_rfft(padded)
    power *= np.arange(len(power))
    return [frequency, float(power.argmax()) / length, *supplies]


def _best_frequency(x: Real, guesses: list[float]) -> float | None:
    """The frequency, near one of the guesses, at which most of the record repeats."""
    tried: list[Repeats] = []
    for guess in guesses:
        fits = _FEWEST_CYCLES / len(x) <= guess <= 1 / FEWEST_SAMPLES_A_CYCLE
        if fits and not any(abs(guess / each.frequency - 1) < 0.03 for each in tried):
            parts = (x[start:stop] for start, stop in pieces(len(x), guess))
            tried.append(Repeats(max(parts, key=np.var), guess))
            if tried[-1].score > _NEARLY_ALL:
                break
    return max(tried, key=lambda each: each.score).frequency if tried else None


def _centred(x: Real, stretch: Stretch) -> Real:
    part = x[stretch.start : stretch.stop]
    return part - part.mean()


def _measure(
    x: Real, stretches: list[Stretch], frequency: float, sample_rate: float
) -> list[_Part]:
    parts = []
    longest = sorted(stretches, key=lambda each: each.start - each.stop)[:_MOST_STRETCHES]
    for stretch in sorted(longest):
        y = _centred(x, stretch)
        if len(y) * frequency < RESOLVED:
            start = Start(all_orders(len(y), frequency), math.inf, None, expected=True)
        else:
            start = choose_start(y, sample_rate, frequency)
        try:
            draft = fit_whole(y, start, sample_rate)
        except EstimationError:
            continue
        if abs(draft.frequency / frequency - 1) < 0.1:
            draft.u_frequency = max(draft.u_frequency, _unsettled(draft, len(y)))
            parts.append(_Part(stretch, draft))
    return parts


def _unsettled(draft: Draft, size: int) -> float:
    """While a waveform settles, its phase may move by as much as its shape, at any frequency."""
    if not with_code(draft.warnings, *_SETTLING):
        return 2 * math.ulp(draft.frequency)
    change = math.hypot(*(d.rms for d in draft.disturbances if d.kind in _CHANGES))
    return float(change / abs(draft.phasors[1]) / size)


def _mean_frequency(parts: list[_Part], size: int) -> _Mean:
    """The best mean if the stretches agree. The more they differ, the more it is by time."""
    frequencies = np.array([part.draft.frequency for part in parts])
    variances = np.array([part.draft.u_frequency for part in parts]) ** 2
    weights = 1 / variances
    mean = _Mean(float(np.average(frequencies, weights=weights)), float(weights.sum() ** -0.5))
    if len(parts) == 1:
        return mean
    misfit, freedom = float(weights @ (frequencies - mean.frequency) ** 2), len(parts) - 1
    if misfit < chdtri(freedom, 1e-3) and not any(part.draft.followed for part in parts):
        return _in_phase(parts, replace(mean, u=mean.u * math.sqrt(max(misfit / freedom, 1))))
    # DerSimonian and Laird's estimate of the variance between the stretches.
    others = np.array([np.delete(weights, k).sum() for k in range(len(parts))])
    between = max(misfit - freedom, 0) * weights.sum() / float(weights @ others)
    lengths = _durations(parts, size)
    wanders = any(p.draft.followed and p.length * mean.frequency > _LONG for p in parts)
    weights = lengths if wanders else 1 / (variances + between * lengths.mean() / lengths)
    weights = weights / weights.sum()
    u = math.sqrt(float(weights**2 @ variances) + between / (4 * len(parts)))
    return _Mean(float(weights @ frequencies), u)


def _durations(parts: list[_Part], size: int) -> Real:
    """The samples that each stretch speaks for: its own, and half of a short gap beside it."""
    starts, stops = np.array([part.stretch for part in parts], float).T
    gaps = np.minimum(starts[1:] - stops[:-1], 2 / parts[0].draft.frequency)
    lengths = stops - starts + (np.append(gaps, 0) + np.append(0, gaps)) / 2
    if _is_stepped(parts):
        # After a fault or a step of load, the phase moves for some cycles at any frequency.
        settling = np.where(starts > 0, _SETTLING_CYCLES / parts[0].draft.frequency, 0)
        lengths = np.maximum(lengths - settling, lengths / 20)
    return np.asarray(lengths)


def _is_stepped(parts: list[_Part]) -> bool:
    amplitudes = [part.amplitude for part in parts]
    return bool(np.ptp(amplitudes) > NOTABLE_STEP * max(amplitudes))


def _in_phase(parts: list[_Part], alone: _Mean) -> _Mean:
    """Add what the phases say, where the supply has kept its phase from stretch to stretch."""
    chains: list[list[tuple[_Part, float]]] = []  # each stretch with its phase less the mean's
    mean, links = alone, 0
    for part in parts:
        for chain in chains:
            last, last_phase = chain[-1]
            time = math.tau * (part.middle - last.middle)
            jump = math.remainder(part.phase - last.phase - mean.frequency * time, math.tau)
            doubt = math.hypot(mean.u * time, last.u_phase, part.u_phase)
            if abs(jump) < 3.5 * doubt < 1:
                gained = jump + (mean.frequency - alone.frequency) * time
                chain.append((part, last_phase + gained))
                mean, links = _with_chains(alone, chains), links + 1
                break
        else:
            chains.append([(part, 0.0)])
    if not links:
        return alone
    # A step of phase may have been too small to see, though hardly at every link.
    return replace(mean, u=math.hypot(mean.u, (mean.frequency - alone.frequency) / links))


def _with_chains(alone: _Mean, chains: list[list[tuple[_Part, float]]]) -> _Mean:
    information, moment = alone.u**-2, 0.0
    for chain in chains:
        weights = np.array([part.u_phase**-2 for part, _ in chain])
        time = math.tau * np.array([part.middle for part, _ in chain])
        time -= np.average(time, weights=weights)
        information += float(weights @ time**2)
        moment += float(weights * time @ [phase for _, phase in chain])
    return _Mean(alone.frequency + moment / information, information**-0.5)


def _describe(x: Real, parts: list[_Part], changes: Changes, sample_rate: float) -> Draft:
    """The stretches' frequency, with the whole record's mean amplitudes."""
    mean = _mean_frequency(parts, len(x))
    best = min(parts, key=lambda part: part.draft.u_frequency).draft
    first = parts[0]
    if abs(first.draft.frequency - mean.frequency) > 3 * first.draft.u_frequency:
        phase = first.phase - math.tau * first.draft.frequency * first.middle
    else:
        phase = first.phase - math.tau * mean.frequency * first.middle
    draft, wander = means_at(x, mean.frequency, mean.u, phase, best)

    draft.warnings += _swing(parts, sample_rate)
    if _is_stepped(parts) or np.ptp(wander.amplitude) > 2 * NOTABLE_CHANGE * wander.mean_amplitude:
        draft.warnings.append(unsteady_amplitude(wander))
    if draft.warnings:
        draft.disturbances.append(Disturbance("modulation", mean.frequency, wander.rms))
    else:
        rms = math.sqrt(max(wander.fit.variance - best.variance, 0))
        draft.disturbances.append(Disturbance("transient", mean.frequency, rms))
        if changes.largest > NOTABLE_STEP:
            draft.warnings.append(transient(changes.sample / sample_rate))
    draft.disturbances += [each for each in best.disturbances if each.kind.endswith("harmonic")]
    return draft


def means_at(
    x: Real, frequency: float, u: float, phase: float, like: Draft
) -> tuple[Draft, Wander]:
    """The whole record's mean amplitudes at a frequency and a first phase that are known.

    `like` gives the harmonics and the noise.
    """
    orders = like.orders[like.orders <= highest_order(len(x), frequency)]
    fit = fit_model(x, Model(frequency, orders, np.empty(0)), leash=0)
    wander = Wander(fit, like.variance, 2 * fit.mean_square)
    draft = Draft(frequency, u, orders, fit.phasors, like.variance, [], [])
    take_means(draft, wander, phase)
    draft.phasors[1] = cmath.rect(_mean_amplitude(x, fit), phase)
    return draft, wander


def _swing(parts: list[_Part], sample_rate: float) -> list[str]:
    """A warning if the frequency surely differs between the stretches, or within one."""
    low = min(p.draft.frequency + 3 * p.draft.u_frequency for p in parts) * sample_rate
    high = max(p.draft.frequency - 3 * p.draft.u_frequency for p in parts) * sample_rate
    for part in parts:
        for notice in with_code(part.draft.warnings, Code.UNSTEADY_FREQUENCY):
            low, high = min(low, notice.fields["low"]), max(high, notice.fields["high"])
    return [unsteady_frequency(low, high)] if high - low > NOTABLE_SWING * low else []
