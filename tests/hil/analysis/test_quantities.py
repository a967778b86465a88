import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import estimators

from .synthetic import bench_data, capture, make_point, measure, wave

DATA = bench_data(3)


def values(point, **options):
    found = measure(point, DATA, capture(point, DATA, **options))
    return {name: quantity.value for name, quantity in found.items()}


def test_powers_of_distorted_waves():
    voltage = wave(230, (5, 10, 0), dc=3)
    current = wave(3, (5, 40, 170), (7, 20, 0), phase=-30, dc=0.1)
    point = make_point(L1={"voltage": voltage, "current": current})
    found = measure(point, DATA, capture(point, DATA, frequency=53.001))
    first, fifth = cmath.rect(690, math.radians(30)), cmath.rect(27.6, math.radians(150 - 170))
    active = (first + fifth).real + 0.3
    apparent = math.hypot(230, 23, 3) * math.hypot(3, 1.2, 0.6, 0.1)
    for name, true, unit in [
        ("L1.current_thd", math.hypot(40, 20), "%"),
        ("L1.current_dc", 0.1, "A"),
        ("L1.current_h5_phase", 170, "deg"),
        ("L1.phase", -30, "deg"),
        ("L1.active_power", active, "W"),
        ("L1.fundamental_active_power", first.real, "W"),
        ("L1.reactive_power", 345, "var"),
        ("L1.total_reactive_power", (first + fifth).imag, "var"),
        ("L1.nonactive_power", math.sqrt(apparent**2 - active**2), "var"),
        ("L1.apparent_power", apparent, "VA"),
        ("L1.power_factor", active / apparent, "1"),
    ]:
        quantity = found[name]
        assert (quantity.value, quantity.setpoint) == approx((true, true), rel=1e-9), name
        assert (quantity.unit, quantity.minor) == (unit, False)
    assert found["L1.voltage_h7"].minor
    assert not found["L1.voltage_h7"].budget
    assert "L1.voltage_h7_phase" not in found


def test_three_phases():
    point = make_point(
        L1={"voltage": 230, "current": wave(5, phase=-60)},
        L2={"voltage": 230, "current": wave(5, phase=-60)},
        L3={"voltage": 200, "current": wave(2, phase=-60)},
    )
    found = values(point, size=2048)
    expected = {
        "L2.voltage_phase": -120,
        "L3.voltage_phase": 120,
        "total.active_power": 1350,
        "total.reactive_power": 1350 * math.sqrt(3),
        "total.apparent_power": 2700,
        "total.power_factor": 0.5,
        "total.voltage_positive_sequence": 220,
        "total.voltage_negative_sequence": 10,
        "total.voltage_zero_sequence": 10,
        "total.voltage_unbalance": 100 / 22,
        "total.current_unbalance": 25,
    }
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-9)


def test_reversed_phase_order_has_no_unbalance():
    point = make_point(
        L1={"voltage": 230},
        L2={"voltage": wave(230, phase=120)},
        L3={"voltage": wave(230, phase=-120)},
    )
    found = values(point, size=1024)
    assert found["total.voltage_negative_sequence"] == approx(230)
    assert "total.voltage_unbalance" not in found


def test_interharmonics_and_modulation_off_their_settings():
    voltage = {
        "fundamental": 230,
        "harmonics": [{"order": 3, "percent": 20, "fluctuating": True}],
        "modulation": {"depth": 30, "frequency": 8.8},
        "interharmonics": [{"frequency": 3950, "percent": 2}, {"frequency": 57, "amplitude": 9}],
    }
    found = values(
        make_point(L1={"voltage": voltage}), slip=5e-4, frequency=53.0004, resolution=1e-12
    )
    expected = {
        "frequency": 53.0004,
        "L1.voltage_h3": 46,
        "L1.voltage_modulation_depth": 30,
        "L1.voltage_modulation_frequency": 8.8 * 1.0005,
        "L1.voltage_ih1": 4.6,
        "L1.voltage_ih1_frequency": 3950 * 1.0005,
        "L1.voltage_ih2": 9,
        "L1.voltage_rms": math.hypot(230, 46, 6.9, 6.9, 4.6, 9),
    }
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-9)


