import csv
import json
import shutil

import numpy as np
import pytest
from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QColor, QDesktopServices, QDropEvent, QImage
from PyQt6.QtWidgets import QLineEdit

from gui._theme import SIMULATED_COLOUR
from hil.readers._registry import FORMATS
from hil.runs import check_plan, run_plan
from hil.runs._certify import analyse_stored
from hil.views import open_path
from tests.gui.run_page import cell, type_in_cell
from tests.hil import benches

RATE = 2000
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


@pytest.fixture(scope="module")
def stored_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review") / "run"
    point = benches.POWER | {"limits": {"active_power": {"percent": 1}}}
    run_plan(check_plan(benches.plan(point), benches.bench()), folder, seed=1)
    return folder


@pytest.fixture
def run(stored_run, tmp_path):
    return shutil.copytree(stored_run, tmp_path / "run")


@pytest.fixture
def feeder(tmp_path):
    """Three phases of 10 V peak, at 50 Hz for half a second and then at 51 Hz."""
    time = np.arange(RATE) / RATE
    angle = 2 * np.pi * (50 * time + np.maximum(time - 0.5, 0))
    waves = 10 * np.cos(angle[:, None] - np.arange(3) * 2 * np.pi / 3)
    waves += np.random.default_rng(1).normal(0, 1e-3, waves.shape)
    path, header = tmp_path / "feeder.csv", "Time (s),Ua (V),Ub (V),Uc (V)"
    np.savetxt(path, np.column_stack([time, waves]), "%.6f", ",", header=header, comments="")
    return path


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    user.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
    return user.window.review_page


def opened(user, path):
    page = drop(user, path)
    user.until(lambda: page.opened and user.button("Export data…"))
    return page, page.workspace


def go_to_tab(user, panel):
    tabs = user.window.review_page.workspace.tabs
    place = tabs.tabBar().tabRect(tabs.indexOf(panel)).center()
    user.qtbot.mouseClick(tabs.tabBar(), LEFT, pos=place)


def click_row(user, table, label):
    """Click a quantity's row, and return its cells by heading."""
    number = [row.label for row in table.rows].index(label)
    index = table.model().index(number, 0)
    table.scrollTo(index)
    user.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(index).center())
    headings, *rows = table.as_text()
    return dict(zip(headings, rows[number], strict=True))


def export(user, button, path):
    user.click(button)
    user.choose(path)
    user.until(path.exists)
    return path


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_run_shows_its_verdicts_budget_and_certificate(user, run, tmp_path, monkeypatch):
    page, space = opened(user, run / "run.json")
    assert page.header.simulated.isVisible()
    assert "Checksums hold" in page.header.checksums.text()
    point = space.tree.topLevelItem(0)
    assert (point.text(0), point.text(1), point.childCount()) == ("1. power", "✓ pass", 2)

    row = click_row(user, space.results.view.list, "L1 active power")
    stored = benches.quantities(run)[0]["L1.active_power"]
    assert float(row["Value"]) == pytest.approx(230 * 5 * 0.5, rel=1e-3)
    assert (row["Limit"].endswith(" µW/VA"), row["Verdict"]) == (True, "✓ pass")
    largest = max(stored["budget"], key=lambda line: line["standard_uncertainty"])
    assert space.results.view.chart.bars(5)[0][0] == largest["source"]
    assert space.results.view.chart.isVisible()
    picture = QImage(str(export(user, "Export plot…", tmp_path / "budget.png")))
    assert picture.pixelColor(4, 4) == QColor(SIMULATED_COLOUR)
    assert table(export(user, "Export data…", tmp_path / "p.csv")) == table(run / "results.csv")

    shown = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not shown.append(url))
    user.click("Certificate")
    assert shown == [QUrl.fromLocalFile(str(run / "certificate.pdf"))]

    go_to_tab(user, space.signal)
    user.until(lambda: space.signal.view.inspection)
    assert space.signal.view.inspection.quantities["L1.active_power"].value == stored["value"]
    user.type_into(space.selector.stop, 512)
    user.until(lambda: "0 to 512" in space.signal.status.text())
    assert space.tree.currentItem().text(0) == "Repeat 1"
    assert "no correction" in space.signal.remarks.toPlainText()


