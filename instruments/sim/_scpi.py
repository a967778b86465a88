"""SCPI and IEEE 488.2: headers, parameters, compound messages, status and the error queue."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple, TypeVar

from ._device import OutputBuffer, not_modelled

_QUEUE_LENGTH = 20
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)\s*([A-Z]*)", re.ASCII)
_MESSAGES = {
    -104: "Data type error",
    -108: "Parameter not allowed",
    -109: "Missing parameter",
    -113: "Undefined header",
    -114: "Header suffix out of range",
    -131: "Invalid suffix",
    -200: "Execution error",
    -211: "Trigger ignored",
    -213: "Init ignored",
    -221: "Settings conflict",
    -222: "Data out of range",
    -224: "Illegal parameter value",
    -230: "Data corrupt or stale",
    -241: "Hardware missing",
    -350: "Queue overflow",
    -410: "Query INTERRUPTED",
    -420: "Query UNTERMINATED",
}
_ERROR_QUEUED, _REPLY_WAITING, _EVENT, _SERVICE_REQUEST = 4, 16, 32, 64  # the status byte
_EVENT_BITS = {1: 32, 2: 16, 3: 8, 4: 4}  # by the hundreds of the error code


class ScpiError(Exception):
    """Raised by a command's handler, to put the SCPI error `code` in the device's queue."""

    def __init__(self, code: int, detail: str = "") -> None:
        super().__init__(_MESSAGES[code] + (f";{detail}" if detail else ""))
        self.code = code


class NotModelled(ScpiError):
    """The real instrument would accept `what`."""

    def __init__(self, what: str) -> None:
        super().__init__(-200, not_modelled(what))


def _short(mnemonic: str) -> str:
    return "".join(letter for letter in mnemonic if not letter.islower())


@lru_cache
def _compile(pattern: str) -> re.Pattern[str]:
    """`[...]` is optional, `#` a numeric suffix, and `{a|b}` a choice that the handler gets.

    A final `~` stands for the header's query and for everything below it.
    """

    def translate(token: re.Match[str]) -> str:
        text = token[0]
        if text[0].isalpha():
            return f"(?:{text.upper()}|{_short(text)})"
        special = {"[": "(?:", "]": ")?", "#": r"(\d{0,9})", "{": "(", "}": ")", "|": "|"}
        special["~"] = r"(?::[A-Z0-9:]+)?\??"
        return special.get(text, re.escape(text))

    return re.compile(re.sub(r"[A-Za-z]+|.", translate, pattern), re.ASCII)


@dataclass
class Call:
    """One command: what its header's suffixes and choices matched, and its parameters."""

    keys: tuple[str | None, ...]
    parameters: list[str]

    def suffix(self, position: int, lowest: int, highest: int) -> int:
        value = int(self.keys[position] or 1)
        if not lowest <= value <= highest:
            raise ScpiError(-114)
        return value

    def number(
        self,
        position: int = 0,
        lowest: float = -math.inf,
        highest: float = math.inf,
        units: Mapping[str, float] | None = None,
    ) -> float:
        match = _NUMBER.fullmatch(self.parameters[position])
        if not match:
            raise ScpiError(-104)
        if match[2] and match[2] not in (units or {}):
            raise ScpiError(-131)
        value = float(match[1]) * (units or {}).get(match[2], 1)
        if not (math.isfinite(value) and lowest <= value <= highest):
            raise ScpiError(-222)
        return value

    def boolean(self, position: int = 0) -> bool:
        return self.choice("ON", "1", "OFF", "0", position=position) in ("ON", "1")

    def choice(self, *mnemonics: str, position: int = 0) -> str:
        """The short form of the mnemonic that was sent."""
        for mnemonic in mnemonics:
            if self.parameters[position] in (mnemonic.upper(), _short(mnemonic)):
                return _short(mnemonic)
        raise ScpiError(-224)


Handler = Callable[[Any, Call], str | None]
_H = TypeVar("_H", bound=Handler)


def command(pattern: str, *counts: int) -> Callable[[_H], _H]:
    """Marks a method as the handler of a header that takes one of `counts` parameters."""

    def mark(method: _H) -> _H:
        method.__dict__.setdefault("headers", []).append((pattern, counts or (0,)))
        return method

    return mark


class _Found(NamedTuple):
    handler: str
    keys: tuple[str | None, ...]
    counts: tuple[int, ...]


@lru_cache(maxsize=4096)
def _look_up(kind: type, header: str) -> _Found | None:
    for name in dir(kind):
        for pattern, counts in getattr(getattr(kind, name), "headers", ()):
            if match := _compile(pattern).fullmatch(header):
                return _Found(name, match.groups(), counts)
    return None


