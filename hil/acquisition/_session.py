"""A connection to a bench. However it ends, the output is switched off."""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, Protocol, Self, TypeVar, cast

import pyvisa

import instruments
from hil._atomic import patiently
from hil._errors import HilError, InputError
from hil._windows import awake
from hil.acquisition._by_hand import HandOutput, NoOutput, Unreached
from hil.acquisition._consent import Consent
from hil.acquisition._drivers import create_drivers, open_visa
from hil.acquisition._operator import Operator
from hil.acquisition._output import Output
from hil.acquisition._remains import remains
from hil.acquisition._reservation import reserved
from hil.acquisition._silence import SilenceAlarm
from hil.acquisition._steps import Step
from hil.acquisition._vigil import Vigil
from hil.config import Bench
from hil.config._waveform import Dip
from hil.storage import ChannelRecord, InstrumentIdentity, Record, Spool, UnitIdentity, lazy_channel
from instruments import InstrumentError
from instruments.sim import SimulatedBench

T = TypeVar("T")

ATTEMPTS = 3
_TO_DIE_AWAY = 1.0  # seconds
_LEFT_ON = "If the calibrator's output was left on, it may still be live."


class StandIn(Protocol):
    """What takes the place of the hardware and the wall clock: a simulator, or a playback."""

    def resource_manager(self) -> pyvisa.ResourceManager: ...
    def now(self) -> float: ...
    def sleep(self, seconds: float, /) -> None: ...


