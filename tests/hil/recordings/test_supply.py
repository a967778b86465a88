"""Which line is the fundamental: the user's nominal, the file's own, or a clean voltage."""

from pathlib import Path

import numpy as np
import pytest

from hil import InputError
from hil.readers import Channel, Recording, read_recording
from hil.recordings import follow, measure

RATE = 4000.0
ANGLE = 2 * np.pi * 50.1 * np.arange(1200) / RATE
NOISE = np.random.default_rng(0).normal(0, 1e-3, len(ANGLE))
VOLTAGE = Channel("U", "V", 325 * np.cos(ANGLE) + NOISE)
# By itself, this is a tone of 150.3 Hz.
NEUTRAL = Channel("N", "A", np.cos(3 * ANGLE) + NOISE)


def frequency(*channels, stated=None, **options):
    recording = Recording(Path("a.csv"), RATE, channels, nominal_frequency=stated)
    return measure(recording, channels=[len(channels)], **options).channels[0].frequency


def test_each_guide_names_the_fundamental():
    assert frequency(NEUTRAL) == pytest.approx(150.3)
    assert frequency(NEUTRAL, nominal=50) == pytest.approx(50.1)
    assert frequency(NEUTRAL, stated=50) == pytest.approx(50.1)
    assert frequency(VOLTAGE, NEUTRAL) == pytest.approx(50.1)
    assert frequency(VOLTAGE, NEUTRAL, stated=50, nominal=150) == pytest.approx(150.3)


def test_a_signal_of_its_own_is_not_guided():
    assert frequency(VOLTAGE, Channel("U2", "V", NEUTRAL.samples)) == pytest.approx(150.3)
    assert frequency(VOLTAGE, Channel("I", "A", np.cos(7.5 * ANGLE))) == pytest.approx(375.75)


def test_a_file_s_nominal_beyond_its_rate_is_passed_over():
    assert frequency(VOLTAGE, stated=3000) == pytest.approx(50.1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"nominal": -50}, "positive number"), ({"nominal": 50, "method": "4psf"}, "goes with")],
)
def test_a_nominal_that_cannot_serve(options, cause):
    with pytest.raises(InputError, match=cause):
        frequency(VOLTAGE, **options)


def test_the_command_takes_a_nominal(hil, tmp_path):
    np.savetxt(tmp_path / "n.csv", NEUTRAL.samples)
    status, out, _ = hil("analyze", tmp_path / "n.csv", "--rate", RATE, "--nominal", 50)
    assert (status, " 50.100" in out or " 50.0999" in out) == (0, True)


def test_a_restriking_fault_is_measured_and_tracked():
    cycles = ANGLE / (2 * np.pi)
    x = np.cos(ANGLE) + NOISE
    for strike in (3, 9):
        since = np.maximum(cycles - strike, 0)
        x += 0.6 * np.exp(-since / 3) * np.sin(2 * np.pi * since / 6)
    recording = Recording(Path("a.csv"), RATE, (Channel("U", "V", x),))
    (result,) = measure(recording).channels
    assert (result.frequency, result.remark) == (pytest.approx(50.1, abs=0.05), "not steady")
    assert np.nanmedian(follow(recording).curves[0].frequency) == pytest.approx(50.1, abs=0.5)


def test_a_generator_fault_leaves_every_channel_at_the_frequency_before_it(recordings):
    (recording,) = read_recording(recordings / "generator_bench_fault.csv")
    found = [each.frequency for each in measure(recording, channels=range(1, 11)).channels]
    assert found == pytest.approx([59.966] * 10, abs=0.05)


def test_real_mains_gets_no_warning(recordings):
    (recording,) = read_recording(recordings / "enf_whu_001_first10s.wav")
    assert measure(recording).channels[0].warnings == ()
