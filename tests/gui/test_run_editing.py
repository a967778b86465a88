import datetime

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLineEdit

from gui._run._checking import examine, plan_of
from gui._run._draft import PlanDraft
from hil.config import Point, example, load_plan
from tests.gui.run_page import (
    at,
    cell,
    checked,
    field,
    open_plan,
    pick,
    question,
    tab,
    type_in_cell,
)
from tests.hil.benches import bench, plan

WAVE = {
    "fundamental": 100.00000000000001,
    "dc": 0.1,
    "source_range": 180,
    "harmonics": [{"order": 3, "amplitude": 1.5, "phase": 12.5, "fluctuating": True}],
    "interharmonics": [{"frequency": 333, "percent": 1}],
    "modulation": {"depth": 10, "frequency": 8},
}
RICH = {
    "name": "<b>rich</b>",
    "frequency": 50,
    "L1": {"voltage": WAVE, "current": {"fundamental": 1, "phase": 0, "shunt": "1 A"}},
    "L2": {"voltage": {"fundamental": 10, "phase": -119}},
    "capture": {"aperture": 3.3e-5, "function": "DCV", "format": "DINT", "voltage_range": 1000},
    "limits": {"L1.active_power": {"ppm": 5, "of": "apparent_power"}},
}
TABLES = {
    "title": "All keys",
    "certificate": {
        "customer": "two\nlines",
        "received": datetime.date(2024, 2, 29),
        "temperature": {"value": 23, "expanded": 1, "k": 3},
    },
    "decision": {"rule": "guard-band", "guard_factor": 0.83},
    "meter_under_test": {"readings": "file", "resolution": {"L1.active_power": 0}},
    "sweep": [{"frequency": 50, "voltage": 5, "lines": ["L1", "L3"], "capture": {"repeats": 7}}],
}


@pytest.mark.parametrize("path", sorted(example("").glob("plan*.toml")), ids=lambda p: p.name)
def test_a_draft_holds_a_bundled_plan_exactly(path):
    loaded = load_plan(path)
    assert plan_of(PlanDraft(loaded, path).snapshot()) == loaded


def test_every_key_survives_editing_and_saving(user, tmp_path):
    path = tmp_path / "rich.toml"
    page = open_plan(user, path, RICH, **TABLES)
    before = load_plan(path)
    for title in ("Sweeps", "Limits", "Job and method", "Certificate", "Points"):
        tab(user, title)
    assert not page.unsaved()
    page.points.editor.edited.emit()  # the point goes through the editor's fields and back
    type_in_cell(user, page.points.table, 0, "f (Hz)", "50,5")
    user.click("Save")
    user.until(lambda: not page.unsaved())
    changed = before.point[0].model_copy(update={"frequency": 50.5})
    assert load_plan(path) == before.model_copy(update={"point": (changed,)})


def test_points_are_added_copied_moved_removed_and_swept(user, tmp_path):
    page = open_plan(user, tmp_path / "p.toml", at("a"), at("b"))
    table = page.points.table
    for label in ("Duplicate", "Move down", "Add"):
        user.click(label)
    pick(user, table, 0, "Name")
    user.click("Remove")
    page.context.point_offered.emit(Point.model_validate(at("b", 77)))
    tab(user, "Sweeps")
    user.click("Add")
    type_in_cell(user, page.sweeps.table, 0, "Power factor", "1; 0,5 lag")
    assert "6 points" in checked(user)
    assert [cell(table, row, "Name") for row in range(4)] == ["b", "a (2)", "Point 4", "b (2)"]
    assert (cell(table, 3, "L1 (V)"), cell(table, 5, "Angle (°)")) == ("77", "-60")


def test_a_bad_point_is_shown_in_its_row_and_bars_the_start(user, tmp_path):
    page = open_plan(user, tmp_path / "p.toml", at("a"), at("b"))
    table = page.points.table
    for typed, cause in (("2000", "2000"), ("23O", "not a number"), ("1,150", "two ways")):
        type_in_cell(user, table, 1, "L1 (V)", typed)
        assert "point 2" in checked(user)
        assert cause in cell(table, 1, "Check")
        assert "✗" not in cell(table, 0, "Check")
        assert not user.button("Start")
    type_in_cell(user, table, 1, "L1 (V)", "230")
    assert "2 points" in checked(user)
    assert user.button("Start")


def test_a_check_that_ends_leaves_a_half_typed_cell_alone(user, tmp_path):
    page = open_plan(user, tmp_path / "p.toml", at("a"))
    table = page.points.table
    pick(user, table, 0, "L1 (V)")
    user.qtbot.keyClick(table.view, Qt.Key.Key_2)
    page.checker.request()
    checked(user)
    (editor,) = [each for each in table.view.findChildren(QLineEdit) if each.isVisible()]
    user.qtbot.keyClicks(editor, "30")
    user.click("Save")
    user.until(lambda: not page.unsaved())
    assert load_plan(tmp_path / "p.toml").point[0].L1.voltage.fundamental == 230


