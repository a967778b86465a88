"""The Fluke 6105A family's command language."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable

from .._scpi import Call, ScpiDevice, ScpiError, command
from ._source import SLACK, Channel, Envelope, Source

_C = "SOURce:PHASe#:{VOLTage|CURRent}"
_HARMONICS = _C + ":MHARmonics"
_ENVELOPE = _C + ":{FHARmonics|FLICker}"


def _number(*values: float) -> str:
    """Like 1.44E1."""
    texts = []
    for value in values:
        mantissa, exponent = f"{value + 0.0:.11E}".split("E")
        texts.append(f"{mantissa[:-10]}{mantissa[-10:].rstrip('0')}E{int(exponent)}")
    return ",".join(texts)


def _flag(value: bool) -> str:
    return str(int(value))


class Calibrator(ScpiDevice):
    """A single value is checked when it is sent, and the whole waveform when it goes live."""

    no_error = '0,"No error"'

    def __init__(self, source: Source, before_output_on: Callable[[], None]) -> None:
        super().__init__(f"Fluke Ltd,{source.spec.model},SIMULATED,1.00")
        self._source = source
        self._before_output_on = before_output_on
        self.reset()

    def reset(self) -> None:
        self._source.reset()
        self._amplitude_units = {"VOLT": "ABS", "CURR": "ABS"}
        self._angle_unit = "DEG"
        self._switches = {"SENS": False, "ROSC": False}

    def run(self, handler: Callable[[Call], str | None], call: Call, header: str) -> str | None:
        source = self._source
        if header.endswith("?") or not header.startswith("SOUR"):
            return handler(call)
        if source.on:
            before = source.frequency, copy.deepcopy(source.channels)
            handler(call)
            if objection := source.objection():
                source.frequency, source.channels = before
                raise ScpiError(-221, objection)
        else:
            handler(call)
        source.changed(self.now)
        return None

    def _channel(self, call: Call) -> Channel:
        kind = "voltage" if str(call.keys[1]).startswith("VOLT") else "current"
        name = f"L{call.suffix(0, 1, 4)}.{kind}"
        if name not in self._source.channels:
            raise ScpiError(-241, "phase not fitted")
        return self._source.channels[name]

    def _envelope(self, call: Call) -> Envelope:
        channel = self._channel(call)
        return channel.flicker if str(call.keys[2]).startswith("FLIC") else channel.fluctuation

    @command("*OPT?")
    def _options(self, call: Call) -> str:
        spec = self._source.spec
        mask = spec.option_80a + 64 * spec.option_50a
        return ",".join(f"0,{mask if phase < spec.phases else 0}" for phase in range(4))

    @command("OUTPut[:STATe]", 1)
    def _set_output(self, call: Call) -> None:
        source = self._source
        if not call.boolean():
            source.on = False
        elif objection := source.objection():
            raise ScpiError(-221, objection)
        elif not any(channel.on for channel in source.channels.values()):
            raise ScpiError(-221, "no channel is enabled")
        elif not source.on:
            self._before_output_on()
            source.switch_on(self.now)

    @command("OUTPut[:STATe]?")
    def _output_state(self, call: Call) -> str:
        return _flag(self._source.on)

    @command("OUTPut:{SENSe|ROSCillator}[:STATe]", 1)
    def _set_switch(self, call: Call) -> None:
        self._switches[str(call.keys[0])[:4]] = call.boolean()

    @command("OUTPut:{SENSe|ROSCillator}[:STATe]?")
    def _switch(self, call: Call) -> str:
        return _flag(self._switches[str(call.keys[0])[:4]])

    @command("OUTPut:RAMP:TIME", 1)
    def _set_ramp(self, call: Call) -> None:
        self._source.ramp_time = call.number(0, 0, 10)

    @command("OUTPut:RAMP:TIME?")
    def _ramp(self, call: Call) -> str:
        return _number(self._source.ramp_time)

    @command("UNIT:MHARmonics:{VOLTage|CURRent}", 1)
    def _set_amplitude_unit(self, call: Call) -> None:
        unit = call.choice("ABSolute", "PRMS", "PFUNdamental", "DBFundamental")
        self._amplitude_units[str(call.keys[0])[:4]] = unit

    @command("UNIT:MHARmonics:{VOLTage|CURRent}?")
    def _amplitude_unit(self, call: Call) -> str:
        return self._amplitude_units[str(call.keys[0])[:4]]

    @command("UNIT:ANGLe", 1)
    def _set_angle_unit(self, call: Call) -> None:
        self._angle_unit = call.choice("DEGrees", "RADians")

    @command("UNIT:ANGLe?")
    def _get_angle_unit(self, call: Call) -> str:
        return self._angle_unit

    @command("SOURce:FREQuency", 1)
    def _set_frequency(self, call: Call) -> None:
        self._source.frequency = round(call.number(0, 16, 850), 1)

    @command("SOURce:FREQuency?")
    def _frequency(self, call: Call) -> str:
        return _number(self._source.frequency)

    @command("SOURce:PHASe#:FITTed?")
    def _fitted(self, call: Call) -> str:
        return _flag(call.suffix(0, 1, 4) <= self._source.spec.phases)

    @command(_C + ":STATe", 1)
    def _set_state(self, call: Call) -> None:
        self._channel(call).on = call.boolean()

    @command(_C + ":STATe?")
    def _state(self, call: Call) -> str:
        return _flag(self._channel(call).on)

    @command(_C + ":RANGe", 2)
    def _set_range(self, call: Call) -> None:
        channel = self._channel(call)
        low = call.number(0, 0)
        high = call.number(1, low)
        for bottom, top in self._source.ranges(channel.name):
            if (bottom <= low or (low == 0 and channel.is_voltage)) and high <= top:
                if self._source.on and (bottom, top) != channel.range:
                    raise ScpiError(-221, "a range change needs the output off")
                channel.range = bottom, top
                return
        raise ScpiError(-222)

    @command(_C + ":RANGe?")
    def _range(self, call: Call) -> str:
        return _number(*self._channel(call).range)

    @command(_HARMONICS + ":STATe", 1)
    def _set_harmonics_state(self, call: Call) -> None:
        channel = self._channel(call)
        channel.harmonics_on = call.boolean()
        channel.fluctuation.on &= channel.harmonics_on

    @command(_HARMONICS + ":STATe?")
    def _harmonics_state(self, call: Call) -> str:
        return _flag(self._channel(call).harmonics_on)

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
        if abs(rms) > limit or (rms < 0 and order) or abs(angle) > 180 * SLACK * (not fixed_angle):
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
        if call.parameters:
            return _number(term[call.choice("AMPLitude", "PANGle") == "PANG"])
        return _number(*term)

    @command(_HARMONICS + ":HARMonic#:{AMPLitude|PANGle}?")
    def _harmonic_part(self, call: Call) -> str:
        term = self._term(call, call.suffix(2, 0, 100))
        return _number(term[str(call.keys[3]).startswith("PANG")])

    @command(_HARMONICS + ":ALL?")
    def _all_harmonics(self, call: Call) -> str:
        orders = range(1, max(self._channel(call).harmonics) + 1)
        return ",".join(_number(*self._term(call, order)) for order in orders)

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
        return _number(self._total(self._channel(call)))

    @command(_ENVELOPE + ":STATe", 1)
    def _set_envelope_state(self, call: Call) -> None:
        channel, envelope, on = self._channel(call), self._envelope(call), call.boolean()
        if on and envelope is channel.fluctuation and not channel.harmonics_on:
            raise ScpiError(-221, "harmonics are off")
        if on and (channel.fluctuation if envelope is channel.flicker else channel.flicker).on:
            raise ScpiError(-221, "flicker and fluctuating harmonics exclude each other")
        envelope.on = on

    @command(_ENVELOPE + ":STATe?")
    def _envelope_state(self, call: Call) -> str:
        return _flag(self._envelope(call).on)

    @command(_ENVELOPE + ":SHAPe", 1)
    def _set_shape(self, call: Call) -> None:
        self._envelope(call).shape = call.choice("RECTangular", "SINusoidal", "SQUare")

    @command(_ENVELOPE + ":SHAPe?")
    def _shape(self, call: Call) -> str:
        return self._envelope(call).shape

    @command(_ENVELOPE + ":DUTY", 1)
    def _set_duty(self, call: Call) -> None:
        self._envelope(call).duty = call.number(0, 0.01, 99.99)

    @command(_ENVELOPE + ":DUTY?")
    def _duty(self, call: Call) -> str:
        return _number(self._envelope(call).duty)

    @command(_C + ":FHARmonics:CLEar")
    def _clear_fluctuation(self, call: Call) -> None:
        self._channel(call).fluctuating.clear()

    @command(_C + ":FHARmonics:FLUCtuate#", 1)
    def _set_fluctuating(self, call: Call) -> None:
        orders = self._channel(call).fluctuating
        (orders.add if call.boolean() else orders.discard)(call.suffix(2, 1, 100))

    @command(_C + ":FHARmonics:FLUCtuate#?")
    def _fluctuating(self, call: Call) -> str:
        return _flag(call.suffix(2, 1, 100) in self._channel(call).fluctuating)

    @command(_C + ":FHARmonics:ALL?")
    def _all_fluctuating(self, call: Call) -> str:
        return ",".join(_flag(k in self._channel(call).fluctuating) for k in range(1, 101))

    @command(_C + ":FHARmonics:MODulation", 2)
    def _set_modulation(self, call: Call) -> None:
        envelope = self._channel(call).fluctuation
        envelope.depth, envelope.rate = call.number(0, 0, 100), call.number(1, 0.008, 30)

    @command(_C + ":FHARmonics:MODulation?")
    def _modulation(self, call: Call) -> str:
        envelope = self._channel(call).fluctuation
        return _number(envelope.depth, envelope.rate)

    @command(_C + ":FLICker:DEPTh", 1)
    def _set_flicker_depth(self, call: Call) -> None:
        self._channel(call).flicker.depth = call.number(0, 0, 60)

    @command(_C + ":FLICker:DEPTh?")
    def _flicker_depth(self, call: Call) -> str:
        return _number(self._channel(call).flicker.depth)

    @command(_C + ":FLICker:FREQuency", 1)
    def _set_flicker_rate(self, call: Call) -> None:
        flicker = self._channel(call).flicker
        flicker.rate = call.number(0, 1, 4800) if flicker.per_minute else call.number(0, 0.5, 40)

    @command(_C + ":FLICker:FREQuency?")
    def _flicker_rate(self, call: Call) -> str:
        return _number(self._channel(call).flicker.rate)

    @command(_C + ":FLICker:FREQuency:UNIT", 1)
    def _set_flicker_unit(self, call: Call) -> None:
        flicker = self._channel(call).flicker
        flicker.per_minute = call.choice("HZ", "CPM") == "CPM"
        flicker.rate = 1.0 if flicker.per_minute else 0.5

    @command(_C + ":FLICker:FREQuency:UNIT?")
    def _flicker_unit(self, call: Call) -> str:
        return "CPM" if self._channel(call).flicker.per_minute else "HZ"

    @command(_C + ":IHARmonics:STATe", 1)
    def _set_interharmonics_state(self, call: Call) -> None:
        self._channel(call).interharmonics_on = call.boolean()

    @command(_C + ":IHARmonics:STATe?")
    def _interharmonics_state(self, call: Call) -> str:
        return _flag(self._channel(call).interharmonics_on)

    @command(_C + ":IHARmonics:SIGNal#", 1, 3)
    def _set_interharmonic(self, call: Call) -> None:
        channel, number = self._channel(call), call.suffix(2, 1, 2)
        _, rms, hertz = channel.interharmonics[number]
        if len(call.parameters) == 3:
            rms = call.number(1, 0, 0.3 * channel.range[1] * SLACK)
            hertz = call.number(2, 16, 9000)
        channel.interharmonics[number] = call.boolean(), rms, hertz

    @command(_C + ":IHARmonics:SIGNal#?")
    def _interharmonic(self, call: Call) -> str:
        on, rms, hertz = self._channel(call).interharmonics[call.suffix(2, 1, 2)]
        return f"{_flag(on)},{_number(rms, hertz)}"
