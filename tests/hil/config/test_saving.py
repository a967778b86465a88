import datetime
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import wavfile

from hil import HilError, InputError
from hil.config import (
    Bench,
    Plan,
    example,
    find_problems,
    load_bench,
    load_plan,
    save_bench,
    save_plan,
)
from hil.readers import read_recording
from tests.hil import benches

PLANS = ["plan.toml", "plan-limits.toml", "plan-meter.toml", "plan-table2.toml"]
BENCHES = ["bench-real.toml", "bench-simulated.toml"]


def text(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", PLANS + BENCHES)
def test_an_unchanged_file_is_the_same_and_a_fresh_one_reads_the_same(name, tmp_path):
    load, save = (load_plan, save_plan) if name in PLANS else (load_bench, save_bench)
    model, path = load(example(name)), tmp_path / name
    save(model, path, like=example(name))
    assert text(path) == text(example(name))
    save(model, path)
    assert load(path) == model
    assert text(path).startswith("format = 1\n")


def test_a_bench_keeps_its_comments_through_edits(tmp_path):
    like, path = example("bench-real.toml"), tmp_path / "bench.toml"
    data = load_bench(like).model_dump()
    data["calibrator"]["ramp_time"] = 3.5
    data["interface"] = "PRLGX-ASRL1::INTFC"
    data["laboratory"]["address"] = 'Rue "Ampère" 1\nParis'
    data["clock"]["certificate"]["due"] = datetime.date(2031, 2, 3)
    first, second = data["meter"]
    first["delay"]["value"] = 40e-9
    first["range"] += ({"range": 10},)
    second["range"] = [{"range": 1, "offset": {"value": 1e-6, "u": 2e-6}}]
    data["shunt"][0]["ac_dc"] += ({"frequency": 2e4, "difference": {"value": 0, "u": 2e-5}},)
    data["shunt"] += (data["shunt"][0] | {"name": "other"},)
    data["meter_under_test"] = {"resource": "GPIB0::5::INSTR", "queries": {"L1.phase": "P?"}}
    bench = Bench.model_validate(data)
    save_bench(bench, path, like)
    assert load_bench(path) == bench
    for line in text(like).splitlines():
        assert "".join(line.partition("#")[1:]) in text(path)


def test_points_keep_their_comments_when_edited_moved_and_removed(tmp_path):
    like, path = example("plan.toml"), tmp_path / "plan.toml"
    data = load_plan(like).model_dump()
    points = data["point"]
    points[0]["L1"]["voltage"]["fundamental"] = 100
    points[0]["L1"]["current"] = None
    points[1]["L2"]["voltage"] = {"fundamental": 50}
    data["point"] = [points[1], points[0], points[3] | {"name": "new"}, points[3]]
    data["limits"] = {"L1.active_power": {"ppm": 50}}
    plan = Plan.model_validate(data)
    save_plan(plan, path, like)
    assert load_plan(path) == plan
    assert "# the highest order fitted" in text(path)


def test_an_expanded_uncertainty_stays_as_written_until_it_changes(tmp_path):
    path = tmp_path / "bench.toml"
    stated = text(example("bench-real.toml")).replace("u = 2.5e-6", "expanded = 5e-6, k = 2")
    path.write_text(stated, encoding="utf-8")
    data = load_bench(path).model_dump()
    for change, expected in [
        ({"value": 0.17}, {"value": 0.17, "expanded": 5e-6, "k": 2}),
        ({"u": 1e-6}, {"value": 0.17, "u": 1e-6}),
    ]:
        data["shunt"][0]["resistance"] |= change
        save_bench(Bench.model_validate(data), path, path)
        assert tomllib.loads(text(path))["shunt"][0]["resistance"] == expected
        assert "# at DC" in text(path)


def test_a_logo_is_found_from_the_new_place(tmp_path):
    logo, below = tmp_path / "logo.png", tmp_path / "below"
    logo.write_bytes(b"")
    below.mkdir()
    data = load_bench(example("bench-real.toml")).model_dump()
    bench = Bench.model_validate(data | {"laboratory": {"logo": str(logo.resolve())}})
    save_bench(bench, tmp_path / "a.toml")
    assert 'logo = "logo.png"' in text(tmp_path / "a.toml")
    save_bench(bench, below / "b.toml", tmp_path / "a.toml")
    assert load_bench(below / "b.toml") == bench


def test_examples_and_missing_folders_are_refused(tmp_path):
    plan = load_plan(example("plan.toml"))
    with pytest.raises(InputError, match="bundled example"):
        save_plan(plan, example("plan.toml"), example("plan.toml"))
    with pytest.raises(HilError, match="cannot be written"):
        save_plan(plan, tmp_path / "none" / "plan.toml")


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(0, 4), unique=True),
    st.floats(1e-9, 1e9),
    st.text(st.characters(categories=("L", "P", "S")), max_size=8),
)
def test_any_order_number_and_text_reads_back(tmp_path_factory, order, ohms, serial):
    like, path = example("bench-simulated.toml"), tmp_path_factory.getbasetemp() / "any.toml"
    data = load_bench(like).model_dump()
    data["shunt"] = [data["shunt"][index] for index in order]
    for shunt in data["shunt"][::2]:
        shunt |= {"serial": serial, "resistance": {"value": ohms, "u": ohms / 3}}
    bench = Bench.model_validate(data)
    save_bench(bench, path, like)
    assert load_bench(path) == bench
    assert "# meter noise and trigger jitter" in text(path)


def test_problems_are_found_with_their_places():
    data = load_bench(example("bench-real.toml")).model_dump()
    assert find_problems(Bench, data) == []
    data["meter"][1]["delay"]["u"] = -1.0
    data["shunt"][0]["rating"] = None
    assert find_problems(Bench, data) == [
        (("meter", 1, "delay", "u"), "must not be negative"),
        (("shunt", 0, "rating"), "is needed"),
    ]


def test_a_recording_is_found_from_the_new_place(tmp_path):
    like, path = tmp_path / "old" / "bench.toml", tmp_path / "bench.toml"
    like.parent.mkdir()
    wave = 1e4 * np.sin(2 * np.pi * 50 * np.arange(1000) / 4000)
    wavfile.write(like.parent / "mains.wav", 4000, wave.astype(np.int16))
    name = read_recording(like.parent / "mains.wav")[0].channels[0].name
    recording = {"file": "mains.wav", "channels": {"L1.voltage": name}, "harmonics": 3}
    benches.save(like, benches.bench_data(simulation={"recording": recording}))
    bench = load_bench(like)
    save_bench(bench, path, like)
    saved = tomllib.loads(text(path))["simulation"]["recording"]
    assert saved == recording | {"file": "old/mains.wav"}
    assert load_bench(path) == bench
