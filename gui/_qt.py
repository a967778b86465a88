"""PyQt6's stubs demand an argument of `pyqtSignal` that is optional, so we use it by this name."""

from typing import TYPE_CHECKING

from PyQt6.QtCore import pyqtSignal

if TYPE_CHECKING:

    def Signal(*types: type) -> pyqtSignal: ...
else:
    Signal = pyqtSignal
