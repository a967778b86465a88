"""The strip that every page shares: the output's state, SIMULATED, and Output Off."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QWidget

from gui._context import Context
from gui._theme import SIMULATED_COLOUR

_SHORTCUT = "F12"

# Text, background and foreground, the same in both themes.
_STATES = {
    "off": ("○ Output is off", "#0072B2", "white"),
    "on": ("● OUTPUT ON", "#F0E442", "black"),
    "unknown": ("? Output unknown", "#62666D", "white"),
    "danger": ("▲ OUTPUT MAY BE LIVE", "#F0E442", "#8E1B00"),
}
_BADGE = "background: {}; color: {}; font-weight: bold; border-radius: 4px; padding: 0 14px;"
_BUTTON = """
QPushButton { background: #B3261E; color: white; font-weight: bold; font-size: 13pt;
              border: 2px solid #7A1712; border-radius: 6px; padding: 8px 22px; }
QPushButton:hover { background: #C9342B; }
QPushButton:pressed { background: #7A1712; }
QPushButton:focus { border-color: #F0E442; }
"""


class SafetyBar(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._bench = context.bench
        self.simulated = QLabel("SIMULATED")
        self.simulated.setStyleSheet(_BADGE.format(SIMULATED_COLOUR, "black"))
        self.simulated.setToolTip("No real instrument takes part")
        self.state = QLabel()
        self.state.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.state.setMinimumWidth(self.fontMetrics().horizontalAdvance(_STATES["danger"][0]) + 56)
        self.off = QPushButton(f"Output Off  ({_SHORTCUT})")
        self.off.setStyleSheet(_BUTTON)
        self.off.pressed.connect(self._bench.output_off)
        everywhere = Qt.ShortcutContext.ApplicationShortcut
        key = QShortcut(QKeySequence(_SHORTCUT), self, self._bench.output_off, context=everywhere)
        key.setAutoRepeat(False)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.simulated, self.state, self.off):
            row.addWidget(widget)
        self._bench.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        text, *colours = _STATES[self._bench.output]
        self.simulated.setVisible(self._bench.simulated)
        if text != self.state.text():
            self.state.setText(text)
            self.state.setStyleSheet(_BADGE.format(*colours))
