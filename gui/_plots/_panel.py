"""One pair of axes, whose items are kept from one drawing to the next."""

import html
import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPaintEngine, QPainter, QPainterPath, QPen

from gui._plots._dates import as_date, date_ticks
from gui._plots._series import PREFIXED, Points, Series
from gui._qt import Signal
from gui._theme import Theme
from hil.views import Curve

_BAR_GROUP = 0.8
# A y axis zooms out to this many times its values' height on each side, unless it counts decades.
_HEIGHTS_BEYOND = 10


class Axis(pg.AxisItem):
    """With `decades`, the values are logarithms. With `whole`, ticks are at whole numbers.

    With `dates`, the values are days.
    """

    ticks_resized = Signal()
    decades = whole = dates = False
    _finest = math.inf
    _cramped = False

    def name_it(self, label: str, unit: str) -> None:
        if (html.escape(label), html.escape(unit)) != (self.labelText, self.labelUnits):
            self.enableAutoSIPrefix(unit in PREFIXED)
            self.autoSIPrefixScale, self.labelUnitPrefix = 1.0, ""
            self.setLabel(html.escape(label), html.escape(unit), **self.labelStyle)
            self.updateAutoSIPrefix()

    def resizeEvent(self, event: Any = None) -> None:
        if self.orientation == "left" and self.label is not None:
            words = html.unescape(f"{self.labelText} (m{self.labelUnits})")
            cramped = QFontMetricsF(self.font()).horizontalAdvance(words) > self.size().height() + 8
            if cramped != self._cramped:
                self._cramped = cramped
                self.label.setHtml(self.labelString())
        super().resizeEvent(event)

    def generateDrawSpecs(self, painter: Any) -> Any:
        before = self.textWidth
        specs = super().generateDrawSpecs(painter)
        if self.textWidth != before:
            self.ticks_resized.emit()
        return specs

    def needed_width(self) -> int:
        """Of a vertical axis, for its ticks as last drawn and its label."""
        return math.ceil(self.textWidth + self.label.boundingRect().height() + 2)

    def labelString(self) -> str:
        unit = f" ({self.labelUnitPrefix}{self.labelUnits})" if self.labelUnits else ""
        text = self.labelText + unit
        if self._cramped and unit:
            text = self.labelUnitPrefix + self.labelUnits
        colour = self.labelStyle.get("color", "gray")
        return f"<span style='color: {colour}'>{text}</span>"

    def tickValues(self, low: float, high: float, size: float) -> Any:
        if self.dates:
            return [(1, date_ticks(low, high, size))]
        return super().tickValues(low, high, size)

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        spacings = super().tickSpacing(low, high, size)[:2]
        if self.whole or self.decades:
            return [(max(round(step), 1), 0) for step, _ in spacings if step % 1 == 0] or [(1, 0)]
        self._finest = spacings[-1][0]
        return list(spacings)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.dates:
            return [as_date(value).isoformat() for value in values]
        if self.decades:
            return [
                f"{Decimal(10) ** round(value):{'f' if abs(value) < 7 else '.0e'}}"
                for value in values
            ]
        # pyqtgraph's own drop the digits that tell 50.000001 Hz from 50.000002 Hz.
        spacing = min(spacing, self._finest)
        places = max(0, math.ceil(-math.log10(spacing * scale) - 1e-9))
        if abs(spacing * scale * 10**places % 1 - 0.5) < 0.01:
            places += 1  # for steps of 2.5
        style = f"z.{places}f" if places < 12 and spacing * scale < 1e9 else ".6g"
        return [format(value * scale, style) for value in values]


