"""An export's correction files, read back, must give the run's own results."""

import json

import pytest
from pytest import approx  # noqa: PT013

from hil import run
from hil.export import export_records
from hil.readers import read_recording
from hil.recordings import apply_corrections
from hil.twm import parse_info
from tests.hil import benches

DISTORTED = {"fundamental": 230, "harmonics": [{"order": 7, "percent": 10, "phase": 40}]}
FIRST = {"frequency": 53, "L1": {"voltage": DISTORTED, "current": {"fundamental": 5, "phase": -60}}}
OTHER_SHUNT = {"frequency": 60, "L1": {"voltage": 50, "current": {"fundamental": 0.4, "phase": 30}}}


def exported(folder, *points, **bench):
    run(benches.plan(*points, repeats=1), benches.bench(**bench), folder / "run", seed=2)
    return export_records(folder / "run", "twm", folder / "twm").path


@pytest.mark.parametrize("points", [[FIRST], [FIRST, OTHER_SHUNT]], ids=["one shunt", "two"])
def test_an_export_read_with_its_corrections_agrees_with_the_run(hil, tmp_path, points):
    folder = exported(tmp_path, *points, timer=len(points) > 1)
    status, output, _ = hil("analyze", folder, "--corrections", "--json")
    assert status == 0
    lines = map(json.loads, output.splitlines())
    for back, own in zip(lines, benches.quantities(tmp_path / "run"), strict=True):
        (voltage, current), (power,) = back["channels"], back["power"]
        value = {name: quantity["value"] for name, quantity in own.items()}
        assert (voltage["unit"], current["unit"]) == ("V", "A")
        assert "SIMULATED" in voltage["warnings"][0]
        assert voltage["frequency_hz"] == approx(value["frequency"], rel=1e-7)
        assert voltage["rms"] == approx(value["L1.voltage_rms"], rel=2e-7)
        assert current["fundamental_rms"] == approx(value["L1.current_fundamental"], rel=2e-7)
        assert power["phase_deg"] == approx(value["L1.phase"], abs=2e-5)
        assert power["active_power"] == approx(value["L1.active_power"], rel=5e-7)


def test_the_files_state_the_shunt_and_the_uncertainties(tmp_path):
    folder = exported(tmp_path, FIRST)
    shunt = parse_info((folder / "TRANSDUCERS/T02/shunt.info").read_text(encoding="utf-8"), "")
    assert shunt.number("nominal ratio") == approx(0.1599938, rel=2e-5)
    assert shunt.number("nominal ratio uncertainty") > 1.59e-6
    corrected = apply_corrections(read_recording(folder)[0]).recording
    stated = [note.fields["u_relative"] for note in corrected.notes if "u_relative" in note.fields]
    (own,) = benches.quantities(tmp_path / "run")
    for u_relative, name in zip(stated, ("voltage", "current"), strict=True):
        quantity = own[f"L1.{name}_fundamental"]
        u = quantity["expanded_uncertainty"] / quantity["coverage_factor"] / quantity["value"]
        assert 0.7 * u < u_relative < 1.01 * u  # the run's also has noise and the source's part


def test_a_record_without_its_run_has_no_correction_files_and_says_so(tmp_path):
    exported(tmp_path, FIRST)
    record = next((tmp_path / "run" / "records").iterdir())
    assert (export_records(record, "twm", tmp_path / "within").path / "DIGITIZER").is_dir()
    alone = export_records(record.rename(tmp_path / "alone.h5"), "twm", tmp_path / "alone")
    assert not (alone.path / "DIGITIZER").exists()
    assert alone.warnings[-1].code == "uncorrected"
