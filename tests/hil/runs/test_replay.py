from unittest.mock import Mock

import pytest

import estimators
from hil import HilError, InputError
from hil.runs import check_plan, replay_run, resume_run, run_plan
from hil.storage import RunFolder
from tests.hil.benches import bench, bench_data, plan, quantities

pytestmark = pytest.mark.usefixtures("no_certificate")


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def source(tmp_path, no_certificate):
    return run_plan(check_plan(plan(), bench()), tmp_path / "source", seed=3)


def test_a_replay_gives_the_same_results_and_leaves_the_source_untouched(tmp_path, source):
    before = contents(tmp_path / "source")
    assert replay_run(tmp_path / "source", tmp_path / "again") == source
    assert contents(tmp_path / "source") == before
    again, original = RunFolder.open(tmp_path / "again"), RunFolder.open(tmp_path / "source")
    assert again.manifest.source.id == original.manifest.id != again.manifest.id
    assert again.faults() == {}


def test_a_corrected_shunt_scales_the_current_and_cannot_make_a_simulation_real(tmp_path, source):
    data = bench_data()
    data["shunt"][3]["resistance"]["value"] *= 1.001
    corrected = bench(shunt=data["shunt"], visa="@py")
    results = replay_run(tmp_path / "source", tmp_path / "again", bench=corrected)
    old, new = (each.points[0].quantities["L1.current_rms"].value for each in (source, results))
    assert old / new == pytest.approx(1.001, rel=1e-9)
    assert results.simulated


def test_another_method_is_used_and_named(tmp_path, source):
    results = replay_run(tmp_path / "source", tmp_path / "again", method="4psf")
    old, new = (each.points[0].quantities["frequency"].value for each in (source, results))
    assert 0 < abs(new - old) < 1e-4
    assert "4psf" in RunFolder.open(tmp_path / "again").manifest.source.changes[0]


@pytest.mark.parametrize("name", ["run.json", "records/point0001-002.h5"])
def test_a_changed_file_is_named_and_not_certified(tmp_path, source, name):
    file = tmp_path / "source" / name
    file.write_bytes(file.read_bytes() + b" ")
    with pytest.raises(HilError, match=f"{file.name}: changed"):
        replay_run(tmp_path / "source", tmp_path / "again")
    assert not (tmp_path / "again").exists()


def test_a_replay_cut_short_is_never_resumed_on_the_bench(tmp_path, source, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(RunFolder, "note", Mock(side_effect=KeyboardInterrupt))
        with pytest.raises(KeyboardInterrupt):
            replay_run(tmp_path / "source", tmp_path / "again")
    assert list((tmp_path / "again").glob("records/*.h5"))
    with pytest.raises(InputError, match="unfinished replay"):
        resume_run(tmp_path / "again")


def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, source):
    with pytest.raises(InputError, match="unknown method"):
        replay_run(tmp_path / "source", tmp_path / "again", method="best")
    with pytest.raises(InputError, match="untouched"):
        replay_run(tmp_path / "source", tmp_path / "source" / "again")
    assert not (tmp_path / "again").exists()


def test_every_method_can_be_chosen_and_its_uncertainty_holds_the_truth(tmp_path):
    point = {"frequency": 53, **{line: {"voltage": 230} for line in ("L1", "L2", "L3")}}
    run_plan(check_plan(plan(point, repeats=1), bench(phases=3)), tmp_path / "source", seed=4)
    (truth,) = quantities(tmp_path / "source", "truth.json")
    for method in estimators.trackers():
        (result,) = replay_run(tmp_path / "source", tmp_path / method, method=method).points
        assert result.status == "measured", (method, result.reason)
        for name in ("frequency", "L2.voltage_rms"):
            found = result.quantities[name]
            assert abs(found.value - truth[name]["value"]) < 2 * found.expanded_uncertainty, method


def test_a_replay_never_inherits_the_certificates_number(tmp_path):
    numbered = plan().revised(certificate={"number": "K-17"})
    run_plan(check_plan(numbered, bench()), tmp_path / "source")
    replay_run(tmp_path / "source", tmp_path / "again")
    again = RunFolder.open(tmp_path / "again").manifest
    assert (again.plan.certificate.number, again.source.certificate_number) == ("", "K-17")


def test_a_bench_that_contradicts_the_records_is_refused(tmp_path, source):
    first, second = bench_data()["meter"]
    exchanged = [first | {"name": second["name"]}, second | {"name": first["name"]}]
    for other, cause in (
        (bench(meter=exchanged), "captured L1.voltage"),
        (bench(timer=True), "clock"),
    ):
        with pytest.raises(InputError, match=cause):
            replay_run(tmp_path / "source", tmp_path / "again", bench=other)
    assert not (tmp_path / "again").exists()


def test_a_replay_of_a_replay_names_the_run_that_measured_and_every_change(tmp_path, source):
    replay_run(tmp_path / "source", tmp_path / "second", method="4psf")
    replay_run(tmp_path / "second", tmp_path / "third")
    origin = RunFolder.open(tmp_path / "third").manifest.source
    assert (origin.folder, origin.changes) == ("source", ["method 4psf in place of auto"])
