"""The bench: instruments, addresses, wiring, standards and the lab that owns them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hil._errors import InputError
from hil.config._calibration import Share
from hil.config._energy import Counter, SimulatedEnergyMeter
from hil.config._fields import (
    ChannelName,
    Count,
    Country,
    Model,
    Name,
    NonNegative,
    Number,
    Place,
    Positive,
    Refusal,
    Switch,
    Text,
    flattened,
    refuse_repeats,
)
from hil.config._instrument import USUAL_SOURCE, Instrument, Mismatch, installed
from hil.config._laboratory import BudgetLine, Capability
from hil.config._meter_under_test import MeterUnderTest
from hil.config._selfcal import SelfCalibration
from hil.config._standards import Clock, Meter
from hil.config._transducers import Shunt
from instruments import sheets
from instruments.sheets import Control

BENCH_FORMAT = 1
_NO_SOURCE = {"model": "none"}


class Laboratory(Model):
    """`logo` and `template` are paths, relative to the file that holds the bench."""

    name: Text = ""
    address: Text = ""
    city: Text = ""
    country: Country | None = None
    accreditation: Text = ""
    logo: Name | None = None
    template: Name | None = None


class Calibrator(Instrument):
    """The source. `settling_time` runs from the end of its ramp to the first capture.

    The stabilities are standard deviations from one setting of a point to the next: a share of the
    amplitude, and degrees. A source that is on no bus needs no `resource`.
    """

    model: Name = USUAL_SOURCE
    resource: Name | None
    phases: Annotated[Count, Field(le=3)] = 1
    settling_time: Annotated[NonNegative, Field(le=3600)]
    amplitude_stability: Share | None = None
    phase_stability: Annotated[NonNegative, Field(le=1)] | None = None

    _find_sheet = staticmethod(sheets.source)

    @property
    def sheet(self) -> sheets.SourceSheet:
        return installed(sheets.source, self.model)

    @property
    def control(self) -> Control:
        """What switches it. A stored run's model that is not installed was on the bus."""
        with suppress(InputError):
            return self.sheet.control
        return "bus"

    @classmethod
    def _sheet_defaults(cls, sheet: Any) -> dict[str, Any]:
        defaults = super()._sheet_defaults(sheet) | {"settling_time": sheet.settling_time}
        if sheet.control != "bus":
            defaults |= {"resource": None, "phases": sheet.phases}
        return defaults

    def _check_against(self, sheet: Any) -> Iterator[Mismatch]:
        if sheet.control == "bus" and self.resource is None:
            yield Mismatch(("resource",), f"is needed for a {self.model}")
        if self.phases > sheet.phases:
            yield Mismatch(("phases",), f"must be at most {sheet.phases} for a {self.model}")


OnTheBus = Calibrator | Clock | Meter | MeterUnderTest | Counter


class BenchLimits(Model):
    """The largest rms values that this bench's wiring may carry, and how far a capture may be
    from its setting (the phase in degrees), or move while it lasts, before it is rejected."""

    voltage: Positive | None = None
    current: Positive | None = None
    amplitude_error_percent: Annotated[Positive, Field(le=25)] = 2.0
    phase_error: Annotated[Positive, Field(le=30)] = 2.0
    drift_ppm: Positive = 50.0


class SourceRecording(Model):
    """A recording whose mean cycle the simulated source repeats. `span` is in seconds.

    Loading the bench finds `file`. Checking a plan reads it into `shapes`, which a run stores: from
    the second harmonic up, each one's ratio to the fundamental and its phase in degrees.
    """

    file: Name
    channels: Annotated[dict[ChannelName, Name], BeforeValidator(flattened), Field(min_length=1)]
    rate: Positive | None = None
    span: tuple[NonNegative, Positive] | None = None
    harmonics: Annotated[Count, Field(le=100)] = 50
    shapes: dict[ChannelName, tuple[tuple[NonNegative, Number], ...]] = Field(default_factory=dict)


class Simulation(Model):
    """`seed` pins the hidden errors, so that a run's own seed gives only the noise."""

    seed: Annotated[int, Field(ge=0, strict=True)] | None = None
    hidden_errors: Switch = True
    noise: Switch = True
    quantisation: Switch = True
    table_rows: Switch = True
    response: Switch = True
    non_linearity: Switch = True
    aperture_gain: Switch = True
    drift: Switch = True
    temperature: Switch = True
    stability: Switch = True
    source_noise: Switch = True
    coupling: Switch = True
    hum: Switch = True
    recording: SourceRecording | None = None
    energy_meter: SimulatedEnergyMeter = SimulatedEnergyMeter()


