"""What the point asks for, under the names of the quantities."""

import numpy as np

from hil.analysis._arrays import wrapped
from hil.analysis._fitting import FUNDAMENTAL
from hil.analysis._quantities import LINES, UNITS, Layout, Signals, quantities
from hil.analysis._tones import Tone, set_tones


def ideal_values(layout: Layout) -> dict[str, float]:
    """Every quantity of the ideal waveforms."""
    point = layout.point
    phasors = np.zeros((1, len(layout.tones), layout.size), complex)
    frequencies = {FUNDAMENTAL: point.frequency}
    angles = {}
    for row, (name, waveform) in enumerate(point.channels().items()):
        line, kind = name.split(".")
        shift = point.shift(name)
        phases = {harmonic.order: harmonic.phase for harmonic in waveform.harmonics}
        phasors[0, row, 0] = waveform.dc
        for tone, rms in set_tones(waveform).items():
            degrees = wrapped(np.array(tone.order * shift + phases.get(tone.order, 0) - 90))
            phasors[0, row, layout.index(tone)] = rms * np.exp(1j * np.radians(degrees))
            if tone.parameter:
                frequencies[name, tone.parameter] = tone.nominal
        angles[f"{line}.phase" if kind == "current" else f"{name}_phase"] = point.angle(name)
        angles |= {f"{name}_h{order}_phase": phase for order, phase in phases.items()}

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
        if set.intersection(*(_extras(layout, f"{line}.{kind}") for kind in UNITS)):
            for prefix in (line, "total"):
                for name in ("active_power", "nonactive_power", "power_factor"):
                    values.pop(f"{prefix}.{name}", None)
    return values


def absent_harmonics(layout: Layout) -> set[str]:
    absent = set()
    for name, waveform in layout.point.channels().items():
        listed = {harmonic.order for harmonic in waveform.harmonics}
        absent |= {f"{name}_h{order}" for order in layout.orders[name] if order not in listed}
    return absent


def unasked(layout: Layout) -> set[str]:
    """DC that is not set, and powers that only repeat others when both waves are sines."""
    waves = layout.point.channels()
    names = {f"{name}_dc" for name, waveform in waves.items() if not waveform.dc}
    for line in LINES:
        own = [waveform for name, waveform in waves.items() if name.startswith(line)]
        if all(list(set_tones(each)) == [Tone(1)] and not each.dc for each in own):
            repeats = ("fundamental_active_power", "total_reactive_power", "nonactive_power")
            names |= {f"{line}.{name}" for name in repeats}
    return names


def _extras(layout: Layout, name: str) -> set[tuple[int, int, float]]:
    waveform = layout.point.channels().get(name)
    return {tone.slot for tone in set_tones(waveform) if tone.parameter} if waveform else set()
