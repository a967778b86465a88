"""Trigger edges, and the captures that give meters a common time origin."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._chance import Chance

_LONGEST_CYCLE = 60.0  # of the slowest flicker, so that every phase of it can come up


@dataclass(eq=False)
class Train:
    """`count` even edges from anchor + offset. Only the anchor is ever a large number.

    Each of the `skips` delays all edges from an index on, by seconds too few to matter to the bus.
    A train that is locked to the source starts with a `cycle` of it, so many seconds long.
    """

    anchor: float
    offset: float = 0.0
    period: float = 1.0
    count: float = 1
    skips: tuple[tuple[int, float], ...] = ()
    cycle: float | None = None

    def time(self, index: float) -> float:
        return self.anchor + (self.offset + index * self.period)

    def first_from(self, time: float) -> int:
        return max(0, math.ceil((time - self.anchor - self.offset) / self.period))

    def stop(self, time: float) -> None:
        self.count = min(self.count, self.first_from(time))


class TriggerLine:
    """The cable that brings falling edges to every meter's EXT TRIG."""

    def __init__(self) -> None:
        self._trains: list[Train] = []

    def send(self, train: Train) -> Train:
        self._trains.append(train)
        return train

    def next_edge(self, time: float) -> tuple[Train, int] | None:
        edges = [(train, train.first_from(time)) for train in self._trains]
        edges = [(train, index) for train, index in edges if index < train.count]
        return min(edges, key=lambda edge: edge[0].time(edge[1]), default=None)

    def forget(self, before: float) -> None:
        self._trains = [train for train in self._trains if train.time(train.count - 1) >= before]


@dataclass(eq=False)
class Capture:
    """Bursts that overlap. At the first edge, the source's own time is `source_time`."""

    number: int
    train: Train
    index: float
    source_time: float
    ends: dict[str, float] = field(default_factory=dict)

    @property
    def origin(self) -> float:
        return self.train.time(self.index)

    def since_origin(self, train: Train, indices: NDArray[np.float64]) -> NDArray[np.float64]:
        """Edge times, free of the rounding that a large virtual time would bring."""
        first = self.train
        if train is first:
            times = (indices - self.index) * train.period
        else:
            shift = (train.anchor - first.anchor) + (train.offset - first.offset)
            times = shift - self.index * first.period + indices * train.period
        for index, seconds in train.skips:
            times += np.where(indices >= index, seconds, 0.0)
        return times


class Captures:
    """Counts captures, so that records depend on that count and not on elapsed time."""

    def __init__(self, chance: Chance) -> None:
        self._chance = chance
        self._latest: Capture | None = None

    def join(self, meter: str, train: Train, index: float) -> Capture:
        capture = self._latest
        if (
            capture is None
            or meter in capture.ends
            or (train is not capture.train and train.time(index) > max(capture.ends.values()))
        ):
            number = capture.number + 1 if capture else 1
            source_time = self._chance.stream("phase", number).uniform(0, _LONGEST_CYCLE)
            if train.cycle:
                source_time = round(source_time / train.cycle) * train.cycle + index * train.period
            capture = self._latest = Capture(number, train, index, source_time)
        capture.ends[meter] = math.inf
        return capture
