"""The bench on a loopback port: the sockets and threads that both protocols stand on."""

from __future__ import annotations

import math
import select
import socket
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Protocol, Self

from pyvisa import rname

from ._flaws import Flaws
from ._fluke6105a import SETTLING_TIME
from ._port import Port
from ._visa import canonical

HOST = "127.0.0.1"
LONGEST_MESSAGE = 1 << 20
_ADDRESSES = range(1, 31)  # 0 is the controller's own


class Client:
    """One connection. Its methods raise OSError when it has ended."""

    def __init__(self, connection: socket.socket) -> None:
        self._socket = connection
        self._input = bytearray()
        self._ended = False

    def send(self, data: bytes) -> None:
        self._socket.sendall(data)

    def receive(self, count: int) -> bytes:
        while len(self._input) < count:
            if self._ended:
                raise ConnectionResetError("the client has gone")
            self._fill()
        data = bytes(self._input[:count])
        del self._input[:count]
        return data

    def gone(self) -> bool:
        while not self._ended and select.select([self._socket], [], [], 0)[0]:
            self._fill()
        return self._ended

    def has_spoken(self) -> bool:
        return self.gone() or bool(self._input)

    def hang_up(self) -> None:
        """Safe from any thread."""
        self._ended = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def _fill(self) -> None:
        data = b""
        with suppress(OSError):
            data = self._socket.recv(65536)
            # pyvisa-py holds a second small write back until the first is acknowledged.
            if quick := getattr(socket, "TCP_QUICKACK", None):
                self._socket.setsockopt(socket.IPPROTO_TCP, quick, 1)
        self._input += data
        if not data or len(self._input) > 2 * LONGEST_MESSAGE:
            self._ended = True


class Transport(Protocol):
    def interface(self, port: int) -> str | None: ...

    def resource(self, port: int, board: int, address: int) -> str: ...

    def converse(self, client: Client) -> None:
        """Serve one client until it goes, or until it cannot be understood."""


class Server:
    """A served bench, made by `SimulatedBench.serve`. Close it, or use it in a `with` block.

    `interface` is a Prologix adapter's INTFC resource, and None for a gateway.
    """

    settling_time = SETTLING_TIME

    def __init__(
        self,
        ports: Mapping[str, Port],
        transport: Callable[[Mapping[int, Port], Flaws], Transport],
        beside: Mapping[str, Server] | None = None,
    ) -> None:
        self._beside = dict(beside or {})  # instruments that are not on the GPIB bus
        self._addresses = _assign(ports)
        self._flaws = Flaws()
        by_address = {at: ports[name] for name, at in self._addresses.items()}
        self._transport = transport(by_address, self._flaws)
        self._listener = socket.create_server((HOST, 0))
        self._listener.settimeout(0.05)  # how soon `close` is noticed
        self.port: int = self._listener.getsockname()[1]
        self.interface = self._transport.interface(self.port)
        self._clients: dict[Client, threading.Thread] = {}
        self._closing = threading.Event()
        self._acceptor = threading.Thread(target=self._accept, daemon=True)
        self._acceptor.start()

    def resource(self, original: str) -> str:
        """Where the instrument that has the resource `original` in the spec is served."""
        if own := self._beside.get(canonical(original)):
            return own.resource(original)
        parsed = rname.parse_resource_name(original)
        board = int(parsed.board) if isinstance(parsed, rname.GPIBInstr) else 0
        return self._transport.resource(self.port, board, self._addresses[canonical(original)])

    def drop_connections(self) -> None:
        """A fault: hang up on every client. They may connect again."""
        for client in self._clients.copy():
            client.hang_up()
        for server in self._beside.values():
            server.drop_connections()

    def impair(
        self,
        *,
        eoi: bool = True,
        bytes_per_second: float = math.inf,
        longest_read: float = math.inf,
        loses_bytes: bool = False,
    ) -> None:
        """Faults of the gateway or adapter itself, until the next call.

        Without `eoi`, that line's signal passes in neither direction. `bytes_per_second` slows
        reads. A gateway returns at most `longest_read` bytes a call, and with `loses_bytes` drops
        the byte that follows any read that ended in the middle of a message.
        """
        if not (bytes_per_second > 0 and longest_read >= 1):
            raise ValueError("bytes_per_second must be above 0, and longest_read at least 1")
        flaws = self._flaws
        flaws.eoi, flaws.bytes_per_second = eoi, bytes_per_second
        flaws.longest_read, flaws.loses_bytes = longest_read, loses_bytes

    def close(self) -> None:
        for server in self._beside.values():
            server.close()
        self._closing.set()
        self._acceptor.join()
        self._listener.close()
        self.drop_connections()
        for thread in self._clients.copy().values():
            thread.join(2)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _accept(self) -> None:
        while not self._closing.is_set():
            try:
                connection, _ = self._listener.accept()
            except TimeoutError:
                continue
            except OSError:  # the client has gone already, or there are too many for now
                self._closing.wait(0.05)
                continue
            client = Client(connection)
            thread = threading.Thread(target=self._serve, args=(connection, client), daemon=True)
            self._clients[client] = thread
            thread.start()

    def _serve(self, connection: socket.socket, client: Client) -> None:
        try:
            with connection, suppress(OSError):
                connection.setblocking(True)
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._transport.converse(client)
        finally:
            del self._clients[client]


def _assign(resources: Iterable[str]) -> dict[str, int]:
    """One bus for all. An instrument keeps its GPIB address if it has one and that is free."""
    kept: dict[str, int] = {}
    others = []
    for resource in resources:
        parsed = rname.parse_resource_name(resource)
        text = getattr(parsed, "primary_address", "")
        if isinstance(parsed, rname.TCPIPInstr) and parsed.lan_device_name.startswith("gpib"):
            text = parsed.lan_device_name.partition(",")[2]
        if text.isdecimal() and int(text) in _ADDRESSES and int(text) not in kept.values():
            kept[resource] = int(text)
        else:
            others.append(resource)
    free = [address for address in _ADDRESSES if address not in kept.values()]
    if len(others) > len(free):
        raise ValueError(f"one GPIB bus has only {len(_ADDRESSES)} addresses")
    return kept | dict(zip(others, free, strict=False))
