"""The model that flicker and dip points share: a sine on each channel, and what disturbs some."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

import estimators
from hil.analysis._arrays import Complex, Real
from hil.analysis._corrections import Chain
from hil.analysis._groups import plain
from hil.analysis._influence import Deviates, Influence, Owner, Variable
from hil.analysis._influences import relative
from hil.analysis._measurement import Group, Nominal
from hil.config import Bench, ChannelKey, Point, QuantityKey, QuantityKind
from hil.storage import Record

_HIGHEST_ORDER = 7
# The model of each disturbance gives these their size and their effect.
_OF_THE_METHOD = Influence("method", Owner.METER, lambda *_: None, relative)


class Sine(NamedTuple):
    """In volts at a meter. `phasor` is rms, at the first sample, and `u` is that of its length."""

    dc: float
    phasor: complex
    u: float

    @classmethod
    def of(cls, fit: "estimators.HarmonicFit") -> "Sine":
        u = math.hypot(fit.u_real[0], fit.u_imag[0]) / 2
        return cls(float(fit.offset), complex(fit.phasors[0]) / math.sqrt(2), u)


class Disturbance(Protocol):
    """One channel's flicker or event, as found in one record."""

    @property
    def channel(self) -> str: ...

    @property
    def inputs(self) -> int:
        """How many of the record's noise inputs are its own."""

    @property
    def lines(self) -> Sequence[str]:
        """The type B lines that its method adds to a budget."""

    @property
    def side_bands(self) -> Real:
        """Frequencies other than the fundamental at which it needs the channel's response."""

    def quantities(self, draw: "Draw", noise: Real) -> Mapping[QuantityKind, Real]:
        """`noise` has a row for each of its inputs."""


@dataclass(frozen=True, eq=False)
class DisturbedModel:
    """The `Model` of a record of sines at `frequency`, some of them disturbed."""

    point: str
    chains: Mapping[str, Chain]
    sines: Mapping[str, Sine]
    frequency: float
    u_frequency: float
    disturbances: Sequence[Disturbance]
    setpoints: Mapping[str, float]
    freedom: int

    @cached_property
    def hertz(self) -> Real:
        return np.array([0.0, self.frequency])

    @cached_property
    def responses(self) -> dict[str, Complex]:
        return {name: chain.stated_response(self.hertz) for name, chain in self.chains.items()}

    def line(self, channel: str, name: str) -> Variable:
        return Variable(f"{ChannelKey.parse(channel).label}: {name}", self.point)

    def variables(self) -> dict[Variable, Influence]:
        found: dict[Variable, Influence] = {}
        for chain in self.chains.values():
            found |= chain.variables(self.hertz)
        for each in self.disturbances:
            if each.side_bands.size:
                found |= self.chains[each.channel].variables(each.side_bands)
            found |= {self.line(each.channel, name): _OF_THE_METHOD for name in each.lines}
        return found

    def noise_sources(self) -> dict[str, int]:
        own = {each.channel: each.inputs for each in self.disturbances}
        lines = {f"noise in the fit of {name}": 1 + own.get(name, 0) for name in self.sines}
        return lines | {"noise in the fit of frequency": 1}

    def nominal(self) -> Nominal:
        return Nominal(self.setpoints)

    def evaluate(self, deviates: Deviates | None = None, noise: Real | None = None) -> list[Group]:
        deviates, counts = deviates or {}, list(self.noise_sources().values())
        noise = np.zeros((1, sum(counts))) if noise is None else noise
        draws = max([len(noise), *(np.size(each) for each in deviates.values())])
        found = self._quantities(deviates, np.split(noise.T, np.cumsum(counts[:-1])))
        return [plain(key, np.broadcast_to(values, draws)) for key, values in found]

    def _quantities(
        self, deviates: Deviates, noise: Sequence[Real]
    ) -> Iterator[tuple[QuantityKey, Real]]:
        clock = next(iter(self.chains.values()))
        stretch = np.ravel(clock.rate_factor(deviates) / clock.rate_factor({}))
        frequency = (self.frequency + self.u_frequency * noise[-1][0]) * stretch
        yield QuantityKey(QuantityKind.FREQUENCY), frequency
        for (name, sine), z in zip(self.sines.items(), noise[:-1], strict=True):
            draw = Draw(self, name, deviates, stretch, frequency)
            size = np.abs(draw.at_terminals(sine)[:, 1]) + z[0] * sine.u / draw.gain
            yield QuantityKey.of(name, QuantityKind.FUNDAMENTAL), size
            for each in (each for each in self.disturbances if each.channel == name):
                for kind, values in each.quantities(draw, z[1:]).items():
                    yield QuantityKey.of(name, kind), values


class Draw(NamedTuple):
    """One channel with its corrections drawn. Arrays have a first axis of draws, or of one.

    `stretch` is the sample rate over its stated value.
    """

    model: DisturbedModel
    channel: str
    deviates: Deviates
    stretch: Real
    frequency: Real

    @property
    def gain(self) -> float:
        """The volts read for each volt or ampere of the fundamental, as stated."""
        return float(abs(self.model.responses[self.channel][1]))

    def deviate(self, line: str) -> Real:
        """That of one of the disturbance's own `lines`."""
        return np.ravel(self.deviates.get(self.model.line(self.channel, line), 0.0))

    def response(self, hertz: Real) -> Complex:
        chain = self.model.chains[self.channel]
        return chain.response(hertz * self.stretch[:, None], self.deviates)

    def signal(self, sine: Sine) -> Complex:
        """DC and the fundamental in volts at the meter, less all that is not the signal."""
        model = self.model
        sines = {**model.sines, self.channel: sine}
        readings = {name: np.array([[each.dc, each.phasor]]) for name, each in sines.items()}
        hertz, chain = model.hertz * self.stretch[:, None], model.chains[self.channel]
        added = chain.additions(hertz, self.deviates, readings, model.responses)
        return np.asarray(readings[self.channel] - added)

    def at_terminals(self, sine: Sine) -> Complex:
        return self.signal(sine) / self.response(self.model.hertz)


class Readings(NamedTuple):
    """The channels that a point sets, in volts at their meters, and the stated sample rate."""

    volts: dict[str, Real]
    chains: dict[str, Chain]
    rate: float

    @classmethod
    def of(cls, point: Point, record: Record, bench: Bench) -> "Readings":
        stored = {name: each for name in point.channels() if (each := record.channel(name))}
        chains = {name: Chain.of(each, bench, record) for name, each in stored.items()}
        rate = record.sample_rate * next(iter(chains.values())).rate_factor({})
        return cls({name: each.volts for name, each in stored.items()}, chains, rate)

    def fit(
        self, name: str, frequency: float, span: slice = slice(None), refine: bool = False
    ) -> "estimators.HarmonicFit":
        """The sine, with the low harmonics that any source has."""
        orders = max(min(_HIGHEST_ORDER, int(0.45 * self.rate / frequency)), 1)
        volts = self.volts[name][span]
        return estimators.fit_harmonics(volts, self.rate, frequency, orders, refine=refine)


def sine_setpoints(point: Point) -> dict[str, float]:
    """The frequency, and each channel's level apart from its disturbance."""
    return {"frequency": point.frequency} | {
        QuantityKey.of(name, QuantityKind.FUNDAMENTAL).name: waveform.fundamental
        for name, waveform in point.channels().items()
    }
