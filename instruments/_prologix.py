"""A Prologix adapter through pyvisa-py, whose sessions need some corrections."""

import select
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyvisa import rname

from ._pyvisa_py import session_of
from ._time import TimeSource

FORMS = (
    "PRLGX-TCPIP::host::1234::INTFC for Ethernet, PRLGX-ASRL::3::INTFC for USB on COM3, "
    "or PRLGX-ASRL::/dev/ttyUSB0::INTFC"
)
_READ_TIMEOUT = 3.0  # seconds: the most that it takes. pyvisa-py leaves it 50 ms
_SLOW_REPLIES = 2


def board_of(interface: str) -> str | None:
    """The number of the GPIB board that an adapter provides. None if this is not an adapter."""
    try:
        parsed = rname.parse_resource_name(interface)
    except ValueError:
        return None
    if isinstance(parsed, rname.PrlgxASRLIntfc):
        return parsed.board if parsed.serial_device not in ("", "INTFC") else None
    if isinstance(parsed, rname.PrlgxTCPIPIntfc):
        return parsed.board if parsed.port.isdecimal() and parsed.host_address != "INTFC" else None
    return None


class Adapter:
    """The INTFC resource, which must stay open while instruments behind it are in use."""

    def __init__(self, resource: Any, timeout: float, time: TimeSource) -> None:
        self.resource = resource
        resource.timeout = timeout * 1000  # this one governs, not the instrument's
        for command in (
            "++savecfg 0",  # or every change of address is written to its EPROM
            f"++read_tmo_ms {_READ_TIMEOUT * 1000:.0f}",
            "++eos 2",  # end commands with LF, so that they do not rely on EOI alone
        ):
            resource.write_raw(command.encode("ascii") + b"\n")
        self._session = session_of(resource)
        self._time = time
        self._slow_replies = 0

    def discard_input(self) -> None:
        """Drop what is left of earlier replies, and notice if the adapter has hung up."""
        connection = getattr(self._session, "interface", None)
        if isinstance(connection, socket.socket):
            self._session._pending_buffer.clear()
            while select.select([connection], [], [], 0)[0]:
                if not connection.recv(65536):
                    raise ConnectionResetError("the Prologix adapter closed the connection")
        elif connection is not None:
            connection.reset_input_buffer()

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Around the read of a line of text, straight after its query.

        Where EOI never comes, `++read eoi` keeps the adapter listening for its whole timeout after
        every reply, and takes readings out of a 3458A meanwhile. Once replies in a row have been
        that slow, it is told to stop at LF instead.
        """
        if self._slow_replies >= _SLOW_REPLIES and self._session is not None:
            self._session.plus_plus_read = False
            self._session.write_oob(b"++read 10\n")
            yield
            return
        started = self._time.now()
        yield
        slow = self._time.now() - started > 0.8 * _READ_TIMEOUT
        self._slow_replies = self._slow_replies + 1 if slow else 0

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
