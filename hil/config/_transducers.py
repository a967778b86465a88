"""Shunts and dividers."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from hil.config._calibration import (
    AcDcRow,
    Calibration,
    Correlation,
    LevelRow,
    PhaseRow,
    ResponseRow,
    Share,
    Traceability,
    check_history,
    check_rising,
    check_table,
)
from hil.config._fields import (
    Model,
    Name,
    NonNegative,
    Number,
    Positive,
    Refusal,
    Stated,
    StatedPositive,
    StatedRatio,
    Text,
)
from instruments import sheets

_NO_PHASE = Stated(value=0, u=0)


class Transducer(Model):
    """`rating` is the largest rms input. `phase` is the output's lead in degrees at 1 kHz, taken
    as proportional to frequency, unless a table replaces it.

    Its resistance or ratio changes by the share `drift` in a year, by `temperature_coefficient` a
    kelvin above `calibration_temperature`, and by `power_coefficient` from no load to the rating.
    It was calibrated at the rms input `calibration_level`. If its values include a meter's
    loading, `holds_on` may list the ranges with that input, and no other is then used.
    """

    _phase_table: ClassVar[str]

    serial: Text = ""
    certificate: Traceability = Traceability()
    model: Text = ""
    rating: Positive
    phase: Stated
    row_correlation: Correlation = 0.0
    history: tuple[Calibration, ...] = ()
    drift: StatedRatio | None = None
    temperature_coefficient: StatedRatio | None = None
    calibration_temperature: Annotated[Number, Field(ge=0, le=50)] = 23.0
    power_coefficient: StatedRatio | None = None
    calibration_level: NonNegative | None = None
    levels: tuple[LevelRow, ...] = ()
    humidity_effect: Share | None = None
    spurs: Share | None = None
    phase_form: Annotated[NonNegative, Field(le=1)] | None = None
    holds_on: tuple[Name, ...] = ()

    @property
    def typical(self) -> Mapping[str, sheets.Figure]:
        """What stands in for the keys that are left out."""
        raise NotImplementedError

    @property
    def calibrated(self) -> Stated:
        """Its resistance or its ratio."""
        raise NotImplementedError

    @property
    def has_phase_table(self) -> bool:
        return bool(getattr(self, self._phase_table))

    @model_validator(mode="before")
    @classmethod
    def _phase_from_table(cls, table: Any) -> Any:
        if isinstance(table, dict) and table.get(cls._phase_table):
            return {"phase": _NO_PHASE} | table
        return table

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        key, latest = self._phase_table, self.calibrated
        check_table(getattr(self, key), key)
        if self.has_phase_table and self.phase != _NO_PHASE:
            raise Refusal(f"{key} replaces phase: give one or the other", places=[("phase",)])
        check_history(self.history, self.drift, latest, self.certificate, latest.value)
        check_rising([row.level for row in self.levels], "levels", "levels")
        if self.levels and self.power_coefficient:
            text = "levels replaces power_coefficient: give one or the other"
            raise Refusal(text, places=[("power_coefficient",)])
        if (self.calibration_level or 0) > 1.5 * self.rating:
            text = f"calibration_level is far above the rating of {self.rating:g}"
            raise Refusal(text, "is far above the rating", [("calibration_level",)])
        return self


class Divider(Transducer):
    """`ratio` is input over output, with the meter connected."""

    _phase_table = "response"

    ratio: StatedPositive
    gain_slope: StatedRatio | None = None
    response: tuple[ResponseRow, ...] = ()

    @property
    def typical(self) -> Mapping[str, sheets.Figure]:
        return sheets.typical.DIVIDER

    @property
    def calibrated(self) -> Stated:
        return self.ratio


class Shunt(Transducer):
    """`meter` ties the shunt to one meter."""

    _phase_table = "phase_response"

    name: Name
    resistance: StatedPositive
    ac_dc: Annotated[tuple[AcDcRow, ...], Field(min_length=1)]
    phase_response: tuple[PhaseRow, ...] = ()
    meter: Name | None = None

    @property
    def typical(self) -> Mapping[str, sheets.Figure]:
        return sheets.typical.shunt(self.rating)

    @property
    def calibrated(self) -> Stated:
        return self.resistance

    @model_validator(mode="after")
    def _rows_rise(self) -> Self:
        check_table(self.ac_dc, "ac_dc")
        return self
