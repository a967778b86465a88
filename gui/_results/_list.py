"""Results with a row for each quantity. A new column is one entry in `_COLUMNS`."""

import html
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PyQt6.QtWidgets import QHeaderView, QTableView

from gui._qt import Signal
from gui._theme import Theme, Toned
from hil.views import Readout

Role = Qt.ItemDataRole
VERDICTS = {
    "pass": Toned("✓ pass", "good"),
    "fail": Toned("✗ FAIL", "error"),
    "incomplete": Toned("? incomplete", "warning"),
}
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING = 12
_WIDEST = 300


class _Column(NamedTuple):
    """`of_a_meter` is its heading beside the readings of a meter under test."""

    heading: str
    alignment: Qt.AlignmentFlag
    text: Callable[[Readout], str]
    of_a_meter: str = ""


def _verdict(row: Readout) -> str:
    # The blanks keep it from touching the limit on its left.
    return f"  {VERDICTS[row.verdict].text}" if row.verdict else ""


_SET = _Column("Set", _RIGHT, lambda row: row.setpoint)
_VERDICT = _Column("  Verdict", _LEFT, _verdict)
_COLUMNS = (
    _Column("Quantity", _LEFT, lambda row: row.label),
    _Column("Value", _RIGHT, lambda row: row.value, "Reference"),
    _Column("± U (95 %)", _LEFT, lambda row: row.spread),
    _Column("Unit", _LEFT, lambda row: row.unit),
    _SET,
    _Column("Reading", _RIGHT, lambda row: row.reading),
    _Column("Error against set", _RIGHT, lambda row: row.error, "Error"),
    _Column("Limit", _RIGHT, lambda row: row.limit),
    _VERDICT,
)


class _Model(QAbstractTableModel):
    def __init__(self, theme: Theme, parent: QObject) -> None:
        super().__init__(parent)
        self._theme = theme
        self.rows: Sequence[Readout] = ()

    def heading(self, column: _Column) -> str:
        if column.of_a_meter and any(row.reading for row in self.rows):
            return column.of_a_meter
        return column.heading

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(_COLUMNS)

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        row, column = self.rows[index.row()], _COLUMNS[index.column()]
        if role == Role.DisplayRole:
            return column.text(row)
        if role == Role.ToolTipRole and row.remark:
            return f"<p>{html.escape(row.remark)}</p>"
        if role == Role.ForegroundRole and column is _VERDICT and row.verdict:
            return self._theme.colour(VERDICTS[row.verdict].colour)
        return column.alignment if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, way: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if way != Qt.Orientation.Horizontal:
            return None
        if role == Role.TextAlignmentRole:
            return _COLUMNS[section].alignment
        return self.heading(_COLUMNS[section]) if role == Role.DisplayRole else None


def style_results(table: QTableView) -> QHeaderView:
    """Give a table of results its look, and return its headings."""
    table.setAccessibleName("Results")
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    table.setAlternatingRowColors(True)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setMinimumSize(160, 60)
    side, top = table.verticalHeader(), table.horizontalHeader()
    assert side is not None
    assert top is not None
    side.hide()
    side.setMinimumSectionSize(10)
    side.setDefaultSectionSize(table.fontMetrics().height() + 5)
    top.setHighlightSections(False)
    return top


class ResultsList(QTableView):
    """It is updated in place, and so keeps its selection and scroll. Empty columns are hidden.

    `chosen` gives the name of the quantity that is selected.
    """

    chosen = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._model = _Model(theme, self)
        self._widths = [0] * len(_COLUMNS)
        self.setModel(self._model)
        style_results(self)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._size_columns()

    @property
    def rows(self) -> Sequence[Readout]:
        return self._model.rows

    def show_readouts(self, rows: Sequence[Readout]) -> None:
        model = self._model
        if rows and [each.name for each in rows] == [each.name for each in model.rows]:
            model.rows = rows
            model.dataChanged.emit(model.index(0, 0), model.index(len(rows) - 1, len(_COLUMNS) - 1))
            model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(_COLUMNS) - 1)
        else:
            model.beginResetModel()
            model.rows = rows
            model.endResetModel()
            self._widths = [0] * len(_COLUMNS)
        self._size_columns()

    def choose(self, name: str) -> None:
        """Select the row of a quantity that is listed."""
        self.selectRow([each.name for each in self.rows].index(name))

    def as_text(self) -> list[list[str]]:
        """The headings and the rows, without the columns that are empty."""
        used = [column for column in _COLUMNS if any(map(column.text, self.rows))]
        lines = [[self._model.heading(column).strip() for column in used]]
        return lines + [[column.text(row).strip() for column in used] for row in self.rows]

    def _size_columns(self) -> None:
        # Columns only grow, or they would twitch with every capture.
        advance = self.fontMetrics().horizontalAdvance
        for place, column in enumerate(_COLUMNS):
            longest = sorted(map(column.text, self.rows), key=len)[-5:]
            wanted = max(map(advance, [self._model.heading(column), *longest])) + _PADDING
            width = max(self._widths[place], min(wanted, _WIDEST))
            self._widths[place] = width if any(longest) else 0
        self._share_room()

    def _share_room(self) -> None:
        viewport = self.viewport()
        room, widths = viewport.width() if viewport else 0, list(self._widths)
        # Short of room, the set value goes first, and then the longest labels are shortened.
        if sum(widths) > room:
            widths[_COLUMNS.index(_SET)] = 0
            widths[0] -= min(max(sum(widths) - room, 0), widths[0] // 3)
        # If it must still be scrolled, the verdict moves into sight.
        if (top := self.horizontalHeader()) is not None:
            verdict = _COLUMNS.index(_VERDICT)
            top.moveSection(top.visualIndex(verdict), 1 if sum(widths) > room else verdict)
        spare = max(room - sum(widths), 0) // max(sum(map(bool, widths)), 1)
        for place, width in enumerate(widths):
            self.setColumnHidden(place, not width)
            if width:
                self.setColumnWidth(place, width + spare)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._share_room()

    def currentChanged(self, current: QModelIndex, previous: QModelIndex) -> None:
        super().currentChanged(current, previous)
        if current.isValid() and current.row() != previous.row():
            self.chosen.emit(self.rows[current.row()].name)
