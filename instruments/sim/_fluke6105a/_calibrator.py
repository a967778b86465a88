"""The Fluke 6105A family: the commands for its output, units, phases and terminals."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable

from .._edges import Train, TriggerLine
from .._scpi import Call, ScpiError, command
from ._channels import CHANNEL, flag, numbers
from ._disturbances import DisturbanceCommands
from ._source import Channel, Source

_AUXILIARY = {"6105A": "6106A", "6100B": "6101B", "6100A": "6101A"}
_REFERENCE_PULSES = ((32, 2048), (69, 1024), (128, 512), (256, 256), (512, 128), (math.inf, 64))


class Calibrator(DisturbanceCommands):
    """A single value is checked when it is sent, and the whole waveform when it goes live."""

    no_error = '0,"No error"'
    unmodelled = (
        CHANNEL + ":DIP:TRIGger:ODELay~",
        CHANNEL + ":FLICker:PST?",
        "[SOURce:]PHASe#:VOLTage:EFLicker~",
        "[SOURce:]PHASe#:CURRent:RANGe:VOLTage~",
        "[SOURce:]PHASe#:POWer~",
        "[SOURce:]FREQuency:{LINE|LOCKed}~",
        "[SOURce:]ENERgy~",
        "UNIT:FLICker~",
        "OUTPut:VOLTage:NLIMit~",
        "STATus~",
        "CALibration~",
        "SYSTem:{DATE|TIME|VERSion}~",
    )

    def __init__(
        self, source: Source, before_output_on: Callable[[], None], line: TriggerLine | None = None
    ) -> None:
        """`line` is the meters' trigger cable, if it is on the sample reference output."""
        super().__init__(f"Fluke Ltd,{source.spec.model},SIMULATED,1.00")
        self._source = source
        self._before_output_on = before_output_on
        self._trigger_line = line
        self._pulses: Train | None = None
        self.reset()

    def reset(self) -> None:
        self._source.reset()
        self._amplitude_units = {"VOLT": "ABS", "CURR": "ABS"}
        self._angle_unit = "DEG"
        self._switches = {"SENS": False, "ROSC": False}
        self._route = "UPP"

    def run(self, handler: Callable[[Call], str | None], call: Call, header: str) -> str | None:
        reply = self._obey(handler, call, header)
        self._pace()
        return reply

    def _pace(self) -> None:
        """The sample reference. It is not known to run in standby, so here it does not."""
        source = self._source
        if not (self._trigger_line and self._switches["ROSC"] and source.on):
            if self._pulses:
                self._pulses.stop(self.now)
            self._pulses = None
        elif self._pulses is None:
            cycle = 1 / (source.frequency * (1 + source.timebase))
            count = next(count for top, count in _REFERENCE_PULSES if source.frequency <= top)
            train = Train(self.now, -self.now % cycle, cycle / count, math.inf, cycle=cycle)
            self._pulses = self._trigger_line.send(train)

    def _obey(self, handler: Callable[[Call], str | None], call: Call, header: str) -> str | None:
        source = self._source
        if header.endswith("?") or header.startswith(("*", "INP", "OUTP", "UNIT")):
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

    @command("*OPT?")
    def _options(self, call: Call) -> str:
        spec = self._source.spec
        mask = (1 if spec.option_80a else 0) + (64 if spec.option_50a else 0)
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
        return flag(self._source.on)

    @command("OUTPut:{SENSe|ROSCillator}[:STATe]", 1)
    def _set_switch(self, call: Call) -> None:
        self._switches[str(call.keys[0])[:4]] = call.boolean()

    @command("OUTPut:{SENSe|ROSCillator}[:STATe]?")
    def _switch(self, call: Call) -> str:
        return flag(self._switches[str(call.keys[0])[:4]])

    @command("OUTPut:RAMP:TIME", 1)
    def _set_ramp(self, call: Call) -> None:
        self._source.ramp_time = call.number(0, 0, 10)

    @command("OUTPut:RAMP:TIME?")
    def _ramp(self, call: Call) -> str:
        return numbers(self._source.ramp_time)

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

    @command("[SOURce:]FREQuency", 1)
    def _set_frequency(self, call: Call) -> None:
        self._source.frequency = round(call.number(0, 16, 850), 1)

    @command("[SOURce:]FREQuency?")
    def _frequency(self, call: Call) -> str:
        return numbers(self._source.frequency)

    @command("[SOURce:]PHASe#:FITTed?")
    def _fitted(self, call: Call) -> str:
        return flag(call.suffix(0, 1, 4) <= self._source.spec.phases)

    def _line(self, call: Call) -> str:
        phase = call.suffix(0, 1, 4)
        if phase > self._source.spec.phases:
            raise ScpiError(-241, "phase not fitted")
        return f"L{phase}"

    @command("[SOURce:]PHASe#:SERial?")
    def _serial(self, call: Call) -> str:
        line = self._line(call)
        return '"SIMULATED"' if line == "L1" else f'"SIMULATED-{line}"'

    @command("[SOURce:]PHASe#:MODel?")
    def _model(self, call: Call) -> str:
        model = self._source.spec.model
        return f'"{model if self._line(call) == "L1" else _AUXILIARY[model]}"'

    @command("[SOURce:]PHASe#:POWer[:WATT]?")
    def _watts(self, call: Call) -> str:
        return numbers(self._source.set_power(self._line(call)))

    def _require_50a(self) -> None:
        if not self._source.spec.option_50a:
            raise ScpiError(-241, "the 50 A option is not fitted")

    def _reroute(self, call: Call, channels: list[Channel]) -> str:
        self._require_50a()
        route = call.choice("UPPer", "LOWer")
        if self._source.on and any(channel.route != route for channel in channels):
            raise ScpiError(-221, "a change of terminals needs the output off")
        for channel in channels:
            channel.route = route
        return route

    @command("[SOURce:]TERMinal:ROUTe", 1)
    def _set_common_route(self, call: Call) -> None:
        currents = [each for each in self._source.channels.values() if not each.is_voltage]
        self._route = self._reroute(call, currents)

    @command("[SOURce:]TERMinal:ROUTe?")
    def _common_route(self, call: Call) -> str:
        self._require_50a()
        return self._route

    @command("[SOURce:]PHASe#:{CURRent}:TERMinal[:ROUTe]", 1)
    def _set_own_route(self, call: Call) -> None:
        self._reroute(call, [self._channel(call)])

    @command("[SOURce:]PHASe#:{CURRent}:TERMinal[:ROUTe]?")
    def _own_route(self, call: Call) -> str:
        self._require_50a()
        return self._channel(call).route
