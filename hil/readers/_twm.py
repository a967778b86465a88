"""Measurement folders of TWM, the TracePQM wattmeter: session.info and MAT version 4 records."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from estimators import Notice
from hil import InputError
from hil._encoding import to_utf8
from hil._simulated import SIMULATED
from hil.readers._codes import RecordingCode, not_measured, placed
from hil.readers._recording import Channel, Options, Recording, check_size
from hil.twm import File, Section, Setup, parse_info, read_setup

_HEADER = "session.info"
_MAX_HEADER_BYTES = 64 << 20
_MAT_TYPES = {0: "<f8", 10: "<f4", 20: "<i4", 30: "<i2", 40: "<u2", 50: "u1", 51: "u1", 1: "<f8"}
_MAX_VARIABLES = 1000
_APERTURE = "aperture [s]"


@dataclass(frozen=True)
class _Capture:
    """One raw file, checked against the header but not yet loaded."""

    label: list[str]
    group: Section
    repeat: int
    file: Path
    dtype: str
    offset: int
    length: int
    stored: int


@dataclass(frozen=True, eq=False, kw_only=True)
class TwmRecording(Recording):
    """A record as digitised, with what its header says of its corrections."""

    header: Section
    group: Section
    repeat: int

    def setup(self) -> Setup:
        """Read the correction files. Raises InputError, naming the file and the key or cell."""
        folder = self.source if self.source.is_dir() else self.source.parent
        setup = read_setup(_header_in(folder), self.header, self.group, len(self.channels))
        coded = [Notice(text, code=RecordingCode(Notice.of(text).code)) for text in setup.warnings]
        return setup._replace(warnings=coded)

    def aperture(self) -> float:
        """In seconds, and 0 if the header states none."""
        if not (rows := self.group.matrices.get(_APERTURE)):
            return self.group.number(_APERTURE) if self.group.scalars.get(_APERTURE) else 0.0
        (seconds,) = self.group.numbers(_APERTURE, self.repeat if len(rows) > 1 else 0, 1)
        if not 0 <= seconds * self.sample_rate < 1.001:
            raise InputError(
                f"{self.group.name}: an aperture of {seconds:g} s does not fit between samples",
                code=RecordingCode.DAMAGED,
            )
        return seconds

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        """An InputError within begins with this record's title."""
        try:
            with _with_recording_codes():
                yield
        except InputError as error:
            raise error.reworded(f"{self.title}: {error}", file=self.source) from error


def _header_in(folder: Path) -> File:
    return File(folder / _HEADER, _HEADER, root=folder)


def recognises(path: Path, head: bytes) -> bool:
    return (path / _HEADER).is_file() if path.is_dir() else path.name.lower() == _HEADER


def read(path: Path, options: Options) -> list[Recording]:
    with _with_recording_codes():
        return _read(path)


@contextmanager
def _with_recording_codes() -> Iterator[None]:
    """`hil.twm` lies below the readers, so it spells their codes as plain text."""
    try:
        yield
    except InputError as error:
        error.code = RecordingCode(error.code or RecordingCode.DAMAGED)
        raise


def _read(path: Path) -> list[Recording]:
    file = path / _HEADER if path.is_dir() else path
    if file.stat().st_size > _MAX_HEADER_BYTES:
        raise InputError(
            f"{file.name} is larger than the limit of {_MAX_HEADER_BYTES >> 20} MiB",
            code=RecordingCode.TOO_LARGE,
            limit=_MAX_HEADER_BYTES,
        )
    header = parse_info(to_utf8(file.read_bytes()).decode(), file.name)
    if (coding := header.text("sample data format")) != "mat-v4":
        raise InputError(
            f"its sample data format is {coding!r}; only 'mat-v4' can be read",
            code=RecordingCode.UNSUPPORTED,
        )
    count = header.count("channels count")
    cycles = 1
    if header.scalars.get("multiplexer enabled", "0") not in ("", "0"):
        cycles = header.count("multiplexer sequence cycles", default=1)
    check_size(0, count * cycles)

    captures, total = [], 0
    failures: list[tuple[list[str], InputError]] = []
    for label, group, repeat in _repeats(header):
        try:
            capture = _capture(header, file.parent, label, group, repeat)
            segments = _segments(capture, cycles)
        except InputError as error:
            failures.append((label, error))
            continue
        total += count * max(capture.length, sum(each.size for each in segments))
        check_size(total, count)
        captures.append((capture, segments))
    records: list[Recording] = []
    for capture, segments in captures:
        try:
            records += _load(path, header, capture, segments, cycles)
        except InputError as error:
            failures.append((capture.label, error))
    if not records:
        raise failures[0][1]
    warnings = [not_measured([placed(", ".join(label), error)]) for label, error in failures[:5]]
    if failures[5:]:
        warnings.append(
            Notice(
                f"{len(failures) - 5:,} more repeats could not be read",
                code=RecordingCode.LEFT_OUT,
                count=len(failures) - 5,
            )
        )
    if [SIMULATED] in header.matrices.get("comment", []):
        warnings.append(SIMULATED)
    return [replace(record, warnings=(*record.warnings, *warnings)) for record in records]


