import math
import re
from collections import defaultdict

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy import stats

from .synthetic import APERTURE, bench_data, capture, drawn, make_point, measure, stated, wave

DATA = bench_data()
SINES = make_point(L1={"voltage": 230, "current": wave(5, phase=-60)})


def budget(quantity):
    return {line.source: line.standard_uncertainty for line in quantity.budget}


def test_budget_of_active_power_by_hand():
    noise, size = 3e-6, 8192
    power = measure(SINES, DATA, capture(SINES, DATA, noise=noise))["L1.active_power"]
    p, q, s, f = 575, 575 * math.sqrt(3), 1150, 53
    omega = 2 * math.pi * f
    # A longer aperture lowers the amplitude, and turns the phase by half the extra time.
    droop = (math.pi * f) ** 2 * APERTURE / 3
    type_b = {
        "voltage 1, DCV 1000 V: gain": p * 4e-6,
        "current 1, DCV 1 V: gain": p * 4e-6,
        "voltage 1, DCV 1000 V: input pole": (q * f / 36e3 - p * (f / 36e3) ** 2) / 500,
        "current 1, DCV 1 V: input pole": (q * f / 120e3 + p * (f / 120e3) ** 2) / 500,
        "voltage 1: delay": q * omega * 10e-9,
        "current 1: delay": q * omega * 10e-9,
        "voltage 1: aperture": (q * omega / 2 + p * droop) * 20e-9,
        "current 1: aperture": (q * omega / 2 - p * droop) * 20e-9,
        "shunt S1: resistance": p * 0.8e-6 / 0.1,
        "shunt S1: AC-DC difference": p * (5e-6 + 3e-6 * 43 / 990),
        "shunt S1: phase": q * math.radians(0.001) * f / 1000,
        "current 1, DCV 1 V: input resistance": p * 0.1 / 1e5 * 0.01,
        "current 1, DCV 1 V: input capacitance": q * omega * 0.1 * 1e-9,
    }
    type_a = {
        "noise in the fit of L1.voltage": s * noise * 1000 / 230 / math.sqrt(size),
        "noise in the fit of L1.current": s * noise * 1 / 0.5 / math.sqrt(size),
    }
    found = budget(power)
    assert {name: found[name] for name in type_b} == approx(type_b, rel=5e-3)
    assert {name: found[name] for name in type_a} == approx(type_a, rel=0.05)
    combined = math.hypot(*type_b.values(), *type_a.values())
    assert power.standard_uncertainty == approx(combined, rel=1e-3)
    assert power.expanded_uncertainty == approx(1.96 * combined, rel=1e-3)


def test_shared_errors_cancel():
    point = make_point(L1={"voltage": wave(230, (3, 10, 0)), "current": 5})
    found = measure(point, DATA, capture(point, DATA, size=2048, noise=1e-6))
    assert not any(": gain" in line for line in budget(found["L1.voltage_thd"]))
    assert not any("delay" in line for line in budget(found["L1.voltage_h3_phase"]))
    assert budget(found["frequency"])["sample clock: timebase"] == approx(53e-7, rel=1e-4)
    for name, quantity in found.items():
        if quantity.budget:
            total = math.hypot(*budget(quantity).values())
            assert total == approx(quantity.standard_uncertainty, rel=1e-6), name


def test_repeats_of_a_wandering_source_give_students_t():
    exact = drawn(DATA, np.random.default_rng(0))
    levels = [230.01, 229.98, 230.04]
    records = [
        capture(make_point(L1={"voltage": level}), exact, size=1024, noise=1e-6) for level in levels
    ]
    rms = measure(make_point(L1={"voltage": 230}), exact, *records)["L1.voltage_rms"]
    assert rms.value == approx(230.01, abs=1e-4)
    assert rms.standard_uncertainty == approx(0.03 / math.sqrt(3), rel=1e-3)
    assert rms.degrees_of_freedom == approx(2, rel=1e-3)
    assert rms.coverage_factor == approx(4.303, rel=1e-3)


def test_noise_is_not_counted_twice():
    exact, rng = drawn(DATA, np.random.default_rng(0)), np.random.default_rng(3)
    point = make_point(L1={"voltage": 230})
    records = [capture(point, exact, size=1024, noise=1e-5, rng=rng) for _ in range(40)]
    rms = measure(point, exact, *records, harmonics=1)["L1.voltage_rms"]
    assert rms.standard_uncertainty == approx(0.01 / math.sqrt(1024 * 40), rel=0.2)


def test_rounding_that_repeats_does_not_average_out():
    exact = drawn(DATA, np.random.default_rng(0))
    exact["clock"]["timebase"] = stated(0)
    point = make_point(50, L1={"voltage": 230})
    record = capture(point, exact, rate=1000.0, size=4000, resolution=4e-5)
    rms = measure(point, exact, record)["L1.voltage_rms"]
    assert rms.standard_uncertainty == approx(0.04 / math.sqrt(12 * 20), rel=0.1)


