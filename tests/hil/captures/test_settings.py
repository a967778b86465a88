import math

import pytest

from hil.acquisition import ImpossibleSetting
from hil.captures import build_point, preview, summarise
from tests.hil.benches import POWER, bench

BENCH = bench()


def voltage(**keys):
    return {"L1": {"voltage": {"fundamental": 230} | keys}}


def test_the_summary_gives_the_timer_rate_cycles_resolution_and_memory():
    capture = {"sample_rate": 8192, "samples": 4096, "aperture": 10e-6, "format": "SINT"}
    summary = summarise(build_point(POWER | {"capture": capture}), bench(timer=True))
    period = 122.1e-6  # 1/8192 s on the timer's 100 ns grid
    assert summary.step.sample_rate == pytest.approx(1 / period, rel=1e-12)
    assert summary.cycles == pytest.approx(4096 * period * 53)
    volts, amperes = summary.meters
    assert (volts.range, volts.memory_used, volts.memory) == (1000, 8192, 148 * 1024)
    assert volts.resolution == pytest.approx(2100 / 2**16)
    ohms = BENCH.shunt_named(amperes.shunt).resistance.value
    assert (amperes.resolution, amperes.unit) == (pytest.approx(2.4 / 2**16 / ohms), "A")


@pytest.mark.parametrize(
    ("changes", "setting"),
    [
        ({"frequency": 5}, "frequency"),
        ({"frequency": -5}, "frequency"),
        ({"capture": {"sample_rate": 2e5}}, "capture.sample_rate"),
        ({"capture": {"sample_rate": 3e5}}, "capture.sample_rate"),
        ({"capture": {"sample_rate": 100}}, "capture.sample_rate"),
        ({"capture": {"sample_rate": 107, "samples": 32}}, "capture.sample_rate"),
        ({"capture": {"samples": 10**6}}, "capture.samples"),
        ({"capture": {"samples": 100}}, "capture.samples"),
        ({"capture": {"repeats": 1.5}}, "capture.repeats"),
        ({"capture": {"aperture": 1e-3}}, "capture.aperture"),
        ({"capture": {"voltage_range": 10}}, "capture.voltage_range"),
        ({"capture": {"shunt_range": 0.1}}, "capture.shunt_range"),
        (voltage(fundamental=2000), "L1.voltage.fundamental"),
        (voltage(fundamental=900), "L1.voltage.fundamental"),
        (voltage(dc=600), "L1.voltage.dc"),
        (voltage(source_range=23), "L1.voltage.source_range"),
        (voltage(harmonics=[{"order": 3, "percent": 200}]), "L1.voltage.harmonics"),
        (voltage(interharmonics=[{"frequency": 5, "percent": 1}]), "L1.voltage.interharmonics"),
        (voltage(interharmonics=[{"frequency": 53, "percent": 1}]), "L1.voltage.interharmonics"),
        (voltage(interharmonics=[{"frequency": 53.2, "percent": 1}]), "capture.samples"),
        (
            voltage(
                harmonics=[{"order": 3, "percent": 5, "fluctuating": True}],
                modulation={"depth": 10, "frequency": 40},
            ),
            "L1.voltage.modulation",
        ),
        ({"L1": {"current": {"fundamental": 5, "shunt": "none"}}}, "L1.current.shunt"),
        ({"L2": {"voltage": 230}}, "L2.voltage"),
    ],
)
def test_a_refusal_names_the_setting_at_fault(changes, setting):
    with pytest.raises(ImpossibleSetting) as refusal:
        summarise(build_point(POWER | changes), BENCH)
    assert refusal.value.setting == setting


def test_the_preview_counts_a_current_from_its_own_voltage():
    current = {"fundamental": 2, "phase": 30, "dc": 0.5}
    current["harmonics"] = [{"order": 3, "percent": 10, "phase": 180}]
    time, waves = preview(build_point(POWER | {"L2": {"voltage": 100, "current": current}}))
    assert time[-1] == pytest.approx(2 / 53)
    assert waves["L2.voltage"][0] == pytest.approx(-100 * math.sqrt(1.5))
    # At -90° the fundamental is in its trough, and so is a third harmonic turned by 180°.
    assert waves["L2.current"][0] == pytest.approx(0.5 - 2.2 * math.sqrt(2))
