"""What every instrument offers a bus: bytes in, bytes out, serial poll, clear and trigger."""

from __future__ import annotations

import logging
from collections import deque
from typing import Protocol, runtime_checkable


def not_modelled(what: str) -> str:
    """The error text for something that the real instrument does and the simulated one does not.

    It is logged too, because a script whose query goes unanswered may never ask for the error.
    """
    text = f"not modelled by the simulator: {what}"
    logging.getLogger("instruments.sim").warning(text)
    return text


class Device(Protocol):
    """No method waits. `Port` adds time, and so blocking and timeouts."""

    def advance(self, now: float) -> None:
        """Do all that happens up to `now`. Called before each of the other methods."""

    def next_event(self) -> float:
        """When something may next change unprompted; infinity for never."""

    def write(self, data: bytes, end: bool) -> int:
        """Take as many bytes as there is room for. `end` marks the last one with EOI."""

    def address_to_talk(self) -> None:
        """The controller starts a read."""

    def read(self, count: int, termination: int | None) -> tuple[bytes, bool]:
        """Up to `count` bytes, stopping after `termination` or END, and whether END came."""

    def serial_poll(self) -> int: ...

    def clear(self) -> None: ...

    def trigger(self) -> None:
        """Group execute trigger."""


@runtime_checkable
class Unbuffered(Protocol):
    """A device that minds when nobody reads it, since it has nowhere to keep its readings."""

    def end_read(self) -> None:
        """The controller's read is over. `address_to_talk` starts the next."""


class OutputBuffer:
    """Bytes waiting for the controller, and which of them carry END."""

    def __init__(self) -> None:
        self._messages: deque[tuple[bytes, int]] = deque()
        self._position = 0

    def __bool__(self) -> bool:
        return bool(self._messages)

    def clear(self) -> None:
        self._messages.clear()
        self._position = 0

    def put(self, data: bytes, end_every: int) -> None:
        """END comes after every `end_every` bytes and on the last; 0 means never."""
        self._messages.append((data, end_every))

    def take(self, count: int, termination: int | None) -> tuple[bytes, bool]:
        if not self._messages:
            return b"", False
        data, end_every = self._messages[0]
        start = self._position
        mark = min(len(data), (start // end_every + 1) * end_every) if end_every else len(data)
        stop = min(start + count, mark)
        if termination is not None and (found := data.find(termination, start, stop)) >= 0:
            stop = found + 1
        self._position = stop
        if stop == len(data):
            self._messages.popleft()
            self._position = 0
        return data[start:stop], bool(end_every) and stop == mark
