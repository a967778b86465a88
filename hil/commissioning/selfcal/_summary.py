"""What a self-calibration found, as lines for the terminal and the window."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from hil.commissioning.selfcal._comparing import rounded
from hil.config import Comparison, SelfCalibration, Stated


class _Shown(NamedTuple):
    label: str
    factor: float
    unit: str


_LEAKAGE = {
    "leakage_conductance": _Shown("leakage conductance", 1e9, "nS"),
    "leakage_capacitance": _Shown("leakage capacitance", 1e12, "pF"),
    "mutual_resistance": _Shown("mutual resistance", 1e6, "µΩ"),
    "mutual_inductance": _Shown("mutual inductance", 1e9, "nH"),
}


class Line(NamedTuple):
    """`found` are values with their standard uncertainties."""

    subject: str
    found: list[str]


def summarise(table: SelfCalibration) -> Iterator[Line]:
    for comparison in table.comparison:
        yield Line(f"{comparison.compared} against {comparison.against}", _compared(comparison))
    for meter in table.meter:
        found = [
            f"gain at aperture {row.aperture * 1e6:g} µs: {_figure(row.gain_error, 1e6, 'µV/V')}"
            for row in meter.aperture_gain
        ]
        found += [
            f"{shown.label}: {_figure(stated, shown.factor, shown.unit)}"
            for key, shown in _LEAKAGE.items()
            if (stated := getattr(meter, key))
        ]
        if found:
            yield Line(meter.name, found)


def _compared(comparison: Comparison) -> list[str]:
    lowest, highest = comparison.response[0], comparison.response[-1]
    return [
        f"lag at {lowest.frequency:.0f} Hz: "
        + _figure(lowest.phase, -1e9 / (360 * lowest.frequency), "ns"),
        f"gain at {highest.frequency:.0f} Hz: {_figure(highest.gain_error, 1e6, 'µV/V')}",
    ]


def _figure(stated: Stated, factor: float, unit: str) -> str:
    scaled = rounded(stated.value * factor, stated.u * abs(factor) * (1 - 1e-9))
    places = max(1 - math.floor(math.log10(scaled.u)), 0)
    return f"{scaled.value:+.{places}f} ± {scaled.u:.{places}f} {unit}"
