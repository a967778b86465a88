"""What the drivers have in common, and the parts of SCPI that they share."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import ClassVar, TypeVar

from ._errors import BusTimeout, Refused, TransientError, WrongModel
from ._link import Link
from ._roles import Identity
from ._time import TimeSource

_Value = TypeVar("_Value")
_ERROR = re.compile(r'([+-]?\d{1,5})\s*,\s*"?(.*?)"?')
_READING = re.compile(r"[+-]?[\d.]+E[+-]\d+")
_SENDS_READINGS = "sends-readings"
_MOST_ERRORS = 64
# To these, the FORMAT of a meter's set-up is the command that erases their memory.
_FLUKE_CALIBRATOR = re.compile(r"FLUKE[^,]*,\s*5[0578]\d\d[AE]", re.IGNORECASE)


def number(value: float) -> str:
    """Enough digits for 1 µHz in 100 kHz, and no plus sign."""
    return f"{value + 0.0:.13G}".replace("+", "")


class Driver:
    def __init__(self, link: Link) -> None:
        self._link = link

    @property
    def name(self) -> str:
        return self._link.name

    @property
    def time(self) -> TimeSource:
        return self._link.time

    def answers_without_eoi(self, query: str) -> bool:
        """After `query` has timed out: whether the reply does come, but without EOI."""
        return self._link.answers_without_eoi(query)

    def _send(self, *commands: str) -> None:
        for command in commands:
            self._link.write(command)

    def _wrong_model(self, text: str, model: str, query: str = "*IDN?") -> WrongModel:
        cause = f"{self._link.address} answers as {text!r}, not as a {model}"
        return WrongModel(self.name, cause, query)

    def _hold_3458a(self, *first: str) -> None:
        """Bring a 3458A, in whatever state, to where it can answer a query."""
        self._link.clear()  # frees the bus even if the meter is holding it
        self._send(*first, "TARM HOLD", "END ALWAYS")
        self._link.clear()  # drops a reading taken while it ran freely

    def _twice(self, ask: Callable[[str], _Value], query: str) -> _Value:
        """For a reply that nothing else can vouch for: one wrong digit would still parse."""
        first, second = ask(query), ask(query)
        if first != second:
            raise self._link.garbled(second, f"{first!r} as a moment before")
        return first

    def _expect(self, query: str, *wanted: float, tolerance: float = 0.0) -> None:
        def fits(values: list[float]) -> bool:
            return all(abs(a - b) <= tolerance for a, b in zip(values, wanted, strict=True))

        self._verify(query, len(wanted), fits, ",".join(map(number, wanted)))

    def _expect_word(self, query: str, word: str, otherwise: str) -> None:
        if self._link.query(query) != word and self._twice(self._link.query, query) != word:
            raise Refused(self.name, otherwise, query)

    def _verify(
        self, query: str, count: int, fits: Callable[[list[float]], bool], wanted: str
    ) -> list[float]:
        """Read a setting back. A wrong answer that repeats is a refusal, any other is garbage."""
        values = self._link.query_numbers(query, count)
        if fits(values):
            return values
        found = ",".join(map(number, values))
        if self._link.query_numbers(query, count) != values:
            raise self._link.garbled(found, wanted)
        raise Refused(self.name, f"the setting reads back as {found}, not {wanted}", query)


class ScpiDriver(Driver):
    _NEXT_ERROR: ClassVar[str] = "SYST:ERR?"

    def errors(self) -> list[str]:
        found: list[str] = []
        for _ in range(_MOST_ERRORS):
            reply = self._link.query(self._NEXT_ERROR)
            match = _ERROR.fullmatch(reply)
            if match is None:
                raise self._link.garbled(reply, "an error number and its text")
            if int(match[1]) == 0:
                return found
            found.append(f"{match[2]} ({int(match[1])})")
        raise Refused(self.name, f"errors keep coming: {found[-1]}", self._NEXT_ERROR)

    def _raise_errors(self, doing: str) -> None:
        if errors := self.errors():
            cause = f"error while {doing}: {'; '.join(errors)}"
            raise Refused(self.name, cause, self._NEXT_ERROR)

    def _identify(self, pattern: str, model: str) -> Identity:
        """Comes before any other command. An empty `pattern` takes any model but a calibrator."""
        self._link.reopen()
        self._link.clear()
        text = self._twice(lambda query: self._identity(query, model), "*IDN?")
        fields = [field.strip() for field in text.split(",")] + [""] * 3
        if not re.match(pattern, fields[1]) or (not pattern and _FLUKE_CALIBRATOR.match(text)):
            raise self._wrong_model(text, model)
        return Identity(text, model=fields[1], serial=fields[2], firmware=fields[3])

    def _identity(self, query: str, model: str) -> str:
        text = self._link.query(query)
        if _READING.fullmatch(text):
            cause = f"{self._link.address} sends the reading {text}, and is not a {model}"
            raise WrongModel(self.name, cause, query, code=_SENDS_READINGS)
        return text

    def _identify_or_name(self, pattern: str, model: str) -> Identity:
        """A 3458A at this address does not know *IDN?, so ask in its language.

        It stays silent, or sends a reading if it is running freely.
        """
        try:
            return self._identify(pattern, model)
        except (BusTimeout, WrongModel) as error:
            if isinstance(error, WrongModel) and error.code != _SENDS_READINGS:
                raise
            with suppress(TransientError):
                self._hold_3458a()
                text = self._link.query("ID?")
                self._link.query("ERR?")  # clears the error that *IDN? left
                raise self._wrong_model(text, model, "ID?") from None
            raise
