"""Power quality as pictures: trends on one time axis, harmonics, and each event's course."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hil._plotting import ALERT, BELOW, COLOURS, Floats, as_png, drawing, shortened
from hil.recordings import Excerpt, Quality

_WIDTH, _DPI = 7.2, 170
_COLUMNS = 1200
_EVENTS_A_PICTURE = 2


def draw_trends(quality: Quality) -> bytes:
    found = quality.class_a
    windows, frequency = found.windows, found.frequency
    present = {
        "Urms(1/2) (%)": True,
        "Frequency (Hz)": np.isfinite(frequency.frequency).any(),
        "THD (%)": np.isfinite(windows.thd_percent).any(),
        "Unbalance u₂ (%)": np.isfinite(windows.negative_unbalance).any(),
        "Pinst": np.isfinite(quality.pinst).any(),
        "Pst": len(quality.pst_time) > 0,
    }
    labels = [label for label, has_values in present.items() if has_values]
    with drawing(_WIDTH, 0.8 + 1.35 * len(labels), font_size=8) as figure:
        column = figure.subplots(len(labels), sharex=True, squeeze=False)[:, 0]
        panels = dict(zip(labels, column, strict=True))
        level, hertz, thd, unbalance, pinst, pst = map(panels.get, present)
        assert level is not None
        _half_cycles(level, quality, 0, quality.duration)
        cells = (np.arange(quality.pinst.shape[1]) + 0.5) * quality.pinst_step
        for k in range(len(quality.names)):
            if thd:
                _line(thd, windows.end, windows.thd_percent[k], color=_colour(k))
            if pinst:
                _line(pinst, cells, quality.pinst[k], color=_colour(k))
            if pst:
                pst.hlines(quality.pst[k], quality.pst_start, quality.pst_time, color=_colour(k))
        if hertz:
            edges = np.append(frequency.start, frequency.end[-1])
            hertz.stairs(frequency.frequency, edges, baseline=None, color=_colour(0))
            low, high = hertz.get_ylim()
            if high - low < 0.02:  # or noise of microhertz would fill the panel
                hertz.set_ylim((low + high) / 2 - 0.01, (low + high) / 2 + 0.01)
        if unbalance:
            _line(unbalance, windows.end, windows.negative_unbalance, color="0.25")
        flagged = np.flatnonzero(np.diff(windows.flagged, prepend=False, append=False))
        spans = [
            (windows.start[a], windows.end[b - 1] - windows.start[a])
            for a, b in flagged.reshape(-1, 2)
        ]
        for label, axes in panels.items():
            axes.set_ylabel(label)
            axes.grid()
            axes.ticklabel_format(useOffset=False)
            if spans:
                name = "flagged" if axes is level else None
                place = axes.get_xaxis_transform()
                axes.broken_barh(spans, (0, 1), transform=place, color="0.92", zorder=0, label=name)
        for axes in filter(None, (thd, unbalance, pinst, pst)):
            axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        if pinst and np.nanmax(quality.pinst) > 100:  # an event would flatten all the rest
            pinst.set_yscale("symlog", linthresh=1)
            pinst.yaxis.set_major_formatter("{x:g}")
            pinst.set_ylim(0, 3 * np.nanmax(quality.pinst))
        column[-1].set(xlabel="Time (s)", xlim=(0, quality.duration))
        figure.legend(loc=BELOW, ncols=5)
        figure.align_ylabels()
        return as_png(figure, _DPI)


def draw_harmonics(quality: Quality) -> bytes | None:
    """Each order's largest subgroup, of the intervals that no event flags if there are any."""
    values = quality.longest_aggregate
    assert values.groups is not None
    chosen = values.flagged if values.flagged.all() else ~values.flagged
    levels = values.groups.harmonic_subgroups[:, chosen, 2:]
    if not np.isfinite(levels).any():
        return None
    largest = quality.percent(np.fmax.reduce(levels, axis=1))
    orders, width = np.arange(2, 2 + largest.shape[1]), 0.8 / len(largest)
    with drawing(_WIDTH, 2.1, font_size=8) as figure:
        axes = figure.subplots()
        for k, row in enumerate(largest):
            places = orders + (k + 0.5) * width - 0.4
            axes.bar(places, row, width, color=_colour(k), label=shortened(quality.names[k], 24))
        axes.set(xlabel="Order", ylabel="Subgroup (% of nominal)")
        axes.locator_params(axis="x", integer=True)
        axes.grid(axis="y")
        axes.legend()
        return as_png(figure, _DPI)


def draw_events(quality: Quality) -> Iterator[bytes]:
    for first in range(0, len(quality.excerpts), _EVENTS_A_PICTURE):
        excerpts = quality.excerpts[first : first + _EVENTS_A_PICTURE]
        with drawing(_WIDTH, 1.6 * len(excerpts), font_size=8) as figure:
            rows = figure.subplots(len(excerpts), 2, squeeze=False)
            for (course, wave), excerpt in zip(rows, excerpts, strict=True):
                _event(course, wave, quality, excerpt)
            yield as_png(figure, _DPI)


def _event(course: Axes, wave: Axes, quality: Quality, excerpt: Excerpt) -> None:
    event = excerpt.event
    end = quality.duration if event.duration is None else event.start + event.duration
    margin = max(0.15 * (end - event.start), 0.08)
    left, right = max(event.start - margin, 0), min(end + margin, quality.duration)
    _half_cycles(course, quality, left, right)
    course.axvspan(event.start, end, color="0.92", zorder=0)
    name = event.kind.replace("_", " ").capitalize()
    course.set_title(f"{name} to {event.extreme_percent:.1f} % at {event.start:.3f} s", loc="left")
    course.set(ylabel="Urms(1/2) (%)", xlim=(left, right))
    for k, samples in enumerate(excerpt.samples):
        _line(wave, excerpt.time, samples, color=_colour(k))
    wave.axvline(event.start, color="0.4", linewidth=0.8)
    wave.set_ylabel(shortened(quality.unit, 12) or "As recorded")
    wave.margins(x=0)
    for axes in (course, wave):
        axes.set_xlabel("Time (s)", labelpad=1)
        axes.grid()
        axes.ticklabel_format(useOffset=False)
        axes.locator_params(axis="x", nbins=5)


def _half_cycles(axes: Axes, quality: Quality, left: float, right: float) -> None:
    """With those thresholds that are in view."""
    for k, series in enumerate(quality.class_a.half_cycles):
        part = slice(*np.searchsorted(series.time, [left, right]))
        label = shortened(quality.names[k], 24)
        _line(
            axes,
            series.time[part],
            quality.percent(series.rms[part]),
            color=_colour(k),
            label=label,
        )
    low, high = axes.get_ylim()
    limits = quality.thresholds
    for level in (limits.interruption, limits.dip, limits.swell):
        if low < level < high:
            axes.axhline(level, color=ALERT, linestyle="--", linewidth=0.7)


def _line(axes: Axes, time: Floats, values: Floats, **style: Any) -> None:
    """A long line becomes each column's extremes, so that no brief event drops out."""
    if len(time) > 4 * _COLUMNS:
        starts = np.linspace(0, len(time), _COLUMNS, endpoint=False).astype(int)
        extremes = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
        time, values = np.repeat(time[starts], 2), np.column_stack(extremes).ravel()
    axes.plot(time, values, linewidth=0.8, marker="." if len(time) < 30 else None, **style)


def _colour(channel: int) -> str:
    return COLOURS[channel % len(COLOURS)]