class _View(pg.ViewBox):
    """Over the plot the mouse pans and zooms along x. Over an axis, along that axis."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.confine("x", 0, 1)
        self.confine("y", 0, 1)

    def confine(self, axis: Literal["x", "y"], low: float, high: float, beyond: float = 1) -> None:
        """Let the view go `beyond` times the span past each end, and no finer than floats resolve.

        Without such limits, the ticks of a long enough zoom overflow.
        """
        finest = max(1e-9 * (high - low), 1e-12 * max(abs(low), abs(high)), 1e-30)
        room = beyond * max(high - low, finest)
        ends = {f"{axis}Min": low - room, f"{axis}Max": high + room}
        self.setLimits(**ends, **{f"min{axis.upper()}Range": finest})

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        super().wheelEvent(event, axis or 0)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        super().mouseDragEvent(event, axis or 0)


class Panel(pg.PlotItem):
    def __init__(self, theme: Theme) -> None:
        self.x_axis, self.y_axis = Axis("bottom"), Axis("left")
        axes = {"bottom": self.x_axis, "left": self.y_axis}
        super().__init__(viewBox=_View(), axisItems=axes, enableMenu=False)
        self.hideButtons()
        self.vb.disableAutoRange()
        self.showGrid(True, True, 0.14)
        self.y_zoomed = False
        self.lowest = -math.inf
        self.series: list[Series] = []
        self._theme = theme
        self._kept: dict[tuple[str, int], Any] = {}
        self._looks: dict[tuple[str, int], object] = {}
        self._curves: list[tuple[Any, Curve]] = []
        self.vb.sigXRangeChanged.connect(self._outline)
        self.vb.sigResized.connect(self._outline)

    def restyle(self) -> None:
        for axis in (self.x_axis, self.y_axis):
            axis.setPen(self._theme.colour("muted"))
            axis.setTextPen(self._theme.colour("text"))

    def draw(self, series: Sequence[tuple[Series, QColor]]) -> None:
        self.series = [each for each, _ in series]
        self._curves = []
        used = set()
        bars = [each for each in self.series if each.style == "bars"]

        def item(kind: str, place: int, each: Series, colour: QColor) -> Any:
            used.add((kind, place))
            return self._item(kind, place, each, colour)

        for place, (each, colour) in enumerate(series):
            data = each.data
            if isinstance(data, Curve):
                self._curves.append((item("line", place, each, colour), data))
            elif each.style == "bars":
                width = _BAR_GROUP / len(bars)
                left = data.x - _BAR_GROUP / 2 + width * bars.index(each)
                floor = self._floor()
                item("bars", place, each, colour).setOpts(
                    x0=left,
                    width=width,
                    y0=floor,
                    height=np.maximum(data.values - floor, 0)
                    if self.y_axis.decades
                    else data.values - floor,
                )
            elif each.style == "points":
                item("points", place, each, colour).setData(x=data.x, y=data.values)
            else:
                item("line", place, each, colour).setData(data.x, data.values, connect="finite")
            if isinstance(data, Points) and data.errors is not None:
                item("errors", place, each, colour).setData(
                    x=data.x, y=data.values, height=2 * data.errors
                )
        for key in self._kept.keys() - used:
            self.removeItem(self._kept.pop(key))
            del self._looks[key]
        self._outline()

    def _item(self, kind: str, place: int, series: Series, colour: QColor) -> Any:
        key, look = (kind, place), (colour.rgba(), series.style, series.symbol)
        if key not in self._kept:
            self._kept[key] = _MAKERS[kind]()
            self.addItem(self._kept[key])
        item = self._kept[key]
        if self._looks.get(key) != look:
            self._looks[key] = look
            # Qt has a fast path only for lines one pixel wide.
            pen = pg.mkPen(colour, width=1)
            if series.style == "dashes":
                pen.setStyle(Qt.PenStyle.DashLine)
            if kind == "bars":
                item.setOpts(brush=colour, pen=pg.mkPen(None))
            elif kind == "errors":
                item.setData(pen=pen)
            else:
                item.setPen(pen)
            if kind == "points":
                item.setBrush(colour)
                item.setSymbol(series.symbol)
        return item

    def _outline(self) -> None:
        left, right = self.vb.viewRange()[0]
        columns = max(int(self.vb.width()), 100)
        widget = self.getViewWidget()
        scale = round(widget.devicePixelRatioF()) if widget else 1
        for item, curve in self._curves:
            sparse = (right - left) / curve.step < columns
            # One pixel of a fine screen is too faint for a lone line, which is cheap to widen.
            if (pen := item.opts["pen"]).width() != (width := scale if sparse else 1):
                pen.setWidth(width)
                item.setPen(pen)
            x, y = curve.outline(left, right, columns)
            item.setData(
                x,
                y,
                connect="finite" if curve.has_gaps else "all",
                skipFiniteCheck=not curve.has_gaps,
                antialias=sparse and scale == 1,
            )

    def _extremes(self) -> tuple[float, float]:
        ends = [end for each in self.series for end in (each.data.low, each.data.high)]
        finite = [end for end in ends if abs(end) < 1e150] or [0.0]
        return min(finite), max(finite)

    def _floor(self) -> float:
        return (
            max(math.floor(self._extremes()[0] - 0.1), self.lowest) if self.y_axis.decades else 0.0
        )

    def fit_height(self) -> None:
        """Limit the y axis to what is drawn, and show all of that unless it is zoomed."""
        low, high = self._extremes()
        low, high = max(low, self.lowest), max(high, self.lowest)
        margin = 0.06 * (high - low) or 1e-3 * abs(high) or 1.0
        bars = any(each.style == "bars" for each in self.series)
        bottom = min(self._floor(), low) if bars else low - margin
        top = high + margin
        self.vb.confine("y", bottom, top, 1 if self.y_axis.decades else _HEIGHTS_BEYOND)
        if not self.y_zoomed:
            self.vb.setYRange(bottom, top, padding=0)


def _is_svg(painter: QPainter) -> bool:
    engine = painter.paintEngine()
    return engine is not None and engine.type() == QPaintEngine.Type.SVG


def _draw_in_pixels(painter: QPainter, path: QPainterPath, pen: QPen) -> None:
    """Qt writes six digits to an SVG, in which 53.000001 Hz and 53.000002 Hz are one place."""
    placed = painter.transform().map(path)
    painter.save()
    painter.resetTransform()
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawPath(placed)
    painter.restore()


class _Line(pg.PlotCurveItem):
    def paint(self, painter: QPainter, *rest: Any) -> None:
        if _is_svg(painter):
            _draw_in_pixels(painter, self.getPath(), self.opts["pen"])
        else:
            super().paint(painter, *rest)


class _ErrorBars(pg.ErrorBarItem):
    def paint(self, painter: QPainter, *_: Any) -> None:
        if self.path is None:
            self.drawPath()
        _draw_in_pixels(painter, self.path, self.opts["pen"])


_MAKERS = {
    "line": _Line,
    "points": lambda: pg.ScatterPlotItem(size=7),
    "errors": _ErrorBars,
    "bars": lambda: pg.BarGraphItem(x0=[0], width=1, y0=0, height=[0]),
}