def test_hum_counts_in_rms_and_power_but_not_in_the_fundamental():
    point = make_point(L1={"voltage": 230, "current": 5})
    hum = {"L1.voltage": [(49.97, 4, 0.3)], "L1.current": [(49.97, 0.1, 0.3 + math.pi / 3)]}
    found = values(point, unset=hum, noise=1e-7)
    assert found["L1.voltage_fundamental"] == approx(230, rel=1e-7)
    assert found["L1.voltage_rms"] == approx(math.hypot(230, 4), rel=1e-7)
    assert found["L1.active_power"] == approx(1150.2, rel=1e-7)


@pytest.mark.parametrize(("hertz", "volts"), [(50.3, 7), (55.6, 2), (49.5, 20)])
def test_a_line_beside_the_fundamental_does_not_mislead_a_high_harmonic(hertz, volts):
    point = make_point(L1={"voltage": wave(230, (49, 10, 0))})
    found = values(point, unset={"L1.voltage": [(hertz, volts, 0.3)]}, noise=1e-7)
    assert (found["frequency"], found["L1.voltage_h49"]) == approx((53, 23), rel=1e-6)


def test_harmonics_beyond_the_model_count_in_rms_and_power():
    point = make_point(L1={"voltage": 230, "current": 5})
    orders = range(55, 70)
    unset = {
        "L1.voltage": [(53 * k, 2, k) for k in orders],
        "L1.current": [(53 * k, 0.05, k + math.pi / 3) for k in orders],
    }
    found = values(point, unset=unset, noise=1e-6)
    assert found["L1.voltage_rms"] == approx(math.sqrt(230**2 + 15 * 4), rel=1e-6)
    assert found["L1.active_power"] == approx(1150 + 15 * 0.05, rel=1e-6)


def test_meter_noise_is_not_taken_for_nonactive_power():
    point = make_point(L1={"voltage": 230, "current": 5})
    found = values(point, noise=1e-4)
    # Counted as signal, this noise would give 0.55 var.
    assert found["L1.nonactive_power"] < 0.08


@pytest.mark.parametrize("angle", [180, -180])
def test_angles_stay_on_the_branch_of_their_setpoint(angle):
    point = make_point(L1={"voltage": wave(230, (3, 10, angle)), "current": wave(5, phase=angle)})
    rng = np.random.default_rng(1)
    records = [capture(point, DATA, size=1024, noise=1e-5, start=n, rng=rng) for n in range(6)]
    found = measure(point, DATA, *records, harmonics=3)
    for name in ("L1.phase", "L1.voltage_h3_phase"):
        assert found[name].value == approx(angle, abs=0.01)
        assert found[name].expanded_uncertainty < 0.01
    assert found["L1.power_factor"].value == approx(-1 / math.sqrt(1.01), rel=1e-6)


def test_a_channel_that_is_not_set_is_ignored():
    point = make_point(L1={"current": 5})
    record = capture(point, DATA, size=1024, clock="voltage 1")
    master = replace(record.channels[0], meter="voltage 1", measures="L1.voltage")
    master = replace(master, counts=np.zeros(1024, np.int16))
    found = measure(point, DATA, replace(record, channels=(master, *record.channels)))
    assert found["L1.current_rms"].value == approx(5, rel=1e-9)
    assert not any("voltage" in name or "power" in name for name in found)


@pytest.mark.parametrize("method", estimators.methods())
def test_every_method_is_covered_by_its_uncertainty(method):
    lines = ("L1", "L2", "L3") if estimators.methods()[method].kind == "three-phase" else ("L1",)
    point = make_point(60, **{line: {"voltage": wave(220, (49, 10, 0))} for line in lines})
    record = capture(point, DATA, frequency=60.003, noise=1e-6)
    found = measure(point, DATA, record, method=method)
    for name, true in [("frequency", 60.003), ("L1.voltage_h49", 22), ("L1.voltage_thd", 10)]:
        assert abs(found[name].value - true) < found[name].expanded_uncertainty, name
    assert (found["frequency"].value == 60) == (method == "3psf")


def test_an_interharmonic_larger_than_the_fundamental():
    voltage = wave(50, interharmonics=[{"frequency": 130, "percent": 150}])
    found = values(make_point(L1={"voltage": voltage}), frequency=53.002, size=2048)
    assert (found["frequency"], found["L1.voltage_ih1"]) == approx((53.002, 75), rel=1e-9)
