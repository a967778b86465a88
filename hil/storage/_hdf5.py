"""HDF5 files, kept from the damage and the full disks on which its library hangs or crashes."""

import io
import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py

from hil._atomic import patiently, staged

_HEAP = b"GCOL\1"
_PLAIN = (h5py.h5t.INTEGER, h5py.h5t.FLOAT, h5py.h5t.STRING)


class _Forgiving(io.FileIO):
    """Keeps a failure to write from the library, which could then not even close the file."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = whole = memoryview(data).cast("B")
        try:
            while rest and self.failure is None:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return 0


@contextmanager
def created(path: Path) -> Iterator[h5py.File]:
    """A new file, which appears at `path` whole or not at all. Raises HilError."""
    with staged(path) as partial, _Forgiving(partial, "w+") as raw:
        try:
            with h5py.File(raw, "w") as file:
                yield file
        finally:
            if raw.failure:
                raise raw.failure


@contextmanager
def open_checked(path: Path) -> Iterator[h5py.File]:
    """Raises ValueError, or whatever h5py raises."""
    with (
        patiently(lambda: path.open("rb")) as raw,
        mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ) as data,
    ):
        start = data.find(_HEAP)
        while start >= 0:
            start = data.find(_HEAP, _end_of_heap(data, start))
    with patiently(lambda: h5py.File(path, "r")) as file:
        _check_attributes("", file)
        file.visititems(_check_attributes)
        yield file


def _check_attributes(name: str, node: Any) -> None:
    attributes = node.attrs
    for key in attributes:
        attribute = attributes.get_id(key)
        if attribute.get_type().get_class() not in _PLAIN or attribute.shape != ():
            raise ValueError(f"its attribute {key!r} is not one that our records have")


def _end_of_heap(data: mmap.mmap, start: int) -> int:
    """Texts lie end to end in a heap, and the free space, numbered 0, takes the rest."""
    if data[start + 5 : start + 8] != bytes(3):
        return start + 1  # samples that happen to spell the mark
    end, at = start + struct.unpack_from("<Q", data, start + 8)[0], start + 16
    while at + 16 <= end:
        number, size = struct.unpack_from("<H6xQ", data, at)
        at += 16 + size + -size % 8 if number else size
        if at > end or (number == 0 and at != end):
            raise ValueError(f"the texts at byte {start:,} do not fit their space")
    return at