def test_a_run_is_replayed_and_the_result_opened(user, run, tmp_path):
    page, space = opened(user, run)
    go_to_tab(user, space.replay)
    user.qtbot.keyClicks(space.replay.method, "4psf")
    user.type_into(space.replay.number, "C-17")
    user.qtbot.keyClick(space.replay.bus, Qt.Key.Key_Space)
    user.type_into(space.replay.folder, run)
    user.click("Start replay")
    user.until(lambda: "must stay untouched" in space.replay.status.text())

    user.type_into(space.replay.folder, "again")
    user.click("Start replay")
    assert page.unsaved()
    user.click("Open the new run")
    user.until(lambda: page.opened.path == tmp_path / "again")
    assert not page.unsaved()
    assert page.header.about.text().startswith("Replay of run")
    assert page.header.about.text().endswith("method 4psf · certificate C-17")
    assert (tmp_path / "again" / "certificate.pdf").read_bytes().startswith(b"%PDF")


def test_a_span_gives_the_numbers_of_the_command_line(user, feeder, hil, tmp_path):
    _, space = opened(user, feeder)
    view = space.signal.view
    user.type_into(space.selector.start, 1100)
    user.type_into(space.selector.stop, 1900)
    user.until(lambda: "1100 to 1900" in space.signal.status.text())
    expected = json.loads(hil("analyze", feeder, "--samples", "1100:1900", "--json")[1])
    assert view.inspection.measurement.as_json() == expected
    assert float(view.readouts.rows[0].value) == pytest.approx(51, abs=1e-4)
    written = table(export(user, "Export data…", tmp_path / "r.csv"))
    assert [float(row["rms"]) for row in written] == [c["rms"] for c in expected["channels"]]
    samples = table(export(user, "Export samples…", tmp_path / "s.csv"))
    assert (len(samples), samples[0]["Time (s)"]) == (800, "0.55")

    plot = view.current_view()
    box = plot.panel.vb

    def at(seconds):
        return plot.mapFromScene(box.mapViewToScene(QPointF(seconds, 0)))

    user.qtbot.mouseMove(plot.viewport(), at(0.55))
    user.qtbot.mousePress(plot.viewport(), LEFT, pos=at(0.55))
    for seconds in (0.6, 0.7):
        user.qtbot.wait(30)
        user.qtbot.mouseMove(plot.viewport(), at(seconds))
    user.qtbot.mouseRelease(plot.viewport(), LEFT, pos=at(0.7))
    assert space.selector.start.value() == pytest.approx(1400, abs=10)
    user.until(lambda: view.inspection.measurement.first_sample == space.selector.start.value())

    user.type_into(space.selector.stop, 5)
    user.until(lambda: "none of the 2,000" in space.selector.extent.text())
    assert view.inspection is None
    assert not user.button("Export data…")


