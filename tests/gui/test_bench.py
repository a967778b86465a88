import datetime
import math
import tomllib

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from gui._forms import Hint, NumberField
from hil.acquisition import simulate
from hil.config import example, load_bench
from tests.hil import benches
from tests.hil.runs.test_plug_in import TOYS, install


class Bench:
    """The Bench page, worked by the words on it."""

    def __init__(self, user):
        user.go_to("Bench")
        self.user, self.qtbot, self.page = user, user.qtbot, user.window.bench_page
        self.editor, self.controller = self.page.editor, self.page.context.bench

    def show(self, name):
        tree = self.editor.tree
        item = tree.findItems(name, Qt.MatchFlag.MatchEndsWith | Qt.MatchFlag.MatchRecursive)[0]
        tree.scrollToItem(item)
        place = tree.visualItemRect(item).center()
        self.qtbot.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=place)

    def field(self, name):
        fields = self.editor.form.widget().findChildren(QWidget)
        return next(each for each in fields if each.accessibleName() == name)

    def enter(self, name, text):
        self.user.type_into(self.field(name), text)

    def tick(self, name):
        self.qtbot.keyClick(self.field(name), Qt.Key.Key_Space)

    def pick(self, menu, key):
        menu.popup(self.page.pos())
        self.qtbot.keyClick(menu, key)
        self.user.window.activateWindow()

    def open(self, path):
        self.page.context.open(path)
        self.user.until(lambda: self.controller.path == path)

    def problems(self):
        hints = self.editor.form.widget().findChildren(Hint)
        return [each.text()[2:] for each in hints if each.text().startswith("⚠")]

    def states(self):
        table = self.page.instruments.table
        items = map(table.topLevelItem, range(table.topLevelItemCount()))
        return {item.text(0): f"{item.text(1)} {item.text(2)}" for item in items}

    def report(self):
        self.user.until_idle()
        return self.page.instruments.report.toPlainText()


@pytest.fixture
def bench(user):
    return Bench(user)


def test_edit_apply_save_and_reopen(bench, user, tmp_path):
    bundled, path = example("bench-simulated.toml").read_bytes(), tmp_path / "mine.toml"
    bench.show("current meter")
    assert bench.field("Trigger delay").text() == "35"
    bench.enter("Trigger delay", "41,5")
    bench.enter("Timebase error, standard uncertainty", "0.7")
    bench.enter("Due on", "2031-02-03")
    assert "Not in use" in bench.page.state.text()
    assert bench.controller.bench.meter[1].delay.value == 35e-9
    assert not user.button("Check")
    user.click("Apply")
    assert bench.controller.bench.meter[1].delay.value == 41.5e-9
    assert "In use, not saved" in bench.page.state.text()
    assert bench.page.unsaved()

    user.click("Save")
    user.choose(path)
    user.until(lambda: bench.controller.path == path)
    text, expected = path.read_text(encoding="utf-8"), tomllib.loads(bundled.decode())
    meter = expected["meter"][1]
    meter["delay"]["value"], meter["timebase"]["u"] = 41.5e-9, 0.7e-6
    meter["certificate"]["due"] = datetime.date(2031, 2, 3)
    assert tomllib.loads(text) == expected
    assert text.count("#") == bundled.count(b"#")
    assert example("bench-simulated.toml").read_bytes() == bundled
    assert not bench.page.unsaved()

    bench.pick(bench.page.choices, "s")
    user.until(lambda: bench.controller.path is None)
    assert bench.field("Trigger delay").text() == "35"
    bench.page.choices.actions()[-1].trigger()
    user.until(lambda: bench.controller.path == path)
    assert bench.field("Trigger delay").text() == "41.5"


def test_a_history_is_entered_and_the_labs_lines_are_kept(bench, user, tmp_path):
    line = {"name": "leads", "quantities": ["phase"], "absolute": 1e-4, "frequency": [45, 65]}
    bench.open(benches.save(tmp_path / "lab.toml", benches.bench_data(budget_line=[line])))
    bench.show("Sample clock")
    bench.enter("Calibrated on", "2026-02-03")
    bench.tick("Add a row")
    for name, text in (("Date", "2025-02-03"), ("Value", "0.1"), ("u", "0.2")):
        bench.enter(f"{name}, row 1", text)
    bench.show("current meter")
    bench.enter("Stray capacitance", "4")
    bench.enter("Stray capacitance, standard uncertainty", "1")
    user.click("Apply")
    made = bench.controller.bench
    assert (made.clock.history[0].value, made.clock.history[0].u) == (0.1e-6, 0.2e-6)
    assert made.meter[1].leakage_capacitance.value == 4e-12
    assert made.budget_line[0].frequency == (45, 65)


