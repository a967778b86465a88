"""A 34465A or 34470A with option DIG, as far as it measures DC volts."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ._sampler import Programme
from ._scpi import Call, NotModelled, ScpiError, command
from ._scpi_digitizer import ScpiDigitizer, block, bounded, listed, range_for, real
from ._waveform import Floats
from ._wiring import MeterWiring

_TIMER_STEP = 1.0004e-6  # the manual says only that it is not exactly 1 µs
_SHORTEST = 20e-6
_OVERHEAD = 8e-6  # after any aperture but the shortest
_REARMING = 195e-6  # the least from one external trigger to the next
_RANGING = 1e-3  # for a reading with autorange, which SAMP:TIM? MIN does not allow for
_AUTOMATIC_DELAY = 160e-6
_TRIGGER_JITTER, _UNTIMED_JITTER = 1e-6, 30e-6
_MAINS = 50
# Power-line cycles, and the resolution of each as a share of the range.
_CYCLES = {
    0.001: 30e-6,
    0.002: 15e-6,
    0.006: 6e-6,
    0.02: 3e-6,
    0.06: 1.5e-6,
    0.2: 0.7e-6,
    1: 0.3e-6,
    10: 0.1e-6,
    100: 0.03e-6,
}
_OVERLOAD = 9.9e37
_OVERLOADED, _MISTIMED, _OVERFLOWED = 1, 1 << 2, 1 << 14
_VOLTS = "[SENSe:]VOLTage[:DC]"


@dataclass
class _Settings:
    range: float = 1000.0
    autorange: bool = True
    autozero: bool = True
    high_impedance: bool = False
    cycles: float = 10
    aperture: float = 0.1
    aperture_enabled: bool = False
    source: str = "IMM"
    triggers: float = 1
    delay: float | None = None
    samples: int = 1
    timed: bool = False
    timer: float = 1.0
    binary: bool = False
    swapped: bool = False
    display: bool = True
    text: str = '""'

    @property
    def integration(self) -> float:
        return self.aperture if self.aperture_enabled else self.cycles / _MAINS

    @property
    def reading_time(self) -> float:
        seconds = self.integration * (2 if self.autozero else 1)
        return seconds if seconds < _SHORTEST + 1e-9 else seconds + _OVERHEAD

    @property
    def shortest_timer(self) -> float:
        return _TIMER_STEP * math.ceil(self.reading_time / _TIMER_STEP)


class Meter(ScpiDigitizer):
    no_error = '+0,"No error"'
    unmodelled = (
        "[SENSe:]{CURRent|RESistance|FRESistance|FREQuency|PERiod|CAPacitance|TEMPerature}~",
        "[SENSe:]VOLTage:AC~",
        _VOLTS + ":{NULL|RATio|SECondary}~",
        "{CONFigure|MEASure|CALibration|CALCulate|MMEMory|OUTPut|HCOPy|LXI|UNIT}~",
        "TRIGger:LEVel",
    )

    def __init__(self, wiring: MeterWiring, *, extended_memory: bool) -> None:
        self._extended = extended_memory
        self._capacity = 2_000_000 if extended_memory else 50_000
        self._questionable = 0
        identity = f"Keysight Technologies,{wiring.front.spec.model},SIMULATED"
        super().__init__(f"{identity},A.03.01-03.15-03.01-00.52-02-02", wiring, self._capacity)

    def reset(self) -> None:
        self._sampler.stop(self.now)
        self._set = _Settings()
        self._memory = np.empty(0)
        self._condition = 0

    def _flag(self, bit: int) -> None:
        self._condition |= bit
        self._questionable |= bit

    def _present_range(self) -> float:
        return self._wiring.front.autorange() if self._set.autorange else self._set.range

    def _programme(self) -> Programme:
        chosen = self._set
        self._memory, self._condition = np.empty(0), 0
        self._raise_timer()
        delay = _AUTOMATIC_DELAY if chosen.delay is None else chosen.delay
        busy = chosen.reading_time + (_RANGING if chosen.autorange else 0.0)
        start, bursts, readings = chosen.source, chosen.triggers, float(chosen.samples)
        interval: float | None = busy + delay
        jitter = _UNTIMED_JITTER
        if start == "EXT" and readings == 1:
            start, bursts, readings, interval = "IMM", 1, bursts, None
            busy, jitter = max(busy + delay, _REARMING), _TRIGGER_JITTER
        elif chosen.timed and chosen.timer >= busy:
            interval, jitter = chosen.timer, 0.0
        elif chosen.timed:
            self._flag(_MISTIMED)
        elif start == "IMM":
            bursts, readings = 1, bursts * readings
        volts = self._present_range()
        return Programme(
            function="DCV",
            range=volts,
            aperture=chosen.integration,
            noise=(10e-6 * volts + 5e-6) * math.sqrt(_SHORTEST / chosen.integration),
            start=start,
            bursts=bursts,
            readings=readings,
            interval=interval,
            busy=busy,
            delay=delay,
            jitter=jitter,
        )

    def _raise_timer(self) -> None:
        if self._set.timed and self._set.timer < self._set.shortest_timer:
            self._set.timer = self._set.shortest_timer
            self.report(ScpiError(-221, "cannot meet requested timing; SAMP:TIM changed"))

    def _store(self, volts: Floats, programme: Programme) -> None:
        if self._wiring.quantisation:
            step = 1e-7 * programme.range
            volts = step * np.round(volts / step)
        overloaded = np.abs(volts) > min(1.2 * programme.range, 1000)
        if overloaded.any():
            self._questionable |= _OVERLOADED
        volts = np.where(overloaded, np.sign(volts) * _OVERLOAD, volts)
        self._memory = np.concatenate([self._memory, volts])
        if self._memory.size > self._capacity:  # the oldest go, and no error is queued
            self._memory = self._memory[-self._capacity :]
            self._flag(_OVERFLOWED)

    def _encoded(self, volts: Floats) -> bytes:
        if self._set.binary:
            return volts.astype("<f8" if self._set.swapped else ">f8").tobytes()
        return listed(volts).encode("ascii")

    def _reply(self, volts: Floats) -> str:
        return block(self._encoded(volts)) if self._set.binary else listed(volts)

    def _stored(self) -> str:
        if not self._memory.size:
            raise ScpiError(-230)
        return self._reply(self._memory)

    def _removed(self, count: int) -> Floats:
        oldest, self._memory = self._memory[:count], self._memory[count:]
        return oldest

    @command("R?", 0, 1)
    def _drain(self, call: Call) -> str:
        count = round(call.number(0, 1, 2e6)) if call.parameters else self._memory.size
        return block(self._encoded(self._removed(count)))

    @command("DATA:REMove?", 1, 2)
    def _remove(self, call: Call) -> str:
        count = round(call.number(0, 1, 2e6))
        if count <= self._memory.size:
            return self._reply(self._removed(count))
        raise NotModelled("waiting for readings") if call.parameters[1:] else ScpiError(-222)

    @command("DATA:POINts?")
    def _points(self, call: Call) -> str:
        return f"{self._memory.size:+d}"

    @command("*CLS")
    def _clear_status(self, call: Call) -> None:
        super()._clear_status(call)
        self._questionable = 0

    @command("STATus:QUEStionable[:EVENt]?")
    def _questionable_events(self, call: Call) -> str:
        events, self._questionable = self._questionable, 0
        return f"{events:+d}"

    @command("STATus:QUEStionable:CONDition?")
    def _questionable_condition(self, call: Call) -> str:
        return f"{self._condition:+d}"

    @command("*OPT?")
    def _options(self, call: Call) -> str:
        return "DIG,MEM" if self._extended else "DIG,0"

    @command("SYSTem:LFRequency?")
    def _line_frequency(self, call: Call) -> str:
        return f"{_MAINS:+d}"

    @command("[SENSe:]FUNCtion[:ON]", 1)
    def _set_function(self, call: Call) -> None:
        name = call.parameters[0]
        if name[:1] not in ("'", '"'):
            raise ScpiError(-104)
        if name[1:-1].removesuffix(":DC") not in ("VOLT", "VOLTAGE"):
            raise NotModelled(f"the function {name}")

    @command("[SENSe:]FUNCtion[:ON]?")
    def _function(self, call: Call) -> str:
        return '"VOLT"'

    @command(_VOLTS + ":RANGe", 1)
    def _set_range(self, call: Call) -> None:
        self._set.range, self._set.autorange = range_for(call), False

    @command(_VOLTS + ":RANGe?")
    def _range(self, call: Call) -> str:
        return real(self._present_range())

    @command(_VOLTS + ":RANGe:AUTO", 1)
    def _set_autorange(self, call: Call) -> None:
        if call.parameters == ["ONCE"]:
            self._set.range, self._set.autorange = self._wiring.front.autorange(), False
        else:
            self._set.range, self._set.autorange = self._present_range(), call.boolean()

    @command(_VOLTS + ":ZERO:AUTO", 1)
    def _set_autozero(self, call: Call) -> None:
        self._set.autozero = call.parameters != ["ONCE"] and call.boolean()

    @command(_VOLTS + ":IMPedance:AUTO", 1)
    def _set_impedance(self, call: Call) -> None:
        self._set.high_impedance = call.boolean()

    @command(_VOLTS + ":APERture:ENABled", 1)
    def _enable_aperture(self, call: Call) -> None:
        self._set.aperture_enabled = call.boolean()

    @command(_VOLTS + ":{RANGe:AUTO|ZERO:AUTO|IMPedance:AUTO|APERture:ENABled}?")
    def _switch(self, call: Call) -> str:
        chosen = self._set
        states = {"RAN": chosen.autorange, "ZER": chosen.autozero, "IMP": chosen.high_impedance}
        return str(int(states.get(str(call.keys[0])[:3], chosen.aperture_enabled)))

    @command(_VOLTS + ":APERture", 1)
    def _set_aperture(self, call: Call) -> None:
        self._set.aperture = 2e-6 * round(bounded(call, _SHORTEST, 1, 0.1) / 2e-6)
        self._set.aperture_enabled = True

    @command(_VOLTS + ":NPLCycles", 1)
    def _set_cycles(self, call: Call) -> None:
        wanted = bounded(call, 0.001, 100, 10)
        self._set.cycles = next(cycles for cycles in _CYCLES if cycles >= wanted)
        self._set.aperture_enabled = False

    @command(_VOLTS + ":{APERture|NPLCycles|RESolution}?")
    def _integration(self, call: Call) -> str:
        chosen = self._set
        resolution = _CYCLES[chosen.cycles] * self._present_range()
        values = {"APE": chosen.aperture, "NPL": chosen.cycles, "RES": resolution}
        return real(values[str(call.keys[0])[:3]])

    @command("TRIGger:SOURce", 1)
    def _set_source(self, call: Call) -> None:
        source = call.choice("IMMediate", "EXTernal", "BUS", "INTernal")
        if source == "INT":
            raise NotModelled("triggering on a level")
        self._set.source = source

    @command("TRIGger:SLOPe", 1)
    def _set_slope(self, call: Call) -> None:
        if call.choice("NEGative", "POSitive") == "POS":
            raise NotModelled("triggering on a rising edge")

    @command("TRIGger:COUNt", 1)
    def _set_triggers(self, call: Call) -> None:
        endless = call.parameters[0] in ("INF", "INFINITY")
        self._set.triggers = math.inf if endless else round(bounded(call, 1, 1e9, 1))

    @command("TRIGger:DELay", 1)
    def _set_delay(self, call: Call) -> None:
        self._set.delay = bounded(call, 0, 3600, 1)

    @command("TRIGger:DELay:AUTO", 1)
    def _set_automatic_delay(self, call: Call) -> None:
        if call.boolean():
            self._set.delay = None
        elif self._set.delay is None:
            self._set.delay = _AUTOMATIC_DELAY

    @command("TRIGger:DELay:AUTO?")
    def _automatic_delay(self, call: Call) -> str:
        return str(int(self._set.delay is None))

    @command("TRIGger:{SOURce|SLOPe|COUNt|DELay|LEVel}?")
    def _trigger_setting(self, call: Call) -> str:
        chosen = self._set
        delay = _AUTOMATIC_DELAY if chosen.delay is None else chosen.delay
        numbers = {"COU": min(chosen.triggers, _OVERLOAD), "DEL": delay, "LEV": 0.0}
        words = {key: real(value) for key, value in numbers.items()}
        return (words | {"SOU": chosen.source, "SLO": "NEG"})[str(call.keys[0])[:3]]

    @command("SAMPle:COUNt", 1)
    def _set_samples(self, call: Call) -> None:
        self._set.samples = round(bounded(call, 1, 1e9, 1))

    @command("SAMPle:COUNt?")
    def _samples(self, call: Call) -> str:
        return f"{self._set.samples:+d}"

    @command("SAMPle:COUNt:PRETrigger", 1)
    def _set_pretrigger(self, call: Call) -> None:
        if bounded(call, 0, self._capacity - 1, 0):
            raise NotModelled("readings before the trigger")

    @command("SAMPle:COUNt:PRETrigger?")
    def _pretrigger(self, call: Call) -> str:
        return "+0"

    @command("SAMPle:SOURce", 1)
    def _set_sample_source(self, call: Call) -> None:
        self._set.timed = call.choice("IMMediate", "TIMer") == "TIM"
        self._raise_timer()

    @command("SAMPle:SOURce?")
    def _sample_source(self, call: Call) -> str:
        return "TIM" if self._set.timed else "IMM"

    @command("SAMPle:TIMer", 1)
    def _set_timer(self, call: Call) -> None:
        shortest = self._set.shortest_timer if call.parameters[0][:1].isalpha() else _SHORTEST
        self._set.timer = _TIMER_STEP * round(bounded(call, shortest, 3600, 1) / _TIMER_STEP)
        self._raise_timer()

    @command("SAMPle:TIMer?", 0, 1)
    def _timer(self, call: Call) -> str:
        if call.parameters:
            return real(bounded(call, self._set.shortest_timer, 3600, 1))
        return real(self._set.timer)

    @command("FORMat[:DATA]", 1, 2)
    def _set_format(self, call: Call) -> None:
        binary = call.choice("ASCii", "REAL") == "REAL"
        if call.parameters[1:]:
            call.choice("64" if binary else "9", position=1)
        self._set.binary = binary

    @command("FORMat[:DATA]?")
    def _format(self, call: Call) -> str:
        return "REAL,64" if self._set.binary else "ASC,9"

    @command("FORMat:BORDer", 1)
    def _set_byte_order(self, call: Call) -> None:
        self._set.swapped = call.choice("NORMal", "SWAPped") == "SWAP"

    @command("DISPlay[:STATe]", 1)
    def _set_display(self, call: Call) -> None:
        self._set.display = call.boolean()

    @command("DISPlay[:STATe]?")
    def _display(self, call: Call) -> str:
        return str(int(self._set.display))

    @command("DISPlay:TEXT[:DATA]", 1)
    @command("DISPlay:TEXT:CLEar")
    def _set_text(self, call: Call) -> None:
        text = call.parameters[0] if call.parameters else '""'
        self._set.text = text.encode("ascii", "replace").decode("ascii")

    @command("DISPlay:TEXT[:DATA]?")
    def _text(self, call: Call) -> str:
        return self._set.text
