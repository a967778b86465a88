"""The 3458A on the bus: its input buffer, and what a read, a poll or a clear does."""

from __future__ import annotations

import math
import re

import numpy as np

from .._chance import Chance
from .._edges import Captures, TriggerLine
from .._frontend import FrontEnd
from ._core import POWER_ON, READY, SERVICE_REQUEST, Core
from ._language import execute
from ._readings import encode
from ._syntax import Refusal

_INPUT_BUFFER = 255
_TERMINATOR = re.compile(rb"[;\r\n]")


class Meter(Core):
    """Busy with TARM SGL, TRIG SGL or ACAL, it takes no byte unless INBUF is on."""

    _partial: bytes
    _queue: bytes

    def __init__(
        self,
        front: FrontEnd,
        line: TriggerLine,
        captures: Captures,
        chance: Chance,
        quantisation: bool,
    ) -> None:
        super().__init__(front, line, captures, chance, quantisation)
        self.power_on()

    def power_on(self) -> None:
        self.clear()
        self.reset()
        self.events = POWER_ON
        self._paused = False
        self.sequencer.restart(self.now)

    @property
    def listening(self) -> bool:
        return self.sequencer.listening

    def unplug_trigger(self, unplugged: bool) -> None:
        self.sequencer.plug(self.now, off=unplugged)

    def skip_timer(self, sample: int) -> None:
        self.sequencer.forced_skips.append(sample)

    @property
    def _busy(self) -> bool:
        return self.sequencer.busy or self.now < self.occupied_until

    def advance(self, now: float) -> None:
        while self._busy and self._queue:
            # Queued commands run when the one before them ends, not when we next look.
            if self.sequencer.busy:
                self.sequencer.advance(now)
            ended = max(self.occupied_until, self.sequencer.time, self.now)
            if self.sequencer.busy or ended > now:
                break
            self.now = ended
            self._queue = self._queue[self._parse(self._queue) :]
        self.now = now
        self.sequencer.advance(now)
        self._watch_input()

    def next_event(self) -> float:
        if self.now < self.occupied_until:
            return self.occupied_until
        awaited = self._talking or self.sequencer.busy
        return self.sequencer.next_event() if awaited else math.inf

    def write(self, data: bytes, end: bool) -> int:
        self._talking = False
        # EOI ends a command just as a terminator does.
        stream = data + b";" if end and data and not _TERMINATOR.match(data[-1:]) else data
        taken = 0 if self._queue else self._parse(stream)
        if self.settings.inbuf == "ON":
            room = max(_INPUT_BUFFER - len(self._queue), 0)
            queued = stream[taken:] if len(data) - taken <= room else stream[taken : taken + room]
            self._queue += queued
            taken += len(queued)
        return min(taken, len(data))

    def _parse(self, data: bytes) -> int:
        """Run commands until one keeps the meter busy. Returns the number of bytes used."""
        position = 0
        while position < len(data) and not self._busy:
            terminator = _TERMINATOR.search(data, position)
            if terminator is None:
                self._partial += data[position:]
                return len(data)
            command = (self._partial + data[position : terminator.start()]).strip()
            self._partial, position = b"", terminator.end()
            if command:
                self._execute(command.decode("ascii", "replace"))
        return position

    def _execute(self, command: str) -> None:
        if self._paused:
            self._paused = False
            self.sequencer.restart(self.now)
        try:
            execute(self, command)
        except Refusal as refusal:
            self.flag(refusal.fault, str(refusal))
        self._watch_input()
        if self.sequencer.busy:  # a master's pulses must be on the line before anyone looks
            self.sequencer.advance(self.now)

    def address_to_talk(self) -> None:
        self._talking = self._being_read = True
        if not self._output:
            self.note_reading_wanted()

    def end_read(self) -> None:
        self._being_read, self._holds_one = False, False

    def read(self, count: int, termination: int | None) -> tuple[bytes, bool]:
        settings = self.settings
        if not self._output:
            if self._latest:
                self._output.put(*self._latest)
                self.discard_reading()
            elif settings.mem != "OFF" and len(self.memory):
                self._implied_read(count, termination)
            else:
                self.sequencer.request_reading(self.now)
                self.sequencer.advance(self.now)
        return self._output.take(count, termination)

    def _implied_read(self, count: int, termination: int | None) -> None:
        one_by_one = termination is not None or self.settings.end == "ALWAYS"
        size = encode(np.zeros(1), self.settings.oformat)[1]
        wanted = 1 if one_by_one else max(count // size, 1)
        numbers = self.memory.remove(wanted, oldest=self.memory_order == "FIFO")
        self.recall(numbers, "\r\n", last=not (len(self.memory) or self.sequencer.busy))

    def serial_poll(self) -> int:
        status = self.status() | (0 if self._busy else READY)
        return status | (SERVICE_REQUEST if status & self.settings.rqs else 0)

    def clear(self) -> None:
        self._partial = self._queue = b""
        self._output.clear()
        self.discard_reading()
        self._talking = False
        self._paused = True
        self.occupied_until = 0.0
        self.sequencer.stop(self.now)

    def trigger(self) -> None:
        if not self._busy:
            self._execute("TRIG SGL")
