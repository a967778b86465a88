"""What a bench file says of its instruments, and what their sheets say, reaches the bus."""

import pytest

from hil.acquisition import Operator, Session, simulate
from hil.runs import check_plan, run_plan
from hil.runs._autocalibration import offer_autocalibration
from hil.storage import RunFolder
from tests.hil.benches import bench, bench_data, plan


def test_a_clock_is_locked_to_its_external_reference(tmp_path, no_certificate):
    locked = bench(clock=bench_data()["clock"] | {"external_reference": True})
    (point,) = run_plan(check_plan(plan(), locked), tmp_path, seed=1).points
    assert point.status == "measured"
    assert "ROSC:SOUR EXT" in (tmp_path / "bus.jsonl").read_text(encoding="utf-8")


@pytest.mark.parametrize(("function", "warned"), [("DCV", False), ("DSDC", True)])
def test_direct_sampling_counts_its_drift_from_acal_ac(tmp_path, function, warned):
    checked = check_plan(plan(function=function), bench())
    world = simulate(checked.bench, 1)
    world._meters["voltage meter"].acal_temperatures["AC"] -= 3
    manifest = RunFolder.create(tmp_path / "run", checked.plan, checked.bench).manifest
    with Session(checked.bench, Operator(), world) as session:
        offer_autocalibration(session, manifest, checked.steps)
    assert (manifest.temperatures[0].drift > 2, len(manifest.warnings)) == (warned, int(warned))
