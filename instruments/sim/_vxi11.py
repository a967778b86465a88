"""A LAN-to-GPIB gateway: the core channel of VXI-11."""

from __future__ import annotations

import itertools
import math
import re
import threading
import time
from collections.abc import Callable, Mapping
from functools import partial

from ._flaws import Flaws
from ._port import Port, Skip
from ._rpc import Arguments, Procedure, answer_calls, pack
from ._server import HOST, LONGEST_MESSAGE, Client

_PROGRAM, _VERSION = 0x0607AF, 1
_LARGEST_WRITE = 16384
_MOST_LINKS = 256
_WAIT_FOR_LOCK, _END, _TERMCHAR_SET = 1, 8, 128  # flags
_COUNT_REACHED, _TERMCHAR_SEEN, _END_SEEN = 1, 2, 4  # why a read ended
_OK, _NOT_ACCESSIBLE, _INVALID_LINK, _BAD_PARAMETER, _UNSUPPORTED = 0, 3, 4, 5, 8
_OUT_OF_RESOURCES, _LOCKED, _NO_LOCK, _TIMEOUT = 9, 11, 12, 15


class _Failure(Exception):
    """Its argument is a VXI-11 error code."""


class Gateway:
    """What the clients share. `holders` maps a locked address to the link that locked it."""

    def __init__(self, ports: Mapping[int, Port], flaws: Flaws) -> None:
        self.ports = ports
        self.flaws = flaws
        self.boards = {(0, address) for address in ports}
        self.link_numbers = itertools.count(1)
        self.holders: dict[int, int] = {}
        self.unlocked = threading.Condition()

    def interface(self, port: int) -> None:
        return None

    def resource(self, port: int, board: int, address: int) -> str:
        """The gateway has a controller for each board. Addresses are unique among all of them."""
        self.boards.add((board, address))
        return f"TCPIP::{HOST},{port}::gpib{board},{address}::INSTR"

    def converse(self, client: Client) -> None:
        channel = _Channel(self, client)
        try:
            answer_calls(client, _PROGRAM, _VERSION, channel.procedures())
        finally:
            channel.close()


