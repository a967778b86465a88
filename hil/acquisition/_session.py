"""A connection to a bench. However it ends, the output is switched off."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Self

import pyvisa

import instruments
from hil._errors import HilError, InputError
from hil.acquisition._operator import Operator, Stopped
from hil.acquisition._steps import Step
from hil.config import Bench
from hil.storage import ChannelRecord, InstrumentIdentity, Record
from instruments import InstrumentError
from instruments.sim import SimulatedBench

_SAFE_VOLTS = 50.0
_MOST_INTERRUPTS = 5
_UNDER_TEST = "meter under test"


class OutputMayBeLive(HilError):
    """The output could not be confirmed off."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            "DANGER: THE CALIBRATOR'S OUTPUT MAY BE LIVE. Press STBY on its front panel before "
            f"you touch any lead.\nIt could not be switched off: {cause}"
        )


class Session:
    """Drives one bench, from one thread. Use it in a `with` block.

    `simulator` stands in for the hardware of a simulated bench. `transcript` is appended to.
    """

    def __init__(
        self,
        bench: Bench,
        operator: Operator,
        simulator: SimulatedBench | None = None,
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
        self._under_test: instruments.ScpiMeter | None = None

    @property
    def simulated(self) -> bool:
        """True also where the instruments themselves say so, as a served simulator's do."""
        return self.bench.simulated or any("SIMULATED" in each.identity for each in self.identities)

    def __enter__(self) -> Self:
        with ExitStack() as cleanup:
            self._create_drivers(cleanup)
            self.connect()
            cleanup.callback(self.switch_off)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    def _create_drivers(self, cleanup: ExitStack) -> None:
        bench, source = self.bench, self.bench.calibrator
        manager = self.simulator.resource_manager() if self.simulator else _open_visa(bench.visa)
        log = None
        if self._transcript:
            log = cleanup.enter_context(instruments.Transcript(self._transcript))
        self._bus = bus = cleanup.enter_context(
            instruments.Bus(manager, transcript=log, time=self.simulator, interface=bench.interface)
        )
        self._calibrator = instruments.create_calibrator(
            source.model,
            bus.link("calibrator", source.resource),
            four_wire=source.four_wire,
            ramp=source.ramp_time,
            harmonics_follow_fundamental=source.harmonics_follow_fundamental,
            current_option=source.current_option,
        )
        self._clock = None
        if clock := bench.clock:
            self._clock = instruments.create_clock(clock.model, bus.link("clock", clock.resource))
        self._meters = {
            meter.name: instruments.create_digitizer(
                meter.model, bus.link(meter.name, meter.resource)
            )
            for meter in bench.meter
        }

    def connect(self) -> None:
        """Identify every instrument and leave it idle. The calibrator, first, goes off."""
        drivers = [self._calibrator, *filter(None, [self._clock]), *self._meters.values()]
        entries = self.bench.instruments()
        self.identities = [
            InstrumentIdentity(
                name=driver.name,
                model=entries[driver.name].model,
                resource=entries[driver.name].resource,
                identity=driver.connect().text,
            )
            for driver in drivers
        ]

    def connect_meter_under_test(self) -> None:
        entry = self.bench.meter_under_test
        if entry is None:
            raise InputError("the bench file has no [meter_under_test] table")
        if self._under_test is None:
            link = self._bus.link(_UNDER_TEST, entry.resource)
            self._under_test = instruments.ScpiMeter(link, entry.setup, entry.queries)
        identity = self._under_test.connect().text
        self.identities = [each for each in self.identities if each.name != _UNDER_TEST] + [
            InstrumentIdentity(
                name=_UNDER_TEST, model=entry.model, resource=entry.resource, identity=identity
            )
        ]

    def read_meter_under_test(self, quantity: str) -> float:
        """One reading, in the quantity's own unit."""
        entry = self.bench.meter_under_test
        if not (entry and self._under_test):
            raise RuntimeError("the meter under test has not been connected")
        return self._under_test.read(quantity) * entry.scale.get(quantity, 1)

    def check(self, step: Step) -> None:
        """Raise SettingsError if the instruments lack a phase or memory that the file claims."""
        self._calibrator.check(step.source)
        for setup in step.meters:
            self._meters[setup.meter].check(setup.settings, step.sample_rate, step.samples)

    def allow(self, volts: float) -> None:
        """Have the operator agree to a dangerous voltage, once."""
        if volts > self._allowed_volts and not self.simulated:
            if not self.operator.allows_voltage(volts):
                raise Stopped(f"stopped: an output of {volts:.4g} V was not allowed")
            self._allowed_volts = volts

    @contextmanager
    def energised(self, step: Step) -> Iterator[None]:
        """Set a point, switch on and let it settle. The output goes off when the block ends."""
        self._frequency = self._calibrator.apply(step.source).frequency
        self._fit_shunts(step)
        self.allow(step.highest_voltage)
        try:
            self._calibrator.output_on(self.operator.stop)
            instruments.wait(
                self._bus.time, self.bench.calibrator.settling_time, self.operator.stop
            )
            yield
        finally:
            self.switch_off()

    def switch_off(self) -> None:
        """Switch the output off and read that back, or raise OutputMayBeLive."""
        interrupt = None
        for _ in range(_MOST_INTERRUPTS):
            try:
                self._calibrator.output_off()
                break
            except InstrumentError as error:
                raise OutputMayBeLive(
                    error.cause.removeprefix("THE OUTPUT MAY BE LIVE: ")
                ) from error
            except BaseException as error:  # a second Ctrl-C must wait its turn
                interrupt = error
        else:
            raise OutputMayBeLive("interrupted again and again") from interrupt
        if interrupt:
            raise interrupt

    def capture(
        self, step: Step, repeat: int = 1, progress: Callable[[float], None] | None = None
    ) -> tuple[Record, str]:
        """One record, and why it must not be analysed (empty if it may be)."""
        started = datetime.now().astimezone()
        meters = [(self._meters[setup.meter], setup.settings) for setup in step.meters]
        try:
            fault = ""
            taken = instruments.capture(
                meters,
                step.sample_rate,
                step.samples,
                self._clock,
                cancel=self.operator.stop,
                progress=progress,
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

    def _fit_shunts(self, step: Step) -> None:
        changes = {m: shunt for m, shunt in step.shunts.items() if self._fitted.get(m) != shunt}
        if changes and not self.simulated and not self.operator.has_fitted(changes):
            raise Stopped(f"stopped: shunt {', '.join(map(repr, changes.values()))} was not fitted")
        if self.simulator:
            for meter, shunt in changes.items():
                self.simulator.connect_shunt(meter, shunt)
        # A shunt that moves to another meter has left the one that it was on.
        kept = {m: shunt for m, shunt in self._fitted.items() if shunt not in changes.values()}
        self._fitted = kept | changes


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
