"""The contents of `run.json`."""

from datetime import datetime
from typing import Annotated, Final, Literal

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from hil.config import Bench, Plan, Stated, as_stored
from hil.storage._energy import EnergyReadings
from hil.storage._record import Surroundings

RUN_FORMAT: Final = 2
UNSEALED = "0" * 64

# A name in the run folder or one folder down, so that a manifest can point nowhere else.
Inside = Annotated[str, Field(pattern=r"^(\w+/)?\w[\w.-]*$")]


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid")


class UnitIdentity(_Entry):
    """The part of a calibrator that makes one phase, as it reports itself."""

    model: str
    serial: str

    def __str__(self) -> str:
        return f"{self.model}, serial number {self.serial}"


class InstrumentIdentity(_Entry):
    """`name` is "calibrator", "clock" or a meter's name; `identity` is the instrument's reply.

    A calibrator may have `units`, by phase, and a choice of `current_terminals`.
    """

    name: str
    model: str
    resource: str
    identity: str
    units: dict[str, UnitIdentity] = {}
    current_terminals: str | None = None

    def descriptions(self) -> dict[str, str]:
        """All that must stay the same throughout a run, by what it describes."""
        described = {f"{self.name}'s {line}": str(unit) for line, unit in self.units.items()}
        if self.current_terminals:
            described[f"{self.name}'s current routing"] = self.current_terminals
        return {self.name: self.identity} | described


class PointState(_Entry):
    """`rejected` holds captures that are kept but must not be analysed, such as overloads.
    `readings` are those of a meter under test, by quantity. `retries` gives the cause of each.
    `source_ranges` are the upper limits of the ranges that the source is set to, by channel."""

    name: str
    status: Literal["pending", "captured", "failed"] = "pending"
    reason: str = ""
    records: list[Inside] = []
    rejected: list[Inside] = []
    retries: list[str] = []
    warnings: list[str] = []
    readings: dict[str, list[FiniteFloat]] = {}
    energy: EnergyReadings | None = None
    source_ranges: dict[str, FiniteFloat] = {}


class MeterTemperature(_Entry):
    """A meter's internal temperature in °C on connecting, and at its last ACAL if it tells."""

    meter: str
    time: datetime
    temperature: float
    at_last_acal: float | None
    autocalibrated: bool

    @property
    def drift(self) -> float | None:
        return None if self.at_last_acal is None else self.temperature - self.at_last_acal


class SourceRun(_Entry):
    """The run whose records a replay used, and what the replay changed."""

    id: str
    folder: str
    certificate_number: str = ""
    changes: list[str] = []


class Amended(_Entry):
    """The certificate that this one replaces, by its run's id and its number, and the reason."""

    id: str
    number: str
    reason: str


class AsFound(_Entry):
    """The run that measured the item before its adjustment. `as-found.json` has its results."""

    id: str
    model: str
    serial: str


class Basis(_Entry):
    """What the results rest on, besides the records, the plan and the bench.

    `model_version` counts the changes of the measurement model. `defaults` has an entry for each
    standard that was used, with every figure that stood in for a calibration which the bench lacks.
    Standards and figures have their names in the budget.
    """

    model_version: int
    defaults: dict[str, dict[str, Stated]] = {}

    def add(self, defaults: dict[str, dict[str, Stated]]) -> None:
        merged = {owner: self.defaults.get(owner, {}) | own for owner, own in defaults.items()}
        self.defaults = self.defaults | merged


class Manifest(_Entry):
    """`started` and `finished` span the measurements, in a replay too; `issued` dates the
    certificate. `sessions` counts the connections to the bench. `seal` is the SHA-256 of
    the file itself, taken with zeros in its place. A run begun in format 1 has no `basis`."""

    format: Literal[1, 2] = RUN_FORMAT
    software: str
    id: str
    state: Literal["unfinished", "complete"] = "unfinished"
    simulated: bool
    seed: int | None = None
    sessions: int = 0
    started: datetime
    finished: datetime | None = None
    issued: datetime | None = None
    source: SourceRun | None = None
    amends: Amended | None = None
    as_found: AsFound | None = None
    basis: Basis | None = None
    warnings: list[str] = []
    instruments: list[InstrumentIdentity] = []
    temperatures: list[MeterTemperature] = []
    retries: list[str] = []
    points: list[PointState]
    plan: Annotated[Plan, as_stored(Plan)]
    bench: Annotated[Bench, as_stored(Bench)]
    checksums: dict[Inside, str] = {}
    seal: str = UNSEALED

    def surroundings(self, when: datetime) -> Surroundings:
        """Those of a capture. Each connection to the bench reads the meters' last ACAL anew."""
        latest = {each.meter: each.at_last_acal for each in self.temperatures if each.time <= when}
        known = {meter: celsius for meter, celsius in latest.items() if celsius is not None}
        return Surroundings(
            self.plan.certificate.temperature, self.plan.certificate.humidity, known
        )
