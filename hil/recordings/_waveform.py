"""Measure one channel, or say why it cannot be measured."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from estimators import EstimationError, estimate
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


def measure_channel(
    recording: Recording, index: int, start: int, stop: int, method: str, options: dict[str, float]
) -> ChannelResult:
    channel, rate = recording.channels[index], recording.sample_rate
    blank = ChannelResult(index + 1, channel.name, channel.unit)
    warnings = []
    x, first = channel.samples[start:stop], start
    missing = np.flatnonzero(~np.isfinite(x))
    if 0 < len(missing) < len(x):
        edges = np.concatenate(([-1], missing, [len(x)]))
        longest = int(np.argmax(np.diff(edges)))
        x, first = x[edges[longest] + 1 : edges[longest + 1]], start + int(edges[longest]) + 1
        warnings.append(
            f"{len(missing):,} of its values are missing or overloaded, the first at sample "
            f"{start + missing[0]}, so only samples {first}:{first + len(x)} were used"
        )
    try:
        _require_waveform(x)
        found = estimate(x, rate, method, **options)
        levels = measure_levels(x, rate, found.frequency, first)
    except EstimationError as error:
        return replace(blank, warnings=(*warnings, f"not measured: {error}"))
    if method == "auto" and levels.mean_frequency is not None:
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
