"""A run's verdicts, results and errors, filled in point by point."""

from collections import Counter
from collections.abc import Sequence

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import (
    QFormLayout,
    QLabel,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._forms import Choice, Hint
from gui._results import VERDICTS, ResultsView
from gui._run._error_plot import ErrorPlot
from gui._run._tables import Role, style_table
from gui._theme import Toned
from hil.analysis import PointResult
from hil.report import deviation, printed, quantity_label
from hil.views import readouts_of

_OUTCOMES = VERDICTS | {
    "not measured": Toned("✗ not measured", "error"),
    "measured": Toned("measured", "text"),
}
_REDRAW_MS = 150


def _outcome(result: PointResult) -> str:
    return "not measured" if result.status == "failed" else result.verdict or "measured"


def _shown(result: PointResult, of_a_meter: bool) -> list[str]:
    """As on the certificate, but what was compared comes first."""
    quantities = printed(result, "meter" if of_a_meter else "source")
    return sorted(quantities, key=lambda name: quantities[name].comparison is None)


def _stacked(*widgets: QWidget) -> QWidget:
    panel = QWidget()
    column = QVBoxLayout(panel)
    column.setContentsMargins(0, 4, 0, 0)
    for widget in widgets:
        column.addWidget(widget)
    return panel


class ResultsTab(QSplitter):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._theme = context.theme
        self.results: dict[int, PointResult] = {}
        self._of_a_meter = self._picked = False
        self._latest = -1
        self.points, self.quantities = QTableWidget(), ResultsView(context)
        style_table(self.points, "Verdicts")
        self.points.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.points.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.points.setColumnCount(2)
        self.points.setHorizontalHeaderLabels(["Point", "Verdict"])
        if (headings := self.points.horizontalHeader()) is not None:
            headings.setStretchLastSection(False)
            headings.setSectionResizeMode(0, headings.ResizeMode.Stretch)
        self.points.setColumnWidth(1, 115)
        self.tally, self.notes = QLabel("No run yet."), Hint(context)
        self.tally.setWordWrap(True)
        self.plotted, self.plot = Choice("Plotted quantity"), ErrorPlot(context)
        self._lay_out()
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._refresh)
        self.points.currentCellChanged.connect(self._point_picked)
        self.points.cellPressed.connect(self._point_picked)
        self.plotted.activated.connect(self._draw)
        context.theme.changed.connect(self._recolour)

    def _lay_out(self) -> None:
        top = QWidget()
        rows = QFormLayout(top)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addRow("&Error of", self.plotted)
        right = self.views = QTabWidget()
        right.setDocumentMode(True)
        right.addTab(_stacked(self.quantities, self.notes), "This point")
        right.addTab(_stacked(top, self.plot), "Errors of all points")
        self.setObjectName("run results")
        self.setAutoFillBackground(True)
        self.setContentsMargins(8, 8, 8, 8)
        self.setChildrenCollapsible(False)
        self.addWidget(_stacked(self.points, self.tally))
        self.addWidget(right)
        self.setSizes([350, 950])

    def begin(self, names: Sequence[str], of_a_meter: bool, states: Sequence[str] = ()) -> None:
        self.results, self._of_a_meter, self._latest = {}, of_a_meter, -1
        self.plotted.clear()
        self.points.setRowCount(0)
        self.points.setRowCount(len(names))
        for row, name in enumerate(names):
            self.points.setItem(row, 0, QTableWidgetItem(name))
            self.points.setItem(row, 1, self._item(states[row] if states else "pending"))
        self._picked = False
        self._refresh()

    def add(self, index: int, result: PointResult) -> None:
        self.results[index], self._latest = result, index
        self.points.setItem(index, 1, self._item(_outcome(result)))
        for name in _shown(result, self._of_a_meter):
            if error := deviation(name, result.quantities):
                words = f"{quantity_label(name)} ({error.unit})"
                if self.plotted.findText(words) < 0:
                    self.plotted.addItem(words, (name, error.unit))
                    if len(self.results) == 1 and name == "L1.active_power":
                        self.plotted.setCurrentText(words)
        if not self._soon.isActive():
            self._soon.start(_REDRAW_MS)

    def summary(self) -> str:
        counts = Counter(map(_outcome, self.results.values()))
        return ", ".join(f"{counts[word]} {word}" for word in _OUTCOMES if counts[word])

    def _item(self, word: str) -> QTableWidgetItem:
        text, colour = _OUTCOMES.get(word, Toned(word, "muted"))
        item = QTableWidgetItem(text)
        item.setData(Role.UserRole, word)
        item.setForeground(self._theme.colour(colour))
        return item

    def _recolour(self) -> None:
        for row in range(self.points.rowCount()):
            if item := self.points.item(row, 1):
                self.points.setItem(row, 1, self._item(item.data(Role.UserRole)))
        self._show_point()
        self._draw()

    def _refresh(self) -> None:
        """Follow the latest point, until the operator picks one."""
        if not self._picked and self._latest >= 0:
            self.points.setCurrentCell(self._latest, 0)
            self._picked = False
        self.tally.setText(self.summary() or "No results yet.")
        self._show_point()
        self._draw()

    def _draw(self) -> None:
        name, unit = self.plotted.currentData() or ("", "")
        wanted = {i: r for i, r in self.results.items() if name in _shown(r, self._of_a_meter)}
        self.plot.show_errors(wanted, name, unit)

    def _point_picked(self, row: int, column: int, row_before: int = 0) -> None:
        # With no current row, the first is taken when the focus passes here: that is no choice.
        if row_before >= 0:
            self._picked = True
        self._show_point()

    def _show_point(self) -> None:
        result = self.results.get(self.points.currentRow())
        rows = readouts_of(result, _shown(result, self._of_a_meter)) if result else ()
        self.quantities.show_readouts(rows, result.quantities if result else None)
        notes = [result.reason, *result.warnings] if result else []
        if result and result.verdict == "incomplete":
            notes.append("a reading is missing, or a limit could not be judged")
        colour = "error" if result and result.reason else "warning"
        self.notes.show_text("; ".join(filter(None, notes)), colour)
