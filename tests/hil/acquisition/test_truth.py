import math

import numpy as np
import pytest

from hil.acquisition import true_quantities
from instruments.sim import ChannelTruth, Modulation, Terminals, Tone


def test_the_truth_agrees_with_integration_over_time():
    swing = Modulation("fluctuation", 0.3, 5.0, "SIN", 0.5, (3,))
    voltage = ChannelTruth(2.0, (Tone(50, 100, 0.2, 1), Tone(150, 20, 1.1, 3)), swing)
    current = ChannelTruth(0.1, (Tone(50, 4, -0.5, 1), Tone(150, 1, 0.4, 3)), swing)
    truth = true_quantities(Terminals(50, {"L1.voltage": voltage, "L1.current": current}), 5)

    angle = 2 * np.pi * 50 * np.arange(4000) / 4000
    envelope = 1 + 0.3 * np.sin(angle / 10)
    v = 2 + 2**0.5 * (100 * np.sin(angle + 0.2) + 20 * envelope * np.sin(3 * angle + 1.1))
    i = 0.1 + 2**0.5 * (4 * np.sin(angle - 0.5) + envelope * np.sin(3 * angle + 0.4))
    expected = {
        "L1.voltage_rms": np.sqrt(np.mean(v**2)),
        "L1.active_power": np.mean(v * i),
        "L1.apparent_power": np.sqrt(np.mean(v**2) * np.mean(i**2)),
        "L1.reactive_power": 400 * math.sin(0.7),
        "L1.phase": math.degrees(-0.7),
        "L1.voltage_thd": 20,
        "L1.voltage_h3_phase": math.degrees(1.1 - 3 * 0.2),
    }
    assert {name: truth[name][0] for name in expected} == pytest.approx(expected, rel=1e-12)
