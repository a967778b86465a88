"""Every view of one capture or recording, above its readouts."""

from collections import deque
from pathlib import Path
from typing import Any, NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QShortcut
from PyQt6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._plots._contents import TrendPoint, capture_trend, curves, harmonic_bars
from gui._plots._phasors import PhasorDiagram
from gui._plots._plot import Plot
from gui._plots._span import SpanSelector
from gui._qt import Signal
from gui._results_table import ResultsTable
from hil.views import Inspection

TREND_LENGTH = 500
_OPENING_CYCLES = 4
_TIME = ("Time", "s")


class _Tab(NamedTuple):
    axes: tuple[str, ...]
    options: dict[str, Any]
    why_empty: str


_TABS = {
    "Waveforms": _Tab((*_TIME, "Value", ""), {"cursors": 2}, "It holds no samples."),
    "Spectrum": _Tab(
        ("Frequency", "Hz", "Relative level", "dB"),
        {"peaks": True, "digits": 4, "lowest": -200},
        "There is no spectrum, since no channel varies.",
    ),
    "Harmonics": _Tab(
        ("Order", "", "Of the fundamental", "%"),
        {"whole_x": True, "decades": True, "lowest": -6},
        "No harmonics were measured.",
    ),
    "Phasors": _Tab((), {}, "No fundamental was measured."),
    "Residual": _Tab((*_TIME, "Value", ""), {"digits": 4}, "Nothing could be fitted."),
    "Trend": _Tab(
        (*_TIME, "Frequency", "Hz"),
        {"digits": 9},
        "A trend needs a steady fundamental and at least three cycles: take more samples.",
    ),
}
_BY_CAPTURE = "Trend by capture"


