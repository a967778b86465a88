"""Tolerances, the rule that turns them into verdicts, and the meter under test."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hil.config._fields import Model, Name, NonNegative, Number, Positive, Text

T = TypeVar("T")


def _flattened(table: Any) -> Any:
    """TOML reads the key L1.phase as a table L1 that holds phase."""
    if not isinstance(table, Mapping):
        return table
    flat = {}
    for key, value in table.items():
        nested = key in ("L1", "L2", "L3", "total") and isinstance(value, Mapping)
        for name, entry in value.items() if nested else [("", value)]:
            name = f"{key}.{name}" if nested else key
            if name in flat:
                raise ValueError(f"{name} is given twice")
            flat[name] = entry
    return flat


def _sendable(command: str) -> str:
    if not (command.isascii() and command.isprintable()):
        raise ValueError(f"a command must be one line of plain ASCII, not {command!r}")
    return command


ByQuantity = Annotated[dict[Name, T], BeforeValidator(_flattened)]
Command = Annotated[Name, AfterValidator(_sendable)]


class Limit(Model):
    """The largest error either way: the sum of the parts given.

    `ppm` and `percent` are of the quantity itself, or with `of` of its phase's apparent power.
    """

    ppm: NonNegative = 0.0
    percent: NonNegative = 0.0
    absolute: NonNegative = 0.0
    of: Literal["value", "apparent_power"] = "value"

    @model_validator(mode="after")
    def _not_zero(self) -> Self:
        if not (self.ppm or self.percent or self.absolute):
            raise ValueError("give a ppm, percent or absolute above 0")
        return self


class Decision(Model):
    """A rule of ILAC-G8. A guard band narrows each limit by `guard_factor` × U."""

    rule: Literal["simple-acceptance", "guard-band"] = "simple-acceptance"
    guard_factor: Annotated[Positive, Field(le=3)] = 1.0

    @model_validator(mode="after")
    def _factor_is_used(self) -> Self:
        if self.guard_factor != 1 and self.rule != "guard-band":
            raise ValueError('guard_factor needs rule = "guard-band"')
        return self


class MeterJob(Model):
    """In a plan: calibrate a meter, not the source.

    `resolution` names the quantities to compare, each with the step of the meter's display.
    """

    readings: Literal["typed", "file", "bus"]
    resolution: Annotated[ByQuantity[NonNegative], Field(min_length=1)]


class MeterUnderTest(Model):
    """On a bench: how to read the meter. A reply times its `scale` is in SI units or degrees."""

    model: Text = ""
    resource: Name
    setup: tuple[Command, ...] = ()
    queries: Annotated[ByQuantity[Command], Field(min_length=1)]
    scale: ByQuantity[Number] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _scales_are_used(self) -> Self:
        for name, factor in self.scale.items():
            if name not in self.queries or not factor:
                raise ValueError(f"the scale of {name} needs a query, and must not be 0")
        return self
