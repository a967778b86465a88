"""A tracking as a picture: frequency, rms and phase on one time axis."""

import io
import warnings
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hil.recordings._follow import Floats, Tracking

# Okabe and Ito's colours, which stay apart under colour blindness.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_ALERT = "#A11D21"
_COLUMNS = 1200
_MOST_MARKED = 60
_BELOW: Any = "outside lower center"  # which matplotlib's annotations lack


def render(tracking: Tracking) -> bytes:
    """The plot as a PNG file."""
    figure = Figure((10, 7.5), layout="constrained")
    panels = frequency, rms, phase = figure.subplots(3, sharex=True)
    main, time = tracking.curves[0], tracking.time
    _draw(frequency, time, main.frequency, color=_COLOURS[0])
    for curve, colour, dashes in zip(tracking.curves, cycle(_COLOURS), cycle(_DASHES)):
        label = curve.name if len(tracking.curves) > 1 else None
        _draw(rms, time, curve.rms, color=colour, linestyle=dashes, label=label)
    unwrapped = main.phase.copy()
    unwrapped[main.locked] = np.unwrap(main.phase[main.locked], period=360)
    _draw(phase, time, unwrapped, color=_COLOURS[0])

    frequency.set_ylabel("Frequency (Hz)")
    rms.set_ylabel(f"RMS ({_printable(tracking.unit) or 'as recorded'})", parse_math=False)
    phase.set_ylabel(f"Phase against {main.reference:g} Hz (°)")
    phase.set_xlabel("Time (s)")
    lost = np.flatnonzero(np.diff(~main.locked, prepend=False, append=False)).reshape(-1, 2)
    for axes in panels:
        axes.grid(alpha=0.3)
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
    if rms.get_legend_handles_labels()[0]:
        figure.legend(loc=_BELOW, ncols=7, frameon=False)
    title = f"{Path(tracking.title).name}: {tracking.channel}, by {tracking.method}"
    if tracking.simulated:
        title = f"SIMULATED · {title}"
    colour = _ALERT if tracking.simulated else "black"
    figure.suptitle(_printable(title), fontweight="bold", color=colour, parse_math=False)
    figure.align_ylabels()
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(picture, format="png", dpi=120)
    return picture.getvalue()


def _draw(axes: Axes, time: Floats, values: Floats, **style: Any) -> None:
    """A line. A long one becomes each pixel column's range, pale, with its mean on top."""
    if len(time) <= 8 * _COLUMNS:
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


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)[:100]
