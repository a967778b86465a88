"""Divide a COMTRADE record into spans of one rate each, and find their gaps."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode, placed
from hil.readers._comtrade._config import Config
from hil.readers._comtrade._data import Data
from hil.readers._recording import ASK, Floats, Gap, Options
from hil.readers._resampling import TRIM, overruled
from hil.readers._sampling import COUNTER_PERIODS, unwrapped
from hil.readers._stamps import Stamps, fit_stamps
from hil.readers._true_times import TrueTimes

_STEADY = 16  # so many like steps in succession are a rate, and not gaps
_AGREEMENT = 1e-5


@dataclass(frozen=True)
class Span:
    """`true` is in seconds, and is given if the rate varies within the span."""

    start: int
    stop: int
    rate: float
    gaps: tuple[Gap, ...]
    warnings: tuple[str, ...]
    true: TrueTimes | None


def find_spans(
    config: Config, data: Data, options: Options, warnings: list[str]
) -> tuple[list[Span], list[str]]:
    """The spans, and why any other samples cannot be measured."""
    # Some recorders write only the microseconds within the second.
    data = replace(data, stamps=unwrapped(data.stamps, (*COUNTER_PERIODS, 10**6)))
    parts: list[list[_Part]] = []
    for part in _declared(config, data, warnings):
        start, stop, rate = part
        if not rate:
            edges = [0, *_rate_changes(data.stamps[start:stop]), stop - start]
            parts += [[_Part(start + a, start + b, rate)] for a, b in pairwise(edges)]
        elif parts and abs(parts[-1][-1].rate - rate) <= TRIM * rate:
            parts[-1].append(part)
        else:
            parts.append([part])
    if options.rate and len(parts) > 1:
        warnings.append(
            Notice(
                "it has several sample rates, and `rate` replaces every one of them",
                code=RecordingCode.RATE_OVERRIDDEN,
                arguments=("rate",),
            )
        )
    spans, failures = [], list[str]()
    for trimmed in parts:
        start, stop = trimmed[0].start, trimmed[-1].stop
        try:
            spans.append(_span(config, data, trimmed, options))
        except InputError as error:
            failures.append(
                placed(f"samples {start + 1} to {stop}" if len(parts) > 1 else "", error)
            )
    return spans, failures


class _Part(NamedTuple):
    start: int
    stop: int
    rate: float


def _declared(config: Config, data: Data, warnings: list[str]) -> list[_Part]:
    """The start, stop and declared rate of each part."""
    held, ends = len(data.numbers), [end for _, end in config.rates]
    if len(ends) > 1 and ends[-1] != held and sum(ends) == held:
        warnings.append(
            Notice(
                "its rates give counts of samples, not last samples, and were read so",
                code=RecordingCode.LAYOUT_ASSUMED,
            )
        )
        ends = list(accumulate(ends))
    elif any(a > b for a, b in pairwise(ends)):
        raise InputError(
            f"the last samples of its rates do not rise: {', '.join(map(str, ends[:8]))}",
            code=RecordingCode.DAMAGED,
        )
    counts = f"the configuration declares {ends[-1]:,} samples but {data.name} holds {held:,}"
    if held < 2:
        raise InputError(counts, code=RecordingCode.NO_SAMPLES, declared=ends[-1], found=held)
    if ends[-1] and held != ends[-1]:
        warnings.append(
            Notice(
                f"{counts}; those {held:,} were read",
                code=RecordingCode.HEADER_DISAGREES,
                declared=ends[-1],
                found=held,
            )
        )
    # Where rows are lost, their numbers still say at which rate the others were taken.
    positions = np.arange(1.0, held + 1)
    if held < ends[-1] and np.all(np.diff(data.numbers) > 0) and data.numbers[-1] <= ends[-1]:
        positions = data.numbers + (data.numbers[0] == 0)
    edges = [0, *np.searchsorted(positions, ends[:-1], side="right").tolist(), held]
    parts: list[_Part] = []
    for (start, stop), (rate, _) in zip(pairwise(edges), config.rates, strict=True):
        if parts and parts[-1].rate == rate:
            start = parts.pop().start
        if stop > start:
            parts.append(_Part(start, stop, rate))
    return parts


def _rate_changes(stamps: Floats) -> list[int]:
    """The samples at which stamps settle to another step."""
    steps = np.diff(stamps)
    changes = np.flatnonzero(np.abs(np.diff(steps)) > np.maximum(0.02 * steps[1:], 2.5)) + 1
    edges = np.concatenate(([0], changes, [len(steps)]))
    steady = [
        (int(edges[run]), float(np.mean(steps[edges[run] : edges[run + 1]])))
        for run in np.flatnonzero(np.diff(edges) >= _STEADY)
    ]
    return [
        start + 1
        for (_, before), (start, step) in pairwise(steady)
        if min(before, step) > 0 and abs(step - before) > max(TRIM * step, 1)
    ]


def _tabled(parts: list[_Part], stamps: Floats) -> TrueTimes:
    """The times that a table of rates gives. `stamps` are in seconds."""
    periods = np.repeat([1 / part.rate for part in parts], [p.stop - p.start for p in parts])
    # Recorders differ on which rate spans the step between two parts, so the stamps settle it.
    steps, stamped = periods[1:], np.diff(stamps)
    like = np.abs(stamped - steps) < 2 * TRIM * steps
    if np.sum((stamped - periods[:-1])[like] ** 2) < np.sum((stamped - steps)[like] ** 2):
        steps = periods[:-1]
    return TrueTimes(np.concatenate(([0.0], np.cumsum(steps))), np.empty(0, np.intp))


def _span(config: Config, data: Data, parts: list[_Part], options: Options) -> Span:
    """One span of `parts`, which are several where a relay trims its rate."""
    start, stop, declared = parts[0].start, parts[-1].stop, parts[0].rate
    if stop - start < 2:
        raise InputError("one sample is no waveform", code=RecordingCode.NO_SAMPLES)
    numbers = data.numbers[start:stop]
    ticks, true = data.stamps[start:stop], None
    if len(parts) > 1:
        true = _tabled(parts, ticks * config.tick)
        declared = (len(numbers) - 1) / float(true.times[-1])
        # Less what the table explains, the stamps are checked as those of one rate are.
        if np.any(np.diff(ticks) > 0):
            ticks = ticks - (true.times - np.arange(len(numbers)) / declared) / config.tick
    signals = [values[start:stop] for values in data.values]
    stamps = fit_stamps(ticks, lambda at: f"sample number {numbers[at]:.0f}", signals)
    rate, warnings = declared, list[str]()
    if stamps and declared:
        if stamps.erratic or len(stamps.gaps) > 2 + len(numbers) / 10:
            warnings.append(
                Notice(
                    "its time stamps are irregular, so the declared rate alone was used",
                    code=RecordingCode.UNEVEN_TIME,
                )
            )
            stamps = None
        elif not options.rate:
            warnings += _contradiction(stamps, declared, config.tick)
    elif stamps:
        rate = 1 / stamps.step / config.tick
        warnings += stamps.doubts(settled=bool(options.rate))
        true = stamps.true.scaled(config.tick) if stamps.true else None
    if true and options.rate:
        warnings.append(overruled())
        true = None
    rate = rate or options.rate or 0.0
    if not rate:
        raise InputError(
            f"it declares no sample rate, and its time stamps give none; {ASK}",
            code=RecordingCode.NO_RATE,
            arguments=("rate",),
        )
    if (options.rate or rate) <= 2 * config.line_frequency:
        warnings.append(
            Notice(
                f"{options.rate or rate:.7g} samples a second cannot hold a waveform of "
                f"{config.line_frequency:g} Hz; these may be rms values or phasors",
                code=RecordingCode.RATE_IN_DOUBT,
                rate=options.rate or rate,
            )
        )
    gaps = {gap.index: gap for gap in stamps.gaps} if stamps else {}
    gaps |= {gap.index: gap for gap in _jumps(numbers, timed=stamps is not None)}
    return Span(start, stop, rate, tuple(gaps[at] for at in sorted(gaps)), tuple(warnings), true)


def _contradiction(stamps: Stamps, declared: float, tick: float) -> list[str]:
    step = 1 / declared / tick
    agree = abs(stamps.step - step) <= max(stamps.error, _AGREEMENT) * step
    # Many recorders add up a step that they have rounded to whole ticks.
    rounded = stamps.error < 1e-12 and abs(stamps.step - step) < min(1 - 1e-6, 0.05 * step)
    if agree and stamps.true and stamps.error > 10 * _AGREEMENT:
        return [
            Notice(
                "its time stamps show a rate that varies, but it declares one rate, which is used",
                code=RecordingCode.UNEVEN_TIME,
            )
        ]
    if agree or rounded:
        return []
    return [
        Notice(
            f"it declares {declared:.9g} samples a second, but its time stamps give "
            f"{1 / stamps.step / tick:.9g}; the declared rate is used, and `rate` overrides it",
            code=RecordingCode.RATE_CONFLICT,
            declared=declared,
            found=1 / stamps.step / tick,
            arguments=("rate",),
        )
    ]


def _jumps(numbers: Floats, timed: bool) -> list[Gap]:
    """Gaps by the sample numbers. Where there are stamps, those judge a counter's restart."""
    steps = np.diff(numbers)
    gaps = []
    for at in (np.flatnonzero(steps != np.percentile(steps, 50, method="lower")) + 1).tolist():
        before, after = numbers[at - 1 : at + 1]
        if not (after in (0, 1) and after < before and (timed or before - after == 0xFFFF)):
            gaps.append(Gap(at, f"the sample number jumps from {before:.0f} to {after:.0f}"))
    return gaps
