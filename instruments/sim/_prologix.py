"""A Prologix GPIB-Ethernet adapter. Each client has one of its own, all on the same bus."""

from __future__ import annotations

from collections.abc import Mapping

from ._flaws import Flaws
from ._port import Port, Skip
from ._server import HOST, LONGEST_MESSAGE, Client

_ESCAPE = b"\x1b"
_ENDINGS = (b"\r\n", b"\r", b"\n", b"")
_VERSION = "Prologix GPIB-ETHERNET Controller version SIMULATED"
_REQUESTING_SERVICE = 64
_CHUNK = 4096
_PATIENCE = 1.0  # seconds: enough to send a meter's whole memory
_SETTINGS = {  # the value at power-on, and those allowed
    "mode": (1, range(2)),
    "auto": (0, range(2)),
    "eoi": (1, range(2)),
    "eos": (0, range(4)),
    "eot_enable": (0, range(2)),
    "eot_char": (0, range(256)),
    "read_tmo_ms": (500, range(1, 3001)),
    "savecfg": (1, range(2)),
    "lon": (0, range(2)),
    "status": (0, range(256)),
}

Address = tuple[int, ...]  # primary, and perhaps secondary


class Prologix:
    def __init__(self, ports: Mapping[int, Port], flaws: Flaws) -> None:
        self._ports = ports
        self._flaws = flaws

    def interface(self, port: int) -> str:
        return f"PRLGX-TCPIP0::{HOST}::{port}::INTFC"

    def resource(self, port: int, board: int, address: int) -> str:
        return f"GPIB0::{address}::INSTR"

    def converse(self, client: Client) -> None:
        adapter = _Adapter(self._ports, self._flaws, client)
        while True:
            line, is_command = _next_line(client)
            if is_command:
                adapter.command(line.decode("ascii", "replace"))
            elif line:
                adapter.write(line)


def _next_line(client: Client) -> tuple[bytes, bool]:
    """Up to a bare CR or LF, and whether it began with ++. Any other bare + is dropped."""
    line, start = bytearray(), b""
    while (byte := client.receive(1)) not in b"\r\n":
        start = (start + byte)[:2]
        if byte == _ESCAPE:
            line += client.receive(1)
        elif byte != b"+":
            line += byte
        if len(line) > LONGEST_MESSAGE:
            raise ConnectionAbortedError("a line without an end")
    return bytes(line), start == b"++"


class _Adapter:
    _address: Address

    def __init__(self, ports: Mapping[int, Port], flaws: Flaws, client: Client) -> None:
        self._flaws = flaws
        self._ports = ports
        self._client = client
        self._reset()

    def write(self, data: bytes) -> None:
        """What the instrument has not taken by the timeout is lost, and nobody is told."""
        settings = self._settings
        if port := self._port(self._address):
            port.write(data + _ENDINGS[settings["eos"]], bool(settings["eoi"]), self._timeout)
            if settings["auto"]:
                self._read(until_end=True)

    def command(self, line: str) -> None:
        name, *words = line.lower().split() or [""]
        numbers = [int(word) if word.isdecimal() and len(word) < 9 else -1 for word in words]
        addresses = _addresses(numbers)
        match name, numbers:
            case _, [] if name in _SETTINGS:
                self._reply(self._settings[name])
            case _, [value] if name in _SETTINGS and value in _SETTINGS[name][1]:
                self._settings[name] = value
            case "addr", []:
                self._reply(" ".join(map(str, self._address)))
            case "addr", _ if len(addresses) == 1:
                self._address = addresses[0]
            case "read", _ if words in ([], ["eoi"]):
                self._read(until_end=bool(words))
            case "read", [character] if 0 <= character <= 255:
                self._read(until_end=False, termination=character)
            case "spoll", _ if not numbers or len(addresses) == 1:
                if port := self._port(addresses[0] if numbers else self._address):
                    self._reply(port.serial_poll())
                    port.hurry()
            case "trg", _ if not numbers or 1 <= len(addresses) <= 15:
                for port in filter(None, map(self._port, addresses or [self._address])):
                    port.trigger()
            case "clr", []:
                if port := self._port(self._address):
                    port.clear()
            case "srq", []:
                polls = (each.serial_poll() for each in self._ports.values())
                self._reply(int(any(status & _REQUESTING_SERVICE for status in polls)))
            case "ver", []:
                self._reply(_VERSION)
            case "rst", []:
                self._reset()
            case (("ifc" | "llo" | "loc"), []):
                pass
            case _:
                self._reply("Unrecognized command")

    @property
    def _timeout(self) -> float:
        return self._settings["read_tmo_ms"] / 1000

    def _reset(self) -> None:
        self._settings = {name: value for name, (value, _) in _SETTINGS.items()}
        self._address = (0,)

    def _reply(self, text: object) -> None:
        self._client.send(f"{text}\r\n".encode("ascii"))

    def _port(self, address: Address, skip: Skip = Skip.ALL) -> Port | None:
        """These instruments have no secondary address, and so take no notice of one."""
        port = self._ports.get(address[0]) if self._settings["mode"] else None
        return port.for_client(skip, self._client.gone, self._flaws.eoi) if port else None

    def _read(self, until_end: bool, termination: int | None = None) -> None:
        """The timeout counts from the last byte, so a free-running meter can talk for ever."""
        port = self._port(self._address)
        if port is None:
            return
        started = port.now()
        while True:
            got = port.read(_CHUNK, termination, 0)
            if not got.data:
                got = port.read(1, termination, self._timeout)
            if not got.data:
                return
            port.delay(seconds := len(got.data) / self._flaws.bytes_per_second)
            started += seconds
            marked = got.end and self._settings["eot_enable"]
            self._client.send(got.data + (bytes([self._settings["eot_char"]]) if marked else b""))
            if (got.end and until_end) or (got.data and got.data[-1] == termination):
                return
            if port.now() - started > self._timeout + _PATIENCE:
                # An endless stream comes at its true pace, and gives way to the next command.
                port = port.for_client(Skip.NONE, self._client.gone, self._flaws.eoi)
                if self._client.has_spoken():
                    return


def _addresses(numbers: list[int]) -> list[Address]:
    """Primary addresses, each with an optional secondary one. Empty if any is out of place."""
    addresses: list[Address] = []
    for number in numbers:
        if 0 <= number <= 30:
            addresses.append((number,))
        elif 96 <= number <= 126 and addresses and len(addresses[-1]) == 1:
            addresses[-1] += (number,)
        else:
            return []
    return addresses
