"""Continuous capture in the real window: the event loop's longest stall, and memory.

    python benchmarks/window_capture.py [--seconds 5] [--captures 1000]

Stalls are the gaps of a 2 ms timer during paced capture with the opening settings, on each plot
in turn, from the first click on. Memory is read while short, unpaced captures are shown; those
that come faster than the analysis are not counted. Needs psutil.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
from PyQt6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PyQt6.QtWidgets import QApplication, QPushButton

from gui._application import _SWITCH_SECONDS
from gui._context import Context
from gui._window import MainWindow
from hil.config import Analysis, Capture

LONGEST_STALL = 0.1
MOST_GROWTH = 0.03


def wait(window: MainWindow, until: Callable[[], object]) -> list[float]:
    """Run the event loop, and return the gaps between the timer's ticks."""
    loop, timer, ticks = QEventLoop(), QTimer(), [time.perf_counter()]

    def tick() -> None:
        ticks.append(time.perf_counter())
        if until() or window.notices.messages:
            loop.quit()

    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start(2)
    loop.exec()
    timer.stop()
    if window.notices.messages:
        window.context.bench.shut_down()
        sys.exit(window.notices.messages[0].text)
    return list(np.diff(ticks))


def click(window: MainWindow, label: str) -> None:
    buttons = window.capture_page.findChildren(QPushButton)
    next(each for each in buttons if each.text().replace("&", "") == label).click()


def stop(window: MainWindow) -> None:
    click(window, "Stop")
    wait(window, lambda: not (window.context.bench.job or window.capture_page.results.busy))


def stalls(window: MainWindow, seconds: float) -> float:
    tabs = window.capture_page.results.view.tabs
    QTimer.singleShot(0, lambda: click(window, "Continuous"))
    longest = 0.0
    for index in range(tabs.count()):
        QTimer.singleShot(0, lambda index=index: tabs.setCurrentIndex(index))
        end = time.monotonic() + seconds
        gaps = wait(window, lambda end=end: time.monotonic() > end)
        longest = max(longest, *gaps)
        print(f"{tabs.tabText(index).replace('&', ''):12} longest stall {1e3 * max(gaps):4.0f} ms")
    stop(window)
    tabs.setCurrentIndex(0)
    return longest


def growth(window: MainWindow, captures: int) -> float:
    page, shown = window.capture_page, []
    capture = Capture(sample_rate=2048, samples=512, repeats=1)
    page.editor.set_point(page.editor.point().model_copy(update={"capture": capture}))
    page.editor.set_defaults(Capture(), Analysis(harmonics=9))
    page.paced = False
    page.results.changed.connect(lambda: shown.append(None))
    click(window, "Continuous")
    sizes = []
    for tenth in range(1, 11):
        gaps = wait(window, lambda tenth=tenth: len(shown) >= captures * tenth / 10)
        sizes.append(psutil.Process().memory_info().rss)
        print(f"{len(shown):5} shown {sizes[-1] / 1e6:6.1f} MB, stall {1e3 * max(gaps):4.0f} ms")
    stop(window)
    return sizes[-1] / sizes[0] - 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="on each plot")
    parser.add_argument("--captures", type=int, default=1000)
    options = parser.parse_args()
    application = QApplication(["hil"])
    sys.setswitchinterval(_SWITCH_SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        settings = QSettings(str(Path(folder, "window.ini")), QSettings.Format.IniFormat)
        window = MainWindow(Context(settings, seed=1))
        window.show()
        ready = time.monotonic() + 1
        wait(window, lambda: time.monotonic() > ready)
        longest, grown = stalls(window, options.seconds), growth(window, options.captures)
        window.context.bench.shut_down()
    application.quit()
    print(f"Longest stall {1e3 * longest:.0f} ms; memory {grown:+.1%} after the first tenth")
    return int(longest > LONGEST_STALL or grown > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
