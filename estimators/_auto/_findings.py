"""Name what a fitted model holds besides the fundamental."""

import math

import numpy as np
from scipy.special import fdtri

from estimators._auto._model import Fit
from estimators._auto._noise import FALSE_ALARM
from estimators._harmonic._basis import Complex, Real

# A tone within this many bins of a harmonic cannot be told from a slow change of that harmonic.
_MERGED = 0.25


def split(fit: Fit) -> tuple[Complex, list[tuple[str, float, float]]]:
    """The harmonics' mean phasors, and each disturbance's kind, frequency and rms value."""
    model, size = fit.model, len(fit.residual)
    count = len(model.orders)
    phasors = fit.phasors[:count].copy()
    if not len(model.extra):
        return phasors, []
    tones, amplitudes = model.tones, np.abs(fit.phasors)
    found: list[tuple[str, float, float]] = []
    bins = (model.extra[:, None] - tones[:count]) * size
    nearest = np.abs(bins).argmin(axis=1)
    merged = np.abs(bins).min(axis=1) < np.where(nearest == 0, 1, _MERGED)
    time = (np.arange(64) + 0.5) / 64 - 0.5
    for harmonic in np.unique(nearest[merged]):
        members = merged & (nearest == harmonic)
        beats = np.exp(2j * np.pi * time[:, None] * bins[members, harmonic])
        envelope = beats @ fit.phasors[count:][members]
        phasors[harmonic] += np.sinc(bins[members, harmonic]) @ fit.phasors[count:][members]
        if harmonic == 0:
            found.append(("offset drift", 0.0, float(envelope.real.std())))
        else:
            found.append(("modulation", float(tones[harmonic]), envelope.std() / math.sqrt(2)))
    for index in np.flatnonzero(~merged) + count:
        if _is_sideband(index, tones * size, amplitudes):
            kind = "sideband"
        else:
            kind = "subharmonic" if tones[index] < model.frequency else "interharmonic"
        found.append((kind, float(tones[index]), float(amplitudes[index]) / math.sqrt(2)))
    return phasors, sorted(found, key=lambda entry: -entry[2])


def _is_sideband(index: int, bins: Real, amplitudes: Real) -> bool:
    """Whether a tone has a twin of like size on the other side of a stronger line."""
    carriers = bins[1:][amplitudes[1:] > 1.2 * amplitudes[index]]
    twins = bins[np.abs(amplitudes - amplitudes[index]) < 0.2 * amplitudes[index]]
    twins = twins[twins != bins[index]]
    return bool((np.abs(bins[index] + twins[:, None] - 2 * carriers) < 0.15).any())


def burst(residual: Real, frequency: float) -> tuple[float, float, float] | None:
    """Where the residual is far stronger than elsewhere: the sample, its rms there and overall."""
    size = len(residual)
    length = max(min(round(1 / frequency), size // 8), 8)
    count = size // length
    if count < 4:
        return None
    blocks = residual[: count * length].reshape(count, length)
    power = np.einsum("ij,ij->i", blocks, blocks) / length
    power[-1] = max(power[-1], residual[-length:] @ residual[-length:] / length)
    worst = int(power.argmax())
    usual = float(np.sort(power)[count // 2])
    # Coloured noise has fewer degrees of freedom than samples, so few are counted on.
    freedom = min(length, 8)
    if power[worst] <= usual * fdtri(freedom, freedom * count / 2, 1 - FALSE_ALARM / 10 / count):
        return None
    excess = float(np.maximum(power - usual, 0).mean())
    return (worst + 0.5) * length, math.sqrt(power[worst]), math.sqrt(excess)
