"""Seeded test signals whose true parameters are known.

A `Signal` describes one waveform. `scenario` draws one at random from a standard family::

    signal = scenario("harmonics-1", seed=7)
    error = estimate(signal.samples(), signal.sample_rate).frequency - signal.frequency
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from estimators._notice import Code, EstimationError

__all__ = [
    "SCENARIOS",
    "Signal",
    "ThreePhaseSignal",
    "Tone",
    "noise_for_snr",
    "scenario",
    "three_phase_scenario",
]


@dataclass(frozen=True)
class Tone:
    """amplitude·(1 + depth·sin(2π·fluctuation·t))·cos(2π·order·f·t + phase), f the fundamental's.

    A whole `order` makes a harmonic, and any other an inter-harmonic or a sub-harmonic.
    `amplitude` is peak, in the signal's own unit; `phase` is in radians and `fluctuation` in Hz.
    """

    order: float
    amplitude: float
    phase: float = 0.0
    depth: float = 0.0
    fluctuation: float = 0.0


@dataclass(frozen=True)
class Signal:
    """offset + amplitude·cos(2π·frequency·t + phase) + tones + white Gaussian noise.

    The record has `size` samples, the first at t = 0. `seed` fixes the noise. A `resolution` above
    zero rounds each sample to a multiple of it, as a converter does.

    `frequency` is in Hz, `sample_rate` in S/s, `amplitude` peak and `phase` in radians. Raises
    `EstimationError` for a frequency, rate or size that is not positive, or negative noise.

    >>> from estimators.signals import Signal
    >>> Signal(frequency=50, sample_rate=300, size=4, amplitude=2).samples().round(6).tolist()
    [2.0, 1.0, -1.0, -2.0]
    """

    frequency: float
    sample_rate: float
    size: int
    amplitude: float = 1.0
    phase: float = 0.0
    offset: float = 0.0
    tones: tuple[Tone, ...] = ()
    noise_rms: float = 0.0
    resolution: float = 0.0
    seed: int = 0

    def __post_init__(self) -> None:
        for name in ("frequency", "sample_rate", "size"):
            if not 0 < (value := getattr(self, name)) < math.inf:
                raise EstimationError(
                    f"{name} must be positive and finite, not {value!r}", code=Code.BAD_ARGUMENT
                )
        for name in ("noise_rms", "resolution"):
            if not 0 <= (value := getattr(self, name)) < math.inf:
                raise EstimationError(
                    f"{name} must be finite and not negative, not {value!r}", code=Code.BAD_ARGUMENT
                )

    def samples(self) -> NDArray[np.float64]:
        """The record, which is the same at every call."""
        time = np.arange(self.size) / self.sample_rate
        x = np.full(self.size, float(self.offset))
        for tone in (Tone(1, self.amplitude, self.phase), *self.tones):
            wave = np.cos(math.tau * tone.order * self.frequency * time + tone.phase)
            if tone.depth:
                wave *= 1 + tone.depth * np.sin(math.tau * tone.fluctuation * time)
            x += tone.amplitude * wave
        if self.noise_rms:
            x += np.random.default_rng(self.seed).normal(0, self.noise_rms, self.size)
        if self.resolution:
            x = np.round(x / self.resolution) * self.resolution
        return x


@dataclass(frozen=True)
class ThreePhaseSignal:
    """Three phases whose space vector is Σ amplitudes[k]·exp(j(2π·orders[k]·f·t + phases[k])).

    A negative order has negative sequence: -1 is unbalance, and -5 the usual fifth harmonic.
    `noise_rms` is that of each phase. The fields are the arguments of `bounds.three_phase`.

    `frequency` is in Hz, `sample_rate` in S/s, `amplitudes` peak and `phases` in radians. Raises
    `EstimationError` unless the three lists have one length.
    """

    frequency: float
    sample_rate: float
    size: int
    orders: tuple[int, ...] = (1,)
    amplitudes: tuple[float, ...] = (1.0,)
    phases: tuple[float, ...] = (0.0,)
    noise_rms: float = 0.0
    seed: int = 0

    def __post_init__(self) -> None:
        Signal(self.frequency, self.sample_rate, self.size, noise_rms=self.noise_rms)
        if not len(self.orders) == len(self.amplitudes) == len(self.phases):
            raise EstimationError(
                "orders, amplitudes and phases must be of one length", code=Code.BAD_ARGUMENT
            )

    def samples(self) -> NDArray[np.float64]:
        """The record, of shape (3, size), which is the same at every call."""
        angle = math.tau * self.frequency * np.arange(self.size) / self.sample_rate
        lags = np.arange(3)[:, None] * math.tau / 3
        x = np.zeros((3, self.size))
        for order, amplitude, phase in zip(self.orders, self.amplitudes, self.phases, strict=True):
            x += amplitude * np.cos(order * angle + phase - lags)
        if self.noise_rms:
            x += np.random.default_rng(self.seed).normal(0, self.noise_rms, x.shape)
        return x


def three_phase_scenario(snr_db: float = 60, size: int = 64, seed: int = 0) -> ThreePhaseSignal:
    """The balanced test signal of the TIWLS paper: 50 Hz at 4,000 S/s, with five harmonics.

    `snr_db` is that of the fundamental in the space vector, 3A²/4σ². `seed` fixes the noise.
    """
    orders = (1, -5, 7, -11, 13, -17)
    return ThreePhaseSignal(
        frequency=50.0,
        sample_rate=4000.0,
        size=size,
        orders=orders,
        amplitudes=(1.0, 0.06, 0.05, 0.032, 0.03, 0.02),
        phases=tuple(order * math.radians(10) for order in orders),
        noise_rms=math.sqrt(0.75) * 10 ** (-snr_db / 20),
        seed=seed,
    )


def noise_for_snr(snr_db: float, amplitude: float = 1.0) -> float:
    """The rms noise that lies `snr_db` below a real tone of this peak amplitude."""
    return amplitude / math.sqrt(2) * 10 ** (-snr_db / 20)


def _angle(rng: np.random.Generator) -> float:
    return rng.uniform(-math.pi, math.pi)


def _harmonics(rng: np.random.Generator, strength: float) -> list[Tone]:
    return [Tone(h, strength * (0.2 if h % 2 else 0.01), _angle(rng)) for h in range(2, 11)]


def _fluctuating(rng: np.random.Generator, order: int, depth: float) -> list[Tone]:
    steady = [tone for tone in _harmonics(rng, 1) if tone.order != order]
    return [*steady, Tone(order, 0.5, _angle(rng), depth, rng.uniform(5, 9))]


def _interharmonic(rng: np.random.Generator, amplitude: float) -> list[Tone]:
    steady = _harmonics(rng, 1)
    return [*steady, Tone(rng.uniform(1.5, 10), amplitude, _angle(rng), 0.1, rng.uniform(5, 9))]


_SCENARIOS: dict[str, tuple[str, Callable[..., list[Tone]], dict[str, float]]] = {
    "tone": ("Pure tone", lambda rng: [], {}),
    "harmonics-1": ("Harmonics, S = 1", _harmonics, {"strength": 1}),
    "harmonics-4": ("Harmonics, S = 4", _harmonics, {"strength": 4}),
    "fluctuating-2": ("Fluctuating 2nd, depth 0.1", _fluctuating, {"order": 2, "depth": 0.1}),
    "fluctuating-3": ("Fluctuating 3rd, depth 1.0", _fluctuating, {"order": 3, "depth": 1.0}),
    "interharmonic-0.3": ("Inter-harmonic 0.3", _interharmonic, {"amplitude": 0.3}),
    "interharmonic-0.7": ("Inter-harmonic 0.7", _interharmonic, {"amplitude": 0.7}),
}

SCENARIOS: Mapping[str, str] = MappingProxyType({k: v[0] for k, v in _SCENARIOS.items()})
"""The title of each standard scenario, by name."""


def scenario(name: str, seed: int = 0, **changes: float) -> Signal:
    """One trial of a scenario from section 3.1 of Moon et al., Energies 8 (2015).

    Each has 8,192 samples at 30 µs, a unit fundamental between 55 and 65 Hz, random phases and
    noise at 60 dB. `changes` replace the family's own parameters: `strength` for the harmonics,
    `order` and `depth` for the fluctuating harmonic, and `amplitude` for the inter-harmonic.
    `dataclasses.replace` changes anything else in the result.

    Raises `EstimationError` for a name that is not in `SCENARIOS`, or a parameter that it lacks.
    """
    if name not in _SCENARIOS:
        raise EstimationError(
            f"unknown scenario {name!r}; the scenarios are {', '.join(_SCENARIOS)}",
            code=Code.BAD_ARGUMENT,
        )
    _, tones, parameters = _SCENARIOS[name]
    if unknown := sorted(changes.keys() - parameters.keys()):
        raise EstimationError(
            f"scenario {name!r} has no parameter {unknown[0]!r}", code=Code.BAD_ARGUMENT
        )
    rng = np.random.default_rng(seed)
    return Signal(
        frequency=rng.uniform(55, 65),
        sample_rate=1 / 30e-6,
        size=8192,
        phase=_angle(rng),
        noise_rms=noise_for_snr(60),
        seed=int(rng.integers(2**63)),
        tones=tuple(tones(rng, **(parameters | changes))),
    )
