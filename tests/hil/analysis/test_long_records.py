"""Records that are fitted in stretches, made from closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hil.analysis import analyse_point, ran_on_samples, screen_record
from hil.analysis._timing import timer_skips
from hil.config import Analysis
from tests.hil.analysis.synthetic import bench_data, capture, make_bench, make_point, measure

POINT = make_point(50.0, L1={"voltage": 230, "current": {"fundamental": 4, "phase": -60}})
DATA, RATE, SIZE = bench_data(), 1024.0, 2**14


@pytest.fixture(autouse=True)
def short_stretches(monkeypatch):
    monkeypatch.setattr("hil.analysis._stretches.STRETCH", 2**11)


def made(size=SIZE, gain=1.0, lateness=0.0, of=("L1.voltage", "L1.current"), clock="clock"):
    """Those channels grow by `gain`, and are sampled so many seconds late."""
    options = {"rate": RATE, "size": size, "noise": 1e-6, "resolution": 1e-9, "clock": clock}
    record = capture(POINT, DATA, **options)
    ahead = capture(POINT, DATA, **options, start=0.0123 + 0.005)  # by a quarter of a cycle
    turn = math.tau * 50 * lateness
    channels = [
        replace(
            now, counts=np.rint(gain * (now.counts * np.cos(turn) + later.counts * np.sin(turn)))
        )
        if now.measures in of
        else now
        for now, later in zip(record.channels, ahead.channels, strict=True)
    ]
    return replace(record, channels=tuple(channels))


def test_a_source_that_wanders_in_frequency_and_level_is_measured_honestly():
    share = np.linspace(-0.5, 0.5, SIZE)
    # 0.04 rad of curvature: one fit over the whole record would lose 70 ppm of each amplitude.
    record = made(gain=1 + 100e-6 * share, lateness=0.04 / (math.tau * 50) * (2 * share) ** 2)
    found = measure(POINT, DATA, record, harmonics=3)
    assert found["L1.voltage_fundamental"].value == pytest.approx(230, rel=1e-6)
    power = found["L1.active_power"]
    assert power.value == pytest.approx(460, rel=2e-6)
    # The power drifts by 200 ppm, so its quarters lie at ±25 and ±75 ppm.
    type_a = math.hypot(*(line.standard_uncertainty for line in power.budget if line.type == "A"))
    expected = 460e-6 * np.std([-75, -25, 25, 75], ddof=1) / 2
    assert type_a == pytest.approx(expected, rel=0.01)


def test_noise_averages_over_the_whole_record():
    found = measure(POINT, DATA, made(), harmonics=3)  # with 1 mV a sample
    noise = {line.source: line for line in found["L1.voltage_fundamental"].budget}
    u = noise["noise in the fit of L1.voltage"].standard_uncertainty
    assert u == pytest.approx(1e-3 / math.sqrt(SIZE), rel=0.1)


def test_a_dip_in_the_middle_fails_the_point_and_says_where():
    gain = np.ones(SIZE)
    gain[9000:9200] = 0.9
    result = analyse_point(POINT, [made(gain=gain)], make_bench(DATA), Analysis(harmonics=3))
    assert result.status == "failed"
    assert "from 8 s: L1.voltage is not steady" in result.reason


@pytest.mark.parametrize("at", [150, 4000, 7800])
def test_an_edge_lost_in_mid_record_is_a_fault(at):
    record = made(8192, lateness=(np.arange(8192) >= at) / RATE, of=["L1.current"])
    fault = screen_record(POINT, record, make_bench(DATA))
    assert fault.kind == "sample offset"
    assert fault.may_pass


def test_skips_of_the_timer_are_found_and_no_others():
    def skips(seconds, clock):
        n = np.arange(20_000)
        record = made(len(n), lateness=seconds * (1 * (n > 5120) + (n > 15_360)), clock=clock)
        return timer_skips(POINT, record, make_bench(DATA))

    (notice,) = skips(100e-9, "voltage 1")
    assert notice.code == "timer_skip"
    assert notice.fields["times"] == pytest.approx([5, 15], abs=0.2)
    assert not skips(0, "voltage 1")
    assert not skips(100e-9, "clock")


def test_the_full_flickermeter_sees_what_the_start_of_a_record_does_not():
    flicker = {"depth": 0.894, "changes_per_minute": 39}  # a Pst of 1 in IEC 61000-4-15, table 5
    point = make_point(50.0, L1={"voltage": {"fundamental": 230, "flicker": flicker}})
    record = capture(point, DATA, rate=RATE, size=721 * 1024, noise=1e-6, resolution=1e-9)
    seconds = np.arange(721 * 1024) / RATE
    swing = np.sign(np.sin(math.tau * 39 / 120 * seconds + 1)) * 0.894 / 200
    counts = record.channels[0].counts * (1 + swing * np.where(seconds < 270, 1, 2))
    record = replace(record, channels=(replace(record.channels[0], counts=np.rint(counts)),))
    result = analyse_point(point, [record], make_bench(DATA), Analysis())
    assert result.quantities["L1.voltage_flicker_depth"].value == pytest.approx(0.894, rel=1e-3)
    assert 1.8 < result.quantities["L1.voltage_pst"].value < 2  # twice as deep for 3/4 of the time
    assert ran_on_samples(result.quantities["L1.voltage_pst"])
    assert [each.code for each in result.warnings] == ["flicker_not_periodic"]
