"""Follow a fundamental that changes, through a short taper that slides along the record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammainccinv

from estimators._auto._model import Fit, Orders
from estimators._auto._noise import FALSE_ALARM, order_threshold
from estimators._harmonic._basis import Complex, Real, Tones
from estimators._taper import Taper

FEWEST_TRACKED_CYCLES = 5
_CHUNK = 1 << 17  # samples of overlapping frames handled at once
_FADED = 0.1  # of the largest amplitude; below it, the phase may be that of noise or leakage
_LEAK = 0.03  # radians rms: the most that a swing of amplitude passes on to the phase


@dataclass(frozen=True)
class Course:
    """The mean frequency in cycles a sample, and the phase at the first sample."""

    frequency: float
    u_frequency: float
    phase: float


class _Line(NamedTuple):
    first_phase: float
    slope: float
    u_slope: float


class Wander:
    """The fundamental's amplitude and phase against time, relative to the fitted steady tone.

    `level` is the noise variance around the fundamental.
    """

    def __init__(self, fit: Fit, level: float, power: float) -> None:
        self.fit = fit
        self._size = size = len(fit.residual)
        self._frequency = frequency = fit.model.frequency
        cycles, exponent = (3, 4) if frequency * size >= 12 else (2, 2)
        # In heavy noise a longer taper keeps the phase from slipping a turn.
        needed = math.ceil(100 * level / power * frequency)
        cycles = max(cycles, min(needed, int(frequency * size / 4)))
        length = min(math.ceil(cycles / frequency), size)
        self._taper = Taper(length, cycles / frequency, exponent)
        # A long record has frames enough with less overlap.
        self._hop = max(
            length // (6 if size < 200 * length else 3 if size < 20000 * length else 1), 1
        )
        self._first = (size - length) % self._hop // 2
        count = (size - length) // self._hop + 1
        self.time = self._first + self._hop * np.arange(count) - (size - length) / 2

        values = np.concatenate([part[:, 0] for _, part in self._demodulate(np.array([1]))])
        self.phase = np.unwrap(np.angle(values))
        self.deviation = np.gradient(self.phase, self._hop) / (2 * np.pi)
        self.amplitude = np.abs(values) / self._taper.gain(self.deviation)
        del values
        self.mean_amplitude = self._mean(self.amplitude)
        gain = float(self._taper.weights @ self._taper.weights)
        self._overlap = max(1 / (gain * self._hop), 1)  # frames to one independent value
        self._variance = 2 * level * gain / self.mean_amplitude**2

        weight = self.amplitude**2
        weight /= weight.sum()
        middle = float(weight @ self.time)
        lever = weight * (self.time - middle)
        slope = float(lever @ self.phase / (lever @ self.time))
        self._line = float(weight @ self.phase) - slope * middle, slope
        wander = self.phase - self._line[0] - slope * self.time
        stretches = self._unfaded()
        self._between_fades = self._across(stretches) if stretches else None
        self.trusted = self.amplitude > self.mean_amplitude / 2
        if self._between_fades:
            # The phase may come back from a fade anywhere, so each stretch keeps its own.
            _, slope, _ = self._between_fades
            wander[:] = 0
            self.trusted[:] = False
            for part in stretches:
                own = self.phase[part] - slope * self.time[part]
                wander[part], self.trusted[part] = own - own.mean(), True
        self.phase_rms = math.sqrt(float(weight @ wander**2))
        self.amplitude_rms = float(self.amplitude.std()) / self.mean_amplitude
        self.change = math.hypot(self.phase_rms, self.amplitude_rms)
        self.rms = self.mean_amplitude * min(self.change, 1) / math.sqrt(2)  # of the change
        self.phase_moves = self._exceeds_noise(wander)
        self.amplitude_moves = self._exceeds_noise(self.amplitude / self.amplitude.mean() - 1)

    def _mean(self, values: Real) -> float:
        """The mean over the whole record, whose ends the frames do not reach."""
        margin = (self._size / self._hop - len(values)) / 2
        return float(values.sum() + margin * (values[0] + values[-1])) * self._hop / self._size

    def _demodulate(self, orders: Orders) -> Iterator[tuple[slice, Complex]]:
        """Phasors [frame, order], a chunk at a time.

        Only the residual passes through the taper, so the steady part of the record cannot leak.
        """
        model, length = self.fit.model, self._taper.length
        steady = dict(zip(model.orders.tolist(), self.fit.phasors, strict=False))
        fitted = np.array([steady.get(order, 0) for order in orders.tolist()])
        tones = Tones(length, self._frequency, orders)
        frames = self._taper.frames(self.fit.residual[self._first :], self._hop)
        step = max(_CHUNK // length, 1)
        for first in range(0, len(frames), step):
            part = slice(first, first + step)
            carrier = np.exp(-2j * np.pi * self.time[part, None] * tones.cycles)
            yield part, fitted + 2 * carrier * tones.project(frames[part] * self._taper.weights)

    def _exceeds_noise(self, values: Real) -> bool:
        """Whether a series varies more than noise would make it, on any time scale."""
        variance, count = self._variance, len(values) / self._overlap
        merged = 1
        while len(values) >= 3:
            freedom = max(min(count, len(values)) - 1, 1) / 2
            limit = gammainccinv(freedom, FALSE_ALARM / 10) / freedom
            # The noise level is itself an estimate, hence the margin.
            if values @ values / len(values) > 1.5 * limit * variance * min(
                self._overlap / merged, 1
            ):
                return True
            values = (values[:-1:2] + values[1::2]) / 2
            merged *= 2
        return False

    def course(self) -> Course:
        """The mean frequency: the phase gained from the first sample to the last, over the time."""
        half = (self._size - 1) / 2
        centre, slope = self._line
        if self._between_fades:
            first, slope, u_slope = self._between_fades
        elif self.phase_moves:
            (first, u_first), (last, u_last) = self._end(1), self._end(-1)
            mean = (last - first) / (2 * half)
            # A changing tone has no one frequency. The gap to the best straight line says how
            # much the definition matters, and is added to the uncertainty.
            u_slope = math.hypot(u_first / (2 * half), u_last / (2 * half), mean - slope)
            # A swing of amplitude leaks into the phase, where the line averages it out.
            if self.phase_rms > min(self.amplitude_rms / 3, _LEAK):
                slope = mean
        else:
            first = centre - slope * half
            u_slope = math.sqrt(self._variance * self._overlap / (self.time @ self.time))
        return Course(
            self._frequency + slope / (2 * np.pi),
            u_slope / (2 * np.pi),
            first - 2 * np.pi * self._frequency * half,
        )

    def _unfaded(self) -> list[slice]:
        """If the tone fades, as in an outage, the runs of frames that are a taper clear of that."""
        strong = self.amplitude > _FADED * self.amplitude.max()
        if strong.all():
            return []
        margin = math.ceil(self._taper.length / self._hop)
        edges = np.flatnonzero(np.diff(strong, prepend=False, append=False)).reshape(-1, 2)
        edges += (margin, -margin) * ((edges > 0) & (edges < len(strong)))
        return [slice(start, stop) for start, stop in edges if stop - start > margin]

    def _across(self, stretches: list[slice]) -> _Line:
        """The phase at the first sample, the mean slope between fades, and its uncertainty."""
        gained = lasted = moment = spread = 0.0
        for part in stretches:
            time, phase = self.time[part] - self.time[part].mean(), self.phase[part]
            gained, lasted = gained + phase[-1] - phase[0], lasted + time[-1] - time[0]
            moment, spread = moment + time @ phase, spread + time @ time
        slope = float(gained / lasted)
        noise = math.sqrt(2 * len(stretches) * self._variance) / lasted
        noise *= self.mean_amplitude / min(self.amplitude[part].mean() for part in stretches)
        start = stretches[0].start
        first = self.phase[start] - slope * (self.time[start] + (self._size - 1) / 2)
        return _Line(float(first), slope, math.hypot(noise, slope - moment / spread))

    def _end(self, direction: int) -> tuple[float, float]:
        """The phase at one end of the record, and its uncertainty.

        Parabolas are fitted to ever longer stretches, for as long as each agrees with all the
        shorter ones (Lepski's rule).
        """
        phase = self.phase[::direction][: 1 << 14]
        distance = (self._size - 1) / 2 + direction * self.time[::direction][: len(phase)]
        # Fast ripple, as from an unmodelled tone, counts as noise.
        lag = max(min(math.ceil(self._overlap), (len(phase) - 1) // 4), 1)
        ripple = phase[: 40 * lag]
        for _ in range(3):
            ripple = ripple[lag:] - ripple[:-lag]
        variance = max(self._variance, float(np.median(ripple**2)) / (20 * 0.455))
        count = min(4 * lag, len(phase))
        found: list[tuple[float, float]] = []
        while True:
            powers = np.vander(distance[:count] / distance[count - 1], 3, increasing=True)
            row = np.linalg.pinv(powers)[0]
            value = float(row @ phase[:count])
            u = math.sqrt(variance * self._overlap * float(row @ row))
            if any(abs(value - other) > 2 * spread for other, spread in found):
                break
            found.append((value, u))
            if count == len(phase):
                break
            count = min(2 * count, len(phase))
        best, u_best = found[-1]
        # The bias shows in how far the next shorter stretch, or else the next longer, disagrees.
        bias = abs(best - found[-2][0]) if len(found) > 1 else abs(best - value) / 3
        return best, math.hypot(u_best, bias)

    def harmonics(self, last: int) -> tuple[Orders, Complex]:
        """Mean phasors of the harmonics that keep step with the fundamental, relative to it."""
        top = min(int((0.5 - 0.5 / self._taper.span) / self._frequency), last)
        orders = np.arange(2, top + 1)
        total, energy = np.zeros(len(orders), complex), np.zeros(len(orders))
        if not len(orders):
            return orders, total
        for part, values in self._demodulate(orders):
            values *= np.exp(-1j * self.phase[part, None] * orders)
            values /= self._taper.gain(self.deviation[part, None] * orders)
            total += values.sum(axis=0)
            energy += (np.abs(values) ** 2).sum(axis=0)
        count = len(self.time)
        mean = total / count
        independent = max(count / self._overlap - 1, 1)
        scatter = np.maximum(energy / count - np.abs(mean) ** 2, 0) / independent
        found = np.abs(mean) ** 2 > scatter * order_threshold(orders, independent)
        # Off its nominal frequency, a harmonic misses the taper's null and leaks into the next.
        sizes = np.concatenate(((self.mean_amplitude,), np.abs(mean), (0,)))
        leak = 0.03 * (orders + 1) * self._taper.span * float(self.deviation.std()) + 1e-7
        found &= sizes[1:-1] > np.minimum(leak, 0.1) * np.maximum(sizes[:-2], sizes[2:])
        found &= sizes[1:-1] > 1e-9 * self.mean_amplitude
        return orders[found], mean[found]
