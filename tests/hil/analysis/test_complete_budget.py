"""The influences beyond a certificate's values, each against a calculation by hand."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from hil.config import Stated
from hil.storage import Surroundings

from .synthetic import bench_data, capture, make_point, measure, silent_bench_data, stated, wave

VOLTS, AMPERES = "voltage 1, DCV 1000 V", "current 1, DCV 1 V"
POWER = make_point(L1={"voltage": 230, "current": wave(4, phase=-60)})
FIFTH = make_point(L1={"voltage": wave(230, (5, 10, 0)), "current": wave(4, (5, 40, 0))})
ROOT3, OMEGA = math.sqrt(3), 2 * math.pi * 53
# The captures are of 2026-01-01.
FOUR_YEARS_AGO = {"date": date(2022, 1, 1)}


def taken(point, **options):
    return capture(point, bench_data(), rate=4096, size=512, **options)


def found(data, point=POWER, harmonics=1, **changes):
    return measure(point, data, replace(taken(point), **changes), harmonics=harmonics)


def lines(quantity, base=1.0):
    return {line.source: line.standard_uncertainty / base for line in quantity.budget}


def shunt(**keys):
    data = bench_data()
    data["shunt"][0] = {k: v for k, v in (data["shunt"][0] | keys).items() if v is not None}
    return data


def current(data, **changes):
    """The current's error, and the lines of its budget, in ppm."""
    quantity = found(data, **changes)["L1.current_fundamental"]
    return (quantity.value / 4 - 1) * 1e6, lines(quantity, 4e-6)


def test_silence_costs_the_default_figures():
    quantities = found(silent_bench_data())
    load = 0.23**2
    tail = 16 / ROOT3 * math.sqrt(sum(1 / (1 + (f / 53) ** 2) ** 2 for f in (16, 50, 160, 500)) / 5)
    expected = {
        f"{VOLTS}: drift": 10 / ROOT3,
        f"{VOLTS}: temperature": 2 / ROOT3,
        f"{VOLTS}: self-heating": 12 * load / ROOT3,
        f"{VOLTS}: dielectric loss": 5.49 / 2 / ROOT3,
        f"{VOLTS}: settling tail": tail,
        f"{VOLTS}: linearity": 2 / 0.23 / ROOT3,
        "voltage 1: gain against aperture": 2000 / 90 / ROOT3,
        "voltage 1: mutual resistance": 10 * 4 * 0.5 / 230 / ROOT3,
        "voltage 1: mutual inductance": 0.05 * OMEGA * 4 * math.sqrt(0.75) / 230 / ROOT3,
        "source of L1 voltage: amplitude stability": 3,
    }
    budget = lines(quantities["L1.voltage_fundamental"], 230e-6)
    assert {name: budget[name] for name in expected} == approx(expected, rel=0.02)
    expected = {
        "shunt S1: drift": 18 / ROOT3,
        "shunt S1: temperature": 4 / ROOT3 * ROOT3,
        "shunt S1: humidity": 10,
        "shunt S1: self-heating": 5 / ROOT3,
        "current 1: leakage capacitance": 10e-6 * OMEGA * 230 * math.sqrt(0.75) / 4 / ROOT3,
    }
    budget = lines(quantities["L1.current_fundamental"], 4e-6)
    assert {name: budget[name] for name in expected} == approx(expected, rel=0.01)
    budget = lines(quantities["L1.phase"])
    assert budget["source of L1 current: phase stability"] == approx(math.degrees(2e-6), rel=1e-3)
    assert budget["shunt S1: phase out of proportion"] == approx(1.005e-3 * 0.053**0.5, rel=1e-3)
    assert lines(quantities["frequency"], 53e-6)["sample clock: drift"] == approx(1 / ROOT3)
    # Half the loss is made good, and these records have none.
    assert quantities["L1.voltage_fundamental"].value == approx(230 * (1 + 2.747e-6), rel=1e-8)


def rows(*cells):
    return [{"frequency": hertz, "difference": stated(value, u)} for hertz, value, u in cells]


