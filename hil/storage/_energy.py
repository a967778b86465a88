"""What a run keeps of an energy meter, as it was read and with no correction."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

_Seconds = Annotated[FiniteFloat, Field(gt=0)]


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid")


class PulseTimes(_Entry):
    """`periods` are the counter's readings in seconds: each one period, or the mean over a `gate`.

    There are none if it had `taken` only some of the `wanted` after `waited` seconds.
    """

    periods: list[_Seconds]
    gate: _Seconds | None
    wanted: int
    taken: int
    waited: FiniteFloat


class RegisterReading(_Entry):
    """In Wh or varh. It was read between `asked` and `answered`, by the computer's clock."""

    value: FiniteFloat
    asked: FiniteFloat
    answered: FiniteFloat


class RegisterReadings(_Entry):
    """None where the operator gave no reading."""

    before: RegisterReading | None
    after: RegisterReading | None


EnergyReadings = PulseTimes | RegisterReadings
