"""A 53220A or 53230A, with an energy meter's pulse output on channel 1."""

from __future__ import annotations

import math

from ._scpi import Call, NotModelled, ScpiDevice, ScpiError, command
from ._wiring import CounterWiring

_PULL_UP = 5.0  # volts
_TIMED_OUT = 9.91e37
_NEVER = 9.9e37
_MOST_READINGS = 10**6


def _text(value: float) -> str:
    return f"{value:+.14E}"


def _whole(call: Call, most: int) -> int:
    if not (value := call.number(0, 1, most)).is_integer():
        raise ScpiError(-224)
    return int(value)


class Counter(ScpiDevice):
    no_error = '+0,"No error"'
    unmodelled = (
        "MEASure~",
        "READ?",
        "R?",
        "CONFigure:{FREQuency|TOTalize|SPERiod|TINTerval}~",
        "DATA:REMove?",
        "FORMat~",
        "TRIGger~",
    )

    def __init__(self, wiring: CounterWiring, *, external_reference: bool, **_: object) -> None:
        super().__init__(f"Agilent Technologies,{wiring.model},SIMULATED,02.05")
        self._wiring = wiring
        self._reference_wired = external_reference
        self._timeout = 1.0  # a reset leaves it alone
        self.reset()

    def reset(self) -> None:
        self._reference = "INT"
        self._configure("FREQ", 1)
        self._input = {"IMP": "1E6", "COUP": "AC", "SLOP": "POS"}

    def _configure(self, function: str, count: int) -> None:
        self._function, self._count = function, count
        self._gate, self._mode = 0.1, "AUTO"
        self._level: float | None = None  # automatic
        self._measuring = False
        self._readings: list[float] = []
        self._opened: float | None = None
        self._edges, self._waiting_since = 0, self.now

    def busy_until(self) -> float:
        return math.inf if self._measuring else 0.0

    def advance(self, now: float) -> None:
        meter = self._wiring.meter
        meter.advance(now)
        if self._measuring:
            for edge in meter.edges(self.now, now) if self._sees_pulses() else ():
                self._time_out(edge)
                if not self._measuring:
                    break
                self._hear(edge)
            self._time_out(now)
        super().advance(now)

    def _sees_pulses(self) -> bool:
        """They are slow, and come from an open collector that 50 Ω would hold down."""
        fixed_level = self._level is not None and 0 < self._level < _PULL_UP
        return fixed_level and self._input["COUP"] == "DC" and self._input["IMP"] == "1E6"

    def _time_out(self, now: float) -> None:
        while self._measuring and now - self._waiting_since > self._timeout:
            self._opened = None
            self._store(_TIMED_OUT, self._waiting_since + self._timeout)

    def _hear(self, edge: float) -> None:
        if self._opened is None:
            self._opened, self._edges = edge, 0
            return
        self._edges += 1
        seconds = (edge - self._opened) * (1 + self._wiring.timebase)
        if self._function == "TST":
            self._opened = edge
            self._store(seconds, edge)
        elif seconds >= self._gate:
            self._opened = None
            self._store(seconds / self._edges, edge)

    def _store(self, reading: float, now: float) -> None:
        self._readings.append(reading)
        self._waiting_since = now
        self._measuring = len(self._readings) < self._count

    def _require_idle(self) -> None:
        if self._measuring:
            raise ScpiError(-221, "a measurement is in progress")

    def _require_stamps(self) -> None:
        if self._wiring.model != "53230A":
            raise ScpiError(-113)

    @staticmethod
    def _require_channel_1(channel: str) -> None:
        if channel != "(@1)":
            raise NotModelled(f"a signal on {channel}")

    @command("CONFigure:ARRay:TSTamp", 2)
    def _stamps(self, call: Call) -> None:
        self._require_stamps()
        count, channel = call.parameters
        if not (count.startswith("(") and count.endswith(")")):
            raise ScpiError(-104)
        self._require_channel_1(channel)
        self._configure("TST", _whole(Call((), [count[1:-1]]), _MOST_READINGS))

    @command("[SENSe:]TSTamp:RATE", 1)
    def _stamp_rate(self, call: Call) -> None:
        self._require_stamps()
        if call.number() not in (1e4, 1e5, 8e5, 1e6):
            raise ScpiError(-224)

    @command("CONFigure:PERiod", 0, 1)
    def _period(self, call: Call) -> None:
        self._require_channel_1(call.parameters[0] if call.parameters else "(@1)")
        self._configure("PER", 1)

    @command("[SENSe:]FREQuency:MODE", 1)
    def _set_mode(self, call: Call) -> None:
        self._require_idle()
        self._mode = call.choice("AUTO", "RECiprocal")

    @command("[SENSe:]FREQuency:GATE:TIME", 1)
    def _set_gate(self, call: Call) -> None:
        self._require_idle()
        self._gate = round(call.number(0, 1e-4, 1000), 5)

    @command("[SENSe:]FREQuency:GATE:TIME?")
    def _get_gate(self, call: Call) -> str:
        return _text(self._gate)

    @command("SAMPle:COUNt", 1)
    def _set_count(self, call: Call) -> None:
        self._require_idle()
        self._count = _whole(call, _MOST_READINGS)

    @command("SAMPle:COUNt?")
    def _get_count(self, call: Call) -> str:
        return f"{self._count:+d}"

    @command("INPut[1]:IMPedance", 1)
    def _impedance(self, call: Call) -> None:
        if (ohms := call.number()) not in (50, 1e6):
            raise ScpiError(-224)
        self._input["IMP"] = "50" if ohms == 50 else "1E6"

    @command("INPut[1]:COUPling", 1)
    def _coupling(self, call: Call) -> None:
        self._input["COUP"] = call.choice("AC", "DC")

    @command("INPut[1]:SLOPe", 1)
    def _slope(self, call: Call) -> None:
        self._input["SLOP"] = call.choice("POSitive", "NEGative")

    @command("INPut[1]:{COUPling|SLOPe}?")
    def _get_input(self, call: Call) -> str:
        return self._input[str(call.keys[0])[:4]]

    @command("INPut[1]:LEVel", 1)
    def _set_level(self, call: Call) -> None:
        self._level = round(call.number(0, -5.125, 5.125) / 0.0025) * 0.0025

    @command("INPut[1]:LEVel?")
    def _get_level(self, call: Call) -> str:
        return _text(self._level or 0.0)

    @command("SYSTem:TIMeout", 1)
    def _set_timeout(self, call: Call) -> None:
        self._timeout = math.inf if call.number() >= _NEVER else call.number(0, 0.01, 2000)

    @command("[SENSe:]ROSCillator:SOURce", 1)
    def _set_reference(self, call: Call) -> None:
        self._reference = call.choice("INTernal", "EXTernal")

    @command("[SENSe:]ROSCillator:SOURce?")
    def _get_reference(self, call: Call) -> str:
        return self._reference

    @command("INITiate[:IMMediate]")
    def _initiate(self, call: Call) -> None:
        self._require_idle()
        if self._function == "FREQ" or (self._function == "PER" and self._mode != "REC"):
            raise NotModelled("anything but time stamps and reciprocal periods")
        if self._reference == "EXT" and not self._reference_wired:
            raise ScpiError(-241, "no external reference")
        self._measuring, self._readings = True, []
        self._opened, self._waiting_since = None, self.now

    @command("ABORt")
    def _abort(self, call: Call) -> None:
        self._measuring = False

    @command("DATA:POINts?")
    def _points(self, call: Call) -> str:
        return f"{len(self._readings):+d}"

    @command("FETCh?")
    def _fetch(self, call: Call) -> str:
        if self._measuring:
            raise NotModelled("FETC? before the measurement has ended")
        if not self._readings:
            raise ScpiError(-200, "no readings")
        edges_per_stamp = [1.0] if self._function == "TST" else []
        return ",".join(map(_text, edges_per_stamp + self._readings))
