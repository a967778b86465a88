"""Files that release 0.2.0 wrote must open, whole, in every later release. Never rewrite them."""

import shutil
from pathlib import Path

import pytest

from hil.config import load_bench, load_plan
from hil.history import read_history
from hil.report import load_results
from hil.report._as_found import load_as_found
from hil.runs import check_plan
from hil.storage import RunFolder
from hil.storage._selfcal import SelfcalFolder
from tests.test_stored import assert_holds, read


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "stored/format-2", tmp_path / "old"))


@pytest.mark.parametrize("folder", ["amended", "energy", "kinds"])
def test_a_run_opens_whole(folder):
    run, manifest = RunFolder.open(folder), read(f"{folder}/run.json")
    assert (manifest["format"], run.faults()) == (2, {})
    assert_holds(run.manifest.model_dump(mode="json"), manifest)
    assert_holds(load_results(run).model_dump(mode="json"), read(f"{folder}/results.json"))


def test_an_amendment_keeps_what_it_replaces_and_the_results_as_found():
    run = RunFolder.open("amended")
    assert run.manifest.amends.number == "F2-002"
    assert_holds(load_as_found(run), read("amended/as-found.json"))
    assert not read_history(".").skipped


@pytest.mark.parametrize("plan", ["plan.toml", "plan-energy.toml", "plan-kinds.toml"])
def test_the_plans_and_the_bench_fit(plan):
    assert check_plan(load_plan(plan), load_bench("bench.toml")).steps


def test_a_self_calibration_opens():
    """Its records are a run's, so the sample leaves them out."""
    manifest = SelfcalFolder.open(Path("selfcal")).manifest
    assert_holds(manifest.model_dump(mode="json"), read("selfcal/selfcal.json"))
    assert load_bench("bench-selfcal.toml").selfcal


def test_an_interrupted_run_resumes_and_its_transcript_plays(hil):
    assert hil("resume", "interrupted")[0] == 0
    assert hil("replay", "interrupted", "--bus", "--out", "again")[0] == 0
    flicker, dip = (point["quantities"] for point in read("again/results.json")["points"])
    assert flicker["L1.voltage_pst"]["value"] == pytest.approx(1, abs=0.01)
    assert dip["L1.voltage_dip_level"]["value"] == pytest.approx(40, abs=0.05)


def test_a_replay_names_the_new_model_and_keeps_a_steady_points_figures(hil):
    hil("replay", "energy", "--out", "again")
    assert read("again/run.json")["source"]["changes"] == ["measurement model 3 in place of 2"]
    points = (read(f"{folder}/results.json")["points"] for folder in ("again", "energy"))
    for new, old in zip(*points, strict=True):
        assert new["quantities"].keys() == old["quantities"].keys()
        for name, stored in old["quantities"].items():
            found, u = new["quantities"][name], stored["standard_uncertainty"]
            assert found["value"] == pytest.approx(stored["value"], abs=0.05 * u), name
            assert found["standard_uncertainty"] == pytest.approx(u, rel=2e-3), name