@pytest.mark.parametrize("distorted", [False, True])
def test_coverage_on_drawn_benches(distorted):
    """The limits allow for the chance of 60 trials."""
    rng = np.random.default_rng(7)
    voltage, current = wave(230, (3, 20, 180)), wave(5, (5, 20, 30), phase=-60)
    lines = (
        {"voltage": voltage, "current": current} if distorted else {"voltage": 230, "current": 5}
    )
    inside, ratios = defaultdict(list), defaultdict(list)
    for _ in range(60):
        point = make_point(rng.uniform(100, 400), L1=lines)
        options = {"size": 1024, "noise": 3e-6, "jitter": 5e-8, "start": rng.uniform(), "rng": rng}
        record = capture(point, drawn(DATA, rng), **options)
        found = measure(point, DATA, record, harmonics=7, method="multiharmonic")
        for name, quantity in found.items():
            error = quantity.value - quantity.setpoint
            kind = re.sub("voltage_|current_", "", "absent" if not quantity.budget else name)
            if quantity.interval:
                low, high = quantity.interval
                assert low <= quantity.value <= high
                assert max(high - quantity.value, quantity.value - low) <= (
                    quantity.expanded_uncertainty * (1 + 1e-9)
                )
                inside[kind].append(low <= quantity.setpoint <= high)
            else:
                inside[kind].append(abs(error) <= quantity.expanded_uncertainty)
                ratios[kind].append(error / quantity.standard_uncertainty)
    assert {kind: np.mean(hits) for kind, hits in inside.items() if np.mean(hits) < 0.85} == {}
    assert np.mean(np.concatenate(list(inside.values()))) > 0.94
    rms = {kind: math.sqrt(np.mean(np.square(each))) for kind, each in ratios.items()}
    assert rms == approx(dict.fromkeys(rms, 1), abs=0.28)


def test_a_faint_harmonic_is_unbiased_and_covered():
    """It is 2.5 times the noise of one part of its phasor, which would add 32 % to its power."""
    rng = np.random.default_rng(2)
    point, true = make_point(400, L1={"voltage": 230}), 2.5 * 0.01 / math.sqrt(256)
    found = []
    for _ in range(100):
        faint = {"L1.voltage": [(800, true, rng.uniform(0, 6))]}
        record = capture(point, DATA, size=256, noise=1e-5, unset=faint, rng=rng)
        found.append(measure(point, DATA, record, harmonics=2, method="4psf")["L1.voltage_h2"])
    assert np.mean([each.value**2 for each in found]) == approx(true**2, rel=0.15)
    assert np.mean([each.interval[0] <= true <= each.interval[1] for each in found]) > 0.92


def test_a_phase_error_counts_where_it_has_no_slope():
    """In phase, with 1 % distortion: PF ≈ 1 - 5e-5 - φ²/2, and φ²/2 scatters by u(φ)²/√2."""
    data = bench_data()
    data["shunt"][0]["phase"] = stated(0, 0.5)
    point = make_point(L1={"voltage": 230, "current": wave(5, (3, 1, 0))})
    found = measure(point, data, capture(point, data, size=1024), harmonics=3)["L1.power_factor"]
    assert found.interval is None
    expected = math.radians(0.5 * 0.053) ** 2 / math.sqrt(2)
    assert found.standard_uncertainty == approx(expected, rel=0.01)


def test_every_coverage_factor_is_students_t_for_95_percent():
    found = measure(SINES, DATA, capture(SINES, DATA, size=512, noise=1e-5), harmonics=4)
    for name, each in found.items():
        expected = stats.t.ppf(0.975, each.degrees_of_freedom or math.inf)
        assert each.coverage_factor == approx(expected, rel=1e-4), name


def test_repeats_leave_a_standards_share_as_it_is():
    records = [capture(SINES, DATA, size=512, start=start) for start in (0, 0.1, 0.2)]
    rms = measure(SINES, DATA, *records, harmonics=1)["L1.voltage_rms"]
    assert budget(rms)["voltage 1, DCV 1000 V: gain"] == approx(230 * 4e-6, rel=1e-3)


def test_a_coarse_frequency_estimator_is_charged_its_error():
    point = make_point(L1={"voltage": wave(230, (2, 30, 0))})
    record = capture(point, DATA, size=600)
    found = measure(point, DATA, record, method="4psf", harmonics=2)["frequency"]
    assert abs(found.value - 53) > 1e-3
    assert budget(found)["frequency estimator"] == approx(abs(found.value - 53), rel=1e-3)


def test_repeats_on_either_side_of_half_a_turn_average_there():
    points = [
        make_point(L1={"voltage": 230, "current": wave(5, phase=a)}) for a in (179.99, -179.99, 180)
    ]
    records = [capture(point, DATA, size=512) for point in points[:2]]
    phase = measure(points[2], DATA, *records, harmonics=1)["L1.phase"]
    assert (phase.value, phase.standard_uncertainty) == approx((180, 0.01), abs=1e-3)
