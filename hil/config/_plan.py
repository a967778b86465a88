"""The plan: which points to measure, how to capture them, and for whom."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hil.config._fields import (
    Count,
    Country,
    MeterFunction,
    Model,
    Name,
    Positive,
    Stated,
    Text,
    refuse_repeats,
)
from hil.config._waveform import Phase, Waveform

PLAN_FORMAT = 1
MOST_POINTS = 10_000
BALANCED_ANGLES = {"L1": 0.0, "L2": -120.0, "L3": 120.0}


class Capture(Model):
    """How a point is sampled. What is left out is chosen from the point."""

    sample_rate: Positive | None = None
    samples: Annotated[Count, Field(ge=16)] | None = None
    repeats: Annotated[Count, Field(le=1000)] | None = None
    function: MeterFunction | None = None
    aperture: Positive | None = None
    format: Literal["SINT", "DINT"] | None = None
    voltage_range: Positive | None = None
    shunt_range: Positive | None = None


class Analysis(Model):
    """The frequency estimator, and the highest harmonic order to fit."""

    method: Name = "auto"
    harmonics: Annotated[Count, Field(le=200)] = 50


class CertificateDetails(Model):
    """What only the lab can know. A detail left out is printed as missing."""

    number: Text = ""
    customer: Text = ""
    customer_address: Text = ""
    customer_country: Country | None = None
    item: Text = ""
    manufacturer: Text = ""
    model: Text = ""
    serial: Text = ""
    condition: Text = ""
    operator: Text = ""
    signatory: Text = ""
    temperature: Stated | None = None
    humidity: Stated | None = None
    remarks: Text = ""


class Point(Model):
    name: Name
    frequency: Positive
    L1: Phase = Phase()
    L2: Phase = Phase()
    L3: Phase = Phase()
    capture: Capture = Capture()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.channels():
            raise ValueError("sets no voltage or current: add L1.voltage or L1.current")
        if self.L1.voltage and self.L1.voltage.phase:
            raise ValueError("L1.voltage is the phase reference, so its phase must be 0")
        return self

    def channels(self) -> dict[str, Waveform]:
        """The waveforms that are set, by names such as "L1.voltage"."""
        return {
            f"{line}.{kind}": waveform
            for line in BALANCED_ANGLES
            for kind in ("voltage", "current")
            if (waveform := getattr(getattr(self, line), kind))
        }

    def angle(self, channel: str) -> float:
        """Degrees by which a voltage leads L1's voltage, or a current its own voltage."""
        line, kind = channel.split(".")
        waveform = self.channels().get(channel)
        if waveform and waveform.phase is not None:
            return waveform.phase
        return BALANCED_ANGLES[line] if kind == "voltage" else 0.0


class Plan(Model):
    format: Literal[1] = 1
    title: Text = ""
    capture: Capture = Capture()
    analysis: Analysis = Analysis()
    certificate: CertificateDetails = CertificateDetails()
    point: Annotated[tuple[Point, ...], Field(max_length=MOST_POINTS)]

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
        if not self.points:
            raise ValueError("has no points: add a [[point]] table")
        refuse_repeats([point.name for point in self.points], "the point name")
        return self

    @property
    def points(self) -> tuple[Point, ...]:
        """Every point, in the order of the results."""
        return self.point

    def capture_for(self, point: Point) -> Capture:
        """The plan's capture settings, overridden by the point's own."""
        return self.capture.model_copy(update=point.capture.model_dump(exclude_none=True))
