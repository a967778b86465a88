"""An energy meter of about class 0.5 on the source's terminals: its pulses and its registers."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator

import numpy as np

from ._chance import Chance
from ._power_meter import PowerMeter, _fundamental, _mean_product
from ._scpi import Call, command
from ._spec import EnergyMeterSpec
from ._unrest import Unrest
from ._waveform import DEAD, Output

_GAIN, _GAIN_OF_A_LINE, _GAIN_AT_LOW_LOAD = 1e-3, 3e-4, 1e-3
_LOW_LOAD = 0.25  # A
_PHASE = math.radians(0.03)
_LATEST_PULSE = 100e-6  # s: a pulse waits for the next turn of the meter's program
_BOUNCE = 0.8e-3  # s
_LOST_ONE_IN = 7
_UPDATE = 0.2  # s from one value of a register to the next
_WANDER_SEEN = np.linspace(0, 30, 16)  # s


class EnergyMeter:
    """Powers and energies are complex: active, and the fundamental's reactive. Energy is in Wh.

    It counts the size of each, whichever way it flows.
    """

    def __init__(self, spec: EnergyMeterSpec, source: Output, unrest: Unrest, chance: Chance):
        self._spec = spec
        self._source = source
        self._unrest = unrest
        self._chance = chance
        self._state: tuple[bool, int] | None = None
        self._now = self._since = 0.0
        self._power = 0j
        self._energy = 1000 * complex(*(chance.uniform("energy meter", part) for part in "PQ"))

    def error(self, reactive: bool) -> float:
        """Registered over true, less one, for the source's present settings."""
        true = sum(self._line(n, 0.0) for n in (1, 2, 3))
        counted = self._counted(restless=False)
        return abs(counted.imag / true.imag if reactive else counted.real / true.real) - 1

    def _line(self, n: int, lead: float) -> complex:
        channels = self._source.terminals().channels
        u, i = (channels.get(f"L{n}.{kind}", DEAD) for kind in ("voltage", "current"))
        turned = _fundamental(u) * _fundamental(i).conjugate() * cmath.rect(1, -lead)
        return complex(_mean_product(u, i, lead), turned.imag)

    def _counted(self, *, restless: bool) -> complex:
        z, total = self._chance.z, 0j
        for n in (1, 2, 3):
            if not (amperes := self._source.set_rms(f"L{n}.current")):
                continue
            gain = 1 + _GAIN * z("energy meter") + _GAIN_OF_A_LINE * z("energy meter", n)
            gain += _GAIN_AT_LOW_LOAD * z("energy meter", "low") * min(_LOW_LOAD / amperes, 1)
            lead = _PHASE * z("energy meter", n, "phase")
            if restless and self._unrest.acts:
                u, i = (
                    self._unrest.departure(f"L{n}.{kind}", _WANDER_SEEN).mean()
                    for kind in ("voltage", "current")
                )
                gain, lead = gain * (1 + u.real + i.real), lead + i.imag - u.imag
            total += gain * self._line(n, lead)
        return complex(abs(total.real), abs(total.imag))

    def advance(self, now: float) -> None:
        """The source can have changed only at the last call, when a command reached it."""
        if (state := (self._source.on, self._source.revision)) != self._state:
            self._energy, self._since = self._at(self._now), self._now
            self._power = self._counted(restless=True) if self._source.on else 0j
            self._state = state
        self._now = now

    def _at(self, time: float) -> complex:
        return self._energy + self._power * (time - self._since) / 3600

    def register(self) -> complex:
        age = (self._now + _UPDATE * self._chance.uniform("energy meter", "update")) % _UPDATE
        return self._at(max(self._now - age, self._since))

    def edges(self, start: float, stop: float) -> Iterator[float]:
        """When the pulses begin that fall due between two calls of `advance`."""
        spec = self._spec
        first, last = (
            (energy.imag if spec.reactive else energy.real) * spec.constant / 1000
            for energy in (self._at(start), self._at(stop))
        )
        for pulse in range(math.floor(first) + 1, math.floor(last) + 1):
            if spec.fault == "no pulses" or (spec.fault == "missed" and not pulse % _LOST_ONE_IN):
                continue
            late = _LATEST_PULSE * self._chance.uniform("pulse", pulse) * self._chance.noise
            yield (edge := start + (stop - start) * (pulse - first) / (last - first) + late)
            if spec.fault == "bounce":
                yield edge + _BOUNCE


class RegisteringMeter(PowerMeter):
    """The power meter, with the energy meter's registers in steps of 1 mWh."""

    def __init__(self, energy: EnergyMeter, source: Output, unrest: Unrest, chance: Chance):
        super().__init__(source, unrest, chance)
        self._energy = energy

    def advance(self, now: float) -> None:
        self._energy.advance(now)
        super().advance(now)

    @command("MEASure:ENERgy:{ACTive|REACtive}?")
    def _register(self, call: Call) -> str:
        both = self._energy.register()
        energy = both.real if str(call.keys[0]).startswith("ACT") else both.imag
        return f"{math.floor(energy * 1000) / 1000:.3f}"
