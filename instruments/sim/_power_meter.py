"""A three-phase SCPI power meter of about class 0.05, on the calibrator's terminals."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ._chance import Chance
from ._power_quality import read_event, read_flicker
from ._scpi import Call, ScpiDevice, ScpiError, command
from ._unrest import Unrest
from ._waveform import DEAD, ChannelTruth, Modulation, Output, Tone

_GAIN = 100e-6
_PHASE = math.radians(0.005)
_TIMEBASE = 10e-6
_NOISE = 10e-6
_PST_GAIN = 0.005
_EVENT_GAIN = 400e-6
# Its filters settle for 2 minutes, and an interval of Pst takes 10 more.
_FLICKER_SECONDS = {"PINS": 120.0, "PST": 720.0}
_NOT_A_NUMBER = "9.91E+37"


def _envelope(channel: ChannelTruth, tone: Tone) -> Modulation | None:
    modulation = channel.modulation
    return modulation if modulation and tone.order in modulation.orders else None


def _level(envelope: Modulation | None) -> float:
    """The mean of 1 + depth·m(t)."""
    if envelope is None or envelope.shape == "SIN":
        return 1.0
    return 1 + envelope.depth * (2 * envelope.duty - 1)


def _joint_level(a: Modulation | None, b: Modulation | None) -> float:
    """The mean of the product of two envelopes."""
    if a is None or b is None or a.rate != b.rate:
        return _level(a) * _level(b)
    duties = [envelope.duty for envelope in (a, b) if envelope.shape != "SIN"]
    if len(duties) == 2:
        shared = 1 - 2 * abs(a.duty - b.duty)
    else:
        shared = (1 - math.cos(math.tau * duties[0])) / math.pi if duties else 0.5
    return _level(a) + _level(b) - 1 + a.depth * b.depth * shared


def _mean_product(a: ChannelTruth, b: ChannelTruth, lead: float = 0.0) -> float:
    """The long-term mean of a·b, with the tones of b advanced by `lead` radians."""
    total = a.dc * b.dc
    for x in a.tones:
        for y in b.tones:
            if x.frequency == y.frequency:
                level = _joint_level(_envelope(a, x), _envelope(b, y))
                total += x.rms * y.rms * level * math.cos(y.phase + lead - x.phase)
    return total


def _fundamental(channel: ChannelTruth) -> complex:
    for tone in channel.tones:
        if tone.order == 1:
            return cmath.rect(tone.rms * _level(_envelope(channel, tone)), tone.phase)
    return 0j


def _display(value: float | None, decimals: int) -> str:
    return _NOT_A_NUMBER if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


@dataclass(frozen=True)
class _Element:
    """What one phase's measuring element finds. `fundamental` is P1 + jQ1."""

    voltage: float
    current: float
    active: float
    fundamental: complex


