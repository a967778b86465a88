"""A drop-down list."""

from collections.abc import Iterable
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QComboBox, QWidget


class Choice(QComboBox):
    """A list of (label, value), at least `letters` wide whatever its labels.

    The mouse wheel cannot change it in passing.
    """

    def __init__(
        self,
        name: str = "",
        options: Iterable[tuple[str, Any]] = (),
        *,
        letters: int = 10,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.offer(options)

    def offer(self, options: Iterable[tuple[str, Any]]) -> None:
        """Replace the options with no signal, and keep the choice if it is still there."""
        chosen = self.currentText()
        self.blockSignals(True)
        self.clear()
        for label, value in options:
            self.addItem(label, value)
        self.setCurrentIndex(max(self.findText(chosen), 0))
        self.blockSignals(False)

    def choose(self, value: Any) -> None:
        """A value that is not offered is added, so that it is never changed in silence."""
        values = [self.itemData(index) for index in range(self.count())]
        if value not in values:
            values.append(value)
            self.addItem(str(value), value)
        self.setCurrentIndex(values.index(value))

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event:
            event.ignore()
