"""How fast two channels of a million points pan in the window's own view.

Each frame is a real mouse move with the button held, and ends when the plot has been painted.
"""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6 import QtTest
from PyQt6.QtCore import QEvent, QObject, QPoint, Qt
from PyQt6.QtWidgets import QApplication

from benchmarks._measuring import Figure
from benchmarks._qt import application, context
from gui._results import RecordView
from hil.readers import Channel, Recording
from hil.views import inspect_recording

RATE = 50_000.0
_POINTS = 10**6
_FRAMES = 100
QTest: Any = QtTest.QTest  # its stubs take static methods for ordinary ones


class PaintCounter(QObject):
    count = 0

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        self.count += event is not None and event.type() == QEvent.Type.Paint
        return False


def recording(size: int) -> Recording:
    rng = np.random.default_rng(0)
    angle = 2 * np.pi * 50.02 * np.arange(size) / RATE
    volts = 325 * np.cos(angle) + 10 * np.cos(5 * angle) + rng.normal(0, 2, size)
    amperes = 7 * np.cos(angle - 1) + rng.normal(0, 0.1, size)
    return Recording(Path("mains"), RATE, (Channel("U", "V", volts), Channel("I", "A", amperes)))


def pan(plot: Any) -> float:
    """Frames a second."""
    viewport, painted = plot.viewport(), PaintCounter()
    viewport.installEventFilter(painted)
    origin = plot.mapFromScene(plot.panel.vb.sceneBoundingRect().center())
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=origin)
    QTest.mouseMove(viewport, origin + QPoint(10, 0))
    QApplication.processEvents()
    started = time.perf_counter()
    for frame in range(_FRAMES):
        count, seen = painted.count, plot.x_range()
        QTest.mouseMove(viewport, origin + QPoint(20 + 3 * abs(frame % 40 - 20), 0))
        if plot.x_range() == seen:
            raise SystemExit("the plot did not pan")
        while painted.count == count:
            QApplication.processEvents()
    elapsed = time.perf_counter() - started
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=origin)
    viewport.removeEventFilter(painted)
    return _FRAMES / elapsed


def figures(folder: Path) -> Iterator[Figure]:
    platform = application().platformName()
    # pyqtgraph drops mouse moves beyond 100 a second, which would cap the figure.
    pg.setConfigOption("mouseRateLimit", 0)
    view = RecordView(context(folder))
    view.resize(1324, 590)
    view.show()
    QTest.qWaitForWindowExposed(view)
    view.show_inspection(inspect_recording(recording(_POINTS)))
    plot: Any = view.current_view()
    middle, rates = _POINTS / RATE / 2, []
    for part in (1, 10, 100, 500, 2000):
        plot.zoom_to(middle * (1 - 1 / part), middle * (1 + 1 / part))
        QApplication.processEvents()
        rates.append(pan(plot))
    detail = f"{min(rates):.0f} to {max(rates):.0f} frames/s by zoom, on {platform}"
    view.close()
    yield Figure("panning a million points / 30 frames/s", min(rates) / 30, detail, at_least=1)
