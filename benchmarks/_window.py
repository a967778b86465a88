"""Continuous capture in the real window: the event loop's longest stall, and memory.

Stalls are the gaps of a 2 ms timer during paced capture with the opening settings, on each plot
in turn, from the first click on. Memory is read while short, unpaced captures are shown; those
that come faster than the analysis are not counted.
"""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
from PyQt6.QtCore import QEventLoop, Qt, QTimer
from PyQt6.QtWidgets import QPushButton

from benchmarks._measuring import Figure, duration
from benchmarks._qt import application, context
from gui._application import _SWITCH_SECONDS
from gui._window import MainWindow
from hil.config import Analysis, Capture

_SECONDS_A_PLOT = 5
_CAPTURES = 1000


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


def longest_stall(window: MainWindow) -> float:
    tabs = window.capture_page.results.view.tabs
    QTimer.singleShot(0, lambda: click(window, "Continuous"))
    longest = 0.0
    for index in range(tabs.count()):
        QTimer.singleShot(0, partial(tabs.setCurrentIndex, index))
        longest = max(longest, *wait(window, after(_SECONDS_A_PLOT)))
    stop(window)
    tabs.setCurrentIndex(0)
    return longest


class Memory(NamedTuple):
    early: int
    late: int


def memory(window: MainWindow) -> Memory:
    """Resident bytes after a tenth of the captures, and after all."""
    page = window.capture_page
    shown: list[None] = []
    capture = Capture(sample_rate=2048, samples=512, repeats=1)
    page.editor.set_point(page.editor.point().model_copy(update={"capture": capture}))
    page.editor.set_defaults(Capture(), Analysis(harmonics=9))
    page.paced = False
    page.results.changed.connect(lambda: shown.append(None))
    click(window, "Continuous")
    wait(window, lambda: len(shown) >= _CAPTURES / 10)
    early = psutil.Process().memory_info().rss
    wait(window, lambda: len(shown) >= _CAPTURES)
    late = psutil.Process().memory_info().rss
    stop(window)
    return Memory(early, late)


def after(seconds: float) -> Callable[[], bool]:
    end = time.monotonic() + seconds
    return lambda: time.monotonic() > end


def figures(folder: Path) -> Iterator[Figure]:
    application()
    sys.setswitchinterval(_SWITCH_SECONDS)
    window = MainWindow(context(folder))
    window.show()
    wait(window, after(1))
    stall, (early, late) = longest_stall(window), memory(window)
    window.context.bench.shut_down()
    window.hide()
    yield Figure("window: longest stall / 100 ms", stall / 0.1, duration(stall), at_most=1)
    detail = f"{late / 1e6:.0f} MB; {early / 1e6:.0f} MB"
    yield Figure("window: memory, 1000 / 100 captures", late / early, detail, at_most=1.03)
