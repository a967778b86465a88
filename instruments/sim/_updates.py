"""What a meter shows that measures over one interval after another."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass

from ._chance import Chance
from ._energy_meter import EnergyMeter
from ._power_meter import PowerMeter
from ._spec import PowerMeterSpec
from ._unrest import Unrest
from ._waveform import Output

_TIMEBASE = 20e-6
Values = dict[str, float]


@dataclass(frozen=True)
class UnderTestWiring:
    spec: PowerMeterSpec
    source: Output
    unrest: Unrest
    energy: EnergyMeter
    chance: Chance


class _Inputs(PowerMeter):
    """The power meter's measuring elements, without its language."""

    def measure(self, time: float, gain: float) -> Values:
        """`gain` is the standard deviation of a further error of each input."""
        self.now, noise, z = time, self._noise(), self._chance.z
        values: Values = {}
        for n in (1, 2, 3):
            element = self._element(n, noise[n - 1])
            u, i = (1 + gain * z("updating meter", n, part) for part in "UI")
            found = {
                "voltage_rms": u * element.voltage,
                "current_rms": i * element.current,
                "active_power": u * i * element.active,
                "apparent_power": u * i * element.voltage * element.current,
                "reactive_power": u * i * element.fundamental.imag,
                "phase": -math.degrees(cmath.phase(element.fundamental)),
            }
            apparent = found["apparent_power"]
            found["power_factor"] = found["active_power"] / apparent if apparent else 0.0
            values |= {f"L{n}.{kind}": value for kind, value in found.items()}
        for kind in ("active_power", "reactive_power", "apparent_power"):
            values[f"total.{kind}"] = sum(values[f"L{n}.{kind}"] for n in (1, 2, 3))
        frequency = self._source.terminals().frequency if values["L1.voltage_rms"] else 0.0
        return values | {"frequency": frequency * (1 + _TIMEBASE * z("updating meter"))}


class Updates:
    """`values` are named as in results, and are those of the last whole interval.

    An interval in which the source changed gives a blend of the old and the new. `on_update` is
    called after each update. While `held`, there is none.
    """

    def __init__(
        self,
        wiring: UnderTestWiring,
        interval: float,
        gain: float = 0.0,
        on_update: Callable[[], None] = lambda: None,
    ) -> None:
        self.interval, self.held = interval, False
        self.wiring, self._gain, self._on_update = wiring, gain, on_update
        self._inputs = _Inputs(wiring.source, wiring.unrest, wiring.chance)
        self._lateness = wiring.chance.uniform("updating meter", "start")
        self._state = (False, wiring.source.revision)
        self._now = self._changed = 0.0
        self.values = self._before = self._measure(0.0)

    def _measure(self, time: float) -> Values:
        values, energy = self._inputs.measure(time, self._gain), self.wiring.energy.register()
        return values | {"active_energy": energy.real, "reactive_energy": energy.imag}

    def next_update(self) -> float:
        count = math.floor(self._now / self.interval - self._lateness + 1e-9) + 1
        return math.inf if self.held else (count + self._lateness) * self.interval

    def advance(self, now: float) -> None:
        """The source can have changed only at the last call, when a command reached it."""
        wiring = self.wiring
        wiring.energy.advance(now)
        if (state := (wiring.source.on, wiring.source.revision)) != self._state:
            if wiring.spec.fault == "frozen" and self.values["L1.voltage_rms"] and not state[0]:
                self.held = True  # on the first point's values
            self._state, self._changed, self._before = state, self._now, self.values
        due, self._now = self.next_update(), now
        if now < due - 1e-9:
            return
        end = self.next_update() - self.interval
        share = min((end - self._changed) / self.interval, 1.0)
        fresh = self._measure(end - share * self.interval / 2)
        self.values = {
            name: value if name.endswith("energy") else _blend(self._before[name], value, share)
            for name, value in fresh.items()
        }
        self._on_update()


def _blend(old: float, new: float, share: float) -> float:
    return old * (1 - share) + new * share
