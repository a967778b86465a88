import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from hil._plotting import Curve


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(2, 200_000), st.floats(0, 1), st.floats(0, 1), st.integers(50, 1500))
def test_a_lone_peak_is_drawn_within_a_column_of_its_place(size, place, zoom, columns):
    values, at = np.zeros(size), int(place * (size - 2))
    values[at : at + 2] = 7, -3
    reach = size**zoom
    x, y = Curve(values, 0.5, 10).outline(10 + (at - reach) / 2, 10 + (at + 1 + reach) / 2, columns)
    assert (y.max(), y.min()) == (7, -3)
    assert abs(x[y.argmax()] - (10 + at / 2)) <= (reach + 0.5) / columns
    assert len(x) <= 4 * columns + 12


def test_zoomed_in_it_gives_the_samples_and_one_beyond_each_edge():
    x, y = Curve(np.arange(10_000.0) ** 2, 1).outline(100, 110, 500)
    assert list(x) == list(range(99, 112))
    assert list(y) == list(x**2)


def test_missing_values_are_gaps_and_hide_no_neighbour():
    values = np.ones(100_000)
    values[20_000:40_000], values[50_000:50_003] = np.nan, (np.inf, 5, np.nan)
    curve = Curve(values, 1)
    x, y = curve.outline(0, 100_000, 200)
    assert (curve.low, curve.high, np.nanmax(y)) == (1, 5, 5)
    assert np.isnan(y[(x > 21_000) & (x < 39_000)]).all()
