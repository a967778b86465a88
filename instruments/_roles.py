"""The roles on a bench. An application is written against these, not against models.

A role lists all that is asked of a driver. What can be known without a bus is asked of the sheet.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from threading import Event
from typing import Protocol, runtime_checkable

from ._records import MeterRecord, MeterSettings, Trigger
from ._source import AppliedSource, SourceSettings
from ._time import TimeSource
from .sheets import PulseSettings


@dataclass(frozen=True)
class Identity:
    """`text` is the instrument's own reply. Fields that it does not report are empty.

    A calibrator gives in `units` each phase's own identity, from "L1" on. If it has a choice of
    `current_terminals`, that names those which every point is routed to.
    """

    text: str
    model: str
    serial: str = ""
    firmware: str = ""
    units: Mapping[str, "Identity"] = field(default_factory=dict, hash=False)
    current_terminals: str | None = None

    @property
    def simulated(self) -> bool:
        """Whether the instrument says that it is a simulated one, as a served simulator's do."""
        return "SIMULATED" in self.text


@dataclass(frozen=True)
class Condition:
    """How an instrument was found. Only a calibrator reports `output_was_on`."""

    identity: Identity
    errors: tuple[str, ...]
    output_was_on: bool = False


class Instrument(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def time(self) -> TimeSource: ...

    def connect(self) -> Identity:
        """Open the link afresh, check the model and leave the instrument idle, output off."""

    def examine(self) -> Condition:
        """Connect, but first note what connecting would wipe out."""

    def errors(self) -> list[str]:
        """Read and clear the errors that the instrument holds."""


class Calibrator(Instrument, Protocol):
    """A source of voltage and current, in rms volts and amperes, hertz and degrees.

    A fault of the instrument or its bus raises an InstrumentError.
    """

    def check(self, settings: SourceSettings) -> dict[str, float]:
        """Each channel's range, or SettingsError. No bus traffic."""

    def apply(self, settings: SourceSettings) -> AppliedSource:
        """Switch the output off, set the point and read it back. The output stays off."""

    def output_on(self, cancel: Event | None = None) -> None:
        """Switch on, wait for the ramp (not for settling) and read the switch back."""

    def output_off(self) -> None:
        """Switch off and read that back, reconnecting if need be. An error means: may be live."""

    def output_is_on(self) -> bool: ...

    def phases(self) -> tuple[int, ...]:
        """Which of the phases 1 to 3 are fitted, as found on connecting."""

    def current_options(self) -> dict[int, tuple[int, ...]]:
        """Each fitted phase's optional current ranges, in amperes."""


@runtime_checkable
class MakesDips(Protocol):
    """A calibrator's optional ability, which its sheet announces with `makes_dips`."""

    def trigger_dip(self) -> None:
        """Start each channel's `Dip` once, at its next starting angle, and return at once."""


class Digitizer(Instrument, Protocol):
    """A sampling voltmeter, which `capture` takes through its steps. Rates are in S/s.

    A fault of the instrument or its bus raises an InstrumentError.
    """

    def memory(self) -> int:
        """Bytes of reading memory."""

    # The steps of `capture`, in the order in which it takes them.

    def check(self, settings: MeterSettings, sample_rate: float, samples: int) -> None:
        """Raise SettingsError if the meter cannot make this record. No bus traffic."""

    def timer_rate(self, sample_rate: float) -> float:
        """The nearest rate that the meter's own timer makes. No bus traffic."""

    def configure(
        self, settings: MeterSettings, sample_rate: float, samples: int, trigger: Trigger
    ) -> float | None:
        """A timer whose steps are known only by reading it back returns the rate really set."""

    def arm(self) -> float:
        """Returns the seconds until the meter can take its first sample."""

    def finished(self) -> bool: ...

    def fetch(self, cancel: Event | None = None) -> MeterRecord: ...

    def diagnose(self, *, stalled: bool) -> None:
        """Stop a capture that failed or never finished; raise the cause if the meter shows one."""

    def stop(self) -> None:
        """Abandon whatever is going on and stay idle."""


@runtime_checkable
class SelfCalibrating(Protocol):
    """A digitizer's optional ability to calibrate itself against its own references (ACAL)."""

    @property
    def allowed_drift(self) -> float:
        """The specification holds within this many kelvin of the last ACAL."""

    def temperature(self) -> float:
        """Internal temperature in °C."""

    def acal_temperature(self, kind: str = "DCV") -> float | None:
        """Internal temperature in °C at the last ACAL of a kind; None if the meter will not say."""

    def autocalibrate(self, kind: str = "DCV", cancel: Event | None = None) -> None:
        """Run one of the kinds that the sheet names, and wait for its end."""


@runtime_checkable
class Ranging(Protocol):
    """A digitizer that can choose its range more quickly than by `configure`."""

    def select_range(self, settings: MeterSettings | None) -> None:
        """Go to the range of `settings`, or to the sturdiest one, and read that back."""


class Clock(Instrument, Protocol):
    """A pulse generator that triggers every meter's samples. Rates are in S/s.

    A fault of the instrument or its bus raises an InstrumentError.
    """

    def configure(self, sample_rate: float, pulses: int) -> float:
        """Get ready for one burst, with the output on and at rest. Returns the rate set."""

    def fire(self) -> None:
        """Start the burst and return at once."""

    def stop(self) -> None: ...


class Counter(Instrument, Protocol):
    """Times whole periods of an energy meter's pulses, in seconds of its own timebase.

    A fault of the instrument or its bus raises an InstrumentError.
    """

    def start(self, settings: PulseSettings) -> None:
        """Begin at the next pulse, and return at once."""

    def finished(self) -> bool: ...

    def fetch(self, settings: PulseSettings) -> list[float]:
        """The period that each reading gave, once it has finished."""

    def stop(self) -> int:
        """Give up. Returns how many readings it had taken."""


class MeterUnderTest(Instrument, Protocol):
    """A reading that is stale, over range or no number raises Refused, and is never returned."""

    def await_update(self, wait: Callable[[float], None]) -> None:
        """Return once its readings rest only on what came after this call.

        All waiting is done by `wait(seconds)`, in which the caller may use the bus.
        """

    def read(self, name: str) -> float:
        """One reading of the quantity `name`."""
