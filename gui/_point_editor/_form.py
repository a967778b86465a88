"""What the editor's forms share."""

from collections.abc import Iterable
from typing import Any

from PyQt6.QtWidgets import QGridLayout, QLabel, QWidget

from gui._context import Context
from gui._forms import Choice, Hint, NumberField
from gui._qt import Signal
from hil.acquisition import ImpossibleSetting

Data = dict[str, Any]


class Form(QWidget):
    """A grid of fields. `hints` says where a problem is shown, by the point's key at fault."""

    edited = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.hints: dict[str, Hint] = {}
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(4)

    def number(self, name: str, placeholder: str = "", exponent: int = 0) -> NumberField:
        field = NumberField(placeholder, exponent=exponent)
        field.setAccessibleName(name)
        field.setMinimumWidth(field.fontMetrics().horizontalAdvance("0" * 6))
        field.edited.connect(self.edited)
        return field

    def choice(self, name: str, options: Iterable[tuple[str, Any]] = ()) -> Choice:
        choice = Choice(name, options, letters=3)
        choice.activated.connect(self.edited)
        return choice

    def labelled(self, row: int, column: int, text: str, field: QWidget, span: int = 1) -> None:
        label = QLabel(text)
        label.setBuddy(field)
        self.grid.addWidget(label, row, column)
        self.grid.addWidget(field, row, column + 1, 1, span)

    def hint(self, row: int, *keys: str) -> Hint:
        hint = Hint(self.context)
        self.grid.addWidget(hint, row, 0, 1, -1)
        self.hints |= dict.fromkeys(keys, hint)
        return hint


def read(field: NumberField, setting: str) -> float | None:
    if problem := field.problem():
        raise ImpossibleSetting(f"{field.accessibleName()}: {problem}", setting)
    return field.value()


def read_count(field: NumberField, setting: str) -> float | None:
    """An int where the number is whole. The model refuses any other."""
    value = read(field, setting)
    return int(value) if value is not None and value.is_integer() else value


def given(**values: Any) -> Data:
    return {key: value for key, value in values.items() if value is not None}


def unit_of(channel: str) -> str:
    return "V" if channel.endswith("voltage") else "A"


def spoken(channel: str) -> str:
    return channel.replace(".", " ")
