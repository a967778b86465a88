"""A random supply and recorder, from which every rough signal is built."""

import math

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]

_RATES = (2400, 3200, 4000, 5000, 6400, 7680, 10_000, 12_800, 20_000)


class Supply:
    """A supply within 1 % of 50 or 60 Hz, recorded for 8 to 25 cycles at 40 to 80 dB.

    `turns` is its phase in cycles at each sample: a whole number where the voltage rises through
    zero. A kind of signal may first `record` it otherwise, or let its frequency `wander`.
    """

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.nominal = self.pick(50, 60)
        self.frequency = self.nominal * self.between(0.99, 1.01)
        self.noise_rms = 10 ** (-self.between(40, 80) / 20) / math.sqrt(2)
        self.record(self.between(8, 25), self.pick(*_RATES))

    def between(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def pick(self, *values: float) -> float:
        return values[self.random.integers(len(values))]

    def record(self, cycles: float, sample_rate: float | None = None) -> None:
        if sample_rate is not None:
            self.sample_rate = sample_rate
        self.cycles = cycles
        self.time = np.arange(round(cycles * self.sample_rate / self.frequency)) / self.sample_rate
        self.turns = self.frequency * self.time + self.between(0, 1)

    def retune(self, nominal: float) -> None:
        """Another supply, with as many cycles and samples."""
        ratio = nominal / self.nominal
        self.nominal, self.frequency = nominal, self.frequency * ratio
        self.record(self.cycles, self.sample_rate * ratio)

    def wander(self, hertz: Real) -> None:
        """Add `hertz` to the frequency at each sample. `frequency` becomes the mean."""
        gained = np.append(0, np.cumsum(hertz[1:] + hertz[:-1])) / (2 * self.sample_rate)
        self.turns = self.turns + gained
        self.frequency += gained[-1] / self.time[-1]

    def sine(self, order: float = 1, shift: float | Real = 0) -> Real:
        return np.asarray(np.sin(order * (math.tau * self.turns + shift)))

    def harmonics(self, sizes: dict[int, float], shift: float | Real = 0) -> Real:
        """Those of the orders that can be sampled, at random phases."""
        x = np.zeros(len(self.time))
        for order, size in sizes.items():
            if order * self.frequency < 0.48 * self.sample_rate:
                x += size * self.sine(order, shift + self.between(0, math.tau))
        return x

    def voltage(self, shift: float | Real = 0) -> Real:
        """With the few percent of distortion that mains has."""
        sizes = {order: self.between(0, 0.1 / order) for order in (3, 5, 7)}
        return self.sine(1, shift) + self.harmonics(sizes, shift)

    def tone(self, hertz: float) -> Real:
        return np.sin(math.tau * (hertz * self.time + self.between(0, 1)))

    def since(self, low: float = 0.2, high: float = 0.7) -> Real:
        """Cycles since a random instant between two shares of the record; negative before it."""
        return (self.time - self.between(low, high) * self.time[-1]) * self.frequency

    def drift(self, cycles: float) -> Real:
        """Gaussian noise of unit rms that keeps its value for about so many cycles."""
        frequencies = np.fft.rfftfreq(2 * len(self.time), self.frequency / self.sample_rate)
        spectrum = np.fft.rfft(self.random.normal(size=2 * len(self.time)))
        x = np.fft.irfft(spectrum / (1 + (math.tau * cycles * frequencies) ** 2))
        return np.asarray((x[: len(self.time)] - x.mean()) / x.std())


def decay(since: Real, cycles: float) -> Real:
    """0 before an event, then falling from 1 with a time constant of so many cycles."""
    return np.where(since >= 0, np.exp(-np.maximum(since, 0) / cycles), 0)


def during(since: Real, cycles: float) -> NDArray[np.bool_]:
    return (since >= 0) & (since < cycles)
