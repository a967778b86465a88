"""A quantity's uncertainty budget as horizontal bars."""

import math
from typing import NamedTuple

from PyQt6.QtCore import QRectF, QSize, Qt
from PyQt6.QtGui import QPainter

from gui._context import Context
from gui._plots._picture import Picture, draw_advice
from gui._plots._series import with_unit
from hil.analysis import Quantity
from hil.report import quantity_label, round_result, unit_symbol

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Bar(NamedTuple):
    """`type` is "A" or "B", or empty for the bar that combines the smallest."""

    source: str
    type: str
    standard_uncertainty: float


class BudgetChart(Picture):
    """The largest contributions first. Those that do not fit are combined in the last bar."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.advice = "Choose a quantity to see its uncertainty budget."
        self.name = ""
        self.quantity: Quantity | None = None
        self.setMinimumSize(240, 90)
        self.setAccessibleName("Uncertainty budget")

    def sizeHint(self) -> QSize:
        return QSize(520, 300)

    def show_quantity(self, name: str, quantity: Quantity | None) -> None:
        self.name, self.quantity = name, quantity
        lines = (f"{source}: {self._amount(u)}" for source, _, u in self.bars(10))
        self.setAccessibleDescription("; ".join(lines))
        self.update()

    def clear(self) -> None:
        self.show_quantity("", None)

    def bars(self, most: int) -> list[Bar]:
        budget = self.quantity.budget if self.quantity else ()
        bars = [Bar(each.source, each.type, abs(each.standard_uncertainty)) for each in budget]
        bars.sort(key=lambda bar: -bar.standard_uncertainty)
        if len(bars) > most:
            rest = bars[most - 1 :]
            bars[most - 1 :] = [Bar(f"{len(rest)} others", "", math.hypot(*(u for *_, u in rest)))]
        return bars

    def _unit(self) -> str:
        return unit_symbol(self.quantity.unit if self.quantity else "")

    def _amount(self, u: float) -> str:
        return with_unit(float(f"{u:.2g}"), self._unit())

    def draw(self, painter: QPainter, box: QRectF) -> None:
        quantity, theme = self.quantity, self.theme
        if quantity is None:
            draw_advice(painter, box, self.advice, theme)
            return
        metrics = painter.fontMetrics()
        height = metrics.height() + 5

        def write(text: str, x: float, row: float, width: float, side: Qt.AlignmentFlag) -> None:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(width))
            painter.drawText(QRectF(x, box.top() + row * height, width, height), side, text)

        value, expanded = round_result(quantity.value, quantity.expanded_uncertainty)
        result = f"{value} ± {expanded} {self._unit()}".rstrip()
        painter.setPen(theme.colour("text"))
        title = f"{quantity_label(self.name)}: {result} (k = {quantity.coverage_factor:.2f})"
        write(title, box.left(), 0, box.width(), _LEFT)
        painter.setPen(theme.colour("muted"))
        combined = self._amount(quantity.standard_uncertainty)
        heading = f"Standard uncertainty and share of variance; combined, {combined}"
        write(heading, box.left(), 1, box.width(), _LEFT)
        bars = self.bars(max(int(box.height() / height - 2.2), 2))
        largest = max((u for *_, u in bars), default=0.0) or 1.0
        whole = sum(u**2 for *_, u in bars) or 1.0
        labels = [f"{source} ({kind})" if kind else source for source, kind, _ in bars]
        amounts = [self._amount(u) for *_, u in bars]
        label_width = min(
            max(map(metrics.horizontalAdvance, labels), default=0) + 2, 0.55 * box.width()
        )
        amount_width = max(map(metrics.horizontalAdvance, amounts), default=0) + 8
        share_width = metrics.horizontalAdvance("100 %") + 8
        start = box.left() + label_width + 8
        room = max(box.right() - start - amount_width - share_width, 10)
        for place, (_, kind, u) in enumerate(bars):
            row, length = place + 2.2, max(room * u / largest, 1)
            colour = theme.series(int(kind == "A")) if kind else theme.colour("disabled")
            painter.fillRect(
                QRectF(start, box.top() + row * height + 3, length, height - 6), colour
            )
            painter.setPen(theme.colour("text"))
            write(labels[place], box.left(), row, label_width, _RIGHT)
            write(amounts[place], start + length + 5, row, amount_width, _LEFT)
            painter.setPen(theme.colour("muted"))
            write(
                f"{100 * u**2 / whole:.0f} %", box.right() - share_width, row, share_width, _RIGHT
            )
