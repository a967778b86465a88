"""From windows of samples to frequency and phasor, with their uncertainties."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators._tracking._pmu._band import CYCLES, Band
from estimators._tracking._pmu._kernel import Complexes, image_leak, spread, weights
from estimators._tracking._pmu._models import Interferers, PlainModel, find_interferers
from estimators._tracking._result import HIGHEST, LOWEST, Flags, Floats

# The phasor's raised cosine, in periods. It is shorter than the frequency's, for class P's steps.
_PHASOR_LENGTH = 0.7
# A pass leaves at most about a hundredth of its own correction.
_PASSES, _SETTLED = 6, 1e-6
# Shares of the window's energy: a residual too small to hide an interferer that matters, the
# least that the fundamental must hold, and the most that the model may leave of the fundamental's.
# The standard's fastest modulation leaves about a tenth of the last.
_NEGLIGIBLE, _LEAST, _MISFIT = 1e-9, 1e-4, 0.003**2
# In times the residual of noise alone: where an interferer is sought, and what noise never gives.
_SUSPECT, _BEYOND_NOISE = 3.0, 8.0
# A tone is there if its amplitude is this many times its uncertainty.
_CLEAR = 8.0
# From the channels' phasors: the fundamental of one, or the positive sequence of a space vector.
_MIX = {1: np.array([1 + 0j]), 2: np.array([0.5, 0.5j])}


class Measured(NamedTuple):
    """One entry a window. `u_amplitude` is relative, and `u_frequency` lacks the frequency's
    curvature, which one window does not show.

    A window is sound if a tone is `present` and the model `fits`.
    """

    frequency: Floats
    phasor: Complexes
    u_frequency: Floats
    u_amplitude: Floats
    u_angle: Floats
    present: Flags
    fits: Flags
    backwards: Flags


def measure(band: Band, x: Floats, start: Floats) -> Measured:
    """`x` is shaped (windows, channels, samples), and is overwritten. `start` is the first
    sample's time, counted from the window's reporting instant."""
    _, channels, size = x.shape
    x -= x.mean(axis=2, keepdims=True)
    energy = np.vecdot(x, x).sum(axis=1)
    frequency, slopes = _settle(band, x, start, np.ones(len(x)))
    seen = x @ band.sequences.T
    plain = PlainModel(band, seen, frequency)
    fit = plain.fit
    # What the residual would be if it were only noise. A negligible one is taken to be that.
    noise, rows = fit.residual.copy(), np.flatnonzero(fit.residual > _NEGLIGIBLE * energy)
    noise[rows] = fit.freedom[rows] * _white_variance(x[rows], band.cycle / frequency[rows])
    suspect = np.flatnonzero(fit.residual > _SUSPECT * noise)
    if found := find_interferers(band, seen, frequency, plain, suspect):
        rows = found.rows
        x[rows] -= (found.shapes @ (found.solver @ seen[rows, ..., None]))[..., 0]
        frequency[rows], slopes[rows] = _settle(band, x[rows], start[rows], frequency[rows])
        fit.phasor[rows], fit.residual[rows], fit.freedom[rows] = found.fit
        noise[rows] = fit.freedom[rows] * _white_variance(x[rows], band.cycle / frequency[rows])
    structured = fit.residual > np.maximum(_BEYOND_NOISE * noise, _NEGLIGIBLE * energy)

    length = _PHASOR_LENGTH / frequency
    kernel = weights(start, band.cycle, size, frequency, length)[:, 0]
    phasor = (kernel[:, None] @ _joined(x))[:, 0, 0]
    gains = _noise_gains(band, kernel, slopes, phasor, channels, found)
    # Less two makes the standard deviation of Student's t. What is not noise is taken at its
    # worst, as if it all lay in one direction.
    deviation = np.sqrt(fit.residual / np.where(structured, channels, fit.freedom - 2))
    u_amplitude, u_angle, u_frequency = deviation * gains.T

    # The kernel averages the phasor's curvature, and lets a little of a changing image through.
    mix = _MIX[channels][:, None]
    forwards, mirrored = (fit.phasor * mix).sum(axis=1), (fit.phasor * mix.conj()).sum(axis=1)
    relative = _reciprocal(forwards[:, 0])
    curved = forwards[:, 2] * relative * spread(frequency, length)
    image = mirrored * relative[:, None]
    leak = image_leak(frequency, length, image)
    turning = image_leak(frequency, CYCLES - 1 / frequency, image, slope=True) / math.tau

    tone = np.abs(phasor) ** 2 * channels * size / 2
    clear = _CLEAR * gains[:, 0] * np.sqrt(fit.residual / fit.freedom) < 1
    clear |= structured & (2 * tone > energy)  # a fault is a misfit, not a want of signal
    return Measured(
        frequency,
        phasor,
        u_frequency=np.hypot(u_frequency, turning),
        u_amplitude=np.sqrt(u_amplitude**2 + curved.real**2 + leak**2),
        u_angle=np.sqrt(u_angle**2 + curved.imag**2 + leak**2),
        present=clear & (tone > _LEAST * energy) & (frequency > LOWEST) & (frequency < HIGHEST),
        fits=~structured | (fit.residual < _MISFIT * tone),
        backwards=np.abs(mirrored[:, 0]) > 2 * np.abs(forwards[:, 0]),
    )


def _noise_gains(
    band: Band,
    kernel: Complexes,
    slopes: Complexes,
    phasor: Complexes,
    channels: int,
    found: Interferers | None,
) -> Floats:
    """The deviations of relative amplitude, angle and frequency in white noise of variance 1."""
    level, slope = (np.sqrt(2 / channels * np.vecdot(w, w).real) for w in (kernel, slopes))
    inverse = _reciprocal(phasor)
    gains: Floats = np.column_stack((level, level, slope / math.tau)) * np.abs(inverse)[:, None]
    if found:
        # A sample then acts twice: by itself, and through the tone that was subtracted.
        rows = found.rows
        scale = (2 * _MIX[channels] * inverse[rows, None])[..., None]
        moved, turned = scale * kernel[rows, None], scale * slopes[rows, None] / math.tau
        effects = np.stack((moved.real, moved.imag, turned.imag), axis=2)
        effects -= effects @ found.shapes @ found.solver @ band.sequences
        gains[rows] = np.sqrt(np.vecdot(effects, effects).sum(axis=1))
    return gains


def _joined(x: Floats) -> Complexes:
    """The signal whose part at +f has the phasor's size, as a column a window."""
    joined = np.zeros((len(x), x.shape[2]), complex)
    if x.shape[1] == 1:
        np.multiply(x[:, 0], 2, out=joined.real)
    else:
        joined.real, joined.imag = x[:, 0], x[:, 1]
    return joined[..., None]


