"""A controller's blocking view of one instrument. Every transport sits on this."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto

from ._clock import Clock
from ._device import Device, Unbuffered
from ._edges import TriggerLine

_COMMAND_TIME = 1e-3
_READ_TIME = 50e-6
_BYTE_TIME = 5e-6
_SHORTEST_WAIT = 1e-3
_MOST_SKIPS = 20  # about 1000 s
_READY = 16  # in a meter's status byte; in a SCPI instrument's, a reply is waiting


@dataclass(frozen=True)
class Received:
    data: bytes
    end: bool
    timed_out: bool


class Skip(Enum):
    """Which waits cost no wall time, unless the bench runs in real time."""

    ALL = auto()
    SCHEDULED = auto()  # not those that only another client could end
    NONE = auto()


class Rack:
    """All the instruments, kept in step with the clock and with each other."""

    def __init__(
        self, clock: Clock, line: TriggerLine, devices: Callable[[], Sequence[Device]]
    ) -> None:
        """`devices` lists those that send trigger edges before those that wait for them."""
        self.clock = clock
        self._line = line
        self._devices = devices
        self._last = 0.0

    @contextmanager
    def in_step(self) -> Iterator[None]:
        with self.clock.lock:
            now = self.clock.now()
            for device in self._devices():
                device.advance(now)
            self._line.forget(self._last)
            self._last = now
            yield

    def wait(self, deadline: float, skip: Skip) -> bool:
        """Wait until something may have changed. False once the deadline has passed."""
        with self.clock.lock:
            now = self.clock.now()
            event = min(device.next_event() for device in self._devices())
        until = min(max(event, now + _SHORTEST_WAIT), deadline)
        if now >= deadline - 1e-6:
            return False
        if self.clock.realtime or skip is Skip.NONE:
            self.clock.wait(until)
        elif until == math.inf:
            return False
        else:
            self.clock.skip(until)
        return True


class Port:
    """Timeouts are in seconds. In virtual time, a wait that can never end times out at once."""

    def __init__(
        self,
        rack: Rack,
        device: Device,
        skip: Skip = Skip.ALL,
        abandoned: Callable[[], bool] = lambda: False,
        eoi: bool = True,
    ) -> None:
        self._rack = rack
        self._clock = rack.clock
        self._device = device
        self._skip = skip
        self._abandoned = abandoned
        self._eoi = eoi
        self._end_read = device.end_read if isinstance(device, Unbuffered) else None

    def for_client(self, skip: Skip, abandoned: Callable[[], bool], eoi: bool = True) -> Port:
        """A port whose waits end once `abandoned`, lest they take the next client's reply."""
        return Port(self._rack, self._device, skip, abandoned, eoi)

    def now(self) -> float:
        return self._clock.now()

    def delay(self, seconds: float) -> None:
        """Let the time pass that a slow link takes."""
        until = self._clock.now() + seconds
        self._clock.spend(seconds)
        while self._clock.realtime and self._clock.now() < until and not self._abandoned():
            self._clock.wait(until)

    def hurry(self) -> None:
        """Skip to the end of what keeps the instrument busy, unless it waits for a client."""
        for doubling in range(0 if self._clock.realtime else _MOST_SKIPS):
            with self._rack.in_step():
                event = self._device.next_event()
                if event == math.inf or self._device.serial_poll() & _READY:
                    return
                self._clock.skip(event + _SHORTEST_WAIT * 2**doubling)

    def _wait(self, deadline: float) -> bool:
        skip = self._skip
        if skip is Skip.SCHEDULED:
            with self._rack.in_step():
                skip = Skip.ALL if self._device.next_event() < math.inf else Skip.NONE
        return self._rack.wait(deadline, skip) and not self._abandoned()

    def write(self, data: bytes, end: bool, timeout: float) -> int:
        """The number of bytes accepted: fewer than all means a timeout."""
        deadline = self._clock.now() + timeout
        self._clock.spend(_COMMAND_TIME + _BYTE_TIME * len(data))
        sent = 0
        while True:
            with self._rack.in_step():
                sent += self._device.write(data[sent:], end and self._eoi)
            if sent == len(data) or not self._wait(deadline):
                return sent

    def read(self, count: int, termination: int | None, timeout: float) -> Received:
        try:
            return self._read(count, termination, timeout)
        finally:
            self._stop_reading()

    def _stop_reading(self) -> None:
        if self._end_read:
            with self._clock.lock:
                self._end_read()

    def _start_reading(self) -> None:
        self._clock.spend(_READ_TIME)
        with self._rack.in_step():
            self._device.address_to_talk()
            self._device.read(0, None)  # the request itself may set the device off

    def _offered(self, count: int) -> bytes:
        """What the device has sent by now, up to `count` bytes."""
        pieces = []
        with self._rack.in_step():
            while count and (piece := self._device.read(count, None)[0]):
                pieces.append(piece)
                count -= len(piece)
        return b"".join(pieces)

    def _read(self, count: int, termination: int | None, timeout: float) -> Received:
        deadline = self._clock.now() + timeout
        self._clock.spend(_READ_TIME)
        data = bytearray()
        addressed = False
        while True:
            with self._rack.in_step():
                if not addressed:
                    self._device.address_to_talk()
                    addressed = True
                piece, end = self._device.read(count - len(data), termination)
            self._clock.spend(_BYTE_TIME * len(piece))
            data += piece
            end = end and self._eoi
            if end or len(data) == count or (piece and piece[-1] == termination):
                return Received(bytes(data), end, timed_out=False)
            if not (self._clock.now() < deadline if piece else self._wait(deadline)):
                return Received(bytes(data), end, timed_out=True)

    def serial_poll(self) -> int:
        self._clock.spend(_COMMAND_TIME)
        with self._rack.in_step():
            return self._device.serial_poll()

    def clear(self) -> None:
        self._clock.spend(_COMMAND_TIME)
        with self._rack.in_step():
            self._device.clear()

    def trigger(self) -> None:
        self._clock.spend(_COMMAND_TIME)
        with self._rack.in_step():
            self._device.trigger()


class Intake:
    """A controller of its own, which reads while the host does other things.

    Between two reads it pauses for as long as any read takes to start.
    """

    def __init__(self, port: Port, sizes: Sequence[int]) -> None:
        self._port = port
        self._sizes = deque(sizes)
        self._data = bytearray()
        port._start_reading()

    def ready(self) -> bool:
        if not self._sizes:
            return False
        self._data += self._port._offered(self._sizes[0] - len(self._data))
        return len(self._data) == self._sizes[0]

    def take(self) -> bytearray:
        data, self._data = self._data, bytearray()
        self._sizes.popleft()
        self._port._stop_reading()
        if self._sizes:
            self._port._start_reading()
        return data

    def abandon(self) -> bool:
        self._port._stop_reading()
        return False
