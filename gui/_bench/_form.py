"""The form for one part of a bench."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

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

from gui._bench._draft import Draft, Place, Problems
from gui._bench._parts import rows_for
from gui._context import Context
from gui._forms import Hint
from gui._qt import Signal

_MOST_LINES = 3


class Form(QScrollArea):
    """Its fields follow `after` in the tab order.

    `set_aside` keeps the tables that were unticked, until another part is shown.
    """

    edited = Signal()

    def __init__(self, context: Context, draft: Draft, after: QWidget) -> None:
        super().__init__()
        self._after = after
        self.context, self.draft = context, draft
        self.part: Place = ()
        self.set_aside: dict[Place, Any] = {}
        self._hints: dict[Place, tuple[Hint, Mapping[str, str]]] = {}
        self._problems: Problems = []
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_part(self, draft: Draft, part: Place) -> None:
        self.draft, self.part, self.set_aside = draft, part, {}
        self._build()

    def write(self, place: Place, value: Any) -> None:
        self.draft.set(place, value)
        self.edited.emit()

    def rebuild(self, focus: str = "") -> None:
        """After a change of shape. The field named `focus`, or the same one, gets the keys."""
        focused, bar = self.focusWidget(), self.verticalScrollBar()
        focus = focus or (focused.accessibleName() if focused else "")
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
            old.deleteLater()
        body, self._hints = QWidget(), {}
        self._rows = QFormLayout(body)
        self._rows.setContentsMargins(12, 8, 12, 12)
        self._rows.setHorizontalSpacing(12)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._general = Hint(self.context)
        self._rows.addRow(self._general)
        table, rows = rows_for(self.draft, self.part)
        for row in rows:
            row.build(self, table)
        self.show_problems(self._problems)
        self.setWidget(body)
        # New widgets would otherwise come last in the window's tab order.
        fields = [each for each in body.findChildren(QWidget) if each.accessibleName()]
        for first, second in pairwise([self._after, *fields]):
            QWidget.setTabOrder(first, second)
        return body

    def add_heading(self, text: str, note: str = "") -> None:
        label = QLabel(text)
        font = label.font()
        font.setBold(True)
        label.setFont(font)
        label.setContentsMargins(0, 10 * (self._rows.rowCount() > 1), 0, 0)
        self._rows.addRow(label)
        if note:
            self._rows.addRow(Hint(self.context, note, "muted"))

    def add_row(
        self,
        label: str | None,
        widgets: list[QWidget],
        place: Place,
        note: str = "",
        columns: Mapping[str, str] | None = None,
    ) -> None:
        """With no label the row spans the form. `columns` words the keys of a table."""
        line, column, hint = QHBoxLayout(), QVBoxLayout(), Hint(self.context)
        for widget in widgets:
            line.addWidget(widget, int(widget is widgets[0] or isinstance(widget, QLineEdit)))
        line.addStretch()
        column.setSpacing(2)
        line.setSpacing(6)
        column.addLayout(line)
        column.addWidget(hint)
        if note:
            column.addWidget(Hint(self.context, note, "muted"))
        widgets[0].setAccessibleName(label or widgets[0].property("text") or "")
        if label is None:
            self._rows.addRow(column)
        else:
            name = QLabel(label)
            name.setBuddy(widgets[0])
            name.setMinimumWidth(self.fontMetrics().horizontalAdvance("Certificate number "))
            name.setAlignment(Qt.AlignmentFlag.AlignTop)
            name.setContentsMargins(0, 3, 0, 0)
            self._rows.addRow(name, column)
        self._hints[place] = (hint, columns or {})

    def show_problems(self, problems: Problems) -> None:
        """Each goes beside its field, or at the top if it has none."""
        self._problems = problems
        if not self._hints:
            return
        texts: dict[Hint, list[str]] = {hint: [] for hint, _ in self._hints.values()}
        texts[self._general] = []
        for place, cause in problems:
            rows = [each for each in self._hints if place[: len(each)] == each]
            row = max(rows, key=len, default=place)
            hint, columns = self._hints.get(row, (self._general, {}))
            words = [
                f"row {step + 1}" if isinstance(step, int) else columns.get(step, step).lower()
                for step in place[len(row) :]
            ]
            text = f"{' '.join(words)}: {cause}" if words else cause
            texts[hint].append(f"⚠ {text}")
        for hint, lines in texts.items():
            hint.setText("\n".join(list(dict.fromkeys(lines))[:_MOST_LINES]))
