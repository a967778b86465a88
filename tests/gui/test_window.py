"""The frame: safety, questions, settings and starting up."""

import subprocess
import sys

import pytest
from PyQt6.QtCore import QObject, Qt, QTimer, pyqtSignal
from PyQt6.QtWidgets import QApplication

from gui._application import catching, switch_off_with_the_desktop
from gui._window import MainWindow
from hil.runs import check_plan
from instruments import ConnectionLost
from tests.hil.benches import plan


def energise(user):
    """Hold the output on until the job is stopped, and return the simulated bench."""
    bench = user.window.context.bench
    step = check_plan(plan(), bench.bench).steps[0]
    sessions = []

    def hold():
        sessions.append(bench.session())
        with sessions[0].energised(step):
            bench.operator.stop.wait(60)

    bench.start("holding", hold)
    user.until(lambda: sessions and sessions[0].simulator.output_on and bench.output == "on")
    return sessions[0]


def test_every_page_fits_a_small_screen_under_the_safety_bar(user):
    window = user.window
    for page in window.pages:
        user.go_to(page.title)
        QApplication.processEvents()
        assert page.isVisible()
        assert page.mapTo(window, page.rect().bottomLeft()).y() < window.height()
        assert window.safety.off.isVisible()
        assert window.safety.simulated.isVisible()
        assert page.minimumSizeHint().width() <= 1324
        assert page.minimumSizeHint().height() <= 590


def test_the_shortcut_switches_off_with_a_file_dialog_open(user, qtbot):
    session = energise(user)
    assert "ON" in user.window.safety.state.text()
    dialog = user.window.context.choose_file(user.window, "Open", print)
    user.until(dialog.isActiveWindow)
    qtbot.keyClick(dialog, Qt.Key.Key_F12)
    user.until_idle()
    assert not session.simulator.output_on
    assert "off" in user.window.safety.state.text()
    dialog.close()


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("place", ["slot", "painting", "background"])
def test_a_fault_of_the_window_is_logged_and_the_measurement_goes_on(user, monkeypatch, place):
    def faulty(*_):
        return 1 / 0

    context, session = user.window.context, energise(user)
    with catching(context), monkeypatch.context() as patch:
        if place == "slot":
            QTimer.singleShot(0, faulty)
        elif place == "painting":
            patch.setattr("gui._plots._canvas.draw_advice", faulty)
            user.window.capture_page.results.view.current_view().viewport().repaint()
        else:
            context.in_background(faulty)
        user.until(user.messages)
    assert not context.bench.operator.stop.is_set()
    assert session.simulator.output_on
    (message,) = user.messages()
    assert "ZeroDivisionError" in message
    assert message.endswith(str(context.log.path))
    assert context.log.path.read_text(encoding="utf-8").count("return 1 / 0") == 1


def test_a_fault_on_the_bus_thread_switches_off_and_is_logged(user):
    context = user.window.context
    step, sessions = check_plan(plan(), context.bench.bench).steps[0], []

    def work():
        sessions.append(context.bench.session())
        with sessions[0].energised(step):
            raise KeyError("lost")

    context.bench.start("holding", work)
    user.until_idle()
    assert not sessions[0].simulator.output_on
    assert 'raise KeyError("lost")' in context.log.path.read_text(encoding="utf-8")


def test_the_log_stays_small_and_one_that_cannot_be_written_says_so(context, tmp_path):
    for number in range(25):
        context.say(f"{number} " + "x" * 100_000, "warning")
    assert sum(each.stat().st_size for each in tmp_path.glob("*.log")) < 2_300_000
    assert " 24 x" in context.log.path.read_text(encoding="utf-8")
    context.log.path.unlink()
    context.log.path.mkdir()
    assert "could not be written" in context.explain(KeyError())


class Desktop(QObject):
    """Stands for the application and for its session manager, which only Qt can make."""

    commitDataRequest, aboutToQuit = pyqtSignal(object), pyqtSignal()
    cancelled = False

    def cancel(self):
        self.cancelled = True


@pytest.mark.parametrize("forced", [False, True])
def test_the_output_is_off_before_a_log_off_is_answered(user, forced):
    desktop, session = Desktop(), energise(user)
    switch_off_with_the_desktop(desktop, user.window.context)
    if forced:
        desktop.aboutToQuit.emit()
    else:
        desktop.commitDataRequest.emit(desktop)
    assert not session.simulator.output_on
    assert not desktop.cancelled


def test_a_log_off_over_a_live_output_is_refused(user, monkeypatch):
    desktop, session = Desktop(), energise(user)
    switch_off_with_the_desktop(desktop, user.window.context)

    def dead():
        raise ConnectionLost("calibrator", "the cable is out")

    monkeypatch.setattr(session.calibrator, "output_off", dead)
    monkeypatch.setattr(user.window.context.bench, "_switch_off", dead)  # the second try
    desktop.commitDataRequest.emit(desktop)
    assert desktop.cancelled
    assert "MAY BE LIVE" in user.messages()[0]


def test_the_window_will_not_close_in_silence_over_a_live_output(user):
    session = energise(user)
    working = session.calibrator.output_off

    def dead():
        raise ConnectionLost("calibrator", "the cable is out")

    session.calibrator.output_off = dead
    user.window.close()
    user.click("Stay")
    assert user.window.isVisible()
    assert "MAY BE LIVE" in user.window.safety.state.text()
    assert any("MAY BE LIVE" in text for text in user.messages())
    session.calibrator.output_off = working


def test_a_stray_key_never_energises(user, qtbot):
    bench, answers = user.window.context.bench, []
    bench.start("asking", lambda: bench.operator.allows_voltage(230), answers.append)
    user.until(lambda: user.button("Energise"))
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Space)
    user.until_idle()
    assert answers == [False]


def test_output_off_withdraws_a_question(user):
    bench = user.window.context.bench
    bench.start("asking", lambda: bench.operator.has_fitted({"meter": "5 A"}))
    user.until(lambda: user.button("Fitted"))
    user.click("Output Off  (F12)")
    user.until_idle()
    assert not user.window.notices.questions


def test_size_theme_and_recent_files_are_remembered(user, tmp_path):
    window, context = user.window, user.window.context
    window.resize(window.width(), 650)
    context.theme.choose("dark")
    context.remember(tmp_path / "a & b.csv")
    window.close()
    user.until(lambda: not window.isVisible())
    again = MainWindow(context)
    assert (again.height(), context.settings.value("theme")) == (650, "dark")
    assert again.recent.actions()[0].text().endswith("a && b.csv")
    again.deleteLater()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
@pytest.mark.parametrize(
    ("platform", "message"), [("", "no display"), ("no-such-plugin", "libxcb-cursor0")]
)
def test_a_missing_desktop_is_explained(hil, monkeypatch, platform, message):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    status, _, err = hil("gui")
    assert (status, message in err) == (1, True)


def test_missing_qt_libraries_are_named_and_other_commands_need_none():
    script = """
import sys
sys.modules["PyQt6"] = None
from hil.cli import main
for words in (["gui"], ["run", "--dry-run"]):
    try:
        main(words)
    except SystemExit as stop:
        print("status", stop.code or 0)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    lines = ran.stdout.splitlines()
    assert (lines[0], lines[-1]) == ("status 1", "status 0")
    assert "Qt, cannot be loaded" in ran.stderr
