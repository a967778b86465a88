import threading

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QLineEdit

from hil.acquisition import Operator, Session, Stopped
from hil.runs import check_plan, run_plan
from hil.storage import RunFolder
from tests.gui.run_page import (
    at,
    field,
    finished,
    open_plan,
    question,
    tab,
    type_in_cell,
    verdicts,
)
from tests.hil.benches import bench, plan, quantities

METER = {"readings": "typed", "resolution": {"L1.voltage_rms": 0.001}}
LIMIT = {"voltage_rms": {"percent": 0.1}}


@pytest.fixture
def no_pdf(monkeypatch):
    monkeypatch.setattr("hil.runs._certify.render_certificate", lambda *_: {})


def test_an_edited_plan_gives_a_certificate_and_the_command_lines_numbers(
    user, tmp_path, hil, monkeypatch
):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url) or True)
    page = open_plan(user, tmp_path / "p.toml", at("a"), at("b"))
    type_in_cell(user, page.points.table, 1, "L1 (V)", "0.23k")
    tab(user, "Limits")
    user.click("Add")
    type_in_cell(user, page.limits.table, 0, "%", "0.1")
    tab(user, "Certificate")
    user.type_into(field(user, "Customer"), "Acme")
    user.click("Save")
    user.until(lambda: not page.unsaved())
    (tmp_path / "elsewhere").mkdir()
    user.click("Change…")
    user.choose(tmp_path / "elsewhere")
    user.click("Start")
    folder = finished(user)
    assert folder.parent == tmp_path / "elsewhere"
    assert verdicts(page) == ["✓ pass"] * 2
    assert "Acme" in (folder / "certificate.xml").read_text(encoding="utf-8")
    assert page.context.recent()[0] == folder
    user.click("Open the certificate")
    assert [url.toLocalFile() for url in opened] == [(folder / "certificate.pdf").as_posix()]

    hil("run", tmp_path / "p.toml", "--seed", 1, "--out", tmp_path / "terminal")
    assert quantities(folder) == quantities(tmp_path / "terminal")
    volts = quantities(folder)[1]["L1.voltage_rms"]
    user.until(lambda: page.results.points.currentRow() == 1)
    shown = dict(zip(*page.results.quantities.list.as_text()[:2], strict=True))
    error = float(shown["Error against set"].split()[0])
    assert (shown["Quantity"], shown["Limit"]) == ("L1 voltage, rms", "1000 µV/V")
    assert error == pytest.approx((volts["value"] / 230 - 1) * 1e6, abs=0.5)
    monkeypatch.setattr(user.window.review_page, "open", opened.append)
    user.click("Open in Review")
    user.until(user.window.review_page.isVisible)
    assert opened[-1] == folder


@pytest.mark.usefixtures("no_pdf")
def test_pause_stop_and_resume(user, tmp_path, monkeypatch):
    page = open_plan(user, tmp_path / "p.toml", at("a"), at("b"), at("c"))
    controller, gate = page.context.bench, threading.Semaphore(0)
    capture = Session.capture

    def held(*arguments):
        assert gate.acquire(timeout=60)
        return capture(*arguments)

    def pause_in_a_capture():
        user.until(lambda: controller.output == "on")
        user.click("Pause")
        assert page.controls.status.text().startswith("Pausing")
        gate.release()
        user.until(lambda: page.controls.status.text() == "Paused, with the output off.")

    monkeypatch.setattr(Session, "capture", held)
    user.click("Start")
    pause_in_a_capture()
    assert verdicts(page) == ["measured", "pending", "pending"]
    assert not page.points.isEnabled()
    user.click("Resume")
    pause_in_a_capture()
    user.click("Stop")
    user.until_idle()
    kept = RunFolder.open(page.runner.folder).manifest
    assert [point.status for point in kept.points] == ["captured", "captured", "pending"]
    gate.release()  # for the one capture that is missing
    user.click("Resume")
    after = RunFolder.open(finished(user)).manifest
    assert verdicts(page) == ["measured"] * 3
    assert all(
        after.checksums[p.records[0]] == kept.checksums[p.records[0]] for p in kept.points[:2]
    )


