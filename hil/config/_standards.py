"""The lab's standards and their calibrations: clock, meters, shunts and dividers.

The analysis and the simulator each apply these numbers with code of their own.
"""

import datetime
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hil.config import _datasheet
from hil.config._fields import (
    ChannelName,
    MeterFunction,
    Model,
    Name,
    NonNegative,
    Positive,
    Stated,
    StatedPositive,
    StatedRatio,
    StatedTime,
    Switch,
    Text,
    refuse_repeats,
)

Date = Annotated[datetime.date, Field(ge=datetime.date(1971, 1, 1))]


class Traceability(Model):
    """The certificate that a standard's values come from. `example` marks invented values."""

    number: Text = ""
    issuer: Text = ""
    date: Date | None = None
    due: Date | None = None
    example: Switch = False


class Standard(Model):
    serial: Text = ""
    certificate: Traceability = Traceability()


class Clock(Standard):
    """The generator that triggers the meters. True rate = set rate × (1 + timebase)."""

    model: Literal["33500B"] = "33500B"
    resource: Name
    timebase: StatedRatio = _datasheet.GENERATOR_TIMEBASE


class ResponseRow(Model):
    """Gain error and phase (degrees, positive leading) of a meter's input, relative to DC."""

    frequency: NonNegative
    gain_error: StatedRatio
    phase: Stated


class AcDcRow(Model):
    """A shunt's AC-DC difference δ, in I = V/R × (1 + δ)."""

    frequency: NonNegative
    difference: StatedRatio


def _check_table(rows: Sequence[ResponseRow | AcDcRow], key: str) -> None:
    if len(rows) == 1:
        raise ValueError(f"{key} needs two rows or more, since tables are not extrapolated")
    if any(low.frequency >= high.frequency for low, high in pairwise(rows)):
        raise ValueError(f"the frequencies of {key} must rise from row to row")


class RangeCalibration(Model):
    """One range of a meter: reading = input × response × (1 + gain_error) + offset.

    The response is the table if there is one, otherwise (1 + jf/zero)/(1 + jf/pole).
    """

    function: MeterFunction = "DCV"
    range: Positive
    gain_error: StatedRatio | None = None
    offset: Stated | None = None
    pole: StatedPositive | None = None
    zero: StatedPositive | None = None
    response: tuple[ResponseRow, ...] = ()
    input_resistance: StatedPositive | None = None
    input_capacitance: Stated | None = None
    certificate: Traceability | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        ranges = _datasheet.RANGES[self.function]
        if self.range not in ranges:
            listed = ", ".join(f"{volts:g}" for volts in ranges)
            raise ValueError(f"{self.function} has no {self.range:g} V range, only {listed}")
        if self.response and (self.pole or self.zero):
            raise ValueError("a response table replaces pole and zero: give one or the other")
        _check_table(self.response, "response")
        return self


class RangeCorrections(Model):
    """A range's calibration, completed from the data sheet; `assumed` names what was."""

    function: MeterFunction
    range: float
    gain_error: Stated
    offset: Stated
    pole: Stated | None = None
    zero: Stated | None = None
    response: tuple[ResponseRow, ...] = ()
    input_resistance: Stated
    input_capacitance: Stated
    certificate: Traceability
    assumed: tuple[str, ...]


class Divider(Standard):
    """`ratio` is input over output with the meter connected. `phase` is the output's lead in
    degrees at 1 kHz, taken as proportional to frequency."""

    model: Text = ""
    rating: Positive
    ratio: StatedPositive
    phase: Stated


class Meter(Standard):
    """`delay` runs from the trigger to the aperture's start; `aperture_error` adds to the set
    aperture; true timer rate = set rate × (1 + timebase)."""

    name: Name
    model: Literal["3458A"] = "3458A"
    resource: Name
    measures: ChannelName
    extended_memory: Switch = False
    timebase: StatedRatio = _datasheet.TIMEBASE
    delay: StatedTime = _datasheet.DELAY
    aperture_error: StatedTime = _datasheet.APERTURE_ERROR
    range: tuple[RangeCalibration, ...] = ()
    divider: Divider | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse_repeats([f"{entry.function} {entry.range:g} V" for entry in self.range], "range")
        if self.divider and self.measures.endswith("current"):
            raise ValueError("a divider belongs to a meter that measures a voltage")
        return self

    @property
    def memory(self) -> int:
        """Bytes of reading memory."""
        return _datasheet.EXTENDED_MEMORY if self.extended_memory else _datasheet.STANDARD_MEMORY

    @staticmethod
    def is_extended(memory: int) -> bool:
        """Whether a meter that reports this many bytes has option 001."""
        return memory >= _datasheet.EXTENDED_MEMORY

    def transfer(self, shunt: "Shunt | None") -> float:
        """Roughly the volts at this meter for each volt or ampere of the source."""
        if self.divider:
            return 1 / self.divider.ratio.value
        return shunt.resistance.value if shunt else 1.0

    def corrections(self, function: str, volts: float) -> RangeCorrections:
        """Everything known of one range."""
        entry = next((e for e in self.range if (e.function, e.range) == (function, volts)), None)
        given = {key: value for key, value in entry or () if value}
        figures = _datasheet.range_figures(function, volts)
        if "response" in given:
            figures = {key: value for key, value in figures.items() if key not in ("pole", "zero")}
        assumed = tuple(key for key in figures if key not in given)
        known = {"function": function, "range": volts, "certificate": self.certificate}
        return RangeCorrections.model_validate(figures | known | given | {"assumed": assumed})

    def all_corrections(self) -> list[RangeCorrections]:
        return [
            self.corrections(function, volts)
            for function, ranges in _datasheet.RANGES.items()
            for volts in ranges
        ]


class Shunt(Standard):
    """`rating` is the largest rms current. `phase` is the voltage's lead in degrees at 1 kHz,
    taken as proportional to frequency. `meter` ties the shunt to one meter."""

    name: Name
    model: Text = ""
    rating: Positive
    resistance: StatedPositive
    ac_dc: Annotated[tuple[AcDcRow, ...], Field(min_length=1)]
    phase: Stated
    meter: Name | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_table(self.ac_dc, "ac_dc")
        return self