class _Channel:
    """One client's links."""

    def __init__(self, gateway: Gateway, client: Client) -> None:
        self._gateway = gateway
        self._client = client
        self._links: dict[int, int] = {}

    def procedures(self) -> dict[int, Procedure]:
        # With each, the number of fields that follow the error code in its reply.
        table: dict[int, tuple[Procedure, int]] = {
            10: (self._create_link, 3),
            11: (self._write, 1),
            12: (self._read, 2),
            13: (self._read_status, 1),
            14: (partial(self._command, Port.trigger), 0),
            15: (partial(self._command, Port.clear), 0),
            16: (partial(self._command, None), 0),  # remote
            17: (partial(self._command, None), 0),  # local
            18: (self._lock, 0),
            19: (self._unlock, 0),
            20: (_unsupported, 0),  # enable_srq
            22: (_unsupported, 1),  # docmd
            23: (self._destroy_link, 0),
            25: (_unsupported, 0),  # create_intr_chan
            26: (_unsupported, 0),  # destroy_intr_chan
        }
        return {number: partial(_guarded, *entry) for number, entry in table.items()}

    def close(self) -> None:
        for link in self._links:
            self._release(link)

    def _create_link(self, call: Arguments) -> bytes:
        _, lock, lock_timeout = call.words(3)
        name = re.fullmatch(rb"gpib(\d\d?),(\d\d?)", call.opaque(), re.IGNORECASE)
        if name is None or (int(name[1]), int(name[2])) not in self._gateway.boards:
            raise _Failure(_NOT_ACCESSIBLE)
        if len(self._links) >= _MOST_LINKS:
            raise _Failure(_OUT_OF_RESOURCES)
        link = next(self._gateway.link_numbers)
        if lock:
            self._await_lock(link, int(name[2]), lock_timeout, take=True)
        self._links[link] = int(name[2])
        return pack(_OK, link, 0, _LARGEST_WRITE)

    def _destroy_link(self, call: Arguments) -> bytes:
        (link,) = call.words(1)
        self._release(link)
        del self._links[link]
        return pack(_OK)

    def _write(self, call: Arguments) -> bytes:
        link, timeout, lock_timeout, flags = call.words(4)
        data = call.opaque()
        port = self._port(link, flags, lock_timeout)
        if len(data) > _LARGEST_WRITE:
            raise _Failure(_BAD_PARAMETER)
        sent = port.write(data, bool(flags & _END), _seconds(timeout))
        return pack(_OK if sent == len(data) else _TIMEOUT, sent)

    def _read(self, call: Arguments) -> bytes:
        link, count, timeout, lock_timeout, flags, character = call.words(6)
        port = self._port(link, flags, lock_timeout)
        if count == 0:
            return pack(_OK, _COUNT_REACHED, b"")
        termination = character & 0xFF if flags & _TERMCHAR_SET else None
        flaws, seconds = self._gateway.flaws, _seconds(timeout)
        wanted = int(min(count, LONGEST_MESSAGE, flaws.longest_read))
        in_time = max(flaws.bytes_per_second * max(seconds, 1e-3), 1)
        got = port.read(int(min(wanted, in_time)), termination, seconds)
        port.delay(len(got.data) / flaws.bytes_per_second)
        if got.timed_out:
            return pack(_TIMEOUT, 0, got.data)
        reason = _END_SEEN if got.end else 0
        if got.data[-1] == termination:
            reason |= _TERMCHAR_SEEN
        if not reason and flaws.loses_bytes:
            port.read(1, None, 0)
        if not reason and len(got.data) < wanted:
            return pack(_TIMEOUT, 0, got.data)
        if len(got.data) == count:
            reason |= _COUNT_REACHED
        return pack(_OK, reason, got.data)

    def _read_status(self, call: Arguments) -> bytes:
        port = self._port(*call.words(4)[:3])
        status = port.serial_poll()
        port.hurry()
        return pack(_OK, status)

    def _command(self, action: Callable[[Port], None] | None, call: Arguments) -> bytes:
        port = self._port(*call.words(4)[:3])
        if action:
            action(port)
        return pack(_OK)

    def _lock(self, call: Arguments) -> bytes:
        link, flags, timeout = call.words(3)
        if self._gateway.holders.get(self._address(link)) == link:
            raise _Failure(_LOCKED)  # locks do not nest
        self._await_lock(link, self._address(link), timeout * (flags & _WAIT_FOR_LOCK), take=True)
        return pack(_OK)

    def _unlock(self, call: Arguments) -> bytes:
        return pack(_OK if self._release(*call.words(1)) else _NO_LOCK)

    def _address(self, link: int) -> int:
        if link not in self._links:
            raise _Failure(_INVALID_LINK)
        return self._links[link]

    def _port(self, link: int, flags: int, lock_timeout: int) -> Port:
        address = self._address(link)
        self._await_lock(link, address, lock_timeout * (flags & _WAIT_FOR_LOCK), take=False)
        port, eoi = self._gateway.ports[address], self._gateway.flaws.eoi
        return port.for_client(Skip.SCHEDULED, self._client.gone, eoi)

    def _await_lock(self, link: int, address: int, milliseconds: int, take: bool) -> None:
        gateway, deadline = self._gateway, time.monotonic() + _seconds(milliseconds)
        with gateway.unlocked:
            while gateway.holders.get(address, link) != link:
                if time.monotonic() >= deadline or self._client.gone():
                    raise _Failure(_LOCKED)
                gateway.unlocked.wait(0.02)
            if take:
                gateway.holders[address] = link

    def _release(self, link: int) -> bool:
        gateway, address = self._gateway, self._address(link)
        with gateway.unlocked:
            held = gateway.holders.get(address) == link
            if held:
                del gateway.holders[address]
                gateway.unlocked.notify_all()
        return held


def _guarded(procedure: Procedure, fields: int, call: Arguments) -> bytes:
    try:
        return procedure(call)
    except _Failure as failure:
        return pack(failure.args[0], *[0] * fields)


def _unsupported(call: Arguments) -> bytes:
    raise _Failure(_UNSUPPORTED)


def _seconds(milliseconds: int) -> float:
    return math.inf if milliseconds == 0xFFFFFFFF else milliseconds / 1000
