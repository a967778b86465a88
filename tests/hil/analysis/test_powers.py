"""IEEE 1459's non-fundamental and effective powers."""

import math

import numpy as np
from pytest import approx  # noqa: PT013

import hil
from tests.hil import benches

from .synthetic import bench_data, capture, make_point, measure, wave

DATA = bench_data(3)


def analysed(**lines):
    point = make_point(**lines)
    return measure(point, DATA, capture(point, DATA, size=2048))


def test_the_distorted_example_of_annex_b_at_a_twentieth_of_its_current():
    voltage = wave(100, (3, 8, -70), (5, 15, 140), (7, 5, 20))
    # The example's angles are from the voltage's zero, and a plan's from the current's own.
    harmonics = [(3, 20, -165 + 90), (5, 15, 234 + 150 - 360), (7, 10, 234 + 210 - 360)]
    found = analysed(L1={"voltage": voltage, "current": wave(5, *harmonics, phase=-30)})
    for name, true, unit in [
        ("fundamental_apparent_power", 10000, "VA"),
        ("nonfundamental_apparent_power", 3258.47, "VA"),
        ("current_distortion_power", 2692.58, "var"),
        ("voltage_distortion_power", 1772.00, "var"),
        ("harmonic_apparent_power", 477.13, "VA"),
        ("harmonic_active_power", -71.09, "W"),
        ("harmonic_distortion_power", 471.80, "var"),
    ]:
        quantity = found[f"L1.{name}"]
        assert (20 * quantity.value, 20 * quantity.setpoint) == approx((true, true), abs=0.006)
        assert (quantity.unit, quantity.minor) == (unit, False)
        assert quantity.budget


def test_what_only_repeats_other_powers_is_minor_or_left_out():
    found = analysed(L1={"voltage": 230, "current": wave(5, (3, 30, 0))})
    assert found["L1.nonfundamental_apparent_power"].value == approx(345)
    assert not found["L1.nonfundamental_apparent_power"].minor
    assert found["L1.current_distortion_power"].minor
    assert "L1.harmonic_apparent_power" not in found

    line = {"voltage": 230, "current": wave(5, phase=-60)}
    found = analysed(L1=line, L2=line, L3=line)
    assert found["total.effective_apparent_power"].value == approx(3450)
    assert found["total.unbalance_power"].value == approx(0, abs=1e-3)
    assert not any("nonfundamental" in name for name in found)
    new = [name for name in found if "effective" in name or name.endswith("sequence_active_power")]
    assert all(found[name].minor for name in [*new, "total.unbalance_power"])


UNBALANCED = {
    "L1": {"voltage": wave(230, (3, 5, 20)), "current": wave(5, (3, 40, 0), phase=-30)},
    "L2": {"voltage": wave(210, (5, 4, 0)), "current": wave(3, (3, 50, 30), phase=-70)},
    "L3": {"voltage": 240, "current": wave(1, (5, 20, 100), phase=10)},
}


def by_the_standard():
    """From a cycle of samples of lines and neutral, as the standard words it."""
    angle = np.arange(64) * math.tau / 64

    def samples(rms, shift, order=0, percent=0, phase=0):
        own = angle + math.radians(shift)
        harmonic = percent / 100 * np.sin(order * own + math.radians(phase))
        return math.sqrt(2) * rms * np.array([np.sin(own), np.sin(own) + harmonic])

    def square(x):
        return np.mean(x**2, axis=-1)

    v = np.array([samples(230, 0, 3, 5, 20), samples(210, -120, 5, 4), samples(240, 120)])
    i = np.array([samples(5, -30, 3, 40), samples(3, -190, 3, 50, 30), samples(1, 130, 5, 20, 100)])
    ve1, ve = np.sqrt((3 * square(v) + square(v - np.roll(v, 1, axis=0))).sum(axis=0) / 18)
    ie1, ie = np.sqrt((square(i).sum(axis=0) + square(i.sum(axis=0))) / 3)
    veh, ieh = math.sqrt(ve**2 - ve1**2), math.sqrt(ie**2 - ie1**2)
    ahead = np.exp(1j * np.radians([-30, -70, 10]))
    positive = 3 * np.mean([230, 210, 240]) * np.mean([5, 3, 1] * ahead).conjugate()
    return {
        "voltage_effective": ve,
        "current_effective": ie,
        "effective_apparent_power": 3 * ve * ie,
        "effective_power_factor": (v * i)[:, 1].mean(axis=1).sum() / (3 * ve * ie),
        "effective_fundamental_apparent_power": 3 * ve1 * ie1,
        "effective_nonfundamental_apparent_power": 3 * math.sqrt((ve * ie) ** 2 - (ve1 * ie1) ** 2),
        "effective_current_distortion_power": 3 * ve1 * ieh,
        "effective_voltage_distortion_power": 3 * veh * ie1,
        "effective_harmonic_apparent_power": 3 * veh * ieh,
        "positive_sequence_active_power": positive.real,
        "positive_sequence_reactive_power": positive.imag,
        "positive_sequence_apparent_power": abs(positive),
        "unbalance_power": math.sqrt((3 * ve1 * ie1) ** 2 - abs(positive) ** 2),
    }


def test_effective_powers_of_unbalanced_distorted_lines():
    found = analysed(**UNBALANCED)
    for name, true in by_the_standard().items():
        quantity = found[f"total.{name}"]
        assert (quantity.value, quantity.setpoint) == approx((true, true), rel=1e-8), name
        assert not quantity.minor


def test_a_simulated_run_and_its_truth_have_them_too(tmp_path):
    plan = benches.plan({"frequency": 53, **UNBALANCED}, repeats=1)
    hil.run(plan, benches.bench(phases=3), tmp_path / "run", seed=1)
    (found,) = benches.quantities(tmp_path / "run")
    (truth,) = benches.quantities(tmp_path / "run", "truth.json")
    for name, ideal in by_the_standard().items():
        assert truth[f"total.{name}"]["value"] == approx(ideal, rel=3e-3), name
    for name, quantity in found.items():
        if "power" in name or "effective" in name:
            error = quantity["value"] - truth[name]["value"]
            assert abs(error) < 2 * quantity["expanded_uncertainty"], name
