import math

import pytest

from hil.studies import Runner, find_study


def test_a_self_calibration_brings_power_at_pf_half_within_80_ppm():
    (table,) = find_study("selfcal").run(Runner(1, seed=5, jobs=1)).tables
    name, _, before, after, _, error_over_u = table.rows[0]
    # Two poles, each known to 30 % as a rectangle, turn the angle at 53 Hz.
    angle = 0.3 / math.sqrt(3) * math.hypot(53 / 36e3, 53 / 120e3)
    assert name == "L1.active_power"
    assert before == pytest.approx(1.96 * math.sin(math.pi / 3) * angle * 1e6, rel=0.05)
    # Less than the two gains of the data sheet would be a claim to an absolute gain.
    assert 1.96 * 0.5 * math.hypot(29, 29) < after <= 80
    assert error_over_u < 3
