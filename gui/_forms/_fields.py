"""The rows that hold one value. Each reads and writes it as text, in a form or in a cell."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCompleter, QLabel, QLineEdit, QPlainTextEdit, QSizePolicy, QWidget

from gui._forms._choice import Choice
from gui._forms._draft import Place, Unreadable
from gui._forms._form import Form, Row
from hil._numbers import format_number, parse_number

_EXPONENTS = {
    "ppm": -6,
    "µs": -6,
    "ns": -9,
    "µV": -6,
    "kHz": 3,
    "MΩ": 6,
    "pF": -12,
    "nS": -9,
    "nH": -9,
    "µΩ": -6,
}


@dataclass
class Text(Row):
    """A line of text, and the base of every field. `width` is its column's, in a table.

    Blank leaves the key out. If it is `needed`, blank is a problem, so that it cannot fall back on
    a default that the operator does not see.
    """

    _: KW_ONLY
    placeholder: str = ""
    needed: bool = False
    capitals: bool = False
    suggestions: Sequence[str] = ()
    width: int = 110

    @property
    def heading(self) -> str:
        return self.label

    def as_text(self, value: Any) -> str:
        if isinstance(value, Unreadable):
            return value.text
        return "" if value is None else self._write(value)

    def as_value(self, text: str) -> Any:
        if not text.strip():
            return Unreadable(text, "is needed", self.label) if self.needed else None
        try:
            return self._read(text.strip())
        except ValueError as error:
            return Unreadable(text, str(error), self.label)

    def _write(self, value: Any) -> str:
        return str(value)

    def _read(self, text: str) -> Any:
        return text.upper() if self.capitals else text

    def editor(self, parent: QWidget | None = None) -> QLineEdit:
        line = QLineEdit(parent)
        line.setAccessibleName(self.label)
        line.setPlaceholderText(self.placeholder)
        if self.suggestions:
            completer = QCompleter(self.suggestions, line)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            line.setCompleter(completer)
        return line

    def bound(self, form: Form, place: Place) -> QLineEdit:
        """A field that shows the draft's value, and writes to it."""
        line = form.lines[place] = self.editor()
        line.setText(self.as_text(form.draft.get(place)))
        line.setCursorPosition(0)
        line.textChanged.connect(lambda text: form.write(place, self.as_value(text)))
        return line

    def widgets(self, form: Form, place: Place) -> list[QWidget]:
        return [self.bound(form, place)]


@dataclass
class Lines(Text):
    """With `listed`, each line is an entry of a list."""

    _: KW_ONLY
    listed: bool = False
    height: int = 3

    def _write(self, value: Any) -> str:
        return "\n".join(value) if self.listed else str(value)

    def _read(self, text: str) -> Any:
        return [line for line in text.split("\n") if line.strip()] if self.listed else text

    def widgets(self, form: Form, place: Place) -> list[QWidget]:
        box = QPlainTextEdit(self.as_text(form.draft.get(place)))
        box.setTabChangesFocus(True)
        box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        box.setFixedHeight(self.height * box.fontMetrics().lineSpacing() + 14)
        box.textChanged.connect(lambda: form.write(place, self.as_value(box.toPlainText())))
        return [box]


@dataclass
class Number(Text):
    """The draft holds plain ratios and SI units, unless `shifted` is off: then it holds `unit`.

    A `whole` number is stored as an int if it is one, and the model refuses any other.
    """

    unit: str = ""
    _: KW_ONLY
    whole: bool = False
    shifted: bool = True

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def _exponent(self) -> int:
        return _EXPONENTS.get(self.unit, 0) if self.shifted else 0

    def _write(self, value: Any) -> str:
        return format_number(value, self._exponent)

    def _read(self, text: str) -> Any:
        value = parse_number(text, self._exponent, unit=self.unit)
        return int(value) if self.whole and value.is_integer() else value

    def widgets(self, form: Form, place: Place) -> list[QWidget]:
        return [narrow(self.bound(form, place)), unit_label(self.unit)]


@dataclass
class Date(Text):
    placeholder: str = field(default="YYYY-MM-DD", kw_only=True)

    def _read(self, text: str) -> Any:
        try:
            return datetime.date.fromisoformat(text)
        except ValueError:
            raise ValueError("write a date as 2030-01-31") from None

    def widgets(self, form: Form, place: Place) -> list[QWidget]:
        return [narrow(self.bound(form, place))]


@dataclass
class Several(Text):
    """A list of `item`s. A comma parts them only before a space, since it may be a decimal one."""

    item: Text = field(kw_only=True)

    def _write(self, value: Any) -> str:
        return "; ".join(map(self.item.as_text, value))

    def _read(self, text: str) -> Any:
        parts = (each.strip() for each in re.split(r";|,\s", text))
        return [self.item._read(each) for each in parts if each]


@dataclass
class OneOf(Text):
    """`options` maps each value to its wording. With `free`, other text may be typed.

    With `rebuilds`, the form's other rows depend on it.
    """

    options: Mapping[Any, str] = field(default_factory=dict)
    _: KW_ONLY
    free: bool = False
    rebuilds: bool = False

    def as_text(self, value: Any) -> str:
        if value in self.options:
            return self.options[value]
        return f"{value:g}" if isinstance(value, float) else super().as_text(value)

    def _read(self, text: str) -> Any:
        return next((value for value, words in self.options.items() if words == text), text)

    def choice(self, parent: QWidget | None = None) -> Choice:
        options = ((words, value) for value, words in self.options.items())
        return Choice(self.label, options, letters=3, parent=parent)

    def widgets(self, form: Form, place: Place) -> list[QWidget]:
        given, box, values = form.draft.get(place), self.choice(), list(self.options)
        if given not in values:  # it is never changed in silence
            values.append(given)
            box.addItem(self.as_text(given))
        box.setEditable(self.free)
        box.setCurrentIndex(values.index(given))
        if self.free:
            box.setCompleter(None)
            box.editTextChanged.connect(lambda text: form.write(place, self.as_value(text)))
        else:
            box.currentIndexChanged.connect(lambda index: form.write(place, values[index]))
        if self.rebuilds:
            box.currentIndexChanged.connect(lambda: form.rebuild())
        return [box]


def narrow(line: QLineEdit) -> QLineEdit:
    line.setMaximumWidth(line.fontMetrics().horizontalAdvance("0" * 16))
    return line


def unit_label(unit: str) -> QLabel:
    label = QLabel(unit)
    label.setMinimumWidth(label.fontMetrics().horizontalAdvance("ppm "))
    return label
