"""The Capture page and the point editor, by clicks and keys."""

import dataclasses
import math
import threading

import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QLabel, QWidget

from gui._forms import Hint
from hil.acquisition import Session
from hil.analysis import analyse_point
from hil.captures import Taken, build_point, save_capture
from hil.captures._files import read_capture
from tests.hil.benches import bench


@pytest.fixture
def page(user):
    """Set to short, unpaced captures."""
    made = user.window.capture_page
    made.paced = False
    fill(user, {"Sample rate": "2048", "Samples": 512, "Repeats": 2})
    return made


def field(user, name):
    editor = user.window.capture_page.editor
    bodies = (editor.source.widget(), editor.sampling.widget())
    widgets = [each for body in bodies for each in body.findChildren(QWidget)]
    found = [each for each in widgets if each.accessibleName() == name][-1]
    if not found.isVisible():
        tabs = editor.tabs.tabBar()
        other = tabs.tabRect(1 - tabs.currentIndex()).center()
        user.qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=other)
    assert found.isVisible()
    return found


def fill(user, values):
    for name, text in values.items():
        user.type_into(field(user, name), text)


def words(widget):
    return " ".join(each.text() for each in widget.findChildren(QLabel) if each.isVisible())


def finish(user):
    user.until_idle()
    results = user.window.capture_page.results
    user.until(lambda: not results.busy)
    return results


def connect(user):
    controller, sessions = user.window.context.bench, []
    controller.start("connecting", controller.session, sessions.append)
    user.until(lambda: sessions)
    return sessions[0].simulator


def start_long_capture(user, page):
    simulator = connect(user)
    page.paced = True
    fill(user, {"Sample rate": 500, "Samples": "30k"})
    user.click("Continuous")
    user.until(lambda: "Repeat 1" in page.progress.format())
    assert simulator.output_on
    return simulator


def test_one_click_gives_a_result(user, tmp_path):
    user.window.capture_page.paced = False
    user.click("Capture")
    results = finish(user)
    power = results.inspection.result.quantities["L1.active_power"].value
    assert power == pytest.approx(230 * 5 * math.cos(math.radians(30)), rel=3e-4)
    assert "SIMULATED" in results.caption.text()
    assert (user.messages(), user.window.capture_page.unsaved()) == ([], "")
    user.click("Export plot…")
    user.choose(tmp_path / "plot.svg")
    assert "SIMULATED" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_connect_configure_capture_save_reopen_and_add_to_plan(user, page, tmp_path):
    simulator = connect(user)
    fill(user, {"Frequency": "60,5", "L1 voltage level": 120, "L1 current angle": 60})
    user.click("Add harmonic")
    fill(user, {"L1 voltage harmonic order": 5, "L1 voltage harmonic level": 4})
    assert "15.12 cycles" in words(page.editor)  # 512 / 2048 × 60.5
    user.click("Capture")
    results = finish(user)
    shown, point = results.inspection.result, page.editor.point()
    assert not simulator.output_on
    assert shown.quantities["L1.active_power"].value == pytest.approx(300, rel=1e-3)
    assert shown.quantities["L1.voltage_h5"].value == pytest.approx(4.8, rel=1e-2)

    user.click("Save…")
    user.choose(tmp_path / "mine.h5")
    user.until(lambda: "mine.h5" in results.caption.text())
    assert shown == analyse_point(point, *read_capture(tmp_path / "mine.h5")[:3])

    fill(user, {"L1 voltage level": 50})
    user.click("Capture")
    assert finish(user).inspection.result != shown
    user.click("Open…")
    user.choose(tmp_path / "mine.h5")
    user.until(lambda: results.path)
    assert (results.inspection.result, page.editor.point()) == (shown, point)

    offered = []
    page.context.point_offered.connect(offered.append)
    user.click("Add to plan")
    assert offered == [point]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [("Aperture", "900", "too long"), ("L1 current level", "5x", "not a number")],
)
def test_an_impossible_setting_is_explained_under_its_field(user, page, name, text, cause):
    fill(user, {name: text})
    field(user, "Samples" if name.startswith("L1") else "Frequency")  # look away
    user.click("Capture")
    assert not page.context.bench.connected
    (hint,) = [h for h in page.findChildren(Hint) if h.isVisible() and cause in h.text()]
    faulty = field(user, name)

    def gap():
        return hint.mapTo(page, QPoint()).y() - faulty.mapTo(page, faulty.rect().bottomLeft()).y()

    user.until(lambda: 0 < gap() < faulty.height() / 2)
    fill(user, {name: 2})
    assert cause not in words(page.editor)


