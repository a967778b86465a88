"""An editable table of a draft's rows, with the buttons that add, remove and move them."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

from PyQt6.QtCore import QAbstractItemModel, QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from gui._forms import Choice, Draft, Number, OneOf, Table, Text, unique_name
from gui._qt import Signal
from gui._run._draft import PlanDraft
from gui._widgets import button

Role = Qt.ItemDataRole
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROOT = QModelIndex()


def style_table(view: QTableView, name: str) -> QHeaderView:
    """Give a table the page's look, and return its headings."""
    view.setAccessibleName(name)
    view.setAlternatingRowColors(True)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setCornerButtonEnabled(False)
    view.setSelectionMode(view.SelectionMode.SingleSelection)
    view.setHorizontalScrollMode(view.ScrollMode.ScrollPerPixel)
    top, side = view.horizontalHeader(), view.verticalHeader()
    assert top is not None
    assert side is not None
    side.setDefaultSectionSize(view.fontMetrics().height() + 9)
    top.setStretchLastSection(True)
    top.setHighlightSections(False)
    return top


class Rows(QAbstractTableModel):
    def __init__(self, draft: PlanDraft, entries: Sequence[Text]) -> None:
        super().__init__()
        self.draft, self.entries = draft, entries
        self.rows: list[Table] = []

    def show_rows(self, rows: list[Table]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(self.entries)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Role.DisplayRole:
            return None
        across = orientation == Qt.Orientation.Horizontal
        return self.entries[section].heading if across else section + 1

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def row(self, number: int) -> Table:
        return self.rows[number]

    def data(self, index: QModelIndex, role: int = 0) -> Any:
        entry = self.entries[index.column()]
        if role in (Role.DisplayRole, Role.EditRole):
            return entry.as_text(Draft(self.row(index.row())).get(entry.place()))
        return RIGHT if role == Role.TextAlignmentRole and isinstance(entry, Number) else None

    def setData(self, index: QModelIndex, value: Any, role: int = 2) -> bool:
        if value != self.data(index):
            self.enter(self.entries[index.column()], self.rows[index.row()], value)
            self.dataChanged.emit(index, index)
            self.draft.changed.emit()
        return True

    def enter(self, entry: Text, row: Table, text: str) -> None:
        Draft(row).set(entry.place(), entry.as_value(text))


class _Cells(QStyledItemDelegate):
    def __init__(self, entries: Sequence[Text], parent: QWidget) -> None:
        super().__init__(parent)
        self._entries = entries

    def createEditor(
        self, parent: QWidget | None, option: QStyleOptionViewItem, index: QModelIndex
    ) -> QWidget:
        entry = self._entries[index.column()]
        return entry.choice(parent) if isinstance(entry, OneOf) else entry.editor(parent)

    def setEditorData(self, editor: QWidget | None, index: QModelIndex) -> None:
        # Qt asks again whenever a check ends, which would undo what has been typed since.
        if editor is not None and not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)

    def setModelData(
        self, editor: QWidget | None, model: QAbstractItemModel | None, index: QModelIndex
    ) -> None:
        if model is not None and isinstance(editor, Choice | QLineEdit):
            text = editor.currentText() if isinstance(editor, Choice) else editor.text()
            model.setData(index, text)


class RowTable(QWidget):
    """`fresh` makes the row that Add adds. `chosen` follows the current row."""

    chosen = Signal()

    def __init__(self, name: str, model: Rows, fresh: Callable[[], Table], ordered: bool) -> None:
        super().__init__()
        self.model, self.view = model, QTableView()
        self.view.setModel(model)
        self.view.setItemDelegate(_Cells(model.entries, self))
        headings = style_table(self.view, name)
        for column, entry in enumerate(model.entries):
            needed = headings.sectionSizeHint(column) + 6
            self.view.setColumnWidth(column, max(entry.width, needed))
        self._for_a_row = [button("Re&move", self._remove)]
        if ordered:
            self._for_a_row.insert(0, button("Dup&licate", self._duplicate))
            self._for_a_row.append(button("Move up", lambda: self._move(-1), "Alt+Up"))
            self._for_a_row.append(button("Move down", lambda: self._move(1), "Alt+Down"))
        buttons = QHBoxLayout()
        for each in (button("A&dd", lambda: self.add(fresh())), *self._for_a_row):
            buttons.addWidget(each)
        buttons.addStretch()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self.view, 1)
        self.column.addLayout(buttons)
        if selection := self.view.selectionModel():
            selection.currentRowChanged.connect(self._row_changed)

    @property
    def index(self) -> int:
        return self.view.currentIndex().row()

    @property
    def current(self) -> Table | None:
        return self.model.rows[self.index] if 0 <= self.index < len(self.model.rows) else None

    def show_rows(self, rows: list[Table], index: int = 0) -> None:
        column = max(self.view.currentIndex().column(), 0)
        self.model.show_rows(rows)
        if rows:
            self.view.setCurrentIndex(self.model.index(min(index, len(rows) - 1), column))
        else:
            self._row_changed()

    def add(self, row: Table, index: int | None = None) -> None:
        rows = self.model.rows
        if "name" in row:
            row["name"] = unique_name(row["name"], (each.get("name", "") for each in rows))
        index = len(rows) if index is None else index
        self._rearrange([*rows[:index], row, *rows[index:]], index)

    def _duplicate(self) -> None:
        if self.current is not None:
            self.add({"name": "Copy"} | copy.deepcopy(self.current), self.index + 1)

    def _remove(self) -> None:
        self._rearrange([row for row in self.model.rows if row is not self.current], self.index)

    def _move(self, step: int) -> None:
        rows, target = list(self.model.rows), self.index + step
        if 0 <= target < len(rows):
            rows.insert(target, rows.pop(self.index))
            self._rearrange(rows, target)

    def _rearrange(self, rows: list[Table], index: int) -> None:
        self.model.rows[:] = rows
        self.show_rows(self.model.rows, index)
        self.model.draft.changed.emit()
        if self.isVisible():
            self.view.setFocus()

    def _row_changed(self) -> None:
        for each in self._for_a_row:
            each.setEnabled(self.current is not None)
        self.chosen.emit()
