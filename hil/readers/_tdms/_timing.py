"""Give TDMS channels their time: from a time channel, waveform properties or a stated rate."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from hil import InputError
from hil.readers._arrays import from_columns, stated_rates
from hil.readers._codes import RecordingCode
from hil.readers._recording import Gap, Options, Recording
from hil.readers._tdms._load import Column
from hil.readers._text._header import Header, Heading, seconds_in
from hil.readers._text._time import Kind, find_axes
from hil.readers._traces import Trace
from hil.readers._variables import Variables

_STAMP_RESOLUTION = 1.5e-6  # some writers round a start time to microseconds


def _number(value: Any) -> float:
    with suppress(TypeError, ValueError):
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
        return number if math.isfinite(number) else 0.0
    return 0.0


def _x_unit(column: Column) -> float:
    """In seconds."""
    unit = str(column.properties.get("wf_xunit_string", "")).strip()
    name = str(column.properties.get("wf_xname", ""))
    if re.search(r"(?i)freq", name) or (unit and not seconds_in(unit)):
        raise InputError(f"its x axis is {unit or name}, not time", code=RecordingCode.UNSUPPORTED)
    return seconds_in(unit) or 1.0


def increment(column: Column) -> float:
    """In seconds, or 0 if there is none. LabVIEW writes 1 for values that came with no timing."""
    step = _number(column.properties.get("wf_increment"))
    step = step * _x_unit(column) if step > 0 else 0.0
    return 0.0 if step == 1 else step


def _header(columns: list[Column], rates: list[float]) -> Header:
    headings = [
        Heading(position, each.name, "time" if each.is_clock else each.name, each.unit, False)
        for position, each in enumerate(columns, 1)
    ]
    # A name such as "Time (ms)" may be all that gives the unit.
    for at, heading in enumerate(headings):
        match = re.fullmatch(r"(.+?) ?[(\[](\w+)[)\]]", heading.name[:200])
        if match and not heading.unit and seconds_in(match[2]):
            headings[at] = replace(heading, name=match[1], unit=match[2])
    return Header(headings, rates)


def has_time_channel(columns: list[Column], options: Options) -> bool:
    axes = find_axes(_header(columns, []), [c.values for c in columns], options.time_column)
    return bool(axes) and (axes[0].kind <= Kind.TIME or options.time_column is not None)


def as_table(
    path: Path, columns: list[Column], shared: dict[str, Any], options: Options
) -> Recording:
    """Channels of one length, read as the columns of a text file are."""
    stated = Variables()
    for name, value in {**shared, **columns[-1].properties}.items():
        if number := _number(value):
            stated.arrays[name.replace(".", "_")] = np.array([number])
    rates = [1 / step for column in columns if (step := increment(column))]
    header = _header(columns, rates or stated_rates(stated).get("", []))
    length = max(column.sound for column in columns)
    values = [
        np.pad(each.values[: each.sound], (0, length - each.sound), constant_values=np.nan)
        for each in columns
    ]
    return from_columns(path, header, values, options, [])


def _between(stamp: Any, earlier: Any) -> float:
    """Seconds between two start times. One at the epoch has not been set."""
    if all(isinstance(each, tuple) and each[0] for each in (stamp, earlier)):
        return float(stamp[0] - earlier[0] + (stamp[1] - earlier[1]))
    return 0.0


def _start_time(column: Column) -> Any:
    if column.changes and "wf_start_time" in column.changes[0][1]:
        return column.changes[0][1]["wf_start_time"]
    stamp = column.properties.get("wf_start_time")
    if hasattr(stamp, "second_fractions"):
        return int(stamp.seconds), int(stamp.second_fractions) / 2**64  # type: ignore[union-attr]
    return None


def as_traces(column: Column, first: Column) -> Iterator[Trace]:
    """A trace for each increment that a waveform has had. Starts count from that of `first`."""
    unit = _x_unit(column)
    state = {**column.properties, "wf_start_time": _start_time(column)}
    changes = [change for change in column.changes if change[0] < column.sound]
    state |= changes[0][1] if changes[1:] else {}
    step = _number(state["wf_increment"]) * unit if changes[1:] else 0.0
    step = step if step > 0 and step != 1 else increment(column)
    start = _between(state["wf_start_time"], _start_time(first))
    start += _number(state.get("wf_start_offset")) * unit
    parts, gaps, since = [(0, step, start)], [], 0
    for sample, changed in changes[1:]:
        moved = _between(changed.get("wf_start_time"), state["wf_start_time"])
        if "wf_start_offset" in changed:
            offsets = (_number(each.get("wf_start_offset")) for each in (changed, state))
            moved += (next(offsets) - next(offsets)) * unit
        state |= changed
        new = _number(changed.get("wf_increment")) * unit
        if new > 0 and not math.isclose(new, step, rel_tol=1e-9):
            parts.append((sample, new, parts[-1][2] + (sample - parts[-1][0]) * step))
            step = new
        elif moved and abs(late := moved - (sample - since) * step) > max(
            step / 2, _STAMP_RESOLUTION
        ):
            cause = f"the waveform's start time jumps by {late:.6g} s at sample {sample}"
            gaps.append(Gap(sample, cause))
        since = sample if moved else since
    for (begin, step, start), (stop, _, _) in pairwise([*parts, (column.sound, 0.0, 0.0)]):
        inside = (replace(gap, index=gap.index - begin) for gap in gaps if begin < gap.index < stop)
        samples = column.values[begin:stop]
        yield Trace(column.name, column.unit, samples, 1 / step, start, tuple(inside))
