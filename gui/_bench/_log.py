"""The latest traffic on the bus."""

from collections import deque
from collections.abc import Mapping
from typing import Any

from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QFontDatabase, QHideEvent, QShowEvent
from PyQt6.QtWidgets import QPlainTextEdit

_MOST_LINES = 2000
_LINES_A_TICK = 400
_TICK_MS = 100
_ARROWS = {"write": "←", "read": "→"}


class BusLog(QPlainTextEdit):
    """It does nothing while hidden: `entries` is bounded, and keeps the latest."""

    def __init__(self, entries: deque[dict[str, object]]) -> None:
        super().__init__()
        self._entries = entries
        self.setReadOnly(True)
        self.setUndoRedoEnabled(False)
        self.setTabChangesFocus(True)
        self.setMaximumBlockCount(_MOST_LINES)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setAccessibleName("Bus log")
        self.setPlaceholderText("Nothing has been sent yet.")
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._drain)

    def showEvent(self, event: QShowEvent | None) -> None:
        super().showEvent(event)
        self._timer.start(_TICK_MS)

    def hideEvent(self, event: QHideEvent | None) -> None:
        self._timer.stop()

    def _drain(self) -> None:
        waiting = len(self._entries)
        lines = ["… earlier traffic was not kept"] if waiting == self._entries.maxlen else []
        lines += [_line(self._entries.popleft()) for _ in range(min(waiting, _LINES_A_TICK))]
        if lines:
            self.appendPlainText("\n".join(lines))


def _line(entry: Mapping[str, Any]) -> str:
    operation = entry.get("op", "")
    words = [_ARROWS.get(operation, operation)]
    words += [entry[key] for key in ("address", "text", "status") if key in entry]
    if "bytes" in entry:
        words.append(f"[{entry['bytes']} bytes]")
    if "error" in entry:
        words += [f"FAILED ({entry['error']})", entry.get("detail", "")]
    said = " ".join(" ".join(map(str, words)).split())
    return f"{entry.get('t', 0):7.3f} s {entry.get('instrument', ''):13} {said}"
