"""Put samples that were taken at uneven times on an even grid, and say what that costs."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from estimators import Notice
from hil.readers._codes import RecordingCode
from hil.readers._interpolation import interpolate
from hil.readers._recording import Floats, Gap, Recording, check_size
from hil.readers._true_times import TrueTimes

TRIM = 0.1  # rates this close are one rate that drifts or is trimmed
_DOUBTFUL = 1e-3  # of a channel's AC rms
_FINEST = 16  # the grid has at most so many samples for each of the file's
_NOISY = 0.05  # of a step


class _Stretch(NamedTuple):
    """Rows without a gap, and their times from the first."""

    rows: slice
    times: Floats

    @property
    def step(self) -> float:
        return float(self.times[-1] / max(1, len(self.times) - 1))


def resampled(recording: Recording, true: TrueTimes) -> Recording:
    """The even recording for one whose samples were taken at `true` times, in seconds."""
    edges = [0, *(gap.index for gap in recording.gaps), recording.length]
    stretches = [_Stretch(slice(a, b), true.times[a:b] - true.times[a]) for a, b in pairwise(edges)]
    longest = max(len(each.times) for each in stretches)
    main = [each for each in stretches if 10 * len(each.times) >= longest and each.step > 0]
    if not main:
        return recording
    steps = np.concatenate([np.diff(each.times) for each in main])
    # At the fastest stretch's rate, none has to be continued beyond its end.
    step = min(each.step for each in main)
    drifts = steps.max() < (1 + TRIM) ** 2 * steps.min()
    if drifts:
        counts = [len(each.times) for each in stretches]
    else:
        step = _fine_step(main, steps, step)
        counts = [math.floor(each.times[-1] / step + 1e-9) + 1 for each in stretches]
        check_size(sum(counts) * len(recording.channels), 0)
    starts = np.cumsum([0, *counts]).tolist()
    channels, errors, warnings = [], [], list(recording.warnings)
    for number, channel in enumerate(recording.channels, 1):
        with np.errstate(all="ignore"):
            parts = [
                _on_grid(each.times / step, channel.samples[each.rows], count)
                for each, count in zip(stretches, counts, strict=True)
            ]
            samples = np.concatenate([part.samples for part in parts])
            error = _relative(sum(part.squared_error for part in parts), samples)
        channels.append(replace(channel, samples=samples))
        if error > _DOUBTFUL:
            warnings.append(_doubt(channel.name, number, error))
        else:
            errors.append(error)
    if true.noise > _NOISY:
        warnings.append(_smoothed(true.noise))
    positions = [each.times / step + at for each, at in zip(stretches, starts, strict=False)]
    return replace(
        recording,
        sample_rate=1 / step,
        channels=tuple(channels),
        gaps=tuple(Gap(at, gap.cause) for gap, at in zip(recording.gaps, starts[1:], strict=False)),
        warnings=tuple(warnings),
        notes=(*recording.notes, _note(steps, step, drifts, max(errors, default=0.0))),
        positions=np.concatenate(positions) if drifts else None,
    )


class Excerpt(NamedTuple):
    """A recording that is right within one span, and the time at which that span starts."""

    recording: Recording
    start_time: float


def at_span_rate(recording: Recording, start: int, stop: int) -> Excerpt:
    """Put the file's samples `start` to `stop`, which hold no gap, at their own mean rate."""
    positions, rate = recording.positions, recording.sample_rate
    if positions is None or len(positions) != recording.length:
        return Excerpt(recording, start / rate)
    edges = [0, *(gap.index for gap in recording.gaps), recording.length]
    low, high = max(e for e in edges if e <= start), min(e for e in edges if e >= stop)
    first, last = float(positions[start]), min(float(positions[stop - 1]), high - 1)
    if last <= first or abs(first - start) + abs(last - stop + 1) < 1e-6:
        return Excerpt(recording, first / rate)
    grid, at = np.arange(low, high, dtype=np.float64), np.linspace(first, last, stop - start)
    channels = []
    for channel in recording.channels:
        samples = channel.samples.copy()
        samples[start:stop] = interpolate(grid, samples[low:high], at).values
        channels.append(replace(channel, samples=samples))
    own = rate * (stop - start - 1) / (last - first)
    positions = start + (positions - first) * own / rate
    excerpt = replace(recording, sample_rate=own, channels=tuple(channels), positions=positions)
    return Excerpt(excerpt, first / rate)


