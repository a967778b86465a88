"""Name what a fitted model holds besides the fundamental."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri

from estimators._auto._model import Fit
from estimators._auto._noise import FALSE_ALARM, Noise
from estimators._extremes import largest, smallest
from estimators._harmonic._basis import Complex, Real
from estimators._result import Disturbance

# A tone within this many bins of a harmonic cannot be told from a slow change of that harmonic.
_MERGED = 0.25


def split(fit: Fit) -> tuple[Complex, list[Disturbance]]:
    """The harmonics' mean phasors, and the disturbances, in cycles a sample."""
    model, size = fit.model, len(fit.residual)
    count = len(model.orders)
    phasors = fit.phasors[:count].copy()
    if not len(model.extra):
        return phasors, []
    tones = model.tones
    found: list[Disturbance] = []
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
            found.append(Disturbance("offset drift", 0.0, float(envelope.real.std())))
        else:
            found.append(
                Disturbance("modulation", float(tones[harmonic]), envelope.std() / math.sqrt(2))
            )
    lines, sizes = _lines(model.extra[~merged] * size, fit.phasors[count:][~merged], time)
    places = np.concatenate((lines, tones[1:count] * size))
    amplitudes = np.concatenate((sizes, np.abs(phasors[1:])))
    for index, line in enumerate(lines):
        if _is_sideband(index, places, amplitudes, len(lines)):
            kind = "sideband"
        else:
            kind = "subharmonic" if line < model.frequency * size else "interharmonic"
        found.append(Disturbance(kind, float(line) / size, float(sizes[index]) / math.sqrt(2)))
    return phasors, sorted(found, key=lambda entry: -entry.rms)


def _lines(bins: Real, phasors: Complex, time: Real) -> tuple[Real, Real]:
    """Place and amplitude of each tone. Tones that are nearly one, and may cancel, count as one."""
    order = np.argsort(bins)
    lines, sizes = [], []
    for group in np.split(order, np.flatnonzero(np.diff(bins[order]) > _MERGED) + 1):
        if len(group):
            lines.append(bins[group].mean())
            envelope = np.exp(2j * np.pi * time[:, None] * bins[group]) @ phasors[group]
            sizes.append(math.sqrt(np.vdot(envelope, envelope).real / len(time)))
    return np.array(lines), np.array(sizes)


def _is_sideband(index: int, bins: Real, amplitudes: Real, free: int) -> bool:
    """Whether one of the first `free` lines has a twin on the other side of a stronger line."""
    carriers = bins[amplitudes > 1.2 * amplitudes[index]]
    alike = np.abs(amplitudes[:free] - amplitudes[index]) < 0.2 * amplitudes[index]
    alike[index] = False
    return bool((np.abs(bins[index] + bins[:free][alike, None] - 2 * carriers) < 0.15).any())


def swings_in_phase(fit: Fit, levels: Real, share: float) -> bool:
    """Whether two tones either side of the fundamental move its phase by `share` of their size."""
    model, size = fit.model, len(fit.residual)
    count = len(model.orders)
    bins = (model.extra - model.frequency) * size
    close = np.abs(bins) < model.frequency * size / 2
    sides = fit.phasors[count:] / fit.phasors[1]
    # The share of a tone's size that its noise, and that of its neighbours, leaves in doubt.
    doubt = np.sqrt(levels / (fit.strengths + levels))[count:]
    sizes = np.abs(sides)
    twins = np.abs(bins[:, None] + bins) < 0.2
    upper, lower = np.nonzero(twins & (close & (bins > 0))[:, None])
    swing = np.abs(sides[upper] - sides[lower].conj())
    return bool((swing > sizes[upper] * (share + 6 * doubt[upper])).any())


@dataclass(frozen=True)
class Burst:
    """A stretch around `sample` where the residual has the rms value `peak`."""

    sample: float
    peak: float
    rms: float  # over the whole record


def find_burst(fit: Fit, noise: Noise) -> Burst | None:
    """Where the residual is far stronger than elsewhere, if anywhere."""
    residual = fit.residual
    length = max(min(round(1 / fit.model.frequency), len(residual) // 12), 4)
    if len(residual) < 8 * length:
        return None
    gaussian = math.sqrt(2 * noise.variance * math.log(len(residual)))
    if noise.white and max(largest(residual), -smallest(residual)) < 1.15 * gaussian:
        return None
    power = _block_power(residual, length)
    if power.max() < 10 * noise.rounding:
        return None
    # Coloured noise may have as little as one degree of freedom a block; its differences have more.
    worst = _outlier(power, min(length, 8) if noise.white else 1)
    if worst is None and not noise.white:
        worst = _outlier(_block_power(np.diff(residual), length), min(length / 2, 4))
    if worst is None:
        return None
    excess = np.maximum(power - np.median(power), 0).mean()
    sample = min((worst + 0.5) * length, len(residual) - length / 2)
    return Burst(sample, math.sqrt(power[worst]), math.sqrt(excess))


def _block_power(x: Real, length: int) -> Real:
    """Mean squares of whole blocks, and of one more that ends with the record."""
    blocks = x[: len(x) // length * length].reshape(-1, length)
    return np.append(np.einsum("ij,ij->i", blocks, blocks), x[-length:] @ x[-length:]) / length


def _outlier(power: Real, freedom: float) -> int | None:
    count, worst = len(power), int(power.argmax())
    limit = fdtri(freedom, freedom * count / 2, 1 - FALSE_ALARM / 10 / count)
    return worst if power[worst] > limit * np.sort(power)[count // 2] else None