def test_a_shape_is_built_changed_and_taken_apart(user, page, qtbot):
    field(user, "Frequency")  # bring its tab forward
    user.click("Add harmonic")
    qtbot.keyClick(field(user, "L1 voltage harmonic modulated"), Qt.Key.Key_Space)
    fill(user, {"L1 voltage modulation depth": 20})
    qtbot.keyClick(field(user, "L1 voltage harmonic unit"), Qt.Key.Key_Down)
    wave = page.editor.point().L1.voltage
    assert (wave.harmonics[0].amplitude, wave.harmonics[0].percent) == (5, None)
    assert wave.modulation.depth == 20
    qtbot.keyClick(field(user, "Remove L1 voltage harmonic"), Qt.Key.Key_Space)
    qtbot.keyClick(field(user, "L1 current"), Qt.Key.Key_Space)
    assert page.editor.point().name == "230 V, 53 Hz"
    qtbot.keyClick(field(user, "L1 current"), Qt.Key.Key_Space)
    assert page.editor.point().name == "230 V, 5 A, -30°, 53 Hz"
    fill(user, {"Name": "Mine, at 120 V"})
    assert "name says 120 V" in words(page.editor)


def test_the_editor_changes_nothing_in_a_point_that_it_is_given(user, page):
    page.context.bench.use(bench(phases=3), None)
    voltage = {
        "fundamental": 100.123456789,
        "dc": -1.5,
        "source_range": 360,
        "harmonics": [{"order": 3, "amplitude": 2, "phase": 30, "fluctuating": True}],
        "modulation": {"depth": 20, "frequency": 7},
        "interharmonics": [{"frequency": 333, "percent": 1}],
    }
    point = build_point(
        {
            "name": "<b>mine</b>",
            "frequency": 50,
            "L3": {"voltage": voltage, "current": {"fundamental": 1, "shunt": "gone"}},
            "capture": {"aperture": 33.3e-6, "function": "DCV", "shunt_range": 10},
            "limits": {"voltage_rms": {"percent": 0.1}},
        }
    )
    page.editor.set_point(point)
    assert page.editor.point() == point
    assert page.editor.problem.setting == "L3.current.shunt"


def test_the_timer_rounds_the_rate_and_a_real_bench_must_be_rewired_first(user, page, qtbot):
    controller = page.context.bench
    qtbot.keyClick(field(user, "Clock"), Qt.Key.Key_Down)
    assert f"{1 / 488.3e-6:.10g} S/s" in words(page.editor)
    user.click("Capture")
    assert finish(user).taken.records[0].clock == "voltage meter"
    qtbot.keyClick(field(user, "Clock"), Qt.Key.Key_Up)
    assert controller.bench.clock

    user.until_idle()
    controller.use(bench(visa="@py"), None)  # never connected
    qtbot.keyClick(field(user, "Clock"), Qt.Key.Key_Down)
    assert controller.bench.clock
    user.click("Rewired")
    assert controller.bench.clock is None


def test_edits_reach_a_continuous_capture_only_when_applied(user, page):
    results, levels = page.results, []
    results.changed.connect(lambda: levels.append(results.taken.point.L1.voltage.fundamental))
    user.click("Continuous")
    fill(user, {"L1 voltage level": 100})
    seen = len(levels)
    user.until(lambda: len(levels) > seen + 2)
    assert set(levels) == {230}
    user.click("Apply")
    user.until(lambda: levels[-1] == 100)
    user.click("Stop")
    rms = finish(user).inspection.result.quantities["L1.voltage_rms"].value
    assert (rms, page.context.bench.output) == (pytest.approx(100, rel=3e-4), "off")


