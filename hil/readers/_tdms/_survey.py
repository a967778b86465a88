"""Check a TDMS file's segments against its size, before npTDMS believes them.

npTDMS allocates what a header claims, guesses the layout of a segment of the wrong size, and keeps
only the last value of a property.
"""

import mmap
import re
import struct
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from hil import InputError
from hil.readers._codes import RecordingCode

TAG = b"TDSm"
_LEAD_IN = 28
_NEXT_LEAD_IN = re.compile(rb"TDSm.\0\0\0(?:[hi]\x12\0\0|\0\0\x12[hi])", re.DOTALL)
_METADATA, _NEW_LIST, _INTERLEAVED, _BIG_ENDIAN = 2, 4, 32, 64
_UNCLOSED = (1 << 64) - 1
_NO_DATA, _SAME_INDEX = 0xFFFFFFFF, 0
_SCALER_BYTES = {0x1269: 20, 0x126A: 17}  # DAQmx's analog and digital kinds
_STRING, _TIME_STAMP = 0x20, 0x44
_CODES = {
    **dict(enumerate("bhiqBHIQfd", 1)),
    **{
        0: "0s",
        0x19: "f",
        0x1A: "d",
        0x21: "?",
        _TIME_STAMP: "16s",
        0x8000C: "8s",
        0x10000D: "16s",
    },
}
_WATCHED = ("wf_increment", "wf_start_", "unit_string", "NI_Scal")
_BLOCK = 1 << 20


@dataclass
class Survey:
    """The first `end` bytes are sound, and end in `zeros` zero bytes. `damage` says why not all.

    `changes` lists for each channel the sample at which its timing, unit or scale was set, and the
    new values. A time stamp is a pair of whole seconds and their fraction.
    """

    end: int = 0
    zeros: int = 0
    damage: str = ""
    counts: Counter[str] = field(default_factory=Counter)
    changes: dict[str, list[tuple[int, dict[str, Any]]]] = field(default_factory=dict)


@dataclass(frozen=True)
class _Index:
    """A channel's share of each chunk. DAQmx channels share `buffers`, given with their widths."""

    values: int
    size: int
    buffers: tuple[tuple[int, int], ...] = ()


class _Metadata:
    """The state that segments hand on: which channels have data, and how much."""

    def __init__(self) -> None:
        self.indices: dict[str, _Index] = {}
        self.active: dict[str, _Index] = {}
        self.properties: dict[str, dict[str, Any]] = {}
        self.changed: dict[str, dict[str, Any]] = {}
        self._data, self._at, self._order = b"", 0, "<"

    def read(self, data: bytes, order: str, new_list: bool) -> None:
        self._data, self._at, self._order = data, 0, order
        if new_list:
            self.active = {}
        for _ in range(self._take("I")):
            path, kind = self._string(), self._take("I")
            if kind not in (_NO_DATA, _SAME_INDEX):
                self.indices[path] = self._index(kind)
            if kind == _NO_DATA:
                self.active.pop(path, None)
            else:
                self.active[path] = self.indices.get(path, _Index(0, 0))
            known = self.properties.setdefault(path, {})
            for _ in range(self._take("I")):
                name, value = self._string(), self._value(self._take("I"))
                if name.startswith(_WATCHED) and repr(known.get(name)) != repr(value):
                    known[name] = self.changed.setdefault(path, {})[name] = value

    def chunk_size(self) -> int:
        buffers: dict[int, int] = {}
        for index in self.active.values():
            for buffer, width in index.buffers:
                buffers[buffer] = max(buffers.get(buffer, 0), width * index.values)
        return sum(buffers.values()) + sum(index.size for index in self.active.values())

    def _take(self, code: str) -> Any:
        (value,) = struct.unpack_from(self._order + code, self._data, self._at)
        self._at += struct.calcsize(self._order + code)
        return value

    def _string(self) -> str:
        return str(self._take(f"{self._take('I')}s"), "utf-8", "replace")

    def _value(self, kind: int) -> Any:
        if kind == _STRING:
            return self._string()
        if kind != _TIME_STAMP:
            return self._take(_CODES[kind])
        if self._order == "<":
            fraction, seconds = self._take("Q"), self._take("q")
        else:
            seconds, fraction = self._take("q"), self._take("Q")
        return seconds, fraction / 2**64

    def _index(self, kind: int) -> _Index:
        coding, _, values = self._take("I"), self._take("I"), self._take("Q")
        if kind in _SCALER_BYTES:
            scalers = [self._take(f"{_SCALER_BYTES[kind]}s") for _ in range(self._take("I"))]
            widths = [self._take("I") for _ in range(self._take("I"))]
            used = [struct.unpack_from(self._order + "I", scaler, 4)[0] for scaler in scalers]
            if not used or not all(widths[buffer] for buffer in used):
                raise LookupError
            return _Index(values, 0, tuple((buffer, widths[buffer]) for buffer in used))
        if coding == _STRING:
            return _Index(values, max(self._take("Q"), 4 * values))
        return _Index(values, values * max(1, struct.calcsize("<" + _CODES[coding])))


