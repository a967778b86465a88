"""Which series each view makes of an inspection."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from gui._plots._series import Points, Series, with_unit
from hil.report import round_result
from hil.views import Inspection, Trace

_KINDS = {
    "V": "Voltage",
    "kV": "Voltage",
    "mV": "Voltage",
    "A": "Current",
    "kA": "Current",
    "mA": "Current",
}
_SMALLEST_PERCENT = 1e-7


def curves(inspection: Inspection, which: str) -> list[Series]:
    """The traces' "waveform", "residual", "spectrum" or "frequency". A channel keeps its colour."""
    by_unit = which in ("waveform", "residual")
    return [
        Series(trace.name, curve, axis=_axis(trace) if by_unit else None, colour=place)
        for place, trace in enumerate(inspection.traces)
        if (curve := getattr(trace, which))
    ]


def _axis(trace: Trace) -> tuple[str, str]:
    return _KINDS.get(trace.unit, "Value"), trace.unit


def harmonic_bars(inspection: Inspection) -> list[Series]:
    """Their heights are the logarithms of percentages of the fundamental."""
    series = []
    for place, trace in enumerate(inspection.traces):
        if 1 not in trace.harmonics or not (fundamental := trace.harmonics[1].rms):
            continue
        heights, notes = [], []
        for rms, expanded in trace.harmonics.values():
            percent = 100 * rms / fundamental
            heights.append(math.log10(max(percent, _SMALLEST_PERCENT)))
            amount = with_unit(rms, trace.unit)
            if expanded is not None:
                amount = "{} ± {} {}".format(*round_result(rms, expanded), trace.unit)
            seen = expanded is None or rms > expanded
            notes.append(
                f"{amount} ({percent:.{4 if percent > 0.01 else 2}g} %)" if seen else amount
            )
        points = Points(list(trace.harmonics), heights, notes=notes)
        series.append(Series(trace.name, points, "bars", colour=place))
    return series


class TrendPoint(NamedTuple):
    capture: int
    frequency: float
    expanded_uncertainty: float


def capture_trend(captures: Iterable[TrendPoint]) -> list[Series]:
    if not (columns := list(zip(*captures, strict=True))):
        return []
    return [Series("Frequency ± U (95 %)", Points(columns[0], columns[1], columns[2]), "points")]
