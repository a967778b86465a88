"""All that lies between the source and the meters, and that the meters share."""

from __future__ import annotations

from collections.abc import Callable

from ._coupling import Coupling
from ._edges import Capture
from ._room import Room
from ._spec import BenchSpec, ShuntSpec
from ._transducers import Transducer
from ._unrest import Unrest
from ._waveform import Output


class Loom:
    """`loads` gives the shunts and dividers in use, with their shares of the rated power."""

    def __init__(
        self, spec: BenchSpec, source: Output, room: Room, loads: Callable[[], dict[object, float]]
    ) -> None:
        self.source = source
        self.room = room
        self.shunts = spec.shunts
        self.unrest = Unrest(spec.imperfections, room)
        self.coupling = Coupling(spec.meters, room)
        self._loads = loads
        self._shunts: dict[str, Transducer] = {}
        self._captures = 0

    def shunt(self, spec: ShuntSpec) -> Transducer:
        if spec.name not in self._shunts:
            self._shunts[spec.name] = Transducer(spec, self.room, "shunt", spec.name)
        return self._shunts[spec.name]

    def switch_on(self, now: float) -> None:
        self.room.note_event(now, {})
        self.unrest.switch_on()

    def note(self, capture: Capture) -> None:
        """A meter samples. Only the first of a capture moves the slow time."""
        if capture.number > self._captures:
            self._captures = capture.number
            self.room.note_event(capture.origin, self._loads())