class PowerMeter(ScpiDevice):
    no_error = '0,"No error"'

    def __init__(self, source: Output, unrest: Unrest, chance: Chance) -> None:
        super().__init__("Simulated,PM3,SIMULATED,1.0")
        self._source = source
        self._unrest = unrest
        self._chance = chance
        self._readings = 0

    def reset(self) -> None:
        """The meter has no settings."""

    def _noise(self) -> list[list[float]]:
        """For the next reading: voltage, current and angle, for each phase."""
        self._readings += 1
        draws = self._chance.stream("power meter", self._readings).standard_normal((3, 3))
        noise: list[list[float]] = (draws * _NOISE * self._chance.noise).tolist()
        return noise

    def _channel(self, name: str) -> ChannelTruth:
        return self._source.terminals().channels.get(name, DEAD) if self._source.on else DEAD

    def _element(self, phase: int, noise: list[float]) -> _Element:
        u, i = self._channel(f"L{phase}.voltage"), self._channel(f"L{phase}.current")
        settled = float(np.mean(self._source.settling(np.array([self.now]))))
        z = [self._chance.z("power meter", phase, part) for part in ("voltage", "current", "phase")]
        off_u, off_i = (self._unrest.fresh(f"L{phase}.{kind}") for kind in ("voltage", "current"))
        gain_u = settled * (1 + _GAIN * z[0] + noise[0] + off_u.real)
        gain_i = settled * (1 + _GAIN * z[1] + noise[1] + off_i.real)
        lead = _PHASE * z[2] + noise[2] + off_i.imag - off_u.imag
        return _Element(
            gain_u * math.sqrt(_mean_product(u, u)),
            gain_i * math.sqrt(_mean_product(i, i)),
            gain_u * gain_i * _mean_product(u, i, lead),
            _fundamental(u) * _fundamental(i).conjugate() * cmath.rect(gain_u * gain_i, -lead),
        )

    @staticmethod
    def _phase(call: Call) -> int:
        phase = call.number(0, 1, 3) if call.parameters else 1.0
        if not phase.is_integer():
            raise ScpiError(-224)
        return int(phase)

    def _measure(self, call: Call, total: bool = False) -> list[_Element]:
        is_total = total and call.parameters in (["TOT"], ["TOTAL"])
        phases = [1, 2, 3] if is_total else [self._phase(call)]
        noise = self._noise()
        return [self._element(phase, noise[phase - 1]) for phase in phases]

    @command("MEASure:FREQuency?", 0, 1)
    def _frequency(self, call: Call) -> str:
        (element,) = self._measure(call)
        if not (element.voltage or element.current):
            return _NOT_A_NUMBER
        error = _TIMEBASE * self._chance.z("power meter", "timebase") + self._noise()[0][0]
        return _display(self._source.terminals().frequency * (1 + error), 4)

    @command("MEASure:VOLTage?", 0, 1)
    def _voltage(self, call: Call) -> str:
        return _display(self._measure(call)[0].voltage, 3)

    @command("MEASure:CURRent?", 0, 1)
    def _current(self, call: Call) -> str:
        return _display(self._measure(call)[0].current, 4)

    @command("MEASure:PHASe?", 0, 1)
    def _angle(self, call: Call) -> str:
        power = self._measure(call)[0].fundamental
        return _display(-math.degrees(cmath.phase(power)) if power else None, 3)

    @command("MEASure:POWer:{ACTive|REACtive|APParent|PFACtor}?", 0, 1)
    def _power(self, call: Call) -> str:
        elements = self._measure(call, total=True)
        active = sum(element.active for element in elements)
        reactive = sum(element.fundamental.imag for element in elements)
        apparent = sum(element.voltage * element.current for element in elements)
        kind = str(call.keys[0])[:3]
        if kind == "PFA":
            return _display(active / apparent if apparent else None, 5)
        return _display({"ACT": active, "REA": reactive, "APP": apparent}[kind], 2)

    @command("MEASure:VOLTage:HARMonic?", 2)
    def _voltage_harmonic(self, call: Call) -> str:
        """Takes the phase and the order."""
        channel, order = self._channel(f"L{self._phase(call)}.voltage"), call.number(1, 1, 50)
        rms = sum(tone.rms for tone in channel.tones if tone.order == order)
        return _display(rms * (1 + _GAIN * order * self._chance.z("power meter", "response")), 3)

    @command("MEASure:FLICker:{PST|PINSt}?", 0, 1)
    def _flicker(self, call: Call) -> str:
        """It has no reading until the voltage has been there for long enough."""
        channel, kind = self._channel(f"L{self._phase(call)}.voltage"), str(call.keys[0])[:4]
        since = np.array([self.now - _FLICKER_SECONDS[kind]])
        if channel is DEAD or np.min(self._source.settling(since)) < 1:
            return _NOT_A_NUMBER
        lamp = 120 if channel.rms < 175 else 230
        exact = read_flicker(channel, self._source.terminals().frequency, lamp)
        gain = 1 + _PST_GAIN * self._chance.z("power meter", "flicker")
        return _display(gain * exact.pst if kind == "PST" else gain**2 * exact.highest_pinst, 3)

    @command("MEASure:DIP:{LEVel|DURation}?", 0, 1)
    def _last_event(self, call: Call) -> str:
        """Beyond 90 or 110 % of the source's setting, with a hysteresis of 2 %."""
        name = f"L{self._phase(call)}.voltage"
        channel, declared = self._channel(name), self._source.set_rms(name)
        dip = channel.dip
        if dip is None or dip.triggered is None or self.now < dip.triggered + dip.corners[-1]:
            return _NOT_A_NUMBER
        begins, ends = (1.1, 1.08) if dip.level > 1 else (0.9, 0.92)
        frequency = self._source.terminals().frequency
        event = read_event(channel, frequency, begins * declared, ends * declared)
        if event.duration is None or str(call.keys[0]).startswith("DUR"):
            return _display(event.duration, 3)
        gain = 1 + _EVENT_GAIN * self._chance.z("power meter", name, "event")
        return _display(100 * gain * event.extreme / declared, 2)
