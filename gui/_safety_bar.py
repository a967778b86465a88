"""The strip that every page shares: the output's state, SIMULATED, and Output Off."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QWidget

from gui._context import Context
from gui._theme import SIMULATED_COLOUR

_SHORTCUT = "F12"

_STATES = {
    "off": "○ Output is off",
    "on": "● OUTPUT ON",
    "unknown": "? Output unknown",
    "danger": "▲ OUTPUT MAY BE LIVE",
}
# A live output is a band across the strip, the same in both themes. Any other is plain words.
_BANDS = {
    "on": "background: #F0E442; color: black;",
    "danger": "background: #F0E442; color: #8E1B00;",
}
_BADGE = f"background: {SIMULATED_COLOUR}; color: black; font-weight: bold; padding: 2px 6px;"
_BUTTON = """
QPushButton { background: #B3261E; color: white; font-weight: bold; font-size: 13pt;
              border: 2px solid #7A1712; border-radius: 6px; padding: 7px 14px; }
QPushButton:hover { background: #C9342B; }
QPushButton:pressed { background: #7A1712; }
QPushButton:focus { border-color: #F0E442; }
"""


def simulated_badge() -> QLabel:
    badge = QLabel("SIMULATED")
    badge.setStyleSheet(_BADGE)
    return badge


class SafetyBar(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._bench = context.bench
        self._over_real_data = False
        self.simulated = simulated_badge()
        self.simulated.setToolTip("No real instrument takes part")
        self.state = QLabel()
        self.state.setAccessibleName("State of the output")
        self.state.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.state.setWordWrap(True)
        font = self.state.font()
        font.setBold(True)
        self.state.setFont(font)
        self.off = QPushButton(f"Output Off  ({_SHORTCUT})")
        self.off.setStyleSheet(_BUTTON)
        self.off.pressed.connect(self._bench.output_off)
        everywhere = Qt.ShortcutContext.ApplicationShortcut
        key = QShortcut(QKeySequence(_SHORTCUT), self, self._bench.output_off, context=everywhere)
        key.setAutoRepeat(False)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.state, 1)
        row.addWidget(self.simulated, 0, Qt.AlignmentFlag.AlignVCenter)
        row.addWidget(self.off)
        self._bench.changed.connect(self._refresh)
        self._refresh()

    def stand_over(self, real_data: bool) -> None:
        """The badge is the bench's, but above real data it would be read as the data's."""
        self._over_real_data = real_data
        self._refresh()

    def _refresh(self) -> None:
        bench = self._bench
        control = bench.bench.calibrator.control
        text = _STATES[bench.output]
        if control == "hand":
            text += "\nSet by hand: this program cannot switch it off"
        elif control == "none":
            text = "? No source: nothing is switched\nThe leads may be live"
        self.off.setText(f"{'Output Off' if control == 'bus' else 'Stop'}  ({_SHORTCUT})")
        if bench.simulated and self._over_real_data:
            text += "\non the simulated bench"
        self.simulated.setVisible(bench.simulated and not self._over_real_data)
        if text != self.state.text():
            self.state.setText(text)
            self.state.setStyleSheet(_BANDS.get(bench.output, ""))
