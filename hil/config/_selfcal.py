"""What a bench has measured of itself. It holds no absolute gain, which only a standard gives."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from hil.config._calibration import ApertureRow, Date, ResponseRow, check_rising, check_table
from hil.config._fields import (
    Model,
    Name,
    NonNegative,
    Positive,
    Refusal,
    Stated,
    Switch,
    Text,
    refuse_repeats,
)
from hil.config._standards import Meter
from instruments import sheets

_REMEDY = "repeat the self-calibration from a file without [selfcal], or remove that table"


class ComparedRange(Model):
    meter: Name
    function: Name
    range: Positive

    def __str__(self) -> str:
        return f"{self.meter}, {self.function} {self.range:g} V"


class Comparison(Model):
    """What `compared` reads over what `against` reads, of one signal of `level` volts peak.

    The ratio is relative to that at DC, and includes the two meters' delays.
    """

    compared: ComparedRange
    against: ComparedRange
    level: Positive
    response: Annotated[tuple[ResponseRow, ...], Field(min_length=2)]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_table(self.response, "response")
        if not self.response[0].frequency:
            raise Refusal("a comparison is relative to DC, so it has no row for 0 Hz")
        return self

    @property
    def wider(self) -> ComparedRange:
        """The range of which the signal used less."""
        return max(self.compared, self.against, key=lambda each: each.range)


class Link(NamedTuple):
    """A comparison on the way from the reference, to the power 1, or -1 if it points back."""

    comparison: Comparison
    power: int


class MeasuredMeter(Model):
    """The keys after `serial` are a meter's, and take the place of its own."""

    name: Name
    model: Name
    serial: Text = ""
    aperture_gain: tuple[ApertureRow, ...] = ()
    leakage_conductance: Stated | None = None
    leakage_capacitance: Stated | None = None
    mutual_resistance: Stated | None = None
    mutual_inductance: Stated | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_rising([row.aperture for row in self.aperture_gain], "aperture_gain", "apertures")
        return self

    @property
    def measured(self) -> dict[str, Any]:
        return {k: value for k, value in self if value and k not in ("name", "model", "serial")}


class SelfCalibration(Model):
    """`id` names its records. Every compared range has the stated response of the `reference`,
    times the comparisons that lead to it.

    `level_effect` and `stability` are standard uncertainties, as shares of a range's own lag and
    roll-off: for each decade that it was compared below its nominal value, and for each year.
    """

    id: Name
    date: Date
    simulated: Switch = False
    reference: ComparedRange
    level_effect: Annotated[NonNegative, Field(le=1)] = 0.002
    stability: Annotated[NonNegative, Field(le=1)] = 0.002
    meter: tuple[MeasuredMeter, ...]
    comparison: tuple[Comparison, ...]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse_repeats([meter.name for meter in self.meter], "the meter")
        paths = self.paths()
        if len(paths) != len(self.comparison) + 1:
            raise Refusal(
                "the comparisons must lead from the reference to each range by one path only",
                places=[("comparison",)],
            )
        if unlisted := {each.meter for each in paths} - {meter.name for meter in self.meter}:
            raise Refusal(f"{min(unlisted)!r} is compared, but has no [[selfcal.meter]]")
        return self

    def paths(self) -> dict[ComparedRange, tuple[Link, ...]]:
        """From the reference to every range that is tied to it."""
        paths: dict[ComparedRange, tuple[Link, ...]] = {self.reference: ()}
        reached = [self.reference]
        for here in reached:
            for each in self.comparison:
                ways = ((each.against, each.compared, 1), (each.compared, each.against, -1))
                for start, end, power in ways:
                    if start == here and end not in paths:
                        paths[end] = (*paths[here], Link(each, power))
                        reached.append(end)
        return paths

    def measured(self, meter: str) -> dict[str, Any]:
        """By key, what takes the place of that meter's own values."""
        return next((each.measured for each in self.meter if each.name == meter), {})

    def check_against(self, meters: Sequence[Meter]) -> None:
        """Raise Refusal unless these are the meters that it was made with."""
        named = {meter.name: (index, meter) for index, meter in enumerate(meters)}
        for then in self.meter:
            if then.name not in named:
                text = f"[selfcal] is of a meter {then.name!r}, which this bench lacks; {_REMEDY}"
                raise Refusal(text, places=[("selfcal",)])
            index, now = named[then.name]
            for key in ("model", "serial"):
                before, after = getattr(then, key), getattr(now, key)
                if before and after and before != after:
                    text = f"[selfcal] is of {then.name!r} with {key} {before!r}; {_REMEDY}"
                    raise Refusal(text, places=[("meter", index, key)])
        for each in self.paths():
            try:
                sheet = sheets.digitizer(named[each.meter][1].model)
            except sheets.SettingsError:
                continue  # a stored run opens where its model is not installed
            try:
                sheet.range(each.function, each.range)
            except sheets.SettingsError as error:
                raise Refusal(f"[selfcal], {each.meter}: {error}", places=[("selfcal",)]) from None
