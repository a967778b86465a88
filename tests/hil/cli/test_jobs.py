"""The two jobs from the command line: the source against limits, and a meter under test."""

import io

import pytest

from tests.hil.benches import EXACT, POWER, bench_data, plan_data, quantities, save

pytestmark = pytest.mark.usefixtures("no_certificate")


@pytest.fixture
def run(hil, tmp_path):
    def start(*options, point=POWER, bench=None, **tables):
        plan = save(tmp_path / "plan.toml", plan_data(point) | tables)
        on = save(tmp_path / "bench.toml", bench or bench_data(simulation=EXACT))
        return hil("run", plan, "--bench", on, "--out", tmp_path / "run", "--seed", 1, *options)

    return start


def meter(readings):
    return {
        "meter_under_test": {"readings": readings, "resolution": {"L1.active_power": 0.01}},
        "limits": {"active_power": {"percent": 0.1}},
    }


def comparison(folder):
    return quantities(folder)[0]["L1.active_power"]["comparison"]


@pytest.mark.parametrize(("ppm", "status", "word"), [(500, 0, "1 pass"), (5, 3, "1 fail")])
def test_the_exit_status_follows_the_verdict(run, ppm, status, word):
    found, out, _ = run(limits={"active_power": {"ppm": ppm}}, decision={"rule": "guard-band"})
    assert (found, word in out) == (status, True)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"limits": {"activ_power": {"ppm": 1}}}, "did you mean 'active_power'"),
        ({"limits": {"voltage_thd": {"ppm": 1}}}, "relative limit is 0"),
        ({"limits": {"phase": {"ppm": 1, "of": "apparent_power"}}}, "share of the apparent power"),
        (meter("bus") | {"limits": {"phase": {"absolute": 1}}}, "no quantity 'phase'"),
        (
            {"meter_under_test": {"readings": "bus", "resolution": {"voltage_thd": 1}}},
            "queries lacks",
        ),
    ],
)
def test_a_limit_that_cannot_work_is_refused_before_the_run(run, tmp_path, tables, message):
    status, _, err = run(**tables)
    assert (status, message in err, (tmp_path / "run").exists()) == (2, True, False)


def test_a_meter_is_read_over_the_bus_with_its_scale(run, tmp_path):
    bench = bench_data(simulation=EXACT)
    bench["meter_under_test"]["scale"] = {"L1.active_power": 1.002}
    assert run(bench=bench, **meter("bus"))[0] == 3
    found = comparison(tmp_path / "run")
    assert (found["readings"], found["error"]) == (2, pytest.approx(1.15, abs=0.002))


def test_readings_are_typed_until_they_are_numbers(run, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("575 V\n575.2 575,4\n"))
    status, _, err = run(**meter("typed"))
    assert (status, "“575 V” is not a number of W" in err) == (0, True)
    assert comparison(tmp_path / "run")["error"] == pytest.approx(0.3, abs=0.002)


def test_the_output_goes_off_if_nobody_types(run, monkeypatch, simulators):
    monkeypatch.setattr("sys.stdin", io.StringIO())
    assert run(**meter("typed"))[0] == 1
    assert not simulators[0].output_on


def test_a_file_of_readings_can_follow_the_run(run, hil, tmp_path):
    status, out, _ = run(**meter("file"))
    assert (status, "1 incomplete" in out) == (3, True)
    (tmp_path / "r.csv").write_text("point,L1.active_power\npower,574.9\n", encoding="utf-8")
    later = ("--out", tmp_path / "later", "--readings", tmp_path / "r.csv")
    assert hil("replay", tmp_path / "run", *later)[0] == 0
    assert comparison(tmp_path / "later")["error"] == pytest.approx(-0.1, abs=0.002)


@pytest.mark.parametrize(
    ("row", "status", "words"), [("power,57", 0, "r.csv: power: "), ("other,575", 2, "no point")]
)
def test_a_dry_run_checks_the_file_of_readings(run, tmp_path, row, status, words):
    (tmp_path / "r.csv").write_text(f"point,L1.active_power\n{row}\n", encoding="utf-8")
    found, _, err = run("--dry-run", "--readings", tmp_path / "r.csv", **meter("file"))
    assert (found, words in err, (tmp_path / "run").exists()) == (status, True, False)


def test_a_reading_taken_after_a_resume_is_flagged(run, hil, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO())
    run(**meter("typed"))
    monkeypatch.setattr("sys.stdin", io.StringIO("575\n"))
    status, _, err = hil("resume", tmp_path / "run")
    assert (status, "Example values" in err) == (0, True)
    assert b"source's drift in that time" in (tmp_path / "run/results.json").read_bytes()
    status, _, err = hil("resume", tmp_path / "run")
    assert (status, "complete already" in err) == (0, True)


def test_a_limit_on_a_harmonic_that_one_point_cannot_see_is_refused(hil, tmp_path):
    data = plan_data(POWER, POWER | {"name": "fast", "frequency": 400})
    plan = save(tmp_path / "plan.toml", data | {"limits": {"voltage_h7": {"absolute": 1}}})
    status, _, err = hil("run", plan, "--dry-run")
    assert (status, '("fast"): voltage_h7 has a limit' in err) == (2, True)
