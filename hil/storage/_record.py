"""One synchronised capture, and its HDF5 file."""

import dataclasses
import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import h5py
import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from hil._atomic import patiently
from hil._errors import InputError
from hil._versions import refuse_newer
from hil.config import Stated
from hil.storage._hdf5 import created, open_checked
from hil.storage._samples import STRETCH, Fetched, InMemory, Samples
from instruments.sheets import ReadingFormat

RECORD_FORMAT = 1
BUNDLE_FORMAT = 1
_BUNDLE = "records"
_CHUNK = 2**15  # samples under one checksum, in a long record
# Format 1 knows these two by name. A channel in any other has the attribute "encoding".
_FORMAT_1_ENCODINGS = {
    "SINT": ReadingFormat(bytes=2, bits=16, overload_low=-(2**15), overload_high=2**15 - 1),
    "DINT": ReadingFormat(bytes=4, bits=28, overload_low=-(2**31), overload_high=2**31 - 1),
}


@dataclass(frozen=True, eq=False)
class ChannelRecord:
    """One meter's readings, oldest first. Volts at the meter's input = counts × scale.

    `range` is in volts, `aperture` in seconds and `temperature` (internal) in °C. A meter
    that gives volts has floats for counts. `encoding` is what the meter's sheet said of `format`,
    so that a record needs no sheet; it is None for the formats that format 1 knows.

    A long record stays on disk: `counts` loads all of it, and `samples` reads a part.
    """

    meter: str
    measures: str
    counts: NDArray[Any]
    scale: float
    function: str
    range: float
    aperture: float
    format: str
    temperature: float | None = None
    shunt: str | None = None
    encoding: ReadingFormat | None = None

    def __post_init__(self) -> None:
        if self.encoding == _FORMAT_1_ENCODINGS.get(self.format):
            object.__setattr__(self, "encoding", None)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name != "counts" or "_samples" not in vars(self):
                raise AttributeError(f"a ChannelRecord has no attribute {name!r}")
            return vars(self).setdefault("counts", self._samples.read())

    @property
    def samples(self) -> Samples:
        """The counts, to be read a stretch at a time: `len(samples)`, `samples.read(a, b)`."""
        held = vars(self)
        return InMemory(held["counts"]) if "counts" in held else held["_samples"]

    def between(self, start: int, stop: int) -> "ChannelRecord":
        """The same channel with the samples `[start:stop]`. Nothing is read."""
        fields = {key: getattr(self, key) for key in (*_CHANNEL_KEYS, "encoding")}
        return lazy_channel(self.samples.between(start, stop), **fields)

    @property
    def reading_format(self) -> ReadingFormat | None:
        """None only in a record that does not say what its format is."""
        return self.encoding or _FORMAT_1_ENCODINGS.get(self.format)

    @property
    def volts(self) -> NDArray[np.float64]:
        return self.samples.read() * np.float64(self.scale)

    @property
    def step(self) -> float:
        """The finest step of the readings, in volts. Floats have their converter's, not a count."""
        if self.encoding and self.samples.dtype.kind == "f":
            return math.ldexp(2 * self.range, -self.encoding.bits)
        return self.scale

    @property
    def overloaded(self) -> NDArray[np.bool_]:
        """Which counts are overload codes, which would scale to plausible volts."""
        return self._overloaded(self.samples.read())

    def _overloaded(self, counts: NDArray[Any]) -> NDArray[np.bool_]:
        if encoding := self.reading_format:
            return encoding.overloaded(counts)
        return ~np.isfinite(counts)

    @property
    def overloads(self) -> int:
        return sum(int(np.count_nonzero(self._overloaded(each))) for each in self.samples.blocks())

    def stretches(self) -> Iterator["ChannelRecord"]:
        """The channel in consecutive parts, each small enough to work on in memory."""
        return (self.between(at, at + STRETCH) for at in range(0, len(self.samples), STRETCH))


