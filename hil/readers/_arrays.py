"""Make recordings of named arrays: find the signals, their time and their rate."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode, listed, not_measured, placed, refusal
from hil.readers._recording import OVERLOAD, SHORT, Floats, Options, Recording, check_size
from hil.readers._text._body import Body
from hil.readers._text._header import Header, Heading, seconds_in, unit_symbol
from hil.readers._text._table import to_recording
from hil.readers._variables import Variables

_RATE = re.compile(
    r"(?:fs|sr|fsamp(?:le)?|s?rate|sfreq|(?:samp(?:le|ling)?|scan|acq)(?:rate|freq(?:uency)?))"
    r"(hz|khz|mhz|)"
)
_STEP = re.compile(
    r"(?:dt|ts|delta[tx]|[tx]inc(?:r|rement)?|t?interval|tstep|tsamp(?:le)?|increment"
    r"|(?:sampl(?:e|ing)|time)(?:interval|period|step|increment)|sampl(?:e|ing)time)([mun]?s|)"
)
_TIME = re.compile(r"(?i)(?:t|ts|tt|tout|t_?vec|time(?:_?(?:stamps?|vec(?:tor)?|axis))?)")
_TIME_WITH_UNIT = re.compile(r"(?i)(?:t|time)_([mun]?s)")
_SCOPE_CHANNEL = re.compile(r"(?i)ch(an(nel)?)?_?\d+")
_HERTZ = {"": 1.0, "hz": 1.0, "khz": 1e3, "mhz": 1e6}


@dataclass(frozen=True)
class _Column:
    """`parent` is the struct that holds it."""

    name: str
    parent: str
    values: Floats
    is_time: bool = False
    unit: str = ""
    warning: str = ""


def to_recordings(path: Path, found: Variables, options: Options) -> list[Recording]:
    """A record for each length of array, and for each struct with a time or rate of its own."""
    rates = stated_rates(found)
    # Damaged numbers can be huge. What overflows is refused further on.
    with np.errstate(all="ignore"):
        columns, settings = _columns(found)
        groups = _group(columns, rates)
        records, failures = [], list[str]()
        for (scope, length), group in groups.items():
            lengths = sum(other == scope for other, _ in groups)
            label = ", ".join(filter(None, [scope, f"{length:,} samples" if lengths > 1 else ""]))
            stated = rates.get(_nearest(group[0].parent, set(rates)), [])
            try:
                record = _record(path, group, stated, options)
                records.append(replace(record, label=label if len(groups) > 1 else ""))
            except InputError as error:
                names = listed([column.name for column in group])
                failures.append(placed(f"{names} ({length:,} values)", error))
    if not records:
        causes = failures or [Notice("it holds no array of numbers", code=RecordingCode.NO_SAMPLES)]
        raise refusal(causes + found.left_out)
    problems = failures + found.left_out
    warnings = (not_measured(problems),) if problems else ()
    notes = (
        (
            Notice(
                f"short arrays were taken as settings: {listed(settings)}",
                code=RecordingCode.LEFT_OUT,
                names=tuple(settings),
            ),
        )
        if settings
        else ()
    )
    return [replace(r, warnings=r.warnings + warnings, notes=r.notes + notes) for r in records]


def _split(name: str) -> tuple[str, str]:
    """The struct, and the field's name without case or underscores."""
    parent, _, leaf = name.rpartition(".")
    return parent, re.sub(r"[\s_()\[\]]", "", leaf.lower())


def _nearest(parent: str, scopes: set[str]) -> str:
    while parent and parent not in scopes:
        parent = parent.rpartition(".")[0]
    return parent


def stated_rates(found: Variables) -> dict[str, list[float]]:
    """The rates that each struct states. Their variables are taken out of `found`."""
    rates = defaultdict(list)
    for name, values in list(found.arrays.items()):
        parent, key = _split(name)
        match = _RATE.fullmatch(key) or _STEP.fullmatch(key)
        if not match or not values.size or values.dtype.kind not in "iufm":
            continue
        if values.size >= SHORT and np.any(values != values.flat[0]):
            continue
        del found.arrays[name]
        scale = _HERTZ[match[1]] if match.re is _RATE else seconds_in(match[1]) or 1.0
        if values.dtype.kind == "m":
            values, scale = _seconds(values), 1.0
        for value in np.unique(values).astype(float).tolist():
            if 0 < value * scale < math.inf:  # Simulink writes 0 or -1 for "not fixed"
                rates[parent].append(value * scale if match.re is _RATE else 1 / (value * scale))
    return dict(rates)


def _seconds(values: NDArray[Any]) -> Floats:
    try:
        if values.dtype.kind == "M":
            values = values - values.flat[np.argmin(np.isnat(values))]
        return np.asarray(values / np.timedelta64(1, "s"))
    except (TypeError, OverflowError) as error:
        raise InputError(
            "its times are in a unit that is no fixed number of seconds",
            code=RecordingCode.UNSUPPORTED,
        ) from error


