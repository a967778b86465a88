"""A 33500B series generator as the sample clock: a counted burst of TTL pulses on channel 1."""

from .._driver import ScpiDriver, number
from .._errors import SettingsError
from .._link import Link
from .._roles import Condition, Identity
from ._sheet import SHEET

_FAMILY = r"335\d\d[AB]"
_PULSE_WIDTH = 2e-6
_MOST_PULSES = 10**8


class Keysight33500B(ScpiDriver):
    def __init__(self, link: Link, *, external_reference: bool = False) -> None:
        super().__init__(link)
        self._external_reference = external_reference

    def connect(self) -> Identity:
        identity = self._identify(_FAMILY, "33500B")
        self._send("OUTP1 0", "*RST", "*CLS")
        self._expect("*OPC?", 1)
        return identity

    def examine(self) -> Condition:
        self._identify_or_name(_FAMILY, "33500B")
        errors = tuple(self.errors())
        return Condition(self.connect(), errors)

    def configure(self, sample_rate: float, pulses: int) -> float:
        rate = SHEET.real_rate(sample_rate)
        if not 1 <= pulses <= _MOST_PULSES:
            raise SettingsError(f"a burst has 1 to {_MOST_PULSES} pulses, not {pulses}")
        self._send("*CLS", "OUTP1 0", "SOUR1:BURS:STAT OFF")
        if self._external_reference:
            self._send("ROSC:SOUR EXT")
        self._send(
            "OUTP1:LOAD INF",  # before the levels, which it rescales
            "SOUR1:FUNC PULS",
            f"SOUR1:FUNC:PULS:WIDT {number(_PULSE_WIDTH)}",  # first, so that it fits any period
            f"SOUR1:FREQ {number(rate)}",
            "SOUR1:VOLT:HIGH 4",
            "SOUR1:VOLT:LOW 0",
            "TRIG:SOUR BUS",  # before the count: a long self-triggered burst is a conflict
            "SOUR1:BURS:MODE TRIG",
            f"SOUR1:BURS:NCYC {pulses}",
            "SOUR1:BURS:PHAS 0",
            "SOUR1:BURS:STAT ON",
        )
        self._raise_errors("setting up the burst")
        self._expect("SOUR1:FREQ?", rate, tolerance=1e-7)
        # A clock that ran freely would give whole records, offset from each other.
        self._expect("SOUR1:BURS:STAT?", 1)
        self._expect_word("TRIG:SOUR?", "BUS", "the burst does not wait for a bus trigger")
        self._expect("SOUR1:BURS:NCYC?", pulses)
        if self._external_reference:
            self._expect_word("ROSC:SOUR:CURR?", "EXT", "not locked to the 10 MHz reference")
        self._send("OUTP1 1")
        self._expect("OUTP1?", 1)  # also holds the meters back until any glitch is over
        return rate

    def fire(self) -> None:
        self._send("*TRG")

    def stop(self) -> None:
        # The output goes first: without its burst the generator runs freely.
        self._send("OUTP1 0", "SOUR1:BURS:STAT OFF")
