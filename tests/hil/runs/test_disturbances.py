"""Flicker and dip points, from the plan to the certificate. Published values are the oracle."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

import hil
from hil._errors import HilError, InputError
from hil.acquisition import Operator, Session, plan_step, simulate
from hil.analysis import analyse_point, screen_record
from hil.config import Plan, example, load_bench, load_plan, name_disagrees, name_for
from hil.runs import check_plan
from instruments import GarbledReply, ScpiMeter, sim
from instruments.sim._waveform import ChannelTruth, Dip, Modulation, Tone

BENCH = load_bench(example("bench-simulated.toml"))
SMALL = BENCH.model_copy(
    update={"meter": tuple(m.model_copy(update={"extended_memory": False}) for m in BENCH.meter)}
)


def point(frequency=50, volts=230, **disturbance):
    return {"frequency": frequency, "L1": {"voltage": {"fundamental": volts, **disturbance}}}


def flicker(depth, changes, **more):
    return {"depth": depth, "changes_per_minute": changes, **more}


def plan_of(*points, **tables):
    return Plan.model_validate({"capture": {"repeats": 1}, "point": list(points), **tables})


def captured(data, bench=BENCH):
    plan = plan_of(data)
    step = plan_step(plan, plan.point[0], bench)
    with Session(bench, Operator(), simulate(bench, 3)) as session, session.energised(step):
        return plan, session.capture(step)[0]


def measured(data, bench=BENCH):
    plan, record = captured(data, bench)
    result = analyse_point(plan.point[0], [record], bench, plan.analysis)
    assert result.status == "measured", result.reason
    return {name.removeprefix("L1.voltage_"): q for name, q in result.quantities.items()}


def test_one_change_a_minute_fits_the_smallest_memory():
    found = measured(point(60, 120, flicker=flicker(3.181, 1)), SMALL)
    assert abs(found["pst"].value - 1) < found["pst"].expanded_uncertainty < 0.03
    assert found["flicker_depth"].value == pytest.approx(3.181, rel=2e-3)
    assert "flicker_frequency" not in found
    # The changes may stray over the wave, which lowers Pst by about a quarter of a percent.
    assert 0.003 < found["pst"].expanded_uncertainty < 0.01


@pytest.mark.parametrize(("hertz", "changes", "beats"), [(50, 7, 1), (50, 420, 0), (57.5, 7, 0)])
def test_hum_that_may_beat_at_the_flickers_rate_is_in_the_depths_budget(hertz, changes, beats):
    """A side band of h volts, at any phase, swings a carrier of V by h/V/√2 rms."""
    depth = measured(point(hertz, flicker=flicker(1, changes)), SMALL)["flicker_depth"]
    lines = {line.source: line.standard_uncertainty for line in depth.budget}
    hum = SMALL.meter[0].corrections("DCV", 1000).hum.u
    expected = beats * 200 * hum / 230 / math.sqrt(2)
    assert lines.get("L1 voltage: hum beside the carrier", 0) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("changes", "depth"), [(7.00107, 4.3), (2999.984, 2.6)])
def test_changes_that_stray_slowly_over_the_wave_are_covered_whenever_the_meter_begins(
    changes, depth
):
    """The simulator's own flickermeter takes its 10 minutes after it has settled."""
    exact = BENCH.simulation.model_copy(update={"hidden_errors": False})
    bench = BENCH.model_copy(update={"simulation": exact})
    found = measured(point(flicker=flicker(depth, changes)), bench)
    modulation = Modulation("flicker", depth / 200, changes / 120, "SQU", 0.5, (1,))
    true = sim.read_flicker(ChannelTruth(0, (Tone(50, 230, 0, 1),), modulation, 0, None), 50, 230)
    for name, value in zip(("pst", "pinst"), true, strict=True):
        assert abs(found[name].value - value) < found[name].expanded_uncertainty, name


def test_the_aperture_does_not_shrink_a_fast_sinusoidal_modulation():
    data = point(flicker=flicker(2.128, 4000, shape="sinusoidal"))
    found = measured(data | {"capture": {"sample_rate": 611, "aperture": 1.5e-3}})  # 0.4 % less
    assert found["flicker_depth"].value == pytest.approx(2.128, rel=6e-4)
    assert found["pinst"].value == pytest.approx(1, abs=0.003)


