"""Rows read in bulk must equal Python's own reading of each cell, or be handed back."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil.readers._text._clean import _cells, _numbers, _times_of_day

STYLES = ["%Y-%m-%dT%H:%M:%S.%fZ", "%d/%m/%Y %I:%M:%S,%f %p", " %H:%M:%S.%f\r", "%b %d %H:%M:%S.%f"]


@given(st.lists(st.floats(allow_nan=False), min_size=1), st.sampled_from(".,"))
def test_numbers_are_exact(values, decimal):
    cells = [f" {value:.18e}\r".replace(".", decimal).encode() for value in values]
    assert _numbers(cells, decimal).tolist() == values


@pytest.mark.parametrize(
    ("cell", "decimal"), [("1.5", ","), ("1,5", "."), ("1_0", "."), ("5 V", ".")]
)
def test_an_unusual_number_is_handed_back(cell, decimal):
    with pytest.raises(ValueError, match="not a plain number"):
        _numbers([b"1", cell.encode()], decimal)


@given(st.lists(st.tuples(st.times(), st.sampled_from(STYLES)), min_size=1))
def test_times_of_mixed_forms(rows):
    day = datetime.date(2026, 1, 2)
    cells = [datetime.datetime.combine(day, time).strftime(style).encode() for time, style in rows]
    seconds = [3600 * t.hour + 60 * t.minute + t.second + t.microsecond / 1e6 for t, _ in rows]
    np.testing.assert_allclose(_times_of_day(cells), seconds, rtol=0, atol=1e-10)


def test_a_time_may_lack_its_hours_or_its_fraction():
    assert _times_of_day([b"02:03.5", b"1:00:01"]).tolist() == [123.5, 3601]


@pytest.mark.parametrize("text", [b"1,2,3\n4\n5,6", b'"1",2,3\n4\n5,6', b"1,2\n\n3,4"])
def test_a_cell_too_many_does_not_make_up_for_one_too_few(text):
    with pytest.raises(ValueError, match="differ in width"):
        _cells(text, ",", 2)
