"""A controller's blocking view of one instrument. Every transport sits on this."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ._clock import Clock
from ._device import Device
from ._edges import TriggerLine

_COMMAND_TIME = 1e-3
_READ_TIME = 50e-6
_BYTE_TIME = 5e-6
_SHORTEST_WAIT = 1e-3


@dataclass(frozen=True)
class Received:
    data: bytes
    end: bool
    timed_out: bool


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

    def wait(self, deadline: float) -> bool:
        """Wait until something may have changed. False once the deadline has passed."""
        with self.clock.lock:
            now = self.clock.now()
            event = min(device.next_event() for device in self._devices())
        until = min(max(event, now + _SHORTEST_WAIT), deadline)
        if now >= deadline - 1e-6 or (until == math.inf and not self.clock.realtime):
            return False
        self.clock.wait(until)
        return True


class Port:
    """Timeouts are in seconds. In virtual time, a wait that can never end times out at once."""

    def __init__(self, rack: Rack, device: Device) -> None:
        self._rack = rack
        self._clock = rack.clock
        self._device = device

    def write(self, data: bytes, end: bool, timeout: float) -> int:
        """The number of bytes accepted: fewer than all means a timeout."""
        deadline = self._clock.now() + timeout
        self._clock.spend(_COMMAND_TIME + _BYTE_TIME * len(data))
        sent = 0
        while True:
            with self._rack.in_step():
                sent += self._device.write(data[sent:], end)
            if sent == len(data) or not self._rack.wait(deadline):
                return sent

    def read(self, count: int, termination: int | None, timeout: float) -> Received:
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
            if end or len(data) == count or (piece and piece[-1] == termination):
                return Received(bytes(data), end, timed_out=False)
            if not (self._clock.now() < deadline if piece else self._rack.wait(deadline)):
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
