"""What the point asks for, under the names of the quantities."""

import numpy as np

from hil.analysis._arrays import wrapped
from hil.analysis._fitting import FUNDAMENTAL
from hil.analysis._powers import OF_A_LINE, OF_THREE_LINES, distorted
from hil.analysis._quantities import Layout, Signals, quantities
from hil.analysis._tones import set_tones
from hil.config import LINES, SIGNAL_UNITS, TOTAL, ChannelKey, QuantityKey
from hil.config import QuantityKind as Kind

_NEED_EVERY_ANGLE = (
    Kind.ACTIVE_POWER,
    Kind.NONACTIVE_POWER,
    Kind.POWER_FACTOR,
    Kind.HARMONIC_ACTIVE_POWER,
    Kind.HARMONIC_DISTORTION_POWER,
    Kind.EFFECTIVE_POWER_FACTOR,
)
_EFFECTIVE = {QuantityKey(Kind.EFFECTIVE, TOTAL, signal).name for signal in SIGNAL_UNITS} | {
    QuantityKey(kind, TOTAL).name
    for kind in (Kind.EFFECTIVE_APPARENT_POWER, Kind.EFFECTIVE_POWER_FACTOR, *OF_THREE_LINES[1:])
}
_OF_UNBALANCE = (
    Kind.EFFECTIVE_FUNDAMENTAL_POWER,
    Kind.POSITIVE_SEQUENCE_ACTIVE_POWER,
    Kind.POSITIVE_SEQUENCE_REACTIVE_POWER,
    Kind.POSITIVE_SEQUENCE_APPARENT_POWER,
    Kind.UNBALANCE_POWER,
)


def ideal_values(layout: Layout) -> dict[str, float]:
    """Every quantity of the ideal waveforms."""
    point = layout.point
    phasors = np.zeros((1, len(layout.tones), layout.size), complex)
    frequencies = {FUNDAMENTAL: point.frequency}
    angles = {}
    for row, (name, waveform) in enumerate(point.channels().items()):
        line, signal = ChannelKey.parse(name)
        shift = point.shift(name)
        phases = {harmonic.order: harmonic.phase for harmonic in waveform.harmonics}
        phasors[0, row, 0] = waveform.dc
        for tone, rms in set_tones(waveform).items():
            degrees = wrapped(np.array(tone.order * shift + phases.get(tone.order, 0) - 90))
            phasors[0, row, layout.index(tone)] = rms * np.exp(1j * np.radians(degrees))
            if tone.parameter:
                frequencies[name, tone.parameter] = tone.nominal
        if signal == "current":
            angles[QuantityKey(Kind.PHASE, line).name] = point.angle(name)
        else:
            angles[QuantityKey.of(name, Kind.VOLTAGE_PHASE).name] = point.angle(name)
        for order, phase in phases.items():
            angles[QuantityKey.of(name, Kind.HARMONIC_PHASE, order).name] = phase

    parameters = np.array([[frequencies.get(name, 0.0) for name in layout.parameters]])
    values = {
        name: float(f"{value:.13g}") if abs(value) > 1e-10 else 0.0
        for group in quantities(layout, Signals(phasors, phasors, parameters))
        for name, value in zip(group.names, group.values()[0].tolist(), strict=True)
    }
    return {name: angles.get(name, value) for name, value in values.items()}


def setpoints(layout: Layout) -> dict[str, float]:
    """The ideal values, but for powers that the point leaves open."""
    values = ideal_values(layout)
    # A point does not set the phase between a voltage's and a current's extra tones.
    for line in LINES:
        if set.intersection(*(_extras(layout, f"{line}.{signal}") for signal in SIGNAL_UNITS)):
            for kind in _NEED_EVERY_ANGLE:
                values.pop(QuantityKey(kind, line).name, None)
                values.pop(QuantityKey(kind, TOTAL).name, None)
    # Nor does it set their phase between the lines, which the neutral's share depends on.
    for signal in SIGNAL_UNITS:
        slots = [slot for line in LINES for slot in _extras(layout, f"{line}.{signal}")]
        if len(set(slots)) < len(slots):
            values = {name: value for name, value in values.items() if name not in _EFFECTIVE}
    return values


def absent_harmonics(layout: Layout) -> set[str]:
    absent = set()
    for name, waveform in layout.point.channels().items():
        listed = {harmonic.order for harmonic in waveform.harmonics}
        unlisted = set(layout.orders[name]) - listed
        absent |= {QuantityKey.of(name, Kind.HARMONIC, order).name for order in unlisted}
    return absent


def unasked(layout: Layout) -> set[str]:
    """DC that is not set, and powers that only repeat others."""
    waves = layout.point.channels()
    names = {QuantityKey.of(name, Kind.DC).name for name, each in waves.items() if not each.dc}
    for line in LINES:
        if not distorted(layout.point, [line]):
            kinds = (Kind.FUNDAMENTAL_ACTIVE_POWER, Kind.TOTAL_REACTIVE_POWER, Kind.NONACTIVE_POWER)
            names |= {QuantityKey(kind, line).name for kind in kinds}
    for line, lines, split in [
        *((n, [n], OF_A_LINE) for n in LINES),
        (TOTAL, LINES, OF_THREE_LINES),
    ]:
        if len(distorted(layout.point, lines)) == 1:  # then it is all of the non-fundamental power
            names.add(QuantityKey(split.current_distortion, line).name)
            names.add(QuantityKey(split.voltage_distortion, line).name)
    if len(waves) == len(LINES) * len(SIGNAL_UNITS):
        names |= _repeated_in_balance(ideal_values(layout))
    return names


def _repeated_in_balance(ideal: dict[str, float]) -> set[str]:
    """Those of three lines that are just three times one line's."""
    unbalance, effective, arithmetic = (
        ideal[QuantityKey(kind, TOTAL).name]
        for kind in (Kind.UNBALANCE_POWER, Kind.EFFECTIVE_APPARENT_POWER, Kind.APPARENT_POWER)
    )
    if unbalance > 1e-9 * arithmetic:
        return set()
    names = {QuantityKey(kind, TOTAL).name for kind in _OF_UNBALANCE}
    # Triplen harmonics load the neutral even in balance.
    return names | _EFFECTIVE if abs(effective - arithmetic) < 1e-9 * arithmetic else names


def _extras(layout: Layout, name: str) -> set[tuple[int, int, float]]:
    waveform = layout.point.channels().get(name)
    return {tone.slot for tone in set_tones(waveform) if tone.parameter} if waveform else set()
