import pytest
from scipy import stats

from hil.analysis import PointResult, Quantity, judge
from hil.config import Plan, validate
from tests.hil.benches import POWER, plan_data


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
