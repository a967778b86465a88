"""Yokogawa WT analysers: their items, update handshake, ranges and signs."""

from __future__ import annotations

import math
from typing import ClassVar

from ._scpi import Call, NotModelled, ScpiDevice, ScpiError, command
from ._updates import UnderTestWiring, Updates

_UPDATED, _OVER_RANGE, _VOLTAGE_PEAK, _CURRENT_PEAK = 1, 1 << 6, 1 << 7, 1 << 8
_MOST_OF_RANGE, _CREST_FACTOR = 1.4, 3.0
_LEAST_FOR_AN_ANGLE = 1e-3  # VA
_SECONDS = {"S": 1.0, "MS": 1e-3}


class _Analyser(ScpiDevice):
    """What the families share. They do not know SYST:ERR?, and their error numbers are positive."""

    no_error = '0,"No error"'
    unmodelled: ClassVar[tuple[str, ...]] = ("INTEGrate~", "HARMonics~", "DISPlay~", "STORe~")
    identity: ClassVar[str]
    elements: ClassVar[int] = 1
    digits: ClassVar[int] = 5
    lag_positive: ClassVar[bool] = False
    highest: ClassVar[dict[str, float]] = {"voltage": 600.0, "current": 20.0}
    no_data, over_range = "NAN", "INF"

    def __init__(self, wiring: UnderTestWiring) -> None:
        super().__init__(self.identity)
        self._updates = Updates(wiring, 0.25, on_update=self._updated)
        self._headers, self._latches_fall = True, False
        self._extended = self._awaited = 0
        self.reset()

    def reset(self) -> None:
        self._ranges = dict(self.highest)  # as if it ranged by itself
        self._averages = self._updates.held = False
        self._shown = self._updates.values

    def _updated(self) -> None:
        weight = 1 / 8 if self._averages else 1.0
        fresh = self._updates.values
        self._shown = {k: old + weight * (fresh[k] - old) for k, old in self._shown.items()}
        if self._latches_fall:
            self._extended |= _UPDATED

    def advance(self, now: float) -> None:
        self._updates.advance(now)
        super().advance(now)

    def busy_until(self) -> float:
        if not self._awaited or self._awaited & self._extended:
            self._awaited = 0
            return 0.0
        return self._updates.next_update()

    def clear(self) -> None:
        self._awaited = 0
        super().clear()

    def _over(self, element: int, signal: str) -> bool:
        return self._shown[f"L{element}.{signal}_rms"] > _MOST_OF_RANGE * self._ranges[signal]

    def _peak_over(self, signal: str) -> bool:
        wiring = self._updates.wiring
        channel = wiring.source.terminals().channels.get(f"L1.{signal}")
        if channel is None or not self._shown[f"L1.{signal}_rms"]:
            return False
        peak = abs(channel.dc) + math.sqrt(2) * sum(tone.rms for tone in channel.tones)
        return peak > _CREST_FACTOR * self._ranges[signal]

    def _text(self, kind: str, element: int | None) -> str:
        """`element` None is the sum."""
        elements = [element] if element else range(1, self.elements + 1)
        signals = [s for s in self._ranges if kind.startswith(s)] or list(self._ranges)
        if kind != "frequency" and any(self._over(n, s) for n in elements for s in signals):
            return self.over_range
        line = f"L{element}" if element else "total"
        value = self._shown.get(kind if kind == "frequency" else f"{line}.{kind}")
        is_ratio = kind in ("phase", "power_factor")
        lacks_power = self._shown[f"{line}.apparent_power"] < _LEAST_FOR_AN_ANGLE
        if value is None or (is_ratio and lacks_power) or (kind == "frequency" and not value):
            return self.no_data
        if kind == "phase" and self.lag_positive:
            value = -value
        exponent = 3 * math.floor(math.log10(abs(value)) / 3) if value else 0
        return f"{value / 10**exponent:#.{self.digits}g}E{exponent:+03d}"

    def _setting(self, header: str, value: object) -> str:
        return f"{header} {value}" if self._headers else str(value)

    def _set_range(self, call: Call) -> None:
        signal = "voltage" if str(call.keys[0]).startswith("VOLT") else "current"
        units = {"V": 1.0} if signal == "voltage" else {"A": 1.0, "MA": 1e-3}
        self._ranges[signal] = call.number(0, 0.005, self.highest[signal], units)

    @command("STATus:ERRor?")
    def _next_error(self, call: Call) -> str:
        return super()._next_error(call).removeprefix("-")

    @command("COMMunicate:HEADer", 1)
    def _set_headers(self, call: Call) -> None:
        self._headers = call.boolean()

    @command("COMMunicate:HEADer?")
    def _get_headers(self, call: Call) -> str:
        return self._setting(":COMM:HEAD", int(self._headers))

    @command("COMMunicate:WAIT", 1)
    def _wait_for_event(self, call: Call) -> None:
        self._awaited = round(call.number(0, 0, 0xFFFF))
        self._wait(call)

    @command("STATus:FILTer#", 1)
    def _set_filter(self, call: Call) -> None:
        edge = call.choice("RISE", "FALL", "BOTH", "NEVer")
        if call.suffix(0, 1, 16) != 1 or edge in ("RISE", "BOTH"):
            raise NotModelled("any event but the end of an update")
        self._latches_fall = edge == "FALL"

    @command("STATus:EESR?")
    def _extended_events(self, call: Call) -> str:
        events, self._extended = self._extended, 0
        return str(events)

    @command("STATus:CONDition?")
    def _condition(self, call: Call) -> str:
        bits = {
            _OVER_RANGE: self._over(1, "voltage") or self._over(1, "current"),
            _VOLTAGE_PEAK: self._peak_over("voltage"),
            _CURRENT_PEAK: self._peak_over("current"),
        }
        return str(sum(bit for bit, is_set in bits.items() if is_set))


