"""Reads from a meter that has no room to wait, while the bench's own thread does other things."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any, Protocol

from ._pyvisa_py import is_vxi11, read_vxi11
from ._time import raise_if_cancelled

_ENDING = 0.2  # seconds for a thread that has made its last read


class Receiver(Protocol):
    """Makes one read after another, each of a given size, with no pause that can be avoided.

    A VISA library that keeps its own time, as a simulator or a playback does, offers one through
    a method `receiver(session, sizes)`. Any other gets a thread.
    """

    def ready(self) -> bool:
        """Whether `take` has something, be it a fault."""

    def take(self) -> bytes | bytearray:
        """The next read's bytes, or what it raised."""

    def abandon(self) -> bool:
        """True if a read is still under way, which only closing the session will end."""


class ThreadedReceiver:
    """`timeout` is in seconds, for each read. The resource's settings return when it ends."""

    def __init__(self, name: str, resource: Any, sizes: Sequence[int], timeout: float) -> None:
        self._resource = resource
        self._timeout = timeout
        self._arrived: deque[bytes | Exception] = deque()
        self._abandoned = Event()
        self._thread = Thread(target=self._run, args=(sizes,), name=name, daemon=True)
        self._thread.start()

    def _run(self, sizes: Sequence[int]) -> None:
        try:
            with self._reading_binary():
                for size in sizes:
                    self._arrived.append(self._read(size))
        except Exception as error:
            self._arrived.append(error)

    @contextmanager
    def _reading_binary(self) -> Iterator[None]:
        """Set once, since every call between two reads lengthens the pause."""
        resource = self._resource
        before = resource.read_termination, resource.timeout
        resource.read_termination, resource.timeout = None, self._timeout * 1000
        try:
            yield
        finally:
            with suppress(Exception):  # a broken session is about to be dropped
                resource.read_termination, resource.timeout = before

    def _read(self, size: int) -> bytes:
        pieces = []
        while size:
            raise_if_cancelled(self._abandoned)
            if is_vxi11(self._resource):
                piece = read_vxi11(self._resource, size, self._timeout, self._abandoned)
            else:
                piece = self._resource.read_bytes(size, chunk_size=size, break_on_termchar=True)
            if not piece:
                raise TimeoutError("the meter sent nothing")
            pieces.append(piece)
            size -= len(piece)
        return b"".join(pieces)

    def ready(self) -> bool:
        return bool(self._arrived)

    def take(self) -> bytes:
        data = self._arrived.popleft()
        if isinstance(data, Exception):
            raise data
        return data

    def abandon(self) -> bool:
        self._thread.join(_ENDING)
        under_way = self._thread.is_alive()
        self._abandoned.set()
        return under_way
