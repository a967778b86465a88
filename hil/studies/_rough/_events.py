"""Faults, switching and a supply that wanders."""

import math

import numpy as np

from hil.studies._rough._loads import rectifier
from hil.studies._rough._supply import Real, Supply, decay, during


def outage(s: Supply) -> Real:
    return np.where(during(s.since(0.25, 0.4), s.between(0.1, 0.4) * s.cycles), 0, s.voltage())


def reclosing(s: Supply) -> Real:
    """The supply comes back at another phase."""
    since = s.since(0.25, 0.35)
    x = s.voltage(np.where(since > 0, s.between(-math.pi, math.pi), 0))
    return np.where(during(since, s.between(0.2, 0.4) * s.cycles), 0, x)


def switch_on(s: Supply) -> Real:
    return np.where(s.since() > 0, s.voltage(), 0)


def switch_off(s: Supply) -> Real:
    return np.where(s.since(0.3, 0.8) < 0, s.voltage(), 0)


def dip(s: Supply) -> Real:
    faulted = during(s.since(0.2, 0.5), s.between(1, 6))
    return s.voltage(np.where(faulted, s.between(-0.6, 0.6), 0)) * np.where(
        faulted, s.between(0.1, 0.8), 1
    )


def swell(s: Supply) -> Real:
    return s.voltage() * np.where(during(s.since(), s.between(1, 8)), s.between(1.1, 1.8), 1)


def phase_jump(s: Supply) -> Real:
    return s.voltage(np.where(s.since() > 0, s.pick(-1, 1) * s.between(0.05, 2), 0))


def load_step(s: Supply) -> Real:
    return 0.3 * s.sine(1, -0.5) + np.where(s.since() > 0, rectifier(s), 0)


def _fault_current(s: Supply, since: Real, envelope: Real | float) -> Real:
    """It starts from zero, so it has an offset that decays."""
    ac = envelope * s.sine(1, -s.between(1, 1.5))
    offset = ac[np.argmax(since >= 0)] * decay(since, s.between(0.5, 4))
    return np.where(since >= 0, ac - offset, 0)


def line_fault(s: Supply) -> Real:
    since = s.since(0.2, 0.5)
    x = s.between(0.03, 0.3) * s.voltage() + _fault_current(s, since, 1)
    return np.where(since < s.between(3, 8), x, 0)


def generator_fault(s: Supply) -> Real:
    s.record(16, s.nominal * s.pick(16, 20, 32))
    since = s.since(0.3, 0.65)
    envelope = 0.3 + 0.4 * decay(since, s.between(3, 10)) + 0.5 * decay(since, 1)
    fault = _fault_current(s, since, envelope) + 0.1 * decay(since, 2) * s.sine(2)
    return 0.15 * s.voltage() + np.where(since < s.between(4, 8), fault, 0)


def saturated_transformer(s: Supply) -> Real:
    """A current transformer loses the end of each half cycle while the offset lasts."""
    since = s.since(0.15, 0.4)
    x = 0.1 * s.sine() + _fault_current(s, since, 1)
    return np.where((s.turns - 0.2) % 0.5 > 0.5 - 0.3 * decay(since, 4), 0.1 * x, x)


def inrush(s: Supply) -> Real:
    since = s.since(0, 0.3)
    flux = s.sine() + s.between(0.6, 1.2) * decay(since, s.between(5, 30))
    return np.where(since > 0, np.maximum(flux - 1.15, 0) + 0.02 * s.sine(), 0)


def motor_start(s: Supply) -> Real:
    s.record(s.between(20, 60))
    since = s.since(0.05, 0.2)
    running = (1 + np.tanh((since - 0.5 * s.cycles) / s.between(1, 4))) / 2
    x = (1 - 0.85 * running) * s.sine(1, 0.7 * running)
    return np.where(since > 0, x - x[np.argmax(since > 0)] * decay(since, 1), 0)


def restriking_fault(s: Supply) -> Real:
    """Each strike leaves a slow swing of the neutral, which decays."""
    x, since, interval = s.voltage(), s.since(0.1, 0.35), s.between(2, 6)
    size, swing, lasting = s.between(0.2, 0.9), s.between(0.1, 0.5), s.between(1, 4)
    for strike in np.arange(0, s.cycles, interval):
        x += size * decay(since - strike, lasting) * np.cos(math.tau * swing * (since - strike))
    return x


def capacitor_switching(s: Supply) -> Real:
    since = s.since()
    ring = decay(since, s.between(0.1, 1)) * np.cos(math.tau * s.between(5, 15) * since)
    return s.voltage() * np.where(since > 0, 1.02, 1) + s.between(0.2, 0.9) * ring


def ferroresonance(s: Supply) -> Real:
    s.record(s.between(15, 40))
    return s.voltage() + np.where(s.since() > 0, s.between(0.2, 0.7) * s.sine(1 / s.pick(2, 3)), 0)


def spikes(s: Supply) -> Real:
    x = s.voltage()
    x[s.random.integers(len(x), size=5)] += s.random.normal(0, 2, 5)
    return x


def lost_samples(s: Supply) -> Real:
    x = s.voltage()
    first = int(s.between(0.2, 0.8) * len(x))
    return np.delete(x, slice(first, first + int(s.between(1, 30))))


def power_swing(s: Supply) -> Real:
    s.record(s.between(30, 80))
    slip = s.between(0.5, 2)
    s.wander(s.between(0.05, 0.3) * s.tone(slip))
    return s.voltage() * (1 + s.between(0.05, 0.4) * s.tone(slip))


def ramp(s: Supply) -> Real:
    s.wander(s.between(-3, 3) * s.time)
    return s.voltage()


def short_ramp(s: Supply) -> Real:
    s.record(3)
    s.noise_rms *= s.pick(0, 0.01, 1)
    s.wander(s.pick(-1, 1) * s.time)
    return s.sine()


def frequency_step(s: Supply) -> Real:
    s.wander(np.where(s.since() > 0, s.between(-1, 1), 0))
    return s.voltage()


def drive_run_up(s: Supply) -> Real:
    s.record(s.between(20, 60))
    share = s.time / s.time[-1]
    s.wander(s.between(0.02, 0.15) * s.frequency * (share - 0.5))
    return s.voltage() * (0.9 + 0.1 * share)


def transfer(s: Supply) -> Real:
    """A load goes over to a generator that runs at another frequency."""
    s.record(s.between(20, 60))
    s.wander(np.where(s.since(0.3, 0.7) > 0, s.pick(-1, 1) * s.between(1, 4), 0))
    return s.voltage()


def drifting_offset(s: Supply) -> Real:
    return s.voltage() + s.between(0.05, 0.5) * s.drift(3)


def heavy_noise(s: Supply) -> Real:
    s.noise_rms = s.between(0.2, 1)
    return s.voltage()


def ordinary_mains(s: Supply) -> Real:
    s.record(s.frequency * s.pick(0.2, 1, 3, 10), s.pick(1000, 2400, 4000))
    s.wander(0.01 * s.drift(200))
    return s.voltage() * (1 + 0.001 * s.drift(20))
