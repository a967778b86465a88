"""The plan: which points to measure, how to capture them, and for whom."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hil.config._energy import ENERGY_KINDS
from hil.config._energy_meter import EnergyMeter
from hil.config._fields import (
    ByQuantity,
    Count,
    Country,
    Model,
    Name,
    Stated,
    Switch,
    Text,
    refuse_repeats,
)
from hil.config._limits import Decision, Limit
from hil.config._meter_under_test import MeterJob
from hil.config._point import Capture, Point
from hil.config._problems import validate
from hil.config._quantity import QuantityKey
from hil.config._sweep import Sweep

PLAN_FORMAT = 1
MOST_POINTS = 10_000


class Analysis(Model):
    """The frequency estimator, the highest order to fit, and the draws of a cross-check."""

    method: Name = "auto"
    harmonics: Annotated[Count, Field(le=200)] = 50
    monte_carlo: Annotated[Count, Field(ge=1000, le=1_000_000)] | None = None


def _rows(given: Any) -> Any:
    if given in ("short", "all"):
        return given
    if not (isinstance(given, list | tuple) and given and all(isinstance(n, str) for n in given)):
        raise ValueError('must be "short", "all" or a list of quantities, such as ["active_power"]')
    return tuple(given)


Rows = Annotated[Literal["short", "all"] | tuple[Name, ...], BeforeValidator(_rows)]


class Reason(Model):
    """Why a certificate is amended."""

    reason: Annotated[Text, Field(min_length=1)]


class CertificateDetails(Model):
    """What only the lab can know. A detail left out is printed as missing.

    `item_settings` are the ranges and modes that were set on the item by hand. `rows` chooses the
    results that the PDF prints besides the judged ones.

    `adjusted` says that the item was adjusted before this run. `interval_months` is for the
    history alone: by ISO/IEC 17025, 7.8.4.3, a certificate does not recommend an interval.
    """

    number: Text = ""
    customer: Text = ""
    customer_address: Text = ""
    customer_country: Country | None = None
    item: Text = ""
    manufacturer: Text = ""
    model: Text = ""
    serial: Text = ""
    condition: Text = ""
    received: datetime.date | None = None
    place: Text = ""
    operator: Text = ""
    signatory: Text = ""
    temperature: Stated | None = None
    humidity: Stated | None = None
    remarks: Text = ""
    item_settings: Text = ""
    rows: Rows = "short"
    adjusted: Switch = False
    interval_months: Annotated[Count, Field(le=240)] | None = None


def as_compared(text: str) -> str:
    """An item's model or serial number, without the capitals and blanks that differ by typist."""
    return "".join(text.split()).casefold()


class Plan(Model):
    """The points to measure, and how to capture, analyse and judge them. It cannot be changed.

    Its fields are a plan file's keys: hertz, rms volts and amperes, and degrees. `load_plan` makes
    one, and raises InputError; `Plan.model_validate` takes a dict, and raises pydantic's error.
    """

    format: Literal[1] = 1
    title: Text = ""
    capture: Capture = Capture()
    analysis: Analysis = Analysis()
    certificate: CertificateDetails = CertificateDetails()
    limits: ByQuantity[Limit] = Field(default_factory=dict)
    decision: Decision = Decision()
    meter_under_test: MeterJob | None = None
    point: Annotated[tuple[Point, ...], Field(max_length=MOST_POINTS)] = ()
    sweep: tuple[Sweep, ...] = ()
    energy_meter: EnergyMeter | None = None

    @model_validator(mode="before")
    @classmethod
    def _name_points(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not isinstance(data.get("point"), list):
            return data
        named = [
            {"name": f"Point {number}"} | point if isinstance(point, dict) else point
            for number, point in enumerate(data["point"], 1)
        ]
        return data | {"point": named}

    @model_validator(mode="after")
    def _distinct_points(self) -> Self:
        count = len(self.point) + sum(sweep.size for sweep in self.sweep)
        if not (count or self.energy_meter):
            raise ValueError("has no points: add a [[point]] or a [[sweep]] table")
        if count > MOST_POINTS:
            raise ValueError(f"has {count:,} points; a plan may have {MOST_POINTS:,}")
        refuse_repeats([point.name for point in self.points], "the point name")
        return self

    @model_validator(mode="after")
    def _one_item(self) -> Self:
        job = self.meter_under_test
        for key in map(QuantityKey.find, job.resolution if job else ()):
            if key and key.kind in ENERGY_KINDS:
                raise ValueError(f"meter_under_test.resolution: give {key} in a point's energy")
        others = [point.name for point in self.points if not point.energy]
        if others and not job and self.job == "meter":
            raise ValueError(
                f"calibrates an energy meter, but {others[0]!r} would calibrate the source: give "
                "it an energy table, or the plan a [meter_under_test]"
            )
        return self

    @property
    def job(self) -> Literal["source", "meter"]:
        """Whose errors it finds."""
        of_meter = self.meter_under_test or any(point.energy for point in self.points)
        return "meter" if of_meter else "source"

    @property
    def points(self) -> tuple[Point, ...]:
        """Every point, in the order of the results: listed, swept, and the energy meter's."""
        tables = filter(None, (*self.sweep, self.energy_meter))
        return sum((table.points for table in tables), self.point)

    @property
    def unconfirmed_limits(self) -> list[str]:
        """The keys of the limits that the lab has yet to confirm."""
        tables = (self.limits, *(point.limits for point in self.points))
        keys = (key for table in tables for key, limit in table.items() if limit.unconfirmed)
        return list(dict.fromkeys(keys))

    def revised(self, **tables: dict[str, Any]) -> "Plan":
        """A copy with some keys of some tables replaced. None leaves a key as it is.

        Raises InputError for a value that a plan cannot have.
        """
        data = self.model_dump(mode="json")
        for table, changes in tables.items():
            data[table] |= {key: value for key, value in changes.items() if value is not None}
        return validate(Plan, data, "the options")

    def capture_for(self, point: Point) -> Capture:
        """The plan's capture settings, overridden by the point's own."""
        return self.capture.model_copy(update=point.capture.model_dump(exclude_none=True))
