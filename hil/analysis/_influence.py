"""What an influence quantity is: whose it is, how large, and what it does to a record."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from hil.analysis._arrays import Complex, Real
from hil.config import Bench, ChannelKey, Clock, Meter, RangeCorrections, Shunt, Stated, Transducer
from hil.storage import Record
from instruments.sheets import Figure

# Sizes are kept for the tones of a fit, but not for the bins of a whole spectrum.
_MOST_KEPT = 1000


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
    """The standard that an influence belongs to, or the source of the channel's signal."""

    CLOCK = auto()
    METER = auto()
    RANGE = auto()
    SHUNT = auto()
    DIVIDER = auto()
    SOURCE = auto()


class Timebase(NamedTuple):
    """The oscillator that paced a record: true rate = set rate × (1 + its timebase)."""

    name: str
    pacer: Clock | Meter


@dataclass(frozen=True)
class Conditions:
    """The standards of one channel, and how they were used. `aperture` is in seconds.

    `record` gives the date, the meters' temperatures, the surroundings and the point's settings.
    It and `timebase` are None while there is only a plan.
    """

    meter: Meter
    range: RangeCorrections
    aperture: float
    shunt: Shunt | None
    timebase: Timebase | None = None
    record: Record | None = None
    bench: Bench | None = None

    @property
    def transducer(self) -> Transducer:
        """The shunt or the divider, for an influence that one of them owns."""
        if found := self.shunt or self.meter.divider:
            return found
        raise LookupError(f"{self.meter.name} has neither a shunt nor a divider")

    @cached_property
    def rms_reading(self) -> float | None:
        """In volts at the meter."""
        channel = self.record.channel(self.meter.measures) if self.record else None
        if channel is None:
            return None
        energy, count = 0.0, 0
        for stretch in channel.stretches():
            volts = stretch.volts[~stretch.overloaded]
            energy, count = energy + float(volts @ volts), count + len(volts)
        return math.sqrt(energy / max(count, 1))

    @cached_property
    def kept(self) -> "dict[bytes, dict[Influence, Terms | None]]":
        """The sizes that are worked out already, by their frequencies."""
        return {}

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
            case Owner.SOURCE:
                return f"source of {ChannelKey.parse(self.meter.measures).label}"


def as_stated(figure: Figure) -> Stated:
    return Stated(value=figure.value, u=figure.u)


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

    @property
    def u(self) -> Any:
        """That of a size with one variable."""
        return self.parts[""]


class Terms(NamedTuple):
    """A size, with its parts as the rows of `weights`, one for each of `variables`."""

    size: Size
    variables: list[Variable]
    weights: Any


# What an effect gives: a factor of the sample rate; a factor of the volts read for each volt or
# ampere at the terminals; or rms phasors in volts that add to the readings.
Stage = Literal["rate", "response", "reading"]


@dataclass(frozen=True, eq=False)
class Influence:
    """An input of the measurement model. A budget lists it as "<owner>: <name>".

    `size(conditions, hertz)` is None where it does not apply, and is asked only of a channel that
    has the owner. `effect(value, trial)` is what a drawn value does at the stage `acts_on`.
    `distribution` is that of its variables in the Monte Carlo check. A certificate gives a default
    in `unit`.
    """

    name: str
    owner: Owner
    size: Callable[[Conditions, Real], Size | None]
    effect: Callable[[Any, "Trial"], Any]
    acts_on: Stage = "response"
    distribution: Literal["normal", "rectangular"] = "normal"
    unit: str = "ppm"


@dataclass(frozen=True, eq=False)
class Trial:
    """One channel at the frequencies `hertz`, with the variables at `deviates`.

    At the stage "reading", `readings` holds every channel's rms phasors at its meter, shaped
    (draws, slots), and `responses` their stated responses. Slot 0 is DC, and slot k is harmonic k.
    Where `hertz` has a row for each draw, sizes are those at the first, which is the estimate.
    """

    conditions: Conditions
    hertz: Real
    deviates: Deviates = field(default_factory=dict)
    readings: Mapping[str, Complex] = field(default_factory=dict)
    responses: Mapping[str, Complex] = field(default_factory=dict)

    @property
    def estimate(self) -> Complex:
        """This channel's readings as they were fitted."""
        return np.asarray(self.readings[self.conditions.meter.measures][0])

    def source(self, influence: Influence) -> str:
        return f"{self.conditions.name_of(influence.owner)}: {influence.name}"

    def size(self, influence: Influence) -> Size | None:
        return terms.size if (terms := self.terms(influence)) else None

    def terms(self, influence: Influence) -> Terms | None:
        if influence not in self._kept:
            self._kept[influence] = self._worked_out(influence)
        return self._kept[influence]

    def value(self, influence: Influence) -> Any:
        """The influence as drawn, or None if it does not apply."""
        if (terms := self.terms(influence)) is None:
            return None
        drawn = [self.deviates.get(each) for each in terms.variables] if self.deviates else []
        rows = [row for row, each in enumerate(drawn) if each is not None]
        if not rows:
            return terms.size.value
        deviates = np.concatenate([each for each in drawn if each is not None], axis=-1)
        return terms.size.value + deviates @ terms.weights[rows]

    @cached_property
    def _stated_hertz(self) -> Real:
        return np.atleast_2d(self.hertz)[0]

    @cached_property
    def _kept(self) -> dict[Influence, Terms | None]:
        hertz = self._stated_hertz
        return (
            self.conditions.kept.setdefault(hertz.tobytes(), {}) if len(hertz) < _MOST_KEPT else {}
        )

    def _worked_out(self, influence: Influence) -> Terms | None:
        if self.conditions.name_of(influence.owner) is None:
            return None
        if (size := influence.size(self.conditions, self._stated_hertz)) is None:
            return None
        # A part of no size would only slow the budget down.
        parts = {name: u for name, u in size.parts.items() if np.count_nonzero(u)}
        source = self.source(influence)
        rows = list(parts.values())
        if len({np.shape(row) for row in rows}) > 1:
            rows = list(np.broadcast_arrays(*rows))
        weights = np.array(rows).reshape(len(rows), -1) if rows else np.empty(0)
        return Terms(size, [Variable(source, name) for name in parts], weights)