@pytest.mark.parametrize(
    ("first", "fifth", "correlation", "ppm"),
    [(8, 8, 0, 8 * 2**0.5), (8, 100, 0, 100.32), (100, 100, 0, 141.42), (100, 100, 0.5, 100)],
)
def test_table_rows_do_not_cancel_in_thd(first, fifth, correlation, ppm):
    table = rows((53, 0, first * 1e-6), (265, 0, fifth * 1e-6), (1000, 0, 0))
    thd = found(shunt(ac_dc=table, row_correlation=correlation), FIFTH)["L1.current_thd"]
    assert lines(thd, 40e-6)["shunt S1: AC-DC difference"] == approx(ppm, rel=1e-3)


def test_half_way_between_rows_is_about_as_uncertain_as_at_them():
    _, budget = current(shunt(ac_dc=rows((6, 0, 8e-6), (100, 0, 8e-6)), row_correlation=0))
    walk = 4 / math.pi**2 * (1 + 1 / 9)
    assert budget["shunt S1: AC-DC difference"] == approx(8 * math.sqrt(0.5 + walk), rel=1e-3)


def test_rows_that_curve_leave_their_chord_in_doubt():
    table = rows(*((hertz, 1e-8 * hertz**2, 0) for hertz in (10, 100, 200)))
    _, budget = current(shunt(ac_dc=table))
    assert budget["shunt S1: AC-DC difference"] == approx(0.01 * 43 * 47, rel=1e-3)


def test_spurs_floor_each_harmonic_and_its_phase_however_many_repeats():
    records = [taken(FIFTH, start=start) for start in (0.001, 0.0043, 0.0117)]
    quantities = measure(FIFTH, silent_bench_data(), *records, harmonics=5)
    part = 1.4e-6 * 230 / math.sqrt(2)
    assert lines(quantities["L1.voltage_h5"])[f"{VOLTS}: spurs"] == approx(part, rel=5e-3)
    # sin² = ½ − ½·cos 2x, so DC moves by the second harmonic's peak.
    assert lines(quantities["L1.voltage_dc"])[f"{VOLTS}: spurs"] == approx(2 * part, rel=5e-3)
    degrees = math.degrees(part / 23)
    assert lines(quantities["L1.voltage_h5_phase"])[f"{VOLTS}: spurs"] == approx(degrees, rel=5e-3)
    assert lines(quantities["L1.voltage_dc"])[f"{VOLTS}: spurs"] == approx(2 * part, rel=5e-3)
    absent = quantities["L1.voltage_h3"]
    assert (absent.budget, absent.interval[0]) == ((), 0)
    assert absent.interval[1] > 2 * part


def test_a_small_thd_may_be_partly_the_meters_spurs():
    point = make_point(L1={"voltage": wave(230, (3, 0.0016, 0))})
    thd = found(silent_bench_data(), point, harmonics=37)["L1.voltage_thd"]
    without_spurs = math.sqrt(0.0016**2 - 36 * 1.4e-4**2)
    assert thd.interval[0] < without_spurs < 0.0016 < thd.interval[1]


@pytest.mark.parametrize(
    ("apertures", "holds", "error", "u"),
    [
        ([30e-6, 270e-6], None, -8, 2),  # half way in the logarithm, and a bow of (12 - 4)/4
        ([10e-6, 30e-6], None, 0, 2000 / 90 / ROOT3),
        ([90e-6, 270e-6], [270e-6, 1], -8, 0),
        ([], [80e-6, 100e-6], 0, 0),
    ],
)
def test_gain_against_aperture(apertures, holds, error, u):
    data = bench_data()
    gains = zip(apertures, (12e-6, 4e-6), strict=False)
    data["meter"][1]["range"][0]["gain_apertures"] = holds
    data["meter"][1]["aperture_gain"] = [
        {"aperture": seconds, "gain_error": stated(gain, 0)} for seconds, gain in gains
    ]
    moved, budget = current(data)
    assert moved == approx(error, abs=0.01)
    assert budget.get("current 1: gain against aperture", 0) == approx(u, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "error", "u"),
    [
        ({"drift": None, "certificate": FOUR_YEARS_AGO}, 0, 4 * 18 / ROOT3),
        ({"drift": None, "certificate": {"date": date(2025, 12, 1)}}, 0, 18 / ROOT3),
        ({"drift": stated(3e-6, 1e-6), "certificate": FOUR_YEARS_AGO}, -12, 4),
        ({"drift": stated(3e-6, 4e-6)}, 0, 5),
    ],
)
def test_drift_counts_to_the_records_date(keys, error, u):
    moved, budget = current(shunt(**keys))
    assert (moved, budget["shunt S1: drift"]) == approx((error, u), abs=0.01)


