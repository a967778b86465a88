"""A Prologix adapter through pyvisa-py, whose sessions need three corrections."""

import select
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Adapter:
    """The INTFC resource, which must stay open while instruments behind it are in use."""

    def __init__(self, resource: Any, timeout: float) -> None:
        self.resource = resource
        resource.timeout = timeout * 1000  # this one governs, not the instrument's
        # pyvisa-py leaves the adapter 50 ms to wait for a reply; 3 s is the most it takes.
        resource.write_raw(b"++read_tmo_ms 3000\n")
        self._session: Any = getattr(resource.visalib, "sessions", {}).get(resource.session)

    def discard_input(self) -> None:
        """Drop what is left of earlier replies, and notice if the adapter has hung up."""
        connection = getattr(self._session, "interface", None)
        if isinstance(connection, socket.socket):
            self._session._pending_buffer.clear()
            while select.select([connection], [], [], 0)[0]:
                if not connection.recv(65536):
                    raise ConnectionResetError("the Prologix adapter closed the connection")

    @contextmanager
    def polling(self) -> Iterator[None]:
        """pyvisa-py follows a poll with `++read`, which would take a reading out of a 3458A."""
        self.discard_input()  # or a stale number would pass for the status byte
        due = getattr(self._session, "plus_plus_read", False)
        if due:
            self._session.plus_plus_read = False
        try:
            yield
        finally:
            if due:
                self._session.plus_plus_read = True