def _is_time(name: str, values: NDArray[Any]) -> bool:
    leaf = name.rpartition(".")[2]
    if values.ndim != 1 or values.dtype.kind == "c":
        return False
    if values.dtype.kind in "mM" or leaf.lower() == "time" or _TIME_WITH_UNIT.fullmatch(leaf):
        return True
    # T may be a temperature or a torque.
    rising = np.count_nonzero(values[1:] >= values[:-1]) > 0.9 * (len(values) - 1)
    return bool(_TIME.fullmatch(leaf) and rising and values[-1] > values[0])


def _columns(found: Variables) -> tuple[list[_Column], list[str]]:
    """Every waveform, and the names of the arrays that are too short to be one."""
    arrays = {name: values.squeeze() for name, values in found.arrays.items() if values.size > 1}
    times = {name for name, values in arrays.items() if _is_time(name, values)}
    timed = {len(arrays[name]) for name in times}
    longest = max((max(values.shape) for values in arrays.values()), default=0)
    units = {
        _split(name)[0]: unit_symbol(text)
        for name, text in found.texts.items()
        if _split(name)[1] in ("unit", "units", "yunit", "yunits", "verticalunits")
    }
    columns, settings = [], []
    for name, values in arrays.items():
        parent = name.rpartition(".")[0]
        if max(values.shape) < min(SHORT, longest):
            settings.append(name)
        elif values.ndim > 2:
            found.leave_out(name, f"has {values.ndim} dimensions; save each record as a matrix")
        elif name in times:
            columns.append(_time_column(name, parent, values))
        else:
            columns += _signals(name, parent, values, timed, units.get(parent, ""))
    return columns, settings


def _time_column(name: str, parent: str, values: NDArray[Any]) -> _Column:
    if values.dtype.kind in "mM":
        return _Column(name, parent, _seconds(values), True, "s")
    stated = _TIME_WITH_UNIT.fullmatch(name.rpartition(".")[2])
    unit = stated[1].lower() if stated else ""
    if not unit and 700_000 < values[0] < 800_000:
        unit = "datenum?"  # MATLAB's days, or seconds: the user must say
    return _Column(name, parent, values.astype(np.float64), True, unit)


def _signals(
    name: str, parent: str, values: NDArray[Any], timed: set[int], unit: str
) -> Iterator[_Column]:
    rows, warning = np.atleast_2d(_seconds(values) if values.dtype.kind in "mM" else values), ""
    if values.ndim == 2:
        # Time runs along the side that a time vector fits, and else along the longer one.
        down, across = ((size in timed, size) for size in values.shape)
        rows = rows.T if down >= across else rows
        if down == across:
            warning = Notice(
                f"'{name}' is square; its columns were taken as the channels",
                code=RecordingCode.LAYOUT_ASSUMED,
                name=name,
            )
    if unit and values.dtype.kind in "iu":
        warning = Notice(
            f"'{name}' holds integers, which may be converter counts and not {unit}",
            code=RecordingCode.RAW_COUNTS,
            name=name,
        )
    check_size(0, len(rows))
    for number, row in enumerate(rows, 1):
        title = f"{name} {number}" if len(rows) > 1 else name
        parts = {title: row.real}
        if row.dtype.kind == "c" and row.imag.any():
            parts = {f"{title} real": row.real, f"{title} imaginary": row.imag}
            warning = Notice(
                f"'{name}' is complex, so its real and imaginary parts are measured as separate "
                "channels; choose one with `channels`",
                code=RecordingCode.CHANNEL_CHOICE,
                name=name,
                arguments=("channels",),
            )
        for part, numbers in parts.items():
            samples = numbers.astype(np.float64)
            samples[np.abs(samples) >= OVERLOAD] = np.nan
            yield _Column(part, parent, samples, False, unit, warning)


def _group(
    columns: list[_Column], rates: dict[str, list[float]]
) -> dict[tuple[str, int], list[_Column]]:
    timed = {column.parent for column in columns if column.is_time}
    scopes = timed | set(rates)
    # An oscilloscope's channels each repeat the one time base.
    channels = {scope for scope in scopes - timed if _SCOPE_CHANNEL.fullmatch(scope)}
    if len({tuple(rates[scope]) for scope in channels}) == 1 and "" not in scopes:
        scopes -= channels
    groups = defaultdict(list)
    for column in columns:
        groups[_nearest(column.parent, scopes), len(column.values)].append(column)
    return dict(groups)


def _record(path: Path, columns: list[_Column], rates: list[float], options: Options) -> Recording:
    check_size(0, len(columns))
    parents = {column.parent for column in columns}
    headings = []
    for position, column in enumerate(columns, 1):
        name = column.name.removeprefix(f"{column.parent}.") if len(parents) == 1 else column.name
        if column.is_time and options.time_column is None:
            name = "time"
        headings.append(Heading(position, column.name, name, column.unit, False))
    warnings = list(dict.fromkeys(column.warning for column in columns if column.warning))
    values = [column.values for column in columns]
    return from_columns(path, Header(headings, rates), values, options, warnings)


def from_columns(
    path: Path, header: Header, columns: list[Floats], options: Options, warnings: list[str]
) -> Recording:
    """Read arrays of one length as the columns of a text file are."""
    body = Body(columns, starts=[0], lines=[range(1, len(columns[0]) + 1)], noun="row")
    return to_recording(path, header, body, options, warnings, [])
