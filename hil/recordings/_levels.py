"""Rms, fundamental, phase and distortion at a known frequency, free of part-cycle error."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from estimators import Code, EstimationError, HarmonicFit, fit_harmonics
from estimators._taper import Taper, carrier

_HIGHEST_ORDER = 50
_BLOCKS = 8
_BLOCK_CYCLES = (2, 50)
_FITTED_BLOCK_CYCLES = 8  # shorter blocks show a change, but are not fitted one by one
_UNSTEADY = 0.01  # rms change of the fundamental's phasor, relative to its size


@dataclass(frozen=True)
class Levels:
    """`phase` is in radians at the first sample. `thd` is None if no harmonic can be sampled.

    `harmonics` are rms values from order 1. `rest` is the rms value of what the fits leave over.
    `moves` says that the fundamental changes by over 1 %. `mean_frequency` is given where the
    frequency moves too far for one sine to fit the record.
    """

    rms: float
    harmonics: tuple[float, ...]
    dc: float
    rest: float
    phase: float
    thd: float | None
    moves: bool = False
    mean_frequency: float | None = None

    @property
    def fundamental_rms(self) -> float:
        return self.harmonics[0]


@dataclass(frozen=True)
class BlockFits:
    """The fit of a whole record, and those of the consecutive `blocks` that describe it.

    A steady or short record is one block. `moves` says that the fundamental changes by over 1 %.
    """

    whole: HarmonicFit
    blocks: list[HarmonicFit]
    moves: bool


def fit_blocks(x: NDArray[np.float64], rate: float, frequency: float) -> BlockFits:
    cycles = len(x) * frequency / rate
    if cycles < 1:
        raise EstimationError(
            f"it holds only {cycles:.2g} cycles of {frequency:.6g} Hz",
            code=Code.TOO_FEW_CYCLES,
            cycles=cycles,
            needed=1,
        )
    whole = fit_harmonics(x, rate, frequency, harmonic_orders(len(x), rate, frequency))
    block_cycles = float(np.clip(cycles / _BLOCKS, *_BLOCK_CYCLES))
    edges = np.linspace(0, len(x), max(1, int(cycles / block_cycles + 1e-9)) + 1).astype(int)
    changes = _changes(whole, rate, edges)
    spread = math.sqrt(np.mean(np.abs(changes) ** 2))
    # What noise alone would give `spread`.
    noise = _noise_floor(whole.residual, frequency / rate) * math.sqrt(6 / edges[1])
    moves = len(changes) > 2 and spread > max(_UNSTEADY * abs(whole.phasors[0]), 2 * noise)
    blocks = [whole]
    if moves and block_cycles >= _FITTED_BLOCK_CYCLES:
        blocks = [_fit_block(x[a:b], rate, frequency) for a, b in pairwise(edges)]
    return BlockFits(whole, blocks, bool(moves))


def stands_out(fits: list[HarmonicFit], orders: int = 1) -> bool:
    """Whether one of the first harmonics tops the noise's peak, about √(4·ln N / N) of its rms."""
    limit = 4 * (math.log(sum(len(fit.residual) for fit in fits)) + 5)
    return any(
        np.abs(fit.phasors[:orders]).max() ** 2 * len(fit.residual) / limit
        > np.mean(fit.residual**2)
        for fit in fits
    )


def measure_levels(x: NDArray[np.float64], rate: float, frequency: float) -> Levels:
    fitted = fit_blocks(x, rate, frequency)
    fits = fitted.blocks
    if not stands_out(fits, orders=3):  # a neutral current may be all third harmonic
        raise EstimationError("no tone stands out of its noise", code=Code.NO_TONE)
    levels = combine(fits)
    mean = None
    if abs(fitted.whole.phasors[0]) / math.sqrt(2) < 0.9 * levels.fundamental_rms:
        powers = [abs(fit.phasors[0]) ** 2 for fit in fits]
        mean = float(np.average([fit.frequency for fit in fits], weights=powers))
    return replace(levels, mean_frequency=mean, moves=fitted.moves)


def harmonic_orders(size: int, rate: float, frequency: float) -> int:
    """Harmonics up to a DFT bin below half the rate; nearer, their sine part cannot be seen."""
    highest = (rate / 2 - rate / size) / frequency
    return max(1, min(_HIGHEST_ORDER, int(highest), size // 4))


def _noise_floor(residual: NDArray[np.floating], cycles: float) -> float:
    """The rms of white noise as dense as that over the band or, if denser, near the fundamental.

    `cycles` is the frequency in cycles a sample. A change of the signal fills only a few DFT bins.
    """
    part = residual[:65536]
    power = np.abs(np.fft.rfft(part)) ** 2
    near = power[: max(round(3 * cycles * len(part)), 48)]
    return math.sqrt(max(np.median(power), np.median(near)) / (len(part) * math.log(2)))


def _changes(fit: HarmonicFit, rate: float, edges: NDArray[np.int_]) -> NDArray[np.complex128]:
    """How far the fundamental's phasor in each block is from that of the whole record."""
    size = int(np.diff(edges).min())
    kernel = Taper(size, size + 1).kernel(fit.frequency / rate)
    local = np.array([fit.residual[start : start + size] @ kernel for start in edges[:-1]])
    return np.asarray(local * carrier(fit.frequency / rate, edges[:-1]))


def _fit_block(x: NDArray[np.float64], rate: float, frequency: float) -> HarmonicFit:
    # The block's own spectral peak starts the fit, since the frequency may have moved far.
    spectrum = np.abs(np.fft.rfft((x - x.mean()) * np.hanning(len(x)), 4 * len(x)))
    centre = 4 * len(x) * frequency / rate
    low = int(0.7 * centre)
    peak = (low + int(np.argmax(spectrum[low : int(1.4 * centre) + 1]))) * rate / (4 * len(x))
    try:
        own = fit_harmonics(x, rate, peak, min(3, harmonic_orders(len(x), rate, peak)), refine=True)
        if own.converged and 0.7 < own.frequency / frequency < 1.4:
            frequency = own.frequency
    except EstimationError:
        pass  # a block with no tone, as in an outage, is fitted at the record's frequency
    return fit_harmonics(x, rate, frequency, harmonic_orders(len(x), rate, frequency))


def combine(fits: list[HarmonicFit]) -> Levels:
    """Mean squares add over the terms of a fit, and average over blocks."""
    weights = np.array([len(fit.residual) for fit in fits], float)
    weights /= weights.sum()
    squares = np.zeros(max(len(fit.orders) for fit in fits))
    for fit, weight in zip(fits, weights, strict=True):
        squares[: len(fit.orders)] += weight * np.abs(fit.phasors) ** 2 / 2
    offsets = np.array([float(fit.offset) for fit in fits])
    dc = float(weights @ offsets)
    rest = float(weights @ ([np.mean(fit.residual**2) for fit in fits] + (offsets - dc) ** 2))
    distorted = len(fits[0].orders) > 1 and squares[0] > 0
    return Levels(
        rms=math.sqrt(dc**2 + rest + squares.sum()),
        harmonics=tuple(np.sqrt(squares).tolist()),
        dc=dc,
        rest=math.sqrt(rest),
        phase=float(np.angle(fits[0].phasors[0])),
        thd=100 * math.sqrt(squares[1:].sum() / squares[0]) if distorted else None,
    )
