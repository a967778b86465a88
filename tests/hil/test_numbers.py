import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil._numbers import format_number, parse_number, parse_numbers


@pytest.mark.parametrize(
    ("text", "unit", "values"),
    [
        ("1150 1.15k 1,15 kW 1.15e3W", "W", [1150] * 4),
        ("0,150 1150,150 1,1500 −,5", "W", [0.15, 1150.15, 1.15, -0.5]),
        ("250 m 250mA", "A", [0.25, 0.25]),
        ("-60° -60 deg", "°", [-60, -60]),
        ("  ", "V", []),
    ],
)
def test_readings_are_read_with_their_unit(text, unit, values):
    assert parse_numbers(text, unit=unit) == values


@pytest.mark.parametrize("text", ["1,150", "-230,012", "1,150 kW", "1,150e3"])
def test_a_comma_that_may_part_thousands_is_never_guessed(text):
    with pytest.raises(ValueError, match="can be read in two ways"):
        parse_number(text, unit="W")


@pytest.mark.parametrize(
    "text", ["", "1.15 kV", "1.150,5", "1,150.5", "1,150,000", "nan", "inf", "1e999", "23O", "１"]
)
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match=r"not a number of W|too large"):
        parse_number(text, unit="W")


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from([0, -6, 3]))
def test_what_is_shown_reads_back_exactly(value, exponent):
    assert parse_number(format_number(value, exponent), exponent) == value


@given(st.text("0123456789.,eE+-− kmW"))
def test_any_text_gives_finite_numbers_or_a_value_error(text):
    with contextlib.suppress(ValueError):
        assert all(map(math.isfinite, parse_numbers(text, unit="W")))
