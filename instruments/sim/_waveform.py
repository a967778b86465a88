"""True waveforms, and their exact means over an aperture."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Transfer = Callable[[Floats], Complexes]

_STEPS_A_RAMP = 16


@dataclass(frozen=True)
class Tone:
    """√2·rms·sin(2π·frequency·t + phase), in radians. An inter-harmonic's order is None."""

    frequency: float
    rms: float
    phase: float
    order: int | None


@dataclass(frozen=True)
class Modulation:
    """Multiplies the harmonics in `orders` by 1 + depth·m(t).

    `kind` is "fluctuation" or "flicker". `depth` is the swing either way as a fraction, so
    flicker's ΔV/V is twice it. For the shape "SIN", m = sin(2π·rate·t). For "SQU" and "RECT",
    m is +1 for the fraction `duty` of each period from t = 0, and then −1.
    """

    kind: str
    depth: float
    rate: float
    shape: str
    duty: float
    orders: tuple[int, ...]


@dataclass(frozen=True)
class Dip:
    """Takes the tones linearly to the share `level` in `ramp_in` seconds, and after `held` back.

    It starts when the fundamental next passes `angle` radians after the bench's time `triggered`,
    which is None until then.
    """

    level: float
    ramp_in: float
    held: float
    ramp_out: float
    angle: float
    triggered: float | None = None

    @property
    def corners(self) -> Floats:
        """In seconds from its start."""
        return np.cumsum([0, self.ramp_in, self.held, self.ramp_out])

    def envelope(self, seconds: Floats) -> Floats:
        return np.interp(seconds, self.corners, (1, self.level, self.level, 1))


@dataclass(frozen=True)
class ChannelTruth:
    """One output, in volts or amperes. The tones are those before any modulation.

    `noise_density` is that of its wide-band noise, for each root of a hertz.
    """

    dc: float
    tones: tuple[Tone, ...]
    modulation: Modulation | None = None
    noise_density: float = 0.0
    dip: Dip | None = None

    @property
    def rms(self) -> float:
        """Of DC and the tones."""
        return math.hypot(self.dc, *(tone.rms for tone in self.tones))


DEAD = ChannelTruth(0.0, ())


@dataclass(frozen=True)
class Terminals:
    """The settled truth for the calibrator's settings, keyed "L1.voltage" and so on."""

    frequency: float
    channels: Mapping[str, ChannelTruth]


class Output(Protocol):
    """A source's terminals, as the rest of the bench meets them."""

    @property
    def on(self) -> bool: ...

    @property
    def frequency(self) -> float:
        """As it is set."""

    @property
    def revision(self) -> int:
        """Changes whenever `terminals` does."""

    def set_rms(self, channel: str) -> float:
        """What a channel is set to, by which a technician would choose its shunt."""

    def terminals(self) -> Terminals: ...

    def settling(self, times: Floats) -> Floats | float:
        """The fraction of the settled output that is there at these times."""


def _turns(frequency: float, time: float) -> float:
    """frequency × time, modulo 1, without rounding the product."""
    return float(Fraction(frequency) * Fraction(time) % 1)


class _Tones:
    """A sum of sines after a linear network. Each row is frequency, rms and phase."""

    def __init__(self, rows: list[tuple[float, float, float]], transfer: Transfer) -> None:
        lines: dict[float, tuple[float, float]] = {}
        for hertz, size, angle in rows:  # each frequency costs a sine for every sample
            if hertz in lines:
                size, angle = cmath.polar(cmath.rect(*lines[hertz]) + cmath.rect(size, angle))
            lines[hertz] = size, angle
        merged = [(hertz, *line) for hertz, line in lines.items()]
        frequency, rms, phase = np.array(merged, dtype=float).reshape(-1, 3).T
        gain = transfer(np.abs(frequency))
        peak = math.sqrt(2) * rms * np.abs(gain)
        self._rows = list(
            zip(frequency, peak, phase + np.sign(frequency) * np.angle(gain), strict=True)
        )

    def mean(self, start: Floats, width: float | Floats) -> Floats:
        middle = start + width / 2
        total = np.zeros(start.size)
        for frequency, peak, phase in self._rows:
            turns = frequency * middle
            turns -= np.rint(turns)
            total += peak * np.sinc(frequency * width) * np.sin(math.tau * turns + phase)
        return total


