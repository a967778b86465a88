"""What was really at a simulated bench's terminals, under the names of the results.

Written straight from the definitions, with no code from the analysis, so that it can judge it.
It spells the names and units itself for the same reason.
"""

import cmath
import math
from collections import defaultdict

from hil.config import ChannelKey
from instruments.sim import ChannelTruth, Terminals

Truth = dict[str, tuple[float, str]]
# Rms phasors of sines by frequency, with DC at 0 Hz.
Spectrum = dict[float, complex]

_LINES = ("L1", "L2", "L3")
_UNITS = {"voltage": "V", "current": "A"}


def true_quantities(terminals: Terminals, highest_order: int) -> Truth:
    """Each quantity's value and unit. THD counts the harmonics up to `highest_order`."""
    frequency = terminals.frequency
    truth: Truth = {"frequency": (frequency, "Hz")}
    spectra = {name: _spectrum(channel) for name, channel in terminals.channels.items()}
    first = {name: _harmonics(channel)[1] for name, channel in terminals.channels.items()}
    for name, channel in terminals.channels.items():
        truth[f"{name}_rms"] = (_rms(spectra[name]), ChannelKey.parse(name).unit)
        truth |= _waveform(name, channel, highest_order)
        if name in ("L2.voltage", "L3.voltage") and "L1.voltage" in first:
            truth[f"{name}_phase"] = (_degrees(first[name] / first["L1.voltage"]), "deg")
    powered = [line for line in _LINES if {f"{line}.voltage", f"{line}.current"} <= set(first)]
    for line in powered:
        truth |= _power(line, terminals)
    if len(powered) > 1:
        for name in ("active_power", "reactive_power", "apparent_power"):
            parts = [truth[f"{line}.{name}"] for line in powered]
            truth[f"total.{name}"] = (sum(value for value, _ in parts), parts[0][1])
        ratio = truth["total.active_power"][0] / truth["total.apparent_power"][0]
        truth["total.power_factor"] = (ratio, "1")
    if len(powered) == len(_LINES):
        truth |= _effective(spectra, first, truth["total.active_power"][0])
    for kind in _UNITS:
        if all(f"{line}.{kind}" in first for line in _LINES):
            truth |= _sequences(kind, [first[f"{line}.{kind}"] for line in _LINES])
    return truth


def _degrees(ratio: complex) -> float:
    return math.degrees(cmath.phase(ratio))


def _rms(spectrum: Spectrum) -> float:
    return math.hypot(*map(abs, spectrum.values()))


def _harmonics(channel: ChannelTruth) -> dict[int, complex]:
    return {tone.order: cmath.rect(tone.rms, tone.phase) for tone in channel.tones if tone.order}


def _spectrum(channel: ChannelTruth) -> Spectrum:
    spectrum: Spectrum = defaultdict(complex, {0.0: channel.dc})
    modulation = channel.modulation
    for tone in channel.tones:
        phasor = cmath.rect(tone.rms, tone.phase)
        spectrum[tone.frequency] += phasor
        if modulation and tone.order in modulation.orders:
            # A plan can only ask for sinusoidal modulation.
            for sign in (1, -1):
                side = -1j * sign * phasor * modulation.depth / 2
                spectrum[tone.frequency + sign * modulation.rate] += side
    return spectrum


def _waveform(name: str, channel: ChannelTruth, highest_order: int) -> Truth:
    unit, harmonics = ChannelKey.parse(name).unit, _harmonics(channel)
    fundamental = harmonics[1]
    sizes = {order: abs(harmonics.get(order, 0)) for order in range(2, highest_order + 1)}
    truth: Truth = {
        f"{name}_dc": (channel.dc, unit),
        f"{name}_fundamental": (abs(fundamental), unit),
        f"{name}_thd": (100 * math.hypot(*sizes.values()) / abs(fundamental), "%"),
    }
    for order, size in sizes.items():
        truth[f"{name}_h{order}"] = (size, unit)
        if size:
            turned = harmonics[order] * cmath.rect(1, -order * cmath.phase(fundamental))
            truth[f"{name}_h{order}_phase"] = (_degrees(turned), "deg")
    for number, tone in enumerate((tone for tone in channel.tones if tone.order is None), 1):
        truth[f"{name}_ih{number}"] = (tone.rms, unit)
        truth[f"{name}_ih{number}_frequency"] = (tone.frequency, "Hz")
    if channel.modulation:
        truth[f"{name}_modulation_depth"] = (100 * channel.modulation.depth, "%")
        truth[f"{name}_modulation_frequency"] = (channel.modulation.rate, "Hz")
    return truth


