"""What each of the source's channels picks up from the others."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from ._room import Room
from ._spec import MeterSpec, Stated
from ._waveform import ChannelTruth, Terminals, Tone

# Another line's leads lie further off: this share of the uncertainty within a line.
_FROM_OTHER_LINES = 0.25


class Coupling:
    """Voltages leak into currents, and currents induce voltages.

    It belongs to a channel's wiring, so a meter that moves there reads it too.
    """

    def __init__(self, meters: Sequence[MeterSpec], room: Room) -> None:
        self._room = room
        self._wiring = {m.measures: m.imperfections for m in meters if room.effects.coupling}

    def picked_up(self, channel: str, terminals: Terminals) -> ChannelTruth:
        """In the channel's own unit. The others' modulation is left out."""
        dc, tones = 0.0, []
        if wiring := self._wiring.get(channel):
            line, signal = channel.split(".")
            for name, other in terminals.channels.items():
                if name.endswith(signal):
                    continue
                parts = [wiring.coupling, wiring.coupling_slope]
                if not name.startswith(line):
                    parts = [Stated(0, _FROM_OTHER_LINES * each.u) for each in parts]
                real, slope = (
                    self._room.chance.true(each, "coupling", channel, name, number)
                    for number, each in enumerate(parts)
                )
                dc += real * other.dc
                for tone in other.tones:
                    size, turn = cmath.polar(complex(real, math.tau * tone.frequency * slope))
                    tones.append(
                        Tone(tone.frequency, tone.rms * size, tone.phase + turn, tone.order)
                    )
        return ChannelTruth(dc, tuple(tone for tone in tones if tone.rms))
