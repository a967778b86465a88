"""The waveforms as they are set."""

from typing import Literal

from gui._context import Context
from gui._plots import Plot, Series
from gui._point_editor import PointEditor
from hil.captures import preview
from hil.config import LINES, ChannelKey
from hil.views import Curve


class Preview(Plot):
    """Each channel is scaled to its own peak, so that volts and amperes share a small plot."""

    def __init__(self, context: Context) -> None:
        advice = "The preview returns when the settings can be made."
        super().__init__(context, "Time", "s", "% of peak", "", advice=advice)
        self.setAccessibleName("Preview of the source")
        self.readout.hide()
        self.cursor_moved.connect(self.readout.show)

    def follow(self, editor: PointEditor) -> None:
        series, opening = [], None
        if editor.summary:
            time, waves = preview(editor.summary.step.point)
            for name, wave in waves.items():
                peak, channel = float(abs(wave).max()), ChannelKey.parse(name)
                label = f"{channel.line} {peak:.4g} {channel.unit} peak"
                curve = Curve(100 * wave / peak, float(time[1]))
                style: Literal["line", "dashes"] = "line" if channel.unit == "V" else "dashes"
                series.append(Series(label, curve, style, colour=LINES.index(channel.line)))
            cycles = 1 if len(waves) > 2 else 5
            opening = (0.0, min(cycles / editor.summary.step.point.frequency, float(time[-1])))
        self.show_series(series, opening)
