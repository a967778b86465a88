"""The powers of IEEE 1459, from rms phasors shaped (draws, lines, slots).

Slot 1 is the fundamental. A quantity that cannot be negative is given as a vector's length.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hil.analysis._arrays import Complex, Real, summed_squares
from hil.analysis._groups import magnitude, plain
from hil.analysis._measurement import Group
from hil.analysis._tones import Tone, set_tones
from hil.config import LINES, TOTAL, Point, QuantityKey
from hil.config import QuantityKind as Kind

_TURN = np.exp(2j * np.pi / 3)
# From the three lines to the positive, the negative and the zero sequence.
TO_SEQUENCES = np.array([[1, _TURN, _TURN**2], [1, _TURN**2, _TURN], [1, 1, 1]]) / 3
# With four wires, Ve² = V+² + V-² + V0²/2 and Ie² = I+² + I-² + 4·I0². Written with these four
# parts, three lines are like one: Se is the product of two lengths, and P is their dot product.
_EFFECTIVE = {
    "voltage": np.sqrt([[3.0], [3.0], [1.5], [0.0]]) * TO_SEQUENCES[[0, 1, 2, 2]],
    "current": np.sqrt([[3], [3], [6], [6]]) * TO_SEQUENCES[[0, 1, 2, 2]],
}


class Split(NamedTuple):
    """The kinds into which the square of an apparent power divides."""

    fundamental: Kind
    nonfundamental: Kind
    current_distortion: Kind
    voltage_distortion: Kind
    harmonic: Kind


OF_A_LINE: Split = Split(
    Kind.FUNDAMENTAL_APPARENT_POWER,
    Kind.NONFUNDAMENTAL_APPARENT_POWER,
    Kind.CURRENT_DISTORTION_POWER,
    Kind.VOLTAGE_DISTORTION_POWER,
    Kind.HARMONIC_APPARENT_POWER,
)
OF_THREE_LINES: Split = Split(
    Kind.EFFECTIVE_FUNDAMENTAL_POWER,
    Kind.EFFECTIVE_NONFUNDAMENTAL_POWER,
    Kind.EFFECTIVE_CURRENT_DISTORTION_POWER,
    Kind.EFFECTIVE_VOLTAGE_DISTORTION_POWER,
    Kind.EFFECTIVE_HARMONIC_POWER,
)


def distorted(point: Point, lines: Sequence[str]) -> set[str]:
    """Those of "voltage" and "current" that are set to more than a sine on any of these lines."""
    waves = point.channels()
    return {
        signal
        for signal in _EFFECTIVE
        for line in lines
        if (wave := waves.get(f"{line}.{signal}"))
        and (wave.dc or list(set_tones(wave)) != [Tone(1)])
    }


def line_powers(point: Point, line: str, v: Complex, i: Complex, top: int) -> Iterator[Group]:
    """Those of one line. Its harmonics end at slot `top`."""
    yield from summed_powers(point, line, [line], v, i)
    fundamental = v[:, 0, 1] * i[:, 0, 1].conj()
    yield plain(QuantityKey(Kind.FUNDAMENTAL_ACTIVE_POWER, line), fundamental.real)
    budeanu = np.vecdot(i[:, 0, 1 : top + 1], v[:, 0, 1 : top + 1]).imag
    yield plain(QuantityKey(Kind.TOTAL_REACTIVE_POWER, line), budeanu)
    yield magnitude(QuantityKey(Kind.NONACTIVE_POWER, line), _nonactive(v, i))
    signals = distorted(point, [line])
    yield from _split(OF_A_LINE, line, v, i, signals)
    if len(signals) == 2:
        v, i = _rest(v), _rest(i)
        yield plain(QuantityKey(Kind.HARMONIC_ACTIVE_POWER, line), _active(v, i))
        yield magnitude(QuantityKey(Kind.HARMONIC_DISTORTION_POWER, line), _nonactive(v, i))


def summed_powers(
    point: Point, name: str, lines: Sequence[str], v: Complex, i: Complex
) -> Iterator[Group]:
    """The sums over `lines`, with the arithmetic apparent power."""
    volts, amperes = (np.sqrt(summed_squares(each))[..., None] for each in (v, i))
    reactive = (v[..., 1] * i[..., 1].conj()).imag.sum(axis=1)
    yield plain(QuantityKey(Kind.ACTIVE_POWER, name), _active(v, i))
    yield plain(QuantityKey(Kind.REACTIVE_POWER, name), reactive)
    yield plain(QuantityKey(Kind.APPARENT_POWER, name), (volts * amperes).sum(axis=(1, 2)))
    key = QuantityKey(Kind.POWER_FACTOR, name)
    yield _power_factor(key, v, i, volts, amperes, _flow(point, lines))


def effective_powers(point: Point, v: Complex, i: Complex) -> Iterator[Group]:
    """Those of three lines with a neutral."""
    v, i = _effective("voltage", v), _effective("current", i)
    volts, amperes = _length(v), _length(i)
    for signal, length in (("voltage", volts), ("current", amperes)):
        yield plain(QuantityKey(Kind.EFFECTIVE, TOTAL, signal), length.ravel() / np.sqrt(3))
    yield plain(QuantityKey(Kind.EFFECTIVE_APPARENT_POWER, TOTAL), (volts * amperes).ravel())
    key = QuantityKey(Kind.EFFECTIVE_POWER_FACTOR, TOTAL)
    yield _power_factor(key, v, i, volts, amperes, _flow(point, LINES))

    positive = v[:, 0, 1] * i[:, 0, 1].conj()
    yield plain(QuantityKey(Kind.POSITIVE_SEQUENCE_ACTIVE_POWER, TOTAL), positive.real)
    yield plain(QuantityKey(Kind.POSITIVE_SEQUENCE_REACTIVE_POWER, TOTAL), positive.imag)
    yield magnitude(QuantityKey(Kind.POSITIVE_SEQUENCE_APPARENT_POWER, TOTAL), positive)
    v1, i1 = v[..., 1:2], i[..., 1:2]
    unbalanced = np.hstack([_length(v1) * i1[:, 1:], i1[:, :1] * v1[:, 1:]])
    yield magnitude(QuantityKey(Kind.UNBALANCE_POWER, TOTAL), unbalanced)
    yield from _split(OF_THREE_LINES, TOTAL, v, i, distorted(point, LINES))


def _effective(signal: str, phasors: Complex) -> Complex:
    parts = _EFFECTIVE[signal] @ phasors
    # The last two slots hold what the fit leaves, whose phase between the lines is not known.
    parts[:, :3, -2:], parts[:, 3, -2:] = phasors[..., -2:], 0
    return np.asarray(parts)


def _split(kinds: Split, line: str, v: Complex, i: Complex, signals: set[str]) -> Iterator[Group]:
    """Only the parts that the distorted `signals` give: the others would be noise."""
    if not signals:
        return
    v1, i1, v_rest, i_rest = _length(v[..., 1:2]), _length(i[..., 1:2]), _rest(v), _rest(i)
    yield plain(QuantityKey(kinds.fundamental, line), (v1 * i1).ravel())
    # S² - S1² = V²·IH² + VH²·I1²
    rest = np.hstack([_length(v) * i_rest, i1 * v_rest])
    yield magnitude(QuantityKey(kinds.nonfundamental, line), rest)
    if "current" in signals:
        yield magnitude(QuantityKey(kinds.current_distortion, line), v1 * i_rest)
    if "voltage" in signals:
        yield magnitude(QuantityKey(kinds.voltage_distortion, line), i1 * v_rest)
    if len(signals) == 2:
        harmonic = _length(v_rest) * _length(i_rest)
        yield plain(QuantityKey(kinds.harmonic, line), harmonic.ravel())


def _rest(phasors: Complex) -> Complex:
    """All but the fundamental, DC included."""
    return np.concatenate((phasors[..., :1], phasors[..., 2:]), axis=2)


def _length(phasors: Complex) -> Real:
    return np.sqrt(summed_squares(phasors).sum(axis=1))[:, None, None]


def _active(v: Complex, i: Complex) -> Real:
    return np.asarray(np.vecdot(i, v).real.sum(axis=1))


def _nonactive(v: Complex, i: Complex) -> Complex:
    """The voltage times the part of the current that is not in proportion to it."""
    volts = _length(v)
    return i * volts - v * (_active(v, i)[:, None, None] / volts)


def _power_factor(
    key: QuantityKey, v: Complex, i: Complex, volts: Real, amperes: Real, sign: float
) -> Group:
    """Σ|v·√(I/V) ∓ i·√(V/I)|² = 2(S ∓ P), where S sums `volts` × `amperes`."""
    balance = np.sqrt(amperes / volts)
    norm = np.sqrt(2 * (volts * amperes).sum(axis=1, keepdims=True))
    gap = v * (balance / norm) - i * (sign / (balance * norm))
    return Group([key], magnitude(key, gap).data, "power factor", sign)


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
