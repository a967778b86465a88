"""A form: rows that are tied to a draft, with each problem beside its field."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._forms._draft import Draft, FieldProblem, Place, place_of
from gui._forms._hint import Hint
from gui._qt import Signal

_MOST_LINES = 3


@dataclass
class Row:
    """`key` is dotted, and relative to the form's own table. `note` stands under the field."""

    key: str
    label: str
    note: str = ""

    def place(self, table: Place = ()) -> Place:
        return (*table, *place_of(self.key))

    def build(self, form: "Form", table: Place) -> None:
        place = self.place(table)
        form.add_row(self.label, self.widgets(form, place), place, self.note)

    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
        raise NotImplementedError


class _Slot(NamedTuple):
    """Where a row's problems go. `columns` words the keys inside it."""

    hint: Hint
    columns: Mapping[str, str]


class Form(QScrollArea):
    """It asks `rows` for its rows whenever it is built, and their keys start from `table`.

    `lines` are its text fields, by place. `set_aside` keeps the tables that were unticked, until
    another table is shown. Its fields follow `after` in the tab order, and its labels are at least
    as wide as the words `widest`.
    """

    edited = Signal()
    built = Signal()

    def __init__(
        self,
        context: Context,
        rows: Callable[[], Sequence[Row]],
        *,
        after: QWidget | None = None,
        widest: str = "",
    ) -> None:
        super().__init__()
        self.context, self.draft = context, Draft({})
        self._rows, self._after, self._widest = rows, after, widest
        self.table: Place = ()
        self.set_aside: dict[Place, Any] = {}
        self.lines: dict[Place, QLineEdit] = {}
        self._slots: dict[Place, _Slot] = {}
        self._problems: Sequence[FieldProblem] = ()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_table(self, draft: Draft, table: Place = ()) -> None:
        self.draft, self.table, self.set_aside = draft, table, {}
        self._build()

    def write(self, place: Place, value: Any) -> None:
        self.draft.set(place, value)
        self.edited.emit()

    def rebuild(self, focus: str = "") -> None:
        """After a change of shape. The field named `focus`, or the same one, gets the keys."""
        focused, bar = self.focusWidget(), self.verticalScrollBar()
        if not focus and focused and focused.hasFocus():
            focus = focused.accessibleName()
        position = bar.value() if bar else 0
        body = self._build()
        if bar:
            bar.setValue(position)
        for each in body.findChildren(QWidget) if focus else ():
            if each.accessibleName() == focus:
                each.setFocus()
                self.ensureWidgetVisible(each)

    def _build(self) -> QWidget:
        if old := self.takeWidget():
            old.setParent(self)  # it may be in the middle of a click
            old.hide()
            old.deleteLater()
        body, self._slots, self.lines = QWidget(), {}, {}
        self._layout = QFormLayout(body)
        self._layout.setContentsMargins(8, 8, 8, 8)
        self._layout.setHorizontalSpacing(8)
        self._layout.setVerticalSpacing(4)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._general = Hint(self.context)
        self._layout.addRow(self._general)
        for row in self._rows():
            row.build(self, self.table)
        self.show_problems(self._problems)
        self.setWidget(body)
        body.show()
        # New widgets would otherwise come last in the window's tab order.
        fields = [each for each in body.findChildren(QWidget) if each.accessibleName()]
        for first, second in pairwise([self._after or self, *fields]):
            if first.window() is second.window():
                QWidget.setTabOrder(first, second)
        self.built.emit()
        return body

    def add_heading(self, text: str, note: str = "") -> None:
        if text:
            label = QLabel(text)
            font = label.font()
            font.setBold(True)
            label.setFont(font)
            label.setContentsMargins(0, 10 if self._layout.rowCount() > 1 else 0, 0, 0)
            self._layout.addRow(label)
        if note:
            self._layout.addRow(Hint(self.context, note, "muted"))

    def add_row(
        self,
        label: str | QWidget | None,
        widgets: Sequence[QWidget],
        place: Place | None = None,
        note: str = "",
        columns: Mapping[str, str] | None = None,
    ) -> None:
        """With no label the row spans the form. It shows the problems at and under `place`."""
        line, column = QHBoxLayout(), QVBoxLayout()
        for widget in widgets:
            grows = widget is widgets[0] or isinstance(widget, QLineEdit | type(widgets[0]))
            line.addWidget(widget, 1 if grows else 0)
        line.addStretch()
        column.setSpacing(2)
        line.setSpacing(6)
        column.addLayout(line)
        if place is not None:
            self._slots[place] = _Slot(Hint(self.context), columns or {})
            column.addWidget(self._slots[place].hint)
        if note:
            column.addWidget(Hint(self.context, note, "muted"))
        if not (widgets[0].accessibleName() or isinstance(widgets[0], QLabel)):
            given = label if isinstance(label, str) else ""
            widgets[0].setAccessibleName(given or widgets[0].property("text") or "")
        if label is None:
            self._layout.addRow(column)
            return
        if isinstance(label, str):
            label = name = QLabel(label)
            name.setBuddy(widgets[0])
            name.setMinimumWidth(self.fontMetrics().horizontalAdvance(self._widest))
            name.setAlignment(Qt.AlignmentFlag.AlignTop)
            name.setContentsMargins(0, 3, 0, 0)
        self._layout.addRow(label, column)

    def row_of(self, place: Place) -> Place | None:
        """The place of the innermost row that holds this one."""
        rows = [each for each in self._slots if place[: len(each)] == each]
        return max(rows, key=len, default=None)

    def hint_of(self, place: Place) -> Hint | None:
        row = self.row_of(place)
        return None if row is None else self._slots[row].hint

    def show_problems(self, problems: Sequence[FieldProblem]) -> None:
        """Each goes beside its field, or at the top if it has none."""
        self._problems = problems
        if not self._slots:
            return
        texts: dict[Hint, list[str]] = {slot.hint: [] for slot in self._slots.values()}
        texts[self._general] = []
        for place, cause in problems:
            row = self.row_of(place)
            hint, columns = _Slot(self._general, {}) if row is None else self._slots[row]
            words = [
                f"row {step + 1}" if isinstance(step, int) else columns.get(step, step).lower()
                for step in place[len(row or place) :]
            ]
            text = f"{' '.join(words)}: {cause}" if words else cause
            texts[hint].append(f"⚠ {text}")
        for hint, lines in texts.items():
            hint.setText("\n".join(list(dict.fromkeys(lines))[:_MOST_LINES]))
