"""The event loop, and the ways out of it."""

import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QSettings, QTimer
from PyQt6.QtWidgets import QApplication

from gui._context import Context
from gui._window import MainWindow
from hil import InputWarning
from hil.acquisition import stopping
from hil.config import load_bench

# Each call into Qt gives up the interpreter's lock, and a busy worker keeps it for this long.
_SWITCH_SECONDS = 0.0005


def run(files: Sequence[Path], bench: Path | None, seed: int | None) -> int:
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as early:
        loaded = load_bench(bench) if bench else None
    application = QApplication(["hil"])
    sys.setswitchinterval(_SWITCH_SECONDS)
    formats = QSettings.Format.IniFormat, QSettings.Scope.UserScope
    context = Context(QSettings(*formats, "hil-calibration", "window"), seed)
    if loaded:
        context.bench.use(loaded, bench)
    signalled = threading.Event()
    with catching(context), showing_warnings(context), stopping(signalled):
        try:
            window = MainWindow(context)
            window.show()
            for each in early:
                warnings.showwarning(each.message, each.category, each.filename, each.lineno)
            for file in files:
                context.open(file)
            # Python handles signals only while it runs, and this timer makes it run.
            watch = QTimer(window)
            watch.timeout.connect(lambda: signalled.is_set() and application.exit(1))
            watch.start(100)
            return application.exec()
        finally:
            context.bench.shut_down()


@contextmanager
def showing_warnings(context: Context) -> Iterator[None]:
    """A warning about the user's input becomes a message in the window."""
    usual = warnings.showwarning

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if isinstance(message, InputWarning):
            context.post(context.say, str(message), "warning")
        else:
            usual(message, *details, **more)

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield


@contextmanager
def catching(context: Context) -> Iterator[None]:
    """An exception that nobody expected switches the output off, and the window goes on."""
    before = sys.excepthook, threading.excepthook
    sys.excepthook = lambda _, error, __: context.post(context.unexpected, error)
    threading.excepthook = lambda found: context.post(context.unexpected, found.exc_value)
    try:
        yield
    finally:
        sys.excepthook, threading.excepthook = before
