"""A steady point's quantities, from the phasors at the terminals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hil.analysis._arrays import Complex, Real, summed_squares
from hil.analysis._corrections import Table
from hil.analysis._fitting import FUNDAMENTAL, Parameter
from hil.analysis._groups import magnitude, parts, plain
from hil.analysis._measurement import Group
from hil.analysis._powers import TO_SEQUENCES, effective_powers, line_powers, summed_powers
from hil.analysis._tones import Tone, set_tones
from hil.config import LINES, SIGNAL_UNITS, TOTAL, ChannelKey, Point, QuantityKey
from hil.config import QuantityKind as Kind


@dataclass(frozen=True, eq=False)
class Layout:
    """Where each tone sits in a row of phasors, the same for all channels.

    DC and the harmonics sit at their orders, then come the extra tones, then two places for the
    leftover. `orders` are the harmonics to report, and `parameters` the frequencies found.
    """

    point: Point
    tones: Mapping[str, Sequence[Tone]]
    orders: Mapping[str, list[int]]
    parameters: Sequence[Parameter]
    top: int
    extras: Sequence[tuple[int, int, float]]

    @classmethod
    def of(
        cls,
        point: Point,
        tones: Mapping[str, Sequence[Tone]],
        tables: Mapping[str, Sequence[Table]],
        parameters: Sequence[Parameter],
    ) -> "Layout":
        orders = {
            name: [
                tone.order
                for tone in own[1:]
                if not tone.parameter
                and all(table.holds(tone.order * point.frequency) for table in tables[name])
            ]
            for name, own in tones.items()
        }
        every = [tone for own in tones.values() for tone in own]
        extras = list(dict.fromkeys(tone.slot for tone in every if tone.parameter))
        return cls(point, tones, orders, parameters, max(tone.order for tone in every), extras)

    @property
    def size(self) -> int:
        return self.top + 1 + len(self.extras) + 2

    def index(self, tone: Tone) -> int:
        return self.top + 1 + self.extras.index(tone.slot) if tone.parameter else tone.order


@dataclass(frozen=True, eq=False)
class Signals:
    """Rms phasors of cosines, shaped (draws, channels, slots), and frequencies (draws, parameters).

    `sizes` are the phasors without the corrections' phase, which must not blur a magnitude.
    """

    phasors: Complex
    sizes: Complex
    parameters: Real


def quantities(layout: Layout, signals: Signals) -> list[Group]:
    phasors = dict(zip(layout.tones, signals.phasors.swapaxes(0, 1), strict=True))
    rms = {name: np.sqrt(summed_squares(each)) for name, each in phasors.items()}
    found = dict(zip(layout.parameters, signals.parameters.T, strict=True))
    groups = [plain(QuantityKey(Kind.FREQUENCY), found[FUNDAMENTAL])]
    powered = [n for n in LINES if f"{n}.voltage" in phasors and f"{n}.current" in phasors]
    for row, (name, own) in enumerate(phasors.items()):
        line, signal = ChannelKey.parse(name)
        groups.append(plain(QuantityKey.of(name, Kind.RMS), rms[name]))
        groups += _waveform(layout, name, own, signals.sizes[:, row], found)
        if signal == "voltage" and line != "L1" and "L1.voltage" in phasors:
            key = QuantityKey.of(name, Kind.VOLTAGE_PHASE)
            groups.append(_lead(key, own, phasors["L1.voltage"]))
        if signal == "current" and line in powered:
            groups.append(_lead(QuantityKey(Kind.PHASE, line), own, phasors[f"{line}.voltage"]))
            groups += line_powers(layout.point, line, *_pair(phasors, [line]), layout.top)
    if len(powered) > 1:
        v, i = _pair(phasors, powered)
        groups += summed_powers(layout.point, TOTAL, powered, v, i)
        if len(powered) == len(LINES):
            groups += effective_powers(layout.point, v, i)
    for signal in SIGNAL_UNITS:
        if all(f"{line}.{signal}" in phasors for line in LINES):
            groups += _sequences(signal, *(phasors[f"{line}.{signal}"][:, 1] for line in LINES))
    return groups


def _pair(phasors: Mapping[str, Complex], lines: Sequence[str]) -> tuple[Complex, Complex]:
    """The voltages and the currents of these lines."""
    v, i = (np.stack([phasors[f"{n}.{s}"] for n in lines], axis=1) for s in SIGNAL_UNITS)
    return v, i


def _lead(key: QuantityKey, phasors: Complex, reference: Complex) -> Group:
    return plain(key, np.angle(phasors[:, 1] * reference[:, 1].conj(), deg=True))


def _waveform(
    layout: Layout, name: str, phasors: Complex, sizes: Complex, found: Mapping[Parameter, Real]
) -> Iterator[Group]:
    orders, key = layout.orders[name], partial(QuantityKey.of, name)
    wanted = set_tones(layout.point.channels()[name])
    fundamental = np.abs(phasors[:, 1])
    yield plain(key(Kind.DC), phasors[:, 0].real)
    yield plain(key(Kind.FUNDAMENTAL), fundamental)
    if orders:
        harmonics = sizes.take(orders, axis=1)
        yield magnitude(key(Kind.THD), harmonics * (100 / fundamental[:, None]))
        keys = [key(Kind.HARMONIC, order) for order in orders]
        yield Group(keys, parts(harmonics[..., None]), "magnitude")
    if phased := sorted({tone.order for tone in wanted if not tone.parameter}.intersection(orders)):
        # A sine's phase is 90° more than that of the same wave as a cosine.
        angles = np.angle(1j * phasors[:, [1, *phased]], deg=True)
        keys = [key(Kind.HARMONIC_PHASE, order) for order in phased]
        yield Group(keys, angles[:, 1:] - angles[:, :1] * phased)
    for tone in wanted:
        if tone.number:
            yield magnitude(key(Kind.INTERHARMONIC, tone.number), sizes[:, layout.index(tone)])
    if bands := [tone for tone in wanted if tone.is_side_band]:
        carriers = np.abs(sizes[:, [tone.order for tone in bands]])
        sides = sizes[:, [layout.index(tone) for tone in bands]]
        scale = 200 / np.linalg.norm(carriers, axis=1, keepdims=True)
        yield magnitude(key(Kind.MODULATION_DEPTH), sides * scale)
    for parameter, tone in {tone.parameter: tone for tone in wanted}.items():
        if (name, parameter) in found:
            yield plain(tone.frequency_key(name), found[name, parameter])


def _sequences(signal: str, a: Complex, b: Complex, c: Complex) -> Iterator[Group]:
    key = partial(QuantityKey, line=TOTAL, channel=signal)
    positive, negative, zero = TO_SEQUENCES @ [a, b, c]
    yield magnitude(key(Kind.POSITIVE_SEQUENCE), positive)
    yield magnitude(key(Kind.NEGATIVE_SEQUENCE), negative)
    yield magnitude(key(Kind.ZERO_SEQUENCE), zero)
    # With the phases in reverse order there is no positive sequence to divide by.
    if np.abs(positive[0]) > 1e-2 * np.abs(negative[0]):
        yield magnitude(key(Kind.UNBALANCE), 100 * negative / np.abs(positive))
