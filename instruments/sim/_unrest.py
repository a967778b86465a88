"""How any source strays from its mean output: at each switch-on, and from moment to moment."""

from __future__ import annotations

import math

import numpy as np

from ._room import Room
from ._waveform import Complexes, Floats
from .imperfections import OfBench

# The shares of the stated stability, whose squares add up to one.
_AT_SWITCH_ON, _WANDERING = 0.8, 0.6
# One sine in each octave, from 1 mHz to 8 Hz, has the same power in each: 1/f noise.
_OCTAVES = 2.0 ** np.arange(-10, 3)
_KNOT = 0.01  # s


class Unrest:
    """A departure is complex: the share by which a channel is too large, and its lead in radians.

    Departures have a mean of zero, so the source's `terminals` stay the truth of a setting.
    """

    def __init__(self, spec: OfBench, room: Room) -> None:
        self._room = room
        self._sizes = np.array([spec.amplitude_stability, math.radians(spec.phase_stability)])
        self.acts = spec.effects.stability and room.chance.noise and bool(self._sizes.any())
        self._switch_ons = 0
        self._fresh: dict[str, complex] = {}
        self._sines: dict[str, tuple[Floats, Floats]] = {}

    def switch_on(self) -> None:
        self._switch_ons += 1
        self._fresh = {}

    def _sizes_of(self, channel: str) -> Floats:
        """Every phase is counted from L1's voltage, so that has no lead."""
        return self._sizes * (1, 0) if channel == "L1.voltage" else self._sizes

    def fresh(self, channel: str) -> complex:
        """The part that stays until the output is next switched on."""
        if not self.acts:
            return 0j
        if channel not in self._fresh:
            z = self._room.chance.stream("switch-on", self._switch_ons, channel).standard_normal(2)
            self._fresh[channel] = complex(*(_AT_SWITCH_ON * self._sizes_of(channel) * z))
        return self._fresh[channel]

    def departure(self, channel: str, seconds: Floats) -> Complexes:
        """All of it, so long after the room's last event."""
        if channel not in self._sines:
            draws = self._room.chance.stream("wander", channel).random((2, 2, 1, _OCTAVES.size))
            self._sines[channel] = _OCTAVES * 2 ** draws[0], draws[1]
        hertz, turns = self._sines[channel]
        # It is slow, so it is worked out only at knots, on a grid that no polling moves.
        position = (self._room.time + seconds) / _KNOT
        below = np.unique(np.floor(position))
        knots = np.union1d(below, below + 1)
        sums = np.sin(math.tau * (hertz * _KNOT * knots[:, None] + turns)).sum(axis=-1)
        gain, lead = (
            _WANDERING * math.sqrt(2 / _OCTAVES.size) * self._sizes_of(channel)[:, None] * sums
        )
        return np.asarray(self.fresh(channel) + np.interp(position, knots, gain + 1j * lead))
