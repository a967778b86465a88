import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pytest
from PyQt6.QtCore import QSettings

from gui._context import Context
from gui._window import MainWindow
from tests.gui.driving import Driver


@pytest.fixture
def context(qapp, tmp_path, monkeypatch):
    """A fresh context on the simulated bench, with seed 1, working in an empty folder."""
    monkeypatch.chdir(tmp_path)
    made = Context(QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat), seed=1)
    yield made
    made.bench.stop()
    made.bench._thread.submit(made.bench.release)
    made.bench._thread.shutdown()
    qapp.processEvents()


@pytest.fixture
def window(context, qtbot):
    made = MainWindow(context)
    made.show()
    made.activateWindow()
    qtbot.waitUntil(made.isActiveWindow)
    yield made
    context.bench.stop()
    qtbot.waitUntil(lambda: context.closed or not context.bench.job, timeout=60_000)
    made._close_now()
    made.deleteLater()


@pytest.fixture
def user(window, qtbot):
    return Driver(window, qtbot)
