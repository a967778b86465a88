"""The phasor diagram of the fundamentals."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF

from gui._context import Context
from gui._plots._picture import Picture, draw_advice
from gui._plots._series import with_unit
from hil.views import Trace, placings

# The longest arrow of each unit, as a share of the radius, so that a current in phase still shows.
_REACH = (1.0, 0.7, 0.5, 0.35)
_HEAD = 11
_CENTRE = Qt.AlignmentFlag.AlignCenter


class _Arrow(NamedTuple):
    colour: int
    name: str
    unit: str
    phasor: complex


class PhasorDiagram(Picture):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.advice = ""
        self.arrows: list[_Arrow] = []
        self.setAccessibleName("Phasor diagram")

    def show_traces(self, traces: Sequence[Trace]) -> None:
        self.arrows = [
            _Arrow(placing.phase, trace.name, trace.unit, trace.phasor)
            for trace, placing in zip(traces, placings(traces), strict=True)
            if trace.phasor
        ]
        self.setAccessibleDescription("; ".join(" ".join(row) for row in self.rows()))
        self.update()

    def rows(self) -> list[tuple[str, str, str]]:
        return [
            (name, with_unit(abs(z), unit), f"{math.degrees(cmath.phase(z)):z.3f}°")
            for _, name, unit, z in self.arrows
        ]

    def draw(self, painter: QPainter, box: QRectF) -> None:
        if not self.arrows:
            draw_advice(painter, box, self.advice, self.theme)
            return
        metrics = painter.fontMetrics()
        columns = zip(("", "rms", "Angle"), *self.rows(), strict=True)
        widths = [min(max(map(metrics.horizontalAdvance, each)) + 14, 150) for each in columns]
        table = sum(widths) + 22
        radius = max(
            min(box.height() / 2 - metrics.height() - 4, (box.width() - table) / 2 - 50), 25
        )
        left = box.left() + max(box.width() - table - 2 * radius - 110, 0) / 2
        centre = QPointF(left + radius + 40, box.center().y())
        self._draw_arrows(painter, centre, radius, self._draw_dial(painter, centre, radius))
        self._draw_table(
            painter, QPointF(box.right() - table - (left - box.left()), centre.y()), widths
        )

    def _draw_dial(self, painter: QPainter, centre: QPointF, radius: float) -> list[QRectF]:
        """Returns the places of its labels."""
        labels = []
        faint = self.theme.colour("muted")
        faint.setAlpha(60)
        painter.setPen(faint)
        for share in (0.5, 1):
            painter.drawEllipse(centre, radius * share, radius * share)
        for degrees in range(-150, 181, 30):
            way = cmath.rect(1, math.radians(degrees))
            painter.setPen(faint)
            painter.drawLine(centre, _at(centre, way * radius))
            if radius > 90 or degrees % 90 == 0:
                painter.setPen(self.theme.colour("muted"))
                spot = _at(centre, way * (radius + 10) + 12 * way.real)
                painter.drawText(_around(spot, 50, 20), _CENTRE, f"{degrees}°")
                labels.append(_around(spot, 36, 14))
        return labels

    def _draw_arrows(
        self, painter: QPainter, centre: QPointF, radius: float, taken: list[QRectF]
    ) -> None:
        longest: dict[str, float] = {}
        for _, _, unit, z in self.arrows:
            longest[unit] = max(longest.get(unit, 0.0), abs(z))
        reach = {unit: _REACH[min(i, len(_REACH) - 1)] for i, unit in enumerate(longest)}
        tips = [z / longest[unit] * reach[unit] * radius for _, _, unit, z in self.arrows]
        for (index, _, unit, _), tip in zip(self.arrows, tips, strict=True):
            self._draw_arrow(painter, centre, tip, self.theme.series(index), reach[unit] < 1)
        metrics = painter.fontMetrics()
        taken += [_around(_at(centre, tip * n / 12), 3, 3) for tip in tips for n in range(1, 13)]
        for (index, name, _, _), tip in zip(self.arrows, tips, strict=True):
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, 100)
            width, height = metrics.horizontalAdvance(text) + 4, metrics.height()
            way = tip / abs(tip)
            clear = abs(way.imag) * width / 2 + abs(way.real) * height / 2 + 6
            along = abs(way.real) * width / 2 + abs(way.imag) * height / 2
            beside = way * min(abs(tip), radius - along - 4)
            places = [
                _around(_at(centre, beside + side * 1j * way * clear), width, height)
                for side in ((1, -1, 2, -2) if way.imag * way.real > -0.01 else (-1, 1, -2, 2))
            ]
            places.insert(2, _around(_at(centre, tip + way * (along + 4)), width, height))
            places = [p for p in places if abs(tip) < 0.8 * radius or p is not places[2]]
            place = min(places, key=lambda p: sum(map(p.intersects, taken)))
            taken.append(place)
            painter.setPen(self.theme.series(index))
            painter.drawText(place, _CENTRE, text)

    def _draw_arrow(
        self, painter: QPainter, start: QPointF, tip: complex, colour: QColor, hollow: bool
    ) -> None:
        head = tip / abs(tip) * min(_HEAD, abs(tip))
        painter.setPen(QPen(colour, 2))
        painter.drawLine(start, _at(start, tip - head))
        painter.setPen(QPen(colour, 1.5))
        painter.setBrush(self.theme.colour("base") if hollow else colour)
        corners = (tip, tip - head * (1 + 0.36j), tip - head * (1 - 0.36j))
        painter.drawPolygon(QPolygonF([_at(start, corner) for corner in corners]))
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _draw_table(self, painter: QPainter, middle: QPointF, widths: list[int]) -> None:
        metrics = painter.fontMetrics()
        height = metrics.height() + 4
        shown = self.rows()[: max(self.height() // height - 5, 1)]
        top = middle.y() - height * (len(shown) + 4) / 2
        for place, row in enumerate([("", "rms", "Angle"), *shown]):
            x, y = middle.x() + 22, top + place * height
            if place:
                painter.setPen(QPen(self.theme.series(self.arrows[place - 1].colour), 2))
                painter.drawLine(QPointF(x - 21, y + height / 2), QPointF(x - 7, y + height / 2))
            painter.setPen(self.theme.colour("text" if place else "muted"))
            for column, (text, width) in enumerate(zip(row, widths, strict=True)):
                side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)
                painter.drawText(
                    QRectF(x, y, width, height), side | Qt.AlignmentFlag.AlignVCenter, text
                )
                x += width
        painter.setPen(self.theme.colour("muted"))
        note = QRectF(middle.x(), top + (len(shown) + 1.5) * height, sum(widths) + 22, 4 * height)
        text = "Anticlockwise leads. Each unit has its own scale."
        painter.drawText(note, Qt.TextFlag.TextWordWrap, text)


def _at(origin: QPointF, offset: complex) -> QPointF:
    return origin + QPointF(offset.real, -offset.imag)


def _around(centre: QPointF, width: float, height: float) -> QRectF:
    return QRectF(centre.x() - width / 2, centre.y() - height / 2, width, height)
