"""Records written from closed forms, each with one fault."""

import cmath
import math
from datetime import UTC, datetime

import numpy as np
import pytest

from hil.analysis import screen_record
from hil.storage import ChannelRecord, Record
from tests.hil.benches import POWER, bench, plan

RATE, SIZE, HERTZ = 8192, 4096, 53.001
TIME = np.arange(SIZE) / RATE
BENCH, POINT = bench(), plan(POWER).points[0]


def sine(rms, degrees, pole, time=TIME):
    gain = 1 / (1 + 1j * HERTZ / pole)
    angle = math.tau * HERTZ * time + math.radians(degrees) + cmath.phase(gain)
    return math.sqrt(2) * rms * np.sin(angle)


VOLTS, SHUNT = sine(230, 17, 36.9e3), sine(0.8, 17 - 60, 117e3)


def screened(volts=VOLTS, shunt=SHUNT):
    noise = np.random.default_rng(1).normal(0, 3e-6, (2, SIZE))
    channels = []
    for row, (kind, signal, full) in enumerate([("voltage", volts, 1e3), ("current", shunt, 1.0)]):
        relative = signal / full + noise[row]
        counts = np.where(abs(relative) > 1.2, 2**31 - 1, relative * 1e9).astype(np.int32)
        setup = (full / 1e9, "DCV", full, 1e-5, "DINT", 36.0, "5 A" if row else None)
        channels.append(ChannelRecord(f"{kind} meter", f"L1.{kind}", counts, *setup))
    record = Record("power", 1, datetime.now(UTC), RATE, "clock", True, tuple(channels))
    return screen_record(POINT, record, BENCH)


@pytest.mark.parametrize(
    "volts",
    [VOLTS, VOLTS * 1.005, VOLTS + 0.05 * np.sin(math.tau * 60 * TIME), sine(230, 17.5, 36.9e3)],
    ids=["clean", "source error", "hum", "phase error"],
)
def test_a_usable_record_passes(volts):
    assert screened(volts) is None


@pytest.mark.parametrize(
    ("signals", "kind", "detail"),
    [
        ({"volts": 0 * VOLTS}, "open lead", "L1.voltage"),
        ({"volts": 0 * VOLTS, "shunt": 0 * SHUNT}, "open lead", "L1.voltage"),
        ({"shunt": SHUNT / 4}, "wrong shunt", "'20 A'"),
        ({"shunt": SHUNT * 5}, "overload", "shunt '5 A'"),
        ({"shunt": -SHUNT}, "reversed polarity", "L1.current"),
        ({"volts": SHUNT, "shunt": VOLTS}, "swapped meters", "L1.voltage and L1.current"),
        ({"volts": VOLTS * 0.9}, "far from set point", "90 %"),
        ({"volts": VOLTS * 1.025}, "far from set point", "102.5 %"),
        ({"shunt": sine(0.8, 17 - 50, 117e3)}, "far from set point", "+10°"),
        ({"shunt": sine(0.8, -43, 117e3, TIME + 1 / RATE)}, "sample offset", "1 sample"),
        ({"shunt": sine(0.8, -43, 117e3, TIME - 3 / RATE)}, "sample offset", "3 sample"),
        ({"volts": VOLTS * (1 - 1e-3 * np.exp(-TIME / 0.2))}, "unsettled source", "L1.voltage"),
    ],
)
def test_a_fault_is_named(signals, kind, detail):
    fault = screened(**signals)
    assert (fault.kind, detail in fault.text) == (kind, True), fault