def earlier(year, ppm):
    return {"date": date(year, 1, 1)} | stated(0.1000123 * (1 + ppm * 1e-6), 0.8e-6)


def test_drift_is_fitted_to_a_history():
    history = [earlier(2014, -16), earlier(2018, -8)]
    moved, budget = current(shunt(drift=None, certificate=FOUR_YEARS_AGO, history=history))
    assert moved == approx(-8, abs=0.01)
    # The value four years on is x₃ + (x₃ - x₁)/2, and each x has u = 8 ppm.
    together = math.hypot(budget["shunt S1: drift"], budget["shunt S1: resistance"])
    assert together == approx(8 * math.hypot(1.5, 0.5), rel=1e-3)


def test_a_history_that_scatters_or_is_short_is_trusted_less():
    def drift(*history):
        return current(shunt(drift=None, certificate=FOUR_YEARS_AGO, history=history))[1]

    scatter = 60**2 * 2 / 3
    expected = math.sqrt(16 * scatter / 32 + 64 + scatter)
    assert drift(earlier(2014, 0), earlier(2018, 60))["shunt S1: drift"] == approx(expected, 1e-3)
    assert drift(earlier(2014, 0))["shunt S1: drift"] == approx(4 * 18 / ROOT3, rel=1e-3)


def test_a_range_a_divider_and_the_clock_drift_with_their_own_signs():
    data, aged = bench_data(), {"drift": stated(2e-6), "certificate": FOUR_YEARS_AGO}
    data["clock"] |= aged
    data["meter"][1]["range"][0] |= aged
    data["meter"][0]["divider"] = {"rating": 600, "ratio": stated(1), "phase": stated(0)} | aged
    quantities = found(data)
    names = ("frequency", "L1.voltage_fundamental", "L1.current_fundamental")
    expected = [53 * (1 + 8e-6), 230 * (1 + 8e-6), 4 * (1 - 8e-6)]
    assert [quantities[name].value for name in names] == approx(expected, rel=2e-8)


@pytest.mark.parametrize(("percent", "humid"), [(40, 0), (48, 10), (85, 10)])
def test_the_rooms_climate_acts_on_the_shunt(percent, humid):
    room = Surroundings(Stated(value=27, u=3), Stated(value=percent, u=2))
    data = shunt(temperature_coefficient=stated(2e-6, 1e-6), humidity_effect=None)
    moved, budget = current(data, surroundings=room)
    assert (moved, budget["shunt S1: temperature"]) == approx((-8, math.hypot(5, 6)), abs=0.01)
    assert budget.get("shunt S1: humidity", 0) == approx(humid, abs=0.01)


def test_a_meter_warms_from_its_last_acal():
    data = bench_data()
    data["meter"][1]["range"][0]["temperature_coefficient"] = stated(1e-6, 0.5e-6)
    channels = tuple(replace(each, temperature=39.0) for each in taken(POWER).channels)
    room = Surroundings(at_last_acal={"current 1": 36.0})
    moved, budget = current(data, channels=channels, surroundings=room)
    assert (moved, budget[f"{AMPERES}: temperature"]) == approx((-3, 1.5), abs=0.01)


