"""Which ranges to compare, so that every range is tied to every other by one path."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from hil.acquisition import ImpossibleSetting
from hil.commissioning.selfcal._signals import LOW, Feed, Take, ranges_of, upper_band
from hil.config import ComparedRange

_WIDEST_STEP = 20.0  # between the two ranges of a rung
_SHARES = (1.0, 0.7, 0.5, 0.3)  # of the narrower range, tried in turn


class Rung(NamedTuple):
    """Two ranges that read one signal of `level` volts peak, in four takes."""

    compared: ComparedRange
    against: ComparedRange
    level: float
    feed: Feed
    takes: tuple[Take, ...]


@dataclass(frozen=True)
class Ladder:
    """`rungs` form a tree. `closing` joins two of its far ends, and so checks it."""

    rungs: tuple[Rung, ...]
    closing: Rung | None
    unreached: tuple[ComparedRange, ...]

    @property
    def all_rungs(self) -> list[Rung]:
        return [*self.rungs, self.closing] if self.closing else list(self.rungs)


def plan_ladder(feeds: Sequence[Feed]) -> Ladder:
    """`feeds` each put one signal on all meters. Raises ImpossibleSetting if no rung is possible.

    It starts from the last meter's range nearest 1 V, where a shunt is read, and takes the
    smallest step each time.
    """
    meters = feeds[0].bench.meter
    waiting = [
        ComparedRange(meter=meter.name, function=meter.sheet.usual_function, range=volts)
        for meter in meters
        for volts in ranges_of(meter)
    ]
    planner = _Planner(feeds)
    starts = (each for each in waiting if each.meter == meters[-1].name)
    for start in sorted(starts, key=lambda each: abs(math.log(each.range))):
        tied, rungs = [start], []
        while rung := planner.first(_steps([each for each in waiting if each not in tied], tied)):
            tied.append(rung.compared)
            rungs.append(rung)
        if rungs:
            unreached = tuple(each for each in waiting if each not in tied)
            return Ladder(tuple(rungs), planner.closing(rungs), unreached)
    raise ImpossibleSetting(planner.refusal)


def _steps(
    waiting: Sequence[ComparedRange], tied: Sequence[ComparedRange]
) -> list[tuple[ComparedRange, ComparedRange]]:
    """Two meters are needed for a step. Those from ranges that were tied early come first."""
    return [
        (new, old)
        for old, new in product(tied, waiting)
        if new.meter != old.meter
        and max(new.range, old.range) <= _WIDEST_STEP * min(new.range, old.range)
    ]


class _Planner:
    def __init__(self, feeds: Sequence[Feed]) -> None:
        self._feeds = feeds
        self._impossible: set[float] = set()
        self.refusal = "no two meters have ranges that are near enough to compare"

    def first(self, pairs: Sequence[tuple[ComparedRange, ComparedRange]]) -> Rung | None:
        for new, old in pairs:
            narrower = min(new.range, old.range)
            if narrower in self._impossible:
                continue
            for share, feed in product(_SHARES, self._feeds):
                try:
                    return _rung(new, old, share * narrower, feed)
                except ImpossibleSetting as error:
                    self.refusal = str(error)
            self._impossible.add(narrower)
        return None

    def closing(self, rungs: Sequence[Rung]) -> Rung | None:
        """The widest two ranges that no rung joins, with a signal that is on anyway."""
        joined = [{rung.compared, rung.against} for rung in rungs]
        tied = dict.fromkeys(each for rung in rungs for each in (rung.against, rung.compared))
        pairs = [pair for pair in _steps(list(tied), list(tied)) if set(pair) not in joined]
        highest = max(rungs, key=lambda rung: rung.level)
        for one, other in sorted(pairs, key=lambda pair: -pair[0].range * pair[1].range):
            with suppress(ImpossibleSetting):
                return _rung(one, other, highest.level, highest.feed)
        return None


def _rung(compared: ComparedRange, against: ComparedRange, level: float, feed: Feed) -> Rung:
    ranges = {each.meter: each.range for each in (compared, against)}
    takes = _takes(f"{compared} against {against}", level, feed, ranges)
    return Rung(compared, against, level, feed, tuple(takes))


def _takes(name: str, level: float, feed: Feed, ranges: Mapping[str, float]) -> Iterator[Take]:
    peak = level / max(feed.transfers.values())
    upper = upper_band(feed.bench)
    # Drift that is linear in time is the same in both bands' means.
    for band, polarity in ((LOW, 1), (upper, 1), (upper, -1), (LOW, -1)):
        sign = "positive" if polarity > 0 else "negative"
        yield feed.take(f"{name}: {band.name}, {sign} DC", band, peak, ranges, polarity)
