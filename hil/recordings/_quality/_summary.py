"""A power-quality result in brief, as the terminal, the report and the window show it."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hil._plotting import Floats
from hil.recordings._quality._assess import Quality
from hil.recordings._wording import Table

if TYPE_CHECKING:
    from estimators import Event


@dataclass(frozen=True)
class Summary:
    """`basis` states the settings, `count` the events, and `legend` what the ranges are of."""

    basis: str
    count: str
    events: Table
    ranges: Table
    legend: str


def quality_summary(quality: Quality) -> Summary:
    found, limits = quality.class_a, quality.thresholds
    nominal = f"{quality.nominal_voltage:.7g} {quality.unit}".rstrip()
    basis = (
        f"{quality.duration:.6g} s at {quality.sample_rate:.9g} S/s, from sample "
        f"{quality.first_sample}. Nominal {nominal}, {found.nominal_frequency} Hz; "
        f"{quality.lamp} V lamp. Dips below {limits.dip:g} %, swells above {limits.swell:g} % and "
        f"interruptions below {limits.interruption:g} %, with {limits.hysteresis:g} % hysteresis; "
        f"rapid changes over {limits.rapid_change:g} %."
    )
    counts = Counter(event.kind.replace("_", " ") for event in found.events)
    count = ", ".join(f"{n} {kind}{'' if n == 1 else 's'}" for kind, n in counts.items())
    head = ("Event", "Start/s", "Duration/s", "Extreme/%", "Channel", "Remark")
    events = Table(head, "wrrrww", tuple(_event(quality, event) for event in found.events))
    headings = ("Quantity", "Channel", "Least", "Median", "Greatest", "Values", "Flagged")
    ranges = Table(headings, "wwrrrrr", tuple(_ranges(quality)))
    legend = (
        f"Rms, THD and unbalance are of {found.nominal_frequency // 5} cycles, and frequency of "
        "10 s. Values that a dip, swell or interruption flags are included."
    )
    return Summary(basis, count or "No events", events, ranges, legend)


def _event(quality: Quality, event: "Event") -> tuple[str, ...]:
    remarks = []
    if event.open_at_start:
        remarks.append("began before the record")
    if event.duration is None:
        remarks.append("outlasts the record")
    if event.change_percent is not None:
        remarks.append(f"ΔUmax {event.change_percent:.2f} %")
    if event.step_percent is not None:
        remarks.append(f"ΔUss {event.step_percent:.2f} %")
    return (
        event.kind.replace("_", " "),
        f"{event.start:.4f}",
        "-" if event.duration is None else f"{event.duration:.4f}",
        f"{event.extreme_percent:.2f}",
        quality.names[event.channel],
        ", ".join(remarks),
    )


def _ranges(quality: Quality) -> list[tuple[str, ...]]:
    found, rows = quality.class_a, []
    windows = found.windows

    def add(label: str, name: str, values: Floats, style: str, flags: np.ndarray | None) -> None:
        known = np.isfinite(values)
        if known.any():
            figures = [format(each, style) for each in np.percentile(values[known], [0, 50, 100])]
            flagged = "-" if flags is None else str(np.count_nonzero(flags[known]))
            rows.append((label, name, *figures, str(np.count_nonzero(known)), flagged))

    halves = [quality.percent(series.rms) for series in found.half_cycles]
    pst_flags = found.flagged(quality.pst_start, quality.pst_time)
    plt_flags = found.flagged(quality.plt_start, quality.plt_time)
    for label, series, style, flags in (
        ("Urms(1/2)/%", halves, ".2f", None),
        (f"Rms/{quality.unit}" if quality.unit else "Rms", windows.rms, "#.6g", windows.flagged),
        ("THD/%", windows.thd_percent, ".3f", windows.flagged),
        (f"Largest Pinst in {quality.pinst_step:g} s", quality.pinst, ".3f", None),
        ("Pst", quality.pst, ".3f", pst_flags),
        ("Plt", quality.plt, ".3f", plt_flags),
    ):
        for name, values in zip(quality.names, series, strict=True):
            add(label, name, values, style, flags)
    add("Frequency/Hz", quality.names[0], found.frequency.frequency, ".4f", found.frequency.flagged)
    add("Unbalance u2/%", "", windows.negative_unbalance, ".3f", windows.flagged)
    add("Unbalance u0/%", "", windows.zero_unbalance, ".3f", windows.flagged)
    return rows
