"""Events, flicker and aggregated values of the chosen channels."""

from functools import partial
from typing import Any

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QHBoxLayout, QSplitter, QTabWidget, QTreeWidgetItem, QVBoxLayout

from gui._context import Context
from gui._forms import Choice, NumberField
from gui._plots import Plot, Points, Series
from gui._review._panel import TYPING_MS, Export, Panel, Selection
from gui._widgets import Remarks, Table, label_for, number_in
from hil import HilError, InputError
from hil.readers import Stream
from hil.recordings import Quality, QualitySettings, assess, quality_summary
from hil.views import Trend, export_quality, quality_trends

_THRESHOLDS = {"dip": ("Dip (%)", "90"), "swell": ("Swell (%)", "110")}
_MOST_LISTED_EVENTS = 1000


class QualityPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.quality: Quality | None = None
        self._trends: dict[str, list[Trend]] = {}
        self.voltage, self.mains, self.lamp = (
            NumberField("needed"),
            Choice(letters=5),
            Choice(letters=5),
        )
        self.thresholds = {name: NumberField(usual) for name, (_, usual) in _THRESHOLDS.items()}
        self.mains.offer([("auto", None), ("50 Hz", 50), ("60 Hz", 60)])
        self.lamp.offer([("auto", None), ("230 V", 230), ("120 V", 120)])
        self.trend = Choice(letters=11)
        self.chart = Plot(context, "Time", "s", advice=" ")
        self.events = Table("Events", (), numbers=(1, 2, 3))
        self.ranges = Table("Values", (), numbers=(2, 3, 4, 5, 6))
        self.remarks = Remarks(context)
        self._tables = QTabWidget()
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.setInterval(3 * TYPING_MS)
        self._lay_out()
        for field in (self.voltage, *self.thresholds.values()):
            field.textEdited.connect(self._edited)
        for choice in (self.mains, self.lamp):
            choice.currentIndexChanged.connect(self._edited)
        self.trend.currentIndexChanged.connect(self._draw)
        self.events.currentItemChanged.connect(self._zoom_to_event)
        self._pause.timeout.connect(lambda: self.select(self.selection))

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        limits = {_THRESHOLDS[name][0]: field for name, field in self.thresholds.items()}
        fields = {
            "&Nominal voltage": self.voltage,
            "Mains": self.mains,
            "Lamp": self.lamp,
            **limits,
        }
        for text, widget in {**fields, "Sho&w": self.trend}.items():
            if isinstance(widget, NumberField):
                widget.setMinimumWidth(40)
                widget.setMaximumWidth(80 if widget is self.voltage else 50)
            row.addWidget(label_for(text, widget))
            row.addWidget(widget)
        row.addStretch()
        self.voltage.setToolTip("The declared rms voltage, in the channels' unit")
        self._tables.setDocumentMode(True)
        self._tables.setAccessibleName("Tables")
        self._tables.addTab(self.events, "Events")
        self._tables.addTab(self.ranges, "Values")
        halves = QSplitter(Qt.Orientation.Vertical)
        halves.setChildrenCollapsible(False)
        halves.addWidget(self.chart)
        halves.addWidget(self._tables)
        halves.setSizes([600, 400])
        column = QVBoxLayout(self)
        column.setSpacing(4)
        column.addLayout(row)
        column.addWidget(self.status)
        column.addWidget(halves, 1)
        column.addWidget(self.remarks)

    def _edited(self) -> None:
        self.wait()
        self._pause.start()

    def _settings(self, selection: Selection) -> QualitySettings:
        limits = {name: number_in(field) for name, field in self.thresholds.items()}
        # With every channel ticked, none has been chosen, and the voltages are looked for.
        every = len(selection.channels) == len(selection.recording.channels)
        return QualitySettings(
            number_in(self.voltage),
            self.mains.currentData(),
            self.lamp.currentData(),
            thresholds={name: value for name, value in limits.items() if value is not None},
            channels=() if every else selection.channels,
            span=selection.span,
        )

    def select(self, selection: Selection | None) -> None:
        super().select(selection)
        self._pause.stop()
        self.quality, self._trends = None, {}
        self.chart.clear()
        self.events.clear()
        self.ranges.clear()
        self.remarks.show_lines(())
        if selection is None:
            return
        try:
            settings = self._settings(selection)
        except InputError as error:
            self.status.show_text(str(error))
            return
        self.status.show_text("Measuring…", "muted")

        def progress(done: int, total: int) -> None:
            if self.work.superseded:
                raise HilError("a newer request takes its place")
            self.context.post(self._advance, done / max(total, 1))

        def work() -> tuple[Quality, dict[str, list[Trend]]]:
            found = assess(Stream.of(selection.recording), settings, progress)
            return found, quality_trends(found)

        self.work.start(work, lambda both: self._show(*both), self.status.show_text)

    def _advance(self, fraction: float) -> None:
        if not self.work.superseded and self.quality is None:
            self.status.show_text(f"Measuring… {100 * fraction:.0f} %", "muted")

    def _show(self, quality: Quality, trends: dict[str, list[Trend]]) -> None:
        self.quality, self._trends = quality, trends
        summary = quality_summary(quality)
        for table, content in ((self.events, summary.events), (self.ranges, summary.ranges)):
            table.set_headings(content.head)
            for row in content.rows[:_MOST_LISTED_EVENTS]:
                table.add(row)
            table.fit()
        self._tables.setCurrentWidget(self.events if summary.events.rows else self.ranges)
        self.trend.offer([(name, name) for name in trends])
        self._draw()
        self.status.show_text(f"{summary.count}. {summary.basis}", "muted")
        self.remarks.show_lines((*quality.warnings, *quality.notes))
        self.offer(
            Export("events.csv", partial(export_quality, quality=quality)), self.chart.export
        )

    def _draw(self) -> None:
        def series(trend: Trend) -> Series:
            axis = (trend.label, trend.unit)
            if trend.curve is not None:
                return Series(trend.name, trend.curve, axis=axis, colour=trend.channel)
            points = Points(trend.time, trend.values)
            return Series(trend.name, points, "points", axis, trend.channel)

        self.chart.show_series([series(t) for t in self._trends.get(self.trend.currentData(), ())])

    def _zoom_to_event(self, item: QTreeWidgetItem | None, _: Any = None) -> None:
        if item is not None and self.quality is not None:
            event = self.quality.class_a.events[self.events.indexOfTopLevelItem(item)]
            end = self.quality.duration if event.duration is None else event.start + event.duration
            margin = max(0.3 * (end - event.start), 0.1)
            self.chart.zoom_to(event.start - margin, end + margin)
