"""The waveforms as they are set."""

from gui._context import Context
from gui._plots import Plot, Series
from gui._point_editor import PointEditor
from hil.captures import preview
from hil.inspection import Curve


class Preview(Plot):
    """Each channel is scaled to its own peak, so that volts and amperes share a small plot."""

    def __init__(self, context: Context) -> None:
        advice = "The preview returns when the settings can be made."
        super().__init__(context, "Time", "s", "Of peak", "%", advice=advice)
        self.setAccessibleName("Preview of the source")

    def follow(self, editor: PointEditor) -> None:
        series = []
        if editor.summary:
            time, waves = preview(editor.summary.step.point)
            for name, wave in waves.items():
                peak, unit = float(abs(wave).max()), "V" if name.endswith("voltage") else "A"
                label = f"{name[:2]} {peak:.4g} {unit} peak"
                series.append(Series(label, Curve(100 * wave / peak, float(time[1]))))
        self.show_series(series)
