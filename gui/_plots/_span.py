"""The part of a recording to measure, as a shaded band on the waveforms."""

from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QObject

from gui._plots._plot import Plot
from gui._qt import Signal
from gui._theme import Theme

_FEWEST_SAMPLES = 16


class SpanSelector(QObject):
    """Its edges are dragged; dragging between them still pans the plot."""

    changed = Signal(int, int)

    def __init__(self, plot: Plot, theme: Theme) -> None:
        super().__init__(plot)
        self._plot, self._theme = plot, theme
        self._rate, self._length, self.span = 1.0, 0, (0, 0)
        self.bands: list[Any] = []
        theme.changed.connect(self._restyle)

    def show(self, start: int, stop: int, length: int, rate: float) -> None:
        self._rate, self._length, self.span = rate, length, (start, stop)
        for panel in self._plot.panels[len(self.bands) :]:
            band = pg.LinearRegionItem(movable=False)
            band.setZValue(10)
            for edge in band.lines:
                edge.setMovable(True)
                edge.addMarker("<|>", 0.5, 9)
                edge.sigDragged.connect(self._follow)
                edge.sigPositionChangeFinished.connect(self._dropped)
            panel.addItem(band, ignoreBounds=True)
            self.bands.append(band)
            self._restyle()
        for band in self.bands:
            band.setBounds((0, length / rate))
            band.setRegion((start / rate, stop / rate))

    def choose(self, left: float, right: float) -> None:
        """Select from one time to another, as the operator does."""
        start, stop = sorted(
            min(max(round(x * self._rate), 0), self._length) for x in (left, right)
        )
        start = max(min(start, self._length - _FEWEST_SAMPLES), 0)
        stop = min(max(stop, start + _FEWEST_SAMPLES), self._length)
        before = self.span
        self.show(start, stop, self._length, self._rate)
        if self.span != before:
            self.changed.emit(start, stop)

    def _region(self, edge: Any) -> tuple[float, float]:
        left, right = next(band for band in self.bands if edge in band.lines).getRegion()
        return left, right

    def _follow(self, edge: Any) -> None:
        for band in self.bands:
            if edge not in band.lines:
                band.setRegion(self._region(edge))

    def _dropped(self, edge: Any) -> None:
        self.choose(*self._region(edge))

    def _restyle(self) -> None:
        colour, tint = self._theme.colour("text"), self._theme.colour("accent")
        tint.setAlpha(28)
        for band in self.bands:
            band.setBrush(tint)
            for edge in band.lines:
                edge.setPen(pg.mkPen(colour))
                edge.setHoverPen(pg.mkPen(colour, width=3))
