"""The main figures, large enough to read from the bench."""

from collections.abc import Sequence

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QFont, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from gui._qt import Signal
from gui._results._list import VERDICTS
from gui._theme import Theme
from hil.views import Readout, main_figures

_LARGE = 1.7
_GAP, _INSET = 6, 7
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Figures(QWidget):
    """As many as fit whole. `clicked` gives a quantity's name."""

    clicked = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.rows: Sequence[Readout] = ()
        self._large = QFont(self.font())
        self._large.setPointSizeF(self._large.pointSizeF() * _LARGE)
        self._large.setBold(True)
        lines = 2 * self.fontMetrics().height() + QFontMetricsF(self._large).height()
        self.setFixedHeight(round(lines) + 8)
        self.setAccessibleName("Main figures")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        theme.changed.connect(self.update)
        self.hide()

    def show_readouts(self, rows: Sequence[Readout]) -> None:
        self.rows = main_figures(rows)
        self.setAccessibleDescription("; ".join(f"{r.label} {_amount(r)}" for r in self.rows))
        self.setVisible(bool(self.rows))
        self.update()

    def tiles(self) -> list[tuple[QRectF, Readout]]:
        large, small = QFontMetricsF(self._large), QFontMetricsF(self.font())
        widths: list[float] = []
        for row in self.rows:
            words = max(map(small.horizontalAdvance, (row.label[:30], f"{row.spread}  ✓ pass")))
            width = max(large.horizontalAdvance(_amount(row)), words) + 2 * _INSET + _GAP
            if widths and sum(widths) + width > self.width() + _GAP:
                break
            widths.append(width)
        spare = (self.width() + _GAP - sum(widths)) / max(len(widths), 3)
        tiles, left = [], 0.0
        for row, width in zip(self.rows, widths, strict=False):
            tiles.append((QRectF(left, 0, width + spare - _GAP, self.height()), row))
            left += width + spare
        return tiles

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colour, line = self._theme.colour, self.fontMetrics().height()
        with QPainter(self) as painter:
            for tile, row in self.tiles():
                painter.fillRect(tile, colour("error tint" if row.verdict == "fail" else "base"))
                box = tile.adjusted(_INSET, 4, -_INSET, -4)
                top = QRectF(box.left(), box.top(), box.width(), line)
                bottom = top.translated(0, box.height() - line)
                painter.setFont(self._large)
                painter.setPen(colour("text" if self.isEnabled() else "disabled"))
                painter.drawText(box, _LEFT, _amount(row))
                painter.setFont(self.font())
                painter.setPen(colour("muted"))
                painter.drawText(top, _LEFT, row.label)
                painter.drawText(bottom, _LEFT, row.spread)
                if row.verdict:
                    painter.setPen(colour(VERDICTS[row.verdict].colour))
                    painter.drawText(bottom, _RIGHT, VERDICTS[row.verdict].text)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        for tile, row in self.tiles():
            if event and tile.contains(event.position()):
                self.clicked.emit(row.name)


def _amount(row: Readout) -> str:
    return f"{row.value}°" if row.unit == "°" else f"{row.value} {row.unit}".strip()
