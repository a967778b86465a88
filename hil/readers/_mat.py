"""MAT files. Versions 4 to 7 are parsed here, since SciPy's reader can crash on a damaged file."""

import math
import struct
import zlib
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from hil import InputError
from hil.readers import _mat73
from hil.readers._arrays import to_recordings
from hil.readers._codes import RecordingCode
from hil.readers._recording import Options, Recording
from hil.readers._variables import DEFLATE_RATIO, MAX_TEXT, Variables, damage_reported

_V4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR, _SPARSE, _OPAQUE = 1, 2, 4, 5, 17
_NUMERIC = range(6, 16)
_COMPLEX = 0x800
_PIECE = 1 << 20


def recognises(path: Path, head: bytes) -> bool:
    return _v5_order(head) is not None or (path.suffix.lower() == ".mat" and bool(_v4_order(head)))


def read(path: Path, options: Options) -> list[Recording]:
    found, size = Variables(), path.stat().st_size
    with damage_reported("MAT"), path.open("rb") as file:
        head = file.read(128)
        order = _v5_order(head)
        if head.startswith(b"\x89HDF") or (order and head[124:126] in (b"\0\2", b"\2\0")):
            _mat73.load(path, found)
        elif order:
            _load_v5(file, size, order, found)
        elif head.startswith(b"# Created by Octave"):
            raise InputError(
                "it is in Octave's text format; save it with `save -v7`",
                code=RecordingCode.UNSUPPORTED,
            )
        else:
            file.seek(0)
            _load_v4(file, size, found)
    return to_recordings(path, found, options)


def _v5_order(head: bytes) -> str | None:
    return {b"\0\1IM": "<", b"\0\2IM": "<", b"\1\0MI": ">", b"\2\0MI": ">"}.get(head[124:128])


def _v4_order(head: bytes) -> str | None:
    for machine, order in enumerate("<>" if len(head) >= 20 else ""):
        kind, _, _, imaginary, letters = struct.unpack_from(order + "5I", head)
        known = kind // 100 == 10 * machine and kind % 100 < 60 and kind % 10 < 3
        if known and imaginary < 2 and 0 < letters <= 256:
            return order
    return None


