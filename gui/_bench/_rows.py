"""The kinds of row in a bench's forms. Each builds its widgets, and ties them to the draft."""

import copy
import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from gui._bench._draft import Place, Unreadable
from gui._forms import Choice, NumberField

if TYPE_CHECKING:
    from gui._bench._form import Form

_EXPONENTS = {"ppm": -6, "ns": -9, "µV": -6, "kHz": 3, "MΩ": 6, "pF": -12}


@dataclass
class Row:
    """`key` is dotted, and relative to the form's own table. `note` stands under the field."""

    key: str
    label: str
    note: str = ""

    def build(self, form: "Form", table: Place) -> None:
        place = (*table, *self.key.split("."))
        form.add_row(self.label, self.widgets(form, place), place, self.note)

    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
        raise NotImplementedError


@dataclass
class Heading(Row):
    def build(self, form: "Form", table: Place) -> None:
        form.add_heading(self.label, self.note)


@dataclass
class Text(Row):
    """Blank is stored as `blank`."""

    placeholder: str = ""
    blank: str | None = ""

    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
        field = QLineEdit(form.draft.get(place) or "")
        field.setPlaceholderText(self.placeholder)
        field.setCursorPosition(0)
        field.textChanged.connect(lambda text: form.write(place, text or self.blank))
        return [field]


@dataclass
class File(Row):
    kinds: str = ""

    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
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
class Lines(Row):
    """With `listed`, each line is an entry of a list."""

    listed: bool = False

    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
        given = form.draft.get(place) or ""
        field = QPlainTextEdit("\n".join(given) if self.listed else given)
        field.setTabChangesFocus(True)
        field.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        field.setFixedHeight(4 * field.fontMetrics().lineSpacing())

        def changed() -> None:
            text = field.toPlainText()
            lines = [line for line in text.split("\n") if line.strip()]
            form.write(place, lines if self.listed else text)

        field.textChanged.connect(changed)
        return [field]


@dataclass
class Date(Row):
    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
        given = form.draft.get(place)
        field = QLineEdit(given.text if isinstance(given, Unreadable) else str(given or ""))
        field.setPlaceholderText("YYYY-MM-DD")
        field.setMaximumWidth(_number_width(field))

        def changed(text: str) -> None:
            try:
                form.write(place, datetime.date.fromisoformat(text.strip()) if text else None)
            except ValueError:
                form.write(place, Unreadable(text, "write a date as 2030-01-31"))

        field.textChanged.connect(changed)
        return [field]


@dataclass
class Switch(Row):
    def build(self, form: "Form", table: Place) -> None:
        place = (*table, *self.key.split("."))
        box = QCheckBox(self.label)
        box.setChecked(bool(form.draft.get(place)))
        box.toggled.connect(partial(form.write, place))
        form.add_row("", [box], place, self.note)


@dataclass
class OneOf(Row):
    """`options` maps each value to its wording. With `free`, other text may be typed."""

    options: Mapping[Any, str] | None = None
    free: bool = False
    rebuilds: bool = False

    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
        given, options = form.draft.get(place), dict(self.options or {})
        options.setdefault(given, f"{given:g}" if isinstance(given, float) else str(given))
        values, box = list(options), Choice(letters=0)
        box.addItems(options.values())
        box.setEditable(self.free)
        box.setCurrentIndex(values.index(given))
        if self.free:
            box.setCompleter(None)
            box.editTextChanged.connect(partial(form.write, place))
        else:
            box.currentIndexChanged.connect(lambda index: form.write(place, values[index]))
        if self.rebuilds:
            box.currentIndexChanged.connect(lambda: form.rebuild())
        return [box]


def _number_width(field: QWidget) -> int:
    return field.fontMetrics().horizontalAdvance("0" * 16)


def _number_field(form: "Form", place: Place, unit: str, placeholder: str) -> NumberField:
    field = NumberField(placeholder, exponent=_EXPONENTS.get(unit, 0))
    field.setMaximumWidth(_number_width(field))
    if isinstance(given := form.draft.get(place), Unreadable):
        field.setText(given.text)
    else:
        field.set_value(given)
    return field


def _unit_label(unit: str) -> QLabel:
    label = QLabel(unit)
    label.setMinimumWidth(label.fontMetrics().horizontalAdvance("ppm "))
    return label


