import io
import math
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import hil
from hil.analysis import PointResult, Results
from hil.captures import reopen
from hil.runs import replay_run, resume_run
from tests.hil.benches import POWER, bench_data, plan_data, quantities, save
from tests.hil.report.runs import measured

pytestmark = pytest.mark.usefixtures("no_certificate")
STORED = Path(__file__).parents[1] / "stored/format-1"
FAILED = PointResult(name="<lost>", status="failed", reason="overload")


def test_importing_hil_loads_nothing_heavy():
    code = "import sys, hil; print({'numpy', 'pydantic', 'typer'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_stage_needs_no_import_of_its_own():
    code = "import hil; print(hil.config.example('plan.toml').name, hasattr(hil, 'nothing'))"
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [b"plan.toml", b"False"]


def test_strings_will_do_for_every_path(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "plan.toml", plan_data(POWER | {"name": "100 V"}))
    save(tmp_path / "bench.toml", bench_data())
    results = hil.run("plan.toml", "bench.toml", "runs/first", seed=1)
    assert capsys.readouterr().err.count("its name says 100 V") == 1
    objects = hil.load_plan("plan.toml"), hil.load_bench("bench.toml")
    assert hil.run(*objects, tmp_path / "second", seed=1) == results
    assert resume_run("runs/first") == replay_run("runs/first", "runs/again") == results
    stored = hil.open_run("runs/first/run.json")
    assert (stored.results, stored.table()) == (results, results.table())
    assert [record.repeat for record in stored.records("100 V")] == [1, 2]


def test_a_stored_run_gives_its_own_numbers_as_rows():
    expected = [
        (number, name, each["value"], each["unit"], each["expanded_uncertainty"])
        for number, point in enumerate(quantities(STORED / "run"), 1)
        for name, each in point.items()
    ]
    keys = ("number", "quantity", "value", "unit", "expanded_uncertainty")
    assert [tuple(map(row.get, keys)) for row in hil.open_run(STORED / "run").table()] == expected


def test_every_column_has_one_type_whatever_comes_first():
    rows = Results(simulated=True, method="auto", points=[FAILED, measured("a")]).table()
    assert len({tuple((key, type(cell)) for key, cell in row.items()) for row in rows}) == 1
    assert {type(cell) for cell in rows[0].values()} <= {str, float, int, bool}
    assert (rows[0]["notes"], math.isnan(rows[0]["value"])) == ("overload", True)
    (power,) = (row for row in rows if row["quantity"] == "L1.active_power")
    assert (power["error"], power["error_unit"]) == (pytest.approx(-0.023 / 1150e-6), "µW/VA")


def test_results_print_in_short_and_hide_no_failure():
    points = [FAILED, *(measured(f"p{n}") for n in range(500)), measured("z", verdict="fail")]
    results = Results(simulated=True, method="auto", points=points)
    lines = repr(results).splitlines()
    assert lines[0] == "502 points (1 not measured, 1 fail), SIMULATED"
    assert lines[3].split() == ["p0", "L1.voltage_rms", "230.0023", "0.0037", "V"]
    assert (len(lines) < 30, str(results)) == (True, repr(results))
    assert "&lt;lost&gt;" in results._repr_html_()
    assert repr(FAILED) == "<lost>: not measured: overload"
    assert repr(points[1].quantities["L1.active_power"]) == "574.977 ± 0.023 W (k = 2.00)"


def test_changed_or_missing_results_are_not_given(tmp_path):
    hil.run(plan_data(), out=tmp_path / "run", seed=1)
    file = tmp_path / "run/results.json"
    file.write_bytes(file.read_bytes().replace(b'"V"', b'"A"'))
    with pytest.raises(hil.HilError, match=r"results\.json: changed"):
        hil.open_run(tmp_path / "run").table()


def test_ctrl_c_switches_off_and_then_ends_the_script(tmp_path, simulators):
    class Impatient(hil.Operator):
        def output_changed(self, state):
            if state == "on":
                signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        hil.run(plan_data(), out=tmp_path / "run", operator=Impatient())
    assert not simulators[0].output_on
    with pytest.raises(hil.InputError, match="unfinished"):
        hil.open_run(tmp_path / "run").table()


def test_one_capture_is_measured_and_saved(tmp_path):
    point = {"frequency": 53, "L1": POWER["L1"], "capture": {"samples": 2048, "repeats": 2}}
    taken = hil.capture(point, seed=1)
    result = taken.result()
    assert result.name == "230 V, 5 A, -60°, 53 Hz"
    assert result.quantities["L1.active_power"].value == pytest.approx(575, rel=1e-3)
    assert len(repr(taken)) < 200
    taken.save(str(tmp_path / "one.h5"))
    assert reopen(tmp_path / "one.h5").result() == result


def test_a_real_bench_is_energised_only_if_somebody_says_so(monkeypatch):
    monkeypatch.setattr("hil.acquisition.Session._is_harmless", lambda _: False)
    point = {"frequency": 53, "L1": {"voltage": 230}, "capture": {"samples": 2048, "repeats": 1}}
    with pytest.raises(hil.HilError, match=r"nobody to allow 230 V.*TerminalOperator"):
        hil.capture(point)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    assert not hil.capture(point, operator=hil.TerminalOperator()).fault


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hil.run("no.toml"), "no.toml"),
        (lambda: hil.run(bench={}), "`bench` cannot be a dict"),
        (lambda: hil.run(seed=-1), "`seed` must be"),
        (lambda: hil.run({"point": [{"frequency": 50}]}), "sets no voltage"),
        (lambda: hil.capture({"frequency": 50, "L1": {"voltage": 2000}}), "2000"),
        (lambda: hil.open_run(STORED), "not a run folder"),
        (lambda: hil.open_run(STORED / "run").records(99), "points is 99"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(hil.InputError, match=message):
        call()