@pytest.mark.parametrize(
    ("dip", "level", "cycles"),
    [
        ({"level": 85, "cycles": 10}, 85, 9.5),
        ({"level": 0, "cycles": 10, "threshold": 10}, 0, 9.5),
        ({"level": 130, "cycles": 1}, 130, 1.5),
        ({"level": 20, "cycles": 0.5}, 100 * math.sqrt(1.04 / 2), 1),
    ],
)
def test_an_event_is_read_as_class_a_reads_it(dip, level, cycles):
    found = measured(point(57.5, dip=dip))
    assert found["dip_level"].setpoint == pytest.approx(level, abs=1e-4)
    assert found["dip_level"].value == pytest.approx(level, rel=0.003, abs=0.03)
    assert found["dip_duration"].setpoint == pytest.approx(cycles / 57.5)
    assert found["dip_duration"].value == pytest.approx(cycles / 57.5, rel=2e-5)


def test_a_level_at_the_threshold_makes_the_duration_doubtful():
    plan, record = captured(point(dip={"level": 60, "cycles": 5}))
    level = measured(point(dip={"level": 60, "cycles": 5}))["dip_level"].value
    half_inside = math.sqrt((1e4 + level**2) / 2)
    (doubtful,) = plan_of(point(dip={"level": 60, "cycles": 5, "threshold": half_inside})).point
    result = analyse_point(doubtful, [record], BENCH, plan.analysis)
    assert result.warning_codes == ("at_threshold",)
    assert result.quantities["L1.voltage_dip_duration"].expanded_uncertainty > 0.01


def test_an_event_that_is_cut_off_or_not_as_set_is_no_result():
    plan, record = captured(point(dip={"level": 40, "cycles": 30}))
    assert screen_record(plan.point[0], record, BENCH) is None
    (channel,) = record.channels
    cut = replace(channel, counts=channel.counts[: round(0.9 * record.sample_rate)])
    fault = screen_record(plan.point[0], replace(record, channels=(cut,)), BENCH)
    assert "has not recovered" in fault.text
    (other,) = plan_of(point(dip={"level": 60, "cycles": 30})).point
    assert "60 % is set" in screen_record(other, record, BENCH).text


def test_half_or_twice_the_depth_is_refused_before_any_hold():
    _, record = captured(point(flicker=flicker(0.814, 1620)), SMALL)
    (asked,) = plan_of(point(flicker=flicker(0.407, 1620))).point
    assert screen_record(asked, record, SMALL).kind == "wrong waveform"


def test_a_swell_counts_for_consent_limits_and_ranges():
    plan = plan_of(point(volts=45, dip={"level": 140, "cycles": 5}))
    assert plan_step(plan, plan.point[0], BENCH).highest_voltage == pytest.approx(63)
    limited = BENCH.model_copy(update={"limits": BENCH.limits.model_copy(update={"voltage": 60})})
    with pytest.raises(InputError, match="63 V is above the bench's limit"):
        check_plan(plan, limited)
    (step,) = check_plan(plan_of(point(volts=70, dip={"level": 140, "cycles": 5})), BENCH).steps
    assert step.meters[0].range == 1000
    assert BENCH.calibrator.sheet.choose_ranges(step.source, BENCH.calibrator.options) == {
        "L1.voltage": 180
    }


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (point(dip={"level": 100, "cycles": 5}), "at most 99"),
        (point(dip={"level": 120, "cycles": 5, "threshold": 90}), "above 100"),
        (point(dip={"level": 40, "cycles": 5}, flicker=flicker(1, 39)), "a point each"),
        (point(400, flicker=flicker(1, 39)), "40 to 70 Hz"),
        (point(dc=1, flicker=flicker(1, 39)), "no DC"),
        (point() | {"lamp": 120}, "belongs to a point with flicker"),
        (
            {"frequency": 50, "L1": {"current": {"fundamental": 1, "flicker": flicker(1, 9)}}},
            "not the",
        ),
    ],
)
def test_points_that_make_no_sense(data, cause):
    with pytest.raises(ValidationError, match=cause):
        plan_of(data)


def test_a_record_that_is_too_short_is_refused_before_the_run():
    for data in (point(flicker=flicker(1, 39)), point(dip={"level": 40, "cycles": 30})):
        with pytest.raises(InputError, match="too short"):
            check_plan(plan_of(data, capture={"sample_rate": 8192, "samples": 8192}), BENCH)


