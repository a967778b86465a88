"""A 53220A or 53230A that times whole periods of the pulses on channel 1."""

from .._driver import ScpiDriver, number
from .._errors import Refused
from .._link import Link
from .._roles import Condition, Identity
from ..sheets import PulseSettings

_NEVER = 9.9e37
_EVENT_SUMMARY = 32
_MOST_READINGS = 10**6


class Keysight53200(ScpiDriver):
    def __init__(
        self, link: Link, *, model: str, level: float, edge: str, external_reference: bool
    ) -> None:
        super().__init__(link)
        self._model = model
        self._level = level
        self._slope = "NEG" if edge == "falling" else "POS"
        self._external_reference = external_reference

    def connect(self) -> Identity:
        identity = self._identify(self._model, self._model)
        self._send("ABOR", "*RST", "*CLS")
        self._expect("*OPC?", 1)
        return identity

    def examine(self) -> Condition:
        self._identify_or_name(self._model, self._model)
        errors = tuple(self.errors())
        return Condition(self.connect(), errors)

    def start(self, settings: PulseSettings) -> None:
        self._send("ABOR", "*CLS")
        if self._external_reference:
            self._send("ROSC:SOUR EXT")
        if settings.gate is None:
            self._send(f"CONF:ARR:TST ({settings.readings}),(@1)", "TST:RATE 1E6")
        else:
            self._send(
                "CONF:PER (@1)",
                "FREQ:MODE REC",  # a plain count of whole periods, not a fit to the edges
                f"FREQ:GATE:TIME {number(settings.gate)}",
                f"SAMP:COUN {settings.readings}",
            )
        # These come after CONF, which chooses an automatic level: that fails on slow pulses.
        self._send(
            "INP:IMP 1E6",
            "INP:COUP DC",
            f"INP:LEV {number(self._level)}",
            f"INP:SLOP {self._slope}",
            f"SYST:TIM {number(_NEVER)}",  # from the factory it gives up after 1 s
            "*ESE 1",
        )
        self._raise_errors("setting up the timing")
        if settings.gate is not None:
            self._expect("FREQ:GATE:TIME?", settings.gate, tolerance=1e-5)
            self._expect("SAMP:COUN?", settings.readings)
        self._expect("INP:LEV?", self._level, tolerance=0.005)
        self._expect_word("INP:COUP?", "DC", "the input is not DC coupled")
        if self._external_reference:
            self._expect_word("ROSC:SOUR?", "EXT", "not set to the 10 MHz reference")
        self._send("INIT", "*OPC")
        self._raise_errors("starting the timing")

    def finished(self) -> bool:
        return bool(self._link.query_integer("*STB?", 255) & _EVENT_SUMMARY)

    def fetch(self, settings: PulseSettings) -> list[float]:
        count = settings.readings + (settings.gate is None)
        periods = self._twice(lambda query: self._link.query_numbers(query, count), "FETC?")
        self._raise_errors("timing the pulses")
        if settings.gate is None and (edges := periods.pop(0)) != 1:
            raise Refused(self.name, f"it stamped only one edge in {edges:g}", "FETC?")
        if not all(0 < each < _NEVER / 2 for each in periods):
            raise Refused(self.name, "a reading timed out, or is no period", "FETC?")
        return periods

    def stop(self) -> int:
        self._send("ABOR")
        return self._twice(lambda ask: self._link.query_integer(ask, _MOST_READINGS), "DATA:POIN?")
