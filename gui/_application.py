"""The event loop, and the ways out of it."""

import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QSettings, Qt, QTimer
from PyQt6.QtGui import QGuiApplication, QSessionManager
from PyQt6.QtWidgets import QApplication

from gui._context import Context
from gui._last_used import reopen_files
from gui._window import MainWindow
from hil import InputWarning
from hil.acquisition import stopping
from hil.config import load_bench

# Each call into Qt gives up the interpreter's lock, and a busy worker keeps it for this long.
_SWITCH_SECONDS = 0.0005
# After 5 s Windows lists the programs that it waits for, and lets the user end them.
_LOG_OFF_SECONDS = 30.0


def run(files: Sequence[Path], bench: Path | None, seed: int | None) -> int:
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as early:
        loaded = load_bench(bench) if bench else None
    application = QApplication(["hil"])
    sys.setswitchinterval(_SWITCH_SECONDS)
    formats = QSettings.Format.IniFormat, QSettings.Scope.UserScope
    context = Context(QSettings(*formats, "hil-calibration", "window"), seed)
    if loaded:
        context.bench.use(loaded, bench)
    switch_off_with_the_desktop(application, context)
    signalled = threading.Event()
    with catching(context), showing_warnings(context), stopping(signalled):
        try:
            window = MainWindow(context)
            reopen_files(context, window.run_page, with_bench=loaded is None)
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


def switch_off_with_the_desktop(application: QGuiApplication, context: Context) -> None:
    """Switch off before a log-off or a shut-down, and ask to cancel it if that fails.

    Windows sends no console event to a process that has a window, and may end it as soon as these
    signals return, so the waiting is done inside them.
    """

    def about_to_log_off(manager: QSessionManager) -> None:
        if not context.bench.make_safe(_LOG_OFF_SECONDS):
            manager.cancel()
            context.say(
                "THE OUTPUT MAY BE LIVE. Switch the source off before logging off.", "error"
            )

    application.commitDataRequest.connect(about_to_log_off, Qt.ConnectionType.DirectConnection)
    # A forced shut-down asks nobody first.
    application.aboutToQuit.connect(lambda: context.bench.make_safe(_LOG_OFF_SECONDS))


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
    """An exception that nobody expected is logged and shown, and a measurement goes on.

    None of these can be the bus thread's, whose jobs switch the output off when they fail.
    """
    before = sys.excepthook, threading.excepthook
    sys.excepthook = lambda _, error, __: context.post(context.fail, error)
    threading.excepthook = lambda found: context.post(context.fail, found.exc_value)
    try:
        yield
    finally:
        sys.excepthook, threading.excepthook = before
