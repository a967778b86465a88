"""The lab's standards and their calibrations: the clock and the meters.

The analysis and the simulator each apply these numbers with code of their own.
"""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_validator

from hil._errors import InputError
from hil.config._calibration import (
    ApertureRow,
    Calibration,
    Correlation,
    ResponseRow,
    Share,
    Traceability,
    check_history,
    check_rising,
    check_table,
)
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
from hil.config._laboratory import Span
from hil.config._problems import validate
from hil.config._quantity import ChannelKey
from hil.config._transducers import Divider, Shunt
from instruments import sheets

# A response table holds all of these.
_IN_A_RESPONSE = ("pole", "zero", "dielectric_loss", "settling_tail")
_COUPLING = {
    "current": ("leakage_conductance", "leakage_capacitance"),
    "voltage": ("mutual_resistance", "mutual_inductance"),
}


def _below(most: float, hint: str) -> AfterValidator:
    def check(figure: Stated) -> Stated:
        if max(abs(figure.value), figure.u) > most:
            raise Refusal(f"is too large for stray coupling: {hint}", "is too large")
        return figure

    return AfterValidator(check)


_Coupling = Annotated[Stated, _below(0.1, "it is in siemens or ohms")]
_Capacitance = Annotated[Stated, _below(1e-5, "write 10 pF as 10e-12")]
_Inductance = Annotated[Stated, _below(1e-3, "write 50 nH as 50e-9")]


class Standard(Model):
    serial: Text = ""
    certificate: Traceability = Traceability()


class Clock(Standard, Instrument):
    """The generator that triggers the meters. True rate = set rate × (1 + timebase).

    The timebase gains `drift` in a year. A clock that is an output of the source has no
    `resource`.
    """

    model: Name = USUAL_CLOCK
    resource: Name | None
    timebase: StatedRatio
    history: tuple[Calibration, ...] = ()
    drift: StatedRatio | None = None

    _find_sheet = staticmethod(sheets.clock)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_history(self.history, self.drift, self.timebase, self.certificate)
        return self

    @property
    def sheet(self) -> sheets.ClockSheet:
        return installed(sheets.clock, self.model)

    @classmethod
    def _sheet_defaults(cls, sheet: Any) -> dict[str, Any]:
        defaults = super()._sheet_defaults(sheet)
        return defaults | {"resource": None} if sheet.sources else defaults

    def _check_against(self, sheet: Any) -> Iterator[Mismatch]:
        if sheet.sources and self.resource:
            yield Mismatch(("resource",), "must be left out: this clock is the calibrator's own")
        elif not (sheet.sources or self.resource):
            yield Mismatch(("resource",), f"is needed for a {self.model}")


