"""What the window's groups share."""

import os
import sys
from functools import cache
from pathlib import Path

from PyQt6.QtCore import QSettings, qInstallMessageHandler
from PyQt6.QtWidgets import QApplication

from gui._context import Context


@cache
def application() -> QApplication:
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    # The offscreen platform remarks on every window that it shows.
    qInstallMessageHandler(lambda *message: None)
    return QApplication(["hil"])


def context(folder: Path) -> Context:
    """With settings of its own, so that the user's stay as they are."""
    return Context(QSettings(str(folder / "window.ini"), QSettings.Format.IniFormat), seed=1)
