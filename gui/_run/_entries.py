"""How each key of a plan is shown as text and read back, in a cell or in a form."""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PyQt6.QtWidgets import (
    QFormLayout,
    QGroupBox,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
    QWidget,
)

from gui._forms import Choice, parse_number
from gui._run._draft import Draft, Table, fetch, store


def number(text: str) -> Any:
    try:
        return parse_number(text)
    except ValueError:
        return text


def whole(text: str) -> Any:
    value = number(text)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def date(text: str) -> Any:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        return f"{text} "  # bare digits would pass for a time stamp


def power_factor(text: str) -> str:
    return text.replace(",", ".")


def several(read: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    """A comma parts values only before a space, since it may be a decimal comma."""
    return lambda text: [read(each.strip()) for each in re.split(r";|,\s", text) if each.strip()]


def as_text(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(as_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)


@dataclass(frozen=True)
class Entry:
    """A dotted `place` in a table. `choices` maps values to words; None is the default."""

    label: str
    place: str
    read: Callable[[str], Any] = str
    empty: str = ""
    choices: Mapping[Any, str] = field(default_factory=dict)
    suggestions: Sequence[str] = ()
    lines: int = 1
    width: int = 110

    def text(self, table: Table) -> str:
        value = fetch(table, self.place)
        return self.choices.get(value, as_text(value)) if self.choices else as_text(value)

    def choice(self, parent: QWidget | None = None) -> Choice:
        options = ((words, value) for value, words in self.choices.items())
        return Choice(self.label, options, parent=parent)

    def enter(self, table: Table, text: str) -> None:
        if self.choices:
            value = next((key for key, words in self.choices.items() if words == text), text)
        else:
            value = self.read(text.strip()) if text.strip() else None
        store(table, self.place, value)


class Form(QGroupBox):
    """Fields for the whole plan, or for the part of it that `show_table` was given."""

    def __init__(self, title: str, draft: Draft, entries: Sequence[Entry]) -> None:
        super().__init__(title)
        self._draft, self._entries = draft, entries
        self._table: Table | None = None
        self.fields: dict[str, Choice | QLineEdit | QPlainTextEdit] = {}
        self.rows = QFormLayout(self)
        for entry in entries:
            widget = self.fields[entry.place] = self._field(entry)
            widget.setAccessibleName(entry.label)
            self.rows.addRow(entry.label, widget)
        draft.replaced.connect(self.show_table)
        self.show_table()

    def show_table(self, table: Table | None = None) -> None:
        self._table = None
        table = self._draft.data if table is None else table
        for entry in self._entries:
            widget, text = self.fields[entry.place], entry.text(table)
            if isinstance(widget, Choice):
                if widget.findText(text) < 0:
                    widget.addItem(text)
                widget.setCurrentText(text)
            elif isinstance(widget, QLineEdit):
                widget.setText(text)
                widget.setCursorPosition(0)
            else:
                widget.setPlainText(text)
        self._table = table

    def _field(self, entry: Entry) -> Choice | QLineEdit | QPlainTextEdit:
        enter = partial(self._enter, entry)
        if entry.choices:
            choice = entry.choice()
            choice.currentTextChanged.connect(enter)
            return choice
        if entry.lines > 1:
            box = QPlainTextEdit()
            box.setTabChangesFocus(True)
            box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            box.setFixedHeight(entry.lines * box.fontMetrics().lineSpacing() + 14)
            box.textChanged.connect(lambda: enter(box.toPlainText()))
            return box
        line = QLineEdit()
        line.setPlaceholderText(entry.empty)
        line.textChanged.connect(enter)
        return line

    def _enter(self, entry: Entry, text: str) -> None:
        if self._table is not None:
            entry.enter(self._table, text)
            self._draft.changed.emit()
