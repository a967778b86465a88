"""The settings of one channel of a 33500B, and how they constrain each other."""

from __future__ import annotations

import math
from dataclasses import dataclass

NARROWEST = 16e-9
SMALLEST_SWING = 2e-3
HIGHEST_LEVEL = 10.0
_BURST_GAP = 1e-6
_SWING_PER_RMS = {"SIN": math.sqrt(8), "RAMP": math.sqrt(12), "TRI": math.sqrt(12)}
_MILLIWATT = 1e-3


@dataclass
class Channel:
    """The defaults are the state after *RST. `low` and `high` are open-circuit volts."""

    on: bool = False
    polarity: str = "NORM"
    load: float = 50.0
    shape: str = "SIN"
    hertz: float = 1000.0
    frequency_mode: str = "CW"
    phase: float = 0.0
    low: float = -0.1
    high: float = 0.1
    unit: str = "VPP"
    autorange: bool = True
    duty: float = 50.0
    symmetry: float = 100.0
    width: float = 100e-6
    hold: str = "WIDT"
    edge_time: float = 10e-9
    burst: bool = False
    burst_mode: str = "TRIG"
    cycles: float = 1.0
    burst_phase: float = 0.0
    burst_period: float = 0.01
    gate_polarity: str = "NORM"
    trigger_source: str = "IMM"
    trigger_slope: str = "POS"
    trigger_count: float = 1.0
    trigger_delay: float = 0.0
    trigger_timer: float = 1.0
    sync_mode: str = "NORM"
    sync_polarity: str = "NORM"

    @property
    def frequency(self) -> float:
        return self.hertz

    @frequency.setter
    def frequency(self, hertz: float) -> None:
        hertz = round(hertz, 6)
        if self.hold == "DCYC":
            self.width *= self.hertz / hertz
        self.hertz = hertz

    @property
    def period(self) -> float:
        return 1 / self.hertz

    @period.setter
    def period(self, seconds: float) -> None:
        self.frequency = 1 / seconds

    @property
    def pulse_duty(self) -> float:
        return 100 * self.width * self.hertz

    @pulse_duty.setter
    def pulse_duty(self, percent: float) -> None:
        self.width = max(percent / 100 / self.hertz, NARROWEST)

    @property
    def stated(self) -> float:
        """Stated volts per open-circuit volt."""
        return 1 / (1 + 50 / self.load)

    @property
    def swing(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.high + self.low) / 2

    def place(self, swing: float, middle: float) -> None:
        self.low, self.high = middle - swing / 2, middle + swing / 2

    def amplitude(self, swing: float) -> float:
        """An open-circuit swing as the instrument states it, in its present unit."""
        volts = swing * self.stated
        if self.unit == "VPP":
            return volts
        rms = volts / _SWING_PER_RMS.get(self.shape, 2)
        return rms if self.unit == "VRMS" else 10 * math.log10(rms**2 / self.load / _MILLIWATT)

    def swing_for(self, amplitude: float, unit: str) -> float:
        if unit == "DBM":  # capped far above what it can give, lest the power overflow
            amplitude = math.sqrt(10 ** (min(amplitude, 100) / 10) * _MILLIWATT * self.load)
        if unit != "VPP":
            amplitude *= _SWING_PER_RMS.get(self.shape, 2)
        return amplitude / self.stated

    def is_ttl(self) -> bool:
        return self.shape != "DC" and -0.5 <= self.low <= 0.8 and 2 <= self.high <= 5.5

    def timing(self) -> tuple[object, ...]:
        """All that decides when the edges come."""
        wave = self.shape, self.hertz, self.low, self.high, self.duty, self.width
        burst = self.burst, self.burst_mode, self.cycles, self.burst_period
        return self.on, self.polarity, wave, burst, self.trigger_source, self.trigger_timer

    def resolve_conflicts(self, burst_changed: bool) -> list[str]:
        """Adjust what no longer fits, and say what was adjusted.

        Whether the real one checks the burst period with bursts off is not documented. This one
        does when the count or the period is set, which is the stricter reading.
        """
        adjusted = []
        if self.shape == "PULS" and self.width > self.period - NARROWEST:
            self.width = self.period - NARROWEST
            adjusted.append("pulse width decreased due to period")
        if self.unit == "DBM" and self.load == math.inf:
            self.unit = "VPP"
            adjusted.append("amplitude units changed to Vpp due to high-Z load")
        repeats = (self.burst_mode, self.trigger_source) == ("TRIG", "IMM")
        needed = self.cycles * self.period + _BURST_GAP
        if repeats and (self.burst or burst_changed) and self.burst_period < needed < math.inf:
            self.burst_period = needed
            adjusted.append("burst period increased to fit entire burst")
        return adjusted
