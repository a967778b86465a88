"""The rows of a form that are more, or less, than one field."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QToolButton,
    QWidget,
)

from gui._forms._draft import Place
from gui._forms._fields import Number, Text, narrow, unit_label
from gui._forms._form import Form, Row


class Heading(Row):
    """Bold words over a note. Either may be empty."""

    def __init__(self, label: str, note: str = "") -> None:
        super().__init__("", label, note)

    def build(self, form: Form, table: Place) -> None:
        form.add_heading(self.label, self.note)


@dataclass
class File(Row):
    kinds: str = ""

    def widgets(self, form: Form, place: Place) -> list[QWidget]:
        field = QLineEdit(form.draft.get(place) or "")
        field.setReadOnly(True)
        field.setPlaceholderText("none")
        choose, clear = QPushButton("Browse…"), QPushButton("Clear")
        choose.setAccessibleName(f"Browse for the {self.label.lower()}")
        clear.setAccessibleName(f"Clear the {self.label.lower()}")

        def take(file: object) -> None:
            form.write(place, str(file) if file else None)
            form.rebuild()

        choose.clicked.connect(
            lambda: form.context.choose_file(
                form, self.label, lambda file: take(file.resolve()), kinds=self.kinds
            )
        )
        clear.clicked.connect(lambda: take(None))
        return [field, choose, clear]


@dataclass
class Switch(Row):
    def build(self, form: Form, table: Place) -> None:
        place = self.place(table)
        box = QCheckBox(self.label)
        box.setChecked(bool(form.draft.get(place)))
        box.toggled.connect(partial(form.write, place))
        form.add_row("", [box], place, self.note)


@dataclass
class Stated(Number):
    """A value and its standard uncertainty."""

    def widgets(self, form: Form, place: Place) -> list[QWidget]:
        value, u = narrow(self.editor()), narrow(self.editor())
        u.setAccessibleName(f"{self.label}, standard uncertainty")

        def edited() -> None:
            stated = {"value": self.as_value(value.text()), "u": self.as_value(u.text())}
            form.write(place, {key: x for key, x in stated.items() if x is not None} or None)

        for key, line in (("value", value), ("u", u)):
            line.setText(self.as_text(form.draft.get((*place, key))))
            line.setCursorPosition(0)
            line.textChanged.connect(edited)
        return [value, QLabel("u ="), u, unit_label(self.unit)]


def presence_box(form: Form, place: Place, label: str, fresh: Mapping[str, Any]) -> QCheckBox:
    """A tick box for a table that may be absent. It starts as `fresh`."""
    box = QCheckBox(label)
    box.setChecked(form.draft.get(place) is not None)

    def toggled(on: bool) -> None:
        if on:
            form.write(place, form.set_aside.pop(place, copy.deepcopy(fresh)))
        else:
            form.set_aside[place] = form.draft.get(place)
            form.write(place, None)
        form.rebuild()

    box.toggled.connect(toggled)
    return box


def remove_button(form: Form, place: Place, name: str) -> QToolButton:
    """Removes an entry of a list."""

    def drop() -> None:
        form.draft.remove(place)
        form.edited.emit()
        form.rebuild()

    button = QToolButton()
    button.setText("×")
    button.setToolTip("Remove this row")
    button.setAccessibleName(name)
    button.clicked.connect(drop)
    return button


def grid_in(holder: QWidget) -> QGridLayout:
    grid = QGridLayout(holder)
    grid.setSizeConstraint(QGridLayout.SizeConstraint.SetMinimumSize)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setSpacing(4)
    return grid


@dataclass
class Optional(Row):
    """A table that may be absent, and its `rows`. It starts as `fresh`."""

    fresh: Mapping[str, Any] | None = None
    rows: Sequence[Row] = ()

    def build(self, form: Form, table: Place) -> None:
        place = self.place(table)
        box = presence_box(form, place, self.label, self.fresh or {})
        form.add_row(None, [box], place, self.note)
        for row in self.rows if box.isChecked() else ():
            row.build(form, place)


@dataclass
class Grid(Row):
    """A list of tables, one a line."""

    columns: Sequence[Text] = ()

    def build(self, form: Form, table: Place) -> None:
        place = self.place(table)
        form.add_heading(self.label, self.note)
        holder, entries = QWidget(), form.draft.get(place) or []
        grid = grid_in(holder)
        for index in range(len(entries)):
            self._add_entry(form, grid, place, index)

        def append() -> None:
            form.write(place, [*entries, {}])
            form.rebuild(f"{self.columns[0].label}, row {len(entries) + 1}")

        add = QPushButton("Add a row")
        add.setAccessibleName(add.text())
        add.clicked.connect(append)
        grid.addWidget(add, len(entries) + 1, 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
        form.add_row(None, [holder], place, columns={c.key: c.label for c in self.columns})

    def _add_entry(self, form: Form, grid: QGridLayout, place: Place, index: int) -> None:
        at = 0
        for column in self.columns:
            widgets = column.widgets(form, (*place, index, column.key))
            fields = [each for each in widgets if isinstance(each, QLineEdit)]
            headings = (column.heading, "u" + column.heading.removeprefix(column.label))
            names = (column.label, f"{column.label} u")
            for field, heading, name in zip(fields, headings, names, strict=False):
                if index == 0:
                    grid.addWidget(QLabel(heading), 0, at)
                field.setAccessibleName(f"{name}, row {index + 1}")
                grid.addWidget(field, index + 1, at)
                grid.setColumnStretch(at, 1 if isinstance(column, Number) else 2)
                at += 1
        remove = remove_button(form, (*place, index), f"Remove row {index + 1}")
        grid.addWidget(remove, index + 1, at, Qt.AlignmentFlag.AlignLeft)