def _reciprocal(z: Complexes) -> Complexes:
    return np.divide(1, z, out=np.zeros_like(z), where=np.abs(z) > 1e-100)


class _Settled(NamedTuple):
    frequency: Floats
    slopes: Complexes


def _settle(band: Band, x: Floats, start: Floats, frequency: Floats) -> _Settled:
    """Tune the kernel until the phasor under it stops turning. `slopes` is its last h'."""
    column, frequency = _joined(x), frequency.copy()
    slopes, rows = np.empty((len(x), band.size), complex), np.arange(len(x))
    for _ in range(_PASSES):
        f = frequency[rows]
        both = weights(start[rows], band.cycle, band.size, f, CYCLES - 1 / f)
        level, slope = (both @ column)[..., 0].T
        turning = (slope * _reciprocal(level)).imag / math.tau
        frequency[rows], slopes[rows] = np.clip(f - turning, LOWEST, HIGHEST), both[:, 1]
        if not (moving := np.abs(turning) > _SETTLED).any():
            break
        if not moving.all():
            rows, column = rows[moving], column[moving]
    return _Settled(frequency, slopes)


def _white_variance(x: Floats, period: Floats) -> Floats:
    """The variance of each window's white noise, whatever else it holds.

    Third differences drop the low tones, a period's difference drops the harmonics, and the median
    drops steps.
    """
    rough = np.diff(x, 3)
    count = rough.shape[2] - int(x.shape[2] / (CYCLES * LOWEST)) - 2
    whole, share = period.astype(int), period[:, None, None] % 1
    later = sliding_window_view(rough, count + 1, axis=2)[np.arange(len(x)), :, whole]
    change = (1 - share) * later[..., :-1] + share * later[..., 1:] - rough[..., :count]
    # Third differences of white noise have 20 times its variance, and neighbours share -15.
    gain = 40 - 70 * (share * (1 - share))[:, 0, 0]
    median = np.partition(change**2, count // 2)[..., count // 2]
    variance: Floats = median.mean(axis=1) / (0.455 * gain)  # that of χ² with 1 degree
    return variance
