"""Make a recording of columns of numbers: drop the time, and find the rate and the gaps."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._recording import ASK, Channel, Floats, Gap, Options, Recording, check_size
from hil.readers._resampling import overruled, resampled
from hil.readers._sampling import Sampling, fit_sampling, gap_at, unwrapped
from hil.readers._text._body import Body
from hil.readers._text._header import Header, Heading
from hil.readers._text._time import Axis, Kind, delays, find_axes, join_fraction
from hil.readers._true_times import TrueTimes, find_true_times

_FEWEST_FOR_MAINS = 100  # samples a second


def to_recording(
    path: Path, header: Header, body: Body, options: Options, warnings: list[str], notes: list[str]
) -> Recording:
    axes = find_axes(header, body.columns, options.time_column)
    signals = [c for c in range(len(body.columns)) if c not in {axis.column for axis in axes}]
    if not signals:
        raise InputError(
            "every column in it counts time or samples; if one is a signal, "
            "give `time_column` none and `rate`",
            code=RecordingCode.TIME_COLUMN,
            arguments=("time_column", "rate"),
        )
    check_size(0, len(signals))
    if header.skipped:
        notes.append(
            Notice(
                f"columns without numbers were left out: {', '.join(header.skipped)}",
                code=RecordingCode.LEFT_OUT,
                names=tuple(header.skipped),
            )
        )

    # A row counts if it has a time or, in a file without times, any value.
    present = np.zeros(len(body.columns[0]), dtype=bool)
    for column in [axes[0].column] if axes else signals:
        present |= np.isfinite(body.columns[column])
    if np.count_nonzero(present) < 2:
        raise InputError("it has fewer than two rows of data", code=RecordingCode.NO_SAMPLES)
    # Amid the rows, a missing time shows as a gap. At either end, nothing else would tell of it.
    for end in (0, len(present) - 1):
        if not present[end] and any(np.isfinite(body.columns[c][end]) for c in signals):
            warnings.append(
                Notice(
                    f"rows with values but no time were left out, at {body.place(end)}",
                    code=RecordingCode.LEFT_OUT,
                    line=body.line(end),
                )
            )
    rows = None if present.all() else np.flatnonzero(present)
    if axes and _runs_backwards(body.columns[axes[0].column]):
        rows = np.flatnonzero(present)[::-1]
        notes.append(
            Notice(
                "its newest row comes first, so the rows were read from the last one up",
                code=RecordingCode.LAYOUT_ASSUMED,
            )
        )
    columns = [values if rows is None else values[rows] for values in body.columns]

    def place(sample: int) -> str:
        return body.place(int(sample if rows is None else rows[sample]))

    rate, gaps, true = None, list[Gap](), None
    if axes:
        axes = join_fraction(axes, columns)
        rate, gaps, true = _from_axis(header, axes, signals, columns, options, place, warnings)
    else:
        if rows is not None:
            gaps = [
                Gap(int(sample) + 1, f"{body.place(int(rows[sample]) + 1)} holds no values")
                for sample in np.flatnonzero(np.diff(rows) > 1)
            ]
        last = len(present) - 1
        if 0 < (blank := body.line(last) - body.line(0) - last) < last:
            warnings.append(
                Notice(
                    f"{blank:,} blank or comment lines among the rows were skipped; with no time "
                    "column, nothing shows whether samples are missing there",
                    code=RecordingCode.GAPS_UNSEEN,
                    count=blank,
                )
            )
    rate = rate or options.rate or _stated_rate(header, warnings)
    if rate is None:
        raise InputError(
            f"no time column or sample rate was found in it; {ASK}, or name the `time_column`",
            code=RecordingCode.NO_RATE,
            arguments=("rate", "time_column"),
        )
    if header.length and len(present) < header.length - 1:
        warnings.append(
            Notice(
                f"its header declares {header.length:,} samples, but it has {len(present):,} rows, "
                "so it may have been cut short",
                code=RecordingCode.TRUNCATED,
                declared=header.length,
                found=len(present),
            )
        )
    channels = _channels(header, signals, columns, delays(axes, signals, columns))
    if any(channel.delay for channel in channels):
        notes.append(
            Notice(
                "its time columns start at different times; phases are corrected for that",
                code=RecordingCode.SKEW,
            )
        )
    # Oscilloscopes that save no times may save no volts either.
    warnings += [
        Notice(
            f"{channel.name} holds only whole numbers, which may be converter counts and not the "
            "volts that the settings name; if so, they need a scale factor",
            code=RecordingCode.RAW_COUNTS,
            name=channel.name,
        )
        for channel in channels
        if not axes and "V" in header.units and _is_whole(channel.samples[:10_000])
    ]
    recording = Recording(path, rate, channels, "", tuple(gaps), tuple(warnings), tuple(notes))
    return resampled(recording, true) if true else recording


def _is_whole(values: Floats) -> bool:
    return bool(np.ptp(values) > 0 and not np.any(values % 1))


def _channels(
    header: Header, signals: list[int], columns: list[Floats], lags: list[float]
) -> tuple[Channel, ...]:
    sources, units = (
        listed if len(listed) == len(signals) else [""] * len(signals)
        for listed in (header.sources, header.units)
    )
    names = [header.headings[column].name for column in signals]
    if len(set(names)) < len(set(sources)):
        names = sources  # each is headed "Value" or "Volt"
    channels = []
    for number, column in enumerate(signals):
        heading = header.headings[column]
        name = names[number] or sources[number] or f"channel {number + 1}"
        unit = heading.unit or units[number]
        channels.append(Channel(name, unit, columns[column], lags[number], heading.text))
    return tuple(channels)


def _runs_backwards(times: Floats) -> bool:
    steps = np.diff(times[:10_000])
    return bool(np.count_nonzero(steps < 0) > 10 * np.count_nonzero(steps > 0) + 2)


def _stated_rate(header: Header, warnings: list[str]) -> float | None:
    rates = header.rates
    if rates and max(rates) > 1.001 * min(rates):
        raise InputError(
            f"it states sample rates of {min(rates):g} and {max(rates):g} Hz; {ASK}",
            code=RecordingCode.RATE_CONFLICT,
            rates=tuple(rates),
            arguments=("rate",),
        )
    if rates and rates[0] < _FEWEST_FOR_MAINS:
        warnings.append(
            Notice(
                f"its stated rate was read as only {rates[0]:g} samples a second; if it is not, "
                f"{ASK}",
                code=RecordingCode.RATE_IN_DOUBT,
                rate=rates[0],
                arguments=("rate",),
            )
        )
    return rates[0] if rates else None


def _describe(heading: Heading) -> str:
    return f"column {heading.position}" + (f" ({heading.text})" if heading.text else "")


def _stamps(axis: Axis, columns: list[Floats]) -> Floats:
    times = columns[axis.column]
    if axis.kind == Kind.INDEX:
        return times
    if axis.kind != Kind.CLOCK:
        return unwrapped(times)
    # Spreadsheets show only minutes and seconds, which start again each hour.
    period = 3600.0 if times.max() < 3600 and np.ptp(times) > 3000 else 86400.0
    turns = np.concatenate(([0], np.cumsum(np.diff(times) < -0.9 * period)))
    return np.asarray(times + period * turns)


class _Timing(NamedTuple):
    """`rate` is None if it is left to the option or a setting. `true` is in seconds."""

    rate: float | None
    gaps: list[Gap]
    true: TrueTimes | None = None


def _from_axis(
    header: Header,
    axes: list[Axis],
    signals: list[int],
    columns: list[Floats],
    options: Options,
    place: Callable[[int], str],
    warnings: list[str],
) -> _Timing:
    axis = axes[0]
    where = _describe(header.headings[axis.column])
    times = _stamps(axis, columns)
    fit = fit_sampling(times)
    # Coarse times can hide a gap that a count of the rows shows.
    coarse = fit is None or fit.scatter > 0.45 * fit.step
    counted = _skipped_counts(axes[1:], columns, place) if coarse else {}
    if fit is None:
        if not (options.rate or header.rates):
            raise InputError(
                f"the times in {where} are too coarse to give a rate; {ASK}",
                code=RecordingCode.NO_RATE,
                arguments=("rate",),
            )
        warnings.append(
            Notice(
                f"the times in {where} are too coarse to show whether rows are missing",
                code=RecordingCode.GAPS_UNSEEN,
            )
        )
        return _Timing(None, list(counted.values()))
    seconds = axis.seconds or _guess_unit(header.headings[axis.column], axis, times, fit)
    true = None
    if seconds and _share_times(axes, columns):
        true = find_true_times(times, fit, [columns[column] for column in signals])
    if true and options.rate:
        warnings.append(overruled())
    elif not (true or fit.even):
        uneven = Notice(
            f"the times in {where} are not evenly spaced: near {place(fit.worst)} they are "
            f"{fit.deviation / fit.step:.3g} samples from even spacing",
            code=RecordingCode.UNEVEN_TIME,
            sample=fit.worst,
        )
        drift = fit.deviation < 1e-4 * fit.step * len(times)
        if not (drift or options.rate):
            raise InputError(
                f"{uneven}. If the samples themselves are even, {ASK}",
                code=RecordingCode.UNEVEN_TIME,
                sample=fit.worst,
                arguments=("rate",),
            )
        warnings.append(uneven)
    timed = {at: gap_at(times, at, fit.step, place(at)) for at in (true or fit).breaks.tolist()}
    gaps = [gap for _, gap in sorted((timed | counted).items())]

    if seconds is None:
        if options.rate or header.rates:
            return _Timing(None, gaps)
        what = "only counts the samples" if axis.kind == Kind.INDEX else "is in no known unit"
        raise InputError(
            f"{where} {what}, with steps of {fit.step:.6g}; {ASK}",
            code=RecordingCode.NO_RATE,
            arguments=("rate",),
        )
    rate = 1 / fit.step / seconds
    if options.rate:
        return _Timing(rate if axis.seconds else None, gaps)

    error = fit.scatter / fit.step / len(times)
    if stated := [r for r in header.rates if math.isclose(r, rate, rel_tol=max(error, 1e-9))]:
        if coarse and not true:
            return _Timing(stated[0], gaps)
    elif header.rates and not any(math.isclose(r, rate, rel_tol=1e-3) for r in header.rates):
        conflict = f"it states {header.rates[0]:.9g} samples a second, but {where} gives {rate:.9g}"
        if not axis.seconds:
            raise InputError(
                f"{conflict} if it is in seconds; {ASK}",
                code=RecordingCode.RATE_CONFLICT,
                declared=header.rates[0],
                found=rate,
                arguments=("rate",),
            )
        warnings.append(
            Notice(
                f"{conflict}, which is used; `rate` overrides it",
                code=RecordingCode.RATE_CONFLICT,
                declared=header.rates[0],
                found=rate,
                arguments=("rate",),
            )
        )
    if coarse and not true:
        warnings.append(
            Notice(
                f"the times in {where} are rounded or jittered by {fit.scatter / fit.step:.2g} "
                f"samples, so the rate may be off by {error:.1e} of itself, and evenly spread "
                "missing rows would not show; `rate` gives the exact rate",
                code=RecordingCode.RATE_IN_DOUBT,
                relative_error=error,
                arguments=("rate",),
            )
        )
    if not axis.seconds and seconds == 1 and _is_slow(columns, axes, rate):
        warnings.append(
            Notice(
                f"{where} has no unit and was taken as seconds; if it is not, {ASK}",
                code=RecordingCode.RATE_IN_DOUBT,
                rate=rate,
                arguments=("rate",),
            )
        )
    if options.time_column is None:
        _check_agreement(header, axes, columns, rate)
    return _Timing(rate, gaps, true.scaled(seconds) if true else None)


def _share_times(axes: list[Axis], columns: list[Floats]) -> bool:
    """Whether every channel that brings its own time column steps as the first does."""
    first = columns[axes[0].column]
    return all(
        np.allclose(np.diff(columns[other.column]), np.diff(first), rtol=1e-3, atol=0)
        for other in axes[1:]
        if (other.kind, other.seconds) == (axes[0].kind, axes[0].seconds)
    )


def _guess_unit(heading: Heading, axis: Axis, times: Floats, fit: Sampling) -> float | None:
    """Seconds, unless the values say otherwise or leave it open."""
    if axis.kind == Kind.INDEX or heading.unit.lower() not in ("", "utc", "-"):
        return None
    for seconds in (1e-3, 1e-6, 1e-9):
        if 1e9 < times[0] * seconds < 4e9:  # Unix time
            return seconds
    # Spreadsheets and MATLAB count days, which as seconds are tiny steps far from zero.
    days = fit.step < 1e-6 and times[0] > 1e6 * fit.step
    return None if fit.step >= 0.5 or days else 1.0


def _skipped_counts(
    axes: list[Axis], columns: list[Floats], place: Callable[[int], str]
) -> dict[int, Gap]:
    """Gaps where an index jumps ahead. One that goes back may only have started again."""
    for axis in axes:
        counts = columns[axis.column]
        if axis.kind == Kind.INDEX and np.nanmedian(steps := np.diff(counts)) == 1:
            jumps = (np.flatnonzero(steps > 1) + 1).tolist()
            return {at: gap_at(counts, at, 1, place(at)) for at in jumps}
    return {}


def _is_slow(columns: list[Floats], axes: list[Axis], rate: float) -> bool:
    """Whether the signals look as mains does when milliseconds are taken for seconds."""
    if not _FEWEST_FOR_MAINS <= rate <= 10_000:
        return rate < _FEWEST_FOR_MAINS
    peaks = []
    for column in set(range(len(columns))) - {axis.column for axis in axes}:
        x = np.nan_to_num(columns[column][: 1 << 18])
        if np.ptp(x) > 0:
            peaks.append(int(np.abs(np.fft.rfft(x - x.mean())).argmax()) * rate / len(x))
    return 0 < max(peaks, default=0) < 1


def _check_agreement(header: Header, axes: list[Axis], columns: list[Floats], rate: float) -> None:
    """Each channel may bring its own time column, and they need not have one rate."""
    for other in axes[1:]:
        if other.kind != axes[0].kind or other.kind == Kind.CLOCK:
            continue
        times = columns[other.column]
        fit = fit_sampling(times[np.isfinite(times)])
        if fit and not math.isclose(fit.step * (other.seconds or 1) * rate, 1, rel_tol=1e-3):
            first, second = (_describe(header.headings[a.column]) for a in (axes[0], other))
            raise InputError(
                f"{first} and {second} give different sample rates; choose one with "
                "`time_column`, and its channels with `channels`",
                code=RecordingCode.RATE_CONFLICT,
                arguments=("time_column", "channels"),
            )