def lazy_channel(samples: Samples, **fields: Any) -> ChannelRecord:
    """A channel whose counts stay where they are until they are asked for."""
    channel = ChannelRecord(counts=np.empty(0), **fields)
    del vars(channel)["counts"]
    vars(channel)["_samples"] = samples
    return channel


@dataclass(frozen=True)
class Surroundings:
    """What a run knows of its captures besides their records: the room's temperature in °C and
    relative humidity in %, and by meter its internal temperature at the last ACAL."""

    temperature: Stated | None = None
    humidity: Stated | None = None
    at_last_acal: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Record:
    """One capture on all meters.

    `sample_rate` is what the clock was really set to, before its timebase correction. `clock` is
    "clock" for the generator, or the name of the meter whose timer ran. `settings` is the plan's
    point as plain data. `repeat` counts a point's captures from 1, and `setting` the times that
    the source was set to it. A run supplies the `surroundings` when it reads its records.
    """

    point: str
    repeat: int
    started: datetime
    sample_rate: float
    clock: str
    simulated: bool
    channels: tuple[ChannelRecord, ...]
    settings: dict[str, Any] = field(default_factory=dict)
    setting: int = 1
    surroundings: Surroundings = field(default_factory=Surroundings)

    def channel(self, measures: str) -> ChannelRecord | None:
        return next((each for each in self.channels if each.measures == measures), None)

    def between(self, start: int, stop: int) -> Self:
        """The same capture with the samples `[start:stop]` of each channel. Nothing is read."""
        channels = tuple(each.between(start, stop) for each in self.channels)
        return dataclasses.replace(self, channels=channels)


_SURROUNDINGS = TypeAdapter(Surroundings)
_CHANNEL_KEYS = [
    each.name
    for each in dataclasses.fields(ChannelRecord)
    if each.name not in ("counts", "encoding")
]


def write_record(record: Record, path: str | os.PathLike[str]) -> None:
    """Write a record whole or not at all. An existing file is never replaced."""
    if Path(path).exists():
        raise InputError(f"{path}: exists already, and a record is never replaced")
    with created(Path(path)) as file:
        _write(record, file)


def read_record(path: str | os.PathLike[str]) -> Record:
    """Read a record. Raises InputError if it is missing, damaged or of a newer format."""
    with _opened(path) as file:
        if _BUNDLE in file.attrs:
            raise InputError(f"{path}: a saved capture, not a run's record; open it in `hil gui`")
        return _read(file, Path(path))


def write_bundle(records: Sequence[Record], settings: dict[str, Any], path: Path) -> None:
    """Write records and the settings of their analysis as one file, whole or not at all."""
    with created(path) as file:
        file.attrs.update({"format": BUNDLE_FORMAT, _BUNDLE: len(records)})
        # A checksummed dataset, since a changed digit here would change the results.
        text = np.frombuffer(json.dumps(settings).encode(), np.int8)
        file.create_dataset("settings", data=text, fletcher32=True)
        for number, record in enumerate(records, 1):
            _write(record, file.create_group(f"record {number}"))


def read_bundle(path: Path) -> tuple[list[Record], dict[str, Any] | None]:
    """The records and their settings. A lone record is read too, and has no settings."""
    with _opened(path) as file:
        head = _plain(file.attrs)
        if _BUNDLE not in head:
            return [_read(file, path)], None
        refuse_newer(head["format"], BUNDLE_FORMAT, path)
        records = [_read(_member(file, f"record {n + 1}"), path) for n in range(head[_BUNDLE])]
        if not records:
            raise ValueError("it holds no record")
        text = _row(file, "settings", path.stat().st_size)[()].tobytes()
        return records, dict(json.loads(text))