class Bench(Model):
    """The instruments, their addresses and the standards' calibrations. It cannot be changed.

    Its fields are a bench file's keys, in SI units and degrees. `load_bench` makes one, and raises
    InputError. With no `clock`, the first meter's timer clocks the others. With no `calibrator`,
    the meters measure whatever is connected.
    """

    format: Literal[1] = 1
    name: Text = ""
    visa: Name = "@py"
    interface: Name | None = None
    laboratory: Laboratory = Laboratory()
    limits: BenchLimits = BenchLimits()
    simulation: Simulation = Simulation()
    calibrator: Calibrator = Field(default_factory=lambda: Calibrator.model_validate(_NO_SOURCE))
    clock: Clock | None = None
    meter: Annotated[tuple[Meter, ...], Field(min_length=1)]
    shunt: tuple[Shunt, ...] = ()
    meter_under_test: MeterUnderTest | None = None
    counter: Counter | None = None
    mains_frequency: Annotated[Positive, Field(ge=10, le=1000)] | None = None
    budget_line: tuple[BudgetLine, ...] = ()
    capability: tuple[Capability, ...] = ()
    selfcal: SelfCalibration | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        meters: list[Place] = [("meter", index) for index in range(len(self.meter))]
        entries: dict[Place, OnTheBus | None] = {
            ("calibrator",): self.calibrator,
            ("clock",): self.clock,
            **dict(zip(meters, self.meter, strict=True)),
            ("meter_under_test",): self.meter_under_test,
            ("counter",): self.counter,
        }
        resources = {
            (*at, "resource"): e.resource.upper() for at, e in entries.items() if e and e.resource
        }
        refuse_repeats(list(resources.values()), "the resource", list(resources))
        names = ["calibrator", "clock", "meter under test", *(each.name for each in self.meter)]
        if self.counter:
            names.insert(0, "counter")
        refuse_repeats(names, "the instrument name", [(*at, "name") for at in meters])
        channels = [meter.measures for meter in self.meter]
        refuse_repeats(channels, "a meter for", [(*at, "measures") for at in meters])
        shunts = {("shunt", index, "name"): each.name for index, each in enumerate(self.shunt)}
        refuse_repeats(list(shunts.values()), "the shunt name", list(shunts))
        on_currents = [meter.name for meter in self.meter if meter.signal == "current"]
        for index, shunt in enumerate(self.shunt):
            if shunt.meter and shunt.meter not in on_currents:
                raise Refusal(
                    f"shunt {shunt.name!r} is tied to {shunt.meter!r}, "
                    "but no meter of that name measures a current",
                    places=[("shunt", index, "meter")],
                )
        self._check_clock()
        if self.selfcal:
            self.selfcal.check_against(self.meter)
        return self

    def _check_clock(self) -> None:
        if self.clock and self.clock.resource is None:
            sources = self.clock.sheet.sources
            if self.calibrator.model not in sources:
                raise Refusal(
                    f"the clock {self.clock.model!r} is an output of a {' or '.join(sources)}, "
                    f"but the calibrator's model is {self.calibrator.model!r}",
                    places=[("clock", "model")],
                )

    @property
    def simulated(self) -> bool:
        """Whether it is simulated in this process. A served simulator counts as real here."""
        return self.visa == "simulated"

    def instruments(self) -> dict[str, OnTheBus]:
        """Every instrument by name. The source and the clock may have no address."""
        named: dict[str, OnTheBus | None] = {
            "calibrator": self.calibrator,
            "clock": self.clock,
            **{meter.name: meter for meter in self.meter},
            "meter under test": self.meter_under_test,
        }
        named.setdefault("counter", self.counter)  # on a bench with none, a meter may be so named
        return {name: entry for name, entry in named.items() if entry}

    def meter_for(self, channel: str) -> Meter | None:
        return next((meter for meter in self.meter if meter.measures == channel), None)

    def shunt_named(self, name: str) -> Shunt | None:
        return next((shunt for shunt in self.shunt if shunt.name == name), None)

    def require_models(self) -> None:
        """Raise InputError unless all are installed. Only a stored run's bench can lack one."""
        installed(sheets.source, self.calibrator.model)
        if self.clock:
            installed(sheets.clock, self.clock.model)
        if self.counter:
            installed(sheets.counter, self.counter.model)
        for meter in self.meter:
            installed(sheets.digitizer, meter.model)

    def require_figures(self, meter: Meter, function: str, volts: float) -> None:
        """Raise InputError if a real bench would rest on a figure that is only typical."""
        if self.simulated:
            return
        unused = set()
        if self.clock or meter is not self.meter[0]:
            unused.add("timebase")
        if not meter.sheet.function(function).integrates:
            unused.add("aperture_error")
        wanted = [key for key in meter.unpublished() if key not in unused]
        if of_range := meter.unstated(function, volts):
            wanted.append(f"{', '.join(of_range)} in a [[meter.range]] for {function} {volts:g} V")
        lacks = [(meter.name, meter.model, wanted)]
        if self.clock:
            lacks.append(("clock", self.clock.model, self.clock.unpublished()))
        for name, model, keys in lacks:
            if keys:
                raise InputError(
                    f"{name!r}: the {model} has no published figure to stand in for a "
                    f"calibration, so the bench file must state {'; '.join(keys)}"
                )

    def with_source_recording(self, recording: SourceRecording) -> Self:
        simulation = self.simulation.model_copy(update={"recording": recording})
        return self.model_copy(update={"simulation": simulation})

    def with_letterhead(self, relocate: Callable[[str, str], str]) -> Self:
        """A copy whose logo and template paths are `relocate(key, path)`."""
        files = {key: getattr(self.laboratory, key) for key in ("logo", "template")}
        moved = {key: relocate(key, file) for key, file in files.items() if file}
        return self.model_copy(update={"laboratory": self.laboratory.model_copy(update=moved)})
