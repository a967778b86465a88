"""Our own files: a run folder, one of its records, or a saved capture."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from estimators import Notice
from hil import InputError
from hil._run_folders import MANIFEST
from hil._simulated import SIMULATED
from hil.readers._codes import RecordingCode
from hil.readers._recording import Channel, Options, Recording, Stream, check_size, unread

if TYPE_CHECKING:
    from hil.storage import ChannelRecord, Record, RunFolder

_UNCORRECTED = Notice(
    "values are volts at the meters, with no correction applied: not the shunt, the aperture, "
    "the meters' gain and delay, or the timebase",
    code=RecordingCode.UNCORRECTED,
)


def recognises(path: Path, head: bytes) -> bool:
    if path.is_dir():
        return (path / MANIFEST).is_file()
    is_hdf5 = head.startswith(b"\x89HDF\r\n\x1a\n") and path.suffix.lower() != ".mat"
    return is_hdf5 or path.name == MANIFEST


def read(path: Path, options: Options) -> list[Recording]:
    records, labels, warnings = _stored(path)
    check_size(sum(len(channel.samples) for each in records for channel in each.channels), 0)
    return [
        as_recording(path, record, label, warnings)
        for record, label in zip(records, labels, strict=True)
    ]


def stream(path: Path, options: Options) -> list[Stream]:
    records, labels, warnings = _stored(path)
    return [
        Stream(_outline(path, record, label, warnings), partial(_read_span, record))
        for record, label in zip(records, labels, strict=True)
    ]


def _read_span(
    record: "Record", channels: Sequence[int], start: int, stop: int
) -> NDArray[np.float64]:
    return np.array([_volts(record.channels[k].between(start, stop)) for k in channels])


def _volts(channel: "ChannelRecord") -> NDArray[np.float64]:
    volts, start = np.empty(len(channel.samples)), 0
    for stretch in channel.stretches():
        with np.errstate(all="ignore"):
            part = np.where(stretch.overloaded, np.nan, stretch.volts)
        volts[start : start + len(part)] = part
        start += len(part)
    return volts


def _stored(path: Path) -> tuple[list["Record"], list[str], list[str]]:
    """The records, their labels, and warnings about them all."""
    try:
        records, warnings = _run(path) if path.is_dir() or path.name == MANIFEST else _file(path)
    except InputError as error:
        if isinstance(error.code, RecordingCode):
            raise
        # Storage names the file in its own errors.
        code = error.code or RecordingCode.DAMAGED
        raise InputError(str(error), code=code, **{"file": path, **error.fields}) from error
    labels = [f"{each.point}, repeat {each.repeat}" for each in records]
    if len(records) == 1:
        labels = [""]
    return records, labels, warnings


def _run(path: Path) -> tuple[list["Record"], list[str]]:
    from hil.storage import RunFolder, read_record

    run = RunFolder.open(path)
    points = run.manifest.points
    names = [name for point in points for name in point.records]
    _check(run, names)
    records = [read_record(run.path / name) for name in names]
    if not records:
        raise InputError("this run holds no accepted records", code=RecordingCode.NO_SAMPLES)
    rejected = sum(len(point.rejected) for point in points)
    if not rejected:
        return records, []
    return records, [
        Notice(
            f"captures that the run rejected were left out: {rejected}",
            code=RecordingCode.LEFT_OUT,
            count=rejected,
        )
    ]


def _file(path: Path) -> tuple[list["Record"], list[str]]:
    from hil.storage import RunFolder, read_bundle

    warnings: list[str] = []
    folder = path.resolve().parent
    if folder.name == "records" and (folder.parent / MANIFEST).is_file():
        run, name = RunFolder.open(folder.parent), f"records/{path.resolve().name}"
        _check(run, [name])
        if not any(name in point.records for point in run.manifest.points):
            warnings.append(
                Notice(
                    "its run rejected this capture, or does not list it",
                    code=RecordingCode.REJECTED,
                )
            )
    return read_bundle(path)[0], warnings


def _check(run: "RunFolder", names: list[str]) -> None:
    from hil._atomic import checksum

    for name in names:
        file, expected = run.path / name, run.manifest.checksums.get(name)
        if not file.resolve().is_relative_to(run.path.resolve()):
            raise InputError(
                f"{name} leads out of the folder, so it is not followed",
                code=RecordingCode.DAMAGED,
                name=name,
            )
        if not file.is_file():
            raise InputError(
                f"the record {name} is missing", code=RecordingCode.MISSING_FILE, name=name
            )
        if expected and checksum(file) != expected:
            raise InputError(
                f"{name} fails its checksum: it has changed since the run wrote it",
                code=RecordingCode.CHECKSUM,
                name=name,
            )


def as_recording(path: Path, record: "Record", label: str, doubts: Sequence[str]) -> Recording:
    """A stored record as raw volts, with NaN for an overload. `doubts` join its warnings.

    Raises InputError, which does not name `path`, if the record is damaged.
    """
    outline = _outline(path, record, label, doubts)
    pairs = zip(outline.channels, record.channels, strict=True)
    channels = tuple(replace(channel, samples=_volts(stored)) for channel, stored in pairs)
    return replace(outline, channels=channels)


def _outline(path: Path, record: "Record", label: str, doubts: Sequence[str]) -> Recording:
    lengths = {len(channel.samples) for channel in record.channels}
    if len(lengths) != 1 or 0 in lengths:
        raise InputError(
            "it is damaged: its channels are empty or differ in length", code=RecordingCode.DAMAGED
        )
    check_size(min(lengths) * len(record.channels), len(record.channels))
    warnings, channels = [SIMULATED] if record.simulated else [], []
    for channel in record.channels:
        if not (isinstance(channel.scale, int | float) and 0 < channel.scale < math.inf):
            raise InputError(
                f"it is damaged: the scale of {channel.measures} is {channel.scale}",
                code=RecordingCode.DAMAGED,
                name=channel.measures,
            )
        if channel.reading_format is None:
            raise InputError(
                f"it is damaged: the format of {channel.measures} is not known",
                code=RecordingCode.DAMAGED,
                name=channel.measures,
            )
        if overloads := channel.overloads:
            warnings.append(
                Notice(
                    f"{channel.measures} has {overloads:,} overloads, which are left out",
                    code=RecordingCode.MISSING_VALUES,
                    name=channel.measures,
                    count=overloads,
                )
            )
        volts = unread(len(channel.samples))
        channels.append(Channel(str(channel.measures), "V", volts, alias=str(channel.meter)))
    return Recording(
        path, record.sample_rate, tuple(channels), label, (), (*warnings, *doubts), (_UNCORRECTED,)
    )
