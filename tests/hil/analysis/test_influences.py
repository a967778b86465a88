"""Each influence's line in a budget, with its sign, and what it takes to add one."""

import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from hil.analysis import Influence
from hil.analysis._influence import Owner, Size
from hil.analysis._influences import INFLUENCES

from .synthetic import APERTURE, bench_data, capture, drawn, make_point, measure, stated, wave

F, OMEGA = 400, 2 * math.pi * 400
POINT = make_point(F, L1={"voltage": wave(230, dc=1), "current": wave(5, phase=-60)})


def signed(quantity):
    return {line.source: line.sensitivities[0] for line in quantity.budget if line.scope == "run"}


def with_every_influence():
    data = bench_data()
    voltage, current = data["meter"]
    voltage["divider"] = {"rating": 600, "ratio": stated(100, 1e-3), "phase": stated(0, 2e-3)}
    voltage["range"][0] |= {"range": 10, "offset": stated(0, 3e-6), "zero": stated(82e3, 1e3)}
    for key in ("pole", "dielectric_loss", "settling_tail"):
        del current["range"][0][key]
    row = {"gain_error": stated(0, 7e-6), "phase": stated(0, 4e-4)}
    current["range"][0]["response"] = [row | {"frequency": hertz} for hertz in (10, 5000)]
    current["range"][0]["row_correlation"] = 1
    return data


def test_every_influence_has_its_line_with_the_sign_worked_out_by_hand():
    """If a channel is found to have read high or early, the result for it is lower or later."""
    data = with_every_influence()
    found = measure(POINT, data, capture(POINT, data, size=1024), harmonics=1)
    volts, amperes = "voltage 1, DCV 10 V", "current 1, DCV 1 V"
    expected = {
        "frequency": {"sample clock: timebase": F * 1e-7},
        "L1.voltage_dc": {f"{volts}: offset": -100 * 3e-6},
        "L1.voltage_fundamental": {
            f"{volts}: gain": -230 * 4e-6,
            "divider of voltage 1: ratio": 230 * 1e-5,
            "voltage 1: aperture": 230 * (math.pi * F) ** 2 * APERTURE / 3 * 20e-9,
        },
        "L1.current_fundamental": {
            f"{amperes}: gain response": -5 * 7e-6,
            f"{amperes}: input resistance": -5 * 0.1 / 1e5 * 0.01,
            "shunt S1: resistance": -5 * 8e-6,
            "shunt S1: AC-DC difference": 5 * (5e-6 + 3e-6 * 390 / 990),
        },
        "L1.phase": {
            "divider of voltage 1: phase": 2e-3 * F / 1000,
            "shunt S1: phase": -1e-3 * F / 1000,
            f"{amperes}: phase response": -4e-4,
            f"{amperes}: input capacitance": math.degrees(OMEGA * 0.1 * 1e-9),
            f"{volts}: input pole": math.degrees(F / 36e3 / 500),
            f"{volts}: input zero": -math.degrees(F / 82e3 / 82),
            "voltage 1: delay": math.degrees(OMEGA * 10e-9),
            "current 1: delay": -math.degrees(OMEGA * 10e-9),
        },
    }
    for name, lines in expected.items():
        assert {source: signed(found[name])[source] for source in lines} == approx(lines, rel=5e-3)


@pytest.mark.parametrize(("angle", "slope"), [(-60, math.sqrt(0.75)), (120, -math.sqrt(0.75))])
def test_the_power_factors_sensitivity_has_the_sign_of_the_cosines_slope(angle, slope):
    point, data = make_point(F, L1={"voltage": 230, "current": wave(5, phase=angle)}), bench_data()
    found = measure(point, data, capture(point, data, size=1024), harmonics=1)["L1.power_factor"]
    turn = -math.radians(1e-3 * F / 1000)
    assert signed(found)["shunt S1: phase"] == approx(slope * turn, rel=1e-3)


@pytest.fixture
def add():
    before = INFLUENCES.copy()
    yield INFLUENCES.append
    INFLUENCES[:] = before


def exact_quantities(**settings):
    point = make_point(F, L1={"voltage": wave(100, (3, 10, 0))})
    data = drawn(bench_data(), np.random.default_rng(0))
    return measure(point, data, capture(point, data, size=512), harmonics=3, **settings)


def test_an_influence_with_a_variable_for_each_tone_does_not_cancel_in_a_ratio(add):
    def size(conditions, hertz):
        orders = np.rint(hertz / F)
        return Size(0.0, {f"harmonic {k}": np.where(orders == k, 1e-4, 0) for k in (1, 2, 3)})

    add(Influence("ripple", Owner.METER, size, lambda error, trial: 1 + error))
    line = exact_quantities()["L1.voltage_thd"].budget[0]
    assert line.source == "voltage 1: ripple"
    assert line.standard_uncertainty == approx(10 * 1e-4 * math.sqrt(2), rel=1e-5)
    by_tone = dict(zip(line.variables, line.sensitivities, strict=True))
    assert by_tone == approx({"harmonic 1": 1e-3, "harmonic 3": -1e-3}, abs=1e-8)


def test_an_influence_can_follow_the_readings_and_the_records_date(add):
    def size(conditions, hertz):
        return Size(0.0, {"": 1e-5 * (conditions.record.started.year - 2024)})

    def rectified(share, trial):
        fundamental = trial.readings[trial.conditions.meter.measures][:, 1:2]
        return np.where(np.arange(trial.hertz.shape[-1]) == 0, share * abs(fundamental), 0)

    add(Influence("rectification", Owner.METER, size, rectified, acts_on="reading"))
    found = signed(exact_quantities()["L1.voltage_dc"])
    assert found == approx({"voltage 1: rectification": -100 * 2e-5}, rel=5e-3)


def test_a_rectangular_influence_is_drawn_as_such(add):
    size = Size(0.0, {"": 1e-4})
    add(
        Influence(
            "drift", Owner.METER, lambda *_: size, lambda x, _: 1 + x, "response", "rectangular"
        )
    )
    rms = exact_quantities(monte_carlo=4000)["L1.voltage_fundamental"]
    assert rms.monte_carlo.standard_uncertainty == approx(0.01, rel=0.03)
    assert rms.monte_carlo.interval[1] - rms.value == approx(0.95 * math.sqrt(3) * 0.01, rel=0.02)
