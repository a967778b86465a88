"""The server's side of ONC RPC over TCP (RFC 5531), with as much XDR as VXI-11 needs."""

import struct
from collections.abc import Callable, Mapping

from ._server import LONGEST_MESSAGE, Client

_LAST_FRAGMENT = 1 << 31
_CALL, _REPLY = 0, 1
_ACCEPTED, _DENIED = 0, 1
_SUCCESS, _NO_PROGRAM, _WRONG_VERSION, _NO_PROCEDURE, _GARBAGE = range(5)


class Malformed(Exception):
    """The bytes are not what the protocol allows."""


class Arguments:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._position = 0

    def words(self, count: int) -> tuple[int, ...]:
        return struct.unpack(f">{count}I", self._take(4 * count))

    def opaque(self) -> bytes:
        (size,) = self.words(1)
        return self._take(size + -size % 4)[:size]

    def _take(self, size: int) -> bytes:
        start, self._position = self._position, self._position + size
        if self._position > len(self._data):
            raise Malformed
        return self._data[start : self._position]


Procedure = Callable[[Arguments], bytes]


def pack(*fields: int | bytes) -> bytes:
    return b"".join(
        field.to_bytes(4)
        if isinstance(field, int)
        else len(field).to_bytes(4) + field + bytes(-len(field) % 4)
        for field in fields
    )


def answer_calls(
    client: Client, program: int, version: int, procedures: Mapping[int, Procedure]
) -> None:
    """Returns when the client sends something that is not a call."""
    while True:
        try:
            call = Arguments(_record(client))
            xid, kind, rpc_version, *called = call.words(6)
            for _ in ("credentials", "verifier"):
                call.words(1)
                call.opaque()
        except Malformed:
            return
        if kind != _CALL:
            return
        accepted = pack(_ACCEPTED, 0, b"")
        if rpc_version != 2:
            body = pack(_DENIED, 0, 2, 2)
        elif called[0] != program:
            body = accepted + pack(_NO_PROGRAM)
        elif called[1] != version:
            body = accepted + pack(_WRONG_VERSION, version, version)
        else:
            body = accepted + _result(procedures, called[2], call)
        reply = pack(xid, _REPLY) + body
        client.send(pack(_LAST_FRAGMENT | len(reply)) + reply)


def _result(procedures: Mapping[int, Procedure], number: int, call: Arguments) -> bytes:
    if number == 0:  # every program answers a ping
        return pack(_SUCCESS)
    if number not in procedures:
        return pack(_NO_PROCEDURE)
    try:
        return pack(_SUCCESS) + procedures[number](call)
    except Malformed:
        return pack(_GARBAGE)


def _record(client: Client) -> bytes:
    record, last = bytearray(), 0
    while not last:
        last, size = divmod(int.from_bytes(client.receive(4)), _LAST_FRAGMENT)
        if len(record) + size > LONGEST_MESSAGE:
            raise Malformed
        record += client.receive(size)
    return bytes(record)
