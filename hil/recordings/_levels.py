"""Rms, fundamental, phase and distortion at a known frequency, free of part-cycle error."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from estimators import EstimationError, HarmonicFit, fit_harmonics

_HIGHEST_ORDER = 50
_BLOCKS = 8
_BLOCK_CYCLES = (2, 50)
_FITTED_BLOCK_CYCLES = 8  # shorter blocks show a change, but are not fitted one by one
_UNSTEADY = 0.01  # rms change of the fundamental's phasor, relative to its size


@dataclass(frozen=True)
class Levels:
    """`phase` is in radians at the first sample. `thd` is None if no harmonic can be sampled.

    `mean_frequency` is given where the frequency moves too far for one sine to fit the record.
    """

    rms: float
    fundamental_rms: float
    phase: float
    thd: float | None
    mean_frequency: float | None = None
    warnings: tuple[str, ...] = ()


def measure_levels(x: NDArray[np.float64], rate: float, frequency: float, first: int) -> Levels:
    """`first` is the number of sample 0 in the file, for warnings."""
    cycles = len(x) * frequency / rate
    if cycles < 1:
        raise EstimationError(f"it holds only {cycles:.2g} cycles of {frequency:.6g} Hz")
    whole = fit_harmonics(x, rate, frequency, _orders(len(x), rate, frequency))
    block_cycles = float(np.clip(cycles / _BLOCKS, *_BLOCK_CYCLES))
    edges = np.linspace(0, len(x), max(1, int(cycles / block_cycles + 1e-9)) + 1).astype(int)
    fits, warnings = [whole], []

    changes = _changes(whole, rate, edges)
    spread = math.sqrt(np.mean(np.abs(changes) ** 2))
    noise = _noise_floor(whole.residual) * math.sqrt(
        6 / edges[1]
    )  # what white noise gives `spread`
    if len(changes) > 2 and spread > max(_UNSTEADY * abs(whole.phasors[0]), 2 * noise):
        if block_cycles >= _FITTED_BLOCK_CYCLES:
            fits = [_fit_block(x[a:b], rate, frequency) for a, b in pairwise(edges)]
        warnings.append(_describe_change(whole.phasors[0] + changes, edges + first, fits))

    # Noise alone has a highest peak too, about √(4·ln N / N) of its rms.
    peaks = [
        abs(fit.phasors[0]) ** 2 * len(fit.residual) / (4 * (math.log(len(x)) + 5))
        > np.mean(fit.residual**2)
        for fit in fits
    ]
    if not any(peaks):
        raise EstimationError("no tone stands out of its noise")
    levels = _combine(fits)
    mean = None
    if abs(whole.phasors[0]) / math.sqrt(2) < 0.9 * levels.fundamental_rms:
        powers = [abs(fit.phasors[0]) ** 2 for fit in fits]
        mean = float(np.average([fit.frequency for fit in fits], weights=powers))
    return replace(levels, mean_frequency=mean, warnings=tuple(warnings))


def _orders(size: int, rate: float, frequency: float) -> int:
    """Harmonics up to a DFT bin below half the rate; nearer, their sine part cannot be seen."""
    highest = (rate / 2 - rate / size) / frequency
    return max(1, min(_HIGHEST_ORDER, int(highest), size // 4))


def _noise_floor(residual: NDArray[np.floating]) -> float:
    """The rms of the white part alone: a change of the signal fills only a few DFT bins."""
    part = residual[:65536]
    return math.sqrt(np.median(np.abs(np.fft.rfft(part)) ** 2) / (len(part) * math.log(2)))


def _changes(fit: HarmonicFit, rate: float, edges: NDArray[np.int_]) -> NDArray[np.complex128]:
    """How far the fundamental's phasor in each block is from that of the whole record."""
    size = int(np.diff(edges).min())
    omega = math.tau * fit.frequency / rate
    window = np.hanning(size + 2)[1:-1]
    kernel = 2 * window / window.sum() * np.exp(-1j * omega * np.arange(size))
    local = np.array([fit.residual[start : start + size] @ kernel for start in edges[:-1]])
    return np.asarray(local * np.exp(-1j * omega * edges[:-1]))


def _fit_block(x: NDArray[np.float64], rate: float, frequency: float) -> HarmonicFit:
    # The block's own spectral peak starts the fit, since the frequency may have moved far.
    spectrum = np.abs(np.fft.rfft((x - x.mean()) * np.hanning(len(x)), 4 * len(x)))
    centre = 4 * len(x) * frequency / rate
    low = int(0.7 * centre)
    peak = (low + int(np.argmax(spectrum[low : int(1.4 * centre) + 1]))) * rate / (4 * len(x))
    try:
        own = fit_harmonics(x, rate, peak, min(3, _orders(len(x), rate, peak)), refine=True)
        if own.converged and 0.7 < own.frequency / frequency < 1.4:
            frequency = own.frequency
    except EstimationError:
        pass  # a block with no tone, as in an outage, is fitted at the record's frequency
    return fit_harmonics(x, rate, frequency, _orders(len(x), rate, frequency))


def _describe_change(
    phasors: NDArray[np.complex128], edges: NDArray[np.int_], fits: list[HarmonicFit]
) -> str:
    sizes = np.abs(phasors)
    advice = "the results are averages; --samples can choose a steady span"
    if len(fits) > 1:
        strong = max(abs(fit.phasors[0]) for fit in fits) / 2
        sizes = np.array([abs(fit.phasors[0]) for fit in fits])
        found = [fit.frequency for fit in fits if abs(fit.phasors[0]) >= strong]
        if np.ptp(sizes) < 5 * _UNSTEADY * sizes.max():
            return (
                f"its frequency moves between {min(found):.6g} and {max(found):.6g} Hz, so {advice}"
            )
    steps = np.diff(sizes if len(fits) > 1 else phasors)
    return (
        f"it is not steady: the fundamental is between {sizes.min() / math.sqrt(2):.4g} and "
        f"{sizes.max() / math.sqrt(2):.4g} rms, and it changes most near sample "
        f"{edges[np.argmax(np.abs(steps)) + 1]}. So {advice}"
    )


def _combine(fits: list[HarmonicFit]) -> Levels:
    """Mean squares add over the terms of a fit, and average over blocks."""
    squares = [
        (
            float(fit.offset) ** 2 + np.mean(fit.residual**2),
            abs(fit.phasors[0]) ** 2 / 2,
            np.sum(np.abs(fit.phasors[1:]) ** 2) / 2,
        )
        for fit in fits
    ]
    rest, fundamental, harmonics = np.average(squares, 0, [len(fit.residual) for fit in fits])
    return Levels(
        rms=math.sqrt(rest + fundamental + harmonics),
        fundamental_rms=math.sqrt(fundamental),
        phase=float(np.angle(fits[0].phasors[0])),
        thd=100 * math.sqrt(harmonics / fundamental) if len(fits[0].orders) > 1 else None,
    )
