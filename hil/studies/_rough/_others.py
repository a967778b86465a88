"""Rarer loads and faults."""

import math

import numpy as np

from hil.studies._rough._loads import dimmer, rectifier, six_pulse
from hil.studies._rough._supply import Real, Supply, decay, during


def railway(s: Supply) -> Real:
    s.retune(16.7)
    return 0.5 * s.sine() + np.where(s.since() > 0, dimmer(s), 0)


def soft_start(s: Supply) -> Real:
    s.record(s.between(15, 40))
    delay = s.between(0.5, 0.8) * np.maximum(1 - 1.3 * s.time / s.time[-1], 0)
    return np.where(2 * s.turns % 1 > delay, s.sine(), 0)


def half_cycle_skipping(s: Supply) -> Real:
    period = s.pick(3, 5, 7)
    return np.where(2 * s.turns % period < period - s.pick(1, 2), s.sine(), 0)


def lamp_switch_on(s: Supply) -> Real:
    since = s.since(0.1, 0.5)
    return np.where(since > 0, s.sine() * (0.1 + decay(since, s.between(1, 4))), 0)


def evolving_fault(s: Supply) -> Real:
    since = s.since(0.15, 0.3)
    stage = np.clip(np.floor(since / s.between(2, 4)) + 1, 0, 3).astype(int)
    sizes, shifts = np.array([1, 0.7, 0.2, 0.95]), np.array([0, -0.2, 0.4, 0.05])
    return s.voltage(shifts[stage]) * sizes[stage]


def arcing_fault(s: Supply) -> Real:
    halves = s.random.uniform(0.3, 1, 2 * int(s.cycles) + 5)[(2 * s.turns).astype(int)]
    arc = np.where(np.abs(s.sine()) > 0.4, halves * s.sine(), 0)
    return 0.3 * s.sine(1, -0.4) + np.where(s.since() > 0, arc, 0)


def coasting_motor(s: Supply) -> Real:
    """After the supply is lost, motors hold up a voltage that falls in size and in frequency."""
    since = s.since(0.3, 0.6)
    lag = math.tau * s.between(0.002, 0.01) * np.maximum(since, 0) ** 2
    return np.where(since < 0, s.voltage(), 0.8 * decay(since, s.between(2, 8)) * s.sine(1, -lag))


def subsynchronous_resonance(s: Supply) -> Real:
    s.record(s.between(20, 50))
    growth = np.exp(s.between(1, 4) * (s.time / s.time[-1] - 1))
    return s.voltage() + s.between(0.2, 0.8) * growth * s.tone(s.between(0.3, 0.8) * s.frequency)


def drive_with_a_dip(s: Supply) -> Real:
    return np.where(during(s.since(0.2, 0.5), s.between(1, 3)), 0, six_pulse(s))


def noisy_standby(s: Supply) -> Real:
    s.noise_rms = s.between(0.02, 0.1)
    return rectifier(s) + 0.05 * s.tone(s.between(0.2, 0.45) * s.sample_rate)
