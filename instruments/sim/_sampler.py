"""The trigger system of a SCPI digitizer: bursts of readings, by its timer or one at each edge."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ._edges import Capture, Train
from ._waveform import Floats
from ._wiring import MeterWiring

_CHUNK = 2**18
_SLACK = 1e-12  # seconds


@dataclass(frozen=True)
class Programme:
    """`bursts` of `readings` each. `start` is what sets a burst off: "IMM", "BUS" or "EXT".

    The readings follow at an `interval` of the meter's own clock, or with None at external edges.
    Each keeps the meter `busy`, and is the mean over `aperture`, from `delay` after its trigger.
    It comes early or late within a span of `jitter`, or waits for a clock with ticks of `grid`.
    The meter is `deaf` at first. All are in seconds. `noise` is in volts rms.
    """

    function: str
    range: float
    aperture: float
    noise: float
    start: str
    bursts: float
    readings: float
    interval: float | None
    busy: float
    delay: float = 0.0
    jitter: float = 0.0
    grid: float = 0.0
    deaf: float = 0.0


class Sampler:
    """`deliver` gets the volts as they come. `too_fast` is called when triggers go unheard.

    Of readings that come due together, only enough are made to overfill a `memory` of so many.
    """

    def __init__(
        self,
        wiring: MeterWiring,
        memory: int,
        deliver: Callable[[Floats], None],
        too_fast: Callable[[], None] = lambda: None,
    ) -> None:
        self._wiring, self._front = wiring, wiring.front
        self._memory, self._deliver, self._too_fast = memory, deliver, too_fast
        self.programme: Programme | None = None
        self.unplugged = False
        self._ready = 0.0
        self._bursts = self._left = 0.0
        self._timer: Train | None = None
        self._ticks = 0
        self._capture: Capture | None = None

    @property
    def listening(self) -> bool:
        programme = self.programme
        return bool(programme and (programme.start == "EXT" or programme.interval is None))

    def busy_until(self) -> float:
        return math.inf if self.programme else self._ready

    def next_event(self) -> float:
        """When the present burst ends, as far as the edges on their way tell."""
        if self.programme is None:
            return self._ready
        if (edge := self._next_trigger()) is None:
            return math.inf
        train, first = edge
        last = min(first + max(self._left - 1, 0), train.count - 1)
        return train.time(last) + self.programme.busy

    def start(self, programme: Programme, now: float) -> None:
        self.stop(now)
        self.programme, self._bursts = programme, programme.bursts
        self._ready = now + programme.deaf
        self.advance(now)

    def stop(self, now: float) -> None:
        if self._capture:
            self._capture.ends[self._front.spec.name] = now
        self.programme = self._timer = self._capture = None
        self._ready, self._left = now, 0

    def bus_trigger(self, now: float) -> bool:
        """False if the meter was not waiting for one."""
        if not (self.programme and self.programme.start == "BUS" and not self._left):
            return False
        self._begin_burst(self.programme, max(now, self._ready))
        return True

    def advance(self, now: float) -> None:
        while programme := self.programme:
            if not (self._take(programme, now) if self._left else self._await(programme, now)):
                break
        if self.unplugged and self.listening and not self._timer:
            self._ready = max(self._ready, now)

    def _next_trigger(self) -> tuple[Train, int] | None:
        if self._timer:
            return self._timer, self._ticks
        if self.unplugged or not self.listening:
            return None
        return self._wiring.line.next_edge(self._ready)

    def _await(self, programme: Programme, now: float) -> bool:
        if programme.start == "IMM":
            self._begin_burst(programme, self._ready)
        elif programme.start == "EXT" and (edge := self._next_trigger()):
            train, index = edge
            if train.time(index) <= now:
                self._begin_burst(programme, train.anchor, train.offset + index * train.period)
        return self._left > 0

    def _begin_burst(self, programme: Programme, anchor: float, offset: float = 0.0) -> None:
        self._left, self._ticks = programme.readings, 0
        if programme.interval is None:
            self._ready = anchor + offset + 50e-9  # an edge that starts a burst takes no reading
        else:
            period = programme.interval / (1 + self._front.timebase)
            self._timer = Train(anchor, offset, period, math.inf)

    def _take(self, programme: Programme, now: float) -> bool:
        if (edge := self._next_trigger()) is None:
            return False
        train, first = edge
        period = programme.interval or train.period
        stride = max(math.ceil((programme.busy - _SLACK) / period), 1)
        # The line forgets past edges, so their readings are made at once, and not at their end.
        until = now - programme.busy if self._timer else now
        heard = min(train.first_from(until + _SLACK), train.count) - first
        count = int(min(math.ceil(heard / stride), self._left))
        if count <= 0:
            return False
        if stride > 1 and heard > 1:
            self._too_fast()
        if self._capture is None:
            self._join(train, first)
        for done in range(max(count - self._memory - 1, 0), count, _CHUNK):
            indices = first + stride * np.arange(done, min(done + _CHUNK, count), dtype=float)
            self._deliver(self._read(programme, train, indices))
        self._ready = train.time(first + stride * (count - 1)) + programme.busy - _SLACK
        self._ticks, self._left = first + stride * count, self._left - count
        if not self._left:
            self._timer, self._bursts = None, self._bursts - 1
            if not self._bursts:
                self.stop(self._ready)
        return True

    def _join(self, train: Train, first: int) -> None:
        name, chance = self._front.spec.name, self._wiring.chance
        self._capture = self._wiring.captures.join(name, train, first)
        # A stream for each, so that a record is the same however often the meter is polled.
        self._jitter, self._noise = (
            chance.stream(kind, name, self._capture.number) for kind in ("jitter", "noise")
        )
        self._grid_phase = self._jitter.random()

    def _read(self, programme: Programme, train: Train, indices: Floats) -> Floats:
        assert self._capture
        edges, noisy = self._capture.since_origin(train, indices), self._wiring.chance.noise
        # Both scatter about zero, since the mean wait is part of the meter's stated delay.
        if noisy and programme.grid:
            ticks = edges * (1 + self._front.timebase) / programme.grid + self._grid_phase
            edges = edges + programme.grid * (np.ceil(ticks) - ticks - 0.5)
        if noisy and programme.jitter:
            edges = edges + programme.jitter * (self._jitter.random(edges.size) - 0.5)
        volts = self._front.sample(
            programme.function,
            programme.range,
            self._capture,
            edges + programme.delay,
            programme.aperture,
        )
        return volts + self._noise.normal(0, programme.noise, edges.size) if noisy else volts
