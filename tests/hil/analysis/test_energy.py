"""An energy meter's error and budget, from made-up powers and readings, worked out by hand."""

import datetime
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil.analysis import Contribution, PointResult, Quantity, judge, with_energy
from hil.config import Plan, validate
from hil.storage import PulseTimes, RegisterReading, RegisterReadings
from tests.hil.benches import POWER, bench, bench_data

DAY = datetime.date(2026, 1, 1)
BENCH = bench(
    calibrator={"resource": "A::1", "amplitude_stability": 10e-6, "phase_stability": 0.001},
    counter=bench_data()["counter"] | {"timebase": {"value": 100e-6, "u": 5e-6}},
)
REGISTER = {"read": "typed", "register_step": 1, "register_interval": 2, "seconds": 3600}


def power(value, unit):
    line = Contribution(
        source="shunt", type="B", standard_uncertainty=0.02, scope="run", sensitivities=(0.02,)
    )
    spread = {"expanded_uncertainty": 0.0392, "coverage_factor": 1.96, "standard_uncertainty": 0.02}
    return Quantity(value=value, unit=unit, budget=(line,), **spread)


def result(readings, energy=None, watts=1000.0, on=BENCH, **tables):
    """At 1000 W, 1000 pulses a kWh are due every 3.6 s."""
    point = POWER | {"energy": energy or {"constant": 1000}}
    plan = validate(Plan, {"point": [point], **tables}, "plan")
    powers = {"L1.active_power": power(watts, "W"), "L1.reactive_power": power(2000, "var")}
    sampled = PointResult(name="power", status="measured", quantities=powers)
    found = with_energy(sampled, plan.points[0], on, readings, DAY)
    return judge(found, plan, plan.points[0], {})


def pulses(*periods, gate=None):
    count = len(periods)
    read = [each * 1.0001 for each in periods]  # by the counter's timebase
    return PulseTimes(periods=read, gate=gate, wanted=count, taken=count, waited=30)


def register(rise):
    return RegisterReadings(
        before=RegisterReading(value=500, asked=0, answered=6),
        after=RegisterReading(value=500 + rise, asked=3599, answered=3607),
    )


def in_ppm(quantity):
    return {line.source: 1e4 * line.standard_uncertainty for line in quantity.budget}


@pytest.mark.parametrize("watts", [1000, -1000])
def test_pulses_give_the_error_and_every_line(watts):
    """Three pulses are 3 Wh, and 1000 W for 9 s are 2.5 Wh."""
    found = result(pulses(2.9997, 3, 3.0003), watts=watts).quantities
    energy, error = found["active_energy"], found["active_energy_error"]
    assert (energy.value, energy.comparison.reading) == pytest.approx((2.5, 3))
    assert (error.value, error.unit) == (pytest.approx(20), "%")
    lines = {
        "shunt": 20,
        "source between the bursts": math.hypot(10, 10, 2 * 17.4533),
        "counter: timebase": 5,
        "counter: drift": 1 / math.sqrt(3),
        "counter: resolution": 20e-6 / 3,
        "meter under test: scatter of the pulse periods": 100 / math.sqrt(3),
    }
    assert in_ppm(error) == pytest.approx(lines, rel=1e-5)
    assert 1e4 * error.standard_uncertainty == pytest.approx(math.hypot(*lines.values()), rel=1e-5)
    assert error.coverage_factor == pytest.approx(2.59, abs=0.02)  # 4.9 degrees of freedom
    (shunt,) = (line for line in error.budget if line.source == "shunt")
    assert shunt.sensitivities[0] == pytest.approx(-math.copysign(20e-4, watts))


def test_a_register_gives_the_error_and_every_line():
    error = result(register(990), REGISTER).quantities["active_energy_error"]
    assert error.value == pytest.approx(-1)
    assert in_ppm(error) == pytest.approx(
        {
            "shunt": 20,
            "source between the bursts": 37.663,
            "computer: clock": 57.735,
            "moments of the register's readings": 801.88,  # spans of 6 and 8 s, in an hour
            "meter under test: register's resolution": 408.25,
            "meter under test: register's interval": 226.80,
        },
        rel=1e-4,
    )


