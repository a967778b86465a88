"""A plot with cursors and zoom, all of which work from the keyboard too."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QKeyEvent, QPainter
from PyQt6.QtWidgets import QGraphicsView

from gui._context import Context
from gui._plots._canvas import Canvas
from gui._plots._caption import Phrase
from gui._plots._dates import as_date
from gui._plots._panel import Panel
from gui._plots._picture import save_picture
from gui._plots._series import Series, with_unit
from gui._qt import Signal
from hil.views import Curve

_PEAK_PIXELS = 6
_KEYS = (
    "Click or ← →: cursor (Shift: faster). Drag or Ctrl+← →: pan. Wheel or + −: zoom; over an "
    "axis, that axis. Home or double click: reset the zoom. End: show all. Esc: no cursors."
)
Key = Qt.Key
_WAYS: dict[int, int] = {Key.Key_Left: -1, Key.Key_Right: 1}


class Plot(Canvas):
    """Give it `show_series`.

    `advice` is what it says while it is empty. With `whole_x`, x counts things. With `decades`,
    the y values are logarithms. With `peaks`, a click takes the highest value nearby. The y
    axis opens no lower than `lowest`. With `dates`, x is in days, as `as_days` gives them.
    """

    cursor_moved = Signal(float)

    def __init__(
        self,
        context: Context,
        x_label: str = "",
        x_unit: str = "",
        y_label: str = "",
        y_unit: str = "",
        *,
        advice: str = "",
        cursors: int = 1,
        whole_x: bool = False,
        dates: bool = False,
        decades: bool = False,
        peaks: bool = False,
        digits: int = 6,
        lowest: float = -math.inf,
    ) -> None:
        super().__init__(
            context.theme,
            (x_label, x_unit),
            (y_label, y_unit),
            advice=advice,
            whole_x=whole_x or dates,
            dates=dates,
            decades=decades,
            lowest=lowest,
        )
        self._digits, self._peaks = digits, peaks
        self.cursors: list[float | None] = [None] * cursors
        self._active = 0
        self._lines: list[list[Any]] = []  # for each panel, one for each cursor
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(f"Plot of {y_label or 'values'} against {x_label}")
        self.setWhatsThis(_KEYS)
        self.scene().sigMouseClicked.connect(self._clicked)
        self._restyle()

    def set_axes(self, x_label: str, x_unit: str, y_label: str, y_unit: str) -> None:
        if (x_label, x_unit) != self._x:
            self.cursors = [None] * len(self.cursors)
        if ((x_label, x_unit), (y_label, y_unit)) != (self._x, self._y):
            self._x, self._y = (x_label, x_unit), (y_label, y_unit)
            self.reset_zoom()
            self._draw()

    def clear(self) -> None:
        self.cursors = [None] * len(self.cursors)
        self.show_series([])
        self.reset_zoom()

    def export(self, path: Path, simulated: bool) -> None:
        """Save as PNG or SVG, by the name's ending."""

        def draw(painter: QPainter) -> None:
            self.scene().prepareForPaint()
            QGraphicsView.render(self, painter, QRectF(self.rect()), self.rect())

        self.readout.setOpacity(float(any(x is not None for x in self.cursors)))
        try:
            save_picture(self, draw, path, simulated)
        finally:
            self.readout.setOpacity(1)

    def _draw(self) -> None:
        super()._draw()
        for panel in self.panels[len(self._lines) :]:
            self._add_cursors(panel)
        self._read()

    def _restyle(self) -> None:
        super()._restyle()
        self._style_cursors()

    def _add_cursors(self, panel: Panel) -> None:
        lines = []
        for name in "AB"[: len(self.cursors)]:
            label = name if len(self.cursors) > 1 and not self._lines else None
            line = pg.InfiniteLine(movable=True, label=label, labelOpts={"position": 0.92})
            line.setZValue(20)
            line.hide()
            line.sigDragged.connect(self._dragged)
            panel.addItem(line, ignoreBounds=True)
            lines.append(line)
        self._lines.append(lines)
        self._style_cursors()

    def _style_cursors(self) -> None:
        text = self._theme.colour("text")
        for line in (line for lines in self._lines for line in lines):
            line.setPen(pg.mkPen(text, style=Qt.PenStyle.DashLine))
            line.setHoverPen(pg.mkPen(text, width=2))
            if hasattr(line, "label"):
                line.label.setColor(text)
                line.label.fill = pg.mkBrush(self._theme.colour("base"))

    def place_cursor(self, x: float, which: int = 0) -> None:
        """Put a cursor on the value nearest to x."""
        if self.series:
            places = [each.data.point(each.data.index(x))[0] for each in self._read_series()]
            self.cursors[which] = nearest = min(places, key=lambda at: abs(at - x))
            self._active = which
            self._read()
            self.cursor_moved.emit(nearest)

    def _read_series(self) -> list[Series]:
        return [each for each in self.series if each.name] or self.series

    def _pixel(self) -> float:
        left, right = self.x_range()
        return float((right - left) / max(self.panel.vb.width(), 1))

    def _clicked(self, event: Any) -> None:
        if event.double():
            self.reset_zoom()
        elif self.series and event.button() == Qt.MouseButton.LeftButton:
            x = self.panel.vb.mapSceneToView(event.scenePos()).x()
            shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self.place_cursor(self._peak_near(x), len(self.cursors) - 1 if shifted else 0)

    def _peak_near(self, x: float) -> float:
        reach, found = _PEAK_PIXELS * self._pixel(), [(-math.inf, x)]
        for curve in (each.data for each in self.series if self._peaks):
            first, last = curve.index(x - reach), curve.index(x + reach)
            found.append(curve.point(first + int(np.argmax(curve.values[first : last + 1])))[::-1])
        return max(found)[1]

    def _dragged(self, line: Any) -> None:
        which = next(lines.index(line) for lines in self._lines if line in lines)
        self.place_cursor(line.value(), which)

    def _step(self, steps: int) -> None:
        (left, right), x = self.x_range(), self.cursors[self._active]
        if x is None or not left <= x <= right:
            self.place_cursor((left + right) / 2, self._active)
            return
        data = [each.data for each in self._read_series()]
        if isinstance(data[0], Curve):
            x += steps * max(data[0].step, self._pixel())
        else:
            stops = np.unique([at for each in data for at in getattr(each, "x", ())])
            x = float(stops[np.clip(np.argmin(np.abs(stops - x)) + steps, 0, len(stops) - 1)])
        self.place_cursor(x, self._active)
        x = self.cursors[self._active] or 0.0
        if beyond := min(x - left, 0) + max(x - right, 0):
            beyond += math.copysign(0.1 * (right - left), beyond)
            self.zoom_to(left + beyond, right + beyond)

    def _read(self) -> None:
        for lines in self._lines:
            for line, x in zip(lines, self.cursors, strict=True):
                line.setVisible(x is not None)
                line.setValue(x or 0.0)
        two = len(self.cursors) > 1
        placed = [(n, x) for n, x in zip("AB", self.cursors, strict=False) if x is not None]
        if not placed or not self.series:
            hints = ["Cursor: click or ← →", "Zoom: wheel or + −"]
            if two:
                hints.insert(1, "Second: Shift+click or B")
            self.readout.say([list(map(Phrase, hints))], self._theme.colour("muted"))
            return
        rows = [self._row(f"{name}: " if two else "", x) for name, x in placed]
        if len(placed) == 2:
            rows.append(self._difference(placed[0][1], placed[1][1]))
        self.readout.say(rows, self._theme.colour("text"))
        self.setAccessibleDescription(self.readout.text())

    def _reaching(self, x: float) -> list[Series]:
        """The series that have a value at x, so that no cursor reads one from elsewhere."""
        return [
            each
            for each in self._read_series()
            if abs(each.data.point(each.data.index(x))[0] - x) <= getattr(each.data, "step", 0)
        ]

    def _named(self, series: Series, text: str) -> str:
        """Named where its unit does not tell it apart, and there is room."""
        alike = sum(each.axis == series.axis for each in self._read_series())
        fits = len(self.series) * len(self.cursors) <= 6
        return f"{series.name}: {text}" if alike > 1 and fits and series.name else text

    def _row(self, name: str, x: float) -> list[Phrase]:
        label, unit = self._x
        place = with_unit(x, unit, 7) if unit else f"{label} {x:g}"
        row = [Phrase(name + (as_date(x).isoformat() if self._dates else place))]
        for each in self._reaching(x):
            text = each.reading(each.data.index(x), (each.axis or self._y)[1], self._digits)
            row.append(self._phrase(each, self._named(each, text)))
        return row

    def _difference(self, a: float, b: float) -> list[Phrase]:
        unit = self._x[1]
        rate = f" ({with_unit(1 / abs(b - a), 'Hz')})" if unit == "s" and a != b else ""
        row = [Phrase(f"B − A: {with_unit(b - a, unit, 7)}{rate}")]
        for each in (each for each in self._reaching(a) if each in self._reaching(b)):
            first, second = (each.data.point(each.data.index(x))[1] for x in (a, b))
            text = with_unit(second - first, (each.axis or self._y)[1], self._digits)
            row.append(self._phrase(each, self._named(each, text)))
        return row

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = event.key(), event.modifiers()
        left, right = self.x_range()
        control = bool(held & Qt.KeyboardModifier.ControlModifier)
        way = _WAYS.get(key, 0)
        if not self.series or (control and not way):
            event.ignore()
        elif way and control:
            self.zoom_to(left + way * (right - left) / 5, right + way * (right - left) / 5)
        elif way:
            self._step(way * (10 if held & Qt.KeyboardModifier.ShiftModifier else 1))
        elif key in (Key.Key_Plus, Key.Key_Equal, Key.Key_Minus):
            x = self.cursors[self._active]
            centre = x if x is not None and left <= x <= right else (left + right) / 2
            factor = 2 if key == Key.Key_Minus else 0.5
            self.zoom_to(centre + (left - centre) * factor, centre + (right - centre) * factor)
        elif key in (Key.Key_A, Key.Key_B)[: len(self.cursors)]:
            self._active = int(key == Key.Key_B)
            self._step(0)
        elif key == Key.Key_Home:
            self.reset_zoom()
        elif key == Key.Key_End:
            self.show_all()
        elif key == Key.Key_Escape:
            self.cursors = [None] * len(self.cursors)
            self._read()
        else:
            event.ignore()
