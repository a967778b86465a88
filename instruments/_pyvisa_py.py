"""Corrections to pyvisa-py's network sessions. They do nothing with another VISA."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ._errors import Cancelled

_IO_TIMEOUT = 15  # VXI-11's error code
_TICK = 0.05


class _Socket(socket.socket):
    """pyvisa-py takes a hang-up for silence, and spins until its timeout or for ever."""

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        data = super().recv(size, flags)
        if size and not data:
            raise ConnectionResetError("the other end closed the connection")
        return data


def session_of(resource: Any) -> Any:
    """pyvisa-py's own object behind a resource, or None."""
    sessions = getattr(getattr(resource, "visalib", None), "sessions", None)
    return sessions.get(resource.session) if isinstance(sessions, dict) else None


def mend_socket(resource: Any) -> None:
    session = session_of(resource)
    for owner, name in ((session, "interface"), (getattr(session, "interface", None), "sock")):
        plain = getattr(owner, name, None)
        if type(plain) is socket.socket:
            # Otherwise a command that follows another waits for a delayed acknowledgement.
            plain.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            timeout = plain.gettimeout()
            mended = _Socket(fileno=plain.detach())
            mended.settimeout(timeout)
            setattr(owner, name, mended)


def what_is_lacking(error: Exception) -> str:
    """A code for an error that asks for a package, which pyvisa-py tells only by its text."""
    if any(word in str(error) for word in ("linux-gpib", "gpib_ctypes")):
        return "no-gpib-driver"
    return "missing-package" if "Please install" in str(error) else ""


def is_vxi11(resource: Any) -> bool:
    return hasattr(getattr(session_of(resource), "interface", None), "device_read")


def read_vxi11(resource: Any, count: int, timeout: float, cancel: threading.Event | None) -> bytes:
    """One `device_read` of up to `count` bytes, with no termination character.

    pyvisa-py's own read cuts a request to the gateway's largest write, and takes the whole elapsed
    time off the timeout again after every piece.
    """
    session = session_of(resource)
    with _hung_up_on(cancel, session.interface.sock):
        error, _, data = session.interface.device_read(
            session.link, count, round(timeout * 1000), session.lock_timeout, 0, 0
        )
    if error == _IO_TIMEOUT:
        if not data:
            raise TimeoutError("the gateway heard nothing from the instrument")
    elif error:
        raise ConnectionError(f"VXI-11 error {error}")
    return bytes(data)


@contextmanager
def _hung_up_on(cancel: threading.Event | None, connection: socket.socket) -> Iterator[None]:
    """A long call must not keep the output on after a stop, and only a hang-up ends it."""
    if cancel is None:
        yield
        return
    done, hung_up = threading.Event(), threading.Event()

    def watch() -> None:
        while not done.wait(_TICK):
            if cancel.is_set():
                hung_up.set()
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RDWR)
                return

    watcher = threading.Thread(target=watch, name="cancel a read", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
        if hung_up.is_set():
            raise Cancelled from None
