"""The quantities of IEEE 1459, from the phasors at the terminals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hil.analysis._arrays import Complex, Real, squared
from hil.analysis._corrections import Table
from hil.analysis._fitting import FUNDAMENTAL, Parameter
from hil.analysis._tones import Tone, set_tones
from hil.config import Point

LINES = ("L1", "L2", "L3")
UNITS = {"voltage": "V", "current": "A"}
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


@dataclass(frozen=True, eq=False)
class Group:
    """Quantities of one unit. A "plain" group's `data` has shape (draws, names).

    A bounded quantity is given as a vector, (draws, names, parts), whose parts stay smooth at the
    bound. A "magnitude" is its length, and a "power factor" is sign × (1 - length²).
    """

    names: Sequence[str]
    unit: str
    data: Real
    kind: Literal["plain", "magnitude", "power factor"] = "plain"
    sign: float = 1.0

    def smooth(self) -> Real:
        """The values if plain, otherwise the squared lengths."""
        return self.data if self.kind == "plain" else (self.data**2).sum(axis=2)

    def values(self) -> Real:
        smooth = self.smooth()
        if self.kind == "power factor":
            return self.sign * (1 - smooth)
        return smooth if self.kind == "plain" else np.sqrt(smooth)


def quantities(layout: Layout, signals: Signals) -> list[Group]:
    phasors = dict(zip(layout.tones, signals.phasors.swapaxes(0, 1), strict=True))
    rms = {name: np.sqrt(squared(each).sum(axis=1)) for name, each in phasors.items()}
    found = dict(zip(layout.parameters, signals.parameters.T, strict=True))
    groups = [_plain("frequency", "Hz", found[FUNDAMENTAL])]
    powered = [n for n in LINES if f"{n}.voltage" in phasors and f"{n}.current" in phasors]
    for row, name in enumerate(layout.tones):
        line, kind = name.split(".")
        groups.append(_plain(f"{name}_rms", UNITS[kind], rms[name]))
        groups += _waveform(layout, name, phasors[name], signals.sizes[:, row], found)
        if kind == "voltage" and line != "L1" and "L1.voltage" in phasors:
            groups.append(_lead(f"{name}_phase", phasors[name], phasors["L1.voltage"]))
        if kind == "current" and line in powered:
            groups.append(_lead(f"{line}.phase", phasors[name], phasors[f"{line}.voltage"]))
            groups += _power(layout, line, [line], phasors, rms)
    if len(powered) > 1:
        groups += _power(layout, "total", powered, phasors, rms)
    for kind in UNITS:
        if all(f"{line}.{kind}" in phasors for line in LINES):
            groups += _sequences(kind, *(phasors[f"{line}.{kind}"][:, 1] for line in LINES))
    return groups


def _plain(name: str, unit: str, values: Real) -> Group:
    return Group([name], unit, values[:, None])


def _parts(vectors: Complex) -> Real:
    return np.ascontiguousarray(vectors).view(float)


def _magnitude(name: str, unit: str, vector: Complex) -> Group:
    return Group([name], unit, _parts(vector.reshape(len(vector), 1, -1)), "magnitude")


def _lead(name: str, phasors: Complex, reference: Complex) -> Group:
    return _plain(name, "deg", np.angle(phasors[:, 1] * reference[:, 1].conj(), deg=True))


def _waveform(
    layout: Layout, name: str, phasors: Complex, sizes: Complex, found: Mapping[Parameter, Real]
) -> Iterator[Group]:
    unit, orders = UNITS[name[3:]], layout.orders[name]
    wanted = set_tones(layout.point.channels()[name])
    fundamental = np.abs(phasors[:, 1])
    yield _plain(f"{name}_dc", unit, phasors[:, 0].real)
    yield _plain(f"{name}_fundamental", unit, fundamental)
    if orders:
        harmonics = sizes[:, orders]
        yield _magnitude(f"{name}_thd", "%", harmonics * (100 / fundamental[:, None]))
        yield Group(
            [f"{name}_h{k}" for k in orders], unit, _parts(harmonics[..., None]), "magnitude"
        )
    if phased := [k for k in orders if Tone(k) in wanted]:
        # A sine's phase is 90° more than that of the same wave as a cosine.
        angles = np.angle(1j * phasors[:, [1, *phased]], deg=True)
        names = [f"{name}_h{k}_phase" for k in phased]
        yield Group(names, "deg", angles[:, 1:] - angles[:, :1] * phased)
    for tone in wanted:
        if not tone.order:
            yield _magnitude(f"{name}_{tone.parameter}", unit, sizes[:, layout.index(tone)])
    if bands := [tone for tone in wanted if tone.parameter == "modulation"]:
        carriers = np.abs(sizes[:, [tone.order for tone in bands]])
        sides = sizes[:, [layout.index(tone) for tone in bands]]
        scale = 200 / np.linalg.norm(carriers, axis=1, keepdims=True)
        yield _magnitude(f"{name}_modulation_depth", "%", sides * scale)
    for parameter in dict.fromkeys(tone.parameter for tone in wanted):
        if (name, parameter) in found:
            yield _plain(f"{name}_{parameter}_frequency", "Hz", found[name, parameter])


def _power(
    layout: Layout,
    prefix: str,
    lines: Sequence[str],
    phasors: Mapping[str, Complex],
    rms: Mapping[str, Real],
) -> Iterator[Group]:
    """The powers of one line, or the sums over several."""
    v, i = (np.stack([phasors[f"{n}.{kind}"] for n in lines], axis=1) for kind in UNITS)
    volts, amperes = (np.stack([rms[f"{n}.{kind}"] for n in lines], axis=1) for kind in UNITS)
    by_tone = (v * i.conj()).sum(axis=1)
    active, apparent = by_tone.real.sum(axis=1), (volts * amperes).sum(axis=1)
    yield _plain(f"{prefix}.active_power", "W", active)
    yield _plain(f"{prefix}.reactive_power", "var", by_tone[:, 1].imag)
    yield _plain(f"{prefix}.apparent_power", "VA", apparent)

    # Σ|v·√(I/V) ∓ i·√(V/I)|² = 2(S ∓ P)
    sign = _flow(layout.point, lines)
    balance, norm = np.sqrt(amperes / volts)[..., None], np.sqrt(2 * apparent)[:, None, None]
    gap = v * (balance / norm) - i * (sign / (balance * norm))
    parts = _parts(gap.reshape(len(gap), 1, -1))
    yield Group([f"{prefix}.power_factor"], "1", parts, "power factor", sign)
    if len(lines) == 1:
        yield _plain(f"{prefix}.fundamental_active_power", "W", by_tone[:, 1].real)
        budeanu = by_tone[:, 1 : layout.top + 1].imag.sum(axis=1)
        yield _plain(f"{prefix}.total_reactive_power", "var", budeanu)
        # N is the voltage times the part of the current that is not in proportion to it.
        nonactive = i[:, 0] * volts - v[:, 0] * (active[:, None] / volts)
        yield _magnitude(f"{prefix}.nonactive_power", "var", nonactive)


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


def _sequences(kind: str, a: Complex, b: Complex, c: Complex) -> Iterator[Group]:
    unit, name = UNITS[kind], f"total.{kind}"
    positive = (a + _TURN * b + _TURN.conjugate() * c) / 3
    negative = (a + _TURN.conjugate() * b + _TURN * c) / 3
    yield _magnitude(f"{name}_positive_sequence", unit, positive)
    yield _magnitude(f"{name}_negative_sequence", unit, negative)
    yield _magnitude(f"{name}_zero_sequence", unit, (a + b + c) / 3)
    # With the phases in reverse order there is no positive sequence to divide by.
    if np.abs(positive[0]) > 1e-2 * np.abs(negative[0]):
        yield _magnitude(f"{name}_unbalance", "%", 100 * negative / np.abs(positive))
