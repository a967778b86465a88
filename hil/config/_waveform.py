"""What a point asks of one voltage or current channel.

A channel is dc + √2·Σ aₖ·sin(kθ + φₖ) with θ = 2πft + phase, so a harmonic's phase counts from
the rising zero crossing of its own fundamental. Amplitudes are rms and angles are degrees.
"""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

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
Lamp = Literal[120, 230]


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


class Flicker(Model):
    """`depth` is ΔV/V in percent, peak to peak. A modulation of 1 Hz has 120 changes a minute."""

    depth: Annotated[Positive, Field(le=60)]
    changes_per_minute: Annotated[Number, Field(ge=1, le=4800)]
    shape: Literal["rectangular", "sinusoidal"] = "rectangular"
    lamp: Lamp | None = None

    @property
    def frequency(self) -> float:
        return self.changes_per_minute / 120


class Dip(Model):
    """A dip or an interruption to `level` percent of the fundamental, or over 100 a swell.

    It starts `angle` degrees after a rising zero crossing. Class A times it from when it passes
    `threshold` until it is back by `hysteresis` more; these too are percent of the fundamental.
    """

    # The meters sample for LEAD seconds before the event is triggered. The SPARE seconds after
    # it also cover the bus's delay and the wait for the starting angle.
    LEAD: ClassVar[float] = 0.4
    SPARE: ClassVar[float] = 0.55

    level: Annotated[NonNegative, Field(le=200)]
    cycles: Annotated[Number, Field(ge=0.5, le=3600)]
    angle: Angle = 0.0
    threshold: Annotated[Positive, Field(le=200)] | None = None
    hysteresis: Annotated[NonNegative, Field(le=10)] = 2.0

    @model_validator(mode="after")
    def _is_an_event(self) -> Self:
        if abs(self.level - 100) < 1:
            raise ValueError("the level must be at most 99 for a dip, or at least 101 for a swell")
        if not (self.ends_at > 100 if self.is_swell else self.ends_at < 100):
            side = "above" if self.is_swell else "below"
            raise ValueError(f"the threshold must lie {side} 100 by more than the hysteresis")
        return self

    def record_seconds(self, frequency: float) -> float:
        return self.LEAD + self.cycles / frequency + self.SPARE

    @property
    def is_swell(self) -> bool:
        return self.level > 100

    @property
    def begins_at(self) -> float:
        return self.threshold or (110.0 if self.is_swell else 90.0)

    @property
    def ends_at(self) -> float:
        return self.begins_at + (-self.hysteresis if self.is_swell else self.hysteresis)


class Waveform(Model):
    fundamental: Positive
    phase: Angle | None = None
    dc: Number = 0.0
    harmonics: tuple[Harmonic, ...] = ()
    interharmonics: Annotated[tuple[Interharmonic, ...], Field(max_length=2)] = ()
    modulation: Modulation | None = None
    source_range: Positive | None = None
    shunt: Name | None = None
    flicker: Flicker | None = None
    dip: Dip | None = None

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
    def _keys_suit_the_signal(self) -> Self:
        if self.voltage and self.voltage.shunt:
            raise ValueError("a shunt belongs to the current, not the voltage")
        if self.current and (self.current.flicker or self.current.dip):
            raise ValueError("flicker and dips belong to the voltage, not the current")
        return self
