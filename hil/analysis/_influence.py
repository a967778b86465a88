"""What an influence quantity is: whose it is, how large, and what it does to a record."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, Literal, NamedTuple

from hil.analysis._arrays import Complex, Real
from hil.config import Meter, RangeCorrections, Shunt, Stated
from hil.storage import Record


class Variable(NamedTuple):
    """An input of zero mean and unit variance, independent of all others.

    `source` is its line in the budget. `part` tells a line's variables apart, if it has several.
    One name is one variable wherever it appears, which is what keeps correlations.
    """

    source: str
    part: str = ""


# The variables' values, each of shape (draws, 1). One that is absent is zero.
Deviates = Mapping[Variable, Real]


class Owner(Enum):
    """The standard that an influence belongs to."""

    CLOCK = auto()
    METER = auto()
    RANGE = auto()
    SHUNT = auto()
    DIVIDER = auto()


class Timebase(NamedTuple):
    """The oscillator that paced a record: true rate = set rate × (1 + error)."""

    name: str
    error: Stated


@dataclass(frozen=True)
class Conditions:
    """The standards of one channel, and how they were used. `aperture` is in seconds.

    `record` gives the date, the meters' temperatures and the point's settings. It and `timebase`
    are None while there is only a plan.
    """

    meter: Meter
    range: RangeCorrections
    aperture: float
    shunt: Shunt | None
    timebase: Timebase | None = None
    record: Record | None = None

    @property
    def integrates(self) -> bool:
        """Whether a reading is the mean over the aperture."""
        return self.meter.sheet.function(self.range.function).integrates

    def name_of(self, owner: Owner) -> str | None:
        """What a budget calls this standard, or None if the channel has none."""
        match owner:
            case Owner.CLOCK:
                return self.timebase.name if self.timebase else None
            case Owner.METER:
                return self.meter.name
            case Owner.RANGE:
                return f"{self.meter.name}, {self.range.function} {self.range.range:g} V"
            case Owner.SHUNT:
                return f"shunt {self.shunt.name}" if self.shunt else None
            case Owner.DIVIDER:
                return f"divider of {self.meter.name}" if self.meter.divider else None


class Size(NamedTuple):
    """An influence is `value` + Σ u·z, over the standard uncertainties u in `parts`.

    Each is a number, or an array over the frequencies. One part named "" makes an error that all
    tones share; a part for each row of a table, or for each tone, makes those independent.
    `default` is the figure that stood in for a calibration, if one did.
    """

    value: Any
    parts: Mapping[str, Any]
    default: Stated | None = None

    @classmethod
    def of(cls, stated: Stated, assumed: bool = False) -> "Size":
        return cls(stated.value, {"": stated.u}, stated if assumed else None)


# What an effect gives: a factor of the sample rate; a factor of the volts read for each volt or
# ampere at the terminals; or rms phasors in volts that add to the readings.
Stage = Literal["rate", "response", "reading"]


@dataclass(frozen=True, eq=False)
class Influence:
    """An input of the measurement model. A budget lists it as "<owner>: <name>".

    `size(conditions, hertz)` is None where it does not apply, and is asked only of a channel that
    has the owner. `effect(value, trial)` is what a drawn value does at the stage `acts_on`.
    `distribution` is that of its variables in the Monte Carlo check.
    """

    name: str
    owner: Owner
    size: Callable[[Conditions, Real], Size | None]
    effect: Callable[[Any, "Trial"], Any]
    acts_on: Stage = "response"
    distribution: Literal["normal", "rectangular"] = "normal"


@dataclass(frozen=True, eq=False)
class Trial:
    """One channel at the frequencies `hertz`, with the variables at `deviates`.

    At the stage "reading", `readings` holds every channel's rms phasors at its meter, shaped
    (draws, slots). Slot 0 is DC, and slot k is harmonic k.
    """

    conditions: Conditions
    hertz: Real
    deviates: Deviates = field(default_factory=dict)
    readings: Mapping[str, Complex] = field(default_factory=dict)

    def source(self, influence: Influence) -> str:
        return f"{self.conditions.name_of(influence.owner)}: {influence.name}"

    def size(self, influence: Influence) -> Size | None:
        if self.conditions.name_of(influence.owner) is None:
            return None
        return influence.size(self.conditions, self.hertz)

    def value(self, influence: Influence) -> Any:
        """The influence as drawn, or None if it does not apply."""
        size = self.size(influence)
        if size is None:
            return None
        value, source = size.value, self.source(influence)
        for part, u in size.parts.items():
            if (deviate := self.deviates.get(Variable(source, part))) is not None:
                value = value + u * deviate
        return value