def test_estimators_are_compared_and_a_tracker_follows_a_step(user, feeder, tmp_path):
    _, space = opened(user, feeder)
    go_to_tab(user, space.track)
    user.until(lambda: space.track.tracking)
    frequency, rms, _, rocof = (each.data for each in space.track.chart.series)
    found = [frequency.point(frequency.index(seconds))[1] for seconds in (0.3, 0.8)]
    assert found == pytest.approx([50, 51], abs=0.02)
    assert rms.point(rms.index(0.3))[1] == pytest.approx(10 / np.sqrt(2), rel=1e-3)
    # Half a cycle's phasors see the step of 1 Hz whole within two cycles.
    assert 20 < rocof.point(rocof.index(0.51))[1] < 50
    width = user.window.width()
    space.track.options.method.setCurrentText("pmu")
    space.track.options.phases.click()
    user.until(lambda: space.track.tracking and space.track.tracking.method == "pmu")
    assert space.track.tracking.channel == "Ua, Ub, Uc"
    for method in ("mgn", "cls-sdft"):
        space.track.options.method.setCurrentText(method)
    assert user.window.width() == width
    user.qtbot.keyClicks(space.track.options.method, "ipdft")
    user.type_into(space.track.options.numbers["step"], 200)
    rows = table(export(user, "Export data…", tmp_path / "t.csv"))
    assert float(rows[1]["time_s"]) - float(rows[0]["time_s"]) == pytest.approx(200 / RATE)
    drawing = export(user, "Export plot…", tmp_path / "t.svg").read_text(encoding="utf-8")
    assert ("<svg" in drawing, "SIMULATED" in drawing) == (True, False)

    user.type_into(space.selector.stop, 300)
    go_to_tab(user, space.compare)
    rows = table(export(user, "Export data…", tmp_path / "c.csv"))
    assert {"auto", "psfei", "tiwls"} <= {row["method"] for row in rows}
    assert [float(row["frequency_hz"]) for row in rows] == pytest.approx([50] * len(rows), abs=1e-3)
    assert space.compare.table.topLevelItemCount() == len(rows)


def test_a_missing_rate_is_asked_for_and_the_source_is_never_replaced(user, tmp_path):
    path = tmp_path / "bare.csv"
    np.savetxt(path, np.sin(2 * np.pi * 0.06 * np.arange(500)), "%.6f")
    before = path.read_bytes()
    page = drop(user, path)
    user.until(page.reading.isVisible)
    assert "“Sample rate”" in page.reading.problem.text()
    user.type_into(page.reading.rate, "1k")
    user.click("Read again")
    user.click("Export samples…")
    assert page.workspace.signal.view.inspection.frequency == pytest.approx(60, abs=1e-4)
    user.choose(path)
    user.click("Replace")
    user.until(lambda: any("never replaces" in text for text in user.messages()))
    assert path.read_bytes() == before


def test_a_record_away_from_its_run_opens_as_a_simulated_recording(user, run, tmp_path):
    page, _ = opened(user, shutil.copy(run / "records/point0001-001.h5", tmp_path / "alone.h5"))
    assert (page.opened.kind, page.header.simulated.isVisible()) == ("recording", True)
    assert "SIMULATED" in export(user, "Export plot…", tmp_path / "p.svg").read_text(
        encoding="utf-8"
    )


def test_what_is_no_run_or_capture_is_left_to_the_readers(tmp_path, monkeypatch):
    """Even a MAT file that starts as our own files do."""
    asked = []
    monkeypatch.setattr(
        "hil.views._opening.read_recording", lambda p, *_, **__: asked.append(p) or []
    )
    paths = [tmp_path / f"a{end}" for each in FORMATS for end in each.suffixes if end != ".h5"]
    for path in paths:
        path.write_bytes(b"\x89HDF\r\n\x1a\n" if path.suffix == ".mat" else b"data")
        open_path(path)
    assert asked == paths


def test_damage_gives_a_plain_message_and_no_numbers(user, run, tmp_path):
    broken = tmp_path / "broken.h5"
    broken.write_bytes((run / "records/point0001-001.h5").read_bytes()[:900])
    page = drop(user, broken)
    user.until(user.messages)
    assert user.messages()[0].startswith(f"{broken}: damaged")
    assert page.welcome.isVisible()

    with (run / "results.json").open("ab") as file:
        file.write(b" ")
    drop(user, run)
    user.until(lambda: "results.json is changed" in page.workspace.results.status.text())
    assert "CHECKSUMS FAIL" in page.header.checksums.text()
    assert page.workspace.results.view.rows == ()
    user.click("Certificate")
    assert user.button("Open it anyway")


