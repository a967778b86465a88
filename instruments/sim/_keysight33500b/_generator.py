"""A 33500B. Channel 1 is the sample clock; channel 2 is wired to nothing."""

from __future__ import annotations

import math
from collections.abc import Callable

from .._device import not_modelled
from .._edges import Train, TriggerLine
from .._scpi import Call, ScpiError, command
from ._channel import Channel
from ._settings import SOURCE, Settings

_SHORTEST_TRIGGER = 250e-9
_LATENCY = 1e-6
_LONGEST_TEXT = 40


class Generator(Settings):
    no_error = '+0,"No error"'
    unmodelled = (
        SOURCE + "{AM|FM|PM|PWM|BPSK|FSKey|SUM|SWEep|LIST|MARKer|DATA|COMBine|RATE|TRACk}~",
        SOURCE + "FUNCtion:{ARBitrary|NOISe|PRBS}~",
        SOURCE + "APPLy:{ARBitrary|NOISe|PRBS}",
        SOURCE + "FREQuency:{STARt|STOP|CENTer|SPAN|COUPle}~",
        SOURCE + "VOLTage:{LIMit|COUPle}~",
        "OUTPut#:MODE~",
        "OUTPut:TRIGger:{SLOPe|SOURce}~",
        "TRIGger#:LEVel~",
        "INITiate#~",
        "{CALibration|FORMat|HCOPy|LXI|MEMory|MMEMory|STATus|UNIT}~",
        "DISPlay:{FOCus|UNIT|VIEW}~",
        "SYSTem:{BEEPer:STATe|CLICk|COMMunicate|DATE|TIME|LICense|LOCK|SECurity}~",
        "*{SAV|RCL|PSC|LRN|CAL}~",
    )

    def __init__(self, timebase: float, line: TriggerLine, reference_wired: bool = False) -> None:
        super().__init__("Agilent Technologies,33522B,SIMULATED,5.00-1.19-2.00-58-00")
        self._timebase = timebase
        self._line = line
        self._reference_wired = reference_wired
        self._train: Train | None = None
        self.reset()

    def reset(self) -> None:
        self.channels = Channel(), Channel()
        self._reference, self._reference_auto = "INT", True
        self._connectors = {"SYNC": True, "TRIG": False}
        self._sync_source = "CH1"
        self._display = True
        self._burst_end = 0.0

    def busy_until(self) -> float:
        return self._burst_end

    @property
    def _wired(self) -> Channel:
        return self.channels[0]

    def run(self, handler: Callable[[Call], str | None], call: Call, header: str) -> str | None:
        was_on, timing = self._wired.on, self._wired.timing()
        bursts = [(channel.cycles, channel.burst_period) for channel in self.channels]
        try:
            return handler(call)
        finally:  # a command that reports a conflict has taken effect too
            for channel, burst in zip(self.channels, bursts, strict=True):
                changed = burst != (channel.cycles, channel.burst_period)
                for adjustment in channel.resolve_conflicts(changed):
                    self.report(ScpiError(-221, adjustment))
            if self._wired.timing() != timing:
                self._restart(switched=self._wired.on != was_on)

    def _restart(self, switched: bool) -> None:
        channel = self._wired
        if self._train:
            self._train.stop(self.now)
        self._burst_end = 0.0
        if switched and channel.is_ttl():
            self._line.send(Train(self.now))  # the output relay's glitch
        repeats = {"IMM": channel.burst_period, "TIM": channel.trigger_timer}
        if not channel.burst:
            self._emit(math.inf)
        elif channel.burst_mode == "TRIG" and channel.trigger_source in repeats:
            if channel.cycles == 1:
                self._emit(math.inf, spacing=max(repeats[channel.trigger_source], channel.period))
                return
            if channel.on and channel.cycles < math.inf:
                not_modelled("the pauses between self-triggered bursts")
            self._emit(math.inf)

    def _emit(self, count: float, delay: float = 0.0, spacing: float | None = None) -> None:
        """Send `count` falling edges, if the meters can hear them."""
        channel = self._wired
        period = self._true(channel.period)
        highs = {"PULS": channel.width, "SQU": period * channel.duty / 100}
        high = highs.get(channel.shape, period / 2)
        if channel.on and channel.is_ttl() and min(high, period - high) >= _SHORTEST_TRIGGER:
            first = _LATENCY + delay + (0.0 if channel.polarity == "INV" else high)
            step = self._true(spacing) if spacing else period
            self._train = self._line.send(Train(self.now, first, step, count))

    def _true(self, seconds: float) -> float:
        return seconds / (1 + self._timebase)

    def trigger(self) -> None:
        armed = [
            channel
            for channel in self.channels
            if channel.burst and (channel.burst_mode, channel.trigger_source) == ("TRIG", "BUS")
        ]
        if not armed:
            self.report(ScpiError(-211))
        elif armed[0] is self._wired:
            self._fire()

    def _fire(self) -> None:
        channel = self._wired
        if self.now < self._burst_end:
            self.report(ScpiError(-211))
            return
        self._emit(channel.cycles, channel.trigger_delay)
        length = channel.cycles * self._true(channel.period)
        self._burst_end = self.now + 2 * _LATENCY + channel.trigger_delay + length

    @command("*TRG")
    def _bus_trigger(self, call: Call) -> None:
        self.trigger()

    @command("TRIGger#[:IMMediate]")
    def _immediate_trigger(self, call: Call) -> None:
        channel = self.channel(call)
        if not channel.burst or channel.trigger_source == "IMM":
            raise ScpiError(-211)
        if channel is self._wired:
            self._fire()

    @command("ABORt")
    def _abort(self, call: Call) -> None:
        if self._train and self.now < self._burst_end:
            self._train.stop(self.now)
        self._burst_end = 0.0

    @command("OUTPut:{SYNC|TRIGger}[:STATe]", 1)
    def _set_connector(self, call: Call) -> None:
        self._connectors[str(call.keys[0])[:4]] = call.boolean()

    @command("OUTPut:{SYNC|TRIGger}[:STATe]?")
    def _connector(self, call: Call) -> str:
        return str(int(self._connectors[str(call.keys[0])[:4]]))

    @command("OUTPut#:SYNC:SOURce", 1)
    def _set_sync_source(self, call: Call) -> None:
        self._sync_source = call.choice("CH1", "CH2")

    @command("OUTPut#:SYNC:SOURce?")
    def _get_sync_source(self, call: Call) -> str:
        return self._sync_source

    @command("DISPlay", 1)
    def _set_display(self, call: Call) -> None:
        self._display = call.boolean()

    @command("DISPlay?")
    def _get_display(self, call: Call) -> str:
        return str(int(self._display))

    @command("DISPlay:TEXT", *range(1, _LONGEST_TEXT))  # a comma in the text parts parameters
    @command("DISPlay:TEXT:CLEar")
    @command("SYSTem:BEEPer[:IMMediate]")
    @command(SOURCE + "PHASe:{SYNChronize|REFerence}")
    def _unobserved(self, call: Call) -> None:
        """Nothing on the bench sees the panel, or the phase between the channels."""

    @command("*OPT?")
    def _options(self, call: Call) -> str:
        return '"0"'

    @command("SYSTem:VERSion?")
    def _version(self, call: Call) -> str:
        return "1994.0"

    @command(SOURCE + "ROSCillator:SOURce", 1)
    def _set_reference(self, call: Call) -> None:
        self._reference, self._reference_auto = call.choice("INTernal", "EXTernal"), False

    @command(SOURCE + "ROSCillator:SOURce?")
    def _get_reference(self, call: Call) -> str:
        return self._reference

    @command(SOURCE + "ROSCillator:SOURce:AUTO", 1)
    def _set_reference_auto(self, call: Call) -> None:
        self._reference_auto = call.boolean()

    @command(SOURCE + "ROSCillator:SOURce:AUTO?")
    def _get_reference_auto(self, call: Call) -> str:
        return "ON" if self._reference_auto else "OFF"

    @command(SOURCE + "ROSCillator:SOURce:CURRent?")
    def _reference_in_use(self, call: Call) -> str:
        chosen = self._reference == "EXT" or self._reference_auto
        return "EXT" if chosen and self._reference_wired else "INT"
