"""Power quality against time, as the window draws it."""

from dataclasses import dataclass

import numpy as np

from hil._plotting import Curve, Floats
from hil.recordings import Quality


@dataclass(frozen=True, eq=False)
class Trend:
    """Values at their times. `curve` is given for those that are drawn as a line."""

    name: str
    label: str
    unit: str
    channel: int
    time: Floats
    values: Floats
    curve: Curve | None = None


def quality_trends(quality: Quality) -> dict[str, list[Trend]]:
    """The trends that go together, by a title. What the record is too short for is left out."""
    found = quality.class_a
    windows, frequency = found.windows, found.frequency
    levels, flicker, distortion, steadiness = [], [], [], []
    cells = np.arange(quality.pinst.shape[1], dtype=float) * quality.pinst_step
    for k, name in enumerate(quality.names):
        halves = found.half_cycles[k]
        levels.append(_line(name, "Urms(1/2)", "%", k, halves.time, quality.percent(halves.rms)))
        flicker.append(_line(name, "Pinst", "", k, cells, quality.pinst[k]))
        flicker.append(Trend(f"{name} Pst", "Pst", "", k, quality.pst_time, quality.pst[k]))
        distortion.append(_line(name, "THD", "%", k, windows.end, windows.thd_percent[k]))
    for k, (name, values) in enumerate(
        (("u₂", windows.negative_unbalance), ("u₀", windows.zero_unbalance))
    ):
        steadiness.append(_line(name, "Unbalance", "%", k, windows.end, values))
    groups = {
        "Voltage": levels,
        "Flicker": flicker,
        "Distortion": distortion,
        "Unbalance": steadiness,
        "Frequency": [Trend("10 s", "Frequency", "Hz", 0, frequency.end, frequency.frequency)],
    }
    filled = {
        title: [trend for trend in trends if np.isfinite(trend.values).any()]
        for title, trends in groups.items()
    }
    return {title: trends for title, trends in filled.items() if trends}


def _line(name: str, label: str, unit: str, channel: int, time: Floats, values: Floats) -> Trend:
    """A curve needs even steps, so each value is held, on a grid too fine to skip one."""
    if len(time) < 2:
        return Trend(name, label, unit, channel, time, values)
    step = float(np.median(np.diff(time))) / 4
    grid = np.arange(time[0], time[-1] + step, step)
    held = values[np.searchsorted(time, grid, "right") - 1]
    return Trend(name, label, unit, channel, time, values, Curve(held, step, float(time[0])))
