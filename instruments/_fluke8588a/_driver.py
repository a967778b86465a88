"""The 8588A as a digitizer: it samples into its own memory, and sends packed counts."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import GarbledReply, LostTriggers, ShortTransfer
from .._link import Link
from .._records import MeterRecord, MeterSettings, Trigger
from .._roles import Identity
from .._scpi_digitizer import Burst, ScpiDigitizer, Settings
from .._streaming import BLOCK
from ._sheet import CONVERSION, MOST_READINGS

_PADDED = 8  # bytes that a reading may take on GPIB, in either packed format
_DISCARDED = 8192  # bytes a read
# What a format is set with, and what it reads back as.
_FORMATS = {"PACK4": ("PACK,4", "PACK,4"), "PACK2": ("PACK,2", "PACK")}


class Fluke8588A(ScpiDigitizer):
    def __init__(self, link: Link, *, model: str = "8588A", read_twice: bool = True) -> None:
        super().__init__(link, model)
        self._read_twice = read_twice
        self._transferring = False

    def _recognise(self) -> Identity:
        try:
            return super()._recognise()
        except GarbledReply:
            # On USB the rest of an old record outlasts a device clear. *RST would discard it, but
            # is not for an instrument that has yet to say what it is.
            with suppress(ShortTransfer):
                for _ in range(_PADDED * MOST_READINGS // _DISCARDED + 1):
                    self._link.read_block(_DISCARDED)
            return super()._recognise()

    def memory(self) -> int:
        return self._sheet.memory

    def check(self, settings: MeterSettings, sample_rate: float, samples: int) -> None:
        self._sheet.check(settings, sample_rate, samples, self.memory())

    def _on_range(self, volts: float) -> Settings:
        # The range first: selecting the function brings back the one that it last had.
        return {"DIG:VOLT:RANG": volts, "FUNC": '"DIG:VOLT"', "DIG:VOLT:COUP:SIGN": "DC10M"}

    def configure(
        self, settings: MeterSettings, sample_rate: float, samples: int, trigger: Trigger
    ) -> None:
        self._burst = None
        self.select_range(settings)
        packing, read_back = _FORMATS[settings.format]
        self._send("DISP OFF", "CALC:SST:STAT OFF", "TRIG:RES", f"FORM {packing}")
        pace: Settings = {"TRIG:SOUR": "EXT", "TRIG:EXT": "NEG,TTL"}
        if trigger == "timer":
            pace = {"TRIG:SOUR": "TIM", "TRIG:TIM": round(1 / sample_rate, 12)}
        self._set(
            {
                "DIG:FILT": "3MHZ",
                "DIG:APER": round(settings.aperture - CONVERSION, 12),
                # The arming layer uses up the extra pulse that a master sends first.
                "ARM:LAY1:SOUR": "EXT" if trigger == "master" else "IMM",
                "ARM:LAY2:DEL:AUTO": "OFF",
                "ARM:LAY1:DEL:AUTO": "OFF",
                **pace,
                "TRIG:COUN": samples,
                "TRIG:DEL:AUTO": "OFF",
                "TRIG:DEL": 0,
                "TRIG:HOLD:AUTO": "OFF",
            }
        )
        self._expect_setting("FORM?", read_back)
        self._burst = Burst(settings, samples, trigger, self._scale(settings))

    def _scale(self, settings: MeterSettings) -> float:
        scale = self._twice(self._link.query_number, "FORM:SCALE?")
        span = scale * 2 ** (8 * settings.bytes_per_sample - 1)
        if not 1 <= span / self._sheet.range(settings.function, settings.range).full_scale <= 4:
            raise self._link.garbled(scale, f"volts per count of the {settings.range:g} V range")
        return scale

    def fetch(self, cancel: Event | None = None) -> MeterRecord:
        burst = self._configured()
        counts = np.concatenate(list(self._checked_transfer(burst.samples, cancel)))
        self._check_unchanged(burst)
        return MeterRecord(counts, burst.scale, burst.settings)

    def streams(self, settings: MeterSettings, sample_rate: float, samples: int) -> bool:
        """On GPIB no other instrument may be addressed until a transfer has ended."""
        return samples > BLOCK and "GPIB" not in self._link.address.upper()

    def start(self) -> None:
        """The meter keeps the whole record until it is asked for."""

    def blocks(self, cancel: Event | None = None) -> Iterator[NDArray[Any]]:
        if self.finished():
            yield from self._checked_transfer(BLOCK, cancel)

    def complete(self) -> MeterRecord:
        burst = self._configured()
        self._check_unchanged(burst)
        return MeterRecord(np.empty(0, int), burst.scale, burst.settings)

    def stop(self) -> None:
        super().stop()
        if self._transferring:
            self._send("*RST")  # on USB, nothing else discards the rest of a record
            self._transferring = False

    def _checked_transfer(self, length: int, cancel: Event | None) -> Iterator[NDArray[Any]]:
        """Any bytes are valid counts, so only a second copy can show a damaged transfer."""
        self._raise_errors("sampling")
        first, second = hashlib.sha256(), hashlib.sha256()
        for block in self._transfer(length, cancel):
            first.update(block.tobytes())
            yield block
        if self._read_twice:
            for block in self._transfer(length, cancel):
                second.update(block.tobytes())
            if first.digest() != second.digest():
                raise self._copies_differ()

    def _transfer(self, length: int, cancel: Event | None) -> Iterator[NDArray[Any]]:
        """The record, in blocks of `length` readings."""
        burst = self._configured()
        size = burst.settings.bytes_per_sample
        self._transferring = True
        total = self._open_block("FETC?", cancel)
        if total not in (size * burst.samples, _PADDED * burst.samples):
            raise self._wrong_count(total // size, burst.samples, "FETC?")
        for first in range(0, burst.samples, length):
            count = min(length, burst.samples - first)
            if total == size * burst.samples:
                yield self._link.read_readings(f">i{size}", count, cancel, first=first)
            else:
                yield self._unpadded(self._link.read_block(_PADDED * count, cancel), size)
        self._close_block("FETC?", cancel)
        self._transferring = False

    def _unpadded(self, data: bytes, size: int) -> NDArray[Any]:
        """Which end the zeros are at is not documented, so the readings must show it."""
        words = np.frombuffer(data, f">i{size}").reshape(-1, _PADDED // size)
        if not words[:, 1:].any():
            return words[:, 0].astype(f"i{size}")
        if not words[:, :-1].any():
            return words[:, -1].astype(f"i{size}")
        raise self._link.garbled(data[:16], "packed readings, padded with zeros to 8 bytes")

    def _check_unchanged(self, burst: Burst) -> None:
        self._read_back(self._on_range(burst.settings.range))
        if (scale := self._link.query_number("FORM:SCALE?")) != burst.scale:
            raise self._link.garbled(scale, f"{burst.scale!r} as before the capture")

    def _explain_stall(self, burst: Burst) -> None:
        reason = "; ".join(self.errors())
        if burst.trigger != "timer":
            reason = reason or "check the cable to the trigger input"
        if reason:
            cause = f"lost triggers: fewer than {burst.samples} readings taken; {reason}"
            raise LostTriggers(self.name, cause)
