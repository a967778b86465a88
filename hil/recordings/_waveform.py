"""Measure one channel or three phases, or say why they cannot be measured."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from estimators import Estimate, EstimationError, estimate
from hil.readers import Recording
from hil.recordings._levels import measure_levels


@dataclass(frozen=True)
class ChannelResult:
    """Frequencies in Hz, rms values in `unit`, `phase` in degrees and `thd` in percent.

    The phase is that of a cosine, at the first measured sample of the record's first channel.
    """

    number: int
    name: str
    unit: str
    frequency: float | None = None
    u_frequency: float | None = None
    rms: float | None = None
    fundamental_rms: float | None = None
    phase: float | None = None
    thd: float | None = None
    warnings: tuple[str, ...] = ()


def measure_phases(
    recording: Recording, indices: Sequence[int], start: int, stop: int, method: str
) -> tuple[tuple[ChannelResult, ...], list[str]]:
    """Three channels at the one frequency that a three-phase method finds, and shared warnings."""
    channels = [recording.channels[index] for index in indices]
    x = np.stack([channel.samples[start:stop] for channel in channels])
    warnings = []
    if len(units := dict.fromkeys(c.unit for c in channels if c.unit)) > 1:
        warnings.append(f"the channels are in {' and '.join(units)}, so they may not be one set")
    low, high = _longest_stretch(np.flatnonzero(~np.isfinite(x).all(axis=0)), stop - start)
    if high - low < stop - start:
        warnings.append(
            f"values are missing, so the frequency is from samples {start + low}:{start + high}"
        )
    try:
        found = estimate(x[:, low:high], recording.sample_rate, method)
    except EstimationError as error:
        blanks = (
            ChannelResult(i + 1, c.name, c.unit) for i, c in zip(indices, channels, strict=True)
        )
        return tuple(blanks), [*warnings, f"not measured: {error}"]
    shared = replace(found, warnings=[])
    results = (measure_channel(recording, i, start, stop, lambda x: shared) for i in indices)
    return tuple(results), warnings + found.warnings


def measure_channel(
    recording: Recording,
    index: int,
    start: int,
    stop: int,
    find: Callable[[NDArray[np.float64]], Estimate],
) -> ChannelResult:
    """`find` gives the frequency of the channel's samples."""
    channel, rate = recording.channels[index], recording.sample_rate
    blank = ChannelResult(index + 1, channel.name, channel.unit)
    warnings = []
    x, first = channel.samples[start:stop], start
    missing = np.flatnonzero(~np.isfinite(x))
    if 0 < len(missing) < len(x):
        low, high = _longest_stretch(missing, len(x))
        x, first = x[low:high], start + low
        warnings.append(
            f"{len(missing):,} of its values are missing or overloaded, the first at sample "
            f"{start + missing[0]}, so only samples {first}:{first + len(x)} were used"
        )
    try:
        _require_waveform(x)
        found = find(x)
        levels = measure_levels(x, rate, found.frequency, first)
    except EstimationError as error:
        return replace(blank, warnings=(*warnings, f"not measured: {error}"))
    if found.method == "auto" and levels.mean_frequency is not None:
        found = replace(found, frequency=levels.mean_frequency, u_frequency=None)
    lag = channel.delay + (first - start) / rate
    turns = levels.phase / math.tau - found.frequency * lag
    return replace(
        blank,
        frequency=found.frequency,
        u_frequency=found.u_frequency,
        rms=levels.rms,
        fundamental_rms=levels.fundamental_rms,
        phase=180 - (180 - 360 * turns) % 360 if math.isfinite(turns) else None,
        thd=levels.thd,
        warnings=(*warnings, *found.warnings, *levels.warnings),
    )


def _longest_stretch(missing: NDArray[np.intp], size: int) -> tuple[int, int]:
    edges = np.concatenate(([-1], missing, [size]))
    longest = int(np.argmax(np.diff(edges)))
    return int(edges[longest]) + 1, int(edges[longest + 1])


def _require_waveform(x: NDArray[np.float64]) -> None:
    if not np.isfinite(x[0]):
        raise EstimationError("it holds no values")
    low, high = x.min(), x.max()
    if low == high:
        raise EstimationError(f"it is constant at {low:g}")
    if not 1e-100 < max(high, -low) < 1e100:
        raise EstimationError(f"values of {max(high, -low):g} are no measurement")
    raised = x == high
    if np.all(raised | (x == low)):
        # A square wave has two levels too, but it switches often and regularly.
        rises = np.diff(np.flatnonzero(raised[1:] & ~raised[:-1]))
        if len(rises) < 2 or np.ptp(rises) > 1 + 0.1 * rises.mean():
            raise EstimationError(f"it only takes the values {low:g} and {high:g}, like a flag")