class RangeCalibration(Model):
    """One range of a meter: reading = input × response × (1 + gain_error) + offset.

    The response is the table if there is one, otherwise (1 + jf/zero)/(1 + jf/pole) ×
    (1 - dielectric_loss × f). The gain rises by `drift` in a year, by `temperature_coefficient` a
    kelvin since the last ACAL, and by `level_coefficient` × (rms/range)². `gain_apertures` span
    those at which `gain_error` holds as it is. The rest are standard uncertainties:
    `settling_tail` of a step, `linearity` of the range, `spurs` of the fundamental, `hum` in volts.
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
    row_correlation: Correlation = 0.0
    history: tuple[Calibration, ...] = ()
    drift: StatedRatio | None = None
    temperature_coefficient: StatedRatio | None = None
    level_coefficient: StatedRatio | None = None
    dielectric_loss: StatedRatio | None = None
    gain_apertures: Span | None = None
    settling_tail: Share | None = None
    linearity: Share | None = None
    spurs: Share | None = None
    hum: NonNegative | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.response and (self.pole or self.zero):
            raise Refusal(
                "a response table replaces pole and zero: give one or the other",
                places=[("response",)],
            )
        if self.response and (self.dielectric_loss or self.settling_tail is not None):
            raise Refusal(
                "a response table replaces dielectric_loss and settling_tail: leave them out",
                places=[("response",)],
            )
        check_table(self.response, "response")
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
    row_correlation: float = 0.0
    history: tuple[Calibration, ...] = ()
    drift: Stated | None = None
    temperature_coefficient: Stated | None = None
    level_coefficient: Stated | None = None
    dielectric_loss: Stated | None = None
    gain_apertures: tuple[float, float] | None = None
    settling_tail: Stated | None = None
    linearity: Stated | None = None
    spurs: Stated | None = None
    hum: Stated | None = None


class Meter(Standard, Instrument):
    """`delay` runs from the trigger to the aperture's start; `aperture_error` adds to the set
    aperture; true timer rate = set rate × (1 + timebase).

    A current reads high by (leakage_conductance + jω·leakage_capacitance) × its line's voltage,
    and a voltage by (mutual_resistance + jω·mutual_inductance) × its line's current.
    """

    name: Name
    model: Name = USUAL_DIGITIZER
    resource: Name
    measures: ChannelName
    timebase: StatedRatio
    delay: StatedTime
    aperture_error: StatedTime
    range: tuple[RangeCalibration, ...] = ()
    divider: Divider | None = None
    timebase_drift: StatedRatio | None = None
    aperture_gain: tuple[ApertureRow, ...] = ()
    leakage_conductance: _Coupling | None = None
    leakage_capacitance: _Capacitance | None = None
    mutual_resistance: _Coupling | None = None
    mutual_inductance: _Inductance | None = None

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
        for signal, keys in _COUPLING.items():
            for key in keys:
                if signal != self.signal and getattr(self, key):
                    text = f"{key} belongs to a meter that measures a {signal}"
                    raise Refusal(text, places=[(key,)])
        check_rising([row.aperture for row in self.aperture_gain], "aperture_gain", "apertures")
        for entry in self.range:
            certificate = entry.certificate or self.certificate
            try:
                check_history(entry.history, entry.drift, entry.gain_error, certificate)
            except ValueError as error:
                raise ValueError(f"{entry.function} {entry.range:g} V: {error}") from None
        return self

    @property
    def signal(self) -> str:
        """What it measures: "voltage" or "current"."""
        return ChannelKey.parse(self.measures).signal

    @property
    def memory(self) -> int:
        """Bytes of reading memory."""
        return self.sheet.memory_with(self.options)

    def transfer(self, shunt: Shunt | None) -> float:
        """Roughly the volts at this meter for each volt or ampere of the source."""
        if self.divider:
            return 1 / self.divider.ratio.value
        return shunt.resistance.value if shunt else 1.0

    def range_name(self, function: str, volts: float) -> str:
        return f"{self.name}, {function} {volts:g} V"

    def corrections(self, function: str, volts: float) -> RangeCorrections:
        """Everything known of one range. Raises InputError if the meter has no such range."""
        entry = next((e for e in self.range if (e.function, e.range) == (function, volts)), None)
        given = {key: value for key, value in entry or () if value not in (None, ())}
        figures = stated(self._range_figures(function, volts))
        for key in given.keys() & figures.keys():
            if isinstance(given[key], float):
                given[key] = Stated(value=0, u=given[key])
        if "response" in given:
            figures = {key: value for key, value in figures.items() if key not in _IN_A_RESPONSE}
        assumed = tuple(key for key in figures if key not in given)
        known = {"function": function, "range": volts, "certificate": self.certificate}
        origin = f"{self.range_name(function, volts)}, with the sheet of the {self.model}"
        return validate(RangeCorrections, figures | known | given | {"assumed": assumed}, origin)

    def _range_figures(self, function: str, volts: float) -> Mapping[str, sheets.Figure]:
        try:
            own = self.sheet.range(function, volts).figures
        except sheets.SettingsError:
            text = f"{self.name} has no {function} {volts:g} V range"
            raise InputError(text, code="bench_mismatch") from None
        typical = sheets.typical.meter_range(volts)
        return {**own, **{key: each for key, each in typical.items() if key not in own}}

    def unstated(self, function: str, volts: float) -> list[str]:
        """The keys of one range that neither the bench nor the maker gives a figure for."""
        figures = self._range_figures(function, volts)
        known = self.corrections(function, volts)
        needed = (key for key in known.assumed if key != "drift" or not known.history)
        return [key for key in needed if not figures[key].published]

    def all_corrections(self) -> list[RangeCorrections]:
        return [
            self.corrections(function, volts)
            for function, mode in self.sheet.functions.items()
            for volts in mode.ranges
        ]
