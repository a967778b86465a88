"""How fast two channels of a million points pan in the window's own view.

Each frame is a real mouse move with the button held, and ends when the plot has been painted.
The first row is the same with 10,000 points, for the ratio. On a busy machine, go by CPU time.

    python benchmarks/window_pan.py [--frames N]
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QObject, QPoint, QSettings, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from gui._context import Context
from gui._plots import RecordView
from hil.inspection import inspect_recording
from hil.readers import Channel, Recording

RATE = 50_000.0
TARGET = 30


class PaintCounter(QObject):
    count = 0

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def recording(size):
    rng = np.random.default_rng(0)
    angle = 2 * np.pi * 50.02 * np.arange(size) / RATE
    volts = 325 * np.cos(angle) + 10 * np.cos(5 * angle) + rng.normal(0, 2, size)
    amperes = 7 * np.cos(angle - 1) + rng.normal(0, 0.1, size)
    return Recording(Path("mains"), RATE, (Channel("U", "V", volts), Channel("I", "A", amperes)))


def pan(plot, frames):
    """Frames a second, and the mean and the longest CPU time of a frame in ms."""
    viewport, painted, cpu = plot.viewport(), PaintCounter(), []
    viewport.installEventFilter(painted)
    origin = plot.mapFromScene(plot.panel.vb.sceneBoundingRect().center())
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=origin)
    QTest.mouseMove(viewport, origin + QPoint(10, 0))
    QApplication.processEvents()
    started = time.perf_counter()
    for frame in range(frames):
        before, count, seen = time.process_time(), painted.count, plot.x_range()
        QTest.mouseMove(viewport, origin + QPoint(20 + 3 * abs(frame % 40 - 20), 0))
        if plot.x_range() == seen:
            raise SystemExit("the plot did not pan")
        while painted.count == count:
            QApplication.processEvents()
        cpu.append(1e3 * (time.process_time() - before))
    elapsed = time.perf_counter() - started
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=origin)
    viewport.removeEventFilter(painted)
    return frames / elapsed, float(np.mean(cpu)), max(cpu)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--frames", type=int, default=100)
    frames = parser.parse_args().frames
    application = QApplication([])
    # pyqtgraph drops mouse moves beyond 100 a second, which would cap the figure.
    pg.setConfigOption("mouseRateLimit", 0)
    with tempfile.TemporaryDirectory() as folder:
        view = RecordView(Context(QSettings(f"{folder}/a.ini", QSettings.Format.IniFormat)))
        view.resize(1324, 590)
        view.show()
        QTest.qWaitForWindowExposed(view)
        print(f"{application.platformName()}, scale {view.devicePixelRatio():g}, target {TARGET}/s")
        print("   points    in view  frames/s  CPU ms  longest  CPU ratio")
        base = None
        for size, parts in ((10**4, (1,)), (10**6, (1, 10, 100, 500, 2000))):
            view.show_inspection(inspect_recording(recording(size)))
            plot, length = view.current_view(), size / RATE
            for part in parts:
                plot.zoom_to(length / 2 * (1 - 1 / part), length / 2 * (1 + 1 / part))
                application.processEvents()
                rate, mean, longest = pan(plot, frames)
                base = base or mean
                figures = f"{rate:9.0f} {mean:7.1f} {longest:8.1f} {mean / base:10.2f}"
                print(f"{size:9,} {size // part:10,} {figures}")


if __name__ == "__main__":
    main()
