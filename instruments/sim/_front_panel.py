"""A source that is on no bus. Its front panel has an address, through which a hand can reach it.

The commands are our own. On a bench with no source, this is whatever happens to be connected.
"""

from __future__ import annotations

from collections.abc import Callable

from ._plain_source import Accuracy, Dials, PlainSource
from ._scpi import Call, ScpiDevice, ScpiError, command
from ._waveform import Modulation
from ._wiring import SimulatedSource, SourceWiring

_CHANNEL = "{VOLTage|CURRent}#"
# The limit of the frequency's error, and all others: a workshop source, and a quiet supply.
_GRADES = {
    "manual": (100e-6, Accuracy(2e-3, 0.2, distortion=3e-4, offset=5e-4, noise=2e-4)),
    "none": (2e-3, Accuracy(0.03, 3.0, distortion=0.01, offset=5e-4, noise=2e-4)),
}


def build(wiring: SourceWiring) -> SimulatedSource:
    timebase, accuracy = _GRADES[wiring.spec.model]
    source = PlainSource(wiring.chance, timebase, lambda *_: accuracy)
    if wiring.spec.model == "none":  # what is connected has long been on
        source.settling_time = 0.0
    return SimulatedSource(FrontPanel(source, wiring.before_switching_on), source)


class FrontPanel(ScpiDevice):
    no_error = '0,"No error"'

    def __init__(self, source: PlainSource, before_output_on: Callable[[], None]) -> None:
        super().__init__("Source on no bus,FRONT PANEL,SIMULATED,1")
        self._source = source
        self._before_output_on = before_output_on

    def reset(self) -> None:
        self._source.reset()

    def run(self, handler: Callable[[Call], str | None], call: Call, header: str) -> str | None:
        reply = handler(call)
        if not (header.endswith("?") or header.startswith("*")):
            self._source.changed(self.now)
        return reply

    @command("OUTPut", 1)
    def _switch(self, call: Call) -> None:
        if call.boolean() and not self._source.on:
            self._before_output_on()
        self._source.on = call.boolean()

    @command("OUTPut?")
    def _is_on(self, call: Call) -> str:
        return str(int(self._source.on))

    @command("FREQuency", 1)
    def _set_frequency(self, call: Call) -> None:
        self._source.frequency = call.number(0, 1e-3)

    @staticmethod
    def _name(call: Call) -> str:
        signal = "voltage" if str(call.keys[0]).startswith("V") else "current"
        return f"L{call.suffix(1, 1, 3)}.{signal}"

    def _dials(self, call: Call) -> Dials:
        if self._name(call) not in self._source.channels:
            raise ScpiError(-221, "the fundamental comes first")
        return self._source.channels[self._name(call)]

    @command(_CHANNEL, 3)
    def _set_fundamental(self, call: Call) -> None:
        dials = Dials(call.number(0, 0), call.number(1), call.number(2))
        self._source.channels[self._name(call)] = dials

    @command(_CHANNEL + ":HARMonic", 4)
    def _set_harmonic(self, call: Call) -> None:
        dials, order = self._dials(call), round(call.number(0, 2))
        dials.harmonics[order] = call.number(1, 0), call.number(2)
        if call.boolean(3):
            dials.fluctuating.add(order)

    @command(_CHANNEL + ":INTerharmonic", 2)
    def _set_interharmonic(self, call: Call) -> None:
        self._dials(call).interharmonics[call.number(0, 1e-3)] = call.number(1, 0)

    @command(_CHANNEL + ":{FLUCtuation|FLICker}", 4)
    def _set_modulation(self, call: Call) -> None:
        is_flicker = str(call.keys[2]).startswith("FLIC")
        shape = call.choice("SINusoidal", "SQUare", "RECTangular", position=3)
        self._dials(call).modulation = Modulation(
            "flicker" if is_flicker else "fluctuation",
            depth=call.number(0, 0, 200) / (200 if is_flicker else 100),
            rate=call.number(1, 1e-6),
            shape=shape,
            duty=call.number(2, 0, 100) / 100 if shape == "RECT" else 0.5,
            orders=(),
        )
