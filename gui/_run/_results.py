"""A run's verdicts, results and errors, filled in point by point."""

from collections import Counter
from collections.abc import Sequence

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QFormLayout,
    QLabel,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._forms import Choice, Hint
from gui._run._error_plot import ErrorPlot
from gui._run._tables import RIGHT, Role, style_table
from hil.analysis import PointResult
from hil.report import deviation, printed, quantity_label, result_row

_VERDICTS = {
    "pass": ("✓ pass", "good"),
    "fail": ("✗ FAIL", "error"),
    "incomplete": ("? incomplete", "warning"),
    "not measured": ("✗ not measured", "error"),
    "measured": ("measured", "text"),
}
_HEADINGS = {
    "label": "Quantity",
    "value": "Measured",
    "reading": "Reading",
    "uncertainty": "U (95 %)",
    "unit": "Unit",
    "error": "Error",
    "error_uncertainty": "U (95 %)",
    "limit": "Limit",
    "error_unit": "Unit",
    "verdict": "Verdict",
}
_WORDS = ("label", "unit", "error_unit", "verdict")
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_REDRAW_MS = 150


def _outcome(result: PointResult) -> str:
    return "not measured" if result.status == "failed" else result.verdict or "measured"


def _shown(result: PointResult, of_a_meter: bool) -> list[str]:
    """As on the certificate, but what was compared comes first."""
    quantities = printed(result, "meter" if of_a_meter else "source")
    return sorted(quantities, key=lambda name: quantities[name].comparison is None)


def _table(name: str) -> QTableWidget:
    table = QTableWidget()
    style_table(table, name)
    table.setEditTriggers(table.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(table.SelectionBehavior.SelectRows)
    return table


def _stacked(*widgets: QWidget) -> tuple[QWidget, QVBoxLayout]:
    panel = QWidget()
    column = QVBoxLayout(panel)
    column.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        column.addWidget(widget)
    return panel, column


class ResultsTab(QSplitter):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._theme = context.theme
        self.results: dict[int, PointResult] = {}
        self._of_a_meter = self._picked = False
        self._latest = -1
        self.points, self.quantities = _table("Verdicts"), _table("The point's results")
        self.points.setColumnCount(2)
        self.points.setHorizontalHeaderLabels(["Point", "Verdict"])
        if (headings := self.points.horizontalHeader()) is not None:
            headings.setStretchLastSection(False)
            headings.setSectionResizeMode(0, headings.ResizeMode.Stretch)
        self.points.setColumnWidth(1, 115)
        if (numbers := self.quantities.verticalHeader()) is not None:
            numbers.hide()
        self.tally, self.notes = QLabel("No run yet."), Hint(context)
        self.tally.setWordWrap(True)
        self.plotted, self.plot = Choice("Plotted quantity"), ErrorPlot(context)
        self._lay_out()
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._refresh)
        self.points.currentCellChanged.connect(self._point_picked)
        self.plotted.activated.connect(self._draw)
        context.theme.changed.connect(self._recolour)

    def _lay_out(self) -> None:
        top, column = _stacked(self.plot)
        above = QFormLayout()
        above.addRow("&Error of", self.plotted)
        column.insertLayout(0, above)
        right = QSplitter(Qt.Orientation.Vertical)
        right.setObjectName("run plot")
        right.addWidget(top)
        right.addWidget(_stacked(self.quantities, self.notes)[0])
        right.setSizes([290, 180])
        self.setObjectName("run results")
        self.setAutoFillBackground(True)
        self.setContentsMargins(8, 8, 8, 8)
        self.setChildrenCollapsible(False)
        self.addWidget(_stacked(self.points, self.tally)[0])
        self.addWidget(right)
        self.setSizes([420, 880])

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
        return ", ".join(f"{counts[word]} {word}" for word in _VERDICTS if counts[word])

    def _item(self, word: str) -> QTableWidgetItem:
        text, colour = _VERDICTS.get(word, (word, "muted"))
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

    def _point_picked(self) -> None:
        self._picked = True
        self._show_point()

    def _show_point(self) -> None:
        result, table = self.results.get(self.points.currentRow()), self.quantities
        rows = (
            [result_row(name, result) for name in _shown(result, self._of_a_meter)]
            if result
            else []
        )
        keys = [key for key in _HEADINGS if any(row[key] for row in rows)]
        headings = _HEADINGS | ({"value": "Reference"} if self._of_a_meter else {})
        table.setRowCount(len(rows))
        table.setColumnCount(len(keys))
        table.setHorizontalHeaderLabels([headings[key] for key in keys])
        for column, key in enumerate(keys):
            if title := table.horizontalHeaderItem(column):
                title.setTextAlignment(_LEFT if key in _WORDS else RIGHT)
            for row, cells in enumerate(rows):
                text = cells[key]
                item = self._item(text) if key == "verdict" else QTableWidgetItem(text)
                if key not in _WORDS:
                    item.setTextAlignment(RIGHT)
                table.setItem(row, column, item)
            heading = table.fontMetrics().horizontalAdvance(headings[key])
            table.setColumnWidth(column, max(table.sizeHintForColumn(column), heading) + 16)
        notes = [result.reason, *result.warnings] if result else []
        if result and result.verdict == "incomplete":
            notes.append("a reading is missing, or a limit could not be judged")
        colour = "error" if result and result.reason else "warning"
        self.notes.show_text("; ".join(filter(None, notes)), colour)