class RecordView(QWidget):
    """Only the tab that can be seen is drawn, and a plot is made when it is first needed.

    With `span_selector`, the operator can choose a part of a recording: `span_changed` gives its
    first sample and the one after its last. `quantity_chosen` gives the name of the readout that
    was selected, which for our own records is a key of `inspection.quantities`. Give `name` to have
    the splitter remembered. `advice` is what it says while it is empty.
    """

    span_changed = Signal(int, int)
    quantity_chosen = Signal(str)

    def __init__(
        self,
        context: Context,
        *,
        span_selector: bool = False,
        name: str = "",
        advice: str = "Capture or open a record to see it here.",
    ) -> None:
        super().__init__()
        self._context, self.advice = context, advice
        self.inspection: Inspection | None = None
        self.trend: deque[TrendPoint] = deque(maxlen=TREND_LENGTH)
        self._wants_span = span_selector
        self.selector: SpanSelector | None = None
        self._views: dict[str, Any] = {}
        self._fresh: set[str] = set()

        self.tabs = QTabBar()
        self.tabs.setAccessibleName("Views")
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        for title in _TABS:
            self.tabs.addTab(title)
        self.trend_kind = QComboBox()
        self.trend_kind.addItems(["By capture", "In the record"])
        self.trend_kind.setAccessibleName("Kind of trend")
        self._whole = _button("Whole record", "Show all of the record (End)")
        self._take = _button("Measure view", "Measure the part that is in view (S)")
        self._reset = _button("Reset zoom", "Back to the first view (Home, or a double click)")
        self._stack = QStackedWidget()
        self._stack.setFrameShape(QStackedWidget.Shape.StyledPanel)
        self.readouts = ResultsTable(context.theme)
        self.readouts.hide()

        bar = QHBoxLayout()
        bar.setSpacing(4)
        bar.addWidget(self.tabs, 1, Qt.AlignmentFlag.AlignBottom)
        upper = QWidget()
        column = QVBoxLayout(upper)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(bar)
        column.addWidget(self._stack, 1)
        for control in (self.trend_kind, self._whole, self._take, self._reset):
            bar.addWidget(control)
            control.hide()
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.setObjectName(name)
        self.splitter.setChildrenCollapsible(False)
        self.splitter.addWidget(upper)
        self.splitter.addWidget(self.readouts)
        self.splitter.setStretchFactor(0, 2)
        self.splitter.setStretchFactor(1, 1)
        self.splitter.setSizes([3600, 1700])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.splitter)

        self.tabs.currentChanged.connect(self._draw)
        self.trend_kind.currentIndexChanged.connect(self._draw)
        self._whole.clicked.connect(self._show_all)
        self._take.clicked.connect(self._select_view)
        self._reset.clicked.connect(self.reset_zoom)
        self.readouts.chosen.connect(self.quantity_chosen)

    def show_inspection(self, inspection: Inspection) -> None:
        """The zoom and cursors stay. Call `clear` first for something unrelated."""
        self.inspection = inspection
        self.readouts.show_readouts(inspection.readouts)
        self.readouts.setVisible(bool(inspection.readouts))
        self._fresh.clear()
        self._draw()

    def add_to_trend(self, inspection: Inspection) -> None:
        """Add a capture's frequency to the trend over captures, which keeps the newest 500."""
        if inspection.frequency is not None:
            number = self.trend[-1].capture + 1 if self.trend else 1
            expanded = inspection.frequency_uncertainty or 0
            self.trend.append(TrendPoint(number, inspection.frequency, expanded))
            self._fresh.discard(_BY_CAPTURE)
            self._draw()

    def clear(self) -> None:
        self.inspection = None
        self.readouts.show_readouts(())
        self.readouts.hide()
        for view in self._views.values():
            if isinstance(view, Plot):
                view.clear()
        self._fresh.clear()
        self.trend.clear()
        self._draw()

    def current_view(self) -> Any:
        """The Plot or PhasorDiagram of the chosen tab."""
        key = self._key()
        if key not in self._views:
            self._views[key] = view = self._make(key)
            self._stack.addWidget(view)
            QWidget.setTabOrder(self._reset, view)
        return self._views[key]

    def reset_zoom(self) -> None:
        if isinstance(view := self.current_view(), Plot):
            view.reset_zoom()

    def export_plot(self, path: Path, simulated: bool) -> None:
        """Save the chosen tab as PNG or SVG. Raises HilError."""
        self._refresh()
        self.current_view().export(path, simulated)

    def showEvent(self, event: Any) -> None:
        self._draw()

    def resizeEvent(self, event: Any) -> None:
        needed = self.tabs.sizeHint().width() + self.fontMetrics().horizontalAdvance("n" * 33)
        for button, short in (
            (self._whole, "All"),
            (self._take, "Measure"),
            (self._reset, "Reset"),
        ):
            button.setText(short if self.width() < needed else button.accessibleName())

    def _title(self) -> str:
        return list(_TABS)[self.tabs.currentIndex()]

    def _key(self) -> str:
        by_capture = len(self.trend) > 1 and self.trend_kind.currentIndex() == 0
        return _BY_CAPTURE if by_capture and self._title() == "Trend" else self._title()

    def _make(self, key: str) -> QWidget:
        if key == "Phasors":
            return PhasorDiagram(self._context)
        if key == _BY_CAPTURE:
            return Plot(self._context, "Capture", "", "Frequency", "Hz", whole_x=True)
        plot = Plot(self._context, *_TABS[key].axes, **_TABS[key].options)
        if key == "Waveforms" and self._wants_span:
            self.selector = SpanSelector(plot, self._context.theme)
            self.selector.changed.connect(self.span_changed)
            shortcut = QShortcut(Qt.Key.Key_S, plot)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(self._select_view)
        return plot

    def _draw(self) -> None:
        if self.isVisible():
            self._refresh()

    def _refresh(self) -> None:
        key, view, inspection = self._key(), self.current_view(), self.inspection
        self._stack.setCurrentWidget(view)
        waveforms = key == "Waveforms" and inspection is not None
        recording = inspection is not None and inspection.measurement is not None
        self._whole.setVisible(waveforms and not recording)
        self._take.setVisible(waveforms and recording and self._wants_span)
        self._reset.setVisible(inspection is not None and key != "Phasors")
        self.trend_kind.setVisible(self._title() == "Trend" and len(self.trend) > 1)
        if key in self._fresh:
            return
        self._fresh.add(key)
        view.advice = self.advice
        if inspection:
            problem = inspection.problem
            view.advice = f"Not measured: {problem}" if problem else _TABS[self._title()].why_empty
        if key == _BY_CAPTURE:
            view.show_series(capture_trend(self.trend))
        elif key == "Phasors":
            view.show_traces(inspection.traces if inspection else ())
        elif inspection is None:
            view.show_series([])
        elif key == "Waveforms":
            self._draw_waveforms(view, inspection)
        elif key == "Harmonics":
            view.show_series(harmonic_bars(inspection))
        else:
            which = "frequency" if key == "Trend" else key.lower()
            view.show_series(curves(inspection, which))

    def _draw_waveforms(self, plot: Plot, inspection: Inspection) -> None:
        series, found = curves(inspection, "waveform"), inspection.measurement
        opening = None
        if series and not found and inspection.frequency:
            opening = (0.0, min(_OPENING_CYCLES / inspection.frequency, series[0].data.stop))
        elif series and self.selector:
            # A margin lets the span's edges be taken hold of.
            opening = (-0.015 * series[0].data.stop, 1.015 * series[0].data.stop)
        plot.show_series(series, opening)
        if self.selector:
            if found and series:
                start, stop = found.first_sample, found.first_sample + found.samples
                self.selector.show(start, stop, len(series[0].data), found.sample_rate)
            for band in self.selector.bands:
                band.setVisible(found is not None)

    def _show_all(self) -> None:
        self.current_view().show_all()

    def _select_view(self) -> None:
        if self.selector and self.inspection and self.inspection.measurement:
            self.selector.choose(*self._views["Waveforms"].x_range())


def _button(text: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setAccessibleName(text)
    button.setToolTip(tip)
    button.setAutoRaise(True)
    return button