def test_names_follow_the_disturbance():
    (dip,) = plan_of(point(dip={"level": 40, "cycles": 10})).point
    assert name_for(dip) == "230 V, 50 Hz, dip to 40 % for 10 cycles"
    assert not name_disagrees(dip.model_copy(update={"name": name_for(dip)}))
    assert name_disagrees(dip.model_copy(update={"name": "dip to 70 %"}))


@pytest.mark.parametrize(
    ("lamp", "hertz", "depth", "changes"), [(230, 50, 0.722, 110), (120, 60, 4.837, 4800)]
)
def test_the_simulators_own_flickermeter_meets_table_5(lamp, hertz, depth, changes):
    modulation = sim.Modulation("flicker", depth / 200, changes / 120, "SQU", 0.5, (1,))
    channel = sim.ChannelTruth(0, (sim.Tone(hertz, lamp, 0, 1),), modulation)
    assert sim.read_flicker(channel, hertz, lamp).pst == pytest.approx(1, abs=0.0021)


def test_the_simulators_own_class_a_meter():
    channel = sim.ChannelTruth(0, (sim.Tone(50, 100, 1, 1),), dip=Dip(0.6, 1e-9, 3, 1e-9, 0))
    assert np.allclose(sim.read_event(channel, 50, 90, 92), (60, 3.01))


def test_a_meter_under_test_gets_its_ten_minutes_and_its_event(tmp_path):
    plan = plan_of(
        point(flicker=flicker(0.407, 1620)) | {"capture": {"hold": 725}},
        point(dip={"level": 40, "cycles": 10}),
        meter_under_test={
            "readings": "bus",
            "resolution": {"voltage_pst": 0.001, "voltage_dip_duration": 0.001},
        },
        limits={"voltage_pst": {"percent": 5, "unconfirmed": True}},
    )
    first, second = hil.run(plan, SMALL, tmp_path / "run", seed=2).points
    assert first.verdict == "pass"  # the simulated meter has no Pst before 720 s
    assert second.quantities["L1.voltage_dip_duration"].comparison.reading == 0.21
    truths = json.loads((tmp_path / "run" / "truth.json").read_text())["points"]
    for result, truth in zip((first, second), truths, strict=True):
        for name, quantity in result.quantities.items():
            error = quantity.value - truth["quantities"][name]["value"]
            assert abs(error) < 1.5 * quantity.expanded_uncertainty, name
    certificate = (tmp_path / "run" / "certificate.xml").read_text(encoding="utf-8")
    for words in ("laboratory must confirm", "230 V lamp on 50 Hz", "90 % until back at 92 %"):
        assert words in certificate


BUS = {"readings": "bus", "resolution": {"voltage_pst": 0.001}}


def test_the_output_is_watched_during_the_hold(tmp_path, monkeypatch):
    sleep, benches = sim.SimulatedBench.sleep, []

    def trip_after_100_s(bench, seconds):
        benches.append(bench)
        sleep(bench, seconds)
        bench._source.on &= bench.now() < 100

    monkeypatch.setattr(sim.SimulatedBench, "sleep", trip_after_100_s)
    plan = plan_of(point(flicker=flicker(0.407, 1620)), meter_under_test=BUS)
    with pytest.raises(HilError, match="went off by itself"):
        hil.run(plan, SMALL, tmp_path / "run", seed=1)
    assert benches[-1].now() < 102


def test_a_reading_that_is_made_up_for_gets_an_event_of_its_own(tmp_path, monkeypatch):
    read, failures = ScpiMeter.read, [GarbledReply("meter under test", "noise")]

    def fail_once(meter, name):
        if failures:
            raise failures.pop()
        return read(meter, name)

    monkeypatch.setattr(ScpiMeter, "read", fail_once)
    job = BUS | {"resolution": {"voltage_dip_duration": 0.001}}
    plan = plan_of(point(dip={"level": 40, "cycles": 10}), meter_under_test=job)
    (result,) = hil.run(plan, SMALL, tmp_path / "run", seed=1).points
    assert result.quantities["L1.voltage_dip_duration"].comparison.reading == 0.21


@pytest.mark.parametrize("name", ["flicker", "class-a", "harmonics"])
def test_a_ready_plan_suits_the_bench_and_says_what_is_unconfirmed(name):
    (warning,) = (
        each
        for each in check_plan(load_plan(example(f"plan-{name}.toml")), BENCH).warnings
        if "Example values" not in each
    )
    assert "the lab must confirm" in warning