def test_slow_analysis_skips_to_the_newest_capture(user, page, monkeypatch):
    go, analysed, real = threading.Event(), [], Taken.inspect

    def slow(taken):
        analysed.append(taken.point.frequency)
        go.wait(60)
        return real(taken)

    monkeypatch.setattr(Taken, "inspect", slow)
    for hertz in (50, 51, 52):
        fill(user, {"Frequency": hertz})
        user.click("Capture")
        user.until_idle()
    go.set()
    assert (finish(user).taken.point.frequency, analysed) == (52, [50, 52])


def test_a_rejected_capture_gives_no_numbers_and_can_be_saved(user, page, tmp_path):
    simulator = connect(user)
    simulator.reverse_polarity("current meter")
    user.click("Continuous")
    results = finish(user)
    assert "reversed polarity" in words(results)
    assert (results.inspection.quantities, results.inspection.readouts) == ({}, ())
    assert not simulator.output_on
    user.click("Save…")
    user.choose(tmp_path / "bad.h5")
    user.until(lambda: results.path)
    assert len(read_capture(tmp_path / "bad.h5")[0]) == 1


def test_an_unsaved_real_capture_is_not_dropped_in_silence(user, page, tmp_path):
    user.click("Capture")
    taken = finish(user).taken
    save_capture(tmp_path / "other.h5", taken.records, taken.bench, taken.analysis)
    records = tuple(dataclasses.replace(each, simulated=False) for each in taken.records)
    page.results.offer(dataclasses.replace(taken, records=records))
    finish(user)
    page.open(tmp_path / "other.h5")
    user.click("Cancel")
    user.window.close()
    user.click("Stay")
    user.click("Save…")
    user.choose(tmp_path / "real.h5")
    user.until(lambda: not page.unsaved())
    assert not read_capture(tmp_path / "real.h5")[0][0].simulated


def test_a_new_capture_asks_before_it_replaces_an_unsaved_real_one(
    user, page, tmp_path, monkeypatch
):
    capture, questions = Session.capture, user.window.notices.questions

    def as_if_real(*arguments):
        record, fault = capture(*arguments)
        return dataclasses.replace(record, simulated=False), fault

    def press_capture(answer=None):
        user.click("Capture")
        if answer:
            assert not page.context.bench.job
            user.click(answer)
        assert not questions
        return finish(user).taken

    monkeypatch.setattr(Session, "capture", as_if_real)
    fill(user, {"Repeats": 1})
    first = press_capture()
    assert press_capture("Cancel") is first
    assert press_capture("Save it…") is first
    user.choose(tmp_path / "first.h5")
    user.until(lambda: not page.unsaved())
    assert read_capture(tmp_path / "first.h5")[0][0].started == first.records[0].started
    taken = [press_capture(answer) for answer in (None, "Replace it", "Always replace", None)]
    assert len({first, *taken}) == 5
    assert page.unsaved()


def test_an_instrument_fault_in_mid_capture_switches_off_and_the_next_capture_works(user, page):
    simulator = start_long_capture(user, page)
    # A restart before the meter is set up does no harm, so wait until it samples.
    user.until(lambda: page.progress.value() > 0)
    simulator.power_cycle("current meter")
    user.until_idle()
    assert not simulator.output_on
    assert "current meter" in user.messages()[0]
    assert page.results.taken is None
    page.paced = False
    fill(user, {"Samples": 256})
    user.click("Capture")
    assert finish(user).inspection.result.status == "measured"


@pytest.mark.parametrize("way", ["Stop", "Output Off  (F12)", "key", "close"])
def test_every_way_out_of_a_capture_switches_off(user, page, qtbot, way):
    simulator = start_long_capture(user, page)
    if way == "key":
        qtbot.keyClick(field(user, "Samples"), Qt.Key.Key_F12)
    elif way == "close":
        user.window.close()
        user.until(lambda: not user.window.isVisible())
    else:
        user.click(way)
    assert finish(user).taken is None
    assert not simulator.output_on
    assert user.messages() == []
