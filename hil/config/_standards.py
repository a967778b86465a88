"""The lab's standards and their calibrations: clock, meters, shunts and dividers.

The analysis and the simulator each apply these numbers with code of their own.
"""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hil._errors import InputError
from hil.config._fields import (
    ChannelName,
    Model,
    Name,
    NonNegative,
    Positive,
    Refusal,
    Stated,
    StatedPositive,
    StatedRatio,
    StatedTime,
    Switch,
    Text,
    refuse_repeats,
)
from hil.config._instrument import (
    USUAL_CLOCK,
    USUAL_DIGITIZER,
    Instrument,
    Mismatch,
    installed,
    stated,
)
from hil.config._problems import validate
from hil.config._quantity import ChannelKey
from instruments import sheets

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


class Clock(Standard, Instrument):
    """The generator that triggers the meters. True rate = set rate × (1 + timebase)."""

    model: Name = USUAL_CLOCK
    resource: Name
    timebase: StatedRatio

    _find_sheet = staticmethod(sheets.clock)

    @property
    def sheet(self) -> sheets.ClockSheet:
        return installed(sheets.clock, self.model)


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
        raise Refusal(
            f"{key} needs two rows or more, since tables are not extrapolated",
            "the table needs two rows or more, since it is not extrapolated",
            [(key,)],
        )
    if any(low.frequency >= high.frequency for low, high in pairwise(rows)):
        raise Refusal(
            f"the frequencies of {key} must rise from row to row",
            "the frequencies must rise from row to row",
            [(key,)],
        )


class RangeCalibration(Model):
    """One range of a meter: reading = input × response × (1 + gain_error) + offset.

    The response is the table if there is one, otherwise (1 + jf/zero)/(1 + jf/pole).
    """

    function: Name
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
        if self.response and (self.pole or self.zero):
            raise Refusal(
                "a response table replaces pole and zero: give one or the other",
                places=[("response",)],
            )
        _check_table(self.response, "response")
        return self


class RangeCorrections(Model):
    """A range's calibration, completed from the data sheet; `assumed` names what was."""

    function: str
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


class Meter(Standard, Instrument):
    """`delay` runs from the trigger to the aperture's start; `aperture_error` adds to the set
    aperture; true timer rate = set rate × (1 + timebase)."""

    name: Name
    model: Name = USUAL_DIGITIZER
    resource: Name
    measures: ChannelName
    timebase: StatedRatio
    delay: StatedTime
    aperture_error: StatedTime
    range: tuple[RangeCalibration, ...] = ()
    divider: Divider | None = None

    _find_sheet = staticmethod(sheets.digitizer)

    @property
    def sheet(self) -> sheets.DigitizerSheet:
        return installed(sheets.digitizer, self.model)

    @classmethod
    def _completed(cls, table: dict[str, Any], sheet: Any) -> dict[str, Any]:
        """A range that names no function is one of the meter's usual function."""
        table = super()._completed(table, sheet)
        if isinstance(rows := table.get("range"), list | tuple):
            usual = {"function": sheet.usual_function}
            table["range"] = [usual | row if isinstance(row, dict) else row for row in rows]
        return table

    def _check_against(self, sheet: Any) -> Iterator[Mismatch]:
        for index, entry in enumerate(self.range):
            try:
                sheet.range(entry.function, entry.range)
            except sheets.SettingsError as error:
                key = ("function",) if error.setting == "function" else ()
                yield Mismatch(("range", index, *key), str(error))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse_repeats([f"{entry.function} {entry.range:g} V" for entry in self.range], "range")
        if self.divider and self.signal == "current":
            raise ValueError("a divider belongs to a meter that measures a voltage")
        return self

    @property
    def signal(self) -> str:
        """What it measures: "voltage" or "current"."""
        return ChannelKey.parse(self.measures).signal

    @property
    def memory(self) -> int:
        """Bytes of reading memory."""
        return self.sheet.memory_with(self.options)

    def transfer(self, shunt: "Shunt | None") -> float:
        """Roughly the volts at this meter for each volt or ampere of the source."""
        if self.divider:
            return 1 / self.divider.ratio.value
        return shunt.resistance.value if shunt else 1.0

    def corrections(self, function: str, volts: float) -> RangeCorrections:
        """Everything known of one range. Raises InputError if the meter has no such range."""
        entry = next((e for e in self.range if (e.function, e.range) == (function, volts)), None)
        given = {key: value for key, value in entry or () if value}
        figures = stated(self._range_figures(function, volts))
        if "response" in given:
            figures = {key: value for key, value in figures.items() if key not in ("pole", "zero")}
        assumed = tuple(key for key in figures if key not in given)
        known = {"function": function, "range": volts, "certificate": self.certificate}
        origin = f"{self.name}, {function} {volts:g} V, with the sheet of the {self.model}"
        return validate(RangeCorrections, figures | known | given | {"assumed": assumed}, origin)

    def _range_figures(self, function: str, volts: float) -> Mapping[str, sheets.Figure]:
        try:
            return self.sheet.range(function, volts).figures
        except sheets.SettingsError:
            text = f"{self.name} has no {function} {volts:g} V range"
            raise InputError(text, code="bench_mismatch") from None

    def unstated(self, function: str, volts: float) -> list[str]:
        """The keys of one range that neither the bench nor the maker gives a figure for."""
        figures = self._range_figures(function, volts)
        assumed = self.corrections(function, volts).assumed
        return [key for key in assumed if not figures[key].published]

    def all_corrections(self) -> list[RangeCorrections]:
        return [
            self.corrections(function, volts)
            for function, mode in self.sheet.functions.items()
            for volts in mode.ranges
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
