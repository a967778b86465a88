"""What exact power-quality instruments would read of a true waveform.

Written from the definitions, with nothing from the estimators, so that it can judge them.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ._waveform import ChannelTruth, Complexes, Floats, Modulation

# Each lamp's k; its λ and ω1 to ω4 in hertz; and the ΔV/V of an 8.8 Hz sine that gives Pinst 1.
_LAMPS = {
    230: (1.74802, 4.05981, 9.15494, 2.27979, 1.22535, 21.9, 0.250e-2),
    120: (1.6357, 4.167375, 9.077169, 2.939902, 1.394468, 17.31512, 0.321e-2),
}
# The weight of each smoothed percentile, and the shares of the time that it is the mean of.
_PERCENTILES = {
    0.0314: (0.1,),
    0.0525: (0.7, 1, 1.5),
    0.0657: (2.2, 3, 4),
    0.28: (6, 8, 10, 13, 17),
    0.08: (30, 50, 80),
}
_COMMON_PERIODS = (3, 5, 6, 12, 15, 20, 30, 40, 60, 120, 600)  # s
_POINTS_A_SECOND, _LEAST_POINTS = 1300, 2**17
_POINTS_A_HALF_CYCLE = 4000


class FlickerReading(NamedTuple):
    pst: float
    highest_pinst: float


class EventReading(NamedTuple):
    """The extreme Urms(1/2) in volts, and the seconds beyond the threshold, if there are any."""

    extreme: float
    duration: float | None


@lru_cache(maxsize=8)
def read_flicker(channel: ChannelTruth, frequency: float, lamp: int) -> FlickerReading:
    """A settled flickermeter. Its filters act on a stretch that repeats, as products of spectra."""
    modulation = channel.modulation or Modulation("flicker", 0.0, 1.0, "SIN", 0.5, ())
    seconds, settling = _stretch(frequency, modulation.rate)
    size = max(2 ** math.ceil(math.log2(seconds * _POINTS_A_SECOND)), _LEAST_POINTS)
    step = seconds / size
    time = np.arange(size, dtype=np.float64) * step
    hertz = np.arange(size // 2 + 1, dtype=np.float64) / seconds

    def filtered(values: Floats, response: Complexes) -> Floats:
        return np.fft.irfft(np.fft.rfft(values) * response, size)

    swing, depth = _swing(modulation, time, step), modulation.depth
    square = swing**2 if modulation.shape == "SIN" else 1.0
    strong = [tone for tone in channel.tones if tone.rms > 1e-4 * channel.rms]
    carrier = sum(t.rms * np.sin(math.tau * t.frequency * time + t.phase) for t in strong)
    adapted = channel.rms * filtered(1 + depth * swing, _lag(hertz, 27.3))
    squared = 2 * (carrier / adapted) ** 2 * (1 + 2 * depth * swing + depth**2 * square)
    mains = 50 if frequency < 55 else 60
    seen = filtered(squared, _weighting(hertz, lamp, mains))
    gain = _LAMPS[lamp][-1] * abs(_weighting(np.array([8.8]), lamp, mains)[0])
    unit = gain**2 / 2 * (1 + abs(_lag(np.array([17.6]), 0.3)[0]))
    pinst = filtered(seen**2, _lag(hertz, 0.3))[time >= settling] / unit
    levels = np.sort(pinst)[::-1]
    parts = (
        weight * np.mean([levels[round(share / 100 * len(levels))] for share in shares])
        for weight, shares in _PERCENTILES.items()
    )
    return FlickerReading(math.sqrt(sum(parts)), float(levels[0]))


def _stretch(frequency: float, rate: float) -> tuple[float, float]:
    """Seconds after which carrier and modulation both repeat; or else with a part to settle in."""
    for seconds in _COMMON_PERIODS:
        whole = round(seconds * frequency) / frequency
        if abs(math.remainder(whole * rate, 1)) < 1e-7:
            return whole, 0.0
    return 800.0, 200.0


def _swing(modulation: Modulation, time: Floats, step: float) -> Floats:
    """m(t). A rectangle is band-limited, so that its edges keep their times and nothing aliases."""
    if modulation.shape == "SIN":
        return np.sin(math.tau * modulation.rate * time)
    # The second difference of its second integral is its mean under a triangle.
    duty = modulation.duty
    turns = modulation.rate * step * np.arange(-1, len(time) + 1)
    turns -= np.floor(turns)
    twice = (1 - duty) * turns * (turns - duty) - np.maximum(turns - duty, 0) ** 2
    mean = np.diff(twice, 2) / (modulation.rate * step) ** 2 + 2 * duty - 1
    return np.fft.irfft(np.fft.rfft(mean) / np.sinc(np.fft.rfftfreq(len(time))) ** 2)


def _lag(hertz: Floats, seconds: float) -> Complexes:
    return 1 / (1 + 1j * math.tau * hertz * seconds)


def _weighting(hertz: Floats, lamp: int, mains: int) -> Complexes:
    k, damping, f1, f2, f3, f4, _ = _LAMPS[lamp]
    s = 1j * hertz
    response = k * f1 * s / (s * s + 2 * damping * s + f1 * f1) * s / (s + 0.05)
    response *= (1 + s / f2) / ((1 + s / f3) * (1 + s / f4))
    s = s / (35 if mains == 50 else 42)
    for degrees in (15, 45, 75):  # a Butterworth low-pass of the sixth order
        response /= s * s + 2 * math.sin(math.radians(degrees)) * s + 1
    return np.asarray(response)


def read_event(channel: ChannelTruth, frequency: float, begins: float, ends: float) -> EventReading:
    """A class A meter, for which the channel's dip or swell `begins` and `ends` at these volts."""
    dip = channel.dip
    assert dip
    # Whole cycles in the middle of a long event only repeat what their neighbours read.
    skipped = max(math.floor(dip.held * frequency) - 3, 0)
    dip = replace(dip, held=dip.held - skipped / frequency)
    halves = math.ceil(2 * frequency * dip.corners[-1]) + 8
    turns = (np.arange(halves * _POINTS_A_HALF_CYCLE) + 0.5) / (2 * _POINTS_A_HALF_CYCLE) - 1
    first = next(tone for tone in channel.tones if tone.order == 1)
    time = (turns - first.phase / math.tau) / frequency
    wave = sum(t.rms * np.sin(math.tau * t.frequency * time + t.phase) for t in channel.tones)
    envelope = dip.envelope((turns - dip.angle / math.tau % 1) / frequency)
    squares = ((channel.dc + math.sqrt(2) * envelope * wave) ** 2).reshape(halves, -1).mean(axis=1)
    sign = 1 if dip.level > 1 else -1
    beyond = sign * np.sqrt((squares[:-1] + squares[1:]) / 2)
    extreme = abs(float(beyond.max()))
    if beyond.max() <= sign * begins:
        return EventReading(extreme, None)
    start = int(np.argmax(beyond > sign * begins))
    count = int(np.argmax(beyond[start:] <= sign * ends))
    return EventReading(extreme, (count / 2 + skipped) / frequency)
