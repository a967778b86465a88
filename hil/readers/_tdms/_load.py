"""Load a TDMS file's channels through npTDMS, with their scales applied."""

import mmap
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hil import InputError
from hil.readers._codes import RecordingCode, placed
from hil.readers._padding import before_zeros
from hil.readers._recording import Floats, check_size
from hil.readers._tdms._survey import Survey
from hil.readers._text._header import unit_symbol

# With any other scale, npTDMS returns the raw values as if they were scaled.
_SCALES = "Add AdvancedAPI Linear Polynomial RTD Strain Subtract Table Thermistor Thermocouple"
_SCALE_TYPE = re.compile(r"NI_Scale\[(\d+)\]_Scale_Type")
_MAX_SCALES = 100
_SUSPECT_ZEROS = 8  # bytes


@dataclass(frozen=True)
class Column:
    """A channel of numbers. Its first `sound` values lie before any zeros that pad the file."""

    name: str
    unit: str
    values: Floats
    sound: int
    is_clock: bool
    properties: dict[str, Any]
    changes: list[tuple[int, dict[str, Any]]]


class _Part(mmap.mmap):
    """The sound part of a file. Given no path, npTDMS cannot use an index, which may be stale."""

    def readinto(self, buffer: NDArray[np.uint8]) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = np.frombuffer(data, np.uint8)
        return len(data)


@contextmanager
def _quietly() -> Iterator[None]:
    from nptdms.log import log_manager

    level = log_manager.log_level
    log_manager.set_level("CRITICAL")
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # npTDMS raises the bare Exception, too
        raise InputError(
            f"npTDMS cannot read it ({str(error)[:200]})", code=RecordingCode.DAMAGED
        ) from error
    finally:
        log_manager.set_level(level)


class Group(NamedTuple):
    name: str
    columns: list[Column]
    properties: dict[str, Any]


def load(path: Path, found: Survey, failures: list[str], skipped: list[str]) -> Iterator[Group]:
    """Each group's name, channels and properties. `skipped` gets the channels with no numbers."""
    from nptdms import TdmsFile

    check_size(found.counts.total(), 0)
    with (
        path.open("rb") as stream,
        _Part(stream.fileno(), found.end, access=mmap.ACCESS_READ) as part,
        _quietly(),
    ):
        file = TdmsFile.read(part, raw_timestamps=True)
    for group in file.groups():
        check_size(0, len(group))
        columns = []
        for channel in group.channels():
            try:
                with _quietly():
                    for owner in (channel, group, file):
                        _check_scales(owner.properties)
                    column = _column(channel, found)
            except InputError as error:
                failures.append(placed(channel.name, error))
                continue
            if column:
                columns.append(column)
            else:
                skipped.append(channel.name)
        yield Group(group.name, columns, {**file.properties, **group.properties})


def _check_scales(properties: dict[str, Any]) -> None:
    scales = {int(m[1]): kind for key, kind in properties.items() if (m := _SCALE_TYPE.match(key))}
    if max([int(properties.get("NI_Number_Of_Scales", 0)), *scales]) > _MAX_SCALES:
        raise InputError(
            f"it declares more scales than the limit of {_MAX_SCALES}",
            code=RecordingCode.TOO_LARGE,
            limit=_MAX_SCALES,
        )
    if properties.get("NI_Scaling_Status") != "scaled":
        for kind in scales.values():
            if kind not in _SCALES.split():
                raise InputError(
                    f"its scale, of the type {kind!r}, cannot be applied",
                    code=RecordingCode.UNSUPPORTED,
                )


def _column(channel: Any, found: Survey) -> Column | None:
    if not len(channel):
        return None
    changes = found.changes.get(channel.path, [])
    for sample, changed in changes[1:]:
        if any(not name.startswith("wf_") and name in changes[0][1] for name in changed):
            raise InputError(
                f"its scale or unit changes at sample {sample:,}",
                code=RecordingCode.UNSUPPORTED,
                sample=sample,
            )
    data = channel[:]
    if is_clock := data.dtype.names is not None:
        raw = data["seconds"]
        values = (raw - raw[0]) + data["second_fractions"] / 2.0**64
    elif data.dtype.kind == "c":
        raise InputError("its values are complex", code=RecordingCode.UNSUPPORTED)
    elif data.dtype.kind in "biuf":
        values = np.asarray(data, np.float64)
        raw = channel.read_data(scaled=False)
        raw = next(iter(raw.values())) if isinstance(raw, dict) else raw
    else:
        return None
    properties = dict(channel.properties)
    unit = properties.get("unit_string") or properties.get("NI_UnitDescription") or ""
    padded = found.zeros >= _SUSPECT_ZEROS and raw.dtype.kind != "b"
    sound = before_zeros(raw) if padded else len(values)
    unit = "s" if is_clock else unit_symbol(str(unit).strip())
    return Column(channel.name, unit, values, sound, is_clock, properties, changes)
