"""A self-calibration's table in the budget. The records come from closed forms."""

import cmath
import datetime
import math

import numpy as np
import pytest

from hil.analysis import basis_of
from hil.report._standards import Usage, standards_used
from tests.hil.analysis.synthetic import (
    bench_data,
    capture,
    make_bench,
    make_point,
    measure,
    stated,
)

VOLTAGE, CURRENT, MIDDLE = (
    {"meter": meter, "function": "DCV", "range": volts}
    for meter, volts in (("voltage 1", 1000), ("current 1", 1), ("voltage 1", 10))
)
ROWS = (53, 159, 372, 658, 1243, 2120, 3216)
U_PHASE = 3e-6  # radians at 53 Hz, and as much of a delay at the other rows
POWER = make_point(L1={"voltage": 230, "current": {"fundamental": 5, "phase": -60}})


def true_response(end, hertz):
    """With the delay of half the aperture's error."""
    pole, delay = {1000: (36e3, 23e-9), 1: (120e3, 172.5e-9), 10: (99e3, 23e-9)}[end["range"]]
    return cmath.exp(2j * math.pi * hertz * delay) / (1 + 1j * hertz / pole)


def comparison(compared, against, level=1000):
    def row(hertz):
        ratio = true_response(compared, hertz) / true_response(against, hertz)
        phase = stated(math.degrees(cmath.phase(ratio)), math.degrees(U_PHASE) * hertz / 53)
        return {"frequency": hertz, "gain_error": stated(abs(ratio) - 1, 2e-6), "phase": phase}

    rows = list(map(row, ROWS))
    return {"compared": compared, "against": against, "level": level, "response": rows}


def ignorant(comparisons, reference=CURRENT, **keys):
    """The bench file has a wrong pole and delay for the voltage, and says that it may."""
    data = bench_data()
    voltage, current = data["meter"]
    voltage["delay"], voltage["aperture_error"] = stated(0, 40e-9), stated(6e-9, 0)
    voltage["range"][0]["pole"] = stated(45e3, 9e3)
    current["range"][0]["pole"] = stated(120e3, 20e3)
    data["selfcal"] = {
        "id": "ours",
        "date": datetime.date(2025, 12, 1),
        "reference": reference,
        "level_effect": 0,
        "stability": 0,
        "meter": [{"name": name, "model": "3458A"} for name in ("voltage 1", "current 1")],
        "comparison": comparisons,
    } | keys
    return data


def share(quantity, words):
    """Of the budget's lines with these words, in radians if it is an angle."""
    u = math.hypot(*(x.standard_uncertainty for x in quantity.budget if words in x.source))
    return math.radians(u) if quantity.unit == "deg" else u


@pytest.fixture(scope="module")
def record():
    return capture(POWER, bench_data(), size=1024)


@pytest.mark.parametrize(
    ("comparisons", "reference"),
    [
        ([comparison(VOLTAGE, CURRENT)], CURRENT),
        ([comparison(CURRENT, VOLTAGE)], CURRENT),
        ([comparison(MIDDLE, CURRENT), comparison(VOLTAGE, MIDDLE)], CURRENT),
        ([comparison(VOLTAGE, CURRENT)], VOLTAGE),
    ],
)
def test_the_angle_is_right_and_rests_on_no_pole_or_delay(record, comparisons, reference):
    data = ignorant(comparisons, reference)
    phase = measure(POWER, data, record)["L1.phase"]
    assert math.radians(phase.value + 60) == pytest.approx(0, abs=0.2e-6)
    assert share(phase, "input pole") < 0.1e-6
    assert share(phase, ": delay") < 1e-9
    ladder = U_PHASE * math.sqrt(len(comparisons))
    assert share(phase, "self-calibration") == pytest.approx(ladder, rel=0.02)
    del data["selfcal"]
    assert math.radians(measure(POWER, data, record)["L1.phase"].value + 60) > 200e-6


