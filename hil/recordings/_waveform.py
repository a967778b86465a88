"""Measure one channel or three phases, or say why they cannot be measured."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators import Code, Estimate, EstimationError, Notice, estimate, with_code
from hil.readers import Recording, RecordingCode
from hil.recordings._change import Change, find_change, find_fault, without_echoes
from hil.recordings._levels import Levels, measure_levels

Floats = NDArray[np.float64]
Finder = Callable[[Floats, int], Estimate]  # of samples, and the index of their channel

NOT_STEADY, SLIGHT, _NO_TONE = "not steady", "varies slightly", "no tone"
_ANGLES = ("°", "deg", "degree", "degrees", "rad")
_RIPPLE = 100  # times the fundamental, from which DC is the signal


@dataclass(frozen=True)
class ChannelResult:
    """Frequencies in Hz, rms values in `unit`, `phase` in degrees and `thd` in percent.

    The phase is that of a cosine, at the first measured sample of the record's first channel.
    `harmonics` are rms values from order 1. `remark` is a word or two for a table, and `change`
    is given if the channel is not steady; the last warning then describes it.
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
    harmonics: tuple[float, ...] = ()
    remark: str = ""
    change: Change | None = None


def measure_phases(
    recording: Recording, indices: Sequence[int], start: int, stop: int, method: str
) -> tuple[tuple[ChannelResult, ...], list[str]]:
    """Three channels at the one frequency that a three-phase method finds, and shared warnings."""
    channels = [recording.channels[index] for index in indices]
    x = np.stack([channel.samples[start:stop] for channel in channels])
    warnings: list[str] = []
    if len(units := dict.fromkeys(c.unit for c in channels if c.unit)) > 1:
        warnings.append(
            Notice(
                f"the channels are in {' and '.join(units)}, so they may not be one set",
                code=RecordingCode.UNITS,
                units=tuple(units),
            )
        )
    low, high = longest_stretch(np.flatnonzero(~np.isfinite(x).all(axis=0)), stop - start)
    if high - low < stop - start:
        warnings.append(
            Notice(
                "values are missing, so the frequency is from samples "
                f"{start + low}:{start + high}",
                code=RecordingCode.MISSING_VALUES,
                span=(start + low, start + high),
            )
        )
    try:
        found = estimate(x[:, low:high], recording.sample_rate, method)
    except EstimationError as error:
        blanks = (
            ChannelResult(i + 1, c.name, c.unit) for i, c in zip(indices, channels, strict=True)
        )
        return tuple(blanks), [*warnings, unmeasured(error)]
    shared = replace(found, warnings=[])
    results = measure_channels(recording, indices, start, stop, lambda x, index: shared)
    changes = any(result.change for result in results)
    return results, warnings + (without_echoes(found.warnings) if changes else found.warnings)


def measure_channels(
    recording: Recording, indices: Sequence[int], start: int, stop: int, find: Finder
) -> tuple[ChannelResult, ...]:
    """`find` gives the frequency of a channel's samples."""
    results = [_measure(recording, index, start, stop, find) for index in indices]
    found = sorted(each.frequency for each in results if each.frequency is not None)
    likely = found[len(found) // 2] if found else None
    return tuple(
        _with_fault(recording, each, start, stop, likely) if each.remark == _NO_TONE else each
        for each in results
    )


def _measure(
    recording: Recording, index: int, start: int, stop: int, find: Finder
) -> ChannelResult:
    channel, rate = recording.channels[index], recording.sample_rate
    blank = ChannelResult(index + 1, channel.name, channel.unit)
    x, first = whole_stretch(channel.samples, start, stop)
    warnings: list[str] = []
    if len(x) < stop - start:
        missing = np.flatnonzero(~np.isfinite(channel.samples[start:stop]))
        warnings.append(
            Notice(
                f"{len(missing):,} of its values are missing or overloaded, the first at sample "
                f"{start + missing[0]}, so only samples {first}:{first + len(x)} were used",
                code=RecordingCode.MISSING_VALUES,
                count=len(missing),
                span=(first, first + len(x)),
            )
        )
    if refusal := _no_waveform(x):
        warnings.append(Notice(f"not measured: {refusal.cause}", code=RecordingCode.NO_WAVEFORM))
        return replace(blank, remark=refusal.remark, warnings=tuple(warnings))
    try:
        found = find(x, index)
        levels = measure_levels(x, rate, found.frequency)
        if _is_level(levels, channel.unit):
            cause = Notice(
                "not measured: it is a level, such as a magnitude or an angle, not a waveform",
                code=RecordingCode.NO_WAVEFORM,
            )
            return replace(blank, remark="level", warnings=(*warnings, cause))
        change = find_change(x, rate, first, found, levels)
    except EstimationError as error:
        return replace(blank, remark=_NO_TONE, warnings=(*warnings, unmeasured(error)))
    swings = with_code(found.warnings, Code.UNSTEADY_FREQUENCY)
    if swings and levels.mean_frequency is not None:
        found = replace(found, frequency=levels.mean_frequency, u_frequency=None)
    warnings += without_echoes(found.warnings) if change else found.warnings
    remark = "see warning" if warnings else ""
    if abs(levels.dc) > _RIPPLE * levels.fundamental_rms:
        remark = "mostly DC"
        warnings.append(
            Notice(
                "it is almost all DC, so the frequency is that of its ripple",
                code=RecordingCode.MOSTLY_DC,
                dc=levels.dc,
            )
        )
    if change:
        change = _as_in_file(change, recording)
        remark = SLIGHT if change.slight else NOT_STEADY
        warnings.append(
            change.warning(f"not steady, so the results are averages: {change.describe(rate)}")
        )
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
        warnings=tuple(warnings),
        harmonics=levels.harmonics,
        remark=remark,
        change=change,
    )


