"""Numbers as people type them."""

import math
import re
from decimal import Decimal

from PyQt6.QtCore import QSize
from PyQt6.QtWidgets import QLineEdit

from gui._qt import Signal

_PREFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "M": 6, "G": 9}
_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:[eE]([+-]?\d{1,3}))? ?(\D?)", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def parse_number(text: str, exponent: int = 0) -> float | None:
    """The number times 10**exponent, rounded only once. None if blank; ValueError if no number."""
    text = text.strip().replace("−", "-")
    if not text:
        return None
    found = _NUMBER.fullmatch(text)
    if not found or (found[3] and found[3] not in _PREFIXES):
        raise ValueError(f"“{text[:30]}” is not a number; write it as 0.25, 2.5e-1 or 250m")
    digits = found[1]
    if _THOUSANDS.fullmatch(digits):
        either = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise ValueError(f"“{digits}” can be read in two ways; write {either}")
    power = int(found[2] or 0) + _PREFIXES.get(found[3], 0) + exponent
    value = float(f"{digits.replace(',', '.')}e{power}")
    if math.isinf(value):
        raise ValueError(f"“{text[:30]}” is too large")
    return value


def format_number(value: float | None, exponent: int = 0) -> str:
    """The shortest text that `parse_number` reads back as exactly this value."""
    if value is None:
        return ""
    if not value:
        return "0"
    number = Decimal(repr(float(value))).scaleb(-exponent).normalize()
    return f"{number:f}" if -6 <= number.adjusted() < 9 else f"{number:e}".replace("+", "")


class NumberField(QLineEdit):
    """An optional number. With `exponent=-6` it shows 12e-6 as 12, for a label that says ppm.

    `edited` follows every change of the text but those of `set_value`.
    """

    edited = Signal()

    def __init__(self, placeholder: str = "", *, exponent: int = 0) -> None:
        super().__init__()
        self._exponent = exponent
        self._setting = False
        self.setPlaceholderText(placeholder)
        self.textChanged.connect(self._changed)

    def value(self) -> float | None:
        """None if blank. NaN, which no model accepts, if the text is no number: see `problem`."""
        try:
            return parse_number(self.text(), self._exponent)
        except ValueError:
            return math.nan

    def problem(self) -> str:
        """Why the text is no number. Empty if it is one, or is blank."""
        try:
            parse_number(self.text(), self._exponent)
        except ValueError as error:
            return str(error)
        return ""

    def set_value(self, value: float | None) -> None:
        self._setting = True
        self.setText(format_number(value, self._exponent))
        self.setCursorPosition(0)
        self._setting = False

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 12), super().sizeHint().height())

    def _changed(self) -> None:
        if not self._setting:
            self.edited.emit()
