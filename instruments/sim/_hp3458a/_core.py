"""What the 3458A's commands act on: its settings, memory, output buffer and status."""

from __future__ import annotations

import numpy as np

from .._chance import Chance
from .._device import OutputBuffer
from .._edges import Captures, TriggerLine
from .._frontend import FrontEnd
from .._room import meter_swing
from .._waveform import Floats
from ._readings import Converter, Memory, Settings, encode
from ._sequencer import Sequencer
from ._syntax import Fault, NotModelled

_SURVIVABLE_VOLTS = 1200
_LOW_RANGES, _LOW_RANGE_PEAK = 10, 100  # volts: above this peak they rely on a protection circuit
_ACAL_DRAWS = {"DCV": "ACAL temperature", "AC": "ACAL AC", "OHMS": "ACAL OHMS"}
_ADJUSTED_BY = {"DCV": "DCV", "DSDC": "AC"}
POWER_ON, READY, ERROR, SERVICE_REQUEST, DATA_AVAILABLE = 8, 16, 32, 64, 128


class Core:
    """The meter behind its input buffer, and the host of its trigger system.

    `overloads` counts the times that a range up to 10 V has met more than 100 V peak, whether
    or not a reading was taken.
    """

    front: FrontEnd
    settings: Settings
    memory: Memory

    def __init__(
        self,
        front: FrontEnd,
        line: TriggerLine,
        captures: Captures,
        chance: Chance,
        quantisation: bool,
    ) -> None:
        self.front = front
        self.now = self.occupied_until = 0.0
        self.memory = Memory(front.spec.extended_memory)
        self.sequencer = Sequencer(self, front, line, captures, chance)
        self._quantisation = quantisation
        self.usual_temperature = round(35 + 3 * chance.uniform("temperature", front.spec.name), 1)
        self.acal_temperatures = {
            kind: self.usual_temperature + round(chance.uniform(key, front.spec.name) - 0.5, 1)
            for kind, key in _ACAL_DRAWS.items()
        }
        self.apply_acal()
        self._output = OutputBuffer()
        self.overloads = 0
        self._overloaded = False
        self.events = POWER_ON
        self._talking = self._being_read = self._holds_one = False
        self.reset()

    def reset(self) -> None:
        self.settings = Settings()
        self.memory_order = "FIFO"
        self.errors: dict[int, str] = {}
        self.memory.erase()
        self.discard_reading()
        self.sequencer.zero_due = True

    def flag(self, fault: Fault, text: str = "") -> None:
        self.errors.setdefault(fault.bit, text or fault.text)

    def note_reading_wanted(self) -> None:
        if not self.settings.takes_readings:
            refusal = NotModelled(f"readings of {self.settings.function}")
            self.flag(refusal.fault, str(refusal))

    def _watch_input(self) -> None:
        fixed = self.settings.range
        on_low_range = fixed is not None and fixed <= _LOW_RANGES
        overloaded = on_low_range and self.front.peak() > _LOW_RANGE_PEAK
        if overloaded and not self._overloaded:
            self.count_overload()
        self._overloaded = overloaded

    def count_overload(self) -> None:
        self.overloads += 1

    def apply_acal(self) -> None:
        """The gain is right at the temperature of the last ACAL."""
        for function, kind in _ADJUSTED_BY.items():
            offset = self.acal_temperatures[kind] - self.usual_temperature
            self.front.acal_offsets[function] = offset

    def temperature(self) -> float:
        return self.usual_temperature + meter_swing(self.now)

    def converter(self) -> Converter:
        settings = self.settings
        return Converter(
            settings.function, self.present_range(), settings.aperture, self._quantisation
        )

    def status(self) -> int:
        """The status byte without the ready bit."""
        enabled = any(self.settings.emask >> bit & 1 for bit in self.errors)
        status = self.events | (ERROR if enabled else 0)
        return status | (DATA_AVAILABLE if self._output or self._latest else 0)

    def reply(self, text: str) -> None:
        """A reply replaces whatever was left unread."""
        self.discard_reading()
        self._output.clear()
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
        self._output.clear()
        self._output.put(*self._framed(numbers, separator, last))

    def _framed(self, numbers: Floats, separator: str, last: bool) -> tuple[bytes, int]:
        data, size = encode(numbers, self.settings.oformat, separator)
        if self.settings.end == "ALWAYS" and separator == "," and self.settings.oformat == "ASCII":
            return data, len(data)  # a list with commas is one message
        return data, {"OFF": 0, "ON": len(data) if last else 0, "ALWAYS": size}[self.settings.end]

    # The trigger system's side

    def present_range(self) -> float:
        if not self.settings.takes_readings:
            return self.settings.range or self.settings.ranges[-1]
        return self.settings.range or self.front.autorange()

    def able(self, count: int) -> int:
        """Between two reads of a burst, it takes one reading and waits for that to be collected."""
        settings = self.settings
        streaming = settings.mem == "OFF" and self._talking and settings.count > 1
        if self._being_read or not (streaming and settings.oformat in ("SINT", "DINT")):
            return count
        able, self._holds_one = 0 if self._holds_one else 1, True
        return able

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
