import pytest
from scipy import stats

from hil.analysis import PointResult, Quantity, judge
from hil.config import Plan, validate
from hil.runs import check_plan
from tests.hil.benches import POWER, bench, plan_data


def quantity(value, setpoint, unit, u):
    return Quantity(
        value=value,
        unit=unit,
        setpoint=setpoint,
        expanded_uncertainty=2 * u,
        coverage_factor=2,
        standard_uncertainty=u,
    )


MEASURED = PointResult(
    name="power",
    status="measured",
    quantities={
        "L1.active_power": quantity(575.1, 575, "W", 0.01),
        "L1.apparent_power": quantity(1150.2, 1150, "VA", 0.02),
        "L1.phase": quantity(-179.999, 180, "deg", 0.001),
    },
)


def judged(readings=None, point=POWER, **tables):
    plan = validate(Plan, plan_data(point) | tables, "plan")
    return judge(MEASURED, plan, plan.points[0], readings or {})


@pytest.mark.parametrize(
    ("limit", "decision", "tolerance", "acceptance", "verdict"),
    [
        ({"ppm": 200}, {}, 0.115, 0.115, "pass"),
        ({"ppm": 200}, {"rule": "guard-band"}, 0.115, 0.095, "fail"),
        ({"ppm": 200}, {"rule": "guard-band", "guard_factor": 0.5}, 0.115, 0.105, "pass"),
        ({"ppm": 100}, {}, 0.0575, 0.0575, "fail"),
        ({"ppm": 100, "of": "apparent_power"}, {}, 0.115, 0.115, "pass"),
        ({"percent": 0.01, "absolute": 0.05}, {}, 0.1075, 0.1075, "pass"),
        ({"absolute": 0.01}, {"rule": "guard-band"}, 0.01, 0, "fail"),
    ],
)
def test_the_source_is_judged_by_the_stated_rule(limit, decision, tolerance, acceptance, verdict):
    result = judged(limits={"active_power": limit}, decision=decision)
    found = result.quantities["L1.active_power"].comparison
    assert (found.error, found.tolerance, found.acceptance_limit) == pytest.approx(
        (0.1, tolerance, acceptance)
    )
    assert found.test_uncertainty_ratio == pytest.approx(tolerance / 0.02)
    assert found.verdict == result.verdict == verdict
    assert result.quantities["L1.apparent_power"].comparison is None


def test_no_limit_means_no_verdict_and_a_points_own_limit_comes_first():
    assert judged().verdict is None
    own = POWER | {"limits": {"active_power": {"absolute": 1}}}
    assert judged(point=own, limits={"L1": {"active_power": {"ppm": 1}}}).verdict == "pass"


def test_an_angles_error_goes_the_short_way_round():
    result = judged(limits={"phase": {"absolute": 0.01}})
    assert result.quantities["L1.phase"].comparison.error == pytest.approx(0.001)


def test_a_meters_budget_by_hand():
    job = {"readings": "typed", "resolution": {"active_power": 0.1}}
    result = judged(
        {"L1.active_power": [575.3, 575.4, 575.5]},
        meter_under_test=job,
        limits={"active_power": {"percent": 0.1}},
    )
    scatter = 0.1**2 / 3
    variance = 0.01**2 + 0.1**2 / 12 + scatter
    k = stats.t.ppf(0.975, variance**2 / (scatter**2 / 2))
    found = result.quantities["L1.active_power"].comparison
    assert (found.reading, found.error, found.tolerance) == pytest.approx((575.4, 0.3, 0.5751))
    assert found.expanded_uncertainty == pytest.approx(k * variance**0.5)


def test_a_missing_reading_never_passes():
    job = {"readings": "typed", "resolution": {"active_power": 0.1, "apparent_power": 0.1}}
    result = judged(
        {"L1.active_power": [575.1]}, meter_under_test=job, limits={"active_power": {"percent": 1}}
    )
    assert result.verdict == "incomplete"
    assert "L1.apparent_power" in result.warnings[0]


WIDE = {"absolute": 1}
TYPED = {"readings": "typed", "resolution": {"active_power": 0.1}}
FAINT = {"fundamental": 230, "interharmonics": [{"frequency": 333, "percent": 1e-6}]}


