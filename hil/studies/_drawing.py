"""Draws a study's plots."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from hil._plotting import BELOW, COLOURS, DASHES, add_title, as_png, drawing
from hil.studies._report import Panel, Plot

_MARKERS = "os^vDPX*"
_MOST_MARKED = 30


def render(plot: Plot) -> bytes:
    """The plot as a PNG file."""
    rows = math.ceil(len(plot.panels) / plot.columns)
    listed = max(len(panel.categories) for panel in plot.panels)
    height = 1.2 + 0.32 * listed if listed else 4.2 if rows == 1 else 2.9
    with drawing(max(8.5, 4.6 * plot.columns), 1 + rows * height, math=True) as figure:
        _fill(figure, plot, rows)
        add_title(figure, plot.title, parse_math=False)
        return as_png(figure)


def _fill(figure: Figure, plot: Plot, rows: int) -> None:
    curves = [curve for panel in plot.panels for curve in panel.curves]
    labels = list(dict.fromkeys(curve.label for curve in curves if not curve.reference))
    references = list(dict.fromkeys(curve.label for curve in curves if curve.reference))
    legend: dict[str, Any] = {}
    for number, panel in enumerate(plot.panels, 1):
        axes = figure.add_subplot(rows, plot.columns, number)
        legend |= _draw(axes, panel, labels, references)
    order = [*labels, *references]
    figure.legend(
        [legend[label] for label in order],
        order,
        loc=BELOW,
        ncols=min(len(order), 3 + plot.columns),
    )


def _travel(y: Any) -> float:
    return float(np.nansum(abs(np.diff(y))))


def _draw(axes: Axes, panel: Panel, labels: list[str], references: list[str]) -> dict[str, Any]:
    lines = {}
    values = [np.array(curve.y, float) for curve in panel.curves]
    log = panel.log and any((y > 0).any() for y in values)
    travel = list(map(_travel, values))
    for curve, y in zip(panel.curves, values, strict=True):
        x, y = np.array(curve.x, float), np.where(y > 0, y, np.nan) if log else y
        style: dict[str, Any]
        if curve.reference:
            dashes = DASHES[1 + references.index(curve.label) % 3]
            style = {"color": "black", "linestyle": dashes, "linewidth": 1.2, "zorder": 4}
            if panel.categories:  # a step across each row
                x, y = np.column_stack([x - 0.5, x + 0.5]).ravel(), np.repeat(y, 2)
        else:
            n = labels.index(curve.label)
            style = {"color": COLOURS[n % len(COLOURS)], "linewidth": 1.3, "zorder": 3 - n / 100}
            if panel.categories or len(x) <= _MOST_MARKED:
                style |= {"marker": _MARKERS[n % len(_MARKERS)], "fillstyle": "none"}
            else:  # a quiet trace goes in front of one that would hide it
                style["zorder"] = 3 - sum(other < _travel(y) for other in travel) / 100
            if panel.categories:
                x = x + 0.6 * ((n + 0.5) / len(labels) - 0.5)
                style |= {"linestyle": "none", "markeredgewidth": 1.5}
        (lines[curve.label],) = axes.plot(*((y, x) if panel.categories else (x, y)), **style)

    axes.set_title(panel.title, fontsize="medium")
    if panel.categories:
        axes.set(xlabel=panel.y_label, xscale="log" if log else "linear")
        axes.set_yticks(range(len(panel.categories)), panel.categories)
        axes.set_ylim(len(panel.categories) - 0.5, -0.5)
        for row in range(0, len(panel.categories), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="0.95", zorder=0)
    else:
        axes.set(xlabel=panel.x_label, ylabel=panel.y_label, yscale="log" if log else "linear")
        whole = all(float(x).is_integer() for curve in panel.curves for x in curve.x)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=whole, steps=[1, 2, 5, 10]))
    axes.grid(axis="x" if panel.categories else "both")
    scale = axes.xaxis if panel.categories else axes.yaxis
    low, high = scale.get_view_interval()
    if not log:
        axes.ticklabel_format(axis="x" if panel.categories else "y", useOffset=False)
    elif high / low < 100:  # too few decades to label only those
        ticks = (
            MaxNLocator(7, steps=[1, 2, 5, 10]) if high / low < 8 else LogLocator(subs=(1, 2, 5))
        )
        scale.set_major_locator(ticks)
        scale.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.4g}"))
        scale.set_minor_formatter(NullFormatter())
    return lines
