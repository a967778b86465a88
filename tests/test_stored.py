"""Files that release 0.1.0 wrote must open, whole, in every later release. Never rewrite them."""

import json
import math
import shutil
import tomllib
from pathlib import Path

import pytest

from hil import InputWarning
from hil.analysis import analyse_point
from hil.captures import reopen
from hil.config import load_bench, load_plan
from hil.readers import read_recording
from hil.runs import check_plan, load_results
from hil.storage import RunFolder
from hil.studies import find_study
from hil.views import open_path
from instruments import Playback

NEW_MODEL = "measurement model 3 in place of 1"
# Model 2 makes good half of Swerlein's dielectric loss, 2πRCD a hertz, on 1000 V and on 1 V.
LOSS = {"voltage": math.pi * 1e5 * 50e-12 * 0.0033, "current": math.pi * 1e4 * 133e-12 * 0.0011}


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "stored/format-1", tmp_path / "old"))


def read(name):
    return json.loads(Path(name).read_bytes())


def assert_holds(found, stored, place="the file"):
    """A later release may add keys, but must keep each stored value."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_holds(found[key], value, f"{place}.{key}")
    elif isinstance(stored, list):
        for index, (one, other) in enumerate(zip(found, stored, strict=True)):
            assert_holds(one, other, f"{place}[{index}]")
    else:
        assert found == stored, place


def assert_agrees(found, stored):
    """Values move by the new corrections alone, and no uncertainty shrinks."""
    assert found.keys() >= stored.keys()
    hertz = stored["frequency"]["value"]
    volts, amperes = (LOSS[signal] * hertz for signal in LOSS)
    fifth = (stored["L1.voltage_h5"]["value"] / stored["L1.voltage_rms"]["value"]) ** 2
    rms = volts * (1 + 4 * fifth)
    active, apparent = volts + amperes, rms + amperes
    factor = stored["L1.power_factor"]["value"] ** 2
    gains = {
        "L1.voltage_fundamental": volts,
        "L1.voltage_rms": rms,
        "L1.voltage_h5": 5 * volts,
        "L1.voltage_thd": 4 * volts,
        "L1.current_fundamental": amperes,
        "L1.current_rms": amperes,
        **dict.fromkeys(("L1.active_power", "L1.fundamental_active_power"), active),
        **dict.fromkeys(("L1.reactive_power", "L1.total_reactive_power"), active),
        "L1.apparent_power": apparent,
        "L1.power_factor": active - apparent,
        "L1.nonactive_power": (apparent - factor * active) / (1 - factor),
    }
    for name, old in stored.items():
        u, expected = old["standard_uncertainty"], old["value"] * (1 + gains.get(name, 0))
        # The meters' timers, 33 ppm apart, shift the middles of apertures of up to 244 µs.
        timers = 2 * math.pi * hertz * 33e-6 * 122e-6
        slack = {"L1.phase": math.degrees(timers), "L1.power_factor": timers}.get(name, 0)
        if old["unit"] in ("W", "var"):
            slack = timers * stored["L1.apparent_power"]["value"]
        slack += 2e-7 * abs(expected)  # and their lengths, which shows in the fifth harmonic
        assert found[name]["value"] == pytest.approx(expected, abs=0.02 * u + slack), name
        assert found[name]["standard_uncertainty"] >= 0.99 * u, name


def test_the_plan_and_the_bench_mean_what_they_did():
    plan, bench = load_plan(Path("plan.toml")), load_bench(Path("bench.toml"))
    manifest = RunFolder.open(Path("run")).manifest
    assert (plan.model_dump(), bench.model_dump()) == (
        manifest.plan.model_dump(),
        manifest.bench.model_dump(),
    )
    assert plan.certificate.customer == "Müller & Söhne"
    assert plan.points[1].angle("L1.current") == pytest.approx(math.degrees(math.acos(0.8)))
    assert bench.clock.timebase.u == 0.1e-6
    assert len(check_plan(load_plan(Path("plan-meter.toml")), bench).steps) == 2


def test_a_real_bench_and_a_signal_open():
    assert not load_bench(Path("bench-real.toml")).simulated
    signal = tomllib.loads(Path("signal.toml").read_text(encoding="utf-8"))
    assert find_study("signal.toml").inputs["sample_rate"] == signal["sample_rate"]


@pytest.mark.parametrize("folder", ["run", "interrupted"])
def test_a_run_opens_whole(hil, folder):
    assert hil("verify", folder)[0] == 0
    stored = read(f"{folder}/run.json")
    assert stored["format"] == 1
    assert_holds(RunFolder.open(Path(folder)).manifest.model_dump(mode="json"), stored)
    records = read_recording(folder)
    assert len(records) == sum(len(point["records"]) for point in stored["points"])
    assert {(each.length, len(each.channels)) for each in records} == {(1024, 2)}
    assert len(open_path(Path(folder)).entries) == 2
    assert len(Playback.load(f"{folder}/bus.jsonl")) == 1


def test_the_results_open_whole():
    found = load_results(RunFolder.open(Path("run"))).model_dump(mode="json")
    assert_holds(found, read("run/results.json"))


def test_a_replay_gives_the_stored_results(hil):
    assert hil("replay", "run", "--out", "again")[0] == 0
    assert read("again/run.json")["source"]["changes"] == [NEW_MODEL]
    points = (read(f"{folder}/results.json")["points"] for folder in ("again", "run"))
    for new, old in zip(*points, strict=True):
        assert new["verdict"] == old["verdict"] == "pass"
        assert_agrees(new["quantities"], old["quantities"])


def test_an_interrupted_run_resumes_without_repeating(hil):
    first = Path("interrupted/records/point0001-001.h5")
    before = first.read_bytes()
    assert hil("resume", "interrupted")[0] == 0
    assert first.read_bytes() == before
    powers = [
        p["quantities"]["L1.active_power"] for p in read("interrupted/results.json")["points"]
    ]
    assert [each["value"] for each in powers] == pytest.approx([230, 1150], rel=2e-4)
    assert [each["comparison"]["readings"] for each in powers] == [2, 2]


def test_a_saved_capture_gives_its_runs_numbers():
    with pytest.warns(InputWarning, match=NEW_MODEL):
        taken = reopen("capture.h5")
    result = analyse_point(taken.point, taken.records, taken.bench, taken.analysis)
    stored = read("run/results.json")["points"][0]["quantities"]
    assert_agrees(result.model_dump()["quantities"], stored)
