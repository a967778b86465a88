from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil.readers import Channel, Recording
from hil.recordings import measure, rescale, tables

RATE, HERTZ = 5000.0, 50.3
TIME = np.arange(1234) / RATE  # 12.4 cycles


def wave(rms, degrees=0.0, order=1, time=TIME):
    return rms * np.sqrt(2) * np.cos(2 * np.pi * order * HERTZ * time + np.radians(degrees))


def record(u, i, units=("V", "A"), delay=0.0):
    return Recording(Path("a"), RATE, (Channel("U", units[0], u), Channel("I", units[1], i, delay)))


def power(recording):
    (found,) = measure(recording, pairs=[("U", "I")]).power
    return found


@settings(max_examples=15)
@given(st.floats(-179, 179), st.floats(-1e-3, 1e-3))
def test_power_with_dc_harmonics_and_a_delay(lead, delay):
    late = TIME + delay
    u = 2 + wave(230, 20) + wave(10, 40, 3)
    i = 0.5 + wave(5, 20 + lead, time=late) + wave(2, 100, 3, late) + wave(1, 0, 5, late)
    found = power(record(u, i, delay=delay))
    fundamental = 1150 * np.exp(-1j * np.radians(lead))
    active = 2 * 0.5 + fundamental.real + 10 * 2 * 0.5
    apparent = np.sqrt((4 + 230**2 + 100) * (0.25 + 25 + 4 + 1))
    assert (found.active, found.apparent) == pytest.approx((active, apparent), abs=1e-5)
    assert found.fundamental_active + 1j * found.reactive == pytest.approx(fundamental)
    assert (found.phase, found.power_factor) == pytest.approx((lead, active / apparent), abs=1e-6)
    assert any("negative" in text for text in found.warnings) == (active < -1e-3 * apparent)


def test_power_outside_the_harmonics_counts():
    time, delay = np.arange(10_000) / RATE, 4e-4
    u = wave(230, time=time) + wave(20, 0, 7.5, time)
    i = wave(5, time=time + delay) + wave(4, 60, 7.5, time + delay)
    found = power(record(u, i, delay=delay))
    assert (found.active, found.fundamental_active) == pytest.approx((1150 + 40, 1150), abs=0.2)


def test_power_on_a_wandering_frequency():
    time = np.arange(15_000) / RATE
    time += 0.3 / HERTZ * np.sin(time)
    found = power(record(wave(230, time=time), wave(5, -60, time=time)))
    expected = (575, 575, 1150 * np.sqrt(0.75))
    assert (found.active, found.fundamental_active, found.reactive) == pytest.approx(expected, 1e-4)
    assert "average" in found.warnings[0]


@pytest.mark.parametrize(
    ("units", "watts"),
    [
        (("kV", "mA"), 6),
        (("KV", "Amps"), 6000),
        (("millivolt", "µA"), 6e-9),
        (("volt", "ampere"), 6),
        (("V", "V"), None),
        (("A", "V"), None),
        (("", ""), None),
        (("V", "MA"), None),
        (("VA", "A"), None),
        (("pu", "FS"), None),
    ],
)
def test_only_known_units_give_watts(units, watts):
    result = measure(record(wave(2), wave(3), units), pairs=[(1, 2)])
    (found,) = result.power
    assert (found.unit, found.active) == ("W" if watts else None, pytest.approx(watts or 6))
    assert ("P/W" in tables(result)[1].head) == bool(watts) != bool(found.warnings)


@pytest.mark.parametrize(
    ("units", "scales", "expected"),
    [
        (("kV", "A"), {"voltage": 100}, ("W", 6e5)),
        (("V", "mV"), {"current": 10}, ("W", 0.06)),
        (("", "FS"), {"voltage": 1, "factors": [("I", 20)]}, ("W", 120)),
        (("V", "V"), {"factors": [("I", -1)]}, (None, -6)),
        (("A", "V"), {"voltage": 2, "current": 2}, (None, 24)),
    ],
)
def test_scale_factors(units, scales, expected):
    found = power(rescale(record(wave(2), wave(3), units), pairs=[(1, 2)], **scales))
    assert (found.unit, found.active) == (expected[0], pytest.approx(expected[1]))


def test_a_dead_current_has_no_phase_and_a_hole_is_not_bridged():
    dead = power(record(wave(230), 0 * TIME))
    assert (dead.active, dead.apparent, dead.phase, dead.power_factor) == (0, 0, None, None)
    holed = wave(5, -60)
    holed[200] = np.nan
    found = power(record(wave(230), holed))
    assert (found.active, found.phase) == pytest.approx((575, -60))
    assert "201:1234" in found.warnings[0]


@pytest.mark.parametrize("method", ["auto", "tiwls"])
def test_totals_of_three_phases(method):
    channels = [Channel(f"U{k}", "V", wave(230, -120 * k)) for k in range(3)]
    channels += [Channel(f"I{k}", "A", wave(k + 1, -120 * k - 30 * k)) for k in range(3)]
    recording = Recording(Path("a"), RATE, tuple(channels))
    total = measure(recording, pairs=[(1, 4), (2, 5), (3, 6)], method=method).total_power
    assert total.active == pytest.approx(230 * (1 + np.sqrt(3) + 1.5))
    assert total.reactive == pytest.approx(230 * (1 + 1.5 * np.sqrt(3)))
    assert (total.apparent, total.unit, total.phase) == (pytest.approx(1380), "W", None)
