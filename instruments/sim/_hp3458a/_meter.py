"""The 3458A on the bus: its input and output buffers, memory and status."""

from __future__ import annotations

import math
import re

import numpy as np

from .._chance import Chance
from .._device import OutputBuffer
from .._edges import Captures, TriggerLine
from .._frontend import FrontEnd
from .._waveform import Floats
from ._language import Fault, Refusal, execute
from ._readings import Converter, Memory, Settings, encode
from ._sequencer import Sequencer

_INPUT_BUFFER = 255
_TERMINATOR = re.compile(rb"[;\r\n]")
_SURVIVABLE_VOLTS = 1200
_LOW_RANGES, _LOW_RANGE_PEAK = 10, 100  # volts: above this peak they rely on a protection circuit
_DRIFT_PERIOD = 8 * 3600
POWER_ON, READY, ERROR, SERVICE_REQUEST, DATA_AVAILABLE = 8, 16, 32, 64, 128


class Meter:
    """Busy with TARM SGL, TRIG SGL or ACAL, it takes no byte unless INBUF is on.

    `overloads` counts the times that a range up to 10 V has met more than 100 V peak, whether
    or not a reading was taken.
    """

    front: FrontEnd
    settings: Settings
    memory: Memory
    occupied_until: float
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
        self.front = front
        self.now = 0.0
        self.memory = Memory(front.spec.extended_memory)
        self.sequencer = Sequencer(self, front, line, captures, chance)
        self._quantisation = quantisation
        self._base_temperature = round(35 + 3 * chance.uniform("temperature", front.spec.name), 1)
        self.acal_temperature = self._base_temperature + round(
            chance.uniform("ACAL temperature", front.spec.name) - 0.5, 1
        )
        self._output = OutputBuffer()
        self.overloads = 0
        self._overloaded = False
        self.power_on()

    def power_on(self) -> None:
        self.clear()
        self.reset()
        self.events = POWER_ON
        self._paused = False
        self.sequencer.restart(self.now)

    def reset(self) -> None:
        self.settings = Settings()
        self.memory_order = "FIFO"
        self.errors: dict[int, str] = {}
        self.memory.erase()
        self.discard_reading()
        self.sequencer.zero_due = True

    def flag(self, fault: Fault) -> None:
        self.errors.setdefault(fault.bit, fault.text)

    def _watch_input(self) -> None:
        fixed = self.settings.range
        on_low_range = fixed is not None and fixed <= _LOW_RANGES
        overloaded = on_low_range and self.front.peak() > _LOW_RANGE_PEAK
        if overloaded and not self._overloaded:
            self.count_overload()
        self._overloaded = overloaded

    def count_overload(self) -> None:
        self.overloads += 1

    def temperature(self) -> float:
        return self._base_temperature + 0.4 * math.sin(math.tau * self.now / _DRIFT_PERIOD)

    def converter(self) -> Converter:
        settings = self.settings
        return Converter(
            settings.function, self.present_range(), settings.aperture, self._quantisation
        )

    def status(self) -> int:
        """The status byte without the ready bit."""
        enabled = any(self.settings.emask >> bit & 1 for bit in self.errors)
        status = self.events | ERROR * enabled
        return status | DATA_AVAILABLE * bool(self._output or self._latest)

    def reply(self, text: str) -> None:
        """A reply replaces a waiting reading, but queues behind anything else left unread."""
        self.discard_reading()
        data = text.encode("ascii") + b"\r\n"
        self._output.put(data, 0 if self.settings.end == "OFF" else len(data))

    def discard_reading(self) -> None:
        self._latest: tuple[bytes, int] | None = None

    def recall(self, numbers: Floats, separator: str, last: bool) -> None:
        """Send stored numbers in the output format."""
        stored, form = self.settings.mformat, self.settings.oformat
        if stored != form:
            converter = self.converter()
            numbers = converter.express(numbers * converter.scale(stored), form)
        self.discard_reading()
        self._output.put(*self._framed(numbers, separator, last))

    def _framed(self, numbers: Floats, separator: str, last: bool) -> tuple[bytes, int]:
        data, size = encode(numbers, self.settings.oformat, separator)
        if self.settings.end == "ALWAYS" and separator == "," and self.settings.oformat == "ASCII":
            return data, len(data)  # a list with commas is one message
        return data, {"OFF": 0, "ON": len(data) * last, "ALWAYS": size}[self.settings.end]

    # The trigger system's side

    def present_range(self) -> float:
        return self.settings.range or self.front.autorange()

    def wanted(self, count: int) -> range:
        if self.settings.mem == "OFF":
            streaming = self._talking and self.settings.count > 1
            return range(max(count - (2**20 if streaming else 1), 0), count)
        capacity = self.memory.capacity(self.settings.mformat)
        if self.memory_order == "FIFO":
            return range(min(count, capacity - len(self.memory)))
        return range(max(count - capacity, 0), count)

    def deliver(self, volts: Floats, ends_burst: bool) -> None:
        if np.abs(volts).max() > _SURVIVABLE_VOLTS:
            self.flag(Fault.DESTRUCTIVE_OVERLOAD)
        form = self.settings.destination_format
        numbers = self.converter().convert(volts, form)
        if self.settings.mem != "OFF":
            self.memory.store(numbers, form)
        elif self._talking and self.settings.count > 1:
            self._output.put(*self._framed(numbers, "\r\n", ends_burst))
        elif not self._output:
            self._latest = self._framed(numbers, "\r\n", ends_burst)

    def too_fast(self) -> None:
        self.flag(Fault.TRIGGER_TOO_FAST)

    # The bus's side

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
            self.flag(refusal.fault)
        self._watch_input()
        if self.sequencer.busy:  # a master's pulses must be on the line before anyone looks
            self.sequencer.advance(self.now)

    def address_to_talk(self) -> None:
        self._talking = True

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
        status = self.status() | READY * (not self._busy)
        return status | SERVICE_REQUEST * bool(status & self.settings.rqs)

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
