"""Currents and voltages of loads and converters, sampled with no filter."""

import math

import numpy as np
from numpy.typing import NDArray

from hil.studies._rough._supply import Real, Supply


def _gated(s: Supply, conducts: NDArray[np.bool_]) -> Real:
    return np.where(conducts, s.sine(), 0)


def burst_fired(s: Supply) -> Real:
    period = s.pick(3, 4, 5, 8, 10)
    s.record(period * s.between(3, 8))
    return _gated(s, (s.turns + s.pick(0, 1, 2)) % period < s.random.integers(2, int(period)))


def single_cycle_bursts(s: Supply) -> Real:
    period = s.pick(2, 3, 4, 5)
    s.record(period * s.between(4, 10))
    return _gated(s, s.turns % period < 1)


def random_bursts(s: Supply) -> Real:
    s.record(s.between(20, 50))
    conducts = s.random.random(int(s.cycles) + 3) < s.between(0.4, 0.8)
    return _gated(s, conducts[s.turns.astype(int)])


def bursts_at_400_hz(s: Supply) -> Real:
    s.retune(400)
    return burst_fired(s)


def welder(s: Supply) -> Real:
    s.record(s.between(30, 60))
    return np.where(s.turns % s.pick(10, 12, 15) < s.pick(4, 5, 6), dimmer(s), 0)


def dimmer(s: Supply) -> Real:
    return _gated(s, 2 * s.turns % 1 > s.between(0.15, 0.75))


def square(s: Supply) -> Real:
    return np.sign(s.sine())


def stepped_inverter(s: Supply) -> Real:
    return np.where(np.abs(s.sine()) > s.between(0.3, 0.7), square(s), 0)


def six_pulse(s: Supply) -> Real:
    ripple = 1 + s.between(0, 0.2) * np.abs(s.sine(3))
    return np.where(np.abs(s.sine()) > 0.5, square(s) * ripple, 0)


def rectifier(s: Supply) -> Real:
    """The current into a smoothing capacitor."""
    threshold = s.between(0.8, 0.97)
    return square(s) * np.maximum(np.abs(s.sine()) - threshold, 0) / (1 - threshold)


def half_wave(s: Supply) -> Real:
    return np.maximum(s.sine(), 0)


def notches(s: Supply) -> Real:
    commutating = (6 * s.turns + s.between(0, 1)) % 1 < s.between(0.04, 0.15)
    return s.sine() * np.where(commutating, s.between(0.3, 0.8), 1)


def _modulated(s: Supply, reference: Real, carrier: float) -> Real:
    return np.sign(reference - (4 * np.abs(carrier * s.time % 1 - 0.5) - 1))


def two_level_pwm(s: Supply) -> Real:
    s.record(s.between(5, 12), s.pick(20_000, 50_000))
    return _modulated(s, s.between(0.5, 0.95) * s.sine(), s.between(1000, 4000))


def three_level_pwm(s: Supply) -> Real:
    s.record(s.between(5, 12), s.pick(20_000, 50_000))
    reference, carrier = s.between(0.5, 0.95) * s.sine(), s.pick(15, 21, 33) * s.frequency
    return (_modulated(s, reference, carrier) - _modulated(s, -reference, carrier)) / 2


def neutral(s: Supply) -> Real:
    return s.harmonics({1: s.between(0.02, 0.3), 3: 1, 5: 0.02, 9: s.between(0, 0.3), 15: 0.05})


def resonant_capacitor(s: Supply) -> Real:
    return s.sine() + s.harmonics({5: 0.3, 7: 0.2, 11: s.between(0.5, 2), 13: 0.4})


def tone_with_hum(s: Supply) -> Real:
    s.record(s.cycles, s.pick(10_000, 20_000, 48_000))
    hum = s.between(0.1, 0.4) * s.tone(s.nominal * s.pick(1, s.between(0.998, 1.002)))
    s.nominal = s.frequency = s.pick(400, 1000, 1200)
    return s.tone(s.frequency) + hum


def ripple_control(s: Supply) -> Real:
    keyed = (s.turns + s.between(0, 10)) % 12 < 6
    return s.voltage() + np.where(keyed, s.between(0.01, 0.05) * s.tone(s.pick(175, 216.7, 283)), 0)


def arc_furnace(s: Supply) -> Real:
    s.record(s.between(20, 50))
    x = s.harmonics({1: 1, 2: 0.05, 3: 0.1, 5: 0.05}) * (1 + 0.2 * s.drift(1))
    return x + 0.03 * s.drift(0.05)


def flicker(s: Supply) -> Real:
    return s.voltage() * (1 + s.between(0.005, 0.1) * np.sign(s.tone(s.between(2, 15))))


def clipped(s: Supply) -> Real:
    return np.clip(s.voltage(), -s.between(0.5, 0.9), s.between(0.5, 0.9))


def coarse_steps(s: Supply) -> Real:
    steps = s.between(4, 30)
    return np.round(steps * s.voltage() + s.random.normal(0, 0.2, len(s.time))) / steps


def short_rectifier(s: Supply) -> Real:
    s.record(s.between(2, 4))
    return rectifier(s)


def too_short_rectifier(s: Supply) -> Real:
    s.record(s.between(0.6, 1.45), s.pick(10_000, 50_000))
    return rectifier(s)


def single_pulse(s: Supply) -> Real:
    since, width = s.since(), s.between(0.05, 0.5)
    if s.pick(0, 1):
        return np.exp(-((since / width) ** 2))
    after = np.maximum(since, 0) / width
    return np.asarray(math.e * after * np.exp(-after))
