from PyQt6.QtWidgets import QCheckBox

from hil.config import load_plan
from tests.gui.run_page import field, finished, open_plan, tab, verdicts
from tests.hil.benches import POWER


def test_a_point_is_made_one_of_energy_and_run(user, tmp_path, monkeypatch):
    monkeypatch.setattr("hil.runs._certify.render_certificate", lambda *_: {})
    page = open_plan(user, tmp_path / "p.toml", POWER, limits={"active_energy": {"percent": 1}})
    tab(user, "Energy")
    page.energy.own.findChild(QCheckBox).click()
    user.qtbot.wait(1)  # for the new rows to be shown
    user.type_into(field(user, "Time at each load"), "20")
    user.click("Save")
    user.until(lambda: not page.unsaved())
    energy = load_plan(tmp_path / "p.toml").points[0].energy
    assert (energy.constant, energy.seconds) == (1000, 20)
    user.click("Start")
    finished(user)
    assert verdicts(page) == ["✓ pass"]
    assert page.results.plotted.currentText() == "Active energy (%)"