def test_a_nominal_frequency_names_the_fundamental(user, tmp_path):
    time = np.arange(RATE) / RATE
    columns = np.column_stack([time, np.cos(2 * np.pi * 150.3 * time)])
    np.savetxt(tmp_path / "n.csv", columns, "%.6f", ",", header="Time (s),N (A)", comments="")
    _, space = opened(user, tmp_path / "n.csv")
    assert space.signal.view.inspection.frequency == pytest.approx(150.3)
    user.type_into(space.selector.nominal, 50)
    user.until(lambda: space.signal.view.inspection.frequency == pytest.approx(50.1))
    user.type_into(space.selector.nominal, -1)
    user.until(lambda: "above 0 Hz" in space.selector.extent.text())


def test_a_certificate_is_amended_with_a_reason_and_a_new_limit(user, run):
    page, space = opened(user, run)
    go_to_tab(user, space.amend)
    user.click("Issue the amendment")
    assert "Give the reason" in space.amend.status.text()
    user.type_into(space.amend.reason, "Wrong customer")
    (customer,) = [
        e for e in space.amend.findChildren(QLineEdit) if e.accessibleName() == "Customer"
    ]
    user.type_into(customer, "Acme")
    assert page.unsaved() == "the amendment"
    limits = space.amend.tabs.widget(1)
    space.amend.tabs.setCurrentWidget(limits)
    limits.scope.setCurrentIndex(1)
    assert cell(limits.table, 0, "Quantity") == "Active power"
    type_in_cell(user, limits.table, 0, "%", "1e-7")
    user.click("Issue the amendment")
    user.click("Open the new run")
    user.until(lambda: page.opened.path != run)
    manifest = page.opened.run.manifest
    assert (manifest.amends.reason, manifest.plan.certificate.customer) == (
        "Wrong customer",
        "Acme",
    )
    before, after = (
        benches.quantities(each)[0]["L1.active_power"] for each in (run, page.opened.path)
    )
    assert (after["value"], after["comparison"]["verdict"]) == (before["value"], "fail")
    assert page.unsaved() == ""


def test_a_cancelled_replay_leaves_no_folder(user, run, monkeypatch):
    _, space = opened(user, run)
    go_to_tab(user, space.replay)
    waiting = []

    def slow(*arguments):
        waiting.append(True)
        space.replay._listener.stop.wait(60)
        return analyse_stored(*arguments)

    monkeypatch.setattr("hil.runs._replay.analyse_stored", slow)
    user.click("Start replay")
    user.until(lambda: waiting)
    user.click("Cancel")
    user.until(lambda: "Cancelled" in space.replay.status.text())
    assert [each.name for each in run.parent.glob("run*")] == ["run"]


def test_probe_factors_and_a_pair_give_a_recordings_power(user, tmp_path):
    time = np.arange(1000) / RATE
    angle = 2 * np.pi * 50 * time
    columns = np.column_stack([time, 3 * np.cos(angle), 0.4 * np.cos(angle - np.pi / 3)])
    header = "Time (s),CH1 (V),CH2 (V)"
    np.savetxt(tmp_path / "scope.csv", columns, delimiter=",", header=header, comments="")
    _, space = opened(user, tmp_path / "scope.csv")
    user.click("Probes and power")
    probes, view = space.selector.probes, space.signal.view
    user.type_into(probes.factors[0], 100)
    user.type_into(probes.factors[1], 10)
    probes.voltages[1].setCurrentText("CH1")
    user.until(lambda: view.inspection and view.inspection.measurement.power)
    power = view.readouts.figures.rows[0]
    assert (float(power.value), power.unit) == (pytest.approx(300 * 4 / 2 * 0.5), "W")
    drawn = [(each.axis, each.colour) for each in view.current_view().series]
    assert drawn == [(("Voltage", "V"), 0), (("Current", "A"), 0)]
    assert "active_power" in export(user, "Export data…", tmp_path / "p.csv").read_text("utf-8")
    user.type_into(probes.factors[1], 0)
    user.until(lambda: "other than 0" in space.selector.extent.text())
    assert not view.readouts.rows
