"""With exact corrections the software adds no error, and it needs every one of them."""

import copy
import math

import pytest

from .synthetic import bench_data, capture, make_point, measure, stated, wave, with_response

POINT = make_point(
    60, L1={"voltage": wave(220, (49, 10, 180), dc=2), "current": wave(5, (49, 10, 40), phase=-60)}
)


def errors(quantities, frequency):
    """Each error over its limit: 0.01 µV/V, 0.01 µrad and 0.02 µW/VA."""
    volts, amperes = math.hypot(220, 22, 2), math.hypot(5, 0.5)
    watts = 1100 * 0.5 + 11 * math.cos(math.radians(49 * -60 + 40 - 180))
    radian = math.degrees(1e-8)
    expected = {
        "frequency": (frequency, 1e-10 * frequency),
        "L1.voltage_rms": (volts, 1e-8 * volts),
        "L1.voltage_dc": (2, 1e-8 * volts),
        "L1.voltage_h49": (22, 22e-8),
        "L1.voltage_h49_phase": (180, radian),
        "L1.current_rms": (amperes, 1e-8 * amperes),
        "L1.current_h49": (0.5, 0.5e-8),
        "L1.current_h49_phase": (40, radian),
        "L1.phase": (-60, radian),
        "L1.active_power": (watts, 2e-8 * volts * amperes),
        "L1.reactive_power": (550 * math.sqrt(3), 2e-8 * volts * amperes),
    }
    return {n: abs(quantities[n].value - true) / limit for n, (true, limit) in expected.items()}


def plain():
    return bench_data()


def tabled():
    return with_response(bench_data())


def divided():
    data = bench_data()
    meter = data["meter"][0]
    meter["divider"] = {"rating": 600, "ratio": stated(100.02, 1e-3), "phase": stated(-0.02, 1e-3)}
    meter["range"][0] |= {"range": 10, "zero": stated(82e3, 1e3)}
    return data


def track_and_hold():
    data = bench_data()
    for meter in data["meter"]:
        meter["range"][0]["function"] = "DSDC"
    return data


@pytest.mark.parametrize("bench", [plain, tabled, divided, track_and_hold])
@pytest.mark.parametrize(("frequency", "clock"), [(60.00041, "clock"), (59.7317, "voltage 1")])
def test_own_error_is_negligible(bench, frequency, clock):
    record = capture(POINT, bench(), frequency=frequency, clock=clock)
    found = errors(measure(POINT, bench(), record), frequency)
    assert max(found.values()) < 1, found


@pytest.mark.parametrize("frequency", [45.0137, 49.9993, 53.3331, 66.71, 79.03, 161.803, 399.97])
def test_own_error_is_negligible_at_any_frequency(frequency):
    # Above 80 Hz the 49th harmonic needs a rate that the 90 µs aperture does not allow.
    data, rate = (plain(), 8192.0) if frequency < 80 else (track_and_hold(), 50e3)
    data["shunt"][0]["ac_dc"][-1]["frequency"] = 25e3
    point = POINT.model_copy(update={"frequency": frequency * (1 - 7e-6)})
    record = capture(point, data, frequency=frequency, rate=rate, size=4096)
    found = errors(measure(point, data, record), frequency)
    assert max(found.values()) < 1, found


def test_coherent_sampling_with_a_harmonic_at_nyquist():
    point = make_point(50, L1={"voltage": wave(230, (49, 10, 0))})
    data = bench_data()
    data["clock"]["timebase"] = stated(0)
    found = measure(point, data, capture(point, data, rate=5000.0, size=1000))
    assert found["L1.voltage_h49"].value == pytest.approx(23, rel=1e-9)
    assert "L1.voltage_h50" not in found


@pytest.mark.parametrize(
    ("bench", "path", "off"),
    [
        (plain, ("clock", "timebase"), 0),
        (plain, ("meter", 0, "timebase"), 0),
        (plain, ("meter", 1, "delay"), 0),
        (plain, ("meter", 1, "aperture_error"), 0),
        (plain, ("meter", 0, "range", 0, "gain_error"), 0),
        (plain, ("meter", 0, "range", 0, "offset"), 0),
        (plain, ("meter", 0, "range", 0, "pole"), 1e15),
        (plain, ("meter", 1, "range", 0, "input_resistance"), 1e15),
        (plain, ("meter", 1, "range", 0, "input_capacitance"), 0),
        (plain, ("shunt", 0, "resistance"), 0.1),
        (plain, ("shunt", 0, "phase"), 0),
        (plain, ("shunt", 0, "ac_dc", 1, "difference"), 0),
        (tabled, ("meter", 0, "range", 0, "response", 1, "gain_error"), 0),
        (tabled, ("meter", 0, "range", 0, "response", 1, "phase"), 0),
        (divided, ("meter", 0, "range", 0, "zero"), 1e15),
        (divided, ("meter", 0, "divider", "ratio"), 100),
        (divided, ("meter", 0, "divider", "phase"), 0),
    ],
)
def test_every_correction_is_needed(bench, path, off):
    clock = "voltage 1" if path == ("meter", 0, "timebase") else "clock"
    record = capture(POINT, bench(), size=1024, clock=clock)
    assert max(errors(measure(POINT, bench(), record, harmonics=1), 60).values()) < 1
    without = entry = copy.deepcopy(bench())
    for step in path:
        entry = entry[step]
    entry["value"] = off
    assert max(errors(measure(POINT, without, record, harmonics=1), 60).values()) > 10
