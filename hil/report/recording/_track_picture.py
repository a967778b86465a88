"""A tracking as a picture: frequency, ROCOF, rms and phase on one time axis."""

from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hil._plotting import (
    BELOW,
    BLUE,
    COLOURS,
    DASHES,
    Floats,
    add_title,
    as_png,
    drawing,
    shortened,
)
from hil.recordings import Tracking

_COLUMNS = 1200
_MOST_MARKED, _MOST_DRAWN = 60, 8 * _COLUMNS


def render(tracking: Tracking) -> bytes:
    """The plot as a PNG file."""
    with drawing(10, 9) as figure:
        _fill(figure, tracking)
        title = f"{Path(tracking.title).name}: {tracking.channel}, by {tracking.method}"
        add_title(figure, shortened(title, 90), tracking.simulated)
        return as_png(figure)


def _fill(figure: Figure, tracking: Tracking) -> None:
    panels = frequency, rocof, rms, phase = figure.subplots(4, sharex=True)
    main, time = tracking.curves[0], tracking.time
    _draw(frequency, time, main.frequency, color=BLUE)
    if len(main.rocof):
        _draw(rocof, time, main.rocof, color=BLUE)
    for curve, colour, dashes in zip(tracking.curves, cycle(COLOURS), cycle(DASHES)):
        label = curve.name if len(tracking.curves) > 1 else None
        _draw(rms, time, curve.rms, color=colour, linestyle=dashes, label=label)
    unwrapped = main.phase.copy()
    unwrapped[main.locked] = np.unwrap(main.phase[main.locked], period=360)
    _draw(phase, time, unwrapped, color=BLUE)

    _band(frequency, time, main.frequency, main.u_frequency, label="± 2u")
    _band(rocof, time, main.rocof, main.u_rocof)
    _band(rms, time, main.rms, main.u_rms)
    _band(phase, time, unwrapped, main.u_phase)

    frequency.set_title(tracking.lateness, fontsize="medium")
    frequency.set_ylabel("Frequency (Hz)")
    rocof.set_ylabel("ROCOF (Hz/s)")
    level = "Fundamental" if len(tracking.curves) == 1 else "Each tone"
    rms.set_ylabel(f"{level}, rms ({shortened(tracking.unit, 20) or 'as recorded'})")
    phase.set_ylabel(f"Phase against {main.reference:g} Hz (°)")
    phase.set_xlabel("Time (s)")
    lost = np.flatnonzero(np.diff(~main.locked, prepend=False, append=False)).reshape(-1, 2)
    for axes in panels:
        axes.grid()
        axes.margins(x=0.005)
        axes.ticklabel_format(useOffset=False)
        if len(lost):
            axes.broken_barh(
                [(time[start], time[stop - 1] - time[start]) for start, stop in lost],
                (0, 1),
                transform=axes.get_xaxis_transform(),
                color="0.85",
                zorder=0,
                label="no lock" if axes is rms else None,
            )
    if any(axes.get_legend_handles_labels()[0] for axes in panels):
        figure.legend(loc=BELOW, ncols=7)
    figure.align_ylabels()


def _band(axes: Axes, time: Floats, values: Floats, u: Floats | None, **style: Any) -> None:
    """Twice the uncertainty either side, unless a band shows a long record's range."""
    if u is not None and len(time) <= _MOST_DRAWN:
        low, high = values - 2 * u, values + 2 * u
        axes.fill_between(time, low, high, color=BLUE, alpha=0.2, linewidth=0, **style)


def _draw(axes: Axes, time: Floats, values: Floats, **style: Any) -> None:
    """A line. A long one becomes each pixel column's range, pale, with its mean on top."""
    if len(time) <= _MOST_DRAWN:
        marker = "o" if len(time) <= _MOST_MARKED else None
        axes.plot(time, values, linewidth=1.2, marker=marker, markersize=3, **style)
        return
    starts = np.linspace(0, len(time), _COLUMNS, endpoint=False).astype(int)
    known = ~np.isnan(values)
    counts = np.add.reduceat(known.astype(int), starts)
    mean = np.add.reduceat(np.where(known, values, 0), starts) / np.where(counts, counts, np.nan)
    middle = np.add.reduceat(time, starts) / np.diff(starts, append=len(time))
    low, high = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    axes.fill_between(middle, low, high, color=style["color"], alpha=0.3, linewidth=0.6)
    axes.plot(middle, mean, linewidth=1.2, **style)
