import io
import json

import pytest
from pypdf import PdfReader

from hil.acquisition import Stopped
from hil.cli._terminal import TerminalOperator
from tests.hil.benches import POWER, plan_data, save


def test_the_default_run_ends_with_a_table_and_a_certificate(hil, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = hil("run", "--seed", 1)
    (folder,) = (tmp_path / "runs").iterdir()
    assert status == 0
    assert out.count("L1 active power") == 5
    assert len((out + err).splitlines()) <= 25
    assert "L1 current THD" in hil("resume", folder, "--details")[1]
    assert "Point 5 of 5" in err
    assert {path.name for path in folder.iterdir()} == {
        *("run.json", "records", "bus.jsonl", "results.json", "results.csv", "truth.json"),
        *("certificate.pdf", "certificate.xml"),
    }
    pages = PdfReader(folder / "certificate.pdf").pages
    assert all("SIMULATED" in page.extract_text() for page in pages)
    results = json.loads((folder / "results.json").read_bytes())
    assert (results["format"], results["simulated"]) == (1, True)
    power = results["points"][1]["quantities"]["L1.active_power"]
    assert (power["value"], power["setpoint"]) == (pytest.approx(575, rel=3e-4), 575)


@pytest.mark.usefixtures("no_certificate")
def test_init_run_and_replay_as_a_new_user_would(hil, tmp_path):
    assert hil("init", tmp_path)[0] == 0
    assert hil("init", tmp_path)[0] == 2
    plan = save(tmp_path / "mine.toml", plan_data(POWER | {"name": "[bold]x[/]"}))
    arguments = ("run", plan, "--bench", tmp_path / "bench-simulated.toml", "--out", tmp_path / "a")
    status, out, _ = hil(*arguments)
    assert (status, "[bold]x[/]" in out) == (0, True)
    status, _, err = hil(*arguments)
    assert (status, "never overwritten" in err) == (2, True)
    assert hil("replay", tmp_path / "a", "--out", tmp_path / "b")[0] == 0
    first, second = ((tmp_path / name / "results.json").read_bytes() for name in "ab")
    assert first == second


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"frequncy": 50}, "unknown key 'frequncy'"),
        ({"L1": {"voltage": 2000}}, "2000 V"),
        ({"capture": {"samples": 200_000}}, "memory"),
    ],
)
def test_a_bad_plan_is_refused_before_anything_is_connected(
    hil, tmp_path, simulators, change, cause
):
    plan = save(tmp_path / "plan.toml", plan_data(POWER, POWER | {"name": "bad"} | change))
    status, out, err = hil("run", plan, "--out", tmp_path / "run")
    assert (status, out, simulators) == (2, "", [])
    assert 'plan.toml: point 2 ("bad")' in err
    assert cause in err
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(("typed", "allowed"), [("y\n", True), ("\n", False), ("no\n", False)])
def test_only_a_yes_allows_high_voltage(monkeypatch, typed, allowed):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert TerminalOperator().allows_voltage(230) is allowed


def test_yes_does_not_pretend_that_a_shunt_was_changed(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO())
    operator = TerminalOperator(yes=True)
    assert operator.allows_voltage(230)
    assert operator.has_fitted({"meter": "1 A"})
    with pytest.raises(Stopped, match="a person must change shunts"):
        operator.has_fitted({"meter": "20 A"})


def test_yes_does_not_pretend_that_a_shunt_moved_to_another_meter(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO())
    operator = TerminalOperator(yes=True)
    assert operator.has_fitted({"first": "5 A"})
    with pytest.raises(Stopped):
        operator.has_fitted({"second": "5 A"})


def test_a_stop_that_came_before_a_prompt_is_not_left_waiting(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("575\n"))
    operator = TerminalOperator()
    operator.stop.set()
    with pytest.raises(Stopped):
        operator.allows_voltage(230)


def test_yes_says_all_that_it_assumes(capsys):
    operator = TerminalOperator(yes=True)
    assert operator.allows_voltage(230)
    assert operator.has_fitted({"I1": "5 A"})
    assert not operator.wants_autocalibration({"I1": 0.1}, simulated=False)
    voltage, shunt, acal = capsys.readouterr().err.splitlines()
    assert ("230 V" in voltage, "'5 A'" in shunt, "ACAL" in acal) == (True, True, True)


@pytest.mark.usefixtures("no_certificate")
def test_a_points_row_shows_the_result_that_failed(hil, tmp_path):
    limits = {"active_power": {"percent": 1}, "voltage_rms": {"absolute": 1e-9}}
    plan = save(tmp_path / "plan.toml", plan_data() | {"limits": limits})
    status, out, _ = hil("run", plan, "--out", tmp_path / "run", "--seed", 1)
    (row,) = [line for line in out.splitlines() if line.startswith("power")]
    assert (status, "L1 voltage, rms" in row, row.split()[-1]) == (3, True, "fail")
