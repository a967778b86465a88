"""Every message and question since the window opened, with its time."""

import datetime

from PyQt6.QtWidgets import QPlainTextEdit

from gui._context import Context

_MOST_LINES = 2000
_LINES_SHOWN = 6


class MessageLog(QPlainTextEdit):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.setAccessibleName("Messages")
        self.setPlaceholderText("No messages yet.")
        self.setMaximumBlockCount(_MOST_LINES)
        self.setFixedHeight(_LINES_SHOWN * self.fontMetrics().lineSpacing() + 12)
        self._last = ""
        context.message.connect(self._add)
        context.asked.connect(lambda question: self._add("question", question.wording))
        self.hide()

    def _add(self, level: str, text: str) -> None:
        line = text if level == "note" else f"{level.capitalize()}: {text}"
        # A fault in painting comes again with every frame.
        if text and line != self._last:
            self._last = line
            self.appendPlainText(f"{datetime.datetime.now():%H:%M:%S}  {line}")
