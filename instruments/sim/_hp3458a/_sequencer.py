"""The 3458A's trigger system: arm, trigger, then one event for each sample.

Nothing ticks. `advance` works out in one step which samples fell since it was last called.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._chance import Chance
from .._edges import Capture, Captures, Train, TriggerLine
from .._frontend import FrontEnd
from .._waveform import Floats
from ._readings import MAINS, Settings

_PULSE = 250e-9
_SHORTEST_DELAY = 1e-6
_ZERO_OVERHEAD = 5e-3
_SKIP = 100e-9
_SECONDS_A_SKIP = 300  # on average; real meters range from seconds to never
_CLOCK_TOLERANCE = 1e-3  # a period right on the limit works, whatever the timebases' errors


class Host(Protocol):
    """The meter, as its trigger system sees it."""

    settings: Settings

    def present_range(self) -> float: ...

    def able(self, count: int) -> int:
        """How many of the next `count` events find it free to take a reading."""

    def wanted(self, count: int) -> range:
        """Which of the next `count` readings would be kept."""

    def deliver(self, volts: Floats, ends_burst: bool) -> None: ...

    def too_fast(self) -> None: ...


@dataclass
class _Run:
    """Samples on one train, at the indices first + k·step."""

    train: Train
    first: int
    step: float
    external: bool
    buffered: bool = False
    taken: int = 0

    def time(self, sample: float) -> float:
        return self.train.time(self.first + sample * self.step)

    def length(self) -> float:
        steps = (self.train.count - 1 - self.first) / self.step
        if steps == math.inf:
            return steps
        return 1 + (math.ceil(steps) if self.buffered else math.floor(steps))


class Sequencer:
    def __init__(
        self, host: Host, front: FrontEnd, line: TriggerLine, captures: Captures, chance: Chance
    ) -> None:
        self._host = host
        self._front = front
        self._line = line
        self._captures = captures
        self._chance = chance
        self._name = front.spec.name
        self.cable_off = False
        self.forced_skips: list[int] = []
        self._timed_streams = 0
        self.zero_due = True
        self.stage = "idle"
        self.time = 0.0  # up to which events have been used
        self._seen = 0.0
        self._starved = False  # LEVEL has been waiting on a dead input
        self._arms = 0
        self._single_trigger = self._read_request = False
        self._left: float = 0
        self._trigger = Train(0.0)
        self._run: _Run | None = None
        self._sent: Train | None = None
        self._capture: Capture | None = None
        self._noise: np.random.Generator | None = None
        self._free_noise = chance.stream("free-running", self._name) if chance.noise else None

    @property
    def busy(self) -> bool:
        """Whether a TARM SGL or TRIG SGL is still being carried out."""
        return self._arms > 0 or self._single_trigger

    def stop(self, now: float) -> None:
        if self._sent:
            self._sent.stop(now)
        self.time = self._seen = now
        self._close_burst()
        self.stage = "idle"
        self._arms, self._single_trigger, self._read_request = 0, False, False

    def restart(self, now: float, arms: int = 0) -> None:
        self.stop(now)
        if self._host.settings.takes_readings:
            self.stage, self._arms = "arm", arms

    def trigger_once(self, now: float) -> None:
        """Ignored unless the meter is armed."""
        self.advance(now)
        if self.stage == "trigger":
            self.time, self._single_trigger = max(self.time, now), True

    def request_reading(self, now: float) -> None:
        """The SYN event."""
        settings = self._host.settings
        awaited = {"arm": settings.tarm, "trigger": settings.trig, "sample": settings.event}
        if awaited.get(self.stage) == "SYN" and self._run is None:
            self.time, self._read_request = max(self.time, now), True

    def plug(self, now: float, off: bool) -> None:
        if off != self.cable_off and self._host.settings.event == "EXT":
            self._run = None
        if self.cable_off and self.listening:
            self.time = max(self.time, now)
        self.cable_off = off

    @property
    def listening(self) -> bool:
        settings = self._host.settings
        return "EXT" in (settings.tarm, settings.trig, settings.event)

    def next_event(self) -> float:
        run = self._run
        if run is None:
            edge = self._edge() if self.listening and self.stage != "idle" else None
            return edge[0].time(edge[1]) if edge else math.inf
        return run.time(run.taken) + self._host.settings.reading_time()

    def advance(self, now: float) -> None:
        steps = {"arm": self._arm, "trigger": self._await_trigger, "sample": self._sample}
        while self.stage != "idle" and steps[self.stage](now):
            pass
        self._seen = now

    def _edge(self) -> tuple[Train, int] | None:
        return None if self.cable_off else self._line.next_edge(self.time)

    def _occurs(self, event: str, now: float) -> bool:
        if event == "EXT":
            edge = self._edge()
            if edge is None or edge[0].time(edge[1]) > now:
                return False
            self.time = edge[0].time(edge[1]) + _PULSE
        elif event == "LINE":
            self.time = math.ceil(self.time * MAINS) / MAINS
        return event in ("AUTO", "EXT", "LINE") or (event == "SYN" and self._read_request)

    def _arm(self, now: float) -> bool:
        settings = self._host.settings
        if not (self._arms or self._occurs(settings.tarm, now)):
            return False
        if self.zero_due and settings.azero != "ON":
            self.time += settings.reading_time() + _ZERO_OVERHEAD
        self.zero_due = False
        self.stage = "trigger"
        return True

    @property
    def _one_per_edge(self) -> bool:
        s = self._host.settings
        return (s.tarm, s.trig, s.count, s.event) == ("AUTO", "EXT", 1, "AUTO") and s.delay <= 0

    @property
    def _free_running(self) -> bool:
        settings = self._host.settings
        return settings.tarm == settings.trig == "AUTO" and settings.event not in ("EXT", "SYN")

    def _await_trigger(self, now: float) -> bool:
        settings, wait = self._host.settings, 0.0
        if not (self._single_trigger or self._one_per_edge):
            if settings.trig == "LEVEL":
                crossing = self._level_crossing()
                if crossing is None:
                    return False
                wait = crossing
            elif not self._occurs(settings.trig, now):
                return False
        self._trigger = Train(self.time, wait)
        self.time += wait + max(settings.delay, 0)
        endless = self._one_per_edge or settings.tarm == settings.trig == "AUTO"
        self._left = math.inf if endless else settings.count
        self.stage = "sample"
        return True

    def _level_crossing(self) -> float | None:
        """The wait for the input to pass the trigger level. A dead input never does."""
        settings, volts = self._host.settings, self._host.present_range()

        def find(origin: float, start: float) -> float | None:
            signal = self._front.signal(settings.function, volts, origin)
            if signal is None:
                return None
            level = settings.level / 100 * volts
            if settings.coupling == "AC":
                level += signal.dc
            return self._front.crossing(signal, start, level, volts, settings.slope == "POS")

        if find(0.0, 0.0) is None:
            self._starved = True
            return None
        if self._starved:
            self.time, self._starved = max(self.time, self._seen), False
        instant = Train(self.time)
        capture = self._join(instant, 0)
        return find(capture.source_time, float(capture.since_origin(instant, np.zeros(1))[0]))

    def _join(self, train: Train, index: int) -> Capture:
        if self._capture is None and self._free_running:
            # How often a meter ran free depends on elapsed time, so that must not be counted.
            self._capture = Capture(0, train, index, train.time(index))
            self._noise = self._free_noise
        elif self._capture is None:
            self._capture = self._captures.join(self._name, train, index)
            if self._chance.noise:
                self._noise = self._chance.stream("noise", self._capture.number, self._name)
        return self._capture

    def _start_run(self, now: float) -> _Run | None:
        settings = self._host.settings
        busy = settings.reading_time()
        event = "EXT" if self._one_per_edge else settings.event
        if event == "EXT":
            edge = self._edge()
            if edge is None or edge[0].time(edge[1]) > now:
                return None
            train, first = edge
        elif event == "SYN":
            if not self._read_request:
                return None
            train, first = Train(self.time, period=busy), 0
        else:
            lead = self._trigger.offset + max(settings.delay, _SHORTEST_DELAY)
            period = {"TIMER": settings.timer / (1 + self._front.timebase), "LINE": 1 / MAINS}
            train, first = Train(self._trigger.anchor, lead, period.get(event, busy)), 0
            if event == "LEVEL":
                if (crossing := self._level_crossing()) is None:
                    return None
                train = Train(self.time, crossing, 1 / self._front.source.terminals().frequency)
            train.count = math.inf
        self._read_request = False
        ratio = busy * (1 - _CLOCK_TOLERANCE) / train.period
        buffered = event == "EXT" and ratio > 1 and settings.tbuff == "ON"
        step = busy / train.period if buffered else math.ceil(ratio)
        run = _Run(train, first, step, event == "EXT", buffered)
        if event == "TIMER" and not self._free_running:
            train.skips = self._skips(train.period)
            self._drive_extout(run)
        return run

    def _skips(self, period: float) -> tuple[tuple[int, float], ...]:
        """Now and then the timer inserts 100 ns. Bursts that fit the memory are spared."""
        settings = self._host.settings
        samples = list(self.forced_skips)
        self.forced_skips = []
        if self._chance.noise and settings.mem == "OFF":
            self._timed_streams += 1
            draw = self._chance.stream("timer skips", self._name, self._timed_streams)
            count = draw.poisson(min(settings.count * period / _SECONDS_A_SKIP, 100))
            samples += draw.integers(settings.count, size=count).tolist()
        return tuple((sample, _SKIP) for sample in samples)

    def _drive_extout(self, run: _Run) -> None:
        settings, train = self._host.settings, run.train
        aperture = settings.aperture if settings.function == "DCV" else _SHORTEST_DELAY
        falling_edge = {
            ("APER", "NEG"): 0.0,
            ("APER", "POS"): aperture,
            ("ICOMP", "NEG"): aperture,
            ("ICOMP", "POS"): aperture + 1e-6,
            ("RCOMP", "NEG"): settings.reading_time(),
            ("RCOMP", "POS"): settings.reading_time() + 1e-6,
        }.get((settings.extout, settings.polarity))
        if falling_edge is not None:
            if settings.extout == "APER":
                self._line.send(self._trigger)  # the extra pulse
            offset, period = train.offset + falling_edge, train.period * run.step
            pulses = Train(train.anchor, offset, period, self._left, train.skips)
            self._sent = self._line.send(pulses)

    def _sample(self, now: float) -> bool:
        run = self._run = self._run or self._start_run(now)
        if run is None:
            return False
        host, settings = self._host, self._host.settings
        busy = settings.reading_time()
        finished = math.floor((now - busy - run.time(0)) / (run.train.period * run.step)) + 1
        count = int(min(min(finished, run.length()) - run.taken, self._left))
        if count > 0:
            paced = run.external or settings.event == "TIMER"
            able = host.able(count) if paced else count
            if able:
                self._take(run, able)
            if able < count:
                run.taken += count - able
                host.too_fast()
            self.time = run.time(run.taken - 1) + busy * (1 - _CLOCK_TOLERANCE)
            if paced and run.step > 1 and run.taken > 1 and not run.buffered:
                host.too_fast()
        if self._left == 0:
            self._close_burst()
            self._arms, self._single_trigger = max(self._arms - 1, 0), False
            self.stage = "arm"
            if settings.tarm == "AUTO" and len(host.wanted(2)) < 2:
                self.time = max(self.time, now - 1)  # skip bursts that nobody would keep
            return True
        if run.taken < run.length():
            return False
        if run.external and run.taken and settings.tbuff == "OFF":
            edge = self._line.next_edge(run.time(run.taken - 1) + _PULSE)
            if edge and edge[0].time(edge[1]) < self.time:
                host.too_fast()
        self._run = None
        return True

    def _take(self, run: _Run, count: int) -> None:
        host, settings = self._host, self._host.settings
        capture = self._join(run.train, run.first)
        wanted = host.wanted(count)
        samples = run.taken + np.arange(wanted.start, wanted.stop, dtype=float)
        run.taken += count
        self._left -= count
        if wanted:
            edges = capture.since_origin(run.train, run.first + samples * run.step)
            volts = self._front.read(
                settings.function,
                host.present_range(),
                settings.aperture,
                capture,
                edges,
                run.external,
                self._noise,
            )
            endless = self._left == math.inf
            host.deliver(volts, run.taken % settings.count == 0 if endless else self._left == 0)

    def _close_burst(self) -> None:
        if self._capture:
            self._capture.ends[self._name] = self.time
        self._capture = self._run = self._sent = None