def test_a_reference_that_no_channel_uses_cancels_too(record):
    data = ignorant([comparison(CURRENT, MIDDLE), comparison(VOLTAGE, CURRENT)], MIDDLE)
    phase = measure(POWER, data, record)["L1.phase"]
    assert math.radians(phase.value + 60) == pytest.approx(0, abs=3e-6)
    assert share(phase, "input pole") < 0.1e-6
    # The comparison that both channels share is no part of the angle between them.
    assert share(phase, "against voltage 1, DCV 10 V") < 0.3 * U_PHASE
    bench = make_bench(data)
    assert "input pole" in basis_of(POWER, [record], bench).defaults["voltage 1, DCV 10 V"]
    usage = Usage()
    usage.add(record)
    uses = {each.name: each.use for each in standards_used(bench, usage)}
    assert "DCV 10 V" in uses["voltage 1"]
    assert "of voltage 1, DCV 1000 V, relative to voltage 1, DCV 10 V" in uses["self-calibration"]


def test_no_absolute_gain_is_claimed(record):
    data = ignorant([comparison(VOLTAGE, CURRENT)])
    volts = measure(POWER, data, record)["L1.voltage_rms"]
    assert share(volts, "voltage 1, DCV 1000 V: gain") == pytest.approx(230 * 4e-6, rel=1e-3)
    assert "current 1, DCV 1 V: gain" not in [line.source for line in volts.budget]
    # Near DC, the pole's 0.3 ppm is better than the comparison's 2 ppm.
    assert share(volts, "self-calibration") < 230 * 0.2e-6


def test_a_low_level_and_time_are_budgeted(record):
    lag = 53 / 45e3

    def phase(level, year):
        keys = {"level_effect": 0.002, "stability": 0.001, "date": datetime.date(year, 1, 1)}
        data = ignorant([comparison(VOLTAGE, CURRENT, level)], **keys)
        return measure(POWER, data, record)["L1.phase"]

    fresh, old = phase(100, 2026), phase(10, 2023)
    assert share(fresh, "below its level") == pytest.approx(0.002 * lag, rel=0.01)
    assert share(old, "below its level") == pytest.approx(0.004 * lag, rel=0.01)
    assert share(fresh, "1000 V: change since") == pytest.approx(0.001 * lag, rel=0.01)
    assert share(old, "1000 V: change since") == pytest.approx(0.003 * lag, rel=0.01)


def test_a_harmonic_rests_on_the_reference_and_one_beyond_the_table_on_its_own_range():
    tones = [{"order": order, "percent": 10} for order in (49, 70)]
    point = make_point(L1={"voltage": {"fundamental": 230, "harmonics": tones}})
    record = capture(point, bench_data(), size=2048)
    found = measure(point, ignorant([comparison(VOLTAGE, CURRENT)]), record)
    inside, beyond = found["L1.voltage_h49"], found["L1.voltage_h70"]

    def roll_off(order, pole, u):
        return 23 * (order * 53 / pole) ** 2 * u / pole

    assert inside.value == pytest.approx(23, rel=30e-6)
    of_reference = share(inside, "current 1, DCV 1 V: input pole")
    assert of_reference == pytest.approx(roll_off(49, 120e3, 20e3), rel=0.03)
    assert share(beyond, "1000 V: input pole") == pytest.approx(roll_off(70, 45e3, 9e3), rel=0.03)
    assert share(beyond, "self-calibration") == 0


def test_measured_aperture_gain_and_leakage_take_the_place_of_the_meters_own(record):
    data = ignorant([comparison(VOLTAGE, CURRENT)])
    del data["meter"][0]["range"][0]["gain_apertures"]
    before = measure(POWER, data, record)
    rows = [{"aperture": t, "gain_error": stated(20e-6, 1e-6)} for t in (50e-6, 100e-6)]
    data["selfcal"]["meter"][0]["aperture_gain"] = rows
    data["selfcal"]["meter"][1]["leakage_conductance"] = stated(1e-6, 1e-9)
    after = measure(POWER, data, record)
    moved = {name: after[name].value - before[name].value for name in after}
    assert moved["L1.voltage_rms"] == pytest.approx(-230 * 20e-6, rel=0.01)
    assert moved["L1.current_rms"] == pytest.approx(-230e-6 * np.cos(np.pi / 3), rel=0.01)