def _as_in_file(change: Change, recording: Recording) -> Change:
    """The change by the file's own sample numbers, which a drifting rate sets apart from ours."""
    if (positions := recording.positions) is None or len(positions) != recording.length:
        return change

    def row(sample: int) -> int:
        return int(np.searchsorted(positions, sample - 0.5))

    sample = None if change.sample is None else row(change.sample)
    steady = (row(change.steady[0]), row(change.steady[1])) if change.steady else None
    return replace(change, sample=sample, steady=steady)


def _is_level(levels: Levels, unit: str) -> bool:
    """Whether the "tone" is only the jitter or the wrapping of a value that a relay computed."""
    harmonics = math.hypot(*levels.harmonics[1:])
    other = math.hypot(harmonics, levels.rest)
    if unit.strip().lower() in _ANGLES:
        return other > levels.fundamental_rms / 3
    offset = abs(levels.dc) > 3 * math.hypot(levels.fundamental_rms, other)
    # A steady sine in white noise is a waveform, however weak.
    return offset and (other if levels.moves else harmonics) > levels.fundamental_rms


def _with_fault(
    recording: Recording, result: ChannelResult, start: int, stop: int, likely: float | None
) -> ChannelResult:
    """The result of a channel with no tone, with the true cause if that is a fault."""
    x, first = whole_stretch(recording.channels[result.number - 1].samples, start, stop)
    try:
        change = find_fault(x, recording.sample_rate, first, likely)
    except EstimationError:
        return result
    if change is None:
        return result
    change = _as_in_file(change, recording)
    text = f"not steady, so not measured: {change.describe(recording.sample_rate)}"
    warnings = (*result.warnings[:-1], change.warning(text))
    return replace(result, remark=NOT_STEADY, change=change, warnings=warnings)


class Stretch(NamedTuple):
    samples: Floats
    first: int


def whole_stretch(samples: Floats, start: int, stop: int) -> Stretch:
    """The longest run of a span that lacks no value, if any, and the number of its first sample."""
    x = samples[start:stop]
    low, high = longest_stretch(np.flatnonzero(~np.isfinite(x)), len(x))
    return Stretch(x[low:high], start + low) if high > low else Stretch(x, start)


def longest_stretch(missing: NDArray[np.intp], size: int) -> tuple[int, int]:
    edges = np.concatenate(([-1], missing, [size]))
    longest = int(np.argmax(np.diff(edges)))
    return int(edges[longest]) + 1, int(edges[longest + 1])


def unmeasured(error: EstimationError) -> Notice:
    return Notice.of(error, f"not measured: {error}")


class _Refusal(NamedTuple):
    remark: str
    cause: str


def _no_waveform(x: Floats) -> _Refusal | None:
    """Why the values are plainly no waveform, if they are not."""
    if not np.isfinite(x[0]):
        return _Refusal("empty", "it holds no values")
    low, high = x.min(), x.max()
    if low == high:
        return _Refusal("constant", f"it is constant at {low:g}")
    if not 1e-100 < max(high, -low) < 1e100:
        return _Refusal("out of range", f"values of {max(high, -low):g} are no measurement")
    raised = x == high
    if np.all(raised | (x == low)):
        # A square wave has two levels too, but it switches often and regularly.
        rises = np.diff(np.flatnonzero(raised[1:] & ~raised[:-1]))
        if len(rises) < 2 or np.ptp(rises) > 1 + 0.1 * rises.mean():
            return _Refusal("flag", f"it only takes the values {low:g} and {high:g}, like a flag")
    return None
