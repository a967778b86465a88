"""A tab of the page, what it is shown, and what it can export."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PyQt6.QtWidgets import (
    QWidget,
)

from gui._context import Context
from gui._forms import Hint
from gui._latest import Latest
from gui._qt import Signal
from hil.readers import Recording
from hil.views import LoadedEntry

TYPING_MS = 200
# It takes the file, and whether the data is simulated.
SavePlot = Callable[[Path, bool], object]


@dataclass(frozen=True)
class Selection:
    """`channels` count from 1. `nominal` is in Hz, if the user gave one.

    `recording` has the probe factors applied, and `pairs` are a voltage's and a current's numbers.
    """

    loaded: LoadedEntry
    recording: Recording
    channels: tuple[int, ...]
    span: slice
    method: str
    nominal: float | None = None
    pairs: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True)
class Export:
    """`write` runs in the background. `name` ends the suggested file name."""

    name: str
    write: Callable[[Path], object]


class Panel(QWidget):
    """A tab. It does its work only while it is the one in view."""

    changed = Signal()  # what it can export

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.work, self.status = Latest(context), Hint(context)
        self.selection: Selection | None = None
        self.data: Export | None = None
        self.plot: SavePlot | None = None

    def select(self, selection: Selection | None) -> None:
        """Show this selection, or nothing."""
        self.selection = selection
        self.wait()
        self.status.clear()

    def wait(self) -> None:
        """What is shown is out of date, and a new selection follows."""
        self.work.cancel()
        self.offer(None, None)

    def offer(self, data: Export | None, plot: SavePlot | None) -> None:
        self.data, self.plot = data, plot
        self.changed.emit()


def channel_entries(selection: Selection | None) -> list[tuple[str, object]]:
    if selection is None:
        return []
    return [(selection.recording.channels[n - 1].name, n) for n in selection.channels]
