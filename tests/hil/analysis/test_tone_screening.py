"""Records from closed forms, made with one waveform and screened as another."""

from dataclasses import replace

import numpy as np
import pytest

from hil.analysis import screen_record

from .synthetic import bench_data, capture, drawn, make_bench, make_point

DATA = bench_data()
BENCH = make_bench(DATA)


def point(dc=2.0, third=10.0, phase=30.0, depth=20.0, rate=7.0, tone=11.5, at=83.0, **more):
    voltage = {
        "fundamental": 230,
        "dc": dc,
        "harmonics": [
            {"order": 2, "percent": 3, "phase": -100},
            {"order": 3, "percent": third, "phase": phase, "fluctuating": True},
        ],
        "modulation": {"depth": depth, "frequency": rate},
        "interharmonics": [{"frequency": at, "amplitude": tone}],
    }
    return make_point(L1={"voltage": voltage | more})


def screened(wanted, made, data=DATA, bench=BENCH, **options):
    options = {"size": 4096, "noise": 3e-6, "resolution": 1e-9} | options
    return screen_record(wanted, capture(made, data, **options), bench)


@pytest.mark.parametrize(
    ("made", "words"),
    [
        ({"tone": 26.45}, "inter-harmonic at 83 Hz is 26.45 V, not 11.5 V"),
        ({"tone": 0}, "inter-harmonic at 83 Hz is"),
        ({"tone": 12.1}, "is 12.1 V, not 11.5 V"),
        ({"at": 131}, "inter-harmonic at 83 Hz is"),
        ({"third": 10.4}, "harmonic 3 is 23.92 V, not 23 V"),
        ({"phase": 36}, "harmonic 3 is +6° from its set phase"),
        ({"depth": 40}, "side band of harmonic 3 is 4.6 V, not 2.3 V"),
        ({"rate": 7.5}, "modulation is at 7.5 Hz, not 7 Hz"),
        ({"dc": 0}, "not 2 V"),
        ({"dc": -2}, "the DC is -2 V"),
    ],
)
def test_a_tone_far_from_its_setting_fails_but_blames_no_lead(made, words):
    fault = screened(point(), point(**made))
    assert (fault.kind, words in fault.text) == ("wrong waveform", True), fault
    assert not any([fault.suggests_wrong_connection, fault.may_pass, fault.doubts_shunt])


@pytest.mark.parametrize(
    "made",
    [{}, {"tone": 11.7}, {"third": 10.15}, {"phase": 31.5}, {"dc": 2.15}, {"at": 83.04}],
    ids=str,
)
def test_a_tone_within_the_limits_passes(made):
    assert screened(point(), point(**made)) is None


def test_the_limits_are_the_benchs():
    loose = make_bench(DATA | {"limits": {"amplitude_error_percent": 10, "phase_error": 10}})
    assert screened(point(), point(third=10.8, phase=38), bench=loose) is None


def test_a_lone_channel_that_is_reversed_is_named():
    record = capture(point(), DATA, size=4096, resolution=1e-9)
    (channel,) = record.channels
    record = replace(record, channels=(replace(channel, counts=-channel.counts),))
    fault = screen_record(point(), record, BENCH)
    assert (fault.kind, fault.suggests_wrong_connection) == ("reversed polarity", True)


def test_what_the_source_may_add_on_its_range_passes():
    """0.03 V is 0.008 % of the 360 V range, and 0.1 V is 0.01 % of the 1008 V one."""
    assert screened(point(tone=0.01, dc=0.01), point(tone=0.04, dc=-0.1)) is None
    assert screened(point(tone=0.01), point(tone=0.1)).kind == "wrong waveform"
    assert screened(point(tone=0.01, source_range=1008), point(tone=0.1)) is None


@pytest.mark.parametrize("seed", range(12))
def test_faint_tones_in_noise_raise_no_alarm(seed):
    """5 V on a noisy 1000 V range, with tones from under the noise to well above it."""
    rng = np.random.default_rng(seed)
    size = 0.0005 * 1.7**seed
    voltage = {
        "fundamental": 5,
        "dc": size,
        "harmonics": [{"order": 60, "amplitude": size, "phase": 77, "fluctuating": True}],
        "modulation": {"depth": 50, "frequency": 9},
        "interharmonics": [{"frequency": 3777, "amplitude": size}],
    }
    wanted = make_point(L1={"voltage": voltage})
    options = {"noise": 3e-5, "slip": 480e-6, "frequency": 53.005, "rng": rng}
    assert screened(wanted, wanted, drawn(DATA, rng), **options) is None


def test_a_harmonic_larger_than_its_fundamental_on_a_clock_that_is_off():
    wave = {"fundamental": 20, "harmonics": [{"order": 70, "percent": 150, "phase": 10}]}
    wanted = make_point(L1={"voltage": wave})
    assert screened(wanted, wanted, frequency=53.008, size=8192) is None


@pytest.mark.parametrize("seed", range(4))
def test_side_bands_that_the_record_cannot_resolve_are_not_judged(seed):
    slow = point(depth=80, rate=0.1)
    assert screened(slow, slow, start=seed * 1.7, rng=np.random.default_rng(seed)) is None


def test_side_bands_one_bin_away_are_judged():
    assert screened(point(rate=2), point(rate=2, depth=30)).kind == "wrong waveform"


def test_a_recorded_shape_may_add_to_a_set_harmonic_only_in_the_simulator():
    shapes = {"L1.voltage": [(0, 0), (0.02, 30)]}
    added = {"recording": {"file": "mains.csv", "channels": {"L1.voltage": "U"}, "shapes": shapes}}
    for visa, passes in (("simulated", True), ("@py", False)):
        bench = make_bench(DATA | {"visa": visa, "simulation": added})
        assert (screened(point(), point(third=12), bench=bench) is None) == passes


def test_noise_beyond_the_sources_specification_raises_no_alarm():
    """Each harmonic's noise is 16 mV, and the source's tolerance 2 to 7 mV."""
    harmonics = [{"order": order, "amplitude": 0.02} for order in range(2, 20)]
    wanted = make_point(L1={"voltage": {"fundamental": 20, "harmonics": harmonics}})
    assert screened(wanted, wanted, noise=1e-3) is None


def test_a_meter_whose_bandwidth_is_hardly_known_raises_no_alarm():
    """At 3.7 kHz a pole at 9 kHz takes 7.6 % off, and one at 13 kHz 3.8 %."""
    believed, true = bench_data(), bench_data()
    believed["meter"][0]["range"][0]["pole"] = {"value": 13e3, "u": 3e3}
    true["meter"][0]["range"][0]["pole"] = {"value": 9e3, "u": 0}
    wave = {"fundamental": 230, "harmonics": [{"order": 70, "percent": 20}]}
    wanted = make_point(L1={"voltage": wave})
    assert screened(wanted, wanted, true, make_bench(believed)) is None
