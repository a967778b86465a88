import subprocess
import sys
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil.report import deviation, quantity_label, round_result
from tests.hil.report.runs import QUANTITIES, quantity


@pytest.mark.parametrize(
    ("value", "uncertainty", "expected"),
    [
        (10.05762, 0.027, ("10.058", "0.027")),  # GUM 7.2.6
        (1.23456, 0.0996, ("1.23", "0.10")),
        (1.23456, 0.0994, ("1.235", "0.099")),
        (2, 0.5, ("2.00", "0.50")),
        (123456.7, 1250, ("123500", "1300")),
        (-0.00001, 0.02, ("0.000", "0.020")),
        (3e-9, 1.04e-9, ("0.0000000030", "0.0000000010")),
        (0.1 + 0.2, 0, ("0.3", "0")),
    ],
)
def test_rounding(value, uncertainty, expected):
    assert round_result(value, uncertainty) == expected


@given(st.floats(-1e9, 1e9), st.floats(1e-30, 9))
def test_two_digits_are_kept_and_the_value_matches(value, uncertainty):
    shown, expanded = (Decimal(text) for text in round_result(value, uncertainty))
    assert len(expanded.as_tuple().digits) == 2
    assert shown.as_tuple().exponent == expanded.as_tuple().exponent
    assert float(expanded) == pytest.approx(uncertainty, rel=0.05, abs=0)
    assert abs(shown - Decimal(str(value))) <= expanded / 20


@pytest.mark.parametrize(
    ("name", "error", "uncertainty", "unit"),
    [
        ("frequency", 412.345 / 53, 70.4 / 53, "µHz/Hz"),
        ("L1.current_rms", -18, 28, "µA/A"),
        ("L1.active_power", -20, 20, "µW/VA"),
        ("L1.phase", -0.0012, 0.00045, "°"),
        ("L1.voltage_thd", 0.00012, 0.00031, "%"),
        ("L1.voltage_h2", 0.777, 0.52, "mV"),
        ("L1.power_factor", -0.4, 1.2, "10⁻⁶"),
    ],
)
def test_errors_come_in_fitting_units(name, error, uncertainty, unit):
    found = deviation(name, QUANTITIES)
    assert (found.value, found.expanded_uncertainty) == pytest.approx((error, uncertainty))
    assert found.unit == unit


def test_an_angle_error_goes_the_short_way_round():
    found = deviation("L1.phase", {"L1.phase": quantity(-179.999, "deg", 180, 1)})
    assert found.value == pytest.approx(0.001)


def test_rounding_dust_in_a_setpoint_is_no_base_for_a_relative_error():
    name = "total.voltage_zero_sequence"
    found = deviation(name, {name: quantity(0.002, "V", 3e-14, 0.001)})
    assert (found.value, found.unit) == (pytest.approx(2), "mV")


def test_no_setpoint_gives_no_error():
    assert deviation("L1.voltage_rms", {"L1.voltage_rms": quantity(1, "V", None, 1)}) is None


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("frequency", "Frequency"),
        ("L1.voltage_h49_phase", "L1 voltage harmonic 49, phase"),
        ("L3.current_ih1_frequency", "L3 current inter-harmonic 1, frequency"),
        ("L2.voltage_phase", "L2 voltage phase"),
        ("L1.total_reactive_power", "L1 reactive power (Budeanu)"),
        ("total.reactive_power", "Total reactive power"),
        ("total.current_zero_sequence", "Current, zero sequence"),
    ],
)
def test_labels(name, label):
    assert quantity_label(name) == label


def test_the_helpers_load_no_heavy_library():
    code = "import sys, hil.report; sys.exit(bool({'typst', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
