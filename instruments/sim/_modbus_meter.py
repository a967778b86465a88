"""A Modbus meter of about class 0.5. Its frames and register maps are its own, on purpose."""

from __future__ import annotations

import math
import struct
import threading
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from ..sheets._meter_profile import ModbusProfile
from ._device import OutputBuffer
from ._flaws import Flaws
from ._port import Port
from ._server import HOST
from ._updates import UnderTestWiring, Updates

if TYPE_CHECKING:
    from ._server import Client

_GAIN = 500e-6
_INTERVAL = 0.8  # seconds, of the models below
_LEAST_SUPPLY = 80.0  # V
_MOST_REGISTERS = 125
_IDENTIFY = 0x2B
_BAD_FUNCTION, _BAD_ADDRESS, _BAD_VALUE = 1, 2, 3
_CODES = {"int16": "h", "uint16": "H", "int32": "i", "uint32": "I", "int64": "q", "uint64": "Q"}
_CODES |= {"float32": "f", "float64": "d"}


class _Cell(NamedTuple):
    """`code` is that of `struct`, and the cell holds the quantity times `factor`."""

    quantity: str
    code: str
    factor: float = 1.0


class _Map(NamedTuple):
    function: int
    cells: dict[int, _Cell]
    low_word_first: bool = False


def _three(first: int, kind: str, code: str = "f", factor: float = 1.0) -> dict[int, _Cell]:
    return {first + 2 * n - 2: _Cell(f"L{n}.{kind}", code, factor) for n in (1, 2, 3)}


_U, _I, _P, _TOTAL = "voltage_rms", "current_rms", "active_power", "total.active_power"
_F, _E = "frequency", "active_energy"
_MAPS = {
    "SDM630": _Map(
        4,
        _three(0x00, _U)
        | _three(0x06, _I)
        | _three(0x0C, _P)
        | _three(0x12, "apparent_power")
        | {0x34: _Cell(_TOTAL, "f"), 0x46: _Cell(_F, "f"), 0x48: _Cell(_E, "f", 1e-3)},
    ),
    "Janitza B": _Map(
        3, _three(0x4A38, _U) | _three(0x4A44, _I) | _three(0x4A4C, _P) | {0x4A7C: _Cell(_E, "f")}
    ),
    "PAC2200": _Map(
        4,
        _three(0x01, _U)
        | _three(0x0D, _I)
        | _three(0x19, _P)
        | {0x41: _Cell(_TOTAL, "f"), 0x321: _Cell(_E, "d")},
    ),
    "iEM3000": _Map(
        3,
        _three(0xBD3, _U)
        | _three(0xBB7, _I)
        | _three(0xBED, _P, "f", 1e-3)
        | {0xBF3: _Cell(_TOTAL, "f", 1e-3), 0xC25: _Cell(_F, "f"), 0xC83: _Cell(_E, "q")},
    ),
    "ABB A/B": _Map(
        3,
        _three(23296, _U, "I", 10)
        | _three(23308, _I, "I", 100)
        | _three(23318, _P, "i", 100)
        | {23316: _Cell(_TOTAL, "i", 100), 23340: _Cell(_F, "H", 100), 20480: _Cell(_E, "Q", 0.1)},
    ),
    "EM340": _Map(
        4,
        _three(0x00, _U, "i", 10)
        | _three(0x0C, _I, "i", 1000)
        | _three(0x12, _P, "i", 10)
        | {0x28: _Cell(_TOTAL, "i", 10), 0x33: _Cell(_F, "h", 10), 0x34: _Cell(_E, "i", 0.01)},
        low_word_first=True,
    ),
}


def _map_of(profile: ModbusProfile) -> _Map:
    """A known model is what it is. Only what we do not know is as the profile says."""
    known = _MAPS.get(profile.model, _Map(profile.function, {}, profile.word_order == "low-first"))
    held = {cell.quantity for cell in known.cells.values()}
    added = {
        register.address: _Cell(name, _CODES[register.type], 1 / register.scale)
        for name, register in profile.registers.items()
        if name not in held
    }
    return known._replace(cells=added | known.cells)


def _pack(cell: _Cell, value: float) -> bytes:
    """What does not fit, or is not measured, is the top of an integer's range."""
    value *= cell.factor
    if cell.code in "fd":
        return struct.pack(f">{cell.code}", value if abs(value) < 3e38 else math.nan)
    try:
        whole = math.floor(value) if cell.quantity.endswith("energy") else round(value)
        return struct.pack(f">{cell.code}", whole)
    except (struct.error, ValueError, OverflowError):
        top = b"\xff" if cell.code.isupper() else b"\x7f"
        return top.ljust(struct.calcsize(f">{cell.code}"), b"\xff")


