import json
import math

import pytest

from hil import HilError
from hil.acquisition import Operator, Stopped
from hil.config import example, load_plan
from hil.runs import check_plan, run_plan
from hil.storage import RunFolder
from tests.hil.benches import EXACT, POWER, bench, bench_data, plan, quantities

pytestmark = pytest.mark.usefixtures("no_certificate")

# Exact, with the dielectric loss that the analysis corrects for.
LOSSY = EXACT | {"response": True}


def run(out, the_plan=None, on=None, operator=None, seed=1):
    return run_plan(check_plan(the_plan or plan(), on or bench()), out, operator, seed=seed)


@pytest.mark.parametrize(
    ("method", "extended_memory", "timer"),
    [("auto", True, False), ("two-stage", False, False), ("auto", False, True)],
)
def test_table_2_on_an_exact_bench(tmp_path, method, extended_memory, timer):
    meters = [meter | {"extended_memory": extended_memory} for meter in bench_data()["meter"]]
    table = load_plan(example("plan-table2.toml"))
    table = table.model_copy(
        update={"analysis": table.analysis.model_copy(update={"method": method})}
    )
    run(tmp_path, table, bench(simulation=LOSSY, meter=meters, timer=timer))

    for point, found in zip(table.points, quantities(tmp_path), strict=True):
        volts, (harmonic,) = point.L1.voltage.fundamental, point.L1.voltage.harmonics
        for name, value, ppm in [
            ("frequency", 60, 0.05),
            ("L1.voltage_fundamental", volts, 10),
            ("L1.voltage_rms", volts * math.sqrt(1.01), 10),
            (f"L1.voltage_h{harmonic.order}", volts / 10, 150),
        ]:
            assert found[name]["value"] == pytest.approx(value, rel=ppm * 1e-6), (point.name, name)
        angle = found[f"L1.voltage_h{harmonic.order}_phase"]["value"]
        assert angle == pytest.approx(harmonic.phase, abs=0.02)


@pytest.mark.parametrize("timer", [False, True])
def test_power_on_an_exact_bench_is_the_closed_form(tmp_path, timer):
    run(tmp_path, on=bench(simulation=LOSSY, timer=timer))
    (found,) = quantities(tmp_path)
    assert found["L1.active_power"]["value"] == pytest.approx(575, abs=1150e-6)
    assert found["L1.reactive_power"]["value"] == pytest.approx(575 * 3**0.5, abs=1150e-6)
    assert found["L1.phase"]["value"] == pytest.approx(-60, abs=1e-4)


@pytest.mark.parametrize("timer", [False, True])
def test_six_meters_agree_with_the_hidden_truth(tmp_path, timer):
    rich = {
        "fundamental": 100,
        "dc": 1,
        "harmonics": [{"order": 3, "percent": 10, "phase": 40, "fluctuating": True}],
        "modulation": {"depth": 20, "frequency": 8},
        "interharmonics": [{"frequency": 410, "percent": 2}],
    }
    point = POWER | {"L2": {"voltage": rich, "current": 1}, "L3": {"voltage": 60, "current": 0.4}}
    run(tmp_path, plan(point, samples=4096), bench(phases=3, timer=timer))
    (found,), (truth,) = quantities(tmp_path), quantities(tmp_path, "truth.json")
    assert set(truth) == set(found) >= {"total.active_power", "L2.voltage_modulation_depth"}
    for name, quantity in found.items():
        error = quantity["value"] - truth[name]["value"]
        assert abs(error) < 2.5 * quantity["expanded_uncertainty"], name


def test_the_seed_fixes_the_results(tmp_path):
    first, same, other = (run(tmp_path / n, seed=s) for n, s in (("a", 1), ("b", 1), ("c", 2)))
    assert first == same != other


def test_the_record_holds_the_rate_that_the_timer_made(tmp_path):
    run(tmp_path, plan(sample_rate=8192), bench(timer=True))
    record = RunFolder.open(tmp_path).records(0)[0]
    assert (record.sample_rate, record.clock) == (pytest.approx(1 / 122.1e-6), "voltage meter")


def test_the_setpoint_is_the_frequency_that_the_calibrator_really_set(tmp_path):
    (point,) = run(tmp_path, plan(POWER | {"frequency": 53.37})).points
    assert point.quantities["frequency"].setpoint == 53.4
    assert "set 53.4 Hz" in point.warnings[0]


class Meddler(Operator):
    """Does something once, when the run is `at` this fraction."""

    def __init__(self, at, action):
        super().__init__()
        self.at, self.action = at, action

    def progress(self, fraction, doing):
        if self.action and fraction >= self.at:
            action, self.action = self.action, None
            action(self)


def throw(error):
    def action(_):
        raise error

    return action


@pytest.mark.parametrize(
    ("action", "ending"),
    [
        (lambda operator: operator.stop.set(), Stopped),
        (throw(KeyboardInterrupt()), KeyboardInterrupt),
        (throw(ZeroDivisionError()), ZeroDivisionError),
    ],
)
def test_the_output_goes_off_and_captures_stay_on_every_exit(tmp_path, simulators, action, ending):
    def when_live(operator):
        assert simulators[0].output_on
        action(operator)

    with pytest.raises(ending):
        run(tmp_path, operator=Meddler(0.6, when_live))
    assert not simulators[0].output_on
    assert len(RunFolder.open(tmp_path).records(0)) == 1


def test_an_overload_stops_the_run_and_keeps_the_capture(tmp_path, simulators):
    def wrong_shunt(_):
        simulators[0].connect_shunt("current meter", "1 A")

    second = {"frequency": 50, "L1": {"current": 10}}
    with pytest.raises(HilError) as raised:
        run(tmp_path, plan(POWER, second), operator=Meddler(0.01, wrong_shunt))
    assert raised.value.fields == {"point": "power", "kind": "overload", "unfinished_run": tmp_path}
    assert RunFolder.open(tmp_path).manifest.points[0].rejected


def test_the_transcript_shows_the_output_going_off_last(tmp_path):
    run(tmp_path)
    lines = [json.loads(line) for line in (tmp_path / "bus.jsonl").read_bytes().splitlines()]
    switching = [e["text"] for e in lines if e.get("text", "").startswith("OUTP:STAT O")]
    assert switching.count("OUTP:STAT ON\n") == 1
    assert switching[-1] == "OUTP:STAT OFF\n"


def test_a_missing_visa_is_explained(tmp_path):
    with pytest.raises(HilError, match="VISA library"):
        run(tmp_path / "a", on=bench(visa=str(tmp_path / "absent-visa.dll")), seed=None)
