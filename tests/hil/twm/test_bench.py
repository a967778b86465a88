"""A bench that takes its standards from TWM's files."""

import shutil

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import hil
from hil.analysis._corrections import Chain
from hil.config import save_bench
from hil.runs import replay_run
from tests.hil import benches
from tests.hil.readers.twm_folder import matrix

from . import files

POINT = {"frequency": 50, "L1": {"voltage": 230, "current": {"fundamental": 0.09, "phase": -60}}}


@pytest.fixture
def data(tmp_path):
    folder = files.write_measurement(tmp_path / "twm", "shunt", False, {})
    files.write_transducer(folder / "D", "divider")
    files.write_table(folder / "gain.csv", [[0, 1, 2e-6], [4000, 1.0004, 2e-6]], [])
    files.write_table(folder / "phase.csv", [[0, 0, 1e-6], [4000, 0.04, 1e-6]], [])
    tables = [
        files.section(f"{name} transfer", matrix("value", [[f"..\\..\\{name}.csv"]]))
        for name in ("gain", "phase")
    ]
    files.write_channel(
        folder / "DIGITIZER", 1, files.figure("nominal gain", [1.001], [0]), *tables
    )
    data = benches.bench_data(shunt=[{"rating": 0.1, "twm": "twm\\t\\SHUNT.info"}])
    voltage, current = data["meter"]
    del voltage["delay"]
    voltage["twm"] = {"file": "twm/DIGITIZER/digitizer.info", "channel": "one"}
    voltage["divider"] = {"rating": 250, "twm": "twm/D/divider.info"}
    current["twm"] = "twm/DIGITIZER/chn1/channel.info"
    voltage["range"], current["range"] = [{"range": 10}], [{"range": 1}]
    return data


def load(folder, data):
    return hil.load_bench(benches.save(folder / "bench.toml", data))


def test_the_bench_responds_as_the_circuit_does(tmp_path, data):
    bench, hertz = load(tmp_path, data), np.array([50.0, 1234.0, 3000.0])
    assert (bench.shunt[0].name, bench.shunt[0].serial) == ("the shunt", "7")
    assert bench.meter[0].delay.value == files.SHIFTS[0]
    for meter, kind in zip(bench.meter, ("divider", "shunt"), strict=True):
        shunt = bench.shunt[0] if kind == "shunt" else None
        chain = Chain(meter, meter.corrections("DCV", meter.range[0].range), 0.0, shunt)
        true = np.array([files.digitized(kind, f, False)[0] for f in hertz])
        true /= 1.001 * (1 + 1e-7 * hertz) * np.exp(1e-5j * hertz)
        true *= np.exp(2j * np.pi * hertz * meter.delay.value)
        assert chain.stated_response(hertz).ravel() == approx(true, rel=1e-6)
    assert bench.shunt[0].resistance.u == approx(8 * 5e-6, rel=1e-3)  # 4 ppm and the table's 3


def test_a_simulated_run_stores_the_tables_and_budgets_them(tmp_path, data):
    hil.run(benches.plan(POINT, repeats=1), load(tmp_path, data), tmp_path / "run", seed=3)
    shutil.rmtree(tmp_path / "twm")
    (found,) = benches.quantities(tmp_path / "run")
    (truth,) = benches.quantities(tmp_path / "run", "truth.json")
    for name in ("L1.voltage_rms", "L1.current_rms", "L1.phase", "L1.active_power"):
        error = found[name]["value"] - truth[name]["value"]
        assert abs(error) < 1.5 * found[name]["expanded_uncertainty"], name
    sources = {line["source"] for line in found["L1.phase"]["budget"]}
    assert "divider of voltage meter: phase response" in sources
    replay_run(tmp_path / "run", tmp_path / "again")
    assert benches.quantities(tmp_path / "again") == [found]


def test_a_level_dependence_is_corrected(tmp_path, data):
    files.write_table(tmp_path / "twm/D/csv/gain.csv", [["", 1, 1.00005, 0, 0]], [0, 500])
    top = load(tmp_path, data).meter[0].divider.levels[-1]
    assert (top.level, top.gain_error.value) == approx((250, -25e-6), rel=1e-4)
    data["meter"][0]["divider"]["rating"] = 600
    with pytest.raises(hil.InputError, match=r"gain.csv, line 3, column 3: .* amplitude 500"):
        load(tmp_path, data)


def test_a_divider_is_not_used_on_a_range_that_loads_it_otherwise(tmp_path, data):
    small = {"frequency": 50, "L1": {"voltage": 20}}
    with pytest.raises(hil.InputError, match="holds only on voltage meter, DCV 10 V"):
        hil.run(benches.plan(small), load(tmp_path, data), tmp_path / "run")


def test_saving_keeps_the_reference_where_it_still_leads_to_the_files(tmp_path, data):
    bench, like = load(tmp_path, data).model_copy(update={"name": "new"}), tmp_path / "bench.toml"
    (tmp_path / "far").mkdir()
    for path, refers in ((tmp_path / "b.toml", True), (tmp_path / "far" / "b.toml", False)):
        save_bench(bench, path, like)
        assert hil.load_bench(path) == bench
        assert ("twm =" in path.read_text(encoding="utf-8")) == refers


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"resistance": {"value": 8, "u": 0}}, "shunt 1: twm gives resistance"),
        ({"twm": "twm/D/divider.info"}, "must be shunt"),
        ({"twm": "none.info"}, "none.info is missing"),
        ({"twm": 5}, "twm"),
        ({"rating": "a"}, "rating"),
    ],
)
def test_a_bad_reference_is_refused(tmp_path, data, change, words):
    data["shunt"][0] |= change
    with pytest.raises(hil.InputError, match=words):
        load(tmp_path, data)