def overruled() -> Notice:
    """The warning for true times that the user's rate replaces."""
    return Notice(
        "its samples are not evenly spaced, but `rate` takes them so; without it they are "
        "measured at their true times",
        code=RecordingCode.UNEVEN_TIME,
        arguments=("rate",),
    )


def _fine_step(stretches: list[_Stretch], steps: Floats, mean: float) -> float:
    """A step that keeps what the closely spaced samples show, unless they only jitter."""
    strays = (np.ptp(each.times - each.step * np.arange(len(each.times))) for each in stretches)
    if max(strays) < 4 * mean:
        return mean
    return float(np.clip(np.percentile(steps, 10), mean / _FINEST, mean))


class _Gridded(NamedTuple):
    samples: Floats
    squared_error: float


def _on_grid(positions: Floats, values: Floats, count: int) -> _Gridded:
    """The values at 0, 1, 2… The error is judged by how well those give the file's values back."""
    apart = np.diff(positions, prepend=-1) > 0  # a solver's shortest steps can be printed alike
    positions, values = positions[apart], values[apart]
    if len(positions) < 2 or count < 2:
        return _Gridded(np.full(count, values[0]), 0.0)
    grid = np.arange(count, dtype=np.float64)
    samples, doubt = interpolate(positions, values, grid)
    missed = interpolate(grid, samples, positions).values - values
    return _Gridded(samples, float(np.nansum(missed**2 * np.gradient(positions)) + doubt @ doubt))


def _relative(squared_error: float, samples: Floats) -> float:
    finite = samples[np.isfinite(samples)]
    if not len(finite) or np.ptp(finite) == 0:
        return 0.0
    return float(np.sqrt(squared_error / len(finite) / finite.var()))


def _doubt(name: str, number: int, error: float) -> Notice:
    return Notice(
        f"{name}: it changes too fast for its uneven samples, so interpolation may move its rms "
        f"and each harmonic by about {100 * error:.2g} % of its AC rms",
        code=RecordingCode.INTERPOLATED,
        channel=number,
        relative_error=error,
    )


def _smoothed(noise: float) -> Notice:
    return Notice(
        f"its time stamps show a changing rate, but are rounded or jittered by {noise:.2g} "
        "samples, so a smooth course through them was used; if the samples themselves are even, "
        "`rate` gives their rate",
        code=RecordingCode.RATE_IN_DOUBT,
        arguments=("rate",),
    )


def _note(steps: Floats, step: float, drifts: bool, error: float) -> Notice:
    """`error` is the largest among the channels that got no warning."""
    least, most = float(steps.min()), float(steps.max())
    if drifts:
        text = (
            f"its sample rate varies from {1 / most:.7g} to {1 / least:.7g} Hz; the samples are "
            "measured at their true times, and the rate given is the mean"
        )
    else:
        text = (
            f"its time step varies from {least:.3g} to {most:.3g} s; the samples were interpolated "
            f"from their true times to {1 / step:.7g} Hz, and sample numbers count at that rate"
        )
    if error > 0:
        size = f"about {100 * error:.1g} %" if error > 1e-5 else "under 0.001 %"
        text += f". Where no warning says more, interpolation errs by {size}"
    return Notice(
        text,
        code=RecordingCode.INTERPOLATED,
        shortest_step=least,
        longest_step=most,
        relative_error=error,
    )
