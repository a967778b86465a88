"""The analogue side of a source that has no ranges to choose: its errors and its settling."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ._chance import Chance
from ._waveform import ChannelTruth, Floats, Modulation, Terminals, Tone

_SETTLING_TIME = 1.4
_SETTLING_ERROR = 0.02
_OWN_ORDERS = (2, 3, 5, 7)
_LINE_ANGLES = {"L1": 0.0, "L2": -120.0, "L3": 120.0}
_NOISE_BAND = 100e3


@dataclass
class Dials:
    """One output's settings, in rms and degrees. `harmonics` maps an order to both."""

    rms: float
    angle: float = 0.0
    dc: float = 0.0
    harmonics: dict[int, tuple[float, float]] = field(default_factory=dict)
    fluctuating: set[int] = field(default_factory=set)
    interharmonics: dict[float, float] = field(default_factory=dict)
    modulation: Modulation | None = None


@dataclass(frozen=True)
class Accuracy:
    """Limits, as shares of the setting, and the angle's in degrees. `noise` is an rms share."""

    gain: float
    degrees: float
    distortion: float
    offset: float
    noise: float


class PlainSource:
    """`accuracy` is called with a channel's name, its rms and the frequency.

    Call `changed` after each change of `channels` or `frequency`.
    """

    def __init__(
        self, chance: Chance, timebase: float, accuracy: Callable[[str, float, float], Accuracy]
    ) -> None:
        self._chance = chance
        self._clock = 1 + chance.within(timebase, "source", "frequency")
        self._accuracy = accuracy
        self.settling_time = _SETTLING_TIME
        self.revision = 0
        self.reset()

    def reset(self) -> None:
        self.on = False
        self.frequency = 50.0
        self.channels: dict[str, Dials] = {}
        self.changed(0.0)

    def changed(self, now: float) -> None:
        self.revision += 1
        self.settled_at = now + self.settling_time
        self._terminals: Terminals | None = None

    def settling(self, times: Floats) -> Floats | float:
        if times.min() >= self.settled_at:
            return 1.0
        return 1 - _SETTLING_ERROR * np.clip((self.settled_at - times) / _SETTLING_TIME, 0, 1) ** 3

    def set_rms(self, channel: str) -> float:
        if (dials := self.channels.get(channel)) is None:
            return 0.0
        harmonics = (rms for rms, _ in dials.harmonics.values())
        return math.hypot(dials.rms, dials.dc, *harmonics, *dials.interharmonics.values())

    def terminals(self) -> Terminals:
        if self._terminals is None:
            truths = {name: self._truth(name, dials) for name, dials in self.channels.items()}
            self._terminals = Terminals(self.frequency * self._clock, truths)
        return self._terminals

    def _shift(self, name: str) -> float:
        """A fundamental's set lead on L1's voltage, in radians. A current goes by its voltage."""
        line, degrees = name[:2], self.channels[name].angle
        if name.endswith("current"):
            voltage = self.channels.get(f"{line}.voltage")
            degrees += voltage.angle if voltage else _LINE_ANGLES[line]
        return math.radians(degrees)

    def _truth(self, name: str, dials: Dials) -> ChannelTruth:
        limits = self._accuracy(name, dials.rms, self.frequency)
        decade = math.floor(math.log10(dials.rms)) if dials.rms else 0  # stands for its range

        def error(limit: float, *key: object) -> float:
            return self._chance.within(limit, "source", name, decade, *key)

        shift, lines = self._shift(name), {}
        for order, (rms, degrees) in ({1: (dials.rms, 0.0)} | dials.harmonics).items():
            if (name, order) != ("L1.voltage", 1):
                degrees += error(limits.degrees, "phase", order)
            size = rms * (1 + error(limits.gain, "gain", order))
            lines[order] = cmath.rect(size, order * shift + math.radians(degrees))
        for order in _OWN_ORDERS:
            share = complex(*(error(limits.distortion, part, order) for part in ("cos", "sin")))
            if own := share * cmath.rect(dials.rms, order * shift):
                lines[order] = lines.get(order, 0) + own
        hertz = self.frequency * self._clock
        tones = [Tone(k * hertz, *cmath.polar(lines[k]), k) for k in sorted(lines)]
        for frequency, rms in dials.interharmonics.items():
            size = rms * (1 + error(limits.gain, "interharmonic", frequency))
            tones.append(Tone(frequency * self._clock, size, 0.0, None))
        if modulation := dials.modulation:
            orders = lines if modulation.kind == "flicker" else dials.fluctuating
            rate = modulation.rate * self._clock
            modulation = replace(modulation, rate=rate, orders=tuple(sorted(orders)))
        dc = dials.dc * (1 + error(limits.gain, "gain", 0)) + dials.rms * error(limits.offset, "dc")
        density = dials.rms * limits.noise / math.sqrt(_NOISE_BAND)
        return ChannelTruth(dc, tuple(tones), modulation, density)
