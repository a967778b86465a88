"""The 3458A multimeter as a digitizer that samples into its own memory, or streams."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._driver import Driver, number
from .._errors import (
    BusTimeout,
    GarbledReply,
    InstrumentError,
    LostTriggers,
    MeterRestarted,
    Overrun,
    Refused,
    SettingsError,
    StaleBytes,
    TransientError,
)
from .._link import Link
from .._records import MeterRecord, MeterSettings, Trigger
from .._roles import Condition, Identity
from .._time import wait
from . import _limits as limits
from ._stream import read_lengths

_POWER_ON, _READY = 8, 16  # status byte
_TOO_FAST = 4  # error register
_NOT_UNDERSTOOD = 0b1111000  # syntax, not allowed, undefined parameter, out of range
_ERRORS = (
    "hardware error",
    "calibration error",
    "trigger too fast",
    "syntax error",
    "command not allowed remotely",
    "undefined parameter",
    "parameter out of range",
    "memory error",
    "destructive overload",
    "out of calibration",
    "calibration required",
    "settings conflict",
    "math error",
    "subprogram error",
    "system error",
)
_HARDWARE_ERRORS = (
    "slave processor",
    "DTACK",
    "slave self-test",
    "isolator",
    "A/D convergence",
    "calibration value",
    "GPIB chip",
    "UART",
    "timer",
    "internal overload",
    "ROM checksum, low byte",
    "ROM checksum, high byte",
    "non-volatile RAM",
    "option RAM",
    "calibration RAM",
)
_FORMAT_CODES = {"SINT": 2, "DINT": 3}
_ACAL_SECONDS = {"DCV": 165, "AC": 165, "OHMS": 660, "ALL": 960}
_ACAL_TEMPERATURES = {"DCV": 175, "OHMS": 176, "AC": 177}  # numbers of calibration constants
_STURDIEST_RANGE = 1000.0
_LOW_RANGES = 10.0  # up to this one, over 100 V peak trips a protection circuit
# What PRESET DIG would set. It is never sent: it selects the 10 V range, whatever is applied.
_DIGITIZING = ("AZERO OFF", "DISP OFF", "FIXEDZ OFF", "MATH OFF", "MMATH OFF")


@dataclass(frozen=True)
class _Burst:
    settings: MeterSettings
    samples: int
    delay: float
    scale: float
    temperature: float
    sample_rate: float
    paces: bool
    streamed: bool

    @property
    def dtype(self) -> str:
        return f">i{self.settings.bytes_per_sample}"


def _names(register: int, names: tuple[str, ...]) -> list[str]:
    return [name for bit, name in enumerate(names) if register >> bit & 1]


class HP3458A(Driver):
    allowed_drift = 1.0
    timer_rate = staticmethod(limits.timer_rate)

    def __init__(
        self,
        link: Link,
        *,
        extended_memory: bool = False,
        streaming: bool = False,
        single_read: bool = False,
    ) -> None:
        """`extended_memory` serves planning. Once connected, the meter itself says what it has."""
        super().__init__(link)
        self._streaming = streaming
        self._single_read = single_read
        self._memory: int | None = None
        self._burst: _Burst | None = None
        self._ranged_in_advance = False
        self._must_leave_range = False

    def connect(self) -> Identity:
        self._link.reopen()
        self._hold_3458a()
        identity = self._identify()
        self._hold_3458a("RESET")  # only now that it is known to be a 3458A
        self._memory = None
        self.memory()
        return identity

    def examine(self) -> Condition:
        self._link.reopen()
        self._hold_3458a()  # no RESET yet: it erases the errors
        try:
            self._identify()
        except BusTimeout:
            with suppress(TransientError):  # a SCPI instrument does not know ID?
                self._link.clear()
                text = self._link.query("*IDN?")
                self._send("*CLS")
                raise self._wrong_model(text, "3458A") from None
            raise
        errors = tuple(self._describe(self._error_register() & ~_TOO_FAST))
        return Condition(self.connect(), errors)

    def _identify(self) -> Identity:
        text = self._twice(self._link.query, "ID?")
        if "3458A" not in text:
            raise self._wrong_model(text, "3458A", "ID?")
        return Identity(text, "3458A")

    def memory(self) -> int:
        if self._memory is None:
            size, _ = self._twice(lambda query: self._link.query_numbers(query, 2), "MSIZE?")
            if not (size.is_integer() and size > 0):
                raise self._link.garbled(size, "a number of bytes")
            self._memory = int(size)
        return self._memory

    def temperature(self) -> float:
        first, second = (self._link.query_number("TEMP?") for _ in range(2))
        if not (0 < first < 100 and abs(first - second) <= 0.5):
            raise self._link.garbled((first, second), "the same temperature twice")
        return first

    def acal_temperature(self, kind: str = "DCV") -> float | None:
        """In °C, at the last ACAL of that kind. DSDC relies on the kind "AC"."""
        if kind not in _ACAL_TEMPERATURES:
            raise SettingsError(f"the kinds are {', '.join(_ACAL_TEMPERATURES)}, not {kind!r}")
        query = f"CAL? {_ACAL_TEMPERATURES[kind]}"
        try:
            value = self._twice(self._link.query_number, query)
        except BusTimeout:
            # A refused query gets no reply; only the error register tells that from a bus fault.
            self.stop()
            register = self._error_register()
            self._raise_errors(register & ~_NOT_UNDERSTOOD & ~_TOO_FAST, f"at {query}")
            if not register & _NOT_UNDERSTOOD:
                raise
            return None
        return value if 0 < value < 100 else None

    def errors(self) -> list[str]:
        return self._describe(self._error_register())

    def autocalibrate(self, kind: str = "DCV", cancel: Event | None = None) -> None:
        """Remove any AC input first. DSDC relies on the kind "AC"."""
        if kind not in _ACAL_SECONDS:
            raise SettingsError(f"ACAL takes {', '.join(_ACAL_SECONDS)}, not {kind!r}")
        seconds = _ACAL_SECONDS[kind]
        self._raise_errors(self._error_register(), "before ACAL")
        try:
            self._send("INBUF ON", "CSB", f"ACAL {kind}")
            for _ in range(2 * seconds):
                wait(self.time, 1.0, cancel)
                if self.finished():
                    break
            else:
                raise Refused(self.name, f"not finished after {2 * seconds} s", f"ACAL {kind}")
        except BaseException:
            with suppress(InstrumentError):
                self.stop()
            raise
        self._raise_errors(self._error_register(), "during ACAL")

    def check(self, settings: MeterSettings, sample_rate: float, samples: int) -> None:
        room = self._memory or limits.EXTENDED_MEMORY
        if self._streaming:
            room = limits.MOST_READINGS * settings.bytes_per_sample
        limits.check(settings, sample_rate, samples, room)

    def streams(self, settings: MeterSettings, sample_rate: float, samples: int) -> bool:
        memory = self._memory or limits.STANDARD_MEMORY
        return self._streaming and samples * settings.bytes_per_sample > memory

    def select_range(self, settings: MeterSettings | None) -> None:
        function = settings.function if settings else "DCV"
        volts = settings.range if settings else _STURDIEST_RANGE
        self._ranged_in_advance = True
        self.stop()
        self._send(f"{function} {number(volts)}")
        self._expect("RANGE?", volts, tolerance=volts * 1e-6)

    def configure(
        self, settings: MeterSettings, sample_rate: float, samples: int, trigger: Trigger
    ) -> None:
        self._burst = None
        self.stop()
        self._raise_errors(self._error_register() & ~_TOO_FAST, "before the capture")
        self._send(f"{settings.function} {number(settings.range)}", "INBUF ON", *_DIGITIZING)
        # A caller that never selects a range would switch its next point on with this one.
        self._must_leave_range = settings.range <= _LOW_RANGES and not self._ranged_in_advance
        temperature = self.temperature()
        if settings.function == "DCV":
            self._send(f"APER {number(settings.aperture)}")
        self._send(f"MFORMAT {settings.format}", f"OFORMAT {settings.format}")
        delay = 0.0
        if trigger == "timer":
            # The delay lets slaves get over the extra pulse that announces the burst.
            delay = round(0.01 + 2 * settings.aperture, 3)
            self._send("EXTOUT APER,NEG", "TRIG AUTO", f"DELAY {number(delay)}")
            self._send(f"TIMER {number(1 / sample_rate)}", f"NRDGS {samples},TIMER")
        else:
            # A slave's TRIG EXT uses that extra pulse up.
            start = "TRIG EXT" if trigger == "master" else "TRIG AUTO"
            self._send("EXTOUT OFF", start, "DELAY 0", f"NRDGS {samples},EXT")
        streamed = self.streams(settings, sample_rate, samples)
        self._send("TBUFF OFF", "MEM OFF" if streamed else "MEM FIFO", "CSB")
        self._raise_errors(self._error_register(), "while setting up")
        self._read_back(settings)
        self._expect("ARANGE?", 0)  # RANGE? gives an automatic choice just the same
        # Any of these, if wrong, would shift the record in time and leave it looking good.
        self._expect("TRIG?", 2 if trigger == "master" else 1)
        self._expect("DELAY?", delay, tolerance=1.5e-7)
        self._expect("AZERO?", 0)
        self._expect("TBUFF?", 0)
        self._expect("NRDGS?", samples, 6 if trigger == "timer" else 2)
        if trigger == "timer":
            period = 1 / sample_rate
            self._expect("TIMER?", period, tolerance=max(1e-8, period * 1e-8))
        scale, paces = self._scale(settings), trigger == "timer"
        self._burst = _Burst(
            settings, samples, delay, scale, temperature, sample_rate, paces, streamed
        )

    def arm(self) -> float:
        burst = self._configured()
        if burst.streamed:
            # With SYN the meter that sets the pace starts only when its read has begun.
            self._send("END OFF", "TARM SYN" if burst.paces else "TARM SGL")
        else:
            self._send("TARM SGL")
        return 0.2 + 2 * burst.settings.aperture + burst.delay  # arming takes a zero reading

    def finished(self) -> bool:
        status = self._link.serial_poll()
        if status & _POWER_ON:
            raise self._restarted()
        return bool(status & _READY)

    def fetch(self, cancel: Event | None = None) -> MeterRecord:
        burst = self._configured()
        self._check_count(burst)
        self._check_unchanged(burst)
        # Any bytes are valid counts, so only a second copy can show a damaged transfer.
        self._send("END ON")  # EOI on the last byte alone; with none, an adapter waits for more
        counts, copy = (self._recall(burst, cancel) for _ in range(2))
        self._send("END ALWAYS")
        if not np.array_equal(counts, copy):
            cause = "two transfers of the record differ: stale or damaged bytes"
            raise StaleBytes(self.name, cause, "RMEM")
        try:
            self._expect("MCOUNT?", burst.samples)
        except (GarbledReply, Refused) as error:
            raise StaleBytes(self.name, "stale bytes follow the record", "MCOUNT?") from error
        return MeterRecord(counts, burst.scale, burst.settings, burst.temperature)

    def start(self) -> None:
        burst = self._configured()
        self._link.start_stream(burst.dtype, self._read_lengths(), burst.sample_rate)

    def blocks(self, cancel: Event | None = None) -> Iterator[NDArray[Any]]:
        return self._link.streamed()

    def complete(self) -> MeterRecord:
        burst = self._configured()
        self._hold_3458a()
        self._check_stream()
        self._check_unchanged(burst)
        return MeterRecord(np.empty(0, int), burst.scale, burst.settings, burst.temperature)

    def diagnose(self, *, stalled: bool) -> None:
        if self._burst is None:
            return
        try:
            self.stop()
            restarted = self._link.query_integer("INBUF?", 1) == 0
        except TransientError:
            return  # the fault that brought us here says more
        if restarted:
            raise self._restarted()
        if stalled and self._burst.streamed:
            self._check_stream()
            cause = "lost triggers: the stream ended early; check the cable to EXT TRIG"
            raise LostTriggers(self.name, cause)
        if stalled:
            self._check_count(self._burst)

    def stop(self) -> None:
        self._link.clear()
        self._send("TARM HOLD", "END ALWAYS")
        if self._must_leave_range:
            self._send(f"DCV {number(_STURDIEST_RANGE)}")
            self._must_leave_range = False

    def _configured(self) -> _Burst:
        if self._burst is None:
            raise RuntimeError(f"{self.name} has not been configured")
        return self._burst

    def _restarted(self) -> MeterRestarted:
        return MeterRestarted(self.name, "the meter restarted and lost its settings")

    def _recall(self, burst: _Burst, cancel: Event | None) -> NDArray[Any]:
        self._send(f"RMEM 1,{burst.samples}")
        return self._link.read_readings(burst.dtype, burst.samples, cancel, newest_first=True)

    def _check_unchanged(self, burst: _Burst) -> None:
        self._read_back(burst.settings)
        if (scale := self._link.query_number("ISCALE?")) != burst.scale:
            raise self._link.garbled(scale, f"{burst.scale!r} as before the capture")

    def _read_lengths(self) -> list[int]:
        burst, single = self._configured(), self._single_read or self._link.pauses_too_long
        return read_lengths(burst.samples, burst.sample_rate, single=single)

    def _check_stream(self) -> None:
        """The readings carry no mark of a gap. Only the error register shows it."""
        register = self._error_register()
        self._raise_errors(register & ~_TOO_FAST, "during the capture")
        if not register:
            return
        if len(self._read_lengths()) == 1:
            advice = "lower the sample rate, or use a faster controller"
        else:
            advice = "from here on each record is taken in a single read"
            self._link.pauses_too_long = True
        cause = f"overrun (trigger too fast): readings were not collected in time; {advice}"
        raise Overrun(self.name, cause, "ERR?")

    def _check_count(self, burst: _Burst) -> None:
        count = self._link.query_integer("MCOUNT?", limits.MOST_READINGS)
        register = self._error_register()
        self._raise_errors(register & ~_TOO_FAST, "during the capture")
        taken = f"{count} of {burst.samples} readings taken"
        if register:
            raise LostTriggers(self.name, f"lost triggers (trigger too fast): {taken}", "ERR?")
        if count != burst.samples:
            what = "lost triggers" if count < burst.samples else "wrong count"
            advice = "; check the cable to EXT TRIG" if count == 0 else ""
            raise LostTriggers(self.name, f"{what}: {taken}{advice}", "MCOUNT?")

    def _read_back(self, settings: MeterSettings) -> None:
        dcv = settings.function == "DCV"
        self._verify("FUNC?", 2, lambda values: (values[0] == 1) == dcv, settings.function)
        self._expect("RANGE?", settings.range, tolerance=settings.range * 1e-6)
        if dcv:
            self._expect("APER?", settings.aperture, tolerance=1e-8)
        self._expect("MFORMAT?", _FORMAT_CODES[settings.format])
        self._expect("OFORMAT?", _FORMAT_CODES[settings.format])

    def _scale(self, settings: MeterSettings) -> float:
        scale = self._link.query_number("ISCALE?")
        full_scale = limits.FULL_SCALE[settings.range]
        # The counts must reach full scale, and resolve it to at least 12 bits.
        if not 0.95 * 2 ** (1 - 8 * settings.bytes_per_sample) <= scale / full_scale <= 2**-12:
            raise self._link.garbled(scale, f"volts per count of the {settings.range:g} V range")
        return scale

    def _error_register(self) -> int:
        return self._link.query_integer("ERR?", 32767)

    def _describe(self, register: int) -> list[str]:
        found = _names(register, _ERRORS)
        if register & 1:
            details = _names(self._link.query_integer("AUXERR?", 32767), _HARDWARE_ERRORS)
            found[0] += f" ({', '.join(details)})" if details else ""
        return found

    def _raise_errors(self, register: int, when: str) -> None:
        if register:
            raise Refused(self.name, f"{'; '.join(self._describe(register))} {when}", "ERR?")
