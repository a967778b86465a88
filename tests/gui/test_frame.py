"""The frame on a small screen, its badge, what it remembers, its messages and its help."""

import csv

import numpy as np
import pytest
from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtWidgets import QApplication, QTabBar

import gui._window
from gui._context import Context
from gui._last_used import reopen_files
from gui._window import MainWindow
from tests.gui.run_page import at, checked, field, open_plan, tab
from tests.hil.benches import bench_data, save
from tests.hil.history.archive import issue


def open_bench(user, path, **changes):
    user.window.context.open(save(path, bench_data(**changes)))
    user.until(lambda: user.window.context.bench.path == path)


def test_the_window_opens_within_the_screen_and_can_shrink_to_150_percent(user):
    window = user.window
    assert window.screen().availableGeometry().width() >= window.width()
    window.context.bench.update({"output": "danger"})
    window.resize(902, 440)  # 1366 x 768 at 150 %, less the frame and a task bar
    QApplication.processEvents()
    assert window.width() == 902
    for widget in (window.safety.off, window.safety.state):
        assert widget.width() >= widget.minimumSizeHint().width()
        assert widget.mapTo(window, widget.rect().topRight()).x() < 902
    window.context.bench.update({"output": "off"})


def test_the_badge_does_not_stand_over_a_real_recording(user, tmp_path):
    time = np.arange(500) / 5000
    table = np.column_stack([time, np.sin(314 * time)])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="Time (s),U (V)", comments="")
    window = user.window
    window.context.open(tmp_path / "a.csv")
    user.until(lambda: window.review_page.opened)
    assert not window.safety.simulated.isVisible()
    assert "simulated bench" in window.safety.state.text()
    user.go_to("Capture")
    assert window.safety.simulated.isVisible()


def test_a_bench_opened_first_leaves_the_channel_tabs_and_offers_balance(user, tmp_path):
    open_bench(user, tmp_path / "three.toml", phases=3)
    user.go_to("Run")
    checked(user)
    editor = user.window.run_page.points.editor
    (tabs,) = [each for each in editor.source.findChildren(QTabBar) if each.isVisible()]
    assert tabs.height() >= tabs.fontMetrics().height()
    user.type_into(editor.source.lines["L1", "current", "phase"], "-30")
    user.click("Balanced")
    point = editor.summary.step.point
    for line in (point.L2, point.L3):
        assert (line.voltage.fundamental, line.current.fundamental) == (230, 5)
        assert (line.voltage.phase, line.current.phase) == (point.L1.voltage.phase, -30)


def test_the_bench_and_plan_return_and_nothing_connects(user, tmp_path, monkeypatch):
    open_bench(user, tmp_path / "real.toml", visa="@py")
    open_plan(user, tmp_path / "plan.toml", at("mine"))
    user.window._close_now()
    monkeypatch.setattr("gui._controller.Session", None)  # any connection would fail the test

    def reopened():
        context = Context(user.window.context.settings)
        window = MainWindow(context)
        reopen_files(context, window.run_page, with_bench=True)
        context.bench.shut_down()
        context.closed = True
        window.deleteLater()
        return window

    window = reopened()
    bench = window.context.bench
    assert (bench.path.name, bench.connected, bench.output) == ("real.toml", False, "unknown")
    assert window.run_page.draft.data["point"][0]["name"] == "mine"
    (tmp_path / "real.toml").unlink()
    window = reopened()
    assert window.context.bench.simulated
    assert "real.toml" in window.notices.messages[0].text


def test_a_dismissed_message_stays_in_the_log(user):
    user.window.context.say("<b>cold</b>", "warning")
    user.click("Dismiss")
    user.click("Messages")
    assert user.window.messages.isVisible()
    assert user.window.messages.toPlainText().endswith("Warning: <b>cold</b>")


def test_help_opens_the_manual_and_follows_its_links(user, qtbot, tmp_path, monkeypatch):
    (tmp_path / "use").mkdir()
    (tmp_path / "README.md").write_text("# Contents\n")
    (tmp_path / "use/a.md").write_text("# A\n\n" + "text\n\n" * 99 + "## The end\n" + "x\n\n" * 99)
    monkeypatch.setattr(gui._window, "manual_folder", lambda: tmp_path)
    qtbot.keyClick(user.window, Qt.Key.Key_F1)
    browser = user.window.manual.browser
    assert browser.toPlainText() == "Contents"
    browser.anchorClicked.emit(QUrl("use/a.md#the-end"))
    top = browser.cursorForPosition(browser.rect().topLeft())
    assert top.block().text() in ("The end", "text")
    assert top.blockNumber() >= 99


def test_the_copy_of_a_voltage_meter_measures_a_voltage(user):
    user.go_to("Bench")
    editor = user.window.bench_page.editor
    editor.tree.setCurrentItem(editor._items["meter", 0])
    user.click("Duplicate")
    measured = [each["measures"] for each in editor.draft.data["meter"]]
    assert measured == ["L1.voltage", "L1.current", "L2.voltage"]


def test_a_capture_is_logged_as_it_is_shown(user, tmp_path):
    page = user.window.capture_page
    page.paced = False
    user.type_into(page.editor.sampling.lines["capture", "repeats"], 1)
    user.click("Log…")
    user.choose(tmp_path / "log.csv")
    user.click("Capture")
    user.until(lambda: page.results.inspection)
    user.click("End the log")
    (row,) = csv.DictReader((tmp_path / "log.csv").read_text(encoding="utf-8-sig").splitlines())
    assert float(row["L1 voltage, rms (V)"]) == pytest.approx(230, rel=1e-3)


def test_the_bench_page_offers_acal(user):
    user.go_to("Bench")
    user.click("ACAL…")
    user.click("Run ACAL")
    user.until_idle()
    done = [
        each for each in user.window.bench_page.instruments.findings if "ACAL DCV done" in each.text
    ]
    assert [each.subject for each in done] == ["voltage meter", "current meter"]


def test_an_as_found_run_of_another_item_is_refused_before_anything_is_measured(user, tmp_path):
    issue(tmp_path / "before", 2025, simulated=True)
    open_plan(user, tmp_path / "p.toml", at("a"), certificate={"model": "6105A", "serial": "B 2"})
    tab(user, "Job and method")
    user.type_into(field(user, "As-found run"), tmp_path / "before")
    user.click("Start")
    user.until(lambda: any("as-found results are of the serial" in m for m in user.messages()))
    assert not list(tmp_path.glob("runs/*"))
