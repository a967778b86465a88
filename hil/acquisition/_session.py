"""A connection to a bench. However it ends, the output is switched off."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any, Protocol, Self, TypeVar

import pyvisa

import instruments
from hil._errors import HilError, InputError
from hil.acquisition._operator import Operator, Stopped
from hil.acquisition._reservation import reserved
from hil.acquisition._schedule import after_fitting, shunt_changes
from hil.acquisition._steps import Step
from hil.config import Bench
from hil.storage import ChannelRecord, InstrumentIdentity, Record
from instruments import InstrumentError
from instruments.sim import SimulatedBench

T = TypeVar("T")

ATTEMPTS = 3
_SAFE_VOLTS = 50.0
_MOST_INTERRUPTS = 5
_UNDER_TEST = "meter under test"
_NOT_OFF = "THE OUTPUT MAY BE LIVE: "  # how the driver's cause begins


class OutputMayBeLive(HilError):
    """The output could not be confirmed off."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            "DANGER: THE CALIBRATOR'S OUTPUT MAY BE LIVE. Press STBY on its front panel before "
            f"you touch any lead.\nIt could not be switched off: {cause}"
        )


class StandIn(Protocol):
    """What takes the place of the hardware and the wall clock: a simulator, or a playback."""

    def resource_manager(self) -> pyvisa.ResourceManager: ...
    def now(self) -> float: ...
    def sleep(self, seconds: float, /) -> None: ...


