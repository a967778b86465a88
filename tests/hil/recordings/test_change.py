import re
from pathlib import Path

import numpy as np
import pytest

from hil.readers import Channel, Recording, read_recording
from hil.recordings import folded_warnings, measure

RATE, SIZE, AT = 2000.0, 3000, 1830
N = np.arange(SIZE)
AFTER = N >= AT


def tone(turns=0.0):
    angle = 2 * np.pi * (49.8 * N / RATE + turns)
    return np.cos(angle) + 0.05 * np.cos(3 * angle)


def noise(rms, seed=0):
    return np.random.default_rng(seed).normal(0, rms, SIZE)


def record(*columns, unit="V"):
    channels = tuple(Channel(f"U{n}", unit, x) for n, x in enumerate(columns, 1))
    return Recording(Path("a.csv"), RATE, channels)


def span_in(warning):
    start, stop = warning.fields["span"]
    assert f"`span` {start}:{stop} is steady" in warning
    return slice(start, stop)


EVENTS = {
    "dip": tone() * np.where(AFTER, 0.5, 1),
    "small step": tone() * np.where(AFTER, 1.01, 1),
    "outage": tone() * ~AFTER,
    "phase jump": tone(0.05 * AFTER),
    "frequency step": tone(AFTER * (N - AT) / RATE),
    "offset": tone() + 0.3 * AFTER,
    "spike": tone() + 0.5 * (N == AT),
    "fault": tone() * (1 + 20 * (AFTER & (N < AT + 160))) + 15 * AFTER * np.exp(-abs(N - AT) / 60),
}


@pytest.mark.parametrize("event", EVENTS)
def test_one_warning_gives_the_place_and_a_steady_span(event):
    recording = record(EVENTS[event] + noise(1e-4))
    (warning,) = measure(recording).channels[0].warnings
    assert int(re.search(r"near sample (\d+)", warning)[1]) == pytest.approx(AT, abs=20)
    span = span_in(warning)
    assert (span.start, AT / 2 < span.stop <= AT) == (0, True)
    (again,) = measure(recording, span=span).channels
    assert again.warnings == ()
    assert (again.frequency, again.fundamental_rms) == pytest.approx((49.8, 0.5**0.5), rel=1e-4)


def test_places_count_from_the_start_of_the_file():
    (result,) = measure(record(EVENTS["dip"]), span=slice(500, None), method="4psf").channels
    (warning,) = result.warnings
    assert f"near sample {AT} (0.915 s)" in warning
    assert span_in(warning).start == 500


def test_drift_is_not_given_a_place():
    (warning,) = measure(record(tone((N / RATE) ** 2 / 4) + noise(1e-4))).channels[0].warnings
    assert "throughout" in warning
    assert "`track`" in warning
    low, high = map(float, re.search(r"moves between (\S+) and (\S+) Hz", warning).groups())
    assert (low, high) == pytest.approx((49.8, 49.8 + 0.75), abs=0.05)


@pytest.mark.parametrize("rms", [0, 1e-5, 1e-2, 0.3])
def test_a_steady_noisy_record_gets_no_warning(rms):
    result = measure(record(*(2 + tone(seed / 7) + noise(rms, seed) for seed in range(5))))
    assert folded_warnings(result) == []


def test_coloured_noise_and_a_steady_tone_nearby_are_no_change():
    coloured = [tone() + np.convolve(noise(0.1, seed), np.ones(6), "same") for seed in range(4)]
    beating = tone() + 0.05 * np.cos(2 * np.pi * 55 * N / RATE) + noise(1e-3)
    assert folded_warnings(measure(record(*coloured, beating))) == []


def test_many_channels_share_a_line():
    result = measure(record(*(tone(k / 3) * (1 - AFTER / (k + 2)) for k in range(4)), 0 * N, 0 * N))
    changes, dead = folded_warnings(result)
    assert changes.startswith("channels 1-4: not steady")
    assert span_in(changes).stop <= AT
    assert dead == "U5, U6: not measured: it is constant at 0"


def test_magnitudes_and_angles_get_no_numbers():
    jitter = 0.1 * ((N % 400 < 40) - 0.1) + noise(1e-3)
    assert measure(record(40 + jitter)).channels[0].remark == "level"
    assert measure(record(N * 1.3 % 360 - 180, unit="°")).channels[0].frequency is None
    (ripple,) = measure(record(400 + tone())).channels
    assert (ripple.frequency, ripple.remark) == (pytest.approx(49.8), "mostly DC")


@pytest.mark.parametrize(
    ("name", "channel", "fault", "hertz", "rms"),
    [
        ("generator_bench_fault.csv", 1, 160, 59.9659, 142.1765),
        ("line_fault_2001_binary.cfg", 9, 970, 49.8876, 167278.7),
    ],
)
def test_real_faults(recordings, name, channel, fault, hertz, rms):
    """The places and the values before the fault are the manifest's."""
    (recording,) = read_recording(recordings / name)
    (result,) = measure(recording, channels=[channel]).channels
    (warning,) = result.warnings
    assert result.change.sample == pytest.approx(fault, abs=5)
    (steady,) = measure(recording, channels=[channel], span=span_in(warning)).channels
    assert steady.warnings == ()
    assert (steady.frequency, steady.rms) == pytest.approx((hertz, rms), rel=2e-4)
