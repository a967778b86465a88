"""What makes a point one of energy, and the counter that times its pulses."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hil.config._fields import Model, Name, NonNegative, Positive, Refusal, StatedRatio, Switch
from hil.config._instrument import Instrument, installed
from hil.config._quantity import QuantityKey, QuantityKind
from hil.config._standards import Standard
from instruments import sheets

ENERGY_KINDS = (QuantityKind.ACTIVE_ENERGY, QuantityKind.REACTIVE_ENERGY)


class Energy(Model):
    """How an energy meter is `read`: by its pulses, or by its register, "typed" or on the "bus".

    `constant` is in pulses a kWh or kvarh. The test lasts about `seconds`. The register moves by
    `register_step`, in Wh or varh, and is renewed every `register_interval` seconds.
    """

    read: Literal["pulses", "typed", "bus"] = "pulses"
    reactive: Switch = False
    constant: Annotated[Positive, Field(ge=1e-6, le=1e12)] | None = None
    seconds: Annotated[Positive, Field(le=86_400)] = 30.0
    register_step: Positive | None = None
    register_interval: Annotated[NonNegative, Field(le=3600)] = 1.0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.read == "pulses" and self.constant is None:
            text = f"timing pulses needs the meter's constant, in pulses a k{self.key.unit}"
            raise Refusal(text, "is needed", [("constant",)])
        if self.read != "pulses" and self.register_step is None:
            text = f"reading the register needs its register_step, in {self.key.unit}"
            raise Refusal(text, "is needed", [("register_step",)])
        return self

    @property
    def key(self) -> QuantityKey:
        """The energy of all lines together, which is what the meter registers."""
        return QuantityKey(ENERGY_KINDS[self.reactive])


class Counter(Standard, Instrument):
    """Times an energy meter's pulses. A time that it reads is true time × (1 + timebase)."""

    resource: Name
    timebase: StatedRatio

    _find_sheet = staticmethod(sheets.counter)

    @property
    def sheet(self) -> sheets.CounterSheet:
        return installed(sheets.counter, self.model)

    @classmethod
    def _sheet_for(cls, table: Mapping[str, Any]) -> Any:
        return cls._find_sheet(str(table.get("model", "")))


class SimulatedEnergyMeter(Model):
    """The pulse output of a simulated bench's energy meter."""

    constant: Annotated[Positive, Field(le=1e9)] = 1000.0
    reactive: Switch = False
    fault: Literal["no pulses", "bounce", "missed"] | None = None