class _Repeat(NamedTuple):
    label: list[str]
    group: Section
    repeat: int


def _repeats(header: Section) -> Iterator[_Repeat]:
    """The label, group and index of each repeat."""
    groups = header.count("groups count")
    for number in range(1, groups + 1):
        group = header.section(f"measurement group {number}")
        repeats = group.count("repetitions count")
        # Going one past the listed files reports a count that is too high, however high.
        listed = len(group.matrices.get("record sample data files", []))
        for repeat in range(min(repeats, listed + 1)):
            label = [f"group {number}"] if groups > 1 else []
            if repeats > 1:
                label.append(f"repeat {repeat + 1}")
            yield _Repeat(label, group, repeat)


def _capture(
    header: Section, folder: Path, label: list[str], group: Section, repeat: int
) -> _Capture:
    count = header.count("channels count")
    name = group.row("record sample data files", repeat)[0]
    file = _header_in(folder).beside(name).path
    dtype, offset, rows, stored = _find_variable(
        file, name, header.text("sample data variable name")
    )
    if rows != count:
        raise InputError(
            f"the header declares {count} channels but {name} holds {rows}",
            code=RecordingCode.HEADER_DISAGREES,
            declared=count,
            found=rows,
        )
    length = int(group.numbers("record samples counts", repeat, 1)[0])
    if not 0 < length <= stored:
        raise InputError(
            f"the header declares {length:,} samples but {name} holds {stored:,}",
            code=RecordingCode.HEADER_DISAGREES,
            declared=length,
            found=stored,
        )
    return _Capture(label, group, repeat, file, dtype, offset, length, stored)


class _Variable(NamedTuple):
    dtype: str
    offset: int
    rows: int
    columns: int


def _find_variable(file: Path, name: str, wanted: str) -> _Variable:
    """Type, byte offset, rows and columns. SciPy would allocate whatever size the file claims."""
    size = file.stat().st_size
    with file.open("rb") as stream:
        for _ in range(_MAX_VARIABLES):
            if len(head := stream.read(20)) < 20:
                break
            kind, rows, columns, imaginary, letters = struct.unpack("<5I", head)
            if kind not in _MAT_TYPES or imaginary > 1 or letters > 256:
                raise InputError(
                    f"{name} is not a little-endian MAT version 4 file",
                    code=RecordingCode.DAMAGED,
                    name=name,
                )
            variable = stream.read(letters).rstrip(b"\0").decode("latin-1")
            start, item = stream.tell(), np.dtype(_MAT_TYPES[kind]).itemsize
            end = start + rows * columns * item * (1 + imaginary)
            if end > size:
                raise InputError(
                    f"{name} is truncated: '{variable}' declares {rows * columns:,} values "
                    f"and the file holds {(size - start) // item:,}",
                    code=RecordingCode.TRUNCATED,
                    name=name,
                )
            if variable == wanted and not imaginary:
                return _Variable(_MAT_TYPES[kind], start, rows, columns)
            stream.seek(end)
    raise InputError(
        f"{name} holds no real variable '{wanted}'", code=RecordingCode.DAMAGED, name=name
    )


class _Segment(NamedTuple):
    start: int
    size: int
    time: float


def _segments(capture: _Capture, cycles: int) -> list[_Segment]:
    """First sample, length and time of each segment. The multiplexer's cycle varies fastest."""
    group, repeat = capture.group, capture.repeat
    count = cycles * group.count("sub-records count", default=1)
    if count == 1 and not group.matrices.get("sub-record sample offsets"):
        return [_Segment(0, capture.length, 0.0)]
    size = group.count("samples count")
    offsets = group.numbers("sub-record sample offsets", repeat, count)
    times = group.numbers("sub-record relative timestamps [s]", repeat, count)
    for offset in offsets:
        if not (offset.is_integer() and 0 <= offset <= capture.length - size):
            raise InputError(
                f"{group.name}: a sub-record of {size:,} samples at offset {offset:.12g} "
                f"does not fit in the {capture.length:,} of {capture.file.name}",
                code=RecordingCode.DAMAGED,
                name=group.name,
            )
    return [_Segment(int(offset), size, time) for offset, time in zip(offsets, times, strict=True)]