@pytest.mark.parametrize(
    ("lines", "key", "unjudged"),
    [
        (
            {"L1": POWER["L1"] | {"voltage": FAINT}},
            "voltage_ih1_frequency",
            ["L1.voltage_ih1_frequency"],
        ),
        ({"L2": POWER["L1"]}, "active_power", ["L2.active_power", "total.active_power"]),
        ({}, "current_h7", ["L1.current_h7"]),
        ({}, "L1.voltage_thd", ["L1.voltage_thd"]),
        ({}, "frequency", ["frequency"]),
    ],
)
@pytest.mark.parametrize("owner", ["plan", "point", "meter"])
def test_a_limit_that_was_not_judged_never_passes(lines, key, unjudged, owner):
    limits, point = {"L1.active_power": WIDE, key: WIDE}, POWER | lines
    if owner == "plan":
        result = judged(point=point, limits=limits)
    elif owner == "point":
        result = judged(point=point | {"limits": limits})
    else:
        job = TYPED | {"resolution": dict.fromkeys(limits, 0.1)}
        result = judged({"L1.active_power": [575]}, point, limits=limits, meter_under_test=job)
    assert result.quantities["L1.active_power"].comparison.verdict == "pass"
    assert result.verdict == "incomplete"
    assert [each.fields["quantity"] for each in result.warnings] == unjudged


@pytest.mark.parametrize(
    "key",
    ["voltage_ih1", "voltage_h5_phase", "L2.phase", "total.active_power", "current_unbalance"],
)
def test_a_plans_limit_on_what_a_point_does_not_have_does_not_apply(key):
    assert judged(limits={"active_power": WIDE, key: WIDE}).verdict == "pass"


def test_a_fail_outranks_what_was_not_judged():
    assert judged(limits={"active_power": {"ppm": 1}, "frequency": WIDE}).verdict == "fail"


@pytest.mark.parametrize(("limits", "verdict"), [({"phase": WIDE}, "incomplete"), ({}, None)])
def test_a_point_that_could_not_be_measured_is_incomplete_if_it_has_a_limit(limits, verdict):
    plan = validate(Plan, plan_data() | {"limits": limits}, "plan")
    failed = PointResult(name="power", status="failed", reason="overload")
    assert judge(failed, plan, plan.points[0], {}).verdict == verdict


def test_a_harmonic_hidden_on_one_phase_is_foreseen():
    hiding = {"fundamental": 230, "interharmonics": [{"frequency": 5 * 53 + 1, "percent": 1}]}
    point = {"frequency": 53, "L1": {"voltage": 230}, "L2": {"voltage": hiding}}
    plan = validate(Plan, plan_data(point) | {"limits": {"voltage_h5": WIDE}}, "plan")
    assert any(
        "L2.voltage_h5" in text and "incomplete" in text
        for text in check_plan(plan, bench(phases=2)).warnings
    )


def verdict_of(found, limit, readings=(), **tables):
    """That of one active power, under one limit."""
    plan = validate(Plan, plan_data() | {"limits": {"active_power": limit}} | tables, "plan")
    result = PointResult(name="power", status="measured", quantities={"L1.active_power": found})
    return judge(result, plan, plan.points[0], {"L1.active_power": readings})


@pytest.mark.parametrize(
    ("value", "setpoint", "verdict"),
    [
        (101, 100, "pass"),
        (99, 100, "pass"),
        (98.9, 100, "fail"),
        (-101, -100, "pass"),
        (1, None, "incomplete"),
    ],
)
def test_a_limit_includes_its_ends_and_holds_either_way(value, setpoint, verdict):
    assert verdict_of(quantity(value, setpoint, "W", 0.01), {"percent": 1}).verdict == verdict


def test_a_key_with_its_line_comes_before_one_without():
    assert judged(limits={"active_power": WIDE, "L1.active_power": {"ppm": 1}}).verdict == "fail"


def test_a_meters_limit_is_of_the_reference_whose_few_degrees_of_freedom_count():
    reference = quantity(200, 100, "W", 1).model_copy(
        update={"degrees_of_freedom": 2, "minor": True}
    )
    job = TYPED | {"resolution": {"active_power": 0}}
    result = verdict_of(reference, {"percent": 1}, [201], meter_under_test=job)
    found = result.quantities["L1.active_power"]
    assert found.comparison.tolerance == 2
    assert found.comparison.expanded_uncertainty == pytest.approx(4.303, rel=1e-3)
    assert not found.minor  # what was judged is printed


def test_readings_of_an_angle_are_averaged_across_half_a_turn():
    job = TYPED | {"resolution": {"phase": 0.001}}
    result = judged({"L1.phase": [179.998, -179.998]}, meter_under_test=job)
    assert result.quantities["L1.phase"].comparison.error == pytest.approx(-0.001)