def test_a_gate_holds_whole_periods():
    found = result(pulses(3.6, 3.6, 3.6, gate=9)).quantities["active_energy"]
    assert (found.value, found.comparison.reading) == pytest.approx((9, 9))


@pytest.mark.parametrize(
    ("rise", "rule", "verdict"),
    [
        (1009.95, "simple-acceptance", "pass"),
        (1010.05, "simple-acceptance", "fail"),
        (990.05, "simple-acceptance", "pass"),
        (989.95, "simple-acceptance", "fail"),
        (1008, "guard-band", "pass"),
        (1008.3, "guard-band", "fail"),  # U is 1.83 Wh
    ],
)
def test_the_limit_is_a_share_of_the_true_energy(rise, rule, verdict):
    tables = {"limits": {"active_energy": {"percent": 1}}, "decision": {"rule": rule}}
    assert result(register(rise), REGISTER, **tables).verdict == verdict


def test_the_laboratory_s_own_line_and_capability_apply():
    scope = {"quantities": ["active_energy"]}
    on = bench(
        budget_line=[scope | {"name": "pick-up", "ppm": 300}], capability=[scope | {"ppm": 1000}]
    )
    error = result(pulses(3.6, 3.6, 3.6), on=on).quantities["active_energy_error"]
    assert in_ppm(error)["laboratory: pick-up"] == pytest.approx(300)
    assert error.expanded_uncertainty == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("readings", "code"),
    [
        (None, "not_timed"),
        (pulses(3.6, 7.2, 3.6), "pulse_missed"),
        (pulses(7.2, 7.2, 3.6), "pulse_missed"),
        (pulses(3.6, 3.6 * 11 / 10, 3.6, gate=36), "pulse_missed"),
        (pulses(3.6, 3.6 * 10 / 11, 3.6, gate=34), "pulse_bounce"),
        (pulses(0.001, 3.599, 0.001), "pulse_bounce"),
        (pulses(3.6, 1.8, 1.8, 3.6, 3.6), "pulse_bounce"),
        (pulses(7.2, 7.2, 7.2), "pulse_rate"),
        (pulses(1.8, 1.8, 1.8), "pulse_rate"),
        (register(1), "register_implausible"),  # typed in kWh
        (register(-1000), "register_implausible"),
    ],
)
def test_a_fault_is_named_and_gives_no_number(readings, code):
    found = result(readings, REGISTER if isinstance(readings, RegisterReadings) else None)
    assert (found.status, found.reason_code, found.quantities) == ("failed", code, {})


@given(st.integers(3, 40), st.floats(0, 1), st.floats(0.001, 0.999))
def test_a_stray_pulse_anywhere_is_named_or_covered(count, where, share):
    periods, at = [3.6] * count, round(where * (count - 1))
    periods[at : at + 1] = 3.6 * share, 3.6 * (1 - share)
    found = result(pulses(*periods[:count]))
    if found.status == "measured":
        error = found.quantities["active_energy_error"]
        assert abs(error.value) < error.expanded_uncertainty


def test_reactive_energy_of_two_lines_feels_three_angles():
    point = POWER | {"L2": POWER["L1"], "energy": {"constant": 1000, "reactive": True}}
    (point,) = validate(Plan, {"point": [point]}, "plan").points
    powers = {"total.reactive_power": power(1000, "var")}
    for line in ("L1", "L2"):
        powers[f"{line}.active_power"] = power(3000, "W")
        powers[f"{line}.reactive_power"] = power(500, "var")
    sampled = PointResult(name="power", status="measured", quantities=powers)
    found = with_energy(sampled, point, BENCH, pulses(3.6, 3.6, 3.6), DAY)
    error = found.quantities["reactive_energy_error"]
    assert error.value == pytest.approx(0, abs=1e-9)
    between = math.hypot(*[5] * 4, *[3 * 17.4533] * 3)  # four amplitudes and three angles
    assert in_ppm(error)["source between the bursts"] == pytest.approx(between, rel=1e-5)
