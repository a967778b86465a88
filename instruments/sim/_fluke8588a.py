"""An 8588A or 8558A, as far as it digitizes a voltage."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._device import OutputBuffer, not_modelled
from ._sampler import Programme
from ._scpi import Call, NotModelled, ScpiError, command
from ._scpi_digitizer import ScpiDigitizer, block, bounded, listed, range_for, real
from ._waveform import Floats
from ._wiring import MeterWiring

_TICK = 200e-9
_MEMORY = 10_000_000
_COUNT = 1.0124046414e-9  # of the range, in PACK,4
_STEP = 16384  # counts, for the converter's 18 bits
_NOISE = 1.2  # steps rms in one conversion
_SETTLING = 0.1  # seconds that an automatic delay waits
_NO_VALUE = "9.91E+37"
_LAYER = "{TRIGger|ARM:LAYer#}"
_DIGITIZE = "[SENSe:]DIGitize"
_DIGITIZING = ("DIG:VOLT", "DIGITIZE:VOLTAGE", "DIG:VOLTAGE", "DIGITIZE:VOLT")


@dataclass
class _Layer:
    source: str = "IMM"
    count: int = 1
    delay: float = 0.0
    automatic_delay: bool = True
    timer: float = _TICK


class Meter(ScpiDigitizer):
    no_error = '0,"No error"'
    unmodelled = (
        "[SENSe:]{VOLTage|CURRent|RESistance|FRESistance|FREQuency|CAPacitance|TEMPerature}~",
        _DIGITIZE + ":CURRent~",
        _LAYER + ":{ECOunt|LEVel|SLOPe|FILTer|COUPling}~",
        "{CONFigure|MEASure|CALibration|CALCulate|ROUTe|STATus|FNOW}~",
    )

    def __init__(self, wiring: MeterWiring, **options: object) -> None:
        spec = wiring.front.spec
        self._on_usb = spec.resource.upper().startswith("USB")
        self._on_gpib = "GPIB" in spec.resource.upper()
        super().__init__(f"FLUKE,{spec.model},SIMULATED,1.31", wiring, _MEMORY)

    def reset(self) -> None:
        self._sampler.stop(self.now)
        self._digitizing = False
        self._range, self._aperture = 10.0, 0.0
        self._coupling, self._filter = "DCA", "3MHZ"
        self._size, self._swapped = 0, False  # a size of 0 is ASCII
        self._counts: list[NDArray[np.int32]] = []
        self._counts_range = self._range
        self._unread = OutputBuffer()
        self._sending = self._complained = False
        self._reset_layers()

    def _reset_layers(self) -> None:
        self._layers = [_Layer(), _Layer(), _Layer()]  # the trigger, and arming layers 1 and 2
        self._edge, self._holds_off = "NEG,TTL", True

    # On USB, readings that were asked for stay in the way until they are read, or until *RST.

    def _set_unread_aside(self) -> None:
        if self._on_usb and self._sending and self._output:
            self._unread, self._output = self._output, OutputBuffer()
        self._sending = False

    def write(self, data: bytes, end: bool) -> int:
        self._set_unread_aside()
        return super().write(data, end)

    def clear(self) -> None:
        self._set_unread_aside()
        super().clear()

    def address_to_talk(self) -> None:
        if not self._unread:
            super().address_to_talk()

    def read(self, count: int, termination: int | None) -> tuple[bytes, bool]:
        return (self._unread or self._output).take(count, termination)

    def _programme(self) -> Programme:
        trigger, arm, outer = self._layers
        if not self._digitizing:
            raise NotModelled("readings of any function but DIG:VOLT")
        if outer.source != "IMM" or arm.source == "TIM" or trigger.source == "BUS":
            raise NotModelled("these sources of the arming and trigger layers")
        if arm.delay or outer.delay:
            raise NotModelled("delays in the arming layers")
        if trigger.count * arm.count * outer.count > _MEMORY:
            raise ScpiError(-221, "too many readings for the memory")
        self._counts, self._counts_range, self._complained = [], self._range, False
        conversions = round(self._aperture / _TICK) + 1
        busy = conversions * _TICK
        return Programme(
            function="DIGV",
            range=self._range,
            aperture=busy,
            noise=_NOISE * _STEP * _COUNT * self._range / math.sqrt(conversions),
            start=arm.source,
            bursts=arm.count * outer.count,
            readings=trigger.count,
            interval={"IMM": busy, "TIM": trigger.timer, "EXT": None}[trigger.source],
            busy=busy,
            delay=trigger.delay,
            grid=_TICK if trigger.source == "EXT" else 0.0,
            deaf=_SETTLING if any(layer.automatic_delay for layer in self._layers) else 0.0,
        )

    def _too_fast(self) -> None:
        if not self._complained:
            self.report(ScpiError(-211, "trigger too fast"))
        self._complained = True

    def _store(self, volts: Floats, programme: Programme) -> None:
        counts = volts / (_COUNT * programme.range)
        if self._wiring.quantisation:
            step = _STEP / round(programme.aperture / _TICK)
            counts = step * np.round(counts / step)
        self._counts.append(np.clip(np.round(counts), -(2**31), 2**31 - _STEP).astype(np.int32))

    def _stored(self) -> str:
        if not self._counts:
            return _NO_VALUE
        self._counts = [counts := np.concatenate(self._counts)]
        self._sending = True
        if not self._size:
            return listed(counts * _COUNT * self._counts_range)
        if self._size == 2:
            counts = np.minimum(np.round(counts / 2**16), 2**15 - 1)
        words = np.zeros(
            (counts.size, 8 // self._size if self._on_gpib else 1),
            f"{'<' if self._swapped else '>'}i{self._size}",
        )
        words[:, 0] = counts
        return block(words.tobytes())

    @command("[SENSe:]FUNCtion", 1)
    def _set_function(self, call: Call) -> None:
        name = call.parameters[0]
        if name[:1] not in ("'", '"'):
            raise ScpiError(-104)
        if name[1:-1] not in _DIGITIZING:
            raise NotModelled(f"the function {name}")
        self._digitizing = True

    @command("[SENSe:]FUNCtion?")
    def _function(self, call: Call) -> str:
        return '"DIG:VOLT"' if self._digitizing else '"VOLT:DC"'

    @command(_DIGITIZE + ":VOLTage:RANGe", 1)
    def _set_range(self, call: Call) -> None:
        self._range = range_for(call)

    @command(_DIGITIZE + ":VOLTage:COUPling:SIGNal", 1)
    def _set_coupling(self, call: Call) -> None:
        coupling = call.choice("DCAuto", "DC10M", "DC1M", "AC10M", "AC1M")
        if coupling.startswith("AC"):
            raise NotModelled("AC coupling")
        self._coupling = coupling

    @command(_DIGITIZE + ":FILTer", 1)
    def _set_filter(self, call: Call) -> None:
        self._filter = call.choice("OFF", "100K", "3MHZ")
        if self._filter != "3MHZ":
            not_modelled("the response with another filter than 3 MHz")

    @command(_DIGITIZE + ":APERture", 1)
    def _set_aperture(self, call: Call) -> None:
        seconds = bounded(call, 0, 3e-3, 0)
        step = _TICK if seconds <= 1e-3 else 100e-6
        self._aperture = step * round(seconds / step)

    @command(_DIGITIZE + ":{VOLTage:RANGe|VOLTage:COUPling:SIGNal|FILTer|APERture}?")
    def _input_setting(self, call: Call) -> str:
        last = str(call.keys[0]).rpartition(":")[2][:4]
        numbers = {"RANG": real(self._range), "APER": real(self._aperture)}
        return (numbers | {"SIGN": self._coupling, "FILT": self._filter})[last]

    def _layer(self, call: Call) -> _Layer:
        return self._layers[0 if call.keys[1] is None else call.suffix(1, 1, 2)]

    @command("TRIGger:RESet")
    def _reset_trigger(self, call: Call) -> None:
        self._reset_layers()

    @command(_LAYER + ":SOURce", 1)
    def _set_source(self, call: Call) -> None:
        ours = ("IMMediate", "EXTernal", "TIMer", "BUS")
        source = call.choice(*ours, "HOLD", "INTernal", "LINE", "MANual", "SYNChronous")
        if source not in ("IMM", "EXT", "TIM", "BUS"):
            raise NotModelled(f"the trigger source {source}")
        self._layer(call).source = source

    @command(_LAYER + ":COUNt", 1)
    def _set_count(self, call: Call) -> None:
        self._layer(call).count = round(bounded(call, 1, _MEMORY, 1))

    @command(_LAYER + ":TIMer", 1)
    def _set_timer(self, call: Call) -> None:
        self._layer(call).timer = _TICK * round(bounded(call, _TICK, 4e6, _TICK) / _TICK)

    @command(_LAYER + ":DELay", 1)
    def _set_delay(self, call: Call) -> None:
        self._layer(call).delay = bounded(call, 0, 4e6, 0)

    @command(_LAYER + ":DELay:AUTO", 1)
    def _set_automatic_delay(self, call: Call) -> None:
        self._layer(call).automatic_delay = call.boolean()

    @command(_LAYER + ":EXTernal", 2)
    def _set_edge(self, call: Call) -> None:
        edge = call.choice("NEGative", "POSitive"), call.choice("TTL", "BIPolar", position=1)
        if edge != ("NEG", "TTL"):
            raise NotModelled("any trigger edge but falling TTL")

    @command(_LAYER + ":{SOURce|COUNt|TIMer|DELay|EXTernal}?")
    def _layer_setting(self, call: Call) -> str:
        layer = self._layer(call)
        words = {"SOU": layer.source, "COU": str(layer.count), "EXT": self._edge}
        return (words | {"TIM": real(layer.timer), "DEL": real(layer.delay)})[str(call.keys[2])[:3]]

    @command(_LAYER + ":DELay:AUTO?")
    def _automatic_delay(self, call: Call) -> str:
        return str(int(self._layer(call).automatic_delay))

    @command("TRIGger:HOLDoff:AUTO", 1)
    def _set_hold_off(self, call: Call) -> None:
        self._holds_off = call.boolean()

    @command("TRIGger:HOLDoff:AUTO?")
    def _hold_off(self, call: Call) -> str:
        return str(int(self._holds_off))

    @command("FORMat[:DATA]", 1, 2)
    def _set_format(self, call: Call) -> None:
        if call.choice("ASCii", "PACKed") == "ASC":
            self._size = 0
        else:
            self._size = int(call.choice("2", "4", position=1)) if call.parameters[1:] else 2

    @command("FORMat[:DATA]?")
    def _format(self, call: Call) -> str:
        return {0: "ASC", 2: "PACK", 4: "PACK,4"}[self._size]

    @command("FORMat:BORDer", 1)
    def _set_byte_order(self, call: Call) -> None:
        self._swapped = call.choice("NORMal", "SWAPped") == "SWAP"

    @command("FORMat:SCALe?")
    def _scale(self, call: Call) -> str:
        """It is not 1 in ASCII, where it means nothing."""
        return f"{_COUNT * self._range * (1 if self._size == 4 else 2**16):.10e}"

    @command("DISPlay[:STATe]", 1)
    @command("CALCulate:SSTatistics:STATe", 1)
    @command("ROUTe:INPut:GUARd", 1)
    def _switch_without_effect(self, call: Call) -> None:
        call.boolean()

    @command("ROUTe:TERMinals", 1)
    def _set_terminals(self, call: Call) -> None:
        if call.choice("FRONt", "REAR") == "REAR":
            raise NotModelled("the rear terminals")

    @command("SYSTem:PRESet", 1)
    def _preset(self, call: Call) -> None:
        call.choice("FAST")
