import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pytest
from PyQt6.QtCore import QSettings

from gui._context import Context
from gui._window import MainWindow
from tests.gui.driving import PATIENCE_MS, Driver


@pytest.fixture
def context(qapp, tmp_path, monkeypatch):
    """A fresh context on the simulated bench, with seed 1, working in an empty folder."""
    monkeypatch.chdir(tmp_path)
    # A list forgets the letters typed into it after 0.4 s, which a slow machine may take for one.
    qapp.setKeyboardInputInterval(PATIENCE_MS)
    for pause in (
        "_run._checking._REST_MS",
        "_review._workspace.TYPING_MS",
        "_review._track.TYPING_MS",
    ):
        monkeypatch.setattr(f"gui.{pause}", 5)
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
    qtbot.waitUntil(made.isActiveWindow, timeout=PATIENCE_MS)
    yield made
    context.bench.stop()
    qtbot.waitUntil(lambda: context.closed or not context.bench.job, timeout=PATIENCE_MS)
    made._close_now()
    made.deleteLater()


@pytest.fixture
def user(window, qtbot):
    return Driver(window, qtbot)
