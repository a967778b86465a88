"""Results of several lines side by side: a row for each quantity, a column for each line."""

from collections.abc import Sequence
from html import escape

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QTableWidget, QTableWidgetItem

from gui._qt import Signal
from gui._results._list import VERDICTS, style_results
from gui._theme import Theme
from hil.views import Readout, as_matrix

_NAME = Qt.ItemDataRole.UserRole
_PADDING = 10


class Matrix(QTableWidget):
    """It is updated in place, and so keeps its selection and scroll."""

    chosen = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self._cells: dict[str, QTableWidgetItem] = {}
        style_results(self).setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self._widths: list[int] = []
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.currentItemChanged.connect(self._moved)

    def show_readouts(self, rows: Sequence[Readout], errors: bool) -> None:
        if {row.name for row in rows} != self._cells.keys():
            self._arrange(rows)
        for row in rows:
            cell = self._cells[row.name]
            # An interval is too long for a cell, and stands under the table.
            text = f"{row.value} {'(…)' if row.interval else row.spread} {row.unit}"
            if errors:
                text = row.error or "—"
            mark = VERDICTS[row.verdict].text if row.verdict else ""
            cell.setText(" ".join(f"{text} {mark}".split()))
            cell.setToolTip(f"<p>{escape(row.remark)}</p>" if row.remark else "")
            failed = row.verdict in ("fail", "incomplete")
            cell.setForeground(
                self._theme.colour(VERDICTS[row.verdict].colour if failed else "text")
            )
        self._size_columns()

    def _size_columns(self) -> None:
        """No figure is cut short. Columns only grow, or they would twitch with each capture."""
        advance = self.fontMetrics().horizontalAdvance
        for column, width in enumerate(self._widths):
            rows = (row for row in range(self.rowCount()) if self.columnSpan(row, column) == 1)
            cells = [self.horizontalHeaderItem(column), *(self.item(row, column) for row in rows)]
            wanted = max(advance(cell.text()) for cell in cells if cell) + _PADDING
            self._widths[column] = max(width, wanted)
        viewport = self.viewport()
        spare = max((viewport.width() if viewport else 0) - sum(self._widths), 0)
        for column, width in enumerate(self._widths):
            self.setColumnWidth(column, width + spare // len(self._widths))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._size_columns()

    def choose(self, name: str) -> None:
        self.setCurrentItem(self._cells[name])

    def _arrange(self, rows: Sequence[Readout]) -> None:
        columns, lines = as_matrix(rows)
        self._cells = {}
        self.clear()
        self.clearSpans()
        self.setRowCount(len(lines))
        self.setColumnCount(len(columns) + 1)
        self.setHorizontalHeaderLabels(["Quantity", *columns])
        self._widths = [0] * self.columnCount()
        for place, (label, cells) in enumerate(lines.items()):
            self.setItem(place, 0, heading := QTableWidgetItem(label))
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
            for column, row in cells.items():
                cell = self._cells[row.name] = QTableWidgetItem()
                cell.setData(_NAME, row.name)
                self.setItem(place, columns.index(column) + 1 if column else 1, cell)
                if not column and len(cells) == 1:  # it is of every line, as the frequency is
                    self.setSpan(place, 1, 1, len(columns))

    def _moved(self, cell: QTableWidgetItem | None) -> None:
        if cell and cell.data(_NAME):
            self.chosen.emit(cell.data(_NAME))
