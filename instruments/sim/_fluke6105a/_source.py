"""The calibrator's analogue side: its settings, its limits, its errors and its settling."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, field, replace

import numpy as np

from .._chance import Chance
from .._spec import CHANNELS, CalibratorSpec
from .._waveform import ChannelTruth, Dip, Floats, Modulation, Terminals, Tone

SETTLING_TIME = 1.4
_SETTLING_ERROR = 0.02
_RESIDUAL_ORDERS = (2, 3, 5, 7)
SLACK = 1 + 1e-9  # a value exactly on a limit must survive rounding

Range = tuple[float, float]
_VOLTAGE = ((1, 23), (3, 45), (6.3, 90), (13, 180), (25, 360), (46, 650), (70, 1008))
_VOLTAGE_6100A = ((1, 16), (2.3, 33), (5.6, 78), (11, 168), (23, 336), (70, 1008))
_CURRENT = ((0.05, 0.25), (0.05, 0.5), (0.1, 1), (0.2, 2), (0.5, 5), (1, 10), (2, 21))
# The limit of noise from 16 Hz to 4 MHz in dB of each current range. That of a voltage is assumed.
_NOISE_DB = {0.25: -50, 0.5: -60, 1: -60, 2: -65, 5: -65, 10: -50, 21: -50, 50: -50, 80: -70}
_VOLTAGE_NOISE_DB = -66
_NOISE_BAND = 4e6
_DIP_TICK = 31e-6  # s


@dataclass
class Envelope:
    """The settings of fluctuation or flicker. `depth` and `duty` are in percent."""

    on: bool = False
    depth: float = 0.0
    rate: float = 0.5
    shape: str = "SIN"
    duty: float = 50.0
    per_minute: bool = False


@dataclass
class DipSettings:
    """`envelope` is the level in percent, then ramp in, duration, ramp out and end delay in s."""

    on: bool = False
    envelope: tuple[float, ...] = (10.0, 1e-4, 0.1, 1e-4, 0.0)
    trigger: str = "FREE"
    holdoff: tuple[str, float] = ("DEL", 0.0)


@dataclass
class Channel:
    """One output's settings. `harmonics` maps an order (0 is DC) to rms and degrees.

    `interharmonics` holds each one's state, amplitude as it was sent, and frequency.
    """

    name: str
    range: Range
    interharmonics_in_percent: bool = False
    route: str = "UPP"
    on: bool = False
    harmonics_on: bool = False
    harmonics: dict[int, tuple[float, float]] = field(default_factory=lambda: {1: (0.0, 0.0)})
    fluctuating: set[int] = field(default_factory=set)
    fluctuation: Envelope = field(default_factory=Envelope)
    flicker: Envelope = field(default_factory=Envelope)
    dip: DipSettings = field(default_factory=DipSettings)
    interharmonics_on: bool = False
    interharmonics: dict[int, tuple[bool, float, float]] = field(
        default_factory=lambda: {1: (False, 0.0, 33.0), 2: (False, 0.0, 33.0)}
    )

    @property
    def is_voltage(self) -> bool:
        return self.name.endswith("voltage")

    def live_harmonics(self) -> dict[int, tuple[float, float]]:
        return {
            order: term
            for order, term in sorted(self.harmonics.items())
            if order == 1 or (self.harmonics_on and term[0])
        }

    def live_interharmonics(self) -> list[tuple[float, float]]:
        signals = self.interharmonics.values() if self.interharmonics_on else ()
        unit = self.harmonics[1][0] / 100 if self.interharmonics_in_percent else 1.0
        return [(size * unit, hertz) for on, size, hertz in signals if on and size]

    def rms(self) -> float:
        terms = [*self.live_harmonics().values(), *self.live_interharmonics()]
        return math.hypot(*(rms for rms, _ in terms))


class Source:
    """What the terminals do for the settings that the calibrator's parser has stored."""

    def __init__(self, spec: CalibratorSpec, chance: Chance, timebase: float | None = None) -> None:
        """`timebase` is its frequency's error, where the bench file says what that may be."""
        self.spec = spec
        limit = 50e-6 if spec.model == "6100A" else 10e-6
        self.timebase = (
            chance.within(limit, "source", "frequency") if timebase is None else timebase
        )
        self._chance = chance
        self.revision = 0
        self.reset()

    def reset(self) -> None:
        self.on = False
        self.frequency = 50.0
        self.ramp_time = 0.0
        in_percent = self.spec.interharmonic_unit == "percent"
        self.channels = {
            name: Channel(name, self.ranges(name)[0], in_percent)
            for name in CHANNELS[: 2 * self.spec.phases]
        }
        for name, angle in (("L2.voltage", -120.0), ("L3.voltage", 120.0)):
            if name in self.channels:
                self.channels[name].harmonics[1] = 0.0, angle
        self._switched_on = self._ramp = self._settled = 0.0
        self.changed(0.0)

    def ranges(self, channel: str) -> list[Range]:
        if channel.endswith("voltage"):
            return list(_VOLTAGE_6100A if self.spec.model == "6100A" else _VOLTAGE)
        ranges: list[Range] = list(_CURRENT)
        if self.spec.option_50a:
            ranges.append((5, 50))
        if self.spec.option_80a:
            ranges.append((8, 80))
        return ranges

    def switch_on(self, now: float) -> None:
        self.on = True
        self._switched_on, self._ramp = now, self.ramp_time
        self.changed(now)

    def changed(self, now: float) -> None:
        self.revision += 1
        self._terminals: Terminals | None = None
        self._triggered: float | None = None
        self._settled = max(now, self._switched_on + self._ramp) + SETTLING_TIME

    def trigger_dips(self, now: float) -> None:
        self.revision += 1
        self._terminals, self._triggered = None, now

    def settling(self, times: Floats) -> Floats | float:
        """The fraction of the settled output that is there at these virtual times."""
        if times.min() >= self._settled:
            return 1.0
        ramp = np.clip((times - self._switched_on) / self._ramp, 0, 1) if self._ramp else 1.0
        left = np.clip((self._settled - times) / SETTLING_TIME, 0, 1)
        return ramp * (1 - _SETTLING_ERROR * left**3)

    def objection(self) -> str | None:
        """Why these settings cannot be produced, if they cannot."""
        for channel in self.channels.values():
            if channel.on and (cause := self._objection(channel)):
                return f"{channel.name} {cause}"
        return None

    def _objection(self, channel: Channel) -> str | None:
        top = channel.range[1]
        harmonics = channel.live_harmonics()
        if harmonics[1][0] > top * SLACK or abs(harmonics.get(0, (0, 0))[0]) > top / 2 * SLACK:
            return "exceeds its range"
        extras = [(rms, k * self.frequency) for k, (rms, _) in harmonics.items() if k > 1]
        if any(hertz > (3000 if top == 80 else 6000) * SLACK for _, hertz in extras):
            return "has a harmonic beyond the bandwidth"
        for rms, hertz in extras + channel.live_interharmonics():
            if rms > top * SLACK * np.interp(hertz, (2850, 6000), (0.3, 0.2)):
                return f"is too large at {hertz:g} Hz"
        swell = max(channel.dip.envelope[0] / 100, 1) if channel.dip.on else 1
        if self._peak_exceeds(channel, math.sqrt(2) * top * SLACK / swell):
            return "peak exceeds its range"
        return None

    def _peak_exceeds(self, channel: Channel, limit: float) -> bool:
        harmonics = channel.live_harmonics()
        dc = harmonics.pop(0, (0.0, 0.0))[0]
        limit -= math.sqrt(2) * sum(rms for rms, _ in channel.live_interharmonics())
        modulation = self._modulation(channel, tuple(harmonics))
        depth, orders = (modulation.depth, modulation.orders) if modulation else (0.0, ())
        if abs(dc) + math.sqrt(2) * (1 + depth) * sum(a for a, _ in harmonics.values()) <= limit:
            return False
        size = 128 * max(harmonics)
        spectra = np.zeros((2, size // 2 + 1), dtype=complex)
        for order, (rms, _) in harmonics.items():
            line = cmath.rect(rms * size / math.sqrt(2), self._angle(channel, order) - math.pi / 2)
            swing = depth if order in orders else 0.0
            spectra[:, order] = line * (1 + swing), line * (1 - swing)
        return bool(np.abs(dc + np.fft.irfft(spectra)).max() > limit)

    def _angle(self, channel: Channel, order: int) -> float:
        """The set phase of a harmonic in radians, counted from L1 voltage's zero crossing."""
        shift = channel.harmonics[1][1]
        if not channel.is_voltage:
            shift += self.channels[channel.name.replace("current", "voltage")].harmonics[1][1]
        if order > 1:
            turned = order * shift if self.spec.harmonics_follow_fundamental else 0.0
            shift = turned + channel.harmonics[order][1]
        return math.radians(math.remainder(shift, 360))

    def set_rms(self, channel: str) -> float:
        return self.channels[channel].rms() if channel in self.channels else 0.0

    def set_power(self, line: str) -> float:
        """The active power that a phase's harmonics are set to."""
        voltage, current = self.channels[f"{line}.voltage"], self.channels[f"{line}.current"]
        volts, amperes = voltage.live_harmonics(), current.live_harmonics()
        watts = 0.0
        for order in volts.keys() & amperes.keys():
            angle = self._angle(voltage, order) - self._angle(current, order) if order else 0.0
            watts += volts[order][0] * amperes[order][0] * math.cos(angle)
        return watts

    def _reaches_load(self, channel: Channel) -> bool:
        """With the 50 A option, a current may leave by terminals that nothing is wired to."""
        wired = self.spec.current_terminals
        if channel.is_voltage or wired is None or not self.spec.option_50a:
            return True
        upper = channel.route == "UPP" and channel.range[1] <= 21
        return upper == (wired == "upper")

    def terminals(self) -> Terminals:
        if self._terminals is None:
            frequency = self.frequency * (1 + self.timebase)
            live = [c for c in self.channels.values() if c.on and self._reaches_load(c)]
            self._terminals = Terminals(
                frequency, {c.name: self._truth(c, frequency) for c in live}
            )
        return self._terminals

    def _truth(self, channel: Channel, frequency: float) -> ChannelTruth:
        top = channel.range[1]

        def error(limit: float, *key: object) -> float:
            return self._chance.within(limit, "source", channel.name, float(top), *key)

        harmonics = channel.live_harmonics()
        dc = harmonics.pop(0, (0.0, 0.0))[0] * (1 + error(100e-6, "gain", 0))
        dc += top * error(150e-6, "offset")
        lines: dict[int, complex] = {}
        for order, (rms, _) in harmonics.items():
            hertz = order * self.frequency
            gain = 1 + error(self._gain_limit(channel, rms, hertz), "gain", order)
            angle = self._angle(channel, order)
            if (channel.name, order) != ("L1.voltage", 1):
                angle += error(math.radians(0.003) * max(1, hertz / 65), "phase", order)
            lines[order] = cmath.rect(rms * gain, angle)
        size, turned = cmath.polar(lines[1])
        for order, (ratio, degrees) in enumerate(self.spec.shapes.get(channel.name, ()), 2):
            line = cmath.rect(ratio * size, order * turned + math.radians(degrees))
            lines[order] = lines.get(order, 0) + line
        for order in _RESIDUAL_ORDERS:
            residue = complex(error(20e-6, "cos", order), error(20e-6, "sin", order))
            if residue := residue * harmonics[1][0]:
                turn = cmath.rect(1, order * self._angle(channel, 1))
                lines[order] = lines.get(order, 0) + residue * turn
        tones = [Tone(k * frequency, *cmath.polar(lines[k]), k) for k in sorted(lines)]
        # One synthesiser clock serves all channels, so equal settings give equal frequencies.
        rate = 1 + self._chance.within(500e-6, "source", "interharmonic clock")
        for number, (rms, hertz) in enumerate(channel.live_interharmonics()):
            gain = 1 + error(0.04 if hertz > 6000 else 0.01, "interharmonic", number)
            tones.append(Tone(hertz * rate, rms * gain, 0.0, None))
        modulation = self._modulation(
            channel, tuple(sorted(lines)), 1 + error(250e-6, "depth"), frequency / self.frequency
        )
        if modulation and modulation.kind == "flicker" and modulation.shape != "SIN":
            # Its changes therefore stray over the wave.
            limit = (10 + 31 * modulation.rate) * 1e-6 * modulation.rate + 10e-6
            hertz = modulation.rate + self._chance.within(limit, "source", "flicker rate")
            modulation = replace(modulation, rate=hertz)
        decibels = _VOLTAGE_NOISE_DB if channel.is_voltage else _NOISE_DB[top]
        noise = top * 10 ** (decibels / 20) / 3
        dip = None
        if channel.dip.on:
            level, ramp_in, held, ramp_out, _ = channel.dip.envelope
            angle = math.radians(channel.dip.holdoff[1])
            angle += math.tau * frequency * error(_DIP_TICK, "dip start")
            level *= (1 + error(0.0025, "dip level", level)) / 100
            held += error(_DIP_TICK, "dip length")
            dip = Dip(level, ramp_in, held, ramp_out, angle, self._triggered)
        return ChannelTruth(dc, tuple(tones), modulation, noise / math.sqrt(_NOISE_BAND), dip)

    @staticmethod
    def _gain_limit(channel: Channel, rms: float, hertz: float) -> float:
        top = channel.range[1]
        best = 45 <= hertz <= 65 and (channel.is_voltage or rms > 0.4 * top)
        reading, floor = (42e-6, 10e-6) if best else (60e-6, 20e-6)
        # The share of the range is capped so that a tiny setting still has a tiny error.
        return (300e-6 if hertz > 850 else reading) + floor * top / max(rms, 0.01 * top)

    def _modulation(
        self, channel: Channel, orders: tuple[int, ...], gain: float = 1.0, clock: float = 1.0
    ) -> Modulation | None:
        if channel.flicker.on:
            kind, envelope, depth = "flicker", channel.flicker, channel.flicker.depth / 200
            if self.spec.flicker_depth == "either-way":
                depth *= 2
        elif channel.fluctuation.on:
            envelope = channel.fluctuation
            kind, depth = "fluctuation", envelope.depth / 100
            orders = tuple(order for order in orders if order in channel.fluctuating)
            if self.spec.fluctuation_reference == "waveform":
                levels = {order: rms for order, (rms, _) in channel.live_harmonics().items()}
                swinging = math.hypot(*(levels.get(order, 0.0) for order in orders))
                depth *= math.hypot(*levels.values()) / swinging if swinging else 0.0
        else:
            return None
        # A rectangular cycle holds two changes.
        rate = envelope.rate / 120 if envelope.per_minute else envelope.rate
        duty = envelope.duty / 100 if envelope.shape == "RECT" else 0.5
        return Modulation(kind, depth * gain, rate * clock, envelope.shape, duty, orders)
