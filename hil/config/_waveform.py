"""What a point asks of one voltage or current channel.

A channel is dc + √2·Σ aₖ·sin(kθ + φₖ) with θ = 2πft + phase, so a harmonic's phase counts from
the rising zero crossing of its own fundamental. Amplitudes are rms and angles are degrees.
"""

import math
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hil.config._fields import (
    Count,
    Model,
    Name,
    NonNegative,
    Number,
    Positive,
    Switch,
    refuse_repeats,
)

Angle = Annotated[Number, Field(ge=-360, le=360)]


class _Tone(Model):
    percent: NonNegative | None = None
    amplitude: NonNegative | None = None

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.percent is None) == (self.amplitude is None):
            raise ValueError("give either percent (of the fundamental) or amplitude (rms)")
        return self

    def rms(self, fundamental: float) -> float:
        if self.amplitude is not None:
            return self.amplitude
        return fundamental * (self.percent or 0.0) / 100


class Harmonic(_Tone):
    order: Annotated[Count, Field(ge=2, le=100)]
    phase: Angle = 0.0
    fluctuating: Switch = False


class Interharmonic(_Tone):
    frequency: Positive


class Modulation(Model):
    """Multiplies the fluctuating harmonics by 1 + (depth/100)·sin(2π·frequency·t)."""

    depth: Annotated[Positive, Field(le=100)]
    frequency: Positive


class Waveform(Model):
    fundamental: Positive
    phase: Angle | None = None
    dc: Number = 0.0
    harmonics: tuple[Harmonic, ...] = ()
    interharmonics: Annotated[tuple[Interharmonic, ...], Field(max_length=2)] = ()
    modulation: Modulation | None = None
    source_range: Positive | None = None
    shunt: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, data: Any) -> Any:
        return {"fundamental": data} if isinstance(data, int | float | str) else data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse_repeats([harmonic.order for harmonic in self.harmonics], "harmonic order")
        refuse_repeats([tone.frequency for tone in self.interharmonics], "inter-harmonic")
        if any(harmonic.fluctuating for harmonic in self.harmonics) != bool(self.modulation):
            raise ValueError("modulation and a harmonic with fluctuating = true go together")
        return self

    @property
    def rms(self) -> float:
        return math.hypot(self.dc, *(rms for _, rms in self.tones(1.0)))

    def tones(self, frequency: float) -> list[tuple[float, float]]:
        """Frequency and rms value of every spectral line but DC, side bands included."""
        lines = [(frequency, self.fundamental)]
        for harmonic in self.harmonics:
            centre, rms = harmonic.order * frequency, harmonic.rms(self.fundamental)
            lines.append((centre, rms))
            if harmonic.fluctuating and self.modulation:
                side = rms * self.modulation.depth / 200
                lines += [(centre + sign * self.modulation.frequency, side) for sign in (-1, 1)]
        return lines + [(t.frequency, t.rms(self.fundamental)) for t in self.interharmonics]


class Phase(Model):
    voltage: Waveform | None = None
    current: Waveform | None = None

    @model_validator(mode="after")
    def _no_shunt_on_voltage(self) -> Self:
        if self.voltage and self.voltage.shunt:
            raise ValueError("a shunt belongs to the current, not the voltage")
        return self
