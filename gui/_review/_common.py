"""What the page's panels share."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QModelIndex, QSize, Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QLabel,
    QPlainTextEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gui._context import Context
from gui._forms import Hint, NumberField
from gui._qt import Signal
from hil import HilError, InputError, describe_error
from hil.readers import Recording
from hil.review import Content

TYPING_MS = 200
_FIELDS = {
    "--rate": "“Sample rate”",
    "--decimal": "“Decimal mark”",
    "--time-column": "“Time column”",
    "--channel": "“Channels”",
    "--samples": "“Samples”",
}


@dataclass(frozen=True)
class Selection:
    """`channels` count from 1."""

    content: Content
    recording: Recording
    channels: tuple[int, ...]
    span: slice
    method: str


@dataclass(frozen=True)
class Export:
    """`write` runs in the background. `name` ends the suggested file name."""

    name: str
    write: Callable[[Path], object]


class Panel(QWidget):
    """A tab. It does its work only while it is the one in view."""

    changed = Signal()  # what it can export

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.work, self.status = Latest(context), Hint(context)
        self.selection: Selection | None = None
        self.data: Export | None = None
        self.plot: Callable[[Path], object] | None = None

    def select(self, selection: Selection | None) -> None:
        """Show this selection, or nothing."""
        self.selection = selection
        self.wait()
        self.status.clear()

    def wait(self) -> None:
        """What is shown is out of date, and a new selection follows."""
        self.work.cancel()
        self.offer(None, None)

    def offer(self, data: Export | None, plot: Callable[[Path], object] | None) -> None:
        self.data, self.plot = data, plot
        self.changed.emit()


class Latest:
    """Background work of which only the newest request counts, and one runs at a time."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.superseded = False
        self.busy = False
        self._waiting: Callable[[], None] | None = None

    def cancel(self) -> None:
        self.superseded = True
        self._waiting = None

    def start(
        self,
        work: Callable[[], Any],
        done: Callable[[Any], object],
        refused: Callable[[str], object],
    ) -> None:
        self.cancel()

        def finish(then: Callable[[Any], object], outcome: object) -> None:
            waiting, self._waiting, self.busy = self._waiting, None, False
            if waiting:
                waiting()
            elif not self.superseded:
                then(outcome)

        def failed(error: Exception) -> None:
            refused(in_window_words(describe_error(error)))
            if not isinstance(error, HilError | OSError):
                self._context.unexpected(error)

        def begin() -> None:
            self.busy, self.superseded = True, False
            self._context.in_background(
                work, lambda result: finish(done, result), lambda error: finish(failed, error)
            )

        if self.busy:
            self._waiting = begin
        else:
            begin()


def in_window_words(text: str) -> str:
    """Name the page's fields where a message names the command line's options."""
    return re.sub(rf"(?<![\w-])({'|'.join(_FIELDS)})\b", lambda found: _FIELDS[found[0]], text)


class Choice(QComboBox):
    """A list that the wheel leaves alone, and that long entries do not widen."""

    def __init__(self, letters: int = 9) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumContentsLength(letters)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: Any) -> None:
        event.ignore()

    def fill(self, entries: Sequence[tuple[str, object]]) -> None:
        """Replace the entries in silence, and keep the choice if it is still there."""
        chosen = self.currentText()
        self.blockSignals(True)
        self.clear()
        for text, data in entries:
            self.addItem(text, data)
        self.setCurrentIndex(max(self.findText(chosen), 0))
        self.blockSignals(False)


class _Roomy(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        return super().sizeHint(option, index) + QSize(12, 5)


class Table(QTreeWidget):
    """Rows of text, of which the columns `numbers` are aligned right."""

    def __init__(self, name: str, headings: Sequence[str], numbers: Sequence[int] = ()) -> None:
        super().__init__()
        self._numbers = numbers
        self.setAccessibleName(name)
        self.setRootIsDecorated(False)
        self.setAlternatingRowColors(True)
        self.setUniformRowHeights(True)
        self.setItemDelegate(_Roomy(self))
        self.setHeaderItem(self._row(headings))

    def add(self, cells: Sequence[str]) -> QTreeWidgetItem:
        self.addTopLevelItem(row := self._row(cells))
        return row

    def fit(self) -> None:
        for column in range(self.columnCount()):
            self.resizeColumnToContents(column)

    def _row(self, cells: Sequence[str]) -> QTreeWidgetItem:
        # Text must not touch the number on its left.
        row = QTreeWidgetItem(
            [
                f"   {c}" if n - 1 in self._numbers and n not in self._numbers else c
                for n, c in enumerate(cells)
            ]
        )
        for column in self._numbers:
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            row.setTextAlignment(column, right)
        return row


def label_for(text: str, field: QWidget) -> QLabel:
    label = QLabel(text)
    label.setBuddy(field)
    field.setAccessibleName(text.replace("&", ""))
    return label


def form(*rows: tuple[str, QWidget]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows:
        layout.addRow(label_for(text, field), field)
    return layout


def number_in(field: NumberField) -> float | None:
    if problem := field.problem():
        raise InputError(f"{field.accessibleName()}: {problem}")
    return field.value()


def whole_number_in(field: NumberField) -> int | None:
    value = number_in(field)
    if value is not None and not value.is_integer():
        raise InputError(f"{field.accessibleName()}: {value:g} is not a whole number")
    return None if value is None else int(value)


def channel_entries(selection: Selection | None) -> list[tuple[str, object]]:
    if selection is None:
        return []
    return [(selection.recording.channels[n - 1].name, n) for n in selection.channels]


def shown(value: float | None, style: str, unit: str = "") -> str:
    return "–" if value is None else f"{format(value, style).rstrip('.')} {unit}".strip()


class Remarks(QPlainTextEdit):
    """Warnings in up to three lines, which scroll. It takes no room while there are none."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._theme = context.theme
        self.setReadOnly(True)
        self.setTabChangesFocus(True)
        self.setAccessibleName("Warnings")
        self.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self._theme.changed.connect(self._recolour)
        self._recolour()
        self.hide()

    def show_lines(self, lines: Sequence[str]) -> None:
        self.setPlainText("\n".join(f"⚠ {in_window_words(line)}" for line in lines))
        rows = sum(1 + len(line) // 130 for line in lines)
        self.setFixedHeight(min(rows, 3) * self.fontMetrics().lineSpacing() + 12)
        self.setVisible(bool(lines))

    def _recolour(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Base, self._theme.colour("warning tint"))
        self.setPalette(palette)