def test_the_editor_writes_to_the_row_and_its_bad_text_bars_the_start(user, tmp_path):
    page = open_plan(user, tmp_path / "p.toml", at("a"))
    lines = page.points.editor.findChildren(QLineEdit)
    (frequency,) = [each for each in lines if each.isVisible() and each.text() == "53"]
    user.type_into(frequency, "6x")
    assert "Cannot start" in checked(user)
    user.type_into(frequency, "60")
    assert "1 point" in checked(user)
    assert [cell(page.points.table, 0, each) for each in ("Name", "f (Hz)")] == ["a", "60"]


def test_an_automatic_name_follows_the_settings_and_a_given_one_stays(user, tmp_path):
    page = open_plan(user, tmp_path / "p.toml", at("10 V, 1 A, 53 Hz"), at("10 V check"))
    table = page.points.table
    user.click("Duplicate")
    user.click("Duplicate")
    frequency = field(user, "Frequency")
    page.points.editor.edited.emit()
    assert cell(table, 2, "Name") == "10 V, 1 A, 53 Hz (3)"
    user.type_into(frequency, "60")
    for row, typed in ((1, "23O"), (1, "230"), (3, "11")):
        type_in_cell(user, table, row, "L1 (V)", typed)
    assert [cell(table, row, "Name") for row in range(4)] == [
        "10 V, 1 A, 53 Hz",
        "230 V, 1 A, 53 Hz",
        "10 V, 1 A, 60 Hz",
        "10 V check",
    ]


def test_a_bundled_points_name_follows_its_values(user):
    user.go_to("Run")
    table = user.window.run_page.points.table
    assert cell(table, 0, "Name") == "230 V, 5 A, PF 1"
    type_in_cell(user, table, 0, "Repeats", "2")
    assert cell(table, 0, "Name") == "230 V, 5 A, PF 1"
    type_in_cell(user, table, 0, "L1 (V)", "100")
    type_in_cell(user, table, 0, "Angle (°)", "-45")
    assert cell(table, 0, "Name") == "100 V, 5 A, -45°, 53 Hz"
    pick(user, table, 1, "Name")
    user.type_into(field(user, "L1 current angle"), "-45")
    user.type_into(field(user, "L1 voltage level"), "100")
    assert cell(table, 1, "Name") == "100 V, 5 A, -45°, 53 Hz (2)"


def test_a_persons_name_stays_and_is_warned_of_when_its_figures_disagree(user, tmp_path):
    page = open_plan(user, tmp_path / "p.toml", at("Check at 10 V"))
    type_in_cell(user, page.points.table, 0, "L1 (V)", "20")
    assert "with a warning: 1" in checked(user)
    assert cell(page.points.table, 0, "Name") == "Check at 10 V"
    assert "name says 10 V" in cell(page.points.table, 0, "Check")


def test_every_bad_point_of_a_long_plan_is_found():
    points = [at(f'"{n}"): ', volts=2000 if n % 2 else 10) for n in range(40)]
    found = examine(PlanDraft(plan(*points), None).snapshot(), bench())
    assert list(found.problems) == list(range(1, 40, 2))


def test_a_limit_given_twice_is_refused(user, tmp_path):
    page = open_plan(user, tmp_path / "p.toml", limits={"voltage_rms": {"ppm": 50}})
    tab(user, "Limits")
    user.click("Add")
    type_in_cell(user, page.limits.table, 1, "Quantity", "voltage_rms")
    assert "voltage_rms is given twice" in checked(user)


def test_edits_are_not_dropped_unasked_nor_saved_over_an_example(user, tmp_path):
    page, bundled = user.window.run_page, example("plan.toml").read_bytes()
    user.go_to("Run")
    tab(user, "Certificate")
    user.type_into(field(user, "Customer"), "Acme")
    user.click("New")
    user.qtbot.keyClick(question(user, "not saved"), Qt.Key.Key_Escape)
    assert page.unsaved() == "the plan's edits"
    user.click("New")
    user.click("Save first")
    user.choose(tmp_path / "mine.toml")
    user.until(lambda: page.draft.path is None)
    assert load_plan(tmp_path / "mine.toml").certificate.customer == "Acme"
    assert example("plan.toml").read_bytes() == bundled


def test_save_as_refuses_a_bundled_example(user, tmp_path, monkeypatch):
    monkeypatch.setattr("gui._run._plan_files.example", lambda name: tmp_path / name)
    (tmp_path / "plan.toml").write_text("# kept", encoding="utf-8")
    user.go_to("Run")
    user.click("Save as…")
    user.choose(tmp_path / "plan.toml")
    user.click("Replace")
    assert "bundled" in user.messages()[0]
    assert (tmp_path / "plan.toml").read_text(encoding="utf-8") == "# kept"
