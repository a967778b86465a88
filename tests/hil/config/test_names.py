import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil.config import Point, example, is_automatic_name, load_plan, name_disagrees, name_for
from hil.runs import PlanError, Problem, check_plan
from tests.hil.benches import POWER, bench, plan, plan_data, save

FIFTH = {"fundamental": 230, "harmonics": [{"order": 5, "percent": 10, "phase": 180}]}


def point(name, voltage=230, current=5, phase=-60):
    line = {"voltage": voltage, "current": {"fundamental": current, "phase": phase}}
    return Point.model_validate({"name": name, "frequency": 53, "L1": line})


@pytest.mark.parametrize(
    ("named", "wrong"),
    [
        (point("230 V, 5 A, PF 1", 100, phase=-45), "230 V and PF 1"),
        (point("PF 0.5 leading"), "PF 0.5 leading"),
        (point("cos φ = 0,8 ind"), "cos φ = 0,8 ind"),
        (point("for ACME, at 50Hz"), "50Hz"),
        (point("1 A", current=1.4), "1 A"),
        (point("500 mA"), "500 mA"),
        (point("+60°"), "+60°"),
        (point("1150 W"), "1150 W"),
        (point("with 7th harmonic", FIFTH), "7th harmonic"),
        (point("20 % of the 5th", FIFTH), "20 % of the 5th"),
    ],
)
def test_wrong_figures_are_named(named, wrong):
    assert f"its name says {wrong}, but it sets" in name_disagrees(named)


@pytest.mark.parametrize(
    "name",
    [
        "0.23 kV, 5000 mA, PF 0.5 lag, 60°, 300 deg, 53.0 Hz",
        "575 W of 1,150 VA",
        "231.1 V rms with 23 V at 265 Hz: 10 % of the 5th at 180 deg",
        "6105A on the 1000 V range and the 20 A shunt, 23 °C, 2nd attempt",
    ],
)
def test_true_figures_and_those_of_other_things_pass(name):
    assert name_disagrees(point(name, FIFTH)) == ""


@pytest.mark.parametrize("file", ["plan.toml", "plan-table2.toml", "plan-limits.toml"])
def test_the_bundled_names_are_true_and_follow_their_values(file):
    for each in load_plan(example(file)).points:
        assert (name_disagrees(each), is_automatic_name(each.name)) == ("", True)


@pytest.mark.parametrize("name", ["Point 1", "Imax", "230 V after repair", "6105A", "L1"])
def test_a_persons_name_is_theirs(name):
    assert not is_automatic_name(name)


@given(st.floats(1e-6, 1e6), st.floats(1e-6, 1e3), st.floats(-360, 360))
def test_a_made_name_agrees_with_its_point(voltage, current, phase):
    name = name_for(point("x", voltage, current, phase))
    assert is_automatic_name(f"{name} (2)")
    assert name_disagrees(point(name, voltage, current, phase)) == ""


@given(st.text("0123456789.,e-+−% VAkmHzPF°th", min_size=1).filter(str.strip))
def test_any_name_can_be_checked(name):
    assert isinstance(name_disagrees(point(name)), str)


def test_the_terminal_warns_of_a_stale_name(hil, tmp_path):
    file = save(tmp_path / "plan.toml", plan_data(POWER | {"name": "100 V, 5 A"}))
    status, _, err = hil("run", file, "--dry-run")
    assert status == 0
    assert 'point 1 ("100 V, 5 A"): its name says 100 V, but it sets 230 V, 5 A, -60°, 53 Hz' in err


def test_a_refused_plan_lists_every_problem_as_data():
    too_high = [{"frequency": 53, "L1": {"voltage": 2000}}] * 14
    misspelt = POWER | {"name": "last", "limits": {"phaze": {"absolute": 1}}}
    with pytest.raises(PlanError, match="and 3 more points") as raised:
        check_plan(plan(POWER, *too_high, misspelt), bench())
    *others, last = raised.value.problems
    assert [each.point for each in others] == list(range(1, 15))
    text = "no quantity 'phaze' is measured and compared here; did you mean 'phase'?"
    assert last == Problem(15, "limits", text)
