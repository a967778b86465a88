"""A plot's legend or readout: plain text that wraps, and never makes the plot wider."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol

_GAP = 16
_KEY = 20
_MOST_LINES = 6


@dataclass(frozen=True)
class Phrase:
    """`key` is a series' colour, drawn before the text as its `mark`: a style or a symbol."""

    text: str
    key: QColor | None = None
    mark: str = "line"


class Caption(pg.GraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        self._rows: Sequence[Sequence[Phrase]] = ()
        self._colour = QColor()
        self.setMinimumWidth(0)

    def text(self) -> str:
        return "\n".join("; ".join(phrase.text for phrase in row) for row in self._rows)

    def say(self, rows: Sequence[Sequence[Phrase]], colour: QColor) -> None:
        if (rows, colour) != (self._rows, self._colour):
            self._rows, self._colour = rows, colour
            self._fit()
            self.update()

    def resizeEvent(self, event: Any) -> None:
        self._fit()

    def _fit(self) -> None:
        height = max((box.bottom() for box, _ in self._placed()), default=0)
        if height != self.maximumHeight():
            self.setFixedHeight(height)

    def _placed(self) -> Iterator[tuple[QRectF, Phrase]]:
        metrics, room = QFontMetricsF(self.font()), max(self.size().width(), 100)
        height, line = metrics.height() + 1, 0
        for row in self._rows:
            x = 0.0
            for phrase in row:
                width = metrics.horizontalAdvance(phrase.text) + 1
                if phrase.key is not None:
                    width += _KEY
                if x and x + width > room:
                    x, line = 0.0, line + 1
                if line >= _MOST_LINES:
                    return
                yield QRectF(x, line * height, min(width, room), height), phrase
                x += width + _GAP
            line += 1

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setFont(self.font())
        metrics = QFontMetricsF(self.font())
        for box, phrase in self._placed():
            if phrase.key is not None:
                _draw_key(painter, QPointF(box.left() + 7, box.center().y()), phrase)
                box.setLeft(box.left() + _KEY)
            painter.setPen(self._colour)
            text = metrics.elidedText(phrase.text, Qt.TextElideMode.ElideRight, box.width() + 1)
            painter.drawText(QPointF(box.left(), box.top() + metrics.ascent()), text)


def _draw_key(painter: QPainter, centre: QPointF, phrase: Phrase) -> None:
    painter.save()
    painter.translate(centre)
    if phrase.mark in ("line", "dashes"):
        style = Qt.PenStyle.DotLine if phrase.mark == "dashes" else Qt.PenStyle.SolidLine
        painter.setPen(pg.mkPen(phrase.key, width=2, style=style))
        painter.drawLine(-7, 0, 7, 0)
    else:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        symbol = "s" if phrase.mark == "bars" else phrase.mark
        drawSymbol(painter, symbol, 9, pg.mkPen(None), pg.mkBrush(phrase.key))
    painter.restore()
