"""A row for each channel: the waveform with the measured span, the spectrum and the harmonics."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from hil._plotting import ALERT, BLUE, GREEN, Curve, add_title, as_png, drawing, shortened, spectrum
from hil.readers import Recording
from hil.recordings import ChannelResult, Measurement, whole_stretch

_GREY, _SPAN = "0.62", "#E3EFF8"
# In inches. A fixed layout is several times quicker than a computed one.
_WIDTH, _TOP, _ROW, _GAP, _FOOT = 11.0, 0.75, 1.15, 0.62, 0.8
_PANELS = ((0.85, 4.3), (5.95, 2.05), (8.8, 2.0))
_COLUMNS = 700
_LOWEST_PERCENT = 1e-4
_LONGEST_SPECTRUM = 1 << 22


def draw(
    recording: Recording, result: Measurement, channels: Sequence[ChannelResult], title: str = ""
) -> bytes:
    """Some of the channels as a PNG file. Without a title, it is for a page of the report."""
    row = _ROW * (2 if len(channels) == 1 else 1)
    top = _TOP if title else _TOP - 0.4
    height = top + len(channels) * (row + _GAP) - _GAP + _FOOT
    with drawing(_WIDTH, height, font_size=9 if title else 10, fitted=False) as figure:
        for place, channel in enumerate(channels):
            bottom = 1 - (top + row + place * (row + _GAP)) / height
            panels = [
                figure.add_axes((left / _WIDTH, bottom, width / _WIDTH, row / height))
                for left, width in _PANELS
            ]
            _waveform(panels[0], recording, result, channel)
            _spectrum(panels[1], recording, result, channel)
            _harmonics(panels[2], channel)
            for axes in panels:
                axes.grid()
        for column, label in enumerate(("Time (s)", "Frequency (Hz)", "Harmonic order")):
            for axes in [axes for axes in figure.axes[column::3] if axes.axison][-1:]:
                axes.set_xlabel(label, labelpad=2)
        _legend(figure, channels)
        if title:
            add_title(figure, title, result.simulated, y=1 - 0.15 / height)
        return as_png(figure, dpi=120 if title else 150)


def _waveform(axes: Axes, recording: Recording, result: Measurement, found: ChannelResult) -> None:
    channel, step = recording.channels[found.number - 1], 1 / recording.sample_rate
    # Larger values are no measurement, and would overflow the axis.
    values = np.where(np.abs(channel.samples) < 1e100, channel.samples, np.nan)
    start, stop = result.first_sample, result.first_sample + result.samples
    for low, high, colour in (
        (0, start + 1, _GREY),
        (stop - 1, len(values), _GREY),
        (start, stop, BLUE),
    ):
        if high - low > 1:
            curve = Curve(values[low:high], step, low * step)
            columns = math.ceil(_COLUMNS * (high - low) / len(values))
            axes.plot(*curve.outline(curve.start, curve.stop, columns), color=colour, linewidth=0.8)
    axes.axvspan(start * step, (stop - 1) * step, color=_SPAN, zorder=0)
    if found.change and found.change.sample is not None:
        axes.axvline(found.change.sample * step, color=ALERT, linestyle="--", linewidth=1)
    if found.change and found.change.steady:
        begin, end = (sample * step for sample in found.change.steady)
        axes.axvspan(begin, end, 0, 0.05, color=GREEN, linewidth=3, zorder=3)
    axes.set_xlim(0, max(len(values) - 1, 1) * step)
    axes.margins(y=0.1)
    axes.yaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_formatter("{x:.6g}")
    axes.xaxis.set_major_formatter("{x:.6g}")
    unit = shortened(found.unit, 10)
    name = f"{found.number}  {shortened(found.name, 28)}" + (f" ({unit})" if unit else "")
    axes.set_title(name, loc="left", size="medium", weight="bold", y=1, pad=4)
    axes.set_title(found.remark, loc="right", size="medium", color=ALERT, y=1, pad=4)


def _spectrum(axes: Axes, recording: Recording, result: Measurement, found: ChannelResult) -> None:
    samples, rate = recording.channels[found.number - 1].samples, recording.sample_rate
    x, _ = whole_stretch(samples, result.first_sample, result.first_sample + result.samples)
    curve = None
    if np.isfinite(x[0]):
        curve = spectrum(x[:_LONGEST_SPECTRUM], rate, found.frequency, found.fundamental_rms)
    if curve is None:
        axes.set_axis_off()
        return
    top = min(curve.stop, 51 * found.frequency) if found.frequency else curve.stop
    hertz, levels = curve.outline(0, top, _COLUMNS // 2)
    axes.plot(hertz, levels, color=BLUE, linewidth=0.7)
    axes.set_xlim(0, top)
    axes.set_ylim(max(min(np.percentile(levels, 10) - 10, -40), -160), max(curve.high, 0) + 8)
    axes.xaxis.set_major_locator(MaxNLocator(3))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 4, 5, 10]))
    axes.xaxis.set_major_formatter("{x:.6g}")
    axes.set_ylabel("dB")
    lead = f"Fundamental {found.frequency:#.6g} Hz" if found.frequency else "Spectrum"
    axes.set_title(lead, loc="left", size="medium", y=1, pad=4)


def _harmonics(axes: Axes, found: ChannelResult) -> None:
    if len(found.harmonics) < 2:
        axes.set_axis_off()
        return
    percent = 100 * np.array(found.harmonics) / found.harmonics[0]
    lowest = math.floor(math.log10(max(np.percentile(percent, 10) / 2, _LOWEST_PERCENT)))
    lowest = min(lowest, 0)
    heights = np.log10(np.maximum(percent, 10.0**lowest))
    axes.vlines(
        np.arange(len(percent)) + 1, lowest, heights, BLUE, linewidth=min(90 / len(percent), 8)
    )
    decades = range(2, lowest - 1, -2 if lowest < -2 else -1)
    axes.set_yticks(decades, [f"{10.0**decade:g}" for decade in decades])
    axes.set(xlim=(0, len(percent) + 1), ylim=(lowest, heights.max() + 0.2))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.set_title(
        f"Harmonics (%), THD {found.thd:.3g} %" if (found.thd or 0) > 1e-3 else "Harmonics (%)",
        loc="left",
        size="medium",
        y=1,
        pad=4,
    )


def _legend(figure: Figure, channels: Sequence[ChannelResult]) -> None:
    changes = [each.change for each in channels if each.change]
    handles: list[Line2D | Patch] = [Patch(facecolor=_SPAN, edgecolor=BLUE, label="measured span")]
    if any(change.sample is not None for change in changes):
        handles.append(Line2D([], [], color=ALERT, linestyle="--", label="first change"))
    if any(change.steady for change in changes):
        handles.append(Line2D([], [], color=GREEN, linewidth=4, label="steady span"))
    figure.legend(handles=handles, loc="lower center", ncols=3, borderaxespad=0.1)
