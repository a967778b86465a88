"""What the simulated SCPI digitizers share: starting, stopping, and sending readings."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from ._sampler import Programme, Sampler
from ._scpi import Call, ScpiDevice, ScpiError, command
from ._waveform import Floats
from ._wiring import MeterWiring

RANGES = (0.1, 1.0, 10.0, 100.0, 1000.0)
_SURVIVABLE_VOLTS = 1100  # on every range


def real(value: float) -> str:
    return f"{value:+.8E}"


def listed(volts: Iterable[float]) -> str:
    return ",".join(map(real, volts))


def block(data: bytes) -> str:
    """A definite-length block, as a reply of one character a byte."""
    length = str(len(data))
    return f"#{len(length)}{length}{data.decode('latin-1')}"


def bounded(call: Call, lowest: float, highest: float, usual: float) -> float:
    """A number within these limits, or MIN, MAX or DEF."""
    if call.parameters[0][:1].isalpha():
        word = call.choice("MINimum", "MAXimum", "DEFault")
        return {"MIN": lowest, "MAX": highest, "DEF": usual}[word]
    return call.number(0, lowest, highest)


def range_for(call: Call) -> float:
    volts = abs(bounded(call, -1000, 1000, 10)) if call.parameters[0][:3] != "MIN" else 0.0
    return next(each for each in RANGES if volts <= each)


class ScpiDigitizer(ScpiDevice):
    """`memory` is in readings."""

    def __init__(self, identity: str, wiring: MeterWiring, memory: int) -> None:
        super().__init__(identity)
        self.overloads = 0
        self._wiring = wiring
        self._sampler = Sampler(wiring, memory, self._receive, self._too_fast)
        self.reset()

    def _programme(self) -> Programme:
        """What INIT starts. It empties the memory, too."""
        raise NotImplementedError

    def _store(self, volts: Floats, programme: Programme) -> None:
        raise NotImplementedError

    def _stored(self) -> str:
        """The reply to FETCh?."""
        raise NotImplementedError

    def _too_fast(self) -> None:
        """A trigger came before the last reading had ended."""

    def _receive(self, volts: Floats) -> None:
        assert self._sampler.programme
        if np.abs(volts).max() > _SURVIVABLE_VOLTS:
            self.overloads += 1
        self._store(volts, self._sampler.programme)

    @property
    def listening(self) -> bool:
        return self._sampler.listening

    def unplug_trigger(self, unplugged: bool) -> None:
        self._sampler.unplugged = unplugged

    def power_on(self) -> None:
        self.clear()
        self.reset()
        self._errors.clear()
        self._events, self._completion_wanted = 128, False

    def busy_until(self) -> float:
        return self._sampler.busy_until()

    def advance(self, now: float) -> None:
        self._sampler.advance(now)
        super().advance(now)

    def next_event(self) -> float:
        return self._sampler.next_event() if self._held else math.inf

    def clear(self) -> None:
        super().clear()
        self._sampler.stop(self.now)

    def trigger(self) -> None:
        if not self._sampler.bus_trigger(self.now):
            self.report(ScpiError(-211))

    @command("*TRG")
    def _bus_trigger(self, call: Call) -> None:
        self.trigger()

    @command("ABORt")
    def _abort(self, call: Call) -> None:
        self._sampler.stop(self.now)

    @command("INITiate[:IMMediate]")
    def _initiate(self, call: Call) -> None:
        if self._sampler.programme:
            raise ScpiError(-213)
        self._sampler.start(self._programme(), self.now)

    @command("FETCh?")
    def _fetch(self, call: Call) -> str | None:
        self._wait(call)
        if self._held:
            self._units.appendleft(":FETC?")
            return None
        return self._stored()

    @command("READ?")
    def _read(self, call: Call) -> str | None:
        self._abort(call)
        self._initiate(call)
        return self._fetch(call)
