"""One point of a plan: what the calibrator makes, and how it is sampled."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hil.config._energy import Energy
from hil.config._fields import ByQuantity, Count, Model, Name, NonNegative, Positive
from hil.config._instrument import FormatName, FunctionName
from hil.config._limits import Limit
from hil.config._quantity import SIGNAL_UNITS, ChannelKey
from hil.config._waveform import Lamp, Phase, Waveform

_BALANCED_ANGLES = {"L1": 0.0, "L2": -120.0, "L3": 120.0}


class Capture(Model):
    """How a point is sampled. What is left out is chosen from the point.

    It is set `settings` times, with the output off in between, and captured `repeats` times each.
    Each time, the output stays on for `hold` seconds more before a meter under test is read.
    """

    sample_rate: Positive | None = None
    samples: Annotated[Count, Field(ge=16)] | None = None
    repeats: Annotated[Count, Field(le=1000)] | None = None
    function: FunctionName | None = None
    aperture: Positive | None = None
    format: FormatName | None = None
    voltage_range: Positive | None = None
    shunt_range: Positive | None = None
    settings: Annotated[Count, Field(le=100)] | None = None
    hold: Annotated[NonNegative, Field(le=86_400)] | None = None


class Point(Model):
    name: Name
    frequency: Positive
    L1: Phase = Phase()
    L2: Phase = Phase()
    L3: Phase = Phase()
    capture: Capture = Capture()
    limits: ByQuantity[Limit] = Field(default_factory=dict)
    energy: Energy | None = None
    lamp: Lamp | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.channels():
            raise ValueError("sets no voltage or current: add L1.voltage or L1.current")
        if self.L1.voltage and self.L1.voltage.phase:
            raise ValueError("L1.voltage is the phase reference, so its phase must be 0")
        fluctuates = any(waveform.modulation for waveform in self.channels().values())
        if self.energy and (fluctuates or self.kind != "steady"):
            raise ValueError("energy needs a steady power, since that is sampled only in bursts")
        waveforms = self.channels().values()
        if self.kind in ("flicker", "dip"):
            if self.kind == "flicker" and any(each.dip for each in waveforms):
                raise ValueError("give flicker and a dip a point each")
            if any(each.dc or each.harmonics or each.interharmonics for each in waveforms):
                raise ValueError(f"a {self.kind} point has no DC, harmonics or inter-harmonics")
            if not 40 <= self.frequency <= 70:
                raise ValueError(f"a {self.kind} point needs a frequency of 40 to 70 Hz")
        if self.lamp and self.kind != "flicker":
            raise ValueError("a lamp belongs to a point with flicker")
        return self

    @property
    def kind(self) -> str:
        """Which kind of point its keys make it. Acquisition and analysis go by this name."""
        waveforms = self.channels().values()
        if any(each.flicker for each in waveforms):
            return "flicker"
        return "dip" if any(each.dip for each in waveforms) else "steady"

    def lamp_for(self, waveform: Waveform) -> int:
        """The one that the flicker or the point names, or else the nearer of 120 and 230 V."""
        named = waveform.flicker.lamp if waveform.flicker else None
        return named or self.lamp or (120 if waveform.fundamental < 175 else 230)

    def channels(self) -> dict[str, Waveform]:
        """The waveforms that are set, by names such as "L1.voltage"."""
        return {
            f"{line}.{signal}": waveform
            for line in _BALANCED_ANGLES
            for signal in SIGNAL_UNITS
            if (waveform := getattr(getattr(self, line), signal))
        }

    @property
    def highest_frequency(self) -> float:
        """Of any spectral line that is set."""
        waveforms = self.channels().values()
        return max(hertz for waveform in waveforms for hertz, _ in waveform.tones(self.frequency))

    def angle(self, channel: str) -> float:
        """Degrees by which a voltage leads L1's voltage, or a current its own voltage."""
        line, signal = ChannelKey.parse(channel)
        waveform = self.channels().get(channel)
        if waveform and waveform.phase is not None:
            return waveform.phase
        return _BALANCED_ANGLES[line] if signal == "voltage" else 0.0

    def shift(self, channel: str) -> float:
        """Degrees by which a voltage or a current leads L1's voltage."""
        line, signal = ChannelKey.parse(channel)
        return self.angle(f"{line}.voltage") + (self.angle(channel) if signal == "current" else 0.0)