def _load(
    path: Path,
    header: Section,
    capture: _Capture,
    segments: list[_Segment],
    cycles: int,
) -> Iterator[Recording]:
    group, repeat, count = capture.group, capture.repeat, header.count("channels count")
    (period,) = group.numbers("record time increments [s]", repeat, 1)
    if period <= 0:
        raise InputError(
            f"{group.name}: the time increment must be positive, not {period:g} s",
            code=RecordingCode.DAMAGED,
            name=group.name,
        )
    gains = group.numbers("record sample data gains [V]", repeat, count)
    offsets = group.numbers("record sample data offsets [V]", repeat, count)
    starts = group.numbers("record relative timestamps [s]", repeat, count)
    counts = np.fromfile(
        capture.file, capture.dtype, count * capture.length, offset=capture.offset
    ).reshape(-1, count)

    names = _names(header, count, cycles)
    alias = header.text("sample data variable name") if len(names) == 1 else ""
    warnings = _corrections(header)
    if capture.stored > capture.length:
        warnings.append(
            Notice(
                f"the header declares {capture.length:,} samples but {capture.file.name} holds "
                f"{capture.stored:,}; the rest was not read",
                code=RecordingCode.HEADER_DISAGREES,
                declared=capture.length,
                found=capture.stored,
            )
        )
    notes = [
        Notice(
            "values are as digitised, with no correction for the aperture",
            code=RecordingCode.UNCORRECTED,
        )
    ]
    if (size := segments[0].size) * len(segments) < capture.length:
        notes.append(
            Notice(
                f"the header's sub-records use {size:,} of {capture.length:,} samples each",
                code=RecordingCode.LEFT_OUT,
                samples=size,
            )
        )

    for first in range(0, len(segments), cycles):
        channels: list[Channel] = []
        for start, size, time in segments[first : first + cycles]:
            for row in range(count):
                with np.errstate(all="ignore"):
                    volts = counts[start : start + size, row].astype(np.float64)
                    volts = volts * gains[row] + offsets[row]
                delay = starts[row] - starts[0] + time - segments[first].time
                channels.append(Channel(names[len(channels)], "V", volts, delay, alias))
        label = list(capture.label)
        if len(segments) > cycles:
            label.append(f"sub-record {first // cycles + 1}")
        yield TwmRecording(
            path,
            1 / period,
            tuple(channels),
            ", ".join(label),
            warnings=tuple(warnings),
            notes=tuple(notes),
            header=header,
            group=group,
            repeat=repeat,
        )


def _names(header: Section, count: int, cycles: int) -> list[str]:
    # What follows a bar describes the multiplexer, not the digitizer.
    names = [row[0].split("|")[0].strip() for row in header.matrices.get("channel descriptors", [])]
    names = names[:count]
    if len(set(names) - {""}) < count:
        names = [f"channel {number}" for number in range(1, count + 1)]
    if cycles == 1:
        return names
    return [f"{name}, cycle {cycle}" for cycle in range(1, cycles + 1) for name in names]


def _corrections(header: Section) -> list[str]:
    setup = header.sections.get("measurement setup configuration", Section(""))
    files = [setup.scalars.get("digitizer corrections path", "")]
    files += [row[0] for row in setup.matrices.get("transducer paths", [])]
    warnings: list[str] = []
    if listed := ", ".join(filter(None, files)):
        warnings.append(
            Notice(
                f"TWM's correction files are not applied ({listed}): values are volts at the "
                "digitizer, without divider or shunt ratios. `corrections` applies them",
                code=RecordingCode.UNCORRECTED,
                arguments=("corrections",),
            )
        )
    mapping = setup.matrices.get("transducer to digitizer channels mapping", [])
    if any(set(row[1:]) - {"", "0"} for row in mapping):
        warnings.append(
            Notice(
                "the high and low sides of differential inputs are measured separately",
                code=RecordingCode.LAYOUT_ASSUMED,
            )
        )
    return warnings
