"""A fundamental whose level changes freely while its phase runs on, as a switched current's does.

Tones and tapers describe such a record badly, but the phase of each of its cycles is plain.
"""

import cmath
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from estimators._auto._switched import means_at
from estimators._auto._whole import Draft, unsteady_amplitude
from estimators._fourier import squared_rfft
from estimators._harmonic._basis import Complex, Real
from estimators._notice import Code, with_code
from estimators._result import Disturbance

_REACH = 0.15  # of the first guess, within which the tone is sought
_FEWEST_CYCLES = 3  # that must share the weight
_MOST_SAMPLES = 1 << 17  # beyond which a supply's own wander moves the phase
_IN_STEP = 0.03  # radians rms
_MOST_ASIDE = 0.1  # of the power
_BIASED = 0.003  # bins, by which a changing level may tilt the line unseen
_ASTRAY = 0.1  # bins
_SINE = 0.85  # of the power
_TREND = 0.04  # of the level, a cycle
_OUTLIER = 4  # times the usual miss, at which a cycle has no weight left
# Over a half cycle, ∫(θ·cos θ)² and the share of sin θ that a sloping level can mimic.
_SLOPE_ENERGY = math.pi**3 / 24 - math.pi / 4
_MIMICKED = math.pi / 8 / _SLOPE_ENERGY


class Coherent(NamedTuple):
    """In cycles a sample. `u` is from the scatter of the phases.

    `phase` is at the first sample, and `middle` is the sample at the centre of the power.
    """

    frequency: float
    u: float
    phase: float
    middle: float


def with_coherent_phase(x: Real, draft: Draft) -> Draft:
    """The draft of an unsteady record, at the cycles' own frequency if that is far the surer.

    The uncertainty does not fall: a phase that moves with the level would pass for a frequency.
    """
    size = len(x)
    swings = with_code(draft.warnings, Code.UNSTEADY_FREQUENCY)
    in_doubt = draft.u_frequency * size > _ASTRAY and len(draft.warnings) > len(swings)
    if swings and not in_doubt:
        return draft
    if (found := _fit_coherent(x, draft.frequency)) is None:
        return draft
    shift = found.frequency - draft.frequency
    agrees = abs(shift) < 3 * draft.u_frequency
    if found.u * (2 if agrees else 4) > draft.u_frequency:
        return draft
    if not agrees and draft.u_frequency * size < _BIASED:
        return draft
    u = math.hypot(draft.u_frequency, shift / 2)
    if abs(shift) * size < _ASTRAY:
        turned = draft.phasors * np.exp(-1j * math.tau * shift * found.middle * draft.orders)
        return replace(draft, frequency=found.frequency, u_frequency=u, phasors=turned)
    # What was found at so wrong a frequency says nothing.
    anew, wander = means_at(x, found.frequency, u, found.phase, draft)
    anew.warnings += [
        *with_code(draft.warnings, Code.FUNDAMENTAL_IN_DOUBT),
        unsteady_amplitude(wander),
    ]
    anew.disturbances.append(Disturbance("modulation", found.frequency, wander.rms))
    return replace(anew, rival=draft.rival)


def _fit_coherent(x: Real, guess: float) -> Coherent | None:
    """The frequency near `guess` from a line through the cycles' phases, if they keep to one."""
    if len(x) > _MOST_SAMPLES or not (_FEWEST_CYCLES + 1) / len(x) < guess < 1 / 8:
        return None
    frequency, time = _peak(x, guess), np.arange(len(x))
    for _ in range(4):
        turned = x * np.exp(-1j * math.tau * frequency * time)
        phase = cmath.phase(turned.sum())
        middles, level, sloping = _half_cycles(turned * cmath.rect(1, -phase), frequency, phase)
        # Only in a sine can a sloping level be told from the waveform's own shape.
        is_sine = 4 * frequency * np.vdot(level, level).real > _SINE * float(x @ x)
        if (line := _line(middles, sloping if is_sine and _has_trend(level) else level)) is None:
            return None
        frequency += line.slope / math.tau
    if line is None or line.scatter > _IN_STEP:
        return None
    u = math.hypot(line.u, line.slope) / math.tau  # the last step shows what is still unsettled
    return Coherent(frequency, u, phase - line.slope * line.middle, line.middle)