class Session:
    """Drives one bench, from one thread. Use it in a `with` block.

    `simulator` stands in for the hardware of a simulated bench. `transcript` is appended to.
    `is_playback` says that the stand-in answers from a transcript.
    `retries` gives the cause each time that connecting had to be tried again.
    """

    def __init__(
        self,
        bench: Bench,
        operator: Operator,
        simulator: StandIn | None = None,
        transcript: Path | None = None,
        *,
        is_playback: bool = False,
    ) -> None:
        self.bench = bench
        self.operator = operator
        self.simulator = simulator
        self.identities: list[InstrumentIdentity] = []
        self._transcript = transcript
        self._is_playback = is_playback
        self._cleanup = ExitStack()
        self._consent = Consent(operator, self._is_harmless)
        self._simulated_names: set[str] = set()
        self._frequency = 0.0
        self._reads_meter_under_test = self._times_pulses = False
        self._transcribing = True
        self._log: instruments.Transcript | None = None
        self.retries: list[str] = []

    @property
    def simulated(self) -> bool:
        """True also where the instruments themselves say so, as a served simulator's do."""
        return self.bench.simulated or bool(self._simulated_names)

    def _is_harmless(self) -> bool:
        """A real calibrator is as dangerous among simulated instruments as among real ones."""
        source_simulated = self.bench.simulated or self.calibrator.name in self._simulated_names
        return self.simulated and source_simulated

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
                try:
                    yield self
                finally:
                    if self.output.may_be_on:
                        self.switch_off()
            except Exception as error:
                if words := self.output.parting_words:
                    error.add_note(words)
                raise

    def __exit__(self, *exception: Any) -> None:
        self._cleanup.__exit__(*exception)

    def _create_drivers(self, cleanup: ExitStack) -> None:
        bench = self.bench
        manager = self.simulator.resource_manager() if self.simulator else open_visa(bench.visa)
        if self._transcript:
            self._log = cleanup.enter_context(
                patiently(partial(instruments.Transcript, self._transcript))
            )
        self._bus = bus = cleanup.enter_context(
            instruments.Bus(
                manager,
                transcript=self,
                time=self.simulator,
                interface=bench.interface,
                heard=self._heard,
                digests=self._transcript is not None,  # its records are kept beside it
            )
        )
        drivers = create_drivers(bench, bus)
        self.calibrator, self.clock = drivers.calibrator, drivers.clock
        self.meters, self.meter_under_test = drivers.meters, drivers.meter_under_test
        self.counter = drivers.counter
        self._alarm = SilenceAlarm(self.operator, bus.time)
        self.operator.source_control(bench.calibrator.control)
        self.output = self._create_output()

    def _create_output(self) -> Output:
        source, operator, alarm = cast(Unreached, self.calibrator), self.operator, self._alarm
        match self.bench.calibrator.control:
            case "hand":
                return HandOutput(source, operator, alarm, self._remains, self.bench.simulated)
            case "none":
                return NoOutput(source, operator, alarm)
        return Output(self.calibrator, operator, alarm)

    def _remains(self, step: Step | None) -> list[str]:
        """What the meters still see of a source that a person has switched off."""

        def look() -> list[str]:
            cast(Unreached, self.calibrator).mimic(on=False)
            instruments.wait(self._bus.time, _TO_DIE_AWAY, self.operator.stop)
            return remains(self.bench, self.meters, self.clock, step, self.operator.stop)

        if not self.identities:
            self.connect()
        return self.retried(look)

    def connect(self, *, meter_under_test: bool = False, counter: bool = False) -> None:
        """Identify every instrument and leave it idle. The calibrator, first, goes off.

        Once the meter under test or the counter has been asked for, every reconnection includes it.
        """
        self._reads_meter_under_test |= meter_under_test
        tested = self.meter_under_test if self._reads_meter_under_test else None
        drivers: list[Any] = [self.calibrator, self.clock, *self.meters.values(), tested]
        self._times_pulses |= counter
        if self._times_pulses:
            drivers.append(self.counter)
        entries = self.bench.instruments()
        identities, simulated = [], set()
        for driver in filter(None, drivers):
            switches_off = driver is self.calibrator and self.bench.calibrator.control == "bus"
            doubt = _LEFT_ON if switches_off else ""
            try:
                identity = self._attempted(driver.connect, doubt=doubt)
            except (InstrumentError, instruments.Cancelled) as error:
                if doubt:
                    error.add_note(doubt)
                raise
            if switches_off:
                self.output.found_off()
            if identity.simulated:
                simulated.add(driver.name)
            entry = entries[driver.name]
            identities.append(
                InstrumentIdentity(
                    name=driver.name,
                    model=entry.model,
                    resource=entry.resource or "",
                    identity=identity.text,
                    units={
                        line: UnitIdentity(model=unit.model, serial=unit.serial)
                        for line, unit in identity.units.items()
                    },
                    current_terminals=identity.current_terminals,
                )
            )
        self.identities, self._simulated_names = identities, simulated
        self.operator.connected(identities, self.simulated)

    def retried(self, action: Callable[[], T]) -> T:
        """Do something that is harmless to repeat, reconnecting after each fault."""
        return self._attempted(action, self.connect)

    def _attempted(
        self, action: Callable[[], T], recover: Callable[[], None] | None = None, doubt: str = ""
    ) -> T:
        for attempt in range(1, ATTEMPTS):
            try:
                return action()
            except InstrumentError as error:
                self.retries.append(str(error))
                self.operator.warn(
                    f"{error}; trying again. {doubt}" if doubt else f"{error}; trying again"
                )
            instruments.wait(self._bus.time, attempt / 2, self.operator.stop)
            if recover:
                recover()
        return action()

    def await_meter_under_test(self) -> None:
        """Wait until its readings rest only on what comes from now on, and watch the output."""
        if self.meter_under_test:
            with self.output.talking():
                self.meter_under_test.await_update(self.output.wait)

    def read_meter_under_test(self, quantity: str) -> float:
        """One reading, in the quantity's own unit."""
        entry = self.bench.meter_under_test
        if not (entry and self.meter_under_test):
            raise InputError("the bench file has no [meter_under_test] table")
        with self.output.talking():
            reading = self.meter_under_test.read(quantity)
        self.output.confirm_on()  # or it may be a reading of nothing
        return reading * entry.scale.get(quantity, 1)

    def record(self, entry: Mapping[str, object]) -> None:
        """Take one bus operation, for the transcript and the operator."""
        if self._log and self._transcribing:
            self._log.record(entry)
        self._alarm.record(entry)
        self.operator.traffic(entry)

    def _heard(self) -> None:
        """A piece of a long record has arrived."""
        self._alarm.restart()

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
        if self.bench.calibrator.control != "none":
            self._consent.allow(volts)

    def doubt_shunts(self) -> None:
        """Have every shunt confirmed again before the next current flows."""
        self._consent.doubt_shunts()

    @contextmanager
    def energised(self, step: Step) -> Iterator[None]:
        """Set a point, switch on and let it settle. The output goes off when the block ends.

        Every job switches on through this. It raises as `Output.on` does, or Stopped.
        """
        self._frequency = self.output.apply(step.source).frequency
        changes = self._consent.fit_shunts(step)
        self._consent.move_leads(step)
        if isinstance(self.simulator, SimulatedBench):
            for meter, shunt in changes.items():
                self.simulator.connect_shunt(meter, shunt)
        self.allow(step.highest_voltage)
        used = {setup.meter for setup in step.meters}
        idle = [meter for name, meter in self.meters.items() if name not in used]
        instruments.prepare_meters(
            self._meters_of(step), step.sample_rate, step.samples, self.clock, idle=idle
        )
        with awake(), self.output.on(step):
            self.settle()
            yield

    def settle(self, at_least: float = 0.0) -> None:
        self.output.wait(max(self.bench.calibrator.settling_time, at_least))

    def make_dip(self, step: Step) -> None:
        """One event that only a meter under test records."""
        with self.output.talking():
            self._trigger_dip()
        self.output.wait(step.dip_seconds + Dip.SPARE)

    def _trigger_dip(self) -> None:
        assert isinstance(self.calibrator, instruments.MakesDips)
        instruments.wait(self._bus.time, Dip.LEAD, self.operator.stop)
        self.calibrator.trigger_dip()

    def vigil(self) -> Vigil:
        """Put this around any wait for a person while the output is on."""
        return Vigil(self.output, self.operator, self._look_untranscribed)

    def _look_untranscribed(self) -> None:
        """The number of these looks depends on a person's pace, which a playback cannot repeat."""
        if self._is_playback:
            return
        try:
            self._transcribing = False
            self.output.confirm_on()
        finally:
            self._transcribing = True

    def switch_off(self) -> None:
        """Switch the output off and read that back, or raise OutputMayBeLive."""
        self.output.switch_off()

    def _meters_of(
        self, step: Step
    ) -> list[tuple[instruments.Digitizer, instruments.MeterSettings]]:
        return [(self.meters[setup.meter], setup.settings) for setup in step.meters]

    def capture(
        self, step: Step, repeat: int = 1, progress: Callable[[float], None] | None = None
    ) -> tuple[Record, str]:
        """One record, and its overload if it has one. Any failure switches the output off."""
        started = datetime.now().astimezone()
        # Streamed blocks go to the disk that the record is bound for.
        folder = self._transcript.parent if self._transcript else None
        spools: dict[str, Spool] = defaultdict(partial(Spool, folder))
        try:
            with self.output.talking():
                taken = instruments.capture(
                    self._meters_of(step),
                    step.sample_rate,
                    step.samples,
                    self.clock,
                    cancel=self.operator.stop,
                    progress=progress,
                    on_abort=lambda: self.output.abort(sys.exception()),
                    watch=self.output.confirm_on,
                    started=self._trigger_dip if step.dip_seconds else None,
                    keep=lambda meter, block: spools[meter].append(block),
                )
        except instruments.Overload as overload:
            taken = overload.capture
        record = Record(
            point=step.point.name,
            repeat=repeat,
            started=started,
            sample_rate=taken.sample_rate,
            clock=taken.timebase,
            simulated=self.simulated,
            channels=tuple(_channels(step, taken, spools)),
            settings=step.point.model_dump(mode="json") | {"frequency": self._frequency},
        )
        return record, _overload(record)


def _overload(record: Record) -> str:
    overloaded = [each for each in record.channels if each.overloads]
    causes = " and ".join(
        f"{each.overloads} of {len(each.samples)} samples on the {each.range:g} V range"
        for each in overloaded
    )
    return causes and f"{', '.join(each.meter for each in overloaded)}: overload in {causes}"


def _channels(
    step: Step, taken: instruments.Capture, spools: Mapping[str, Spool]
) -> Iterator[ChannelRecord]:
    for setup in step.meters:
        read = taken.records[setup.meter]
        fields = {"scale": read.scale, "temperature": read.temperature, **asdict(setup)}
        if setup.meter in spools:
            yield lazy_channel(spools[setup.meter], **fields)
        else:
            yield ChannelRecord(counts=read.counts, **fields)
