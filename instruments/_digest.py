"""A block of readings in a transcript: its hash, and where it stands in its record."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

_TYPES = [f"{order}{kind}" for order in "<>" for kind in ("i2", "i4", "i8", "f4", "f8")]


class StoredReadings(Protocol):
    """One meter's counts in one record."""

    def __len__(self) -> int: ...

    def read(self, start: int, stop: int, /) -> NDArray[Any]: ...


# All that was stored from the meter of this name.
Stored = Callable[[str], Iterable[StoredReadings]]


class Block(NamedTuple):
    """`count` readings from number `first` of a record on, as they cross the bus."""

    dtype: str
    count: int  # type: ignore[assignment]
    first: int = 0
    newest_first: bool = False

    @property
    def size(self) -> int:
        return self.count * np.dtype(self.dtype).itemsize

    def decode(self, data: bytes | bytearray | memoryview) -> NDArray[Any]:
        readings = np.frombuffer(data, self.dtype)
        ordered = readings[::-1] if self.newest_first else readings
        return ordered.astype(readings.dtype.newbyteorder("="))

    def encode(self, readings: NDArray[Any]) -> bytes:
        return (readings[::-1] if self.newest_first else readings).astype(self.dtype).tobytes()


@dataclass(frozen=True)
class Digest:
    block: Block
    sha256: str

    @classmethod
    def of(cls, block: Block, data: bytes | bytearray) -> Self:
        return cls(block, hashlib.sha256(data).hexdigest())

    def fields(self) -> dict[str, object]:
        return {"bytes": self.block.size, **self.block._asdict(), "sha256": self.sha256}

    @classmethod
    def from_fields(cls, entry: dict[str, Any]) -> Self:
        """Raises ValueError."""
        dtype, count, first, newest_first = map(entry.get, Block._fields)
        sha256 = entry["sha256"]
        if not (
            dtype in _TYPES
            and type(count) is int
            and type(first) is int
            and 0 < count <= 2**25
            and first >= 0
            and isinstance(newest_first, bool)
            and isinstance(sha256, str)
            and len(bytes.fromhex(sha256)) == 32
        ):
            raise ValueError("damaged: not a block of readings")
        return cls(Block(dtype, count, first, newest_first), sha256)

    def found_in(self, readings: StoredReadings) -> bytes | None:
        """The block's bytes, if this record holds them."""
        block = self.block
        if len(readings) < block.first + block.count:
            return None
        with np.errstate(invalid="ignore"):  # another record may be of another type
            data = block.encode(readings.read(block.first, block.first + block.count))
        return data if Digest.of(block, data) == self else None

    def stand_in(self) -> bytes:
        """For a block of a failed capture, which no record holds. Two are equal if those were."""
        pattern = np.frombuffer(bytes.fromhex(self.sha256), np.uint8)
        return self.block.encode(np.resize(pattern, self.block.count))


class Restorer:
    """Finds the bytes behind digests. They come in the order of the records, more or less."""

    def __init__(self, stored: Stored) -> None:
        self._stored = stored
        self._records: dict[str, list[StoredReadings]] = {}

    def bytes_of(self, meter: str, digest: Digest) -> bytes:
        if meter not in self._records:
            self._records[meter] = list(self._stored(meter))
        records = self._records[meter]
        for place, record in enumerate(records):
            if (data := digest.found_in(record)) is not None:
                self._records[meter] = records[place:] + records[:place]
                return data
        return digest.stand_in()