class Signal:
    """A channel seen through `transfer`, with t = 0 at the source's time `origin`.

    `stray` is what its leads pick up, which its modulation leaves alone.
    """

    def __init__(
        self,
        truth: ChannelTruth,
        frequency: float,
        transfer: Transfer,
        origin: float,
        stray: ChannelTruth = DEAD,
    ) -> None:
        modulation = self._modulation = truth.modulation
        self._envelope_turns = _turns(modulation.rate, origin) if modulation else 0.0
        fundamental_turns = _turns(frequency, origin)

        def row(tone: Tone) -> tuple[float, float, float]:
            turns = tone.order * fundamental_turns if tone.order else _turns(tone.frequency, origin)
            return tone.frequency, tone.rms, tone.phase + math.tau * (turns % 1)

        steady, switched = list(map(row, stray.tones)), []
        for tone in truth.tones:
            carrier = row(tone)
            phase = carrier[2]
            if modulation is None or tone.order not in modulation.orders:
                steady.append(carrier)
            elif modulation.shape == "SIN":
                side = tone.rms * modulation.depth / 2
                turn = math.tau * self._envelope_turns - math.pi / 2
                steady.append(carrier)
                steady.append((tone.frequency + modulation.rate, side, phase + turn))
                steady.append((tone.frequency - modulation.rate, side, phase - turn))
            else:
                switched.append(carrier)
        self.dc = (truth.dc + stray.dc) * float(transfer(np.zeros(1))[0].real)
        self._steady = _Tones(steady, transfer)
        self._switched = _Tones(switched, transfer) if switched else None
        self._dip = truth.dip
        if truth.dip:
            self._dipped = _Tones(list(map(row, truth.tones)), transfer)
            self._fundamental = next(row(tone) for tone in truth.tones if tone.order == 1)

    def change_by_dip(self, start: Floats, width: float, origin: float) -> Floats | float:
        """What a triggered dip adds to `mean`. `origin` is the bench's time at t = 0."""
        dip = self._dip
        if dip is None or dip.triggered is None:
            return 0.0
        hertz, _, phase = self._fundamental
        trigger = dip.triggered - origin
        begins = trigger + ((dip.angle - phase) / math.tau - hertz * trigger) % 1 / hertz
        ramps = dip.corners.reshape(2, 2)
        knots = np.concatenate([np.linspace(a, b, _STEPS_A_RAMP + 1) for a, b in ramps])
        change = np.zeros(start.size)
        for first, last in pairwise(knots):
            left = np.maximum(start, begins + first)
            span = np.minimum(start + width, begins + last) - left
            inside = span > 0
            share = (dip.envelope((first + last) / 2) - 1) * span[inside] / width
            change[inside] += share * self._dipped.mean(left[inside], span[inside])
        return change

    def mean(self, start: Floats, width: float) -> Floats:
        """The mean over `width` seconds from each start."""
        return self.dc + self._steady.mean(start, width) + self._switched_mean(start, width)

    def _switched_mean(self, start: Floats, width: float) -> Floats:
        """Each aperture is integrated in pieces, from one step of the envelope to the next."""
        total = np.zeros(start.size)
        modulation = self._modulation
        if self._switched is None or modulation is None:
            return total
        unfinished = np.arange(start.size)
        left = np.full(start.size, width)
        while unfinished.size:
            position = (self._envelope_turns + modulation.rate * start) % 1
            high = position < modulation.duty
            to_step = (np.where(high, modulation.duty, 1) - position) / modulation.rate
            span = np.minimum(left, np.maximum(to_step, 4 * np.spacing(np.abs(start) + 1)))
            level = 1 + np.where(high, modulation.depth, -modulation.depth)
            total[unfinished] += level * span / width * self._switched.mean(start, span)
            more = span < left
            unfinished, start, left = unfinished[more], (start + span)[more], (left - span)[more]
        return total