def test_every_key_survives_a_visit_to_every_form(bench, user, tmp_path):
    data, path, odd = benches.bench_data(), tmp_path / "odd.toml", {"value": 1 / 3e5, "u": 1 / 7e6}
    rows = [{"frequency": hertz, "gain_error": odd, "phase": odd} for hertz in (1 / 3, 1e4)]
    data["meter"][0]["range"][0] = {"range": 0.01, "function": "DSDC", "response": rows}
    data["meter"][0]["range"][1] |= {"zero": odd, "certificate": {"number": "<b>7</b>"}}
    data["meter"][0]["divider"] = {"rating": 600, "ratio": odd, "phase": odd}
    del data["meter"][1]["delay"]
    data["shunt"] = [data["shunt"][0] | {"meter": "current meter"}]
    data["meter_under_test"] |= {"setup": ["*RST", "A B"], "scale": {"L1.phase": 1 / 3}}
    data["simulation"]["recording"] = {"file": "a/b.wav", "channels": {"L1.voltage": "1"}}
    benches.save(path, data | {"visa": "@ivi", "laboratory": {"address": "a\nb"}})
    before = load_bench(path)
    bench.open(path)
    for _ in range(16):
        user.qtbot.keyClick(bench.editor.tree, Qt.Key.Key_Down)
    assert bench.editor.form.table == ("simulation",)
    assert not bench.page.unsaved()
    bench.show("Connection and limits")
    bench.enter("Bench name", "B")
    user.click("Save")
    user.until(lambda: not bench.page.unsaved())
    assert load_bench(path) == bench.controller.bench == before.model_copy(update={"name": "B"})


def test_problems_stand_beside_their_fields_and_block_applying(bench, user):
    before = bench.controller.bench
    bench.show("Calibrator")
    bench.enter("Address", "gpib0::10::instr")
    assert bench.problems() == ["'GPIB0::10::INSTR' is given twice"]
    bench.enter("Soft start", "11")
    assert bench.problems() == ["must be less than or equal to 10"]
    bench.enter("Soft start", "two")
    bench.show("20 A")
    bench.enter("Frequency, row 2", "5")
    assert bench.problems() == ["the frequencies must rise from row to row"]
    user.click("Apply")
    assert bench.controller.bench is before
    assert bench.field("Soft start").text() == "two"
    assert "is not a number" in bench.problems()[0]
    user.click("Revert")
    user.click("Drop them")
    assert bench.field("Soft start").text() == "2"
    assert not bench.page.unsaved()


def test_entries_are_added_duplicated_and_removed(bench, user):
    bench.show("20 A")
    user.click("Duplicate")
    user.click("Add a row")
    for name, text in [("Frequency", "20k"), ("Difference", "30"), ("Difference u", "20")]:
        bench.enter(f"{name}, row 4", text)
    bench.show("0.1 A")
    user.click("Remove")
    user.click("Remove it")
    bench.pick(bench.editor.add_menu, "m")
    assert bench.problems() == ["is needed"]
    bench.enter("Address", "GPIB0::24::INSTR")
    bench.pick(bench.editor.add_menu, "r")
    bench.enter("Offset", "-3")
    assert bench.problems() == ["u: is needed"]
    bench.enter("Offset, standard uncertainty", "2")
    bench.show("Sample clock")
    bench.tick("A generator triggers the meters")
    user.click("Apply")
    made = bench.controller.bench
    assert [shunt.name for shunt in made.shunt] == ["0.5 A", "1 A", "5 A", "20 A", "20 A (2)"]
    assert [len(shunt.ac_dc) for shunt in made.shunt[-2:]] == [3, 4]
    assert made.shunt[-1].ac_dc[-1].difference.value == 30e-6
    assert made.meter_for("L2.voltage").corrections("DCV", 1000).offset.value == -3e-6
    assert made.clock is None


