"""The commands for fluctuating harmonics, flicker, inter-harmonics and dips."""

from __future__ import annotations

from .._scpi import Call, NotModelled, ScpiError, command
from ._channels import CHANNEL, ChannelCommands, asked, flag, numbers
from ._source import SLACK, Envelope

_ENVELOPE = CHANNEL + ":{FHARmonics|FLICker}"


class DisturbanceCommands(ChannelCommands):
    def _envelope(self, call: Call) -> Envelope:
        channel = self._channel(call)
        return channel.flicker if str(call.keys[2]).startswith("FLIC") else channel.fluctuation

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
        return flag(self._envelope(call).on)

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
        return numbers(self._envelope(call).duty)

    @command(CHANNEL + ":FHARmonics:CLEar")
    def _clear_fluctuation(self, call: Call) -> None:
        self._channel(call).fluctuating.clear()

    @command(CHANNEL + ":FHARmonics:FLUCtuate#", 1)
    def _set_fluctuating(self, call: Call) -> None:
        orders = self._channel(call).fluctuating
        (orders.add if call.boolean() else orders.discard)(call.suffix(2, 1, 100))

    @command(CHANNEL + ":FHARmonics:FLUCtuate#?")
    def _fluctuating(self, call: Call) -> str:
        return flag(call.suffix(2, 1, 100) in self._channel(call).fluctuating)

    @command(CHANNEL + ":FHARmonics:ALL?")
    def _all_fluctuating(self, call: Call) -> str:
        return ",".join(flag(k in self._channel(call).fluctuating) for k in range(1, 101))

    @command(CHANNEL + ":FHARmonics:MODulation", 2)
    def _set_modulation(self, call: Call) -> None:
        envelope = self._channel(call).fluctuation
        envelope.depth, envelope.rate = call.number(0, 0, 100), call.number(1, 0.008, 30)

    @command(CHANNEL + ":FHARmonics:MODulation?", 0, 1)
    def _modulation(self, call: Call) -> str:
        envelope = self._channel(call).fluctuation
        return numbers(*asked(call, (envelope.depth, envelope.rate), "DEPTh", "FREQuency"))

    @command(CHANNEL + ":FLICker:DEPTh", 1)
    def _set_flicker_depth(self, call: Call) -> None:
        self._channel(call).flicker.depth = call.number(0, 0, 60)

    @command(CHANNEL + ":FLICker:DEPTh?")
    def _flicker_depth(self, call: Call) -> str:
        return numbers(self._channel(call).flicker.depth)

    @command(CHANNEL + ":FLICker:FREQuency", 1)
    def _set_flicker_rate(self, call: Call) -> None:
        flicker = self._channel(call).flicker
        flicker.rate = call.number(0, 1, 4800) if flicker.per_minute else call.number(0, 0.5, 40)

    @command(CHANNEL + ":FLICker:FREQuency?")
    def _flicker_rate(self, call: Call) -> str:
        return numbers(self._channel(call).flicker.rate)

    @command(CHANNEL + ":FLICker:FREQuency:UNIT", 1)
    def _set_flicker_unit(self, call: Call) -> None:
        flicker = self._channel(call).flicker
        flicker.per_minute = call.choice("HZ", "CPM") == "CPM"
        flicker.rate = 1.0 if flicker.per_minute else 0.5

    @command(CHANNEL + ":FLICker:FREQuency:UNIT?")
    def _flicker_unit(self, call: Call) -> str:
        return "CPM" if self._channel(call).flicker.per_minute else "HZ"

    @command(CHANNEL + ":IHARmonics:STATe", 1)
    def _set_interharmonics_state(self, call: Call) -> None:
        self._channel(call).interharmonics_on = call.boolean()

    @command(CHANNEL + ":IHARmonics:STATe?")
    def _interharmonics_state(self, call: Call) -> str:
        return flag(self._channel(call).interharmonics_on)

    @command(CHANNEL + ":IHARmonics:SIGNal#", 1, 3)
    def _set_interharmonic(self, call: Call) -> None:
        channel, number = self._channel(call), call.suffix(2, 1, 2)
        _, amplitude, hertz = channel.interharmonics[number]
        if len(call.parameters) == 3:
            largest = 100 if channel.interharmonics_in_percent else 0.3 * channel.range[1]
            amplitude = call.number(1, 0, largest * SLACK)
            hertz = call.number(2, 16, 9000)
        channel.interharmonics[number] = call.boolean(), amplitude, hertz

    @command(CHANNEL + ":IHARmonics:SIGNal#?", 0, 1)
    def _interharmonic(self, call: Call) -> str:
        on, amplitude, hertz = self._channel(call).interharmonics[call.suffix(2, 1, 2)]
        replies = {"STAT": flag(on), "AMPL": numbers(amplitude), "FREQ": numbers(hertz)}
        if call.parameters:
            return replies[call.choice("STATe", "AMPLitude", "FREQuency")]
        return ",".join(replies.values())

    @command(CHANNEL + ":DIP:STATe", 1)
    def _set_dip_state(self, call: Call) -> None:
        dip, on = self._channel(call).dip, call.boolean()
        if on and (dip.trigger, dip.holdoff[0]) != ("EONE", "PHAS"):
            raise NotModelled("a dip that repeats, or starts after a delay")
        dip.on = on

    @command(CHANNEL + ":DIP:STATe?")
    def _dip_state(self, call: Call) -> str:
        return flag(self._channel(call).dip.on)

    @command(CHANNEL + ":DIP:ENVelope", 5)
    def _set_dip_envelope(self, call: Call) -> None:
        limits = ((0, 140), (1e-4, 30), (1e-3, 60), (1e-4, 30), (0, 60))
        values = tuple(call.number(place, *limit) for place, limit in enumerate(limits))
        self._channel(call).dip.envelope = values

    @command(CHANNEL + ":DIP:ENVelope?")
    def _dip_envelope(self, call: Call) -> str:
        return numbers(*self._channel(call).dip.envelope)

    @command(CHANNEL + ":DIP:TRIGger:INPut", 1)
    def _set_dip_trigger(self, call: Call) -> None:
        self._channel(call).dip.trigger = call.choice("FREE", "EONE", "EREPeat")

    @command(CHANNEL + ":DIP:TRIGger:INPut?")
    def _dip_trigger(self, call: Call) -> str:
        return self._channel(call).dip.trigger

    @command(CHANNEL + ":DIP:TRIGger:HOLDoff", 2)
    def _set_dip_holdoff(self, call: Call) -> None:
        word = call.choice("PHASe", "DELay")
        limits = (-180, 180) if word == "PHAS" else (0, 60)
        self._channel(call).dip.holdoff = word, call.number(1, *limits)

    @command(CHANNEL + ":DIP:TRIGger:HOLDoff?")
    def _dip_holdoff(self, call: Call) -> str:
        word, value = self._channel(call).dip.holdoff
        return f"{word},{numbers(value)}"

    @command("UNIT:DIP:TIME", 1)
    def _set_dip_unit(self, call: Call) -> None:
        if call.choice("SEConds", "CYCLes") != "SEC":
            raise NotModelled("dip times in cycles")

    @command("UNIT:DIP:TIME?")
    def _dip_unit(self, call: Call) -> str:
        return "SEC"

    @command("INPut:DIP:TRIGger")
    def _trigger_dips(self, call: Call) -> None:
        source = self._source
        if not (source.on and any(each.dip.on for each in source.channels.values())):
            raise ScpiError(-221, "no dip is waiting for a trigger")
        source.trigger_dips(self.now)