@pytest.mark.usefixtures("no_pdf")
def test_another_days_run_is_resumed_on_its_own_bench(user, tmp_path):
    operator, folder = Operator(), tmp_path / "old"
    ready = check_plan(plan(at("a"), at("b"), repeats=1), bench(timer=True))
    with pytest.raises(Stopped):
        run_plan(ready, folder, operator, seed=5, on_result=lambda *_: operator.stop.set())
    user.window.context.open(folder)
    user.click("Resume")
    user.click("Use this bench")
    user.until_idle()
    assert "not only addresses" in user.messages()[-1]
    user.click("Resume")
    user.click("Use the run's bench")
    assert finished(user) == folder
    assert user.window.context.bench.bench.clock is None
    assert verdicts(user.window.run_page) == ["measured"] * 2


def answer(user, words, typed):
    entry = question(user, words).findChild(QLineEdit)
    user.type_into(entry, typed)
    user.qtbot.keyClick(entry, Qt.Key.Key_Return)


@pytest.mark.usefixtures("no_pdf")
def test_a_doubtful_reading_is_asked_for_again_and_can_be_corrected(user, tmp_path):
    job = {"readings": "typed", "resolution": {"L1.voltage_rms": 0.01, "L1.active_power": 0.1}}
    page = open_plan(user, tmp_path / "p.toml", at("a", 230, 5), meter_under_test=job)
    user.click("Start")
    question(user, "in V")
    assert not user.button("Back")
    answer(user, "in V", "1.15")
    answer(user, "same again", "231")
    answer(user, "in W", "1,150")
    question(user, "1150 or 1.150")
    user.click("Back")
    answer(user, "231 V", "230,1")
    answer(user, "in W", "1.15 kW")
    question(user, "Keep these?")
    user.click("Back")
    answer(user, "in W", "1151")
    user.click("Keep")
    found = quantities(finished(user))[0]
    assert [found[name]["comparison"]["reading"] for name in job["resolution"]] == [230.1, 1151]
    user.until(lambda: page.results.quantities.rows)
    assert {"Reference", "Reading", "Error"} <= set(page.results.quantities.list.as_text()[0])


@pytest.mark.usefixtures("no_pdf")
def test_typed_readings_give_verdicts(user, tmp_path):
    points = (at("a"), at("b"), at("c"))
    page = open_plan(user, tmp_path / "p.toml", *points, meter_under_test=METER, limits=LIMIT)
    user.click("Start")
    answer(user, "at a", "ten")
    assert page.context.bench.output == "on"
    answer(user, "not a number", "10.001 10.003")
    user.click("Keep")
    answer(user, "at b", "10,1")
    user.click("Keep")
    question(user, "at c")
    user.click("Skip")
    user.click("Keep")
    first = quantities(finished(user))[0]["L1.voltage_rms"]
    assert first["comparison"]["reading"] == pytest.approx(10.002)
    assert verdicts(page) == ["✓ pass", "✗ FAIL", "? incomplete"]


@pytest.mark.usefixtures("no_pdf")
def test_a_meter_job_is_set_up_with_a_file_of_readings(user, tmp_path):
    page = open_plan(user, tmp_path / "p.toml", at("a"))
    (tmp_path / "read.csv").write_text("point,L1.active_power\na,10.25\n", encoding="utf-8")
    tab(user, "Job and method")
    user.qtbot.keyClick(field(user, "Calibrate"), Qt.Key.Key_End)
    type_in_cell(user, page.job.table, 0, "Resolution (SI unit or °)", "10m")
    user.click("Start")
    question(user, "No readings file")
    user.click("Cancel")
    user.click("Browse…")
    user.choose(tmp_path / "read.csv")
    user.click("Start")
    power = quantities(finished(user))[0]["L1.active_power"]
    assert power["comparison"]["error"] == pytest.approx(0.25, abs=0.01)


@pytest.mark.usefixtures("no_pdf")
def test_high_voltage_and_shunts_are_asked_for_with_the_output_off(user, tmp_path, monkeypatch):
    monkeypatch.setattr(Session, "simulated", False)
    page = open_plan(user, tmp_path / "p.toml", at("a", 230, 5), at("b", 10, 1))
    user.click("Start")
    steps = [("230 V", "Energise"), ("“5 A”", "Fitted"), ("“1 A”", "Cancel")]
    for words, answer in steps:
        user.until(lambda: page.context.bench.job and user.window.notices.questions)
        if user.button("Run ACAL"):
            user.click("Skip")
        question(user, words)
        assert page.context.bench.output == "off"
        user.click(answer)
    user.until_idle()
    assert verdicts(page) == ["measured", "pending"]
    assert user.button("Resume")