def _crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return crc.to_bytes(2, "little")


class ModbusMeter:
    """It takes one frame a write, and is silent at a bad one or at another device's."""

    def __init__(self, wiring: UnderTestWiring) -> None:
        profile = wiring.spec.profile
        assert isinstance(profile, ModbusProfile)
        self._profile, self._fault = profile, wiring.spec.fault
        self.is_tcp = profile.framing_at(wiring.spec.resource) == "tcp"
        self._map = _map_of(profile)
        interval = _INTERVAL if profile.model in _MAPS else profile.update_time
        self._updates = Updates(wiring, interval, _GAIN)
        self._output = OutputBuffer()

    def move_to_socket(self) -> None:
        self.is_tcp = self._profile.framing != "rtu"

    def advance(self, now: float) -> None:
        self._updates.advance(now)

    def next_event(self) -> float:
        return math.inf

    def write(self, data: bytes, end: bool) -> int:
        self._output.clear()
        if self._fault == "no supply" and self._updates.values["L1.voltage_rms"] < _LEAST_SUPPLY:
            return len(data)
        if reply := self._answer_tcp(data) if self.is_tcp else self._answer_rtu(data):
            self._output.put(reply, len(reply))
        return len(data)

    def _answer_tcp(self, frame: bytes) -> bytes:
        if len(frame) < 8 or frame[2:6] != struct.pack(">HH", 0, (len(frame) - 6) & 0xFFFF):
            return b""
        reply = self._answer(frame[6:])
        return reply and frame[:4] + struct.pack(">H", len(reply)) + reply

    def _answer_rtu(self, frame: bytes) -> bytes:
        if len(frame) < 4 or frame[-2:] != _crc(frame[:-2]):
            return b""
        reply = self._answer(frame[:-2])
        return reply and reply + _crc(reply)

    def _answer(self, request: bytes) -> bytes:
        device, function, data = request[0], request[1], request[2:]
        if device != self._profile.device_id:
            return b""
        result: bytes | int = _BAD_FUNCTION
        if function == self._map.function:
            result = self._registers(data)
        elif function == _IDENTIFY and data == b"\x0e\x01\x00":
            result = self._identification()
        if isinstance(result, int):
            return bytes([device, function | 0x80, result])
        return bytes([device, function]) + result

    def _identification(self) -> bytes:
        texts = (self._profile.maker, self._profile.model, "SIMULATED")
        objects = (bytes([n, len(text)]) + text.encode("ascii") for n, text in enumerate(texts))
        return bytes([0x0E, 1, 1, 0, 0, len(texts)]) + b"".join(objects)

    def _registers(self, data: bytes) -> bytes | int:
        """A read that starts within a value gets halves of two, and no error."""
        first, count = struct.unpack(">HH", data) if len(data) == 4 else (0, 0)
        if not 1 <= count <= _MOST_REGISTERS:
            return _BAD_VALUE
        words: dict[int, bytes] = {}
        for address, cell in self._map.cells.items():
            packed = _pack(cell, self._updates.values.get(cell.quantity, math.nan))
            pieces = [packed[at : at + 2] for at in range(0, len(packed), 2)]
            words.update(enumerate(pieces[::-1] if self._map.low_word_first else pieces, address))
        wanted = range(first, first + count)
        if not all(address in words for address in wanted):
            return _BAD_ADDRESS
        return bytes([2 * count]) + b"".join(words[address] for address in wanted)

    def address_to_talk(self) -> None:
        """Modbus has no such thing."""

    def read(self, count: int, termination: int | None) -> tuple[bytes, bool]:
        return self._output.take(count, termination)

    def serial_poll(self) -> int:
        return 0

    def clear(self) -> None:
        self._output.clear()

    def trigger(self) -> None:
        """Modbus has no such thing."""


class ModbusSocket:
    """The served form: one meter on a port of its own."""

    def __init__(self, is_tcp: bool, ports: Mapping[int, Port], flaws: Flaws) -> None:
        self._is_tcp = is_tcp
        (self._port,) = ports.values()
        self._turn = threading.Lock()

    def interface(self, port: int) -> None:
        return None

    def resource(self, port: int, board: int, address: int) -> str:
        return f"TCPIP::{HOST}::{port}::SOCKET"

    def converse(self, client: Client) -> None:
        while True:
            frame = client.receive(6)
            if self._is_tcp:
                frame += client.receive(int.from_bytes(frame[4:]))
            else:  # a socket has no silence to end a frame, so its function must tell
                frame += client.receive(1 if frame[1] == _IDENTIFY else 2)
            with self._turn:
                self._port.write(frame, True, 0)
                reply = self._port.read(512, None, 0).data
            client.send(reply)
