"""The 33500B's commands that set or read a channel's settings."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from .._scpi import Call, Handler, NotModelled, ScpiDevice, ScpiError, command
from ._channel import HIGHEST_LEVEL, NARROWEST, SMALLEST_SWING, Channel

SOURCE = "[SOURce#:]"
_PULSE, _BURST = SOURCE + "FUNCtion:PULSe:", SOURCE + "BURSt:"
_HERTZ = {"HZ": 1.0, "KHZ": 1e3, "MHZ": 1e6}
_VOLTS = {"V": 1.0, "MV": 1e-3}
_AMPLITUDES = {**_VOLTS, "VPP": 1.0, "MVPP": 1e-3, "VRMS": 1.0, "MVRMS": 1e-3, "DBM": 1.0}
_SECONDS = {"S": 1.0, "MS": 1e-3, "US": 1e-6, "NS": 1e-9}
_SHAPES = ("SINusoid", "SQUare", "PULSe", "RAMP", "TRIangle", "DC")
_POLARITIES = ("NORMal", "INVerted")
_LOWEST, _HIGHEST = ("MIN", "MINIMUM"), ("MAX", "MAXIMUM")
_DEFAULT, _INFINITE = ("DEF", "DEFAULT"), ("INF", "INFINITY")
_FREQUENCIES = (1e-6, 30e6)
_SWINGS = (SMALLEST_SWING, 2 * HIGHEST_LEVEL)
_INFINITY = 9.9e37  # as SCPI writes it


class _Setting(NamedTuple):
    set: Handler
    get: Handler


def _number(value: float) -> str:
    return f"{min(value, _INFINITY):+.15E}"


def _limit(call: Call, lowest: float, highest: float) -> float:
    return lowest if call.choice("MINimum", "MAXimum") == "MIN" else highest


def _switch(header: str, name: str) -> _Setting:
    def set_(self: Settings, call: Call) -> None:
        setattr(self.channel(call), name, call.boolean())

    def get(self: Settings, call: Call) -> str:
        return str(int(getattr(self.channel(call), name)))

    return _Setting(command(header, 1)(set_), command(header + "?")(get))


def _word(header: str, name: str, *words: str, unmodelled: tuple[str, ...] = ()) -> _Setting:
    def set_(self: Settings, call: Call) -> None:
        word = call.choice(*words, *unmodelled)
        if any(each.startswith(word) for each in unmodelled):
            raise NotModelled(f"{name.replace('_', ' ')} {word}")
        setattr(self.channel(call), name, word)

    def get(self: Settings, call: Call) -> str:
        return str(getattr(self.channel(call), name))

    return _Setting(command(header, 1)(set_), command(header + "?")(get))


def _quantity(
    header: str,
    name: str,
    lowest: float,
    highest: float,
    units: Mapping[str, float] | None = None,
    *,
    whole: bool = False,
    may_be_infinite: bool = False,
) -> _Setting:
    def set_(self: Settings, call: Call) -> None:
        channel = self.channel(call)
        if may_be_infinite and call.parameters[0] in _INFINITE:
            value = math.inf
        else:
            value = self.value(call, 0, (lowest, highest), getattr(Channel(), name), units)
            value = round(value) if whole else value
        setattr(channel, name, value)

    def get(self: Settings, call: Call) -> str:
        value = getattr(self.channel(call), name)
        return _number(_limit(call, lowest, highest) if call.parameters else value)

    return _Setting(command(header, 1)(set_), command(header + "?", 0, 1)(get))


class Settings(ScpiDevice):
    """A value out of range is clipped, with an error, as the real instrument does."""

    channels: tuple[Channel, Channel]

    def channel(self, call: Call) -> Channel:
        return self.channels[call.suffix(0, 1, 2) - 1]

    def value(
        self,
        call: Call,
        position: int,
        limits: tuple[float, float],
        default: float,
        units: Mapping[str, float] | None,
        scale: float = 1.0,
    ) -> float:
        """A number times `scale`, or what MIN, MAX or DEF stands for."""
        for words, value in ((_LOWEST, limits[0]), (_HIGHEST, limits[1]), (_DEFAULT, default)):
            if call.parameters[position] in words:
                return value
        return self._clipped(call.number(position, units=units) * scale, *limits)

    def _clipped(self, value: float, lowest: float, highest: float) -> float:
        if not lowest <= value <= highest:
            self.report(ScpiError(-222, "value clipped to its limit"))
        return min(max(value, lowest), highest)

    _set_on, _on = _switch("OUTPut#[:STATe]", "on")
    _set_load, _load = _quantity("OUTPut#:LOAD", "load", 1, 1e4, may_be_infinite=True)
    _set_polarity, _polarity = _word("OUTPut#:POLarity", "polarity", *_POLARITIES)
    _set_sync_mode, _sync_mode = _word(
        "OUTPut#:SYNC:MODE", "sync_mode", "NORMal", "CARRier", "MARKer"
    )
    _set_sync_sign, _sync_sign = _word("OUTPut#:SYNC:POLarity", "sync_polarity", *_POLARITIES)

    _set_shape, _shape = _word(
        SOURCE + "FUNCtion", "shape", *_SHAPES, unmodelled=("PRBS", "NOISe", "ARBitrary")
    )
    _set_frequency, _frequency = _quantity(SOURCE + "FREQuency", "frequency", *_FREQUENCIES, _HERTZ)
    _set_mode, _mode = _word(
        SOURCE + "FREQuency:MODE", "frequency_mode", "CW", "FIXed", unmodelled=("LIST", "SWEep")
    )
    _set_phase, _phase = _quantity(SOURCE + "PHASe", "phase", -360, 360, {"DEG": 1.0})
    _set_unit, _unit = _word(SOURCE + "VOLTage:UNIT", "unit", "VPP", "VRMS", "DBM")
    _set_autorange, _autorange = _switch(SOURCE + "VOLTage:RANGe:AUTO", "autorange")
    _set_duty, _duty = _quantity(SOURCE + "FUNCtion:SQUare:DCYCle", "duty", 0.01, 99.99)
    _set_symmetry, _symmetry = _quantity(SOURCE + "FUNCtion:RAMP:SYMMetry", "symmetry", 0, 100)
    _set_period, _period = _quantity(
        SOURCE + "FUNCtion:{PULSe|SQUare}:PERiod", "period", 1 / 30e6, 1e6, _SECONDS
    )
    _set_width, _width = _quantity(_PULSE + "WIDTh", "width", NARROWEST, 1e6, _SECONDS)
    _set_pulse_duty, _pulse_duty = _quantity(_PULSE + "DCYCle", "pulse_duty", 0, 100)
    _set_hold, _hold = _word(_PULSE + "HOLD", "hold", "WIDTh", "DCYCle")
    _set_edge_time, _edge_time = _quantity(
        _PULSE + "TRANsition[:{BOTH|LEADing|TRAiling}]", "edge_time", 8.4e-9, 1e-6, _SECONDS
    )

    _set_burst, _burst = _switch(_BURST + "STATe", "burst")
    _set_burst_mode, _burst_mode = _word(_BURST + "MODE", "burst_mode", "TRIGgered", "GATed")
    _set_cycles, _cycles = _quantity(
        _BURST + "NCYCles", "cycles", 1, 1e8, whole=True, may_be_infinite=True
    )
    _set_burst_phase, _burst_phase = _quantity(_BURST + "PHASe", "burst_phase", -360, 360)
    _set_burst_period, _burst_period = _quantity(
        _BURST + "INTernal:PERiod", "burst_period", 1e-6, 8000, _SECONDS
    )
    _set_gate, _gate = _word(_BURST + "GATE:POLarity", "gate_polarity", *_POLARITIES)

    _set_source, _source = _word(
        "TRIGger#:SOURce", "trigger_source", "IMMediate", "EXTernal", "TIMer", "BUS"
    )
    _set_slope, _slope = _word("TRIGger#:SLOPe", "trigger_slope", "POSitive", "NEGative")
    _set_count, _count = _quantity("TRIGger#:COUNt", "trigger_count", 1, 1e6, whole=True)
    _set_delay, _delay = _quantity("TRIGger#:DELay", "trigger_delay", 0, 1000, _SECONDS)
    _set_timer, _timer = _quantity("TRIGger#:TIMer", "trigger_timer", 1e-6, 8000, _SECONDS)

    def _level(
        self, call: Call, position: int, lowest: float, highest: float, default: float
    ) -> float:
        scale = 1 / self.channel(call).stated
        return self.value(call, position, (lowest, highest), default, _VOLTS, scale)

    def _swing(self, call: Call, position: int) -> float:
        channel, text = self.channel(call), call.parameters[position]
        if text in (*_LOWEST, *_HIGHEST, *_DEFAULT):
            return self.value(call, position, _SWINGS, Channel().swing, None)
        unit = next((unit for unit in ("VPP", "VRMS", "DBM") if text.endswith(unit)), channel.unit)
        if unit == "DBM" and channel.load == math.inf:
            raise ScpiError(-221, "dBm is not allowed with a high-Z load")
        amplitude = call.number(position, units=_AMPLITUDES)
        return self._clipped(channel.swing_for(amplitude, unit), *_SWINGS)

    @command(SOURCE + "VOLTage:HIGH", 1)
    def _set_high(self, call: Call) -> None:
        channel = self.channel(call)
        channel.high = self._level(call, 0, SMALLEST_SWING - HIGHEST_LEVEL, HIGHEST_LEVEL, 0.1)
        if channel.low > channel.high - SMALLEST_SWING:
            channel.low = channel.high - SMALLEST_SWING
            raise ScpiError(-221, "low level changed due to high level")

    @command(SOURCE + "VOLTage:LOW", 1)
    def _set_low(self, call: Call) -> None:
        channel = self.channel(call)
        channel.low = self._level(call, 0, -HIGHEST_LEVEL, HIGHEST_LEVEL - SMALLEST_SWING, -0.1)
        if channel.high < channel.low + SMALLEST_SWING:
            channel.high = channel.low + SMALLEST_SWING
            raise ScpiError(-221, "high level changed due to low level")

    @command(SOURCE + "VOLTage", 1)
    def _set_amplitude(self, call: Call) -> None:
        channel, swing = self.channel(call), self._swing(call, 0)
        room, middle = HIGHEST_LEVEL - swing / 2, channel.middle
        channel.place(swing, min(max(middle, -room), room))
        if abs(middle) > room:
            raise ScpiError(-221, "offset changed due to amplitude")

    @command(SOURCE + "VOLTage?", 0, 1)
    def _amplitude(self, call: Call) -> str:
        channel = self.channel(call)
        return _number(
            channel.amplitude(_limit(call, *_SWINGS) if call.parameters else channel.swing)
        )

    @command(SOURCE + "VOLTage:OFFSet", 1)
    def _set_offset(self, call: Call) -> None:
        channel = self.channel(call)
        room = HIGHEST_LEVEL - channel.swing / 2
        channel.place(channel.swing, self._level(call, 0, -room, room, 0.0))

    @command(SOURCE + "VOLTage:{HIGH|LOW|OFFSet}?")
    def _get_level(self, call: Call) -> str:
        channel = self.channel(call)
        volts = {"HIGH": channel.high, "LOW": channel.low}.get(str(call.keys[1]), channel.middle)
        return _number(volts * channel.stated)

    @command(SOURCE + "APPLy:{SINusoid|SQUare|PULSe|RAMP|TRIangle|DC}", 0, 1, 2, 3)
    def _apply(self, call: Call) -> None:
        channel, given = self.channel(call), len(call.parameters)
        channel.shape = Call((), [str(call.keys[1])]).choice(*_SHAPES)
        if given > 0:
            channel.frequency = self.value(call, 0, _FREQUENCIES, Channel().hertz, _HERTZ)
        swing = self._swing(call, 1) if given > 1 else channel.swing
        room = HIGHEST_LEVEL - swing / 2
        if given > 2:
            channel.place(swing, self._level(call, 2, -room, room, 0.0))
        else:
            channel.place(swing, self._clipped(channel.middle, -room, room))
        channel.on, channel.burst, channel.trigger_source = True, False, "IMM"

    @command(SOURCE + "APPLy?")
    def _applied(self, call: Call) -> str:
        channel = self.channel(call)
        values = channel.hertz, channel.amplitude(channel.swing), channel.middle * channel.stated
        return f'"{channel.shape} {",".join(map(_number, values))}"'
