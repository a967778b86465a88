"""Whole jobs on benches with 8588As and 34465As."""

import math
import tomllib

import pytest

from hil import InputError
from hil.acquisition import Operator, simulate
from hil.commissioning import check_bench
from hil.commissioning.selfcal._programme import plan_selfcal
from hil.config import Bench, Plan, example, load_bench, load_plan, validate
from hil.runs import check_plan, replay_run, run_plan
from tests.hil.benches import POWER, bench, bench_data, example_meter, plan, quantities

pytestmark = pytest.mark.usefixtures("no_certificate")
FAMILIES = ["8588a", "34465a"]


def data(family, **changes):
    return tomllib.loads(example(f"bench-{family}.toml").read_text(encoding="utf-8")) | changes


def uncalibrated(table):
    return {key: table[key] for key in ("name", "model", "resource", "measures")}


def agrees_with_the_truth(folder):
    (found,), (true,) = quantities(folder), quantities(folder, "truth.json")
    names = ("frequency", "L1.voltage_rms", "L1.current_rms", "L1.phase", "L1.active_power")
    for name in names:
        error = found[name]["value"] - true[name]["value"]
        assert abs(error) < 1.5 * found[name]["expanded_uncertainty"], name
    return found


@pytest.mark.parametrize("family", FAMILIES)
def test_an_example_takes_the_default_plan_as_a_real_bench_too(family):
    real = validate(Bench, data(family, visa="@py"), "bench")
    assert len(check_plan(load_plan(example("plan.toml")), real).steps) == 5


@pytest.mark.parametrize("family", FAMILIES)
def test_a_plan_without_capture_runs_and_replays(tmp_path, family):
    bare = validate(Plan, {"analysis": {"harmonics": 3}, "point": [POWER]}, "plan")
    checked = check_plan(bare, load_bench(example(f"bench-{family}.toml")))
    run_plan(checked, tmp_path / "run", seed=1)
    assert agrees_with_the_truth(tmp_path / "run")["L1.active_power"]["expanded_uncertainty"] < 0.2
    replay_run(tmp_path / "run", tmp_path / "again", bus=True)
    assert quantities(tmp_path / "again") == quantities(tmp_path / "run")


@pytest.mark.parametrize("family", FAMILIES)
def test_a_3458a_paces_another_model_whose_record_comes_in_blocks(tmp_path, monkeypatch, family):
    for package in ("_fluke8588a", "_keysight34465a"):
        monkeypatch.setattr(f"instruments.{package}._driver.BLOCK", 400)
    mixed = bench(timer=True, meter=[bench_data()["meter"][0], example_meter(family, 1)])
    run_plan(check_plan(plan(), mixed), tmp_path / "run", seed=2)
    agrees_with_the_truth(tmp_path / "run")
    replay_run(tmp_path / "run", tmp_path / "again", bus=True)
    assert quantities(tmp_path / "again") == quantities(tmp_path / "run")


def test_one_34465a_measures_frequency_by_the_rate_that_it_read_back(tmp_path):
    alone = bench(timer=True, meter=[example_meter("34465a", 0)])
    voltage = {"frequency": 53, "L1": {"voltage": 230}}
    run_plan(check_plan(plan(voltage), alone), tmp_path / "run", seed=1)
    (found,), (true,) = quantities(tmp_path / "run"), quantities(tmp_path / "run", "truth.json")
    assert found["frequency"]["value"] == pytest.approx(true["frequency"]["value"], rel=20e-6)


def test_the_skew_of_uncalibrated_34465as_is_in_the_budget(tmp_path):
    meters = [uncalibrated(table) for table in data("34465a")["meter"]]
    run_plan(check_plan(plan(), bench(meter=meters)), tmp_path / "run", seed=3)
    power = agrees_with_the_truth(tmp_path / "run")["L1.active_power"]
    # Limits: 30 % of a 16 kHz pole's delay, 0.5 µs of trigger delay, and half of 1 µs of aperture.
    skew = math.sqrt(2 / 3) * math.hypot(0.3 / (math.tau * 16e3), 0.5e-6, 0.5e-6)
    expected = 575 * math.tau * 53 * skew * math.tan(math.radians(60))
    u = power["expanded_uncertainty"] / power["coverage_factor"]
    assert u == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("changes", "capture", "words"),
    [
        ({}, {"sample_rate": 8192}, "follows at most 5000 triggers a second"),
        ({"clock": None}, {}, "a 34465A, cannot clock other meters"),
    ],
)
def test_34465as_are_never_left_to_part(changes, capture, words):
    with pytest.raises(InputError, match=words):
        check_plan(plan(**capture), validate(Bench, data("34465a", **changes), "bench"))


def test_a_real_8588a_must_state_its_own_figures():
    meters = [uncalibrated(table) for table in data("8588a")["meter"]]
    check_plan(plan(), bench(meter=meters))
    wanted = (
        "'voltage meter': the 8588A has no published figure .* must state delay; gain_error, "
        r"offset, pole, drift, temperature_coefficient, linearity, spurs in a \[\[meter.range\]\] "
        "for DIGV 1000 V"
    )
    with pytest.raises(InputError, match=wanted):
        check_plan(plan(), bench(meter=meters, visa="@py"))


def test_34465as_calibrate_themselves_at_a_rate_that_they_follow():
    programme = plan_selfcal(load_bench(example("bench-34465a.toml")))
    assert programme.omissions == ()
    assert max(take.step.sample_rate for take in programme.takes) == 5000


def test_a_history_stands_for_the_drift():
    table = example_meter("8588a", 0) | {"certificate": {"date": "2025-01-10"}}
    table["range"][-1] |= {"history": [{"date": "2024-01-10", "value": 30e-6, "u": 15e-6}]}
    del table["range"][-1]["drift"]
    assert bench(meter=[table]).meter[0].unstated("DIGV", 1000) == []


def test_ranges_are_set_before_the_output_goes_on(tmp_path):
    mixed = bench(meter=[example_meter("8588a", 0), example_meter("34465a", 1)])
    run_plan(check_plan(plan(repeats=1), mixed), tmp_path / "run", seed=1)
    before = (tmp_path / "run/bus.jsonl").read_text("ascii").partition("OUTP:STAT ON")[0]
    assert "DIG:VOLT:RANG 1000\\n" in before
    assert "VOLT:DC:RANG 1\\n" in before


def test_the_check_passes_a_sound_bench_and_names_what_is_wrong():
    def problems(claimed, world):
        findings = check_bench(claimed, Operator(), live=True, simulator=world)
        return {each.subject: each.text for each in findings if each.status == "problem"}

    fluke, keysight = example_meter("8588a", 0), example_meter("34465a", 1)
    mixed = bench(meter=[fluke, keysight])
    assert problems(mixed, simulate(mixed, 1)) == {}
    world = simulate(mixed, 1)
    for meter in mixed.meter:
        world.unplug_trigger(meter.name)
    claims = [fluke, keysight | {"extended_memory": True}]
    found = problems(bench(meter=claims), world)
    assert list(found) == ["current meter", "voltage meter trigger", "current meter trigger"]
    assert "option MEM" in found["current meter"]
    found = problems(bench(meter=[fluke | {"model": "8558A"}, keysight]), simulate(mixed, 1))
    assert "not as a 8558A" in found["voltage meter"]
