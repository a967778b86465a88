"""Channel 1 of a 33500B, as a sample clock."""

from __future__ import annotations

import math
from collections.abc import Callable

from .._edges import Train, TriggerLine
from .._scpi import Call, ScpiDevice, ScpiError, command

_S = "[SOURce#:]"
_HERTZ = {"HZ": 1.0, "KHZ": 1e3, "MHZ": 1e6}
_VOLTS = {"V": 1.0, "MV": 1e-3, "VPP": 1.0}
_SECONDS = {"S": 1.0, "MS": 1e-3, "US": 1e-6, "NS": 1e-9}
_SHAPES = ("SINusoid", "SQUare", "PULSe", "RAMP", "TRIangle", "DC")
_NARROWEST = 16e-9
_SHORTEST_TRIGGER = 250e-9
_SMALLEST_SWING = 2e-3

_SYNC_CHOICES = {
    "MODE": ("NORMal", "CARRier", "MARKer"),
    "SOUR": ("CH1", "CH2"),
}


def _number(value: float) -> str:
    return f"{value:+.15E}"


class Generator(ScpiDevice):
    """Levels are kept as the open-circuit volts that the meters' trigger inputs see."""

    no_error = '+0,"No error"'

    def __init__(self, timebase: float, line: TriggerLine) -> None:
        super().__init__("Agilent Technologies,33522B,SIMULATED,5.00-1.19-2.00-58-00")
        self._timebase = timebase
        self._line = line
        self._train: Train | None = None
        self.reset()

    def reset(self) -> None:
        self._on = self._burst = self._inverted = False
        self._shape, self._hertz = "SIN", 1000.0
        self._low, self._high, self._load = -0.1, 0.1, 50.0
        self._duty, self._width, self._edge_time = 50.0, 100e-6, 10e-9
        self._cycles, self._burst_phase, self._burst_mode = 1.0, 0.0, "TRIG"
        self._trigger_source = "IMM"
        self._reference, self._reference_auto = "INT", True
        self._sync_on = True
        self._sync = {"MODE": "NORM", "SOUR": "CH1"}
        self._burst_end = 0.0

    def busy_until(self) -> float:
        return self._burst_end

    def _timing(self) -> tuple[object, ...]:
        wave = self._shape, self._hertz, self._low, self._high, self._duty, self._width
        burst = self._burst, self._burst_mode, self._cycles, self._trigger_source
        return self._on, self._inverted, wave, burst

    def run(self, handler: Callable[[Call], str | None], call: Call, header: str) -> str | None:
        if call.keys and str(call.keys[0]).isdigit():
            call.suffix(0, 1, 1)
        was_on, before = self._on, self._timing()
        reply = handler(call)
        widest = 1 / self._hertz - _NARROWEST
        if self._shape == "PULS" and self._width > widest:
            self._width = widest
            self.report(ScpiError(-221, "pulse width decreased due to period"))
        if self._timing() != before:
            if self._train:
                self._train.stop(self.now)
            self._burst_end = 0.0
            if self._on != was_on and self._is_ttl():
                self._line.send(Train(self.now))  # the output relay's glitch
            if not self._burst or (self._burst_mode, self._trigger_source) == ("TRIG", "IMM"):
                self._emit(math.inf)
        return reply

    def _is_ttl(self) -> bool:
        return self._shape != "DC" and -0.5 <= self._low <= 0.8 and 2 <= self._high <= 5.5

    def _emit(self, cycles: float) -> float:
        """Send `cycles` falling edges, if the meters can hear them. Returns the period."""
        period = 1 / (self._hertz * (1 + self._timebase))
        high = {"PULS": self._width, "SQU": period * self._duty / 100}.get(self._shape, period / 2)
        if self._on and self._is_ttl() and min(high, period - high) >= _SHORTEST_TRIGGER:
            first = 1e-6 + (0.0 if self._inverted else high)
            self._train = self._line.send(Train(self.now, first, period, cycles))
        return period

    def _clipped(self, value: float, lowest: float, highest: float) -> float:
        if not lowest <= value <= highest:
            self.report(ScpiError(-222, "value clipped to its limit"))
        return min(max(value, lowest), highest)

    @property
    def _stated(self) -> float:
        """Stated volts per open-circuit volt."""
        return 1 / (1 + 50 / self._load)

    def trigger(self) -> None:
        armed = self._burst and (self._burst_mode, self._trigger_source) == ("TRIG", "BUS")
        if armed:
            self._fire()
        else:
            self.report(ScpiError(-211))

    def _fire(self) -> None:
        if self.now < self._burst_end:
            self.report(ScpiError(-211))
        else:
            self._burst_end = self.now + 2e-6 + self._cycles * self._emit(self._cycles)

    @command("*TRG")
    def _bus_trigger(self, call: Call) -> None:
        self.trigger()

    @command("TRIGger#[:IMMediate]")
    def _immediate_trigger(self, call: Call) -> None:
        if not self._burst or self._trigger_source == "IMM":
            raise ScpiError(-211)
        self._fire()

    @command("ABORt")
    def _abort(self, call: Call) -> None:
        if self._train and self.now < self._burst_end:
            self._train.stop(self.now)
        self._burst_end = 0.0

    @command("TRIGger#:SOURce", 1)
    def _set_trigger_source(self, call: Call) -> None:
        self._trigger_source = call.choice("IMMediate", "EXTernal", "TIMer", "BUS")

    @command("TRIGger#:SOURce?")
    def _get_trigger_source(self, call: Call) -> str:
        return self._trigger_source

    @command("OUTPut#[:STATe]", 1)
    def _set_output(self, call: Call) -> None:
        self._on = call.boolean()

    @command("OUTPut#[:STATe]?")
    def _output_state(self, call: Call) -> str:
        return str(int(self._on))

    @command("OUTPut#:LOAD", 1)
    def _set_load(self, call: Call) -> None:
        infinite = call.parameters[0] in ("INF", "INFINITY")
        self._load = math.inf if infinite else self._clipped(call.number(), 1, 10000)

    @command("OUTPut#:LOAD?")
    def _get_load(self, call: Call) -> str:
        return _number(min(self._load, 9.9e37))

    @command("OUTPut#:POLarity", 1)
    def _set_polarity(self, call: Call) -> None:
        self._inverted = call.choice("NORMal", "INVerted") == "INV"

    @command("OUTPut#:POLarity?")
    def _polarity(self, call: Call) -> str:
        return "INV" if self._inverted else "NORM"

    @command("OUTPut:SYNC", 1)
    def _set_sync(self, call: Call) -> None:
        self._sync_on = call.boolean()

    @command("OUTPut:SYNC?")
    def _sync_state(self, call: Call) -> str:
        return str(int(self._sync_on))

    @command("OUTPut#:SYNC:{MODE|SOURce}", 1)
    def _set_sync_choice(self, call: Call) -> None:
        name = str(call.keys[1])[:4]
        self._sync[name] = call.choice(*_SYNC_CHOICES[name])

    @command("OUTPut#:SYNC:{MODE|SOURce}?")
    def _sync_choice(self, call: Call) -> str:
        return self._sync[str(call.keys[1])[:4]]

    @command(_S + "FUNCtion", 1)
    def _set_shape(self, call: Call) -> None:
        self._shape = call.choice(*_SHAPES)

    @command(_S + "FUNCtion?")
    def _get_shape(self, call: Call) -> str:
        return self._shape

    @command(_S + "FREQuency", 1)
    def _set_frequency(self, call: Call) -> None:
        self._hertz = round(self._clipped(call.number(units=_HERTZ), 1e-6, 30e6), 6)

    @command(_S + "FREQuency?")
    def _frequency(self, call: Call) -> str:
        return _number(self._hertz)

    @command(_S + "VOLTage:HIGH", 1)
    def _set_high(self, call: Call) -> None:
        volts = call.number(units=_VOLTS) / self._stated
        self._high = self._clipped(volts, -10 + _SMALLEST_SWING, 10)
        if self._low > self._high - _SMALLEST_SWING:
            self._low = self._high - _SMALLEST_SWING
            raise ScpiError(-221, "low level changed due to high level")

    @command(_S + "VOLTage:LOW", 1)
    def _set_low(self, call: Call) -> None:
        volts = call.number(units=_VOLTS) / self._stated
        self._low = self._clipped(volts, -10, 10 - _SMALLEST_SWING)
        if self._high < self._low + _SMALLEST_SWING:
            self._high = self._low + _SMALLEST_SWING
            raise ScpiError(-221, "high level changed due to low level")

    @command(_S + "VOLTage:{HIGH|LOW}?")
    def _level(self, call: Call) -> str:
        return _number((self._high if call.keys[1] == "HIGH" else self._low) * self._stated)

    @command(_S + "APPLy:{SINusoid|SQUare|PULSe|RAMP|TRIangle}", 0, 1, 2, 3)
    def _apply(self, call: Call) -> None:
        swing, middle = self._high - self._low, (self._high + self._low) / 2
        if len(call.parameters) > 1:
            volts = call.number(1, units=_VOLTS) / self._stated
            swing = self._clipped(volts, _SMALLEST_SWING, 20)
        if len(call.parameters) > 2:
            middle = call.number(2, units=_VOLTS) / self._stated
        if call.parameters:
            self._set_frequency(call)
        middle = self._clipped(middle, swing / 2 - 10, 10 - swing / 2)
        self._low, self._high = middle - swing / 2, middle + swing / 2
        self._shape = Call((), [str(call.keys[1])]).choice(*_SHAPES)
        self._on, self._burst, self._trigger_source = True, False, "IMM"

    @command(_S + "FUNCtion:SQUare:DCYCle", 1)
    def _set_duty(self, call: Call) -> None:
        self._duty = self._clipped(call.number(), 0.01, 99.99)

    @command(_S + "FUNCtion:SQUare:DCYCle?")
    def _get_duty(self, call: Call) -> str:
        return _number(self._duty)

    @command(_S + "FUNCtion:PULSe:WIDTh", 1)
    def _set_width(self, call: Call) -> None:
        self._width = self._clipped(call.number(units=_SECONDS), _NARROWEST, 1e6)

    @command(_S + "FUNCtion:PULSe:WIDTh?")
    def _get_width(self, call: Call) -> str:
        return _number(self._width)

    @command(_S + "FUNCtion:PULSe:TRANsition[:BOTH]", 1)
    def _set_edge_time(self, call: Call) -> None:
        self._edge_time = self._clipped(call.number(units=_SECONDS), 8.4e-9, 1e-6)

    @command(_S + "FUNCtion:PULSe:TRANsition[:BOTH]?")
    def _get_edge_time(self, call: Call) -> str:
        return _number(self._edge_time)

    @command(_S + "BURSt:STATe", 1)
    def _set_burst(self, call: Call) -> None:
        self._burst = call.boolean()

    @command(_S + "BURSt:STATe?")
    def _burst_state(self, call: Call) -> str:
        return str(int(self._burst))

    @command(_S + "BURSt:MODE", 1)
    def _set_burst_mode(self, call: Call) -> None:
        self._burst_mode = call.choice("TRIGgered", "GATed")

    @command(_S + "BURSt:MODE?")
    def _get_burst_mode(self, call: Call) -> str:
        return self._burst_mode

    @command(_S + "BURSt:NCYCles", 1)
    def _set_cycles(self, call: Call) -> None:
        self._cycles = round(self._clipped(call.number(), 1, 1e8))

    @command(_S + "BURSt:NCYCles?")
    def _get_cycles(self, call: Call) -> str:
        return _number(self._cycles)

    @command(_S + "BURSt:PHASe", 1)
    def _set_burst_phase(self, call: Call) -> None:
        self._burst_phase = self._clipped(call.number(), -360, 360)

    @command(_S + "BURSt:PHASe?")
    def _get_burst_phase(self, call: Call) -> str:
        return _number(self._burst_phase)

    @command(_S + "ROSCillator:SOURce", 1)
    def _set_reference(self, call: Call) -> None:
        self._reference, self._reference_auto = call.choice("INTernal", "EXTernal"), False

    @command(_S + "ROSCillator:SOURce?")
    def _get_reference(self, call: Call) -> str:
        return self._reference

    @command(_S + "ROSCillator:SOURce:AUTO", 1)
    def _set_reference_auto(self, call: Call) -> None:
        self._reference_auto = call.boolean()

    @command(_S + "ROSCillator:SOURce:AUTO?")
    def _get_reference_auto(self, call: Call) -> str:
        return "ON" if self._reference_auto else "OFF"

    @command(_S + "ROSCillator:SOURce:CURRent?")
    def _reference_in_use(self, call: Call) -> str:
        return "INT"  # no 10 MHz is wired to the simulated generator
