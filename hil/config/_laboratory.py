"""What a lab adds to every budget: lines of its own, and its accredited capability."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hil.config._fields import Name, NonNegative
from hil.config._limits import Limit
from hil.config._quantity import QuantityKey, QuantityKind

# Beside their own names, these stand for every order.
_FAMILIES = {
    kind.stem.format(channel=channel, order="*"): QuantityKey(kind, "", channel)
    for kind in QuantityKind
    for channel in ("voltage", "current")
    if "{order}" in kind.stem
}
_AMPLITUDES = (
    QuantityKind.RMS,
    QuantityKind.DC,
    QuantityKind.FUNDAMENTAL,
    QuantityKind.HARMONIC,
    QuantityKind.INTERHARMONIC,
)


def _known(name: str) -> str:
    if name not in _FAMILIES and not QuantityKey.find(name):
        raise ValueError(
            f"no quantity is named {name!r}; write it as in a plan's limits, such as "
            "'active_power' or 'L1.voltage_h3', or 'voltage_h*' for every order"
        )
    return name


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] > span[1]:
        raise ValueError(f"must be [lowest, highest], not [{span[0]:g}, {span[1]:g}]")
    return span


Span = Annotated[tuple[NonNegative, NonNegative], AfterValidator(_rising)]


class Scoped(Limit):
    """A size, as a limit gives one, for some `quantities` at some points.

    `frequency` spans the fundamental's hertz, and `voltage` and `current` its set rms values.
    """

    quantities: Annotated[tuple[Annotated[Name, AfterValidator(_known)], ...], Field(min_length=1)]
    of: Literal["value", "apparent_power", "fundamental"] = "value"  # type: ignore[assignment]
    frequency: Span | None = None
    voltage: Span | None = None
    current: Span | None = None

    def names(self, key: QuantityKey) -> bool:
        """Whether this is one of its quantities."""
        family = QuantityKey(key.kind, "", key.channel)
        return any(
            name in (key.name, key.stem) or _FAMILIES.get(name) == family
            for name in self.quantities
        )

    def base(self, key: QuantityKey) -> QuantityKey:
        """The quantity that `ppm` and `percent` are of."""
        if self.of == "fundamental":
            return QuantityKey.of(key.channel_name, QuantityKind.FUNDAMENTAL)
        return key if self.of == "value" else key.error_base or key

    @model_validator(mode="after")
    def _base_exists(self) -> Self:
        for name in self.quantities:
            key = _FAMILIES.get(name) or QuantityKey.parse(name)
            if self.of == "apparent_power" and key.kind.error_base != "apparent_power":
                raise ValueError(f"{name} cannot be given as a share of the apparent power")
            if self.of == "fundamental" and key.kind not in _AMPLITUDES:
                raise ValueError(f"{name} cannot be given as a share of a fundamental")
        return self


class BudgetLine(Scoped):
    """The size is a standard uncertainty if the distribution is normal, otherwise a half-width."""

    name: Name
    distribution: Literal["normal", "rectangular", "triangular", "u-shaped"] = "normal"


class Capability(Scoped):
    """The size is the smallest expanded uncertainty that the lab may state."""