class WT310(_Analyser):
    identity = "YOKOGAWA,WT310,SIMULATED,F1.04"
    functions: ClassVar = {
        "U": "voltage_rms",
        "I": "current_rms",
        "P": "active_power",
        "S": "apparent_power",
        "Q": "reactive_power",
        "LAMB": "power_factor",
        "PHI": "phase",
        "FU": "frequency",
    }

    def reset(self) -> None:
        super().reset()
        self._items: dict[int, tuple[str, int | None]] = {
            n: (kind, 1) for n, kind in enumerate(self.functions.values(), 1)
        }
        self._count = 10

    @command("HOLD", 1)
    def _hold(self, call: Call) -> None:
        self._updates.held = call.boolean()

    @command("RATE", 1)
    def _set_rate(self, call: Call) -> None:
        self._updates.interval = call.number(0, 0.05, 20, _SECONDS)

    @command("RATE?")
    def _rate(self, call: Call) -> str:
        return self._setting(":RATE", f"{self._updates.interval:.3E}")

    @command("[INPut:]{VOLTage|CURRent}:RANGe[:ELEMent#]", 1)
    def _range(self, call: Call) -> None:
        self._set_range(call)

    @command("[INPut:]MODE", 1)
    def _mode(self, call: Call) -> None:
        if call.choice("RMS", "VMEan", "DC") != "RMS":
            raise NotModelled("any mode but RMS")

    @command("MEASure:AVERaging[:STATe]", 1)
    def _average(self, call: Call) -> None:
        self._averages = call.boolean()

    @command("NUMeric:FORMat", 1)
    def _format(self, call: Call) -> None:
        if call.choice("ASCii", "FLOat") == "FLO":
            raise NotModelled("the FLOAT format")

    @command("NUMeric[:NORMal]:NUMber", 1)
    def _set_count(self, call: Call) -> None:
        self._count = round(call.number(0, 1, 255))

    @command("NUMeric[:NORMal]:ITEM#", 1, 2)
    def _set_item(self, call: Call) -> None:
        function = call.choice("U", "I", "P", "S", "Q", "LAMBda", "PHI", "FU")
        element: int | None = 1
        if call.parameters[1:] in (["SIGM"], ["SIGMA"]) and self.elements > 1:
            element = None
        elif call.parameters[1:]:
            element = round(call.number(1, 1, self.elements))
        self._items[call.suffix(0, 1, 255)] = (self.functions[function], element)

    @command("NUMeric[:NORMal]:VALue?")
    def _values(self, call: Call) -> str:
        items = (self._items.get(n) for n in range(1, self._count + 1))
        return ",".join(self._text(*item) if item else self.no_data for item in items)


class WT3000(WT310):
    identity = "YOKOGAWA,760303-03-SV,SIMULATED,F5.01"
    elements, digits, lag_positive = 3, 6, True
    highest: ClassVar = {"voltage": 1000.0, "current": 30.0}


class WT210(_Analyser):
    identity = "YOKOGAWA,760401,SIMULATED,F1.11"
    no_data, over_range = "9.91E+37", "9.9E+37"
    # In the order in which it sends them.
    functions: ClassVar = {
        "V": "voltage_rms",
        "A": "current_rms",
        "W": "active_power",
        "VA": "apparent_power",
        "VAR": "reactive_power",
        "PF": "power_factor",
        "DEGR": "phase",
        "VHZ": "frequency",
    }

    def reset(self) -> None:
        super().reset()
        self._sent = {"V", "A", "W"}

    @command("SAMPle:HOLD", 1)
    def _hold(self, call: Call) -> None:
        self._updates.held = call.boolean()

    @command("CONFigure:{VOLTage|CURRent}:RANGe", 1)
    def _range(self, call: Call) -> None:
        self._set_range(call)

    @command("CONFigure:AVERaging[:STATe]", 1)
    def _average(self, call: Call) -> None:
        self._averages = call.boolean()

    @command("MEASure[:NORMal]:ITEM:PRESet", 1)
    def _preset(self, call: Call) -> None:
        self._sent = set() if call.choice("NORMal", "CLEar") == "CLE" else {"V", "A", "W"}

    @command("MEASure[:NORMal]:ITEM:{V|A|W|VA|VAR|PF|DEGRee|VHZ}", 1)
    def _set_item(self, call: Call) -> None:
        function = {str(call.keys[0])[:4]}
        self._sent = self._sent | function if call.boolean() else self._sent - function

    @command("MEASure[:NORMal]:VALue?")
    def _values(self, call: Call) -> str:
        if not self._sent:
            raise ScpiError(-221)
        return ",".join(self._text(k, 1) for f, k in self.functions.items() if f in self._sent)


def analyser(wiring: UnderTestWiring) -> _Analyser:
    assert wiring.spec.profile
    return {"WT210": WT210, "WT310": WT310, "WT3000": WT3000}[wiring.spec.profile.model](wiring)
