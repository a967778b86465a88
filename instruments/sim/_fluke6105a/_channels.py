"""The commands for a channel's state, range and harmonics."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .._scpi import Call, ScpiDevice, ScpiError, command
from ._source import SLACK, Channel, Source

CHANNEL = "[SOURce:]PHASe#:{VOLTage|CURRent}"
_HARMONICS = CHANNEL + ":MHARmonics"


def numbers(*values: float) -> str:
    """Like 1.44E1."""
    texts = []
    for value in values:
        mantissa, exponent = f"{value + 0.0:.11E}".split("E")
        texts.append(f"{mantissa[:-10]}{mantissa[-10:].rstrip('0')}E{int(exponent)}")
    return ",".join(texts)


def flag(value: bool) -> str:
    return str(int(value))


def asked(call: Call, values: Sequence[float], *words: str) -> Sequence[float]:
    """All the values, or the one whose word the query gives."""
    if not call.parameters:
        return values
    chosen = call.choice(*words)
    return [v for v, word in zip(values, words, strict=True) if word.startswith(chosen)]


class ChannelCommands(ScpiDevice):
    _source: Source
    _amplitude_units: dict[str, str]
    _angle_unit: str

    def _channel(self, call: Call) -> Channel:
        kind = "voltage" if str(call.keys[1]).startswith("VOLT") else "current"
        name = f"L{call.suffix(0, 1, 4)}.{kind}"
        if name not in self._source.channels:
            raise ScpiError(-241, "phase not fitted")
        return self._source.channels[name]

    @command(CHANNEL + ":STATe", 1)
    def _set_state(self, call: Call) -> None:
        self._channel(call).on = call.boolean()

    @command(CHANNEL + ":STATe?")
    def _state(self, call: Call) -> str:
        return flag(self._channel(call).on)

    @command(CHANNEL + ":RANGe", 2)
    def _set_range(self, call: Call) -> None:
        channel = self._channel(call)
        # Only the upper limit binds: a range also makes what lies below its own lower limit.
        high = call.number(1, call.number(0, 0))
        for bottom, top in self._source.ranges(channel.name):
            if high <= top:
                if self._source.on and (bottom, top) != channel.range:
                    raise ScpiError(-221, "a range change needs the output off")
                channel.range = bottom, top
                return
        raise ScpiError(-222)

    @command(CHANNEL + ":RANGe?", 0, 1)
    def _range(self, call: Call) -> str:
        return numbers(*asked(call, self._channel(call).range, "LOW", "HIGH"))

    @command("[SOURce:]PHASe#:{CURRent}:RANGe:UNIT?")
    def _range_unit(self, call: Call) -> str:
        self._channel(call)
        return "CURRENT"

    @command(CHANNEL + ":AMPLitude?")
    def _whole_rms(self, call: Call) -> str:
        return numbers(self._channel(call).rms())

    @command(_HARMONICS + ":STATe", 1)
    def _set_harmonics_state(self, call: Call) -> None:
        channel = self._channel(call)
        channel.harmonics_on = call.boolean()
        channel.fluctuation.on &= channel.harmonics_on

    @command(_HARMONICS + ":STATe?")
    def _harmonics_state(self, call: Call) -> str:
        return flag(self._channel(call).harmonics_on)

    def _unit(self, call: Call, order: int) -> str:
        return "ABS" if order == 1 else self._amplitude_units[str(call.keys[1])[:4]]

    @staticmethod
    def _total(channel: Channel) -> float:
        return math.hypot(*(rms for rms, _ in channel.harmonics.values()))

    @command(_HARMONICS + ":HARMonic#", 2)
    def _set_harmonic(self, call: Call) -> None:
        channel, order = self._channel(call), call.suffix(2, 0, 100)
        rms, angle, unit = call.number(0), call.number(1), self._unit(call, order)
        angle = math.degrees(angle) if self._angle_unit == "RAD" else angle
        fundamental, shift = channel.harmonics[1]
        if unit == "PFUN":
            rms *= fundamental / 100
        elif unit == "DBF":
            rms = fundamental * 10 ** (-abs(rms) / 20)
        elif unit == "PRMS":  # the total is kept, at the fundamental's expense
            rms *= self._total(channel) / 100
            square = fundamental**2 + channel.harmonics.get(order, (0, 0))[0] ** 2 - rms * rms
            if square < 0:
                raise ScpiError(-222)
            fundamental = math.sqrt(square)
        limit = channel.range[1] * {0: 0.5, 1: 1.0}.get(order, 0.3) * SLACK
        fixed_angle = order == 0 or (order == 1 and channel.name == "L1.voltage")
        widest_angle = 0 if fixed_angle else 180 * SLACK
        if abs(rms) > limit or (rms < 0 and order) or abs(angle) > widest_angle:
            raise ScpiError(-222)
        channel.harmonics[1] = fundamental, shift
        channel.harmonics[order] = rms, angle

    def _term(self, call: Call, order: int) -> tuple[float, float]:
        """A harmonic in the present units."""
        channel, unit = self._channel(call), self._unit(call, order)
        rms, angle = channel.harmonics.get(order, (0.0, 0.0))
        if unit != "ABS":
            whole = self._total(channel) if unit == "PRMS" else channel.harmonics[1][0]
            ratio = rms / whole if whole else 0.0
            rms = 20 * math.log10(max(abs(ratio), 1e-10)) if unit == "DBF" else 100 * ratio
        return rms, math.radians(angle) if self._angle_unit == "RAD" else angle

    @command(_HARMONICS + ":HARMonic#?", 0, 1)
    def _harmonic(self, call: Call) -> str:
        term = self._term(call, call.suffix(2, 0, 100))
        return numbers(*asked(call, term, "AMPLitude", "PANGle"))

    @command(_HARMONICS + ":HARMonic#:{AMPLitude|PANGle}?")
    def _harmonic_part(self, call: Call) -> str:
        term = self._term(call, call.suffix(2, 0, 100))
        return numbers(term[str(call.keys[3]).startswith("PANG")])

    @command(_HARMONICS + ":ALL?", 0, 1)
    def _all_harmonics(self, call: Call) -> str:
        orders = range(1, max(self._channel(call).harmonics) + 1)
        terms = (self._term(call, order) for order in orders)
        return ",".join(numbers(*asked(call, term, "AMPLitude", "PANGle")) for term in terms)

    @command(_HARMONICS + ":CLEar")
    def _clear_harmonics(self, call: Call) -> None:
        channel = self._channel(call)
        channel.harmonics = {1: channel.harmonics[1]}

    @command(_HARMONICS + ":AMPLitude", 1)
    def _rescale(self, call: Call) -> None:
        channel = self._channel(call)
        wanted, total = call.number(0, 0, channel.range[1]), self._total(channel)
        for order, (rms, angle) in channel.harmonics.items():
            channel.harmonics[order] = wanted * (rms / total if total else order == 1), angle

    @command(_HARMONICS + ":AMPLitude?")
    def _amplitude(self, call: Call) -> str:
        return numbers(self._total(self._channel(call)))
