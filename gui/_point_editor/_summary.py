"""What the settings will give, in figures."""

from html import escape

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel

from gui._context import Context
from gui._plots import with_unit
from hil.captures import MeterSummary, Summary
from hil.config import ChannelKey

_TITLES = ("Meter", "Range", "Aperture", "Resolution", "Memory")


class SummaryLabel(QLabel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._theme = context.theme
        self._summary: Summary | None = None
        self.setAccessibleName("What these settings give")
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setWordWrap(True)
        self._theme.changed.connect(self._write)

    def show_summary(self, summary: Summary | None) -> None:
        self._summary = summary
        self._write()

    def _write(self) -> None:
        summary = self._summary
        self.setVisible(summary is not None)
        if summary is None:
            self.clear()
            return
        muted = self._theme.colour("muted").name()
        head = "".join(f'<td style="color: {muted}">{title}</td>' for title in _TITLES)
        rows = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in _rows(summary))
        modes = dict.fromkeys(f"{each.function} as {each.format}" for each in summary.meters)
        names = [f"“{escape(each.shunt)}”" for each in summary.meters if each.shunt]
        shunts = [f"{'shunts' if len(names) > 1 else 'shunt'} {', '.join(names)}"] if names else []
        self.setText(
            f"True rate <b>{summary.step.sample_rate:.10g} S/s</b>; "
            f"<b>{summary.cycles:.2f} cycles</b> in {with_unit(summary.duration, 's', 4)}<br>"
            f"{'; '.join([f'Bins of {summary.bin_width:.4g} Hz', *modes, *shunts])}"
            f'<table width="100%" style="white-space: nowrap"><tr>{head}</tr>{rows}</table>'
        )


def _rows(summary: Summary) -> list[list[str]]:
    """Phases whose meters are set alike share a row."""
    rows = []
    for unit, together in (("V", "Voltages"), ("A", "Currents")):
        own = [_cells(meter) for meter in summary.meters if meter.unit == unit]
        alike = len(own) > 1 and all(row[1:] == own[0][1:] for row in own)
        rows += [[together, *own[0][1:]]] if alike else own
    return rows


def _cells(meter: MeterSummary) -> list[str]:
    share = meter.memory_used / meter.memory
    return [
        ChannelKey.parse(meter.measures).label,
        f"{meter.range:g} V",
        with_unit(meter.aperture, "s", 4),
        with_unit(float(f"{meter.resolution:.2g}"), meter.unit),
        "streamed" if share > 1 else f"{100 * share:.0f} % of {meter.memory / 1024:g} KiB",
    ]
