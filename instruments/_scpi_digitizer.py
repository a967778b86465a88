"""What the SCPI digitizers share: settings that are read back, their status, and binary blocks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from threading import Event

from . import sheets
from ._driver import ScpiDriver, number
from ._errors import LostTriggers, MeterRestarted, Refused, StaleBytes, TransientError
from ._link import Link
from ._records import MeterSettings, Trigger
from ._roles import Condition, Identity

_COMPLETE, _POWER_ON = 1, 128  # the standard event register
_SWITCHES = {"0": "OFF", "1": "ON"}
_ARMING = 0.05  # seconds

# Each header with its value, in the order to send them.
Settings = Mapping[str, float | str]


@dataclass(frozen=True)
class Burst:
    """A capture that the meter is set up for. `scale` is in volts per count."""

    settings: MeterSettings
    samples: int
    trigger: Trigger
    scale: float = 1.0


class ScpiDigitizer(ScpiDriver):
    """The end of a capture is asked for with *ESR?, as a raw socket has no serial poll."""

    def __init__(self, link: Link, model: str) -> None:
        super().__init__(link)
        self._sheet = sheets.digitizer(model)
        self._burst: Burst | None = None
        self._finished = False

    def connect(self) -> Identity:
        # Nothing goes before this: to a Fluke calibrator, FORMAT means "erase your memory".
        identity = self._recognise()
        self._burst = None
        self._send("*RST", "*CLS")
        self._expect("*OPC?", 1)
        return identity

    def examine(self) -> Condition:
        self._recognise()
        errors = tuple(self.errors())
        return Condition(self.connect(), errors)

    def _recognise(self) -> Identity:
        return self._identify_or_name(f"{self._sheet.model}$", self._sheet.model)

    def timer_rate(self, sample_rate: float) -> float:
        return self._sheet.timer_rate(sample_rate)

    def select_range(self, settings: MeterSettings | None) -> None:
        sturdiest = max(self._sheet.function(self._sheet.usual_function).ranges)
        self.stop()
        self._send("*CLS")
        self._set(self._on_range(settings.range if settings else sturdiest))

    def _on_range(self, volts: float) -> Settings:
        raise NotImplementedError

    def arm(self) -> float:
        self._finished = False
        self._send("INIT", "*OPC")
        return _ARMING

    def finished(self) -> bool:
        events = self._link.query_integer("*ESR?", 255)  # reading it clears it
        if events & _POWER_ON:
            raise MeterRestarted(self.name, "the meter restarted and lost its settings")
        self._finished |= bool(events & _COMPLETE)
        return self._finished

    def diagnose(self, *, stalled: bool) -> None:
        if self._burst is None:
            return
        try:
            self.stop()
            self.finished()
        except MeterRestarted:
            raise
        except TransientError:
            return  # the fault that brought us here says more
        if stalled:
            self._explain_stall(self._burst)

    def _explain_stall(self, burst: Burst) -> None:
        """Raise the reason why the capture never ended, if the meter shows one."""
        raise NotImplementedError

    def stop(self) -> None:
        self._link.clear()
        self._send("ABOR")

    def _configured(self) -> Burst:
        if self._burst is None:
            raise RuntimeError(f"{self.name} has not been configured")
        return self._burst

    def _set(self, settings: Settings) -> None:
        for header, value in settings.items():
            self._send(f"{header} {value if isinstance(value, str) else number(value)}")
        self._raise_errors("setting up")
        self._read_back(settings)

    def _read_back(self, settings: Settings) -> None:
        for header, value in settings.items():
            if isinstance(value, str):
                self._expect_setting(f"{header}?", value.strip('"'))
            else:
                self._expect(f"{header}?", value, tolerance=1e-9 * value)

    def _expect_setting(self, query: str, wanted: str) -> None:
        def ask(query: str) -> str:
            reply = self._link.query(query).strip('"').replace(" ", "").upper()
            return _SWITCHES.get(reply, reply)

        if ask(query) != wanted and (found := self._twice(ask, query)) != wanted:
            raise Refused(self.name, f"the setting reads back as {found}, not {wanted}", query)

    def _open_block(self, query: str, cancel: Event | None) -> int:
        """Ask for a definite-length block, and give the number of bytes that follow."""
        self._send(query)
        head = self._link.read_block(2, cancel)
        if not re.fullmatch(rb"#[1-9]", head):
            raise self._link.garbled(head, "the start of a block of readings")
        length = self._link.read_block(int(head[1:]), cancel)
        if not length.isdigit():
            raise self._link.garbled(length, "the length of a block of readings")
        return int(length)

    def _close_block(self, query: str, cancel: Event | None) -> None:
        ending = self._link.read_block(1, cancel)
        if ending == b"\r":
            ending = self._link.read_block(1, cancel)
        if ending != b"\n":
            raise StaleBytes(self.name, "stale bytes follow the record", query)

    def _copies_differ(self) -> StaleBytes:
        cause = "two transfers of the record differ: stale or damaged bytes"
        return StaleBytes(self.name, cause, "FETC?")

    def _wrong_count(self, count: int, wanted: int, query: str) -> LostTriggers:
        what = "lost triggers" if count < wanted else "wrong count"
        advice = "; check the cable to the trigger input" if count == 0 else ""
        return LostTriggers(self.name, f"{what}: {count} of {wanted} readings taken{advice}", query)