def _write(record: Record, group: h5py.Group) -> None:
    group.attrs.update(
        format=RECORD_FORMAT,
        point=record.point,
        repeat=record.repeat,
        setting=record.setting,
        started=record.started.isoformat(),
        sample_rate=record.sample_rate,
        clock=record.clock,
        simulated=int(record.simulated),
        settings=json.dumps(record.settings),
    )
    if record.surroundings != Surroundings():
        group.attrs["surroundings"] = _SURROUNDINGS.dump_json(record.surroundings).decode()
    channels = group.create_group("channels", track_order=True)
    for channel in record.channels:
        counts = _write_counts(channels, channel.measures, channel.samples)
        values = {key: getattr(channel, key) for key in _CHANNEL_KEYS}
        counts.attrs.update({key: value for key, value in values.items() if value is not None})
        if channel.encoding:
            counts.attrs["encoding"] = json.dumps(channel.encoding._asdict())


def _write_counts(group: h5py.Group, name: str, samples: Samples) -> h5py.Dataset:
    if len(samples) <= STRETCH:
        return group.create_dataset(name, data=samples.read(), fletcher32=True)
    row = group.create_dataset(name, len(samples), samples.dtype, chunks=(_CHUNK,), fletcher32=True)
    for start in range(0, len(samples), STRETCH):
        row[start : start + STRETCH] = samples.read(start, start + STRETCH)
    return row


@contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[h5py.File]:
    with _explained(path), open_checked(Path(path)) as file:
        yield file


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    if not Path(path).is_file():
        raise InputError(f"{path}: there is no such record")
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # h5py answers damage with every kind there is
        raise InputError(f"{path}: damaged, or not a record of ours ({error})") from None


def _read(group: h5py.Group, path: Path) -> Record:
    head = _plain(group.attrs)
    refuse_newer(head["format"], RECORD_FORMAT, path)
    channels = _member(group, "channels")
    rows = [_row(channels, name, path.stat().st_size) for name in channels]
    return Record(
        point=head["point"],
        repeat=head["repeat"],
        started=datetime.fromisoformat(head["started"]),
        sample_rate=float(head["sample_rate"]),
        clock=head["clock"],
        simulated=bool(head["simulated"]),
        channels=tuple(_channel(row, path) for row in rows),
        settings=json.loads(head["settings"]),
        setting=int(head.get("setting", 1)),
        surroundings=_SURROUNDINGS.validate_json(head.get("surroundings", "{}")),
    )


def _channel(row: h5py.Dataset, path: Path) -> ChannelRecord:
    values = _plain(row.attrs)
    if "encoding" in values:
        encoding = values["encoding"] = ReadingFormat(**json.loads(values["encoding"]))
        if not (encoding.bits > 0 and encoding.overload_low < 0 < encoding.overload_high):
            raise ValueError(f"{row.name} has an encoding that cannot be")
    if len(row) <= STRETCH:
        return ChannelRecord(counts=row[()], **values)
    fetch = partial(_fetch, path.absolute(), _stamp(path), row.name)
    return lazy_channel(Fetched(len(row), row.dtype, fetch), **values)


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _fetch(path: Path, stamp: tuple[int, int], name: str, start: int, stop: int) -> NDArray[Any]:
    """The file is open only meanwhile, since Windows cannot move one that is."""
    with _explained(path):
        if _stamp(path) != stamp:
            raise InputError(f"{path}: has changed since it was opened; open it again")
        with patiently(lambda: h5py.File(path, "r")) as file:
            return np.asarray(file[name][start:stop])


def _member(group: h5py.Group, name: str) -> Any:
    # HDF5 can point at other files.
    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise ValueError(f"{name} is a link, or missing")
    return group[name]


def _row(group: h5py.Group, name: str, file_size: int) -> h5py.Dataset:
    # HDF5 can declare far more data than it holds.
    row = _member(group, name)
    if row.external or row.is_virtual or row.nbytes > file_size:
        raise ValueError(f"{name} declares data that the file does not hold")
    kinds = "if" if "encoding" in row.attrs else "i"
    if row.ndim != 1 or row.dtype.kind not in kinds:
        raise ValueError(f"{name} is not a row of integer counts")
    return row


def _plain(attributes: Any) -> dict[str, Any]:
    return {k: v.item() if isinstance(v, np.generic) else v for k, v in attributes.items()}