def _peak(x: Real, guess: float) -> float:
    """With no taper, the spectrum of a level that only rises and falls peaks at the carrier."""
    length = fft.next_fast_len(8 * len(x), real=True)
    padded = np.zeros(length, np.float32)
    padded[: len(x)] = x
    low, high = (round(guess * (1 + side * _REACH) * length) for side in (-1, 1))
    return (low + int(squared_rfft(padded)[low : high + 1].argmax())) / length


def _half_cycles(turned: Complex, frequency: float, phase: float) -> tuple[Real, Complex, Complex]:
    """The middle of each half cycle between the carrier's zeros, and two accounts of its phasor.

    The first takes the level for constant meanwhile. The second lets it slope, and is noisier.
    """
    first = (0.25 - phase / math.tau) % 0.5 / frequency
    zeros = np.arange(first, len(turned) - 1, 0.5 / frequency)
    middles, time = (zeros[1:] + zeros[:-1]) / 2, np.arange(len(turned))

    def sums(values: Complex) -> Complex:
        return np.diff(np.interp(zeros - 0.5, time, np.cumsum(values)))

    level = sums(turned)
    moments = math.tau * frequency * (sums(time * turned) - middles * level).real
    across = (level.imag + math.pi / 4 / _SLOPE_ENERGY * moments) / (1 - _MIMICKED)
    return middles, level, level.real + 1j * across


def _has_trend(halves: Complex) -> bool:
    """Whether the level mostly falls, or mostly rises, other than by steps."""
    sizes = np.abs(halves)
    before, after = sizes[2:-2] - sizes[:-4], sizes[4:] - sizes[2:-2]
    gradual = np.where(before * after > 0, np.sign(after) * np.minimum(abs(before), abs(after)), 0)
    return bool(abs(gradual @ sizes[2:-2]) > _TREND * (sizes @ sizes))


class _Line(NamedTuple):
    slope: float
    u: float
    scatter: float
    middle: float


def _line(middles: Real, halves: Complex) -> _Line | None:
    """Each cycle counts by its power, unless it holds a sudden change and so misses the line."""
    # An offset and even harmonics cancel between neighbouring halves.
    cycles, time = halves[1:] + halves[:-1], (middles[1:] + middles[:-1]) / 2
    if len(cycles) <= _FEWEST_CYCLES:
        return None
    sizes, phases = np.abs(cycles), np.angle(cycles)
    # A half beside a far weaker one may be cut short, and must first show that it fits.
    sides = np.pad(np.abs(halves), 1, "edge")
    whole = 3 * np.minimum(sides[:-2], sides[2:]) > sides[1:-1]
    weights = sizes**2 * (whole[1:] & whole[:-1])
    if weights.sum() < (sizes @ sizes) / 4 or _are_few(weights):
        weights = sizes**2
    if _are_few(trusted := weights):
        return None
    for _ in range(5):
        lever = time - (middle := float(np.average(time, weights=weights)))
        spread = float(weights @ lever**2)
        slope = float(weights * lever @ phases) / spread
        misses = phases - np.average(phases, weights=weights) - slope * lever
        scaled = np.abs(misses) * sizes
        usual = np.quantile(scaled, 0.5, weights=weights, method="inverted_cdf")
        used, weights = weights, sizes**2 / (1 + (scaled / (_OUTLIER * usual + 1e-300)) ** 4)
        if _are_few(weights):
            break
    if np.average(np.abs(misses) > 3 * _IN_STEP, weights=trusted) > _MOST_ASIDE:
        return None  # a part of the record goes its own way
    u = math.sqrt(2) * float(np.linalg.norm(used * lever * misses)) / spread
    return _Line(slope, u, math.sqrt(np.average(misses**2, weights=used)), middle)


def _are_few(weights: Real) -> bool:
    return bool(weights.sum() ** 2 <= _FEWEST_CYCLES * (weights @ weights))
