"""A real 3458A, sampling a Josephson staircase on its 1 V range, against our defaults."""

import math

import numpy as np
import pytest

from hil.readers import read_recording

from .synthetic import capture, make_point, measure, silent_bench_data

VOLTS_A_JUNCTION = 70e9 * 6.62607015e-34 / (2 * 1.602176634e-19)
LEVELS = VOLTS_A_JUNCTION * np.array([-6909, -5584, -2134, 2134, 5584, 6909])


@pytest.fixture
def plateaus(recordings):
    """The mean reading at each level, from the 5th to the 16th sample of every plateau."""
    (recording,) = read_recording(recordings / "twm_3458a")
    volts = recording.channels[0].samples
    means = []
    for level in LEVELS:
        edges = np.flatnonzero(np.diff(np.abs(volts - level) < 1e-4, prepend=False, append=False))
        starts = [start for start, stop in edges.reshape(-1, 2) if stop - start >= 16]
        assert len(starts) > 100
        means.append(np.mean([volts[start + 4 : start + 16] for start in starts]))
    return np.array(means)


@pytest.fixture
def assumed():
    """What is stated of a sine of 1 V peak at that aperture, if the bench file says nothing."""
    point, data = make_point(L1={"voltage": math.sqrt(0.5)}), silent_bench_data()
    data["meter"][0]["range"][0]["range"] = 1
    record = capture(point, data, size=512)
    data["meter"][0]["range"] = []
    return measure(point, data, record, harmonics=3)


def limit(quantity, influence):
    (line,) = (line for line in quantity.budget if line.source.endswith(f": {influence}"))
    return math.sqrt(3) * line.standard_uncertainty


def test_its_gain_error_is_within_the_apertures_share_alone(plateaus, assumed):
    error = np.polyfit(LEVELS, plateaus, 1)[0] - 1
    assert error == pytest.approx(10.7e-6, abs=0.5e-6)
    fundamental = assumed["L1.voltage_fundamental"]
    assert error < limit(fundamental, "gain against aperture") / fundamental.value


def test_its_non_linearity_is_within_the_defaults(plateaus, assumed):
    departures = plateaus - np.polyval(np.polyfit(LEVELS, plateaus, 1), LEVELS)
    assert 1.4e-6 < np.abs(departures).max() < limit(assumed["L1.voltage_fundamental"], "linearity")
    cube, square, *_ = np.polyfit(LEVELS, plateaus, 3)
    assert square == pytest.approx(2.9e-6, abs=0.3e-6)
    # sin² holds half its size of the second harmonic, and sin³ a quarter of the third.
    for order, peak in ((2, square / 2), (3, cube / 4)):
        assert abs(peak) / math.sqrt(2) < assumed[f"L1.voltage_h{order}"].interval[1]
