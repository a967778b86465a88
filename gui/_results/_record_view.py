"""Every view of one capture or recording, under its main figures."""

from pathlib import Path
from typing import Any, NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QShortcut
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._forms import Choice
from gui._plots import PhasorDiagram, Plot, SpanSelector, capture_trend, curves, harmonic_bars
from gui._qt import Signal
from gui._results._view import ResultsView
from hil import InputError
from hil.config import QuantityKind
from hil.views import Inspection, ReadingTrend

_OPENING_CYCLES = 4
_OF_THE_WHOLE_RECORD = (QuantityKind.PST, QuantityKind.DIP_LEVEL)
_TIME = ("Time", "s")


class _Tab(NamedTuple):
    axes: tuple[str, ...]
    options: dict[str, Any]
    why_empty: str


_RESULTS = "Results"
_TABS = {
    _RESULTS: _Tab((), {}, ""),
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
    was selected, which for our own records is a key of `inspection.quantities`.
    `advice` is what it says while it is empty.
    """

    span_changed = Signal(int, int)
    quantity_chosen = Signal(str)

    def __init__(
        self,
        context: Context,
        *,
        span_selector: bool = False,
        advice: str = "Capture or open a record to see it here.",
    ) -> None:
        super().__init__()
        self._context, self.advice = context, advice
        self.inspection: Inspection | None = None
        self.trend = ReadingTrend()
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
        self.tabs.setCurrentIndex(list(_TABS).index("Waveforms"))
        self.trended = Choice("Quantity to trend", letters=16)
        self._whole = _button("Whole record", "Show all of the record (End)")
        self._take = _button("Measure view", "Measure the part that is in view (S)")
        self._reset = _button("Reset zoom", "Back to the first view (Home, or a double click)")
        self._stack = QStackedWidget()
        self._stack.setFrameShape(QStackedWidget.Shape.StyledPanel)
        self.readouts = self._views[_RESULTS] = ResultsView(context)
        self._stack.addWidget(self.readouts)

        bar = QHBoxLayout()
        bar.setSpacing(4)
        bar.addWidget(self.tabs, 1, Qt.AlignmentFlag.AlignBottom)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.readouts.figures)  # they stay in sight above every view
        column.addSpacing(4)
        column.addLayout(bar)
        column.addWidget(self._stack, 1)
        for control in (self.trended, self._whole, self._take, self._reset):
            bar.addWidget(control)
            control.hide()

        self.tabs.currentChanged.connect(self._draw)
        self.trended.currentIndexChanged.connect(self._draw_trend)
        self.readouts.figures.clicked.connect(lambda: self.tabs.setCurrentIndex(0))
        self._whole.clicked.connect(self._show_all)
        self._take.clicked.connect(self._select_view)
        self._reset.clicked.connect(self.reset_zoom)
        self.readouts.chosen.connect(self.quantity_chosen)

    def show_inspection(self, inspection: Inspection) -> None:
        """The zoom and cursors stay. Call `clear` first for something unrelated."""
        self.inspection = inspection
        self.readouts.show_readouts(inspection.readouts, inspection.quantities)
        self._fresh.clear()
        self._draw()

    def add_to_trend(self, inspection: Inspection) -> None:
        """Add a capture's readings to the trend over captures."""
        listed = set(self.trend.latest)
        self.trend.add(inspection.readouts)
        if self.trend.latest.keys() != listed:
            quantities = [(row.label, name) for name, row in self.trend.latest.items()]
            self.trended.offer([*quantities, ("Frequency within the record", None)])
        self._draw_trend()

    def restart_trend(self) -> None:
        self.trend = ReadingTrend()

    def _draw_trend(self) -> None:
        self._fresh.discard(_BY_CAPTURE)
        self._draw()

    def clear(self) -> None:
        self.inspection = None
        self.readouts.show_readouts(())
        for view in self._views.values():
            if isinstance(view, Plot):
                view.clear()
        self._fresh.clear()
        self.restart_trend()
        self._draw()

    def current_view(self) -> Any:
        """The ResultsView, Plot or PhasorDiagram of the chosen tab."""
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
        view = self.current_view()
        if view is self.readouts and view.chart.quantity is None:
            raise InputError("the results of a recording have no plot; choose another view")
        (view.chart if view is self.readouts else view).export(path, simulated)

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
        by_capture = self.trend.captures > 1 and self.trended.currentData() is not None
        return _BY_CAPTURE if by_capture and self._title() == "Trend" else self._title()

    def _make(self, key: str) -> QWidget:
        if key == "Phasors":
            return PhasorDiagram(self._context)
        if key == _BY_CAPTURE:
            return Plot(self._context, "Capture", "", "Frequency", "Hz", whole_x=True, digits=9)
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
        self._reset.setVisible(inspection is not None and isinstance(view, Plot))
        self.trended.setVisible(self._title() == "Trend" and self.trend.captures > 1)
        if key in self._fresh or key == _RESULTS:
            return
        self._fresh.add(key)
        view.advice = self.advice
        if inspection:
            problem = inspection.problem
            view.advice = f"Not measured: {problem}" if problem else _TABS[self._title()].why_empty
        if key == _BY_CAPTURE:
            name = self.trended.currentData()
            if row := self.trend.latest.get(name):
                view.set_axes("Capture", "", row.label, row.unit)
            view.show_series(capture_trend(self.trend, name))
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
        is_steady = not any(row.kind in _OF_THE_WHOLE_RECORD for row in inspection.readouts)
        if series and not found and inspection.frequency and is_steady:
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