class Session:
    """Drives one bench, from one thread. Use it in a `with` block.

    `simulator` stands in for the hardware of a simulated bench. `transcript` is appended to.
    `retries` gives the cause each time that connecting had to be tried again.
    """

    def __init__(
        self,
        bench: Bench,
        operator: Operator,
        simulator: StandIn | None = None,
        transcript: Path | None = None,
    ) -> None:
        self.bench = bench
        self.operator = operator
        self.simulator = simulator
        self.identities: list[InstrumentIdentity] = []
        self._transcript = transcript
        self._cleanup = ExitStack()
        self._fitted: dict[str, str] = {}
        self._allowed_volts = _SAFE_VOLTS
        self._frequency = 0.0
        self._reads_meter_under_test = False
        self._may_be_on = False
        self._log: instruments.Transcript | None = None
        self.retries: list[str] = []

    @property
    def simulated(self) -> bool:
        """True also where the instruments themselves say so, as a served simulator's do."""
        return self.bench.simulated or any("SIMULATED" in each.identity for each in self.identities)

    @property
    def _harmless(self) -> bool:
        """A real calibrator is as dangerous among simulated instruments as among real ones."""
        sources = [each.identity for each in self.identities if each.name == self.calibrator.name]
        return self.simulated and (self.bench.simulated or all("SIMULATED" in s for s in sources))

    def __enter__(self) -> Self:
        with ExitStack() as cleanup:
            cleanup.enter_context(self.unconnected())
            self.connect()
            self._cleanup = cleanup.pop_all()
        return self

    @contextmanager
    def unconnected(self) -> Iterator[Self]:
        """Reserve the bench and create its drivers, but send nothing."""
        with ExitStack() as cleanup:
            if self.simulator is None:
                cleanup.enter_context(reserved(self.bench))
            self._create_drivers(cleanup)
            try:
                yield self
            finally:
                if self._may_be_on:
                    self.switch_off()

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    def _create_drivers(self, cleanup: ExitStack) -> None:
        bench, source = self.bench, self.bench.calibrator
        manager = self.simulator.resource_manager() if self.simulator else _open_visa(bench.visa)
        if self._transcript:
            self._log = cleanup.enter_context(instruments.Transcript(self._transcript))
        self._bus = bus = cleanup.enter_context(
            instruments.Bus(
                manager, transcript=self, time=self.simulator, interface=bench.interface
            )
        )
        self.calibrator = instruments.create_calibrator(
            source.model,
            bus.link("calibrator", source.resource),
            four_wire=source.four_wire,
            ramp=source.ramp_time,
            harmonics_follow_fundamental=source.harmonics_follow_fundamental,
            current_option=source.current_option,
        )
        self.clock = None
        if clock := bench.clock:
            self.clock = instruments.create_clock(clock.model, bus.link("clock", clock.resource))
        self.meters = {
            meter.name: instruments.create_digitizer(
                meter.model, bus.link(meter.name, meter.resource)
            )
            for meter in bench.meter
        }
        self.meter_under_test = None
        if tested := bench.meter_under_test:
            link = bus.link(_UNDER_TEST, tested.resource)
            self.meter_under_test = instruments.ScpiMeter(link, tested.setup, tested.queries)

    def connect(self, *, meter_under_test: bool = False) -> None:
        """Identify every instrument and leave it idle. The calibrator, first, goes off.

        Once the meter under test has been asked for, every reconnection includes it.
        """
        self._reads_meter_under_test |= meter_under_test
        tested = self.meter_under_test if self._reads_meter_under_test else None
        drivers: list[Any] = [self.calibrator, self.clock, *self.meters.values(), tested]
        entries = self.bench.instruments()
        identities = []
        for driver in filter(None, drivers):
            try:
                identity = self._attempted(driver.connect).text
            except (InstrumentError, instruments.Cancelled) as error:
                if driver is self.calibrator:
                    error.add_note("If the calibrator's output was left on, it may still be live.")
                raise
            if driver is self.calibrator:
                self.operator.output_changed("off")
            entry = entries[driver.name]
            identities.append(
                InstrumentIdentity(
                    name=driver.name, model=entry.model, resource=entry.resource, identity=identity
                )
            )
        self.identities = identities
        self.operator.connected(identities, self.simulated)

    def retried(self, action: Callable[[], T]) -> T:
        """Do something that is harmless to repeat, reconnecting after each fault."""
        return self._attempted(action, self.connect)

    def _attempted(self, action: Callable[[], T], recover: Callable[[], None] | None = None) -> T:
        for attempt in range(1, ATTEMPTS):
            try:
                return action()
            except InstrumentError as error:
                self.retries.append(str(error))
                self.operator.warn(f"{error}; trying again")
            instruments.wait(self._bus.time, attempt / 2, self.operator.stop)
            if recover:
                recover()
        return action()

    def read_meter_under_test(self, quantity: str) -> float:
        """One reading, in the quantity's own unit."""
        entry = self.bench.meter_under_test
        if not (entry and self.meter_under_test):
            raise InputError("the bench file has no [meter_under_test] table")
        return self.meter_under_test.read(quantity) * entry.scale.get(quantity, 1)

    def record(self, entry: Mapping[str, object]) -> None:
        """Take one bus operation, for the transcript and the operator."""
        if self._log:
            self._log.record(entry)
        self.operator.traffic(entry)

    def check_transcript(self) -> None:
        """The transcript fails in silence, so that no command is held up. This says if it has."""
        if self._log and self._log.failure:
            raise HilError(f"{self._transcript}: cannot be written: {self._log.failure.strerror}")

    def check(self, step: Step) -> None:
        """Raise SettingsError if the instruments lack a phase or memory that the file claims."""
        self.calibrator.check(step.source)
        for setup in step.meters:
            self.meters[setup.meter].check(setup.settings, step.sample_rate, step.samples)

    def allow(self, volts: float) -> None:
        """Have the operator agree to a dangerous voltage, once."""
        if volts > self._allowed_volts and not self._harmless:
            if not self.operator.allows_voltage(volts):
                raise Stopped(f"stopped: an output of {volts:.4g} V was not allowed")
            self._allowed_volts = volts

    @contextmanager
    def energised(self, step: Step) -> Iterator[None]:
        """Set a point, switch on and let it settle. The output goes off when the block ends."""
        self._apply(step)
        self._fit_shunts(step)
        self.allow(step.highest_voltage)
        try:
            self._may_be_on = True
            self.operator.output_changed("on")
            self.calibrator.output_on(self.operator.stop)
            self.settle()
            yield
        finally:
            self.switch_off()

    def _apply(self, step: Step) -> None:
        try:
            self._frequency = self.calibrator.apply(step.source).frequency
        except InstrumentError as error:
            # Setting a point begins with switching off, which nobody may then take as done.
            if error.cause.startswith(_NOT_OFF):
                error.add_note("Press STBY on the calibrator before you touch any lead.")
                self.operator.output_changed("unknown")
            raise

    def settle(self, at_least: float = 0.0) -> None:
        seconds = max(self.bench.calibrator.settling_time, at_least)
        instruments.wait(self._bus.time, seconds, self.operator.stop)

    def switch_off(self) -> None:
        """Switch the output off and read that back, or raise OutputMayBeLive."""
        interrupt = None
        for _ in range(_MOST_INTERRUPTS):
            try:
                self.calibrator.output_off()
                self._may_be_on = False
                break
            except InstrumentError as error:
                self.operator.output_changed("unknown")
                raise OutputMayBeLive(error.cause.removeprefix(_NOT_OFF)) from error
            except BaseException as error:  # a second Ctrl-C must wait its turn
                interrupt = error
        else:
            self.operator.output_changed("unknown")
            raise OutputMayBeLive("interrupted again and again") from interrupt
        self.operator.output_changed("off")
        if interrupt:
            raise interrupt

    def capture(
        self, step: Step, repeat: int = 1, progress: Callable[[float], None] | None = None
    ) -> tuple[Record, str]:
        """One record, and its overload if it has one. Any failure switches the output off."""
        started = datetime.now().astimezone()
        meters = [(self.meters[setup.meter], setup.settings) for setup in step.meters]
        try:
            fault = ""
            taken = instruments.capture(
                meters,
                step.sample_rate,
                step.samples,
                self.clock,
                cancel=self.operator.stop,
                progress=progress,
                on_abort=self.switch_off,
            )
        except instruments.Overload as overload:
            fault, taken = str(overload), overload.capture
        record = Record(
            point=step.point.name,
            repeat=repeat,
            started=started,
            sample_rate=taken.sample_rate,
            clock=taken.timebase,
            simulated=self.simulated,
            channels=tuple(_channels(step, taken)),
            settings=step.point.model_dump(mode="json") | {"frequency": self._frequency},
        )
        return record, fault

    def doubt_shunts(self) -> None:
        """Have every shunt confirmed again before the next current flows."""
        self._fitted = {}

    def _fit_shunts(self, step: Step) -> None:
        changes = shunt_changes(self._fitted, step)
        if changes and not self._harmless and not self.operator.has_fitted(changes):
            raise Stopped(f"stopped: shunt {', '.join(map(repr, changes.values()))} was not fitted")
        if isinstance(self.simulator, SimulatedBench):
            for meter, shunt in changes.items():
                self.simulator.connect_shunt(meter, shunt)
        self._fitted = after_fitting(self._fitted, step)


def _open_visa(library: str) -> pyvisa.ResourceManager:
    try:
        return pyvisa.ResourceManager(library)
    except (OSError, ValueError, pyvisa.Error) as error:
        raise HilError(
            f"the VISA library {library!r} cannot be loaded ({str(error).strip()}). Install your "
            'GPIB adapter\'s VISA, or set visa = "@py" in the bench file.'
        ) from None


def _channels(step: Step, taken: instruments.Capture) -> Iterator[ChannelRecord]:
    for setup in step.meters:
        read = taken.records[setup.meter]
        yield ChannelRecord(
            counts=read.counts, scale=read.scale, temperature=read.temperature, **asdict(setup)
        )
