"""The Fluke 5520A, 5522A and 5502A. Only the common commands and the form of an error are SCPI's.

A live output follows each setting at once, so nothing is ever set outside standby.
"""

import math
from threading import Event

from .._driver import number
from .._errors import Refused, SettingsError
from .._link import Link
from .._roles import Condition, Identity
from .._source import AppliedSource, SourceSettings
from .._switched import SwitchedSource
from .._time import wait
from . import _limits as limits
from ._limits import CURRENT, UNITS, VOLTAGE

_FAMILY = r"55[02][02]A"
_POSTS = {"AUX": "AUX", "20A": "A20"}
_FUNCTIONS = {("V",): "ACV", ("A",): "ACI", ("V", "A"): "AC_POWER"}
_OPERATING, _TEMPORARY_CALIBRATION, _SETTLED = 1, 1 << 5, 1 << 12  # in ISR?
_LOOK_EVERY, _LONGEST_SETTLING = 0.5, 10.0  # seconds


def _tied(is_tied: bool) -> str:
    return "TIED" if is_tied else "OPEN"


class Fluke55xx(SwitchedSource):
    _ON, _OFF, _IS_ON, _NEXT_ERROR = "OPER", "STBY", "OPER?", "ERR?"

    def __init__(
        self,
        link: Link,
        model: str = "5522A",
        *,
        current_post: str | None = None,
        lows_tied: bool = True,
        earth_tied: bool = False,
        load_compensation: bool = False,
    ) -> None:
        super().__init__(link)
        if current_post not in (*_POSTS, None):
            cause = f"current_post must be 'AUX' or '20A', not {current_post!r}"
            raise SettingsError(cause, "current_post")
        self._model = model
        self._post = current_post
        self._ties = {"LOWS": _tied(lows_tied), "EARTH": _tied(earth_tied)}
        self._compensated = load_compensation
        self._own_limits: dict[str, float] | None = None  # known once connected

    def connect(self) -> Identity:
        self._applied = False
        identity = self._identify(_FAMILY, self._model)
        self.output_off()  # even if it is the wrong member of the family
        if not identity.model.startswith(self._model):
            raise self._wrong_model(identity.text, self._model)
        self._send("*CLS")
        if self._twice(self._query_status, "ISR?") & _TEMPORARY_CALIBRATION:
            cause = "it runs on calibration constants that were never stored"
            raise Refused(self.name, cause, "ISR?")
        # The owner's, and kept without power: they are read, and never written.
        found = self._twice(lambda query: self._link.query_numbers(query, 4), "LIMIT?")
        self._own_limits = {"V": found[0], "A": found[2]}
        return identity

    def examine(self) -> Condition:
        self._identify_or_name(_FAMILY, self._model)
        try:
            was_on = self.output_is_on()
        finally:
            self.output_off()
        errors = tuple(self.errors())
        return Condition(self.connect(), errors, was_on)

    def phases(self) -> tuple[int, ...]:
        return (1,)

    def current_options(self) -> dict[int, tuple[int, ...]]:
        return {1: ()}

    def check(self, settings: SourceSettings) -> dict[str, float]:
        ranges = limits.choose_ranges(self._model, settings, self._post, self._compensated)
        for name, channel in settings.channels.items():
            unit = UNITS[name]
            if self._own_limits and channel.fundamental > self._own_limits[unit]:
                raise SettingsError(
                    f"{name}: {channel.fundamental:g} {unit} is above the limit of "
                    f"{self._own_limits[unit]:g} {unit} that is stored in the calibrator",
                    f"{name}.fundamental",
                )
        return ranges

    def apply(self, settings: SourceSettings) -> AppliedSource:
        if self._own_limits is None:
            raise RuntimeError(f"{self.name} has not been connected")
        self._applied = False
        ranges = self.check(settings)
        self.output_off()
        self._send("*CLS", "*RST")  # OUT keeps whatever it is not given
        self._expect("*OPC?", 1)
        self._send(*(f"{header} {word}" for header, word in self._ties.items()))
        levels = {
            unit: limits.amplitude_of(settings.channels[name].fundamental, unit)
            for name, unit in UNITS.items()
            if name in ranges
        }
        hertz = limits.frequency_of(settings.frequency)
        values = [f"{number(value)} {unit}" for unit, value in (levels | {"HZ": hertz}).items()]
        line = f"OUT {', '.join(values)}"
        words = self._ties | {"FUNC": _FUNCTIONS[tuple(levels)]}
        if CURRENT in ranges:  # these are judged together with the output, so they share its line
            words["CUR_POST"] = _POSTS[limits.terminal_of(levels["A"])]
            words["LCOMP"] = "ON" if self._compensated else "OFF"
            line = f"CUR_POST {words['CUR_POST']};{line};LCOMP {words['LCOMP']}"
        self._send(line)
        self._raise_errors("setting the output")
        if VOLTAGE in ranges and CURRENT in ranges:
            self._set_angle(limits.angle_of(settings.channels[CURRENT].angle))
        self._read_output(levels, hertz)
        for header, word in words.items():
            if (found := self._twice(self._link.query, f"{header}?")) != word:
                cause = f"the setting reads back as {found}, not {word}"
                raise Refused(self.name, cause, f"{header}?")
        self._applied = True
        return AppliedSource(hertz, ranges)

    def _set_angle(self, degrees: float) -> None:
        self._send(f"PHASE {number(degrees)}")
        self._raise_errors("setting the angle")

        def fits(found: list[float]) -> bool:
            return abs(math.remainder(found[0] - degrees, 360)) < 1e-3

        self._verify("PHASE?", 1, fits, number(degrees))

    def _read_output(self, levels: dict[str, float], hertz: float) -> None:
        """The reply is two amplitudes, each with its unit, and the frequency."""
        reply = self._twice(self._link.query, "OUT?")
        try:
            first, unit, second, other, frequency = (each.strip() for each in reply.split(","))
            found = {unit: float(first), "HZ": float(frequency)}
            if float(second):
                found[other] = float(second)
        except ValueError:
            raise self._link.garbled(reply, "two amplitudes and a frequency") from None
        wanted = levels | {"HZ": hertz}
        if found.keys() != wanted.keys() or not all(
            math.isclose(found[key], value, rel_tol=1e-7) for key, value in wanted.items()
        ):
            listed = ", ".join(f"{value:.7g} {key}" for key, value in wanted.items())
            raise Refused(self.name, f"the output reads back as {reply}, not {listed}", "OUT?")

    def _query_status(self, query: str) -> int:
        return self._link.query_integer(query, 65535)

    def _await_output(self, cancel: Event | None) -> None:
        """By polling, since *OPC? would leave the bus deaf to a stop for seconds."""
        for _ in range(round(_LONGEST_SETTLING / _LOOK_EVERY)):
            wait(self.time, _LOOK_EVERY, cancel)
            status = self._query_status("ISR?")
            if status & _SETTLED or not status & _OPERATING:
                return
        raise Refused(self.name, f"the output has not settled in {_LONGEST_SETTLING:g} s", "ISR?")