def _read(field: NumberField) -> float | Unreadable | None:
    return Unreadable(field.text(), field.problem()) if field.problem() else field.value()


@dataclass
class Number(Row):
    """The bench holds plain ratios and SI units, unless `shifted` is off: then it holds `unit`."""

    unit: str = ""
    placeholder: str = ""
    shifted: bool = True

    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
        field = _number_field(form, place, self.unit if self.shifted else "", self.placeholder)
        # Blank must not fall back on a default that the operator cannot see.
        blank = None if self.placeholder else Unreadable("", "is needed")
        field.edited.connect(
            lambda: form.write(place, blank if field.value() is None else _read(field))
        )
        return [field, _unit_label(self.unit)]


@dataclass
class Stated(Number):
    """A value and its standard uncertainty."""

    def widgets(self, form: "Form", place: Place) -> list[QWidget]:
        value = _number_field(form, (*place, "value"), self.unit, self.placeholder)
        u = _number_field(form, (*place, "u"), self.unit, self.placeholder)
        u.setAccessibleName(f"{self.label}, standard uncertainty")

        def edited() -> None:
            stated = {"value": _read(value), "u": _read(u)}
            form.write(place, None if stated == {"value": None, "u": None} else stated)

        value.edited.connect(edited)
        u.edited.connect(edited)
        return [value, QLabel("u ="), u, _unit_label(self.unit)]


@dataclass
class Optional(Row):
    """A table that may be absent. It starts as `fresh`."""

    fresh: Mapping[str, Any] | None = None
    rows: Sequence[Row] = ()

    def build(self, form: "Form", table: Place) -> None:
        place = (*table, *self.key.split("."))
        box = QCheckBox(self.label)
        box.setChecked(form.draft.get(place) is not None)

        def toggled(on: bool) -> None:
            if on:
                form.write(place, form.set_aside.pop(place, copy.deepcopy(self.fresh)))
            else:
                form.set_aside[place] = form.draft.get(place)
                form.write(place, None)
            form.rebuild()

        box.toggled.connect(toggled)
        form.add_row(None, [box], place, self.note)
        for row in self.rows if box.isChecked() else ():
            row.build(form, place)


@dataclass
class Table(Row):
    columns: Sequence[Text | Number] = ()

    def build(self, form: "Form", table: Place) -> None:
        place = (*table, self.key)
        form.add_heading(self.label, self.note)
        holder, entries = QWidget(), form.draft.get(place)
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for index in range(len(entries)):
            self._add_entry(form, grid, place, index)

        def append() -> None:
            entries.append({each.key: "" for each in self.columns if isinstance(each, Text)})
            form.edited.emit()
            form.rebuild(f"{self.columns[0].label}, row {len(entries)}")

        add = QPushButton("Add a row")
        add.setAccessibleName(add.text())
        add.clicked.connect(append)
        grid.addWidget(add, len(entries) + 1, 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
        form.add_row(None, [holder], place, columns={c.key: c.label for c in self.columns})

    def _add_entry(self, form: "Form", grid: QGridLayout, place: Place, index: int) -> None:
        at = 0
        for column in self.columns:
            widgets = column.widgets(form, (*place, index, column.key))
            fields = [each for each in widgets if isinstance(each, QLineEdit)]
            unit = f" ({column.unit})" if isinstance(column, Number) and column.unit else ""
            for field, heading, name in zip(
                fields, (column.label, "u"), (column.label, f"{column.label} u"), strict=False
            ):
                if index == 0:
                    grid.addWidget(QLabel(heading + unit), 0, at)
                field.setAccessibleName(f"{name}, row {index + 1}")
                grid.addWidget(field, index + 1, at)
                grid.setColumnStretch(at, 2 if isinstance(column, Text) else 1)
                at += 1

        def drop() -> None:
            form.draft.remove((*place, index))
            form.edited.emit()
            form.rebuild()

        remove = QToolButton()
        remove.setText("×")
        remove.setToolTip("Remove this row")
        remove.setAccessibleName(f"Remove row {index + 1}")
        remove.clicked.connect(drop)
        grid.addWidget(remove, index + 1, at, Qt.AlignmentFlag.AlignLeft)
