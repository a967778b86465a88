"""Records that leave a digitizer block by block, and so need not fit anybody's memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from threading import Event
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from ._errors import LostTriggers
from ._records import MeterRecord, MeterSettings
from ._time import raise_if_cancelled

# The most readings in one block.
BLOCK = 2**18

Keep = Callable[[str, NDArray[Any]], None]


@runtime_checkable
class Streaming(Protocol):
    """A digitizer's optional ability to hand a record over in blocks.

    Where `streams` says so, `capture` takes the meter through these steps:

        configure, arm, start    before the first trigger
        blocks, blocks, ...      four times a second, until all the readings have come
        complete                 once
        stop                     always, also after a fault or a cancel at any step

    It never calls `fetch`, and `finished` only once before `start`, to see that `arm` has arrived.
    After a fault it calls `diagnose`, with `stalled` if readings were still lacking some
    seconds after the record should have ended.

    What is sent may depend on the replies, but never on the time of day or on how long a call
    took, or the transcript would not play back.
    """

    @property
    def name(self) -> str: ...

    def streams(self, settings: MeterSettings, sample_rate: float, samples: int) -> bool:
        """Whether this record is taken in blocks. `configure` must agree. No bus traffic."""

    def start(self) -> None:
        """Begin to collect, and return at once. A meter that sets the pace may start only now."""

    def blocks(self, cancel: Event | None = None) -> Iterator[NDArray[Any]]:
        """The readings that are ready, oldest first: none, or blocks of at most 2**18.

        Never wait for the sampling. While a block is yielded, the bus serves other instruments.
        Each reading comes exactly once, in one dtype, as `Link.read_readings` gave it: the
        transcript keeps only its hash, and a replay finds the bytes again in the record.
        """

    def complete(self) -> MeterRecord:
        """Vouch for the readings, and describe them in a record with no counts.

        Raises Overrun or LostTriggers if any reading was dropped, overwritten or mistimed.
        """


class Collector:
    """Passes the blocks of several meters to `keep`, or else holds them until they are complete."""

    def __init__(self, meters: Sequence[Streaming], samples: int, keep: Keep | None) -> None:
        self.meters = meters
        self._samples = samples
        self._taken = {meter.name: 0 for meter in meters}
        self._held: dict[str, list[NDArray[Any]]] = {meter.name: [] for meter in meters}
        self._keep = keep or (lambda name, block: self._held[name].append(block))

    @property
    def share(self) -> float:
        """Of all the readings, those that have come."""
        return sum(self._taken.values()) / (self._samples * len(self.meters))

    def unfinished(self) -> list[Streaming]:
        return [meter for meter in self.meters if self._taken[meter.name] < self._samples]

    def drain(self, meter: Streaming, cancel: Event | None, after_each: Callable[[], None]) -> None:
        for block in meter.blocks(cancel):
            taken = self._taken[meter.name] = self._taken[meter.name] + len(block)
            if taken > self._samples:
                cause = f"wrong count: {taken} of {self._samples} readings taken"
                raise LostTriggers(meter.name, cause)
            self._keep(meter.name, block)
            raise_if_cancelled(cancel)
            after_each()

    def complete(self, meter: Streaming) -> MeterRecord:
        record, held = meter.complete(), self._held.pop(meter.name)
        return replace(record, counts=np.concatenate(held)) if held else record
