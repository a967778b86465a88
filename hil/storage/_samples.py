"""A channel's readings, wherever they are kept, a stretch at a time."""

import tempfile
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hil._errors import HilError

# The samples that are handled at once. A longer channel stays on disk until it is asked for.
STRETCH = 2**18


class Samples(ABC):
    """Counts, oldest first. `len()` gives their number without reading them."""

    def __init__(self, length: int, dtype: np.dtype[Any]) -> None:
        self._length = length
        self.dtype = dtype

    def __len__(self) -> int:
        return self._length

    def read(self, start: int = 0, stop: int | None = None) -> NDArray[Any]:
        """The counts `[start:stop]`. Raises InputError if their file is gone or damaged."""
        start, stop, _ = slice(start, stop).indices(self._length)
        return self._read(start, max(start, stop))

    def blocks(self, length: int = STRETCH) -> Iterator[NDArray[Any]]:
        """All the counts, `length` at a time."""
        return (self.read(start, start + length) for start in range(0, len(self), length))

    def between(self, start: int, stop: int) -> "Samples":
        """The samples `[start:stop]`. Nothing is read."""
        start, stop, _ = slice(start, stop).indices(self._length)
        return Fetched(
            max(stop - start, 0), self.dtype, lambda a, b: self._read(start + a, start + b)
        )

    @abstractmethod
    def _read(self, start: int, stop: int) -> NDArray[Any]: ...


class InMemory(Samples):
    def __init__(self, counts: NDArray[Any]) -> None:
        self._counts = np.asarray(counts)
        super().__init__(len(self._counts), self._counts.dtype)

    def _read(self, start: int, stop: int) -> NDArray[Any]:
        return self._counts[start:stop]


class Fetched(Samples):
    def __init__(
        self, length: int, dtype: np.dtype[Any], fetch: Callable[[int, int], NDArray[Any]]
    ) -> None:
        super().__init__(length, dtype)
        self._fetch = fetch

    def _read(self, start: int, stop: int) -> NDArray[Any]:
        return self._fetch(start, stop)


class Spool(Samples):
    """Takes a stream's blocks to a file in `folder`, which goes when this object or process does.

    With no `folder` it is among the system's temporary files.
    """

    def __init__(self, folder: Path | None) -> None:
        super().__init__(0, np.dtype(np.int32))
        self._folder = folder or Path(tempfile.gettempdir())
        self._lock = Lock()
        try:
            self._file = tempfile.TemporaryFile(buffering=0, dir=self._folder)  # noqa: SIM115
        except OSError as error:
            raise self._failed(error) from error
        weakref.finalize(self, self._file.close)

    def append(self, block: NDArray[Any]) -> None:
        """Raises HilError if the disk is full."""
        data = np.ascontiguousarray(block).data.cast("B")
        try:
            with self._lock:
                self._file.seek(self._length * block.itemsize)
                while data:
                    data = data[self._file.write(data) :]
        except OSError as error:
            raise self._failed(error) from error
        self._length, self.dtype = self._length + len(block), block.dtype

    def _read(self, start: int, stop: int) -> NDArray[Any]:
        with self._lock:
            self._file.seek(start * self.dtype.itemsize)
            return np.fromfile(self._file, self.dtype, stop - start)

    def _failed(self, error: OSError) -> HilError:
        return HilError(f"{self._folder}: a long record cannot be written: {error.strerror}")
