"""Tolerances, and the rule that turns them into verdicts."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hil.config._fields import Model, NonNegative, Positive, Switch


class Limit(Model):
    """The largest error either way: the sum of the parts given.

    `ppm` and `percent` are of the quantity itself, or with `of` of its phase's apparent power.
    An `unconfirmed` limit has not been checked against the standard that it is meant to follow.
    """

    ppm: NonNegative = 0.0
    percent: NonNegative = 0.0
    absolute: NonNegative = 0.0
    of: Literal["value", "apparent_power"] = "value"
    unconfirmed: Switch = False

    def size(self, base: float) -> float:
        """In the quantity's unit, given the value that `of` names."""
        return self.absolute + abs(base) * (self.ppm / 1e6 + self.percent / 100)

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
