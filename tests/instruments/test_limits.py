import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import (
    ChannelSettings,
    Harmonic,
    Interharmonic,
    MeterSettings,
    Modulation,
    SettingsError,
    SourceSettings,
    check_source,
    meter_resolution,
    plan_meter,
    real_sample_rate,
)

V, A = "L1.voltage", "L1.current"


def source_range(name, fundamental, model="6105A", frequency=60, option=None, **more):
    settings = SourceSettings(frequency, {name: ChannelSettings(fundamental, **more)})
    return check_source(model, settings, current_option=option)[name]


@pytest.mark.parametrize(
    ("name", "fundamental", "more", "expected"),
    [
        (V, 230, {}, 360),
        (V, 180, {}, 180),
        (V, 1008, {}, 1008),
        (V, 230, {"model": "6100A"}, 336),
        (V, 100, {"range": 650}, 650),
        (A, 5, {}, 5),
        (A, 40, {"option": 50}, 50),
        # sin θ + sin(3θ + 180°)/10 peaks at 1.1; with 0° it peaks at 0.9.
        (V, 170, {"harmonics": (Harmonic(3, 17, 180),)}, 360),
        (V, 170, {"harmonics": (Harmonic(3, 17, 0),)}, 180),
        (V, 100, {"harmonics": (Harmonic(3, 55),)}, 360),  # 30 % of 180 V is 54 V
        (V, 175, {"flicker": Modulation(10, 8.8)}, 360),
    ],
)
def test_source_ranges(name, fundamental, more, expected):
    assert source_range(name, fundamental, **more) == expected


@pytest.mark.parametrize(
    ("name", "fundamental", "more", "message"),
    [
        (V, 2000, {}, "L1.voltage: the rms of 2000 V is above the limit of 1008 V"),
        (A, 40, {}, "L1.current: .* 21 A"),
        (A, 0.009, {}, "below the 0.01 A"),
        (V, -1, {}, "negative"),
        (V, math.nan, {}, "finite"),
        (V, 230, {"frequency": 1000}, "16 to 850 Hz"),
        (V, 230, {"range": 180}, "fixed range, 180 V"),
        (V, 230, {"range": 300}, "no 300 V range"),
        (V, 230, {"angle": 5}, "angle must be 0"),
        (V, 230, {"model": "5720A"}, "unknown calibrator model '5720A'"),
        ("L4.voltage", 230, {}, "unknown channel"),
        (V, 230, {"harmonics": (Harmonic(101, 1),)}, "2 to 100"),
        (V, 230, {"harmonics": (Harmonic(3, 1),) * 2}, "twice"),
        (V, 230, {"frequency": 400, "harmonics": (Harmonic(17, 1),)}, "not 6800 Hz"),
        (A, 60, {"option": 80, "harmonics": (Harmonic(51, 1),)}, "3000 Hz"),
        (V, 230, {"harmonics": (Harmonic(3, 1, fluctuating=True),)}, "given together"),
        (V, 230, {"flicker": Modulation(61, 1)}, "0 to 60 %"),
        (V, 230, {"interharmonics": (Interharmonic(83, 1),) * 3}, "at most 2"),
    ],
)
def test_source_refusals(name, fundamental, more, message):
    with pytest.raises(SettingsError, match=message):
        source_range(name, fundamental, **more)


def plan(**changes):
    request = {"peak": 325, "sample_rate": 8192, "samples": 8192, "highest_frequency": 2940}
    return plan_meter("3458A", **request | changes)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ("DCV", 1000, 10e-6, "SINT")),
        ({"peak": 0.8 * 2**0.5}, ("DCV", 1, 10e-6, "SINT")),
        ({"peak": 1.19}, ("DCV", 10, 10e-6, "SINT")),
        ({"peak": 1.19, "range": 1}, ("DCV", 1, 10e-6, "SINT")),
        ({"samples": 5120}, ("DCV", 1000, 26.5e-6, "DINT")),  # sin(x)/x = 0.99 at x = 0.245
        ({"memory": 151552, "highest_frequency": 60}, ("DCV", 1000, 100e-6, "DINT")),
        ({"sample_rate": 1e5, "samples": 100}, ("DCV", 1000, 1.4e-6, "SINT")),
        ({"sample_rate": 5e4, "highest_frequency": 2e4}, ("DSDC", 1000, 2e-9, "SINT")),
        ({"aperture": 6.04e-6}, ("DCV", 1000, 6e-6, "SINT")),
    ],
)
def test_meter_choices(changes, expected):
    assert plan(**changes) == MeterSettings(*expected)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"samples": 10241}, "memory, which holds 10240 as SINT"),
        ({"format": "DINT"}, "holds 5120 as DINT"),
        ({"samples": 0}, "whole number"),
        ({"peak": 1100}, "peak input"),
        ({"range": 100}, "overloads the 100 V range"),
        ({"range": 3}, "no 3 V range"),
        ({"peak": 900, "highest_frequency": 2e5}, "V·Hz"),
        ({"highest_frequency": 4096}, "alias"),
        ({"sample_rate": 2e5}, "too short"),
        ({"sample_rate": 0}, "at least"),
        ({"sample_rate": 6e4, "function": "DSDC"}, "too short"),
        ({"sample_rate": 6e4, "format": "DINT", "samples": 10}, "too short"),
        ({"aperture": 50e-6}, "too long for SINT"),
        ({"aperture": 120e-6, "samples": 10}, "too long for 8192 S/s"),
        ({"aperture": 1e-7}, "500 ns to 1 s"),
        ({"function": "DSDC", "aperture": 1e-5}, "fixed aperture"),
    ],
)
def test_meter_refusals(changes, message):
    with pytest.raises(SettingsError, match=message):
        plan(**changes)


@given(st.floats(1, 1e5), st.floats(1e-3, 0.49), st.floats(0, 1000), st.integers(1, 10240))
def test_a_free_choice_always_fits(rate, share, peak, samples):
    chosen = plan(peak=peak, sample_rate=rate, samples=samples, highest_frequency=share * rate)
    x = math.pi * share * rate * chosen.aperture
    assert math.sin(x) / x > 0.99
    assert chosen.aperture + 8.5e-6 < 1 / rate
    assert peak <= 1.2 * chosen.range
    assert samples * chosen.bytes_per_sample <= 20480


def test_real_rates():
    assert real_sample_rate("3458A", 8192) == pytest.approx(1 / 122.1e-6, rel=1e-15)
    assert real_sample_rate("33500B", 8192) == 8192
    assert real_sample_rate("33500B", 1e4 / 3) == 3333.333333


def test_resolution():
    assert meter_resolution("3458A", MeterSettings("DCV", 10, 1e-5, "SINT")) == 24 / 2**16
    assert meter_resolution("3458A", MeterSettings("DCV", 10, 1e-5, "DINT")) == 24 / 2**18
