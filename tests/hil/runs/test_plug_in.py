"""Another package adds models through the entry point, and the application knows no model."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from hil import HilError, InputError
from hil.acquisition import Operator
from hil.commissioning import check_bench
from hil.config import Bench, Plan, load_bench, save_bench, validate
from hil.runs import check_plan, replay_run, run_plan
from hil.storage import read_record
from instruments import SettingsError, sheets
from tests.hil.benches import POWER, bench_data, quantities, save

ROOT = Path(__file__).parents[3]
TOYS = {
    "Toy-D": "toy_bench:DIGITIZER",
    "Toy-C": "toy_bench:CLOCK",
    "Toy-S": "toy_bench:SOURCE",
}
SMALL = {"frequency": 53, "L1": {"voltage": 100, "current": {"fundamental": 2, "phase": -60}}}


def install(site, entry_points, monkeypatch):
    """Lay the package out as an installer would."""
    shutil.copytree(ROOT / "tests/plug_in", site)
    info = site / "toy_bench-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: toy-bench\nVersion: 1.0\n")
    lines = [f"{name} = {target}" for name, target in entry_points.items()]
    (info / "entry_points.txt").write_text("\n".join(["[hil.instruments]", *lines]))
    monkeypatch.syspath_prepend(site)


@pytest.fixture
def toys(tmp_path, monkeypatch):
    install(tmp_path / "site", TOYS, monkeypatch)


def toy_data(*, toy_meters=(0, 1), toy_keys=None, **changes):
    data = bench_data(**changes)
    for index in toy_meters:
        kept = {key: data["meter"][index][key] for key in ("name", "resource", "measures")}
        data["meter"][index] = kept | {"model": "Toy-D"} | (toy_keys or {})
    return data


def toy_bench(**changes):
    return validate(Bench, toy_data(**changes), "bench")


def plan(point=POWER, **capture):
    data = {"capture": {"repeats": 2} | capture, "analysis": {"harmonics": 5}, "point": [point]}
    return validate(Plan, data, "plan")


def assert_covers_the_truth(folder):
    (found,), (true,) = quantities(folder), quantities(folder, "truth.json")
    for name in ("frequency", "L1.voltage_rms", "L1.current_rms", "L1.phase", "L1.active_power"):
        error = abs(found[name]["value"] - true[name]["value"])
        assert error < 2 * found[name]["expanded_uncertainty"], name
    return found


def test_a_toy_digitizer_runs_to_a_certificate_and_its_records_outlive_it(toys, tmp_path, hil):
    bench = load_bench(save(tmp_path / "bench.toml", toy_data(toy_keys={"filter": "on"})))
    run_plan(check_plan(plan(function="SNAP"), bench), tmp_path / "run", seed=1)

    found = assert_covers_the_truth(tmp_path / "run")
    # The toy's own ±300 ppm, and not the 3458A's ±50 ppm.
    assert found["L1.voltage_rms"]["expanded_uncertainty"] == pytest.approx(
        2 * 230 * 300e-6 / 3**0.5, rel=0.05
    )
    text = "".join(
        page.extract_text() for page in PdfReader(tmp_path / "run/certificate.pdf").pages
    )
    assert "Toy-D" in text
    assert "SNAP 400 V" in text
    assert "3458A" not in text
    record = read_record(min((tmp_path / "run/records").iterdir()))
    voltage = record.channel("L1.voltage")
    assert (record.sample_rate, voltage.counts.size, voltage.counts.dtype) == (4000, 1000, "<f4")
    assert (voltage.scale, voltage.step) == (1, 800 / 2**20)

    sys.path.remove(str(tmp_path / "site"))  # uninstalled
    _, out, _ = hil("analyze", tmp_path / "run", "--json")
    assert json.loads(out.splitlines()[0])["channels"][0]["rms"] == pytest.approx(230, rel=2e-3)
    status, _, errors = hil("replay", tmp_path / "run", "--out", tmp_path / "again")
    assert (status, (tmp_path / "again").exists()) == (2, False)
    assert "Install the package" in " ".join(errors.split())


def test_clipping_on_it_is_detected(toys, tmp_path, no_certificate):
    reads_high = {"range": [{"range": 400, "gain_error": {"value": 0.3, "u": 0}}]}
    checked = check_plan(plan(), toy_bench(toy_keys=reads_high))
    with pytest.raises(HilError, match=r"readings of L1\.voltage are beyond the 400 V range"):
        run_plan(checked, tmp_path / "run", seed=1)
    voltage = read_record(min((tmp_path / "run/records").iterdir())).channel("L1.voltage")
    beyond = 1 - 2 / np.pi * np.arcsin(400 / (1.3 * 230 * 2**0.5))
    assert voltage.overloads / 1000 == pytest.approx(beyond, abs=0.02)


def test_it_shares_a_bench_with_a_3458a_that_clocks_it(toys, tmp_path, no_certificate):
    checked = check_plan(plan(function="DCV"), toy_bench(toy_meters=[1], timer=True))
    assert [setup.function for setup in checked.steps[0].meters] == ["DCV", "SNAP"]
    run_plan(checked, tmp_path / "run", seed=2)
    assert_covers_the_truth(tmp_path / "run")
    temperatures = json.loads((tmp_path / "run/run.json").read_bytes())["temperatures"]
    assert [each["meter"] for each in temperatures] == ["voltage meter"]


def test_a_whole_bench_of_toys_is_checked_run_and_replayed(toys, tmp_path, no_certificate):
    bench = toy_bench(
        calibrator={"model": "Toy-S", "resource": "GPIB0::8::INSTR", "highest_voltage": 120},
        clock={"model": "Toy-C", "resource": "GPIB0::7::INSTR"},
    )
    assert [
        each for each in check_bench(bench, Operator(), acal=True) if each.status == "problem"
    ] == []
    with pytest.raises(InputError, match=r"L1\.voltage: that is beyond it"):
        check_plan(plan(), bench)
    run_plan(check_plan(plan(SMALL), bench), tmp_path / "run", seed=3)
    found = assert_covers_the_truth(tmp_path / "run")
    assert found["L1.active_power"]["value"] == pytest.approx(100 * 1.001**2, rel=1e-3)
    replay_run(tmp_path / "run", tmp_path / "again", bus=True)
    assert quantities(tmp_path / "again") == [found]


def test_a_real_bench_must_state_what_the_maker_does_not(toys):
    with pytest.raises(InputError, match=r"must state gain_error in .* for SNAP 400 V"):
        check_plan(plan(), toy_bench(visa="@py"))
    rows = [{"range": volts, "gain_error": {"value": 0, "u": 1e-5}} for volts in (4, 400)]
    assert check_plan(plan(), toy_bench(visa="@py", toy_keys={"range": rows})).steps


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"extended_memory": True}, "unknown key 'extended_memory'"),
        ({"filtre": "on"}, "did you mean 'filter'"),
        ({"filter": "half"}, "filter: must be 'off' or 'on'"),
        ({"range": [{"range": 10}]}, "range 1: SNAP has no 10 V range, only 0.4, 4, 400 V"),
        ({"range": [{"function": "DCV", "range": 4}]}, "must be SNAP, not 'DCV'"),
        ({"model": "Toy-C"}, "model: unknown digitizer model 'Toy-C'; known: 3458A, "),
    ],
)
def test_its_table_is_validated_by_its_sheet(toys, keys, words):
    with pytest.raises(InputError, match=f"meter 1 .*{re.escape(words)}"):
        toy_bench(toy_keys=keys)


@pytest.mark.parametrize(
    ("capture", "changes", "words"),
    [
        ({"samples": 2001}, {}, "holds 2000 as F32"),
        ({"sample_rate": 6000}, {}, "at most 5000 triggers a second"),
        ({"function": "DCV"}, {}, "must be SNAP"),
        ({"aperture": 1e-5}, {}, "aperture"),
        ({"voltage_range": 4}, {}, "overloads the 4 V range"),
        ({}, {"timer": True}, "cannot clock other meters"),
    ],
)
def test_a_plan_is_held_to_its_sheet(toys, capture, changes, words):
    with pytest.raises(InputError, match=words):
        check_plan(plan(**capture), toy_bench(**changes))


def test_a_saved_bench_keeps_its_options_and_leaves_its_defaults_out(toys, tmp_path):
    bench = toy_bench(toy_keys={"filter": "on"})
    save_bench(bench, tmp_path / "bench.toml")
    assert load_bench(tmp_path / "bench.toml") == bench
    assert "delay" not in (tmp_path / "bench.toml").read_text(encoding="utf-8")


def test_a_broken_plug_in_is_named_and_spoils_no_other(tmp_path, monkeypatch):
    faulty = {"Gone": "no_such_module:MODEL", "Other": TOYS["Toy-D"], "3458A": TOYS["Toy-D"]}
    install(tmp_path / "site", TOYS | faulty, monkeypatch)
    with pytest.raises(SettingsError, match=r"'Gone'.* cannot be loaded"):
        sheets.digitizer("Gone")
    with pytest.warns(UserWarning, match="plug-in") as warned:
        assert [name for name in sheets.digitizers() if name in TOYS | faulty] == ["3458A", "Toy-D"]
    assert len(warned) == len(faulty)
    assert sheets.digitizer("3458A").maker == "Keysight"


def test_the_sheets_load_no_bus():
    code = "import sys, hil.config, instruments.sheets as s; s.digitizers(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert [name for name in loaded if re.search(r"pyvisa|instruments.*(_driver|sim)", name)] == []
