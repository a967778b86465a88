"""What every tracker returns."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# A recursive tracker follows the fundamental between these multiples of the nominal frequency.
LOWEST, HIGHEST = 0.7, 1.5


@dataclass(frozen=True, eq=False)
class Track:
    """A tone against time, as finite arrays of one length.

    Near `time` (seconds from the first sample) the tone is A·cos(2πft + φ), with that row's
    `amplitude` (peak), `frequency` (Hz) and `phase`. `angle` is the whole argument, 2πft + φ.
    Both are radians in (-π, π]. An error in f moves `phase` by 2πt times as much, and leaves
    `angle` alone, so `angle` is the one to compare in a long or noisy record.

    A row that is not `locked` is no measurement. `components` are the further tones that were
    asked for: the harmonics and then the inter-harmonics, each in the order given.

    `rocof` is the rate of change of frequency in Hz/s, and a measurement where `rocof_locked`.
    On a ramp, `frequency` is that of `delay` seconds before `time`, and `rocof` that of
    `rocof_delay` before. Both are None if the tracker's memory has no bound.

    The `u_` arrays are standard uncertainties, or None where a method has none.
    """

    time: Floats
    frequency: Floats
    amplitude: Floats
    phase: Floats
    angle: Floats
    locked: Flags
    method: str = ""
    warnings: list[str] = field(default_factory=list)
    components: tuple["Track", ...] = ()
    rocof: Floats = field(default_factory=lambda: np.zeros(0))
    rocof_locked: Flags = field(default_factory=lambda: np.zeros(0, bool))
    delay: float | None = 0.0
    rocof_delay: float | None = 0.0
    u_frequency: Floats | None = None
    u_amplitude: Floats | None = None
    u_angle: Floats | None = None
    u_rocof: Floats | None = None


class Rows(NamedTuple):
    """An engine's output, shaped (tones, samples), the fundamental first.

    `omega` is in radians a sample, and the phasor real + j·imag turns with the tone.
    """

    omega: Floats
    real: Floats
    imag: Floats
    valid: Flags

    @classmethod
    def blank(cls, tones: int, size: int) -> "Rows":
        shape = (tones, size)
        return cls(np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(shape, bool))


class Engine(Protocol):
    """The recursion of one tracker, made by `Class(sample_rate, nominal_frequency, **options)`.

    It gives a row for each sample. The first `lead` rows mean nothing, and each row describes the
    instant `delay` samples before its own. On a ramp, the frequency is a further `lag` samples
    late, or None if that has no bound.
    """

    tones: int
    lead: int
    delay: float

    @property
    def lag(self) -> float | None: ...

    def advance(self, x: Floats, first: int) -> Rows:
        """Take the next samples, of which x[0] is sample number `first` of the stream."""


class Stream(Protocol):
    """What stands behind a `Tracker`. It takes finite samples shaped (channels, N)."""

    lead: int

    def update(self, x: Floats) -> Track: ...


def spans_of(time: Floats, chosen: Flags) -> Floats:
    """The first and the last time of each run of chosen rows, shaped (runs, 2)."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    return time[edges - (0, 1)]


def in_words(spans: Floats) -> str:
    listed = [
        f"{first:.6g} s" if first == last else f"{first:.6g} to {last:.6g} s"
        for first, last in spans[:3]
    ]
    return ", ".join(listed) + (f" and {len(spans) - 3:,} more" if len(spans) > 3 else "")
