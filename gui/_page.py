"""What the window expects of a page."""

from pathlib import Path

from PyQt6.QtWidgets import QWidget

from gui._context import Context


class Page(QWidget):
    """A splitter that has an object name keeps its position from one day to the next."""

    title = ""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context

    def unsaved(self) -> str:
        """What closing would drop, such as "the plan's edits". Empty if nothing."""
        return ""

    def open(self, path: Path) -> None:
        """Show a file of this page's kind, asking first if that would drop edits."""
