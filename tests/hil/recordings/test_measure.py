from pathlib import Path

import numpy as np
import pytest

from hil import InputError
from hil.readers import Channel, Gap, Recording
from hil.recordings import measure, parse_span

RATE = 5000.0


def tone(size=1234, frequency=50.3, phase=30.0):
    angle = 2 * np.pi * frequency * np.arange(size) / RATE + np.radians(phase)
    return 0.5 + np.sqrt(2) * (10 * np.cos(angle) + np.cos(3 * angle + 1))


def record(*columns, rate=RATE, **more):
    channels = tuple(Channel(f"U{n}", "V", x) for n, x in enumerate(columns, 1))
    return Recording(Path("a.csv"), rate, channels, **more)


@pytest.mark.parametrize("options", [{}, {"method": "3psf", "frequency": 50.3}])
def test_values_are_free_of_part_cycle_error(options):
    (result,) = measure(record(tone()), **options).channels
    assert result.frequency == pytest.approx(50.3, abs=1e-7)
    assert result.rms == pytest.approx(np.sqrt(0.25 + 100 + 1), rel=1e-8)
    assert result.fundamental_rms == pytest.approx(10, rel=1e-8)
    assert result.phase == pytest.approx(30, abs=1e-5)
    assert result.thd == pytest.approx(10, rel=1e-6)
    assert result.warnings == ()


def test_thd_counts_the_orders_up_to_50():
    angle = 2 * np.pi * 50 * np.arange(4000) / 10_000
    shares = {1: 1.0, 2: 0.02, 41: 0.04, 50: 0.04, 51: 0.1}
    x = sum(share * np.cos(order * angle) for order, share in shares.items())
    (result,) = measure(record(x, rate=10_000.0), method="3psf", frequency=50).channels
    assert result.thd == pytest.approx(6)  # √(2² + 4² + 4²)


def test_rms_includes_what_the_fit_leaves():
    noise = np.random.default_rng(0).normal(0, 2, 5000)
    (result,) = measure(record(tone(5000) + noise)).channels
    assert result.rms == pytest.approx(np.sqrt(101.25 + 4), rel=5e-3)
    assert result.fundamental_rms == pytest.approx(10, rel=1e-2)


def test_wandering_frequency_keeps_its_levels():
    t = np.arange(24_000) / 400
    angle = 2 * np.pi * 50 * t + 2 * np.sin(2 * np.pi * t / 40)
    (result,) = measure(record(np.cos(angle) + 0.03 * np.cos(3 * angle), rate=400)).channels
    assert result.fundamental_rms == pytest.approx(np.sqrt(0.5), rel=1e-4)
    assert result.rms == pytest.approx(np.sqrt(0.5 * 1.0009), rel=1e-4)
    assert result.thd == pytest.approx(3, rel=1e-2)
    assert result.phase == pytest.approx(0, abs=0.1)
    assert any("moves between 49.95" in warning for warning in result.warnings)


def test_flag_dead_and_noise_channels_do_not_stop_the_rest():
    flag = np.float64(np.arange(1234) > 600)
    noise = np.random.default_rng(1).normal(size=1234)
    result = measure(record(np.zeros(1234), flag, np.full(1234, np.nan), noise, tone()))
    assert [c.rms is None for c in result.channels] == [True, True, True, True, False]
    words = ["constant at 0", "flag", "no values", "not measured"]
    for channel, word in zip(result.channels, words, strict=False):
        assert word in channel.warnings[-1]


def test_gap_is_never_bridged():
    x = np.delete(tone(), slice(300, 317))
    result = measure(record(x, gaps=(Gap(300, "a gap at line 301"),)))
    assert (result.first_sample, result.samples) == (300, 917)
    assert result.channels[0].frequency == pytest.approx(50.3, abs=1e-7)
    assert "line 301" in result.as_json()["channels"][0]["warnings"][0]


def test_phases_share_one_instant():
    holed = tone()
    holed[100] = np.nan
    late = Channel("late", "V", tone(phase=30 + 360 * 50.3 * 1e-3), delay=1e-3)
    recording = Recording(Path("a"), RATE, (Channel("holed", "V", holed), late))
    first, second = measure(recording).channels
    assert (first.phase, second.phase) == pytest.approx((30, 30), abs=1e-5)
    assert "101:1234" in first.warnings[0]


def test_choice_of_channels_and_samples():
    result = measure(record(tone(), tone(), tone()), channels=["u3", 1], span=parse_span("-500:"))
    assert [channel.number for channel in result.channels] == [3, 1]
    assert (result.first_sample, result.samples) == (734, 500)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"channels": [0]}, r"no channel '0'; its channels are 1 \(U1\)"),
        ({"span": slice(2000, None)}, "none of its 1,234"),
        ({"method": "fft"}, "choose from auto"),
        ({"frequency": 50}, "goes with `method` 3psf"),
        ({"method": "3psf", "frequency": -1}, "positive"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        measure(record(tone()), **options)
