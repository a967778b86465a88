"""The meter under test: what a plan asks of it, and how a bench reads it."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hil.config._fields import ByQuantity, Model, Name, NonNegative, Number, Text


def _sendable(command: str) -> str:
    if not (command.isascii() and command.isprintable()):
        raise ValueError(f"a command must be one line of plain ASCII, not {command!r}")
    return command


Command = Annotated[Name, AfterValidator(_sendable)]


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