def test_an_instruments_form_comes_from_its_sheet(bench, user):
    bench.show("Calibrator")
    for option in bench.controller.bench.calibrator.sheet.options:
        assert bench.field(option.label).isVisible()
    user.qtbot.keyClick(bench.field("Inter-harmonic amplitude"), Qt.Key.Key_Down)
    bench.enter("Soft start", "1500 ms")
    user.qtbot.keyClick(bench.field("Model"), Qt.Key.Key_Down)
    user.click("Apply")
    calibrator = bench.controller.bench.calibrator
    assert calibrator.model != "6105A"
    assert (calibrator.interharmonic_unit, calibrator.ramp_time) == ("percent", 1.5)


def test_another_packages_meter_gets_its_form_and_its_capture_choices(
    bench, user, tmp_path, monkeypatch
):
    install(tmp_path / "site", TOYS, monkeypatch)
    for name in ("voltage meter", "current meter"):
        bench.show(name)
        bench.field("Model").setCurrentText("Toyworks Toy-D")
    bench.field("Filter").setCurrentText("On")
    bench.pick(bench.editor.add_menu, "r")
    assert bench.field("Function").currentText() == "SNAP: snapshot"
    user.click("Apply")
    first, second = bench.controller.bench.meter
    assert (first.range, first.options, second.options) == ((), {"filter": "off"}, {"filter": "on"})
    assert [each.range for each in second.range] == [400]
    fields = user.window.capture_page.editor.sampling.widget().findChildren(QWidget)
    (ranges,) = [each for each in fields if each.accessibleName() == "Voltage range"]
    assert [ranges.itemData(n) for n in range(ranges.count())] == [None, 0.4, 4, 400]


def test_it_asks_before_dropping_edits(bench, user):
    bench.enter("Bench name", "Mine")
    bench.pick(bench.page.choices, "n")
    user.click("Keep")
    assert bench.field("Bench name").text() == "Mine"
    user.window.close()
    user.click("Stay")
    bench.pick(bench.page.choices, "n")
    user.click("Drop them")
    assert bench.field("VISA library").currentText() == "@py"
    assert bench.controller.bench.simulated
    assert "Not in use" in bench.page.state.text()


def test_connect_log_check_and_disconnect(bench, user):
    user.click("Connect")
    user.until_idle()
    assert "Connected" in bench.states()["calibrator"]
    assert "SIMULATED" in bench.states()["calibrator"]
    instruments = bench.page.instruments
    assert not instruments.log.toPlainText()
    instruments.tabs.setCurrentWidget(instruments.log)
    user.until(lambda: "*IDN?" in instruments.log.toPlainText())
    user.click("Disconnect")
    user.until_idle()
    assert "Not connected" in bench.states()["calibrator"]
    user.click("Check")
    assert bench.report().startswith("All is well")
    assert "OK" in bench.states()["voltage meter"]


def test_live_check_ends_with_the_output_off(bench, user):
    outputs = []
    bench.controller.changed.connect(lambda: outputs.append(bench.controller.output))
    user.click("Live check")
    user.click("Go on")
    user.until(lambda: user.button("Fitted") or not bench.controller.job)
    if user.button("Fitted"):
        user.click("Fitted")
    assert bench.report().startswith("All is well")
    assert "on" in outputs
    assert outputs[-1] == "off"


def test_a_wrong_address_is_named_with_advice(bench, user, monkeypatch):
    wired = bench.controller.bench
    for module in ("gui._controller", "hil.commissioning._check"):
        monkeypatch.setattr(f"{module}.simulate", lambda *_, **__: simulate(wired, 1))
    bench.show("current meter")
    bench.enter("Address", "GPIB0::9::INSTR")
    user.click("Apply")
    user.click("Connect")
    user.until_idle()
    assert "Problem" in bench.states()["current meter"]
    user.click("Check")
    assert bench.report().startswith("1 problem")
    assert "front panel" in bench.report()
    assert "OK" in bench.states()["voltage meter"]


@pytest.mark.parametrize("text", ["8,192", "1.2.3", "nan", "5 V", "1e999", "1_0"])
def test_doubtful_text_is_never_a_number_or_blank(qapp, text):
    field = NumberField("auto")
    field.setText(text)
    assert math.isnan(field.value())
    assert text in field.problem()
