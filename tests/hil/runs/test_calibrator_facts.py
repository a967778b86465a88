"""What a run notices and records of the calibrator itself."""

import json
from dataclasses import replace

import pytest

from hil import HilError
from hil.acquisition import Operator, Stopped
from hil.runs import check_plan, resume_run, run_plan
from instruments.sim._fluke6105a import Calibrator
from tests.hil.benches import POWER, bench, bench_data, plan, quantities

INTERHARMONIC = {"fundamental": 230, "interharmonics": [{"frequency": 83, "amplitude": 11.5}]}
FLUCTUATING = {
    "fundamental": 230,
    "harmonics": [{"order": 3, "percent": 20, "fluctuating": True}],
    "modulation": {"depth": 5, "frequency": 11},
}
TURNED = {"fundamental": 4, "phase": -30, "harmonics": [{"order": 3, "percent": 10}]}


def with_calibrator(phases=1, **options):
    return bench(phases=phases, calibrator=bench_data(phases=phases)["calibrator"] | options)


def manifest(folder):
    return json.loads((folder / "run.json").read_bytes())


def test_a_calibrator_that_takes_settings_otherwise_fails_those_points(rig):
    source = rig.world._source
    source.spec = replace(
        source.spec,
        interharmonic_unit="percent",
        fluctuation_reference="waveform",
        harmonics_follow_fundamental=False,
    )
    lines = [{"voltage": INTERHARMONIC}, {"voltage": FLUCTUATING}, {"current": TURNED}]
    points = [{"name": f"p{n}", "frequency": 53, "L1": line} for n, line in enumerate(lines)]
    rig.run(plan(*points, POWER, repeats=1))
    states = manifest(rig.folder)["points"]
    assert [state["status"] for state in states] == ["failed", "failed", "failed", "captured"]
    assert all(state["rejected"] for state in states[:3])
    assert "inter-harmonic at 83 Hz is 26." in states[0]["reason"]
    assert "side band of harmonic 3 is 5.8" in states[1]["reason"]  # half of 5 % of 234.6 V
    assert "harmonic 3 is +90° from its set phase" in states[2]["reason"]
    assert not rig.world.output_on


def test_with_the_right_settings_the_tone_is_as_asked_and_ten_milliamperes_are_made(tmp_path):
    point = {"name": "p", "frequency": 53, "L1": {"voltage": INTERHARMONIC, "current": 0.01}}
    checked = check_plan(plan(point, repeats=1), with_calibrator(interharmonic_unit="percent"))
    run_plan(checked, tmp_path / "run", Operator())
    (found,) = quantities(tmp_path / "run")
    assert found["L1.voltage_ih1"]["value"] == pytest.approx(11.5, rel=0.015)
    assert found["L1.current_fundamental"]["value"] == pytest.approx(0.01, rel=1e-3)


def test_each_phases_unit_and_the_routing_are_recorded(tmp_path):
    point = {"name": "p", "frequency": 53, "L1": {"current": 1}, "L2": {"voltage": 10}}
    three = with_calibrator(3, current_option=50, current_terminals="lower")
    run_plan(check_plan(plan(point, repeats=1), three), tmp_path / "run", Operator())
    found = manifest(tmp_path / "run")["instruments"][0]
    assert found["current_terminals"] == "lower"
    assert found["units"]["L3"] == {"model": "6106A", "serial": "SIMULATED-L3"}
    stated = (
        "L1: 6105A, serial number SIMULATED; L2: 6106A, serial number SIMULATED-L2; "
        "current routed to the lower terminals"
    )
    assert stated in (tmp_path / "run" / "certificate.xml").read_text(encoding="utf-8")


def test_a_run_is_not_resumed_on_another_auxiliary_unit(tmp_path, monkeypatch):
    class Stops(Operator):
        def progress(self, fraction, doing):
            if any((tmp_path / "run").glob("records/*.h5")):
                self.stop.set()

    with pytest.raises(Stopped):
        run_plan(check_plan(plan(), with_calibrator(2)), tmp_path / "run", Stops())
    serial = Calibrator._serial
    monkeypatch.setattr(Calibrator, "_serial", lambda *a: serial(*a).replace("-L2", "-77"))
    Calibrator._serial.headers = serial.headers
    with pytest.raises(HilError, match=r"calibrator's L2 is now .*-77"):
        resume_run(tmp_path / "run", Operator())
