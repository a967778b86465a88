import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil import InputError
from hil.config import QuantityKey, QuantityKind, harmonics_among


@pytest.mark.parametrize(
    ("name", "parts", "unit", "base"),
    [
        ("frequency", ("FREQUENCY", "", "", 0), "Hz", "frequency"),
        ("L2.current_h49", ("HARMONIC", "L2", "current", 49), "A", "L2.current_h49"),
        ("L1.voltage_h5_phase", ("HARMONIC_PHASE", "L1", "voltage", 5), "deg", "None"),
        ("L3.voltage_dc", ("DC", "L3", "voltage", 0), "V", "None"),
        ("total.reactive_power", ("REACTIVE_POWER", "total", "", 0), "var", "total.apparent_power"),
        (
            "L1.total_reactive_power",
            ("TOTAL_REACTIVE_POWER", "L1", "", 0),
            "var",
            "L1.apparent_power",
        ),
    ],
)
def test_a_name_says_what_it_is(name, parts, unit, base):
    key = QuantityKey.parse(name)
    assert (key.kind.name, key.line, key.channel, key.order) == parts
    assert (str(key), key.unit, str(key.error_base)) == (name, unit, base)


@pytest.mark.parametrize("kind", QuantityKind)
def test_no_kind_is_taken_for_another(kind):
    assert QuantityKey.parse(str(QuantityKey(kind, "L2", "current", 12))).kind is kind


@given(st.from_regex(r"(L[0-4]\.|total\.|\.)?(voltage|current)_i?h[0-9]{1,4}(_phase|_)?\n?"))
def test_a_quantity_has_one_spelling(name):
    key = QuantityKey.find(name)
    assert key is None or str(key) == name


def test_an_unknown_name_is_refused():
    with pytest.raises(InputError, match="L4") as refusal:
        QuantityKey.parse("L4.phase")
    assert refusal.value.code == "unknown_quantity"


def test_the_harmonics_of_one_channel():
    names = ["L1.voltage_h3", "L1.voltage_h3_phase", "L1.voltage_ih1", "L2.voltage_h5"]
    assert harmonics_among(names, "L1.voltage") == {3: "L1.voltage_h3"}
