"""A digitizer's settings, and what a capture returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Function = Literal["DCV", "DSDC"]
Format = Literal["SINT", "DINT"]
# What starts each sample: the generator, the meter's own timer, or a master meter.
Trigger = Literal["clock", "timer", "master"]


@dataclass(frozen=True)
class MeterSettings:
    """`range` is nominal volts. `aperture` is seconds (2 ns for DSDC's track-and-hold)."""

    function: Function
    range: float
    aperture: float
    format: Format

    @property
    def bytes_per_sample(self) -> int:
        return 2 if self.format == "SINT" else 4


@dataclass(frozen=True, eq=False)
class MeterRecord:
    """Raw counts, oldest first; `scale` in volts per count; internal `temperature` in °C."""

    counts: NDArray[np.signedinteger]
    scale: float
    settings: MeterSettings
    temperature: float

    @property
    def overloads(self) -> int:
        """How many counts are overload codes, which would scale to plausible volts."""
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