def survey(file: mmap.mmap) -> Survey:
    found, metadata = Survey(), _Metadata()
    filled = len(file) - _zeros_before(file, len(file))
    while found.end < len(file) and not found.damage:
        start = found.end
        try:
            if start >= filled:
                raise InputError(
                    f"its last {len(file) - start:,} bytes are zeros", code=RecordingCode.TRUNCATED
                )
            _segment(file, filled, metadata, found)
        except InputError as error:
            found.damage = str(error)
        except (struct.error, LookupError):
            found.damage = (
                f"the header of the segment at byte {start:,} is damaged, "
                "or has a type of data that is not known"
            )
    found.zeros = _zeros_before(file, found.end)
    return found


def _zeros_before(file: mmap.mmap, end: int) -> int:
    for stop in range(end, 0, -_BLOCK):
        start = max(0, stop - _BLOCK)
        if rest := file[start:stop].rstrip(b"\0"):
            return end - start - len(rest)
    return end


def _segment(file: mmap.mmap, filled: int, metadata: _Metadata, found: Survey) -> None:
    """Add the next segment, or as much of it as is sound."""
    start, size = found.end, len(file)
    where = f"the segment at byte {start:,}"
    cut = f"it is truncated inside the header of {where}"
    if start + _LEAD_IN > size:
        raise InputError(cut, code=RecordingCode.TRUNCATED)
    (flags,) = struct.unpack_from("<I", file, start + 4)
    order = ">" if flags & _BIG_ENDIAN else "<"
    length, header = struct.unpack_from(order + "QQ", file, start + 12)
    first, stop = start + _LEAD_IN + header, start + _LEAD_IN + length
    if first > size:
        raise InputError(f"{cut}, which declares {header:,} bytes", code=RecordingCode.TRUNCATED)
    if length < header:
        raise InputError(f"the header of {where} is damaged", code=RecordingCode.DAMAGED)
    if flags & _METADATA:
        metadata.read(file[start + _LEAD_IN : first], order, bool(flags & _NEW_LIST))
    chunk, active = metadata.chunk_size(), metadata.active
    values = sum(index.values for index in active.values())
    if stop > size:
        # If only its length is damaged, the segments after it must not be taken for samples.
        following = _NEXT_LEAD_IN.search(file, first)
        held = (following.start() if following else size) - first
        found.damage = (
            f"it is truncated: {where} declares {(length - header) * values // (chunk or 1):,} "
            f"values and holds {held * values // (chunk or 1):,}"
        )
        if length == _UNCLOSED:
            found.damage = f"it was never closed: {where} has no length"
        stop = first + (held - held % chunk if chunk else 0)
    elif stop < filled and not TAG.startswith(file[stop : min(stop + 4, filled)]):
        raise InputError(
            f"{where} is damaged: no other begins where it says that it ends",
            code=RecordingCode.DAMAGED,
        )
    elif held := stop - first:
        by_rows = (
            flags & _INTERLEAVED or len(active) == 1 or any(i.buffers for i in active.values())
        )
        if not chunk or held < chunk or (held % chunk and not by_rows):
            raise InputError(
                f"{where} declares {values:,} values in {chunk:,} bytes, but holds {held:,} bytes",
                code=RecordingCode.DAMAGED,
            )
    if stop > first:
        for path, index in active.items():
            if path in metadata.changed and index.values:
                change = (found.counts[path], metadata.changed.pop(path))
                found.changes.setdefault(path, []).append(change)
            found.counts[path] += index.values * (stop - first) // chunk
    if stop > first or not found.damage:
        found.end = stop
