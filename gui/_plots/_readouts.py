"""The table of results, which is updated in place so that it keeps its selection and scroll."""

import html
from collections.abc import Sequence
from typing import Any

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QKeyEvent, QKeySequence
from PyQt6.QtWidgets import QApplication, QTableView

from gui._qt import Signal
from hil.views import Readout

_HEADINGS = ("Quantity", "Value", "± U (95 %)", "Unit", "Set", "Error against set")
_RIGHT_ALIGNED = (1, 4, 5)
_SET = 4
_PADDING = 12
Role = Qt.ItemDataRole


def _cells(row: Readout) -> tuple[str, ...]:
    uncertainty = f"± {row.uncertainty}" if row.uncertainty else ""
    return row.label, row.value, uncertainty, row.unit, row.setpoint, row.error


def _alignment(column: int) -> Qt.AlignmentFlag:
    flags = Qt.AlignmentFlag
    return (flags.AlignRight if column in _RIGHT_ALIGNED else flags.AlignLeft) | flags.AlignVCenter


class _Model(QAbstractTableModel):
    rows: Sequence[Readout] = ()

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(_HEADINGS)

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return _cells(self.rows[index.row()])[index.column()]
        if role == Role.ToolTipRole and (remark := self.rows[index.row()].remark):
            return f"<p>{html.escape(remark)}</p>"
        return _alignment(index.column()) if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, way: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if way != Qt.Orientation.Horizontal:
            return None
        if role == Role.TextAlignmentRole:
            return _alignment(section)
        return _HEADINGS[section] if role == Role.DisplayRole else None


class ReadoutTable(QTableView):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self._widths = [0] * len(_HEADINGS)
        self.setModel(self._model)
        self.setAccessibleName("Readouts")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setTabKeyNavigation(False)
        self.setMinimumSize(160, 60)
        side, top = self.verticalHeader(), self.horizontalHeader()
        assert side is not None
        assert top is not None
        side.hide()
        side.setMinimumSectionSize(10)
        side.setDefaultSectionSize(self.fontMetrics().height() + 5)
        top.setHighlightSections(False)
        self._size_columns()

    @property
    def rows(self) -> Sequence[Readout]:
        return self._model.rows

    def show_readouts(self, rows: Sequence[Readout]) -> None:
        model = self._model
        if [each.name for each in rows] == [each.name for each in model.rows]:
            model.rows = rows
            model.dataChanged.emit(
                model.index(0, 0), model.index(len(rows) - 1, len(_HEADINGS) - 1)
            )
        else:
            model.beginResetModel()
            model.rows = rows
            model.endResetModel()
            self._widths = [0] * len(_HEADINGS)
        self._size_columns()

    def _size_columns(self) -> None:
        # Columns only grow, or they would twitch with every capture.
        advance = self.fontMetrics().horizontalAdvance
        columns = zip(_HEADINGS, *map(_cells, self.rows), strict=True)
        for place, (heading, *texts) in enumerate(columns):
            longest = sorted(texts, key=len)[-5:]
            wanted = min(max(map(advance, [heading, *longest])) + _PADDING, 300)
            needed = any(texts) or not self.rows
            self._widths[place] = max(self._widths[place], wanted) * needed
        self._share_room()

    def _share_room(self) -> None:
        viewport = self.viewport()
        room, widths = viewport.width() if viewport else 0, list(self._widths)
        # Short of room, the set value goes first, and then the longest labels are shortened.
        if sum(widths) > room:
            widths[_SET] = 0
            widths[0] -= min(max(sum(widths) - room, 0), widths[0] // 3)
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

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        clipboard = QApplication.clipboard()
        if event and clipboard and event.matches(QKeySequence.StandardKey.Copy):
            clipboard.setText("\n".join(map("\t".join, [_HEADINGS, *map(_cells, self.rows)])))
        else:
            super().keyPressEvent(event)
