"""Which series each view makes of an inspection."""

import math
from typing import Literal

from gui._plots._series import Points, Series, with_unit
from hil.report import round_result
from hil.views import Inspection, ReadingTrend, placings

_SMALLEST_PERCENT = 1e-7


def curves(inspection: Inspection, which: str) -> list[Series]:
    """The traces' "waveform", "residual", "spectrum" or "frequency". A phase keeps its colour."""
    series = []
    for trace, (signal, phase) in zip(inspection.traces, placings(inspection.traces), strict=True):
        if not (curve := getattr(trace, which)):
            continue
        if which == "frequency":
            style: Literal["line", "dashes"] = "dashes" if signal == "current" else "line"
            series.append(Series(trace.name, curve, style, colour=phase))
        else:
            axis = _axis(signal, "dB" if which == "spectrum" else trace.unit)
            series.append(Series(trace.name, curve, axis=axis, colour=phase))
    return series


def _axis(signal: str, unit: str) -> tuple[str, str]:
    return signal.capitalize() or "Value", unit


def harmonic_bars(inspection: Inspection) -> list[Series]:
    """Their heights are the logarithms of percentages of the fundamental."""
    series = []
    for trace, (signal, phase) in zip(inspection.traces, placings(inspection.traces), strict=True):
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
        series.append(Series(trace.name, points, "bars", _axis(signal, "%"), phase))
    return series


def capture_trend(trend: ReadingTrend, name: str) -> list[Series]:
    """A quantity's readings with their uncertainty, their mean, and one deviation either side."""
    if not (readings := trend.readings(name)):
        return []
    row, points = trend.latest[name], Points(*zip(*readings, strict=True))
    series = [Series(f"{row.label} ± U (95 %)", points, "points", colour=0)]
    if scatter := trend.scatter(name):
        ends = [points.start, points.stop]
        mean, deviation = f"{scatter.mean:.9g}", "0"
        if scatter.deviation:
            mean, deviation = round_result(*scatter)
        band = [scatter.mean + side * scatter.deviation for side in (1, 1, math.nan, -1, -1)]
        series += [
            Series(f"Mean {mean} {row.unit}", Points(ends, [scatter.mean] * 2), colour="text"),
            Series(
                f"Standard deviation {deviation} {row.unit}, of {len(readings)} readings",
                Points([*ends, ends[1], *ends], band, notes=[f"{deviation} {row.unit}"] * 5),
                "dashes",
                colour="muted",
            ),
        ]
    return series
