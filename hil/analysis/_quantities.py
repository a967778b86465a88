"""The quantities of IEEE 1459, from the phasors at the terminals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hil.analysis._arrays import Complex, Real, squared
from hil.analysis._corrections import Table
from hil.analysis._fitting import FUNDAMENTAL, Parameter
from hil.analysis._measurement import Group
from hil.analysis._tones import Tone, set_tones
from hil.config import LINES, SIGNAL_UNITS, TOTAL, ChannelKey, Point, QuantityKey
from hil.config import QuantityKind as Kind

_TURN = np.exp(2j * np.pi / 3)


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
    rms = {name: np.sqrt(squared(each).sum(axis=1)) for name, each in phasors.items()}
    found = dict(zip(layout.parameters, signals.parameters.T, strict=True))
    groups = [_plain(QuantityKey(Kind.FREQUENCY), found[FUNDAMENTAL])]
    powered = [n for n in LINES if f"{n}.voltage" in phasors and f"{n}.current" in phasors]
    for row, (name, own) in enumerate(phasors.items()):
        line, signal = ChannelKey.parse(name)
        groups.append(_plain(QuantityKey.of(name, Kind.RMS), rms[name]))
        groups += _waveform(layout, name, own, signals.sizes[:, row], found)
        if signal == "voltage" and line != "L1" and "L1.voltage" in phasors:
            key = QuantityKey.of(name, Kind.VOLTAGE_PHASE)
            groups.append(_lead(key, own, phasors["L1.voltage"]))
        if signal == "current" and line in powered:
            groups.append(_lead(QuantityKey(Kind.PHASE, line), own, phasors[f"{line}.voltage"]))
            groups += _power(layout, line, [line], phasors, rms)
    if len(powered) > 1:
        groups += _power(layout, TOTAL, powered, phasors, rms)
    for signal in SIGNAL_UNITS:
        if all(f"{line}.{signal}" in phasors for line in LINES):
            groups += _sequences(signal, *(phasors[f"{line}.{signal}"][:, 1] for line in LINES))
    return groups


def _plain(key: QuantityKey, values: Real) -> Group:
    return Group([key], values[:, None])


def _parts(vectors: Complex) -> Real:
    return np.ascontiguousarray(vectors).view(float)


def _magnitude(key: QuantityKey, vector: Complex) -> Group:
    return Group([key], _parts(vector.reshape(len(vector), 1, -1)), "magnitude")


def _lead(key: QuantityKey, phasors: Complex, reference: Complex) -> Group:
    return _plain(key, np.angle(phasors[:, 1] * reference[:, 1].conj(), deg=True))


def _waveform(
    layout: Layout, name: str, phasors: Complex, sizes: Complex, found: Mapping[Parameter, Real]
) -> Iterator[Group]:
    orders, key = layout.orders[name], partial(QuantityKey.of, name)
    wanted = set_tones(layout.point.channels()[name])
    fundamental = np.abs(phasors[:, 1])
    yield _plain(key(Kind.DC), phasors[:, 0].real)
    yield _plain(key(Kind.FUNDAMENTAL), fundamental)
    if orders:
        harmonics = sizes[:, orders]
        yield _magnitude(key(Kind.THD), harmonics * (100 / fundamental[:, None]))
        keys = [key(Kind.HARMONIC, order) for order in orders]
        yield Group(keys, _parts(harmonics[..., None]), "magnitude")
    if phased := sorted({tone.order for tone in wanted if not tone.parameter}.intersection(orders)):
        # A sine's phase is 90° more than that of the same wave as a cosine.
        angles = np.angle(1j * phasors[:, [1, *phased]], deg=True)
        keys = [key(Kind.HARMONIC_PHASE, order) for order in phased]
        yield Group(keys, angles[:, 1:] - angles[:, :1] * phased)
    for tone in wanted:
        if tone.number:
            yield _magnitude(key(Kind.INTERHARMONIC, tone.number), sizes[:, layout.index(tone)])
    if bands := [tone for tone in wanted if tone.is_side_band]:
        carriers = np.abs(sizes[:, [tone.order for tone in bands]])
        sides = sizes[:, [layout.index(tone) for tone in bands]]
        scale = 200 / np.linalg.norm(carriers, axis=1, keepdims=True)
        yield _magnitude(key(Kind.MODULATION_DEPTH), sides * scale)
    for parameter, tone in {tone.parameter: tone for tone in wanted}.items():
        if (name, parameter) in found:
            yield _plain(tone.frequency_key(name), found[name, parameter])


def _power(
    layout: Layout,
    line: str,
    lines: Sequence[str],
    phasors: Mapping[str, Complex],
    rms: Mapping[str, Real],
) -> Iterator[Group]:
    """The powers of one line, or the sums over several."""
    v, i = (np.stack([phasors[f"{n}.{s}"] for n in lines], axis=1) for s in SIGNAL_UNITS)
    volts, amperes = (np.stack([rms[f"{n}.{s}"] for n in lines], axis=1) for s in SIGNAL_UNITS)
    by_tone = (v * i.conj()).sum(axis=1)
    active, apparent = by_tone.real.sum(axis=1), (volts * amperes).sum(axis=1)
    yield _plain(QuantityKey(Kind.ACTIVE_POWER, line), active)
    yield _plain(QuantityKey(Kind.REACTIVE_POWER, line), by_tone[:, 1].imag)
    yield _plain(QuantityKey(Kind.APPARENT_POWER, line), apparent)

    # Σ|v·√(I/V) ∓ i·√(V/I)|² = 2(S ∓ P)
    sign = _flow(layout.point, lines)
    balance, norm = np.sqrt(amperes / volts)[..., None], np.sqrt(2 * apparent)[:, None, None]
    gap = v * (balance / norm) - i * (sign / (balance * norm))
    parts = _parts(gap.reshape(len(gap), 1, -1))
    yield Group([QuantityKey(Kind.POWER_FACTOR, line)], parts, "power factor", sign)
    if len(lines) == 1:
        yield _plain(QuantityKey(Kind.FUNDAMENTAL_ACTIVE_POWER, line), by_tone[:, 1].real)
        budeanu = by_tone[:, 1 : layout.top + 1].imag.sum(axis=1)
        yield _plain(QuantityKey(Kind.TOTAL_REACTIVE_POWER, line), budeanu)
        # N is the voltage times the part of the current that is not in proportion to it.
        nonactive = i[:, 0] * volts - v[:, 0] * (active[:, None] / volts)
        yield _magnitude(QuantityKey(Kind.NONACTIVE_POWER, line), nonactive)


def _flow(point: Point, lines: Sequence[str]) -> float:
    """The sign of the fundamental power that is set."""
    waves = point.channels()
    power = sum(
        waves[f"{line}.voltage"].fundamental
        * waves[f"{line}.current"].fundamental
        * np.cos(np.radians(point.angle(f"{line}.current")))
        for line in lines
    )
    return 1.0 if power >= 0 else -1.0


def _sequences(signal: str, a: Complex, b: Complex, c: Complex) -> Iterator[Group]:
    key = partial(QuantityKey, line=TOTAL, channel=signal)
    positive = (a + _TURN * b + _TURN.conjugate() * c) / 3
    negative = (a + _TURN.conjugate() * b + _TURN * c) / 3
    yield _magnitude(key(Kind.POSITIVE_SEQUENCE), positive)
    yield _magnitude(key(Kind.NEGATIVE_SEQUENCE), negative)
    yield _magnitude(key(Kind.ZERO_SEQUENCE), (a + b + c) / 3)
    # With the phases in reverse order there is no positive sequence to divide by.
    if np.abs(positive[0]) > 1e-2 * np.abs(negative[0]):
        yield _magnitude(key(Kind.UNBALANCE), 100 * negative / np.abs(positive))
