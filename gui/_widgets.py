"""The tables, fields and remarks that the pages share."""

from collections.abc import Callable, Sequence

from PyQt6.QtCore import QModelIndex, QSize, Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QPalette
from PyQt6.QtWidgets import (
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gui._context import Context
from gui._forms import NumberField
from hil import InputError
from hil.views import in_window_words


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
        self.set_headings(headings)

    def set_headings(self, headings: Sequence[str]) -> None:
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


class Line(QLabel):
    """One line of plain text, which is shortened to fit."""

    def __init__(self, cut: Qt.TextElideMode = Qt.TextElideMode.ElideMiddle) -> None:
        super().__init__()
        self._cut = cut
        self.setTextFormat(Qt.TextFormat.PlainText)

    def minimumSizeHint(self) -> QSize:
        return QSize(40, self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        text = self.fontMetrics().elidedText(self.text(), self._cut, self.width())
        QPainter(self).drawText(self.rect(), self.alignment(), text)


def button(label: str, action: Callable[[], object], keys: str = "") -> QPushButton:
    made = QPushButton(label)
    # Taking the focus first commits a cell that is being typed in.
    made.clicked.connect(lambda: made.setFocus())
    made.clicked.connect(lambda: action())
    if keys:
        made.setShortcut(keys)
        made.setToolTip(keys)
    return made


def label_for(text: str, field: QWidget) -> QLabel:
    label = QLabel(text)
    label.setBuddy(field)
    field.setAccessibleName(text.replace("&", ""))
    return label


def number_in(field: NumberField) -> float | None:
    if problem := field.problem():
        raise InputError(f"{field.accessibleName()}: {problem}")
    return field.value()


def whole_number_in(field: NumberField) -> int | None:
    value = number_in(field)
    if value is not None and not value.is_integer():
        raise InputError(f"{field.accessibleName()}: {value:g} is not a whole number")
    return None if value is None else int(value)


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
