"""The 34465A as a digitizer: plain DC volts, at each edge or by its sample timer."""

from collections.abc import Iterator
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._driver import number
from .._errors import LostTriggers, Overrun, Refused
from .._link import Link
from .._records import MeterRecord, MeterSettings, Trigger
from .._roles import Identity
from .._scpi_digitizer import Burst, ScpiDigitizer, Settings
from .._streaming import BLOCK
from ._sheet import EXTENDED_MEMORY, READING, STANDARD_MEMORY

_MISTIMED, _OVERFLOWED = 1 << 2, 1 << 14  # the questionable register
_ALWAYS_DIGITIZES = "A.03"  # firmware from which option DIG is built in
_TIMER_STEP = 1e-6  # about


def _surplus(burst: Burst) -> int:
    """With no layer to use up a master's extra pulse, its reading is taken and dropped."""
    return 1 if burst.trigger == "master" else 0


class Keysight34465A(ScpiDigitizer):
    def __init__(self, link: Link, *, model: str = "34465A", extended_memory: bool = False) -> None:
        """`extended_memory` serves planning. Once connected, the meter itself says what it has."""
        super().__init__(link, model)
        self._memory = EXTENDED_MEMORY if extended_memory else STANDARD_MEMORY
        self._drained = 0

    def connect(self) -> Identity:
        identity = super().connect()
        options = self._twice(self._link.query, "*OPT?")
        if "DIG" not in options and identity.firmware < _ALWAYS_DIGITIZES:
            cause = (
                f"it cannot digitize: firmware {identity.firmware} needs option DIG for that. "
                f"Update it to {_ALWAYS_DIGITIZES} or later"
            )
            raise Refused(self.name, cause, "*OPT?")
        self._memory = EXTENDED_MEMORY if "MEM" in options else STANDARD_MEMORY
        return identity

    def memory(self) -> int:
        return self._memory

    def check(self, settings: MeterSettings, sample_rate: float, samples: int) -> None:
        self._sheet.check(settings, sample_rate, samples, self._sheet.room_for(samples, {}))

    def _on_range(self, volts: float) -> Settings:
        return {"VOLT:DC:RANG": volts, "VOLT:DC:RANG:AUTO": "OFF", "VOLT:IMP:AUTO": "OFF"}

    def configure(
        self, settings: MeterSettings, sample_rate: float, samples: int, trigger: Trigger
    ) -> float | None:
        self._burst, self._drained = None, 0
        self.select_range(settings)
        burst = Burst(settings, samples, trigger)
        self._send('FUNC "VOLT:DC"', "FORM:DATA REAL,64")
        # Two timers would part by a microsecond a second for each ppm between them, so meters
        # that share a clock take one reading at each of its edges.
        pace: Settings = {
            "TRIG:SOUR": "EXT",
            "TRIG:SLOP": "NEG",
            "TRIG:COUN": samples + _surplus(burst),
            "SAMP:COUN": 1,
        }
        if trigger == "timer":
            pace = {"TRIG:SOUR": "IMM", "TRIG:COUN": 1, "SAMP:COUN": samples}
        self._set(
            {
                "SAMP:SOUR": "IMM",  # or the last timer may conflict with the new aperture
                "VOLT:DC:ZERO:AUTO": "OFF",
                "VOLT:DC:APER": settings.aperture,
                "TRIG:DEL": 0,
                **pace,
            }
        )
        self._read_back({"FUNC": "VOLT", "VOLT:DC:APER:ENAB": "ON", "TRIG:DEL:AUTO": "OFF"})
        rate = self._set_timer(1 / sample_rate) if trigger == "timer" else None
        self._burst = burst
        return rate

    def _set_timer(self, interval: float) -> float:
        """The rate really set: the timer's steps are near a microsecond, but not exactly that."""
        self._send(f"SAMP:TIM {number(interval)}")
        self._set({"SAMP:SOUR": "TIM"})
        found = self._twice(self._link.query_number, "SAMP:TIM?")
        if abs(found - interval) > _TIMER_STEP:
            cause = f"the timer reads back as {found:g} s, not {interval:g} s"
            raise Refused(self.name, cause, "SAMP:TIM?")
        return 1 / found

    def fetch(self, cancel: Event | None = None) -> MeterRecord:
        burst = self._configured()
        self._check_sampling(burst)
        volts, copy = (self._recall(burst, cancel) for _ in range(2))
        if volts.tobytes() != copy.tobytes():
            raise self._copies_differ()
        return MeterRecord(volts, 1.0, burst.settings)

    def _recall(self, burst: Burst, cancel: Event | None) -> NDArray[Any]:
        count, wanted = self._open_readings("FETC?", cancel), burst.samples + _surplus(burst)
        if count != wanted:
            raise self._wrong_count(count, wanted, "FETC?")
        return self._readings("FETC?", count, -_surplus(burst), cancel)

    def streams(self, settings: MeterSettings, sample_rate: float, samples: int) -> bool:
        # A record that just fills the memory leaves no room for a master's extra pulse.
        return samples >= min(self._memory // READING, BLOCK)

    def start(self) -> None:
        """The meter's memory holds the readings until `blocks` drains it."""

    def blocks(self, cancel: Event | None = None) -> Iterator[NDArray[Any]]:
        burst, query, count = self._configured(), f"R? {BLOCK}", BLOCK
        while count == BLOCK:
            count = self._open_readings(query, cancel)
            if count > BLOCK:
                raise self._link.garbled(count, f"at most {BLOCK} readings")
            volts = self._readings(query, count, self._drained - _surplus(burst), cancel)
            self._drained += count
            self._check_status()
            if volts.size:
                yield volts

    def complete(self) -> MeterRecord:
        burst = self._configured()
        self._check_sampling(burst)
        self._expect("DATA:POIN?", 0)
        return MeterRecord(np.empty(0), 1.0, burst.settings)

    def _open_readings(self, query: str, cancel: Event | None) -> int:
        size = self._open_block(query, cancel)
        if size % READING:
            raise self._link.garbled(size, f"a multiple of {READING} bytes")
        return size // READING

    def _readings(self, query: str, count: int, first: int, cancel: Event | None) -> NDArray[Any]:
        """The rest of a block that starts at the record's sample `first`, or before sample 0."""
        dropped = min(max(-first, 0), count)
        if dropped:
            self._link.read_block(dropped * READING, cancel)
        volts = np.empty(0)
        if count > dropped:
            volts = self._link.read_readings(">f8", count - dropped, cancel, first=first + dropped)
        self._close_block(query, cancel)
        return volts

    def _check_sampling(self, burst: Burst) -> None:
        self._check_status()
        self._raise_errors("sampling")
        self._read_back(self._on_range(burst.settings.range))

    def _check_status(self) -> None:
        """Neither fault queues an error, or leaves a mark on the readings."""
        query = "STAT:QUES:EVEN?"
        events = self._link.query_integer(query, 65535)
        if events & _OVERFLOWED:
            cause = (
                "overrun: its memory overflowed, and the oldest readings were overwritten; "
                "lower the sample rate, or use a faster link"
            )
            raise Overrun(self.name, cause, query)
        if events & _MISTIMED:
            cause = "samples were not taken on time; lower the sample rate, or the aperture"
            raise LostTriggers(self.name, cause, query, code="mistimed")

    def _explain_stall(self, burst: Burst) -> None:
        self._check_status()
        count = self._drained + self._link.query_integer("DATA:POIN?", EXTENDED_MEMORY // READING)
        if count != burst.samples + _surplus(burst):
            raise self._wrong_count(count, burst.samples + _surplus(burst), "DATA:POIN?")
