"""Make recordings of waveforms that each have their own length, rate and start."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode, not_measured, refusal
from hil.readers._recording import Channel, Floats, Gap, Recording, check_size
from hil.readers._resampling import resampled
from hil.readers._true_times import TrueTimes


@dataclass(frozen=True)
class Trace:
    """`start` is the time of the first sample, in seconds from any common origin.

    `rate` may be off by `rate_error` of itself. `true` is given if the rate varies.
    """

    name: str
    unit: str
    samples: Floats
    rate: float
    start: float = 0.0
    gaps: tuple[Gap, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    rate_error: float = 0.0
    true: TrueTimes | None = None

    def goes_with(self, other: "Trace") -> bool:
        """Whether both were sampled at one rate, over much the same time."""
        short, long = sorted((len(self.samples), len(other.samples)))
        return (
            math.isclose(self.rate, other.rate, rel_tol=1e-9 + self.rate_error + other.rate_error)
            and 2 * short >= long
            and self._steps_as(other)
            and abs(self.start - other.start) * self.rate < short
        )

    def _steps_as(self, other: "Trace") -> bool:
        if self.true is None or other.true is None:
            return self.true is other.true
        mine, theirs = self.true.times, other.true.times
        return len(mine) == len(theirs) and np.allclose(mine, theirs, rtol=0, atol=1e-3 / self.rate)


def gather(path: Path, traces: Iterable[Trace]) -> list[Recording]:
    """A record for each set of traces that go together."""
    groups: list[list[Trace]] = []
    for trace in traces:
        if group := next((group for group in groups if group[0].goes_with(trace)), None):
            group.append(trace)
        else:
            groups.append([trace])
    return [_record(path, group) for group in groups]


def _record(path: Path, traces: list[Trace]) -> Recording:
    length = max(len(trace.samples) for trace in traces)
    check_size(0, len(traces))
    channels, notes = [], [note for trace in traces for note in trace.notes]
    for trace in traces:
        samples = trace.samples
        if len(samples) < length:
            notes.append(
                Notice(
                    f"{trace.name} has only {len(samples):,} of the {length:,} samples",
                    code=RecordingCode.MISSING_VALUES,
                    name=trace.name,
                    count=length - len(samples),
                )
            )
            samples = np.pad(samples, (0, length - len(samples)), constant_values=np.nan)
        channels.append(Channel(trace.name, trace.unit, samples, trace.start - traces[0].start))
    gaps = {gap.index: gap for trace in reversed(traces) for gap in trace.gaps}
    record = Recording(
        path,
        traces[0].rate,
        tuple(channels),
        gaps=tuple(gaps[index] for index in sorted(gaps) if 0 < index < length),
        warnings=tuple(dict.fromkeys(text for trace in traces for text in trace.warnings)),
        notes=tuple(dict.fromkeys(notes)),
    )
    return resampled(record, traces[0].true) if traces[0].true else record


def labelled(records: list[Recording], label: str) -> list[Recording]:
    """Give the records `label`, and tell several apart by their rate and length."""
    if len(records) == 1:
        return [replace(records[0], label=label)]
    lead = f"{label}, " if label else ""
    return [
        replace(each, label=f"{lead}{each.length:,} samples at {each.sample_rate:.7g} Hz")
        for each in records
    ]


def conclude(
    records: list[Recording], failures: Sequence[str], warnings: list[str], notes: Sequence[str]
) -> list[Recording]:
    """Tell each record what holds for the whole file. With no record, say why."""
    failures = list(dict.fromkeys(failures))
    if not records:
        if failures or warnings:
            raise refusal(failures, warnings)
        raise InputError("it holds no waveform", code=RecordingCode.NO_SAMPLES)
    if failures:
        warnings = [*warnings, not_measured(failures)]
    return [
        replace(each, warnings=(*warnings, *each.warnings), notes=(*notes, *each.notes))
        for each in records
    ]