def _power(line: str, terminals: Terminals) -> Truth:
    voltage, current = (terminals.channels[f"{line}.{kind}"] for kind in _UNITS)
    v, i = _spectrum(voltage), _spectrum(current)
    active = sum((v[hertz] * i[hertz].conjugate()).real for hertz in v if hertz in i)
    apparent = _rms(v) * _rms(i)
    vh, ih = _harmonics(voltage), _harmonics(current)
    by_order = {order: vh[order] * ih[order].conjugate() for order in vh if order in ih}
    v_rest, i_rest = _rest(_rms(v), abs(vh[1])), _rest(_rms(i), abs(ih[1]))
    harmonic_active = active - by_order[1].real
    return _split(f"{line}.", abs(vh[1]), abs(ih[1]), v_rest, i_rest) | {
        f"{line}.harmonic_active_power": (harmonic_active, "W"),
        f"{line}.harmonic_distortion_power": (_rest(v_rest * i_rest, harmonic_active), "var"),
        f"{line}.phase": (_degrees(ih[1] / vh[1]), "deg"),
        f"{line}.active_power": (active, "W"),
        f"{line}.fundamental_active_power": (by_order[1].real, "W"),
        f"{line}.reactive_power": (by_order[1].imag, "var"),
        f"{line}.total_reactive_power": (sum(by_order.values()).imag, "var"),
        f"{line}.nonactive_power": (_rest(apparent, active), "var"),
        f"{line}.apparent_power": (apparent, "VA"),
        f"{line}.power_factor": (active / apparent, "1"),
    }


def _rest(whole: float, part: float) -> float:
    return math.sqrt(max(whole**2 - part**2, 0))


def _split(prefix: str, v1: float, i1: float, v_rest: float, i_rest: float) -> Truth:
    """IEEE 1459's parts of an apparent power."""
    nonfundamental = math.hypot(v1 * i_rest, v_rest * i1, v_rest * i_rest)
    return {
        f"{prefix}fundamental_apparent_power": (v1 * i1, "VA"),
        f"{prefix}nonfundamental_apparent_power": (nonfundamental, "VA"),
        f"{prefix}current_distortion_power": (v1 * i_rest, "var"),
        f"{prefix}voltage_distortion_power": (v_rest * i1, "var"),
        f"{prefix}harmonic_apparent_power": (v_rest * i_rest, "VA"),
    }


def _effective_size(kind: str, tones: list[list[complex]]) -> float:
    """Ve from the lines' voltages and those between them, or Ie from the lines and the neutral."""
    lines = sum(abs(phasor) ** 2 for tone in tones for phasor in tone)
    if kind == "current":
        return math.sqrt((lines + sum(abs(a + b + c) ** 2 for a, b, c in tones)) / 3)
    between = sum(abs(a - b) ** 2 + abs(b - c) ** 2 + abs(c - a) ** 2 for a, b, c in tones)
    return math.sqrt((3 * lines + between) / 18)


def _effective(spectra: dict[str, Spectrum], first: dict[str, complex], active: float) -> Truth:
    whole, fundamental, positive = [], [], []
    for kind in _UNITS:
        own = [spectra[f"{line}.{kind}"] for line in _LINES]
        tones = [[each.get(hertz, 0) for each in own] for hertz in sorted(set().union(*own))]
        phasors = [first[f"{line}.{kind}"] for line in _LINES]
        whole.append(_effective_size(kind, tones))
        fundamental.append(_effective_size(kind, [phasors]))
        positive.append(sum(p * cmath.rect(1, math.tau * n / 3) for n, p in enumerate(phasors)) / 3)
    (ve, ie), (ve1, ie1) = whole, fundamental
    power = 3 * positive[0] * positive[1].conjugate()
    return _split("total.effective_", 3 * ve1, ie1, 3 * _rest(ve, ve1), _rest(ie, ie1)) | {
        "total.voltage_effective": (ve, "V"),
        "total.current_effective": (ie, "A"),
        "total.effective_apparent_power": (3 * ve * ie, "VA"),
        "total.effective_power_factor": (active / (3 * ve * ie), "1"),
        "total.positive_sequence_active_power": (power.real, "W"),
        "total.positive_sequence_reactive_power": (power.imag, "var"),
        "total.positive_sequence_apparent_power": (abs(power), "VA"),
        "total.unbalance_power": (_rest(3 * ve1 * ie1, abs(power)), "VA"),
    }


def _sequences(kind: str, phasors: list[complex]) -> Truth:
    sizes = {
        name: abs(sum(p * cmath.rect(1, math.tau * turn * n / 3) for n, p in enumerate(phasors)))
        / 3
        for turn, name in enumerate(("zero", "positive", "negative"))
    }
    truth = {f"total.{kind}_{name}_sequence": (size, _UNITS[kind]) for name, size in sizes.items()}
    if sizes["positive"]:
        truth[f"total.{kind}_unbalance"] = (100 * sizes["negative"] / sizes["positive"], "%")
    return truth
