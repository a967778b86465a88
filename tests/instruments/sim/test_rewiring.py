"""Meters moved to another channel, as a bench's calibration of itself needs."""

import pytest

from instruments.sim import DividerSpec, Stated

from .rig import Rig, V, meter_response, phasor


def test_two_meters_on_one_voltage_differ_by_their_poles():
    rig = Rig()
    rig.bench.connect_meter("I", "L1.voltage")
    rig.power(volts=0.8)
    u, i = map(phasor, rig.capture())
    assert i / u == pytest.approx(meter_response(50, 120e3) / meter_response(50, 36e3), rel=1e-6)


def test_a_voltage_meter_leaves_its_divider_behind_to_read_a_shunt():
    rig = Rig(u={"divider": DividerSpec(Stated(100))})
    rig.bench.connect_meter("U", "L1.current")
    rig.bench.connect_shunt("U", "5 A")
    rig.power()
    assert abs(phasor(rig.capture()[0])) == pytest.approx(0.8, rel=1e-5)


@pytest.mark.parametrize(("divided", "reading"), [(True, -0.05), (False, -5)])
def test_dc_alone_with_or_without_the_divider(divided, reading):
    rig = Rig(u={"divider": DividerSpec(Stated(100))})
    rig.bench.connect_meter("U", None, divided=divided)
    rig.power(f"{V}:RANG 0,23;MHAR:HARM1 0,0;HARM0 -5,0")
    assert rig.capture()[0] == pytest.approx(reading, abs=1e-6)


def test_leads_do_not_move_with_the_output_on(live):
    with pytest.raises(ValueError, match="output on"):
        live.bench.connect_meter("I", "L1.voltage")