def test_a_shunt_heats_with_the_square_of_its_current():
    moved, budget = current(shunt(power_coefficient=stated(10e-6), calibration_level=1))
    assert (moved, budget["shunt S1: self-heating"]) == approx((-6, 6.4), rel=0.02)
    levels = [{"level": 1, "gain_error": stated(0)}, {"level": 5, "gain_error": stated(8e-6)}]
    moved, budget = current(shunt(power_coefficient=None, levels=levels))
    bow = 8 * 0.75 * 0.25
    expected = (-6, math.hypot(6, bow))
    assert (moved, budget["shunt S1: gain against level"]) == approx(expected, rel=0.02)


def test_stated_leakage_is_taken_off():
    amperes, volts = 230 * complex(2e-9, OMEGA * 30e-12), 4 * complex(1e-4, OMEGA * 1e-6)
    leaked = {
        "L1.current": [(53, abs(amperes), np.angle(amperes))],
        "L1.voltage": [(53, abs(volts), np.angle(volts) - math.pi / 3)],
    }
    data = bench_data()
    data["meter"][0] |= {"mutual_resistance": stated(1e-4), "mutual_inductance": stated(1e-6)}
    data["meter"][1] |= {"leakage_conductance": stated(2e-9), "leakage_capacitance": stated(30e-12)}
    quantities = measure(POWER, data, taken(POWER, unset=leaked), harmonics=1)
    names = ("L1.voltage_fundamental", "L1.current_fundamental", "L1.phase")
    assert [quantities[name].value for name in names] == approx([230, 4, -60], rel=2e-9)


@pytest.mark.parametrize(
    ("hertz", "mains", "volts"), [(50, None, 1e-3 / 2**0.5), (60, 60, 1e-3 / 2**0.5), (90, None, 0)]
)
def test_hum_counts_where_the_fit_cannot_tell_it_from_the_signal(hertz, mains, volts):
    data = silent_bench_data() | {"mains_frequency": mains}
    quantity = found(data, make_point(hertz, L1={"voltage": 230}))["L1.voltage_fundamental"]
    assert lines(quantity).get(f"{VOLTS}: hum", 0) == approx(volts, rel=1e-3)


def test_tables_replace_the_phase_of_a_shunt_and_the_response_of_a_divider():
    table = [{"frequency": hertz, "phase": stated(0.02, 1e-3)} for hertz in (53, 1000)]
    data = shunt(phase=None, phase_response=table)
    response = [row | {"phase": stated(0.05), "gain_error": stated(9e-6)} for row in table]
    data["meter"][0]["divider"] = {"rating": 600, "ratio": stated(1), "response": response}
    quantities = found(data)
    assert quantities["L1.phase"].value == approx(-60 + 0.00053 - 0.02 + 0.05, abs=1e-7)
    assert lines(quantities["L1.phase"])["shunt S1: phase response"] == approx(1e-3)
    assert quantities["L1.voltage_fundamental"].value == approx(230 * (1 - 9e-6), rel=1e-9)


@pytest.mark.parametrize(
    ("ppm", "settings", "stability", "beyond"),
    [
        ((0, 0, 0, 0), (1, 1, 1, 1), 3, 0),
        ((1, 1, -1, -1), (1, 1, 2, 2), 3 / 2**0.5, 0),
        ((9, 11, -9, -11), (1, 1, 2, 2), 3 / 2**0.5, math.sqrt(100 - 4.5)),
    ],
)
def test_only_separate_settings_average_the_source(ppm, settings, stability, beyond):
    point, data = make_point(L1={"voltage": 230}), bench_data()
    del data["calibrator"]["amplitude_stability"]
    records = [
        replace(taken(make_point(L1={"voltage": 230 * (1 + each * 1e-6)})), setting=setting)
        for each, setting in zip(ppm, settings, strict=True)
    ]
    quantity = measure(point, data, *records, harmonics=1)["L1.voltage_fundamental"]
    budget = lines(quantity, 230e-6)
    assert budget["source of L1 voltage: amplitude stability"] == approx(stability, rel=1e-3)
    assert budget.get("scatter of the settings beyond the stability", 0) == approx(beyond, rel=1e-3)
    if beyond:
        assert quantity.budget[0].degrees_of_freedom == 1
