"""A digitizer's settings, and what a capture returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Names from the digitizer's sheet.
Function = str
Format = str
# What starts each sample: the generator, the meter's own timer, or a master meter.
# A master sends one pulse more, ahead of the burst, which a slave must not sample.
Trigger = Literal["clock", "timer", "master"]


class ReadingFormat(NamedTuple):
    """How a meter delivers its readings: the `bytes` that one takes, and the most `bits` it holds.

    A reading at or beyond either overload limit is no measurement. They are in counts, or in volts
    if the meter gives volts.
    """

    bytes: int
    bits: int
    overload_low: float
    overload_high: float

    def overloaded(self, counts: NDArray[Any]) -> NDArray[np.bool_]:
        """Which readings are overloads. One that is not a number counts as such."""
        return ~((counts > self.overload_low) & (counts < self.overload_high))


@dataclass(frozen=True)
class MeterSettings:
    """`range` is nominal volts. `aperture` is seconds (2 ns for DSDC's track-and-hold).

    `encoding` is what the meter's sheet says of `format`. Settings without it are a 3458A's.
    """

    function: Function
    range: float
    aperture: float
    format: Format
    encoding: ReadingFormat | None = field(default=None, compare=False, repr=False)

    @property
    def bytes_per_sample(self) -> int:
        if self.encoding:
            return self.encoding.bytes
        return 2 if self.format == "SINT" else 4


@dataclass(frozen=True, eq=False)
class MeterRecord:
    """Raw counts, oldest first; `scale` in volts per count; internal `temperature` in °C.

    A meter that gives volts has floats for counts, and a scale of 1.
    """

    counts: NDArray[Any]
    scale: float
    settings: MeterSettings
    temperature: float | None = None

    @property
    def overloads(self) -> int:
        """How many counts are overload codes, which would scale to plausible volts."""
        if encoding := self.settings.encoding:
            return int(np.count_nonzero(encoding.overloaded(self.counts)))
        limits = np.iinfo(self.counts.dtype)
        return int(np.count_nonzero((self.counts == limits.min) | (self.counts == limits.max)))


@dataclass(frozen=True, eq=False)
class Capture:
    """Simultaneous records by meter name.

    `sample_rate` is what the hardware was really set to, by the clock of the instrument named
    in `timebase`. `started` is the time source's reading when sampling was set off.
    """

    records: Mapping[str, MeterRecord]
    sample_rate: float
    timebase: str
    started: float