class ScpiDevice:
    """The message exchange that the SCPI instruments share."""

    no_error: ClassVar[str]
    # Patterns of the real instrument's headers that have no handler here.
    unmodelled: ClassVar[tuple[str, ...]] = ()

    def __init__(self, identity: str) -> None:
        self.now = 0.0
        self._identity = identity
        self._partial = b""
        self._units: deque[str | None] = deque()  # None ends a message
        self._path = ""
        self._replies: list[str] = []
        self._output = OutputBuffer()
        self._errors: deque[ScpiError] = deque()
        self._held = False
        self._events = 128
        self._completion_wanted = False
        self._masks = {"ESE": 0, "SRE": 0}

    def reset(self) -> None:
        raise NotImplementedError

    def busy_until(self) -> float:
        """When the operations that *OPC? and *WAI wait for end."""
        return 0.0

    def report(self, error: ScpiError) -> None:
        self._events |= _EVENT_BITS[-error.code // 100]
        if len(self._errors) < _QUEUE_LENGTH:
            self._errors.append(error)
        else:
            self._errors[-1] = ScpiError(-350)

    def advance(self, now: float) -> None:
        while self._held and self.busy_until() <= now:
            self.now = max(self.now, self.busy_until())
            self._held = False
            self._work()
        self.now = now
        if self._completion_wanted and self.busy_until() <= now:
            self._events |= 1
            self._completion_wanted = False

    def next_event(self) -> float:
        return self.busy_until() if self._held else math.inf

    def write(self, data: bytes, end: bool) -> int:
        *messages, self._partial = (self._partial + data).split(b"\n")
        if end and self._partial:
            messages.append(self._partial)
            self._partial = b""
        for message in messages:
            if text := message.decode("ascii", "replace").strip().upper():
                self._units.extend([*text.split(";"), None])
        self._work()
        return len(data)

    def _work(self) -> None:
        while self._units and not self._held:
            unit = self._units.popleft()
            if unit is None:
                if self._replies:
                    reply = ";".join(self._replies).encode("latin-1") + b"\n"  # a block is binary
                    self._output.put(reply, len(reply))
                self._replies, self._path = [], ""
            elif unit.strip():
                if self._output:
                    self._output.clear()
                    self.report(ScpiError(-410))
                try:
                    self._execute(unit)
                except ScpiError as error:
                    self.report(error)
                    # A command error loses the parser its place, and so the rest of the message.
                    while error.code > -200 and self._units[0] is not None:
                        self._units.popleft()

    def _execute(self, unit: str) -> None:
        header, *rest = unit.split(None, 1)
        if not header.startswith("*"):
            header = header[1:] if header.startswith(":") else self._path + header
            self._path = header[: header.rfind(":") + 1]
        kind: type = type(self)
        found = _look_up(kind, header)
        if found is None:
            if any(_compile(pattern).fullmatch(header) for pattern in self.unmodelled):
                raise NotModelled(header)
            raise ScpiError(-113)
        name, keys, counts = found
        parameters = [parameter.strip() for parameter in rest[0].split(",")] if rest else []
        if len(parameters) not in counts:
            raise ScpiError(-108 if len(parameters) > max(counts) else -109)
        reply = self.run(getattr(self, name), Call(keys, parameters), header)
        if reply is not None:
            self._replies.append(reply)

    def run(self, handler: Callable[[Call], str | None], call: Call, header: str) -> str | None:
        return handler(call)

    def address_to_talk(self) -> None:
        if not (self._output or self._held):
            self.report(ScpiError(-420))

    def read(self, count: int, termination: int | None) -> tuple[bytes, bool]:
        return self._output.take(count, termination)

    def serial_poll(self) -> int:
        status = _ERROR_QUEUED if self._errors else 0
        if self._output:
            status |= _REPLY_WAITING
        if self._events & self._masks["ESE"]:
            status |= _EVENT
        if status & self._masks["SRE"]:
            status |= _SERVICE_REQUEST
        return status

    def clear(self) -> None:
        self._partial, self._path, self._replies, self._held = b"", "", [], False
        self._units.clear()
        self._output.clear()

    def trigger(self) -> None:
        self.report(ScpiError(-211))

    @command("*IDN?")
    def _identify(self, call: Call) -> str:
        return self._identity

    @command("*RST")
    def _reset(self, call: Call) -> None:
        self.reset()

    @command("*CLS")
    def _clear_status(self, call: Call) -> None:
        self._errors.clear()
        self._events = 0

    @command("*WAI")
    def _wait(self, call: Call) -> None:
        self._held = self.busy_until() > self.now

    @command("*OPC?")
    def _complete(self, call: Call) -> str:
        self._wait(call)
        return "1"

    @command("*OPC")
    def _flag_completion(self, call: Call) -> None:
        self._completion_wanted = True

    @command("*TST?")
    def _self_test(self, call: Call) -> str:
        return "0"

    @command("*STB?")
    def _status_byte(self, call: Call) -> str:
        return str(self.serial_poll())

    @command("*ESR?")
    def _event_status(self, call: Call) -> str:
        events, self._events = self._events, 0
        return str(events)

    @command("*{ESE|SRE}", 1)
    def _set_mask(self, call: Call) -> None:
        self._masks[str(call.keys[0])] = round(call.number(0, 0, 255))

    @command("*{ESE|SRE}?")
    def _mask(self, call: Call) -> str:
        return str(self._masks[str(call.keys[0])])

    @command("SYSTem:ERRor[:NEXT]?")
    def _next_error(self, call: Call) -> str:
        if not self._errors:
            return self.no_error
        error = self._errors.popleft()
        return f'{error.code},"{error}"'
