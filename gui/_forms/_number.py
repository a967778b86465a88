"""A field for a number that belongs to no draft."""

import math

from PyQt6.QtCore import QSize
from PyQt6.QtWidgets import QLineEdit

from gui._qt import Signal
from hil._numbers import format_number, parse_number


class NumberField(QLineEdit):
    """An optional number.

    `edited` follows every change of the text but those of `set_value`.
    """

    edited = Signal()

    def __init__(self, placeholder: str = "") -> None:
        super().__init__()
        self._setting = False
        self.setPlaceholderText(placeholder)
        self.textChanged.connect(self._changed)

    def value(self) -> float | None:
        """None if blank. NaN, which no model accepts, if the text is no number: see `problem`."""
        try:
            return self._parsed()
        except ValueError:
            return math.nan

    def problem(self) -> str:
        """Why the text is no number. Empty if it is one, or is blank."""
        try:
            self._parsed()
        except ValueError as error:
            return str(error)
        return ""

    def set_value(self, value: float | None) -> None:
        self._setting = True
        self.setText(format_number(value))
        self.setCursorPosition(0)
        self._setting = False

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 12), super().sizeHint().height())

    def _parsed(self) -> float | None:
        return parse_number(self.text()) if self.text().strip() else None

    def _changed(self) -> None:
        if not self._setting:
            self.edited.emit()
