"""What the window expects of a page."""

from pathlib import Path

from PyQt6.QtWidgets import QWidget

from gui._context import Context
from gui._qt import Signal


class Page(QWidget):
    """A splitter that has an object name keeps its position from one day to the next."""

    title = ""
    data_changed = Signal()  # `shows_real_data` may have changed

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context

    def heightForWidth(self, width: int) -> int:
        # Once a page holds wrapped text, a scroll area would give it its preferred height.
        return self.minimumSizeHint().height()

    def shows_real_data(self) -> bool:
        """Whether what is on show was measured by real instruments."""
        return False

    def unsaved(self) -> str:
        """What closing would drop, such as "the plan's edits". Empty if nothing."""
        return ""

    def open(self, path: Path) -> None:
        """Show a file of this page's kind, asking first if that would drop edits."""
