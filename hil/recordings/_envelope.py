"""A waveform's fundamental, DC and rms, cycle by cycle: where they change and where they rest."""

import math
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from estimators._taper import Taper, carrier

_RESTING = 1e-3  # of the fundamental: the change that `auto` lets pass without a warning
_SUDDEN = 20  # times the lower quartile of the bends; noise alone stays under 10
_FEWEST_FRAMES = 8
_SEARCHED_STRETCHES = 8


class Envelope:
    """Frames of two cycles under a Hann taper.

    Frame k covers `size` samples from k × `hop`. `bends` are the second differences from frame to
    frame, in the waveform's unit: nil for a steady tone at any frequency nearby.
    """

    def __init__(self, x: NDArray[np.float64], rate: float, frequency: float) -> None:
        period = rate / frequency
        self.hop, self.size = max(round(period), 1), min(math.ceil(2 * period), len(x))
        self._x, self._rate, self._frequency = x, rate, frequency
        taper, x = Taper(self.size, 2 * period), x - x.mean()
        frames = taper.frames(x, self.hop)
        dc = np.einsum("ij,j", frames, taper.weights)
        leak = taper.kernel(1 / period).sum() * carrier(1 / period, self.hop * np.arange(len(dc)))
        phasors = taper.phasors(x, 1 / period, self.hop) - dc * leak
        squares = np.einsum("ij,ij,j->i", frames, frames, taper.weights)
        ac = np.sqrt(np.maximum(squares - dc**2, 0))
        self.amplitude, self._phase = np.abs(phasors), np.unwrap(np.angle(phasors))
        self._levels = np.stack((self.amplitude, dc, ac))
        least = np.minimum(self.amplitude[:-2], self.amplitude[2:])
        self.bends = np.hypot(
            np.linalg.norm(np.diff(self._levels, 2), axis=0), least * np.diff(self._phase, 2)
        )
        self._live = ac > 1e-6 * ac.max()
        self._sudden = self._find_sudden()

    def _find_sudden(self) -> NDArray[np.bool_]:
        # A stretch of exact zeros says nothing of the noise elsewhere.
        usual = self.bends[self._live[1:-1]]
        if len(self.amplitude) < _FEWEST_FRAMES or not len(usual):
            return np.zeros(len(self.bends), bool)
        floor = max(_RESTING * float(np.median(self.amplitude)), 0.1 * self.bends.max())
        return np.asarray(self.bends > max(_SUDDEN * np.quantile(usual, 0.25), floor))

    @property
    def jolt(self) -> float:
        """The largest sudden change, as a share of the largest amplitude."""
        return float(self.bends.max() / self.amplitude.max()) if self._sudden.any() else 0.0

    @property
    def has_fault(self) -> bool:
        """Whether it changes suddenly, and some frame is mostly fundamental: no flag's edge is."""
        tonal = self.amplitude > 1.2 * self._levels[2]  # √2 for a pure tone
        return bool(self._sudden.any() and (tonal & (self.amplitude > self.bends.max() / 4)).any())

    @property
    def first_sudden(self) -> int | None:
        """The first sample of the first frame that a sudden change has reached."""
        return (int(self._sudden.argmax()) + 2) * self.hop if self._sudden.any() else None

    def ranges(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The fundamental's rms values, and its frequencies away from sudden changes."""
        group = int(np.clip(len(self.amplitude) // 32, 1, 50))
        rms = _means(self.amplitude, group) / math.sqrt(2)
        sound = self.amplitude > 0.3 * self.amplitude.max()
        sound[1:-1] &= ~self._sudden
        steps = _means(np.where(sound[1:] & sound[:-1], np.diff(self._phase), np.nan), group)
        hertz = self._frequency + steps * self._rate / (math.tau * self.hop)
        return rms, hertz[np.isfinite(hertz)]

    def rests(self) -> list[tuple[int, int]]:
        """Spans of samples that look steady: the ends of the stretches between sudden changes."""
        quiet = self._live.copy()
        for shift in range(3):
            quiet[shift : shift + len(self._sudden)] &= ~self._sudden
        stretches = np.flatnonzero(np.diff(quiet, prepend=False, append=False)).reshape(-1, 2)
        longest = np.argsort(stretches[:, 0] - stretches[:, 1])[:_SEARCHED_STRETCHES]
        spans = set()
        for low, high in stretches[longest].tolist():
            start, stop = self._samples(low, high)
            # The taper's nulls hold only at the stretch's own frequency.
            step = float(np.median(np.diff(self._phase[low:high]))) if high - low > 1 else 0.0
            hertz = self._frequency + step * self._rate / (math.tau * self.hop)
            own = Envelope(self._x[start:stop], self._rate, hertz)
            spans |= {(start + a, start + b) for a, b in own._ends()}
        return sorted(spans)

    def _samples(self, low: int, high: int) -> tuple[int, int]:
        last = high == len(self.amplitude)
        return low * self.hop, len(self._x) if last else (high - 1) * self.hop + self.size

    def _ends(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The longest steady start and the longest steady end."""
        noise = float(np.median(self.bends)) / 3 if len(self.bends) else 0.0  # of one level
        last = len(self.amplitude)
        counts = range(1, last + 1)
        start = bisect_left(counts, True, key=lambda n: self._moves(0, n, noise))
        end = bisect_left(counts, True, key=lambda n: self._moves(last - n, last, noise))
        return self._samples(0, start), self._samples(last - end, last)

    def _moves(self, low: int, high: int, noise: float) -> bool:
        """Whether frames leave one steady tone by more than noise would, on any time scale."""
        if high - low < 2:
            return False
        amplitude, time = self.amplitude[low:high].mean(), np.arange(low, high, dtype=float)
        time -= time.mean()
        phase = self._phase[low:high]
        phase = phase - time * (time @ phase) / (time @ time)
        rows = np.vstack((self._levels[:, low:high], amplitude * phase))
        rows -= rows.mean(axis=1, keepdims=True)
        while rows.shape[1] > 1:
            if np.abs(rows).max() > max(_RESTING * amplitude, 7 * noise):
                return True
            # From the end too, so that an odd frame there is never the one left out.
            rows = (rows[:, -2::-2] + rows[:, :0:-2]) / 2
            noise /= math.sqrt(2)
        return False


def _means(values: NDArray[np.float64], group: int) -> NDArray[np.float64]:
    return np.asarray(values[: len(values) // group * group].reshape(-1, group).mean(axis=1))
