"""What a calibrator is asked to produce. Amplitudes are rms, angles are degrees.

A channel is dc + √2·Σ a_k·sin(kθ + φ_k) with θ = 2πft + the channel's angle and φ_1 = 0.
A voltage's angle counts from L1's voltage, a current's from its own phase's voltage.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Shape = Literal["sine", "square", "rectangular"]

CHANNELS = tuple(f"L{phase}.{kind}" for phase in (1, 2, 3) for kind in ("voltage", "current"))


@dataclass(frozen=True)
class Harmonic:
    """`rms` is in volts or amperes, `phase` in degrees. If `fluctuating`, it is modulated."""

    order: int
    rms: float
    phase: float = 0.0
    fluctuating: bool = False


@dataclass(frozen=True)
class Interharmonic:
    """A tone at `frequency` in hertz, with `rms` in volts or amperes."""

    frequency: float
    rms: float


@dataclass(frozen=True)
class Modulation:
    """Amplitude modulation.

    `depth` is in percent: the swing either way for fluctuating harmonics, and ΔV/V (peak to
    peak) for flicker. `duty`, in percent, applies to the rectangular shape only.
    """

    depth: float
    frequency: float
    shape: Shape = "sine"
    duty: float = 50.0


@dataclass(frozen=True)
class Dip:
    """One dip or swell for each trigger, to `level` percent of the output for `seconds`.

    It starts `angle` degrees after the channel's rising zero crossing, with the fastest edges.
    """

    level: float
    seconds: float
    angle: float = 0.0


@dataclass(frozen=True)
class ChannelSettings:
    """One output. `range` is the upper limit of a fixed range; None takes the narrowest."""

    fundamental: float
    angle: float = 0.0
    dc: float = 0.0
    harmonics: tuple[Harmonic, ...] = ()
    modulation: Modulation | None = None
    flicker: Modulation | None = None
    interharmonics: tuple[Interharmonic, ...] = ()
    range: float | None = None
    dip: Dip | None = None

    @property
    def harmonic_rms(self) -> float:
        """Of DC, the fundamental and the harmonics, without inter-harmonics or modulation."""
        return math.hypot(self.fundamental, self.dc, *(h.rms for h in self.harmonics))


@dataclass(frozen=True)
class SourceSettings:
    """One point. `channels` is keyed "L1.voltage" to "L3.current"; the others are disabled."""

    frequency: float
    channels: Mapping[str, ChannelSettings]


@dataclass(frozen=True)
class AppliedSource:
    """What the calibrator says it has set: hertz, and each channel's upper range limit."""

    frequency: float
    ranges: Mapping[str, float]