def _load_v4(file: BinaryIO, size: int, found: Variables) -> None:
    while head := file.read(20):
        found.visit()
        if not (order := _v4_order(head)):
            raise ValueError(f"no variable begins at byte {file.tell() - len(head):,}")
        kind, rows, columns, imaginary, letters = struct.unpack(order + "5I", head)
        name = file.read(letters).split(b"\0")[0].decode("latin-1")
        dtype = np.dtype(order + _V4_TYPES[kind % 100 // 10])
        shape = (1 + imaginary, columns, rows)
        count = found.reserve(name, shape, dtype.itemsize, size - file.tell())
        if not count:
            continue
        parts = np.frombuffer(file.read(count * dtype.itemsize), dtype).reshape(shape)
        if kind % 10 == 0:
            with np.errstate(all="ignore"):
                found.arrays[name] = (parts[0] + 1j * parts[1] if imaginary else parts[0]).T
        elif kind % 10 == 2:
            found.leave_out(name, "is sparse; save it with full()")


class _Tag(NamedTuple):
    kind: int
    size: int
    following: int


class _Stream:
    """One variable's bytes, unpacked only as far as they are asked for."""

    def __init__(self, file: BinaryIO, size: int, order: str, packed: bool) -> None:
        self.order, self.position = order, 0
        self._file, self._left = file, size
        self._inflate = zlib.decompressobj() if packed else None

    def read(self, count: int) -> bytearray:
        data = bytearray()
        while len(data) < count:
            if not (piece := self._next(min(count - len(data), _PIECE))):
                raise EOFError("a variable ends early")
            data += piece
        self.position += count
        return data

    def skip_to(self, position: int) -> None:
        while self.position < position:
            self.read(min(position - self.position, _PIECE))

    def finish(self) -> None:
        """The checksum of packed data comes last, and only it shows a changed value."""
        if self._inflate and (len(self._next(8)) == 8 or self._next(1) or not self._inflate.eof):
            raise ValueError("a compressed variable does not end where it should")

    def tag(self, end: int) -> _Tag:
        """The type and size of the next element, and the position of the one after it."""
        (kind,) = struct.unpack(self.order + "I", self.read(4))
        if kind >> 16:
            return _Tag(kind & 0xFFFF, min(kind >> 16, 4), self.position + 4)
        (size,) = struct.unpack(self.order + "I", self.read(4))
        if self.position + size > end:
            raise ValueError(f"an element declares {size:,} bytes, more than the file holds")
        return _Tag(kind, size, min(end, self.position + size + -size % 8))

    def element(self, end: int) -> bytes:
        """A short element: flags, sizes or names."""
        _, size, after = self.tag(end)
        if size > _PIECE:
            raise ValueError(f"a variable's heading declares {size:,} bytes")
        data = bytes(self.read(size))
        self.skip_to(after)
        return data

    def _next(self, count: int) -> bytes:
        if self._inflate is None:
            return self._raw(count)
        while not self._inflate.eof:
            packed = self._inflate.unconsumed_tail or self._raw(1 << 16)
            if (piece := self._inflate.decompress(packed, count)) or not packed:
                return piece
        return b""

    def _raw(self, count: int) -> bytes:
        data = self._file.read(min(count, self._left))
        self._left -= len(data)
        return data


def _load_v5(file: BinaryIO, size: int, order: str, found: Variables) -> None:
    while head := file.read(8):
        kind, length = struct.unpack(order + "2I", head)
        start = file.tell()
        if kind not in (_MATRIX, _COMPRESSED):
            raise ValueError(f"no variable begins at byte {start - 8:,}")
        if length > size - start:
            raise InputError(
                f"it is truncated: a variable declares {length:,} bytes "
                f"and the file holds {size - start:,}",
                code=RecordingCode.TRUNCATED,
            )
        stream = _Stream(file, length, order, kind == _COMPRESSED)
        end = stream.tag(length * DEFLATE_RATIO)[2] if kind == _COMPRESSED else length
        _matrix(stream, end, "", 0, found)
        stream.finish()
        file.seek(start + length)


def _matrix(stream: _Stream, end: int, name: str, depth: int, found: Variables) -> None:
    found.visit(depth)
    if stream.position >= end:
        return
    (flags,) = struct.unpack_from(stream.order + "I", stream.element(end))
    kind = flags & 0xFF
    sizes = b"" if kind == _OPAQUE else stream.element(end)
    shape = tuple(np.frombuffer(sizes, stream.order + "i4")[:64].tolist())
    own_name = stream.element(end).decode("latin-1")
    name = name or own_name
    count = math.prod(shape)
    if not name:
        pass  # MATLAB's private store of objects
    elif kind in _NUMERIC:
        _numbers(stream, end, name, shape, bool(flags & _COMPLEX), found)
    elif kind == _CHAR:
        if 0 < count <= MAX_TEXT and shape[:1] == (1,):
            coding, size, _ = stream.tag(end)
            wide = "utf-16-le" if stream.order == "<" else "utf-16-be"
            text = stream.read(min(size, 4 * MAX_TEXT))
            found.texts[name] = text.decode(wide if coding in (4, 17) else "utf-8", "replace")
    elif kind == _CELL:
        for index in range(count):
            _matrix(stream, stream.tag(end)[2], f"{name}{{{index + 1}}}", depth + 1, found)
    elif kind == _STRUCT:
        (width,) = struct.unpack(stream.order + "i", stream.element(end))
        names = stream.element(end)
        keys = [names[at : at + width].split(b"\0")[0] for at in range(0, len(names), width or 1)]
        for index in range(count if keys else 0):
            parent = f"{name}({index + 1})" if count > 1 else name
            for key in keys:
                field = f"{parent}.{key.decode('latin-1')}"
                _matrix(stream, stream.tag(end)[2], field, depth + 1, found)
    else:
        found.leave_out(
            name, "is sparse; save it with full()" if kind == _SPARSE else _mat73.OBJECT
        )
    stream.skip_to(end)


def _numbers(
    stream: _Stream, end: int, name: str, shape: tuple[int, ...], paired: bool, found: Variables
) -> None:
    parts = []
    for _ in range(1 + paired):
        kind, size, after = stream.tag(end)
        if kind not in _TYPES:
            raise ValueError(f"'{name}' has an unknown type of number")
        dtype = np.dtype(stream.order + _TYPES[kind])
        count = found.reserve(name, shape, dtype.itemsize, size)
        if count * dtype.itemsize != size:
            raise ValueError(f"'{name}' declares {count:,} values, and holds more")
        parts.append(np.frombuffer(stream.read(size), dtype).reshape(shape, order="F"))
        stream.skip_to(after)
    with np.errstate(all="ignore"):
        found.arrays[name] = parts[0] + 1j * parts[1] if paired else parts[0]
