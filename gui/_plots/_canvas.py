"""Series on themed panels, one above the other, under a legend and with one zoom."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from gui._plots._caption import Caption, Phrase
from gui._plots._panel import Panel
from gui._plots._picture import draw_advice
from gui._plots._series import Series
from gui._theme import Theme

_MOST_PANELS = 4
_AXIS_WIDTH = 62


class Canvas(pg.GraphicsView):
    """A `Plot` without its cursors and keys. `readout` is the caption under the panels."""

    def __init__(
        self,
        theme: Theme,
        x: tuple[str, str],
        y: tuple[str, str],
        *,
        advice: str,
        whole_x: bool,
        dates: bool,
        decades: bool,
        lowest: float,
    ) -> None:
        super().__init__()
        self._theme, self._x, self._y, self.advice = theme, x, y, advice
        self._whole_x, self._decades, self._lowest = whole_x, decades, lowest
        self._dates = dates
        self.series: list[Series] = []
        self._zoomed = self._following = False
        self._opening: tuple[float, float] | None = None
        self.panels: list[Panel] = []
        self.legend, self.readout = Caption(), Caption()
        self._grid = pg.GraphicsLayout()
        self._grid.setContentsMargins(8, 6, 14, 4)
        self._grid.setSpacing(3)
        self._grid.addItem(self.legend, 0, 0)
        self._grid.addItem(self.readout, _MOST_PANELS + 1, 0)
        self.setCentralItem(self._grid)
        self._add_panel()
        self.setMinimumSize(200, 120)
        self.setAcceptDrops(False)
        theme.changed.connect(self._restyle)

    @property
    def panel(self) -> Panel:
        return self.panels[0]

    def show_series(
        self, series: Sequence[Series], opening: tuple[float, float] | None = None
    ) -> None:
        """Replace what is drawn, keeping the operator's zoom. `opening` is the x range at first."""
        self.series, self._opening = [each for each in series if len(each.data)], opening
        self._draw()

    def _add_panel(self) -> None:
        panel = Panel(self._theme)
        panel.x_axis.whole, panel.y_axis.decades = self._whole_x, self._decades
        panel.x_axis.dates = self._dates
        panel.restyle()
        panel.vb.sigRangeChangedManually.connect(self._moved_by_hand)
        panel.vb.sigXRangeChanged.connect(self._follow)
        # Queued, since the ticks are measured in the middle of painting.
        panel.y_axis.ticks_resized.connect(self._align_axes, Qt.ConnectionType.QueuedConnection)
        self.panels.append(panel)
        self._grid.addItem(panel, len(self.panels), 0)

    def _restyle(self) -> None:
        self.setBackground(self._theme.colour("base"))
        for panel in self.panels:
            panel.restyle()
        self._draw()

    def _colour(self, series: Series) -> QColor:
        colour = self.series.index(series) if series.colour is None else series.colour
        return self._theme.colour(colour) if isinstance(colour, str) else self._theme.series(colour)

    def _phrase(self, series: Series, text: str) -> Phrase:
        mark = series.symbol if series.style == "points" else series.style
        return Phrase(text, self._colour(series), mark)

    def _draw(self) -> None:
        groups: dict[tuple[str, str], list[Series]] = {}
        for each in self.series:
            groups.setdefault(each.axis or self._y, []).append(each)
        axes = list(groups.items()) or [(self._y, [])]
        if len(axes) > _MOST_PANELS:
            rest = [each for _, group in axes[_MOST_PANELS - 1 :] for each in group]
            axes[_MOST_PANELS - 1 :] = [(("Other units", ""), rest)]
        while len(self.panels) < len(axes):
            self._add_panel()
        for place, panel in enumerate(self.panels):
            used, last = place < len(axes), place == len(axes) - 1
            axis, group = axes[place] if used else (self._y, [])
            if panel.isVisibleTo(self._grid) != used or panel.x_axis.style["showValues"] != last:
                panel.setVisible(used)
                panel.setMaximumHeight(1e6 if used else 0)
                panel.x_axis.setStyle(showValues=last)
            stretch = 20 if used else 0
            if last:
                stretch += 3 * len(axes)  # it also carries the x axis
            self._grid.layout.setRowStretchFactor(place + 1, stretch)
            panel.x_axis.name_it(*(self._x if last else ("", "")))
            panel.y_axis.name_it(*axis)
            panel.lowest = self._lowest
            panel.draw([(each, self._colour(each)) for each in group])
        self._align_axes()
        self._grid.setVisible(bool(self.series) or not self.advice)
        named = [self._phrase(each, each.name) for each in self.series if each.name]
        self.legend.say([named], self._theme.colour("text"))
        self._fit()
        self.viewport().update()

    def _align_axes(self) -> None:
        """Stacked panels share the width of the widest y axis, so that their x axes agree."""
        axes = [panel.y_axis for panel in self.panels if panel.isVisibleTo(self._grid)]
        width = max(_AXIS_WIDTH, *(a.needed_width() for a in axes)) if len(axes) > 1 else None
        for axis in axes:
            if axis.fixedWidth != width:
                axis.setWidth(width)

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        if not self.series and self.advice:
            draw_advice(painter, QRectF(self.rect()), self.advice, self._theme)

    def x_range(self) -> tuple[float, float]:
        left, right = self.panel.vb.viewRange()[0]
        return left, right

    def zoom_to(self, left: float, right: float) -> None:
        self._zoomed = True
        self.panel.vb.setXRange(left, right, padding=0)

    def reset_zoom(self) -> None:
        self._zoomed = False
        for panel in self.panels:
            panel.y_zoomed = False
        self._fit()

    def show_all(self) -> None:
        if self.series:
            self.zoom_to(*self._extent())

    def _extent(self) -> tuple[float, float]:
        left = min(each.data.start for each in self.series)
        right = max(each.data.stop for each in self.series)
        margin = 0.0
        if right <= left:
            margin = 1.0
        elif any(each.style in ("points", "bars") for each in self.series):
            margin = max(0.02 * (right - left), 0.6 if self._whole_x else 0.0)
        return left - margin, right + margin

    def _fit(self) -> None:
        if not self.series:
            return
        (left, right), (low, high) = self._extent(), self.x_range()
        self._zoomed &= low < right and high > left
        for panel in self.panels:
            panel.vb.confine("x", left, right)
            if panel.series:
                panel.fit_height()
        if not self._zoomed:
            self.panel.vb.setXRange(*(self._opening or (left, right)), padding=0)
        self._follow(self.panel.vb, self.x_range())

    def _follow(self, source: Any, span: Sequence[float]) -> None:
        if not self._following:
            self._following = True
            for panel in self.panels:
                if panel.vb is not source:
                    panel.vb.setXRange(*span, padding=0)
            self._following = False

    def _moved_by_hand(self, mask: Sequence[float]) -> None:
        self._zoomed |= bool(mask[0])
        for panel in self.panels:
            panel.y_zoomed |= bool(mask[1]) and panel.vb is self.sender()
