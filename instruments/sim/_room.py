"""What all of a bench's instruments share: the air, the mains, and the passing of slow time."""

from __future__ import annotations

import math

import numpy as np

from ._chance import Chance
from ._waveform import Floats
from .imperfections import Ageing, OfBench

_MAINS_SPREAD = 0.02  # Hz
_TURNAROUND = 2.0
_MINUTE = 60.0
_SWING, _SWING_PERIOD = 0.4, 8 * 3600
WARMING_TIME = 120.0


def meter_swing(seconds: float) -> float:
    """How far a meter's inside is from its usual temperature, in kelvins."""
    return _SWING * math.sin(math.tau * seconds / _SWING_PERIOD)


class Room:
    """`time` is the slow time, by which things warm up and wander.

    From one event to the next, a switch-on or a capture, it counts 2 s and the whole minutes that
    have passed. So a real wait has its effect, but the pace of a bus changes no record.
    """

    def __init__(self, spec: OfBench, chance: Chance) -> None:
        self.effects = spec.effects
        self.chance = chance
        self.temperature = chance.true(spec.temperature, "room", "temperature")
        self.humidity = chance.true(spec.humidity, "room", "humidity")
        self.mains = spec.mains_frequency + _MAINS_SPREAD * chance.z("mains")
        self.time = self._last_event = 0.0
        self._heat: dict[object, float] = {}

    def drift(self, ageing: Ageing, *key: object) -> float:
        """The share by which a standard has moved since its calibration."""
        if not self.effects.drift:
            return 0.0
        return self.chance.true(ageing.rate, *key, "drift") * ageing.years

    def note_event(self, now: float, loads: dict[object, float]) -> None:
        """`loads` are the shares of their rated power that parts took since the last event."""
        passed = _TURNAROUND + _MINUTE * (max(now - self._last_event, 0.0) // _MINUTE)
        self._heat = {
            part: float(self._warmed(part, loads.get(part, 0.0), passed))
            for part in self._heat.keys() | loads.keys()
        }
        self.time += passed
        self._last_event = now

    def since_event(self, now: float) -> float:
        return now - self._last_event

    def heat(self, part: object, load: float, seconds: Floats) -> Floats:
        """A part's rise in temperature, over that at its rating, so long after the last event."""
        return np.asarray(self._warmed(part, load, np.maximum(seconds, 0.0)))

    def _warmed(self, part: object, load: float, seconds: Floats | float) -> Floats | float:
        return load + (self._heat.get(part, 0.0) - load) * np.exp(-seconds / WARMING_TIME)
