import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil.history._drift import Dated, fit_drift

START = datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC)


def dated(*rows):
    return [Dated(START + datetime.timedelta(days=365.25 * t), e, u) for t, e, u in rows]


def test_two_calibrations_give_their_difference_a_year():
    drift = fit_drift(dated((0, 1, 3), (2, 31, 4)))
    assert (drift.per_year, drift.expanded_uncertainty) == pytest.approx((15, 2 * 5 / 2))
    assert drift.reaches(68.5).strftime("%Y-%m") == "2024-07"


def test_a_falling_error_meets_the_lower_limit():
    assert fit_drift(dated((0, 0, 1), (1, -10, 1))).reaches(45).strftime("%Y-%m") == "2024-07"


def test_a_slope_within_its_uncertainty_forecasts_nothing():
    assert fit_drift(dated((0, 0, 1), (1, 2.8, 1))).reaches(10) is None


def test_a_few_days_give_no_drift():
    assert fit_drift(dated((0, 0, 1), (29 / 365, 5, 1))) is None


@given(st.lists(st.tuples(st.floats(-50, 50), st.floats(0.1, 20)), min_size=4, max_size=9))
def test_the_line_is_numpys(rows):
    years, (errors, u) = np.arange(len(rows)) ** 1.5, np.transpose(rows)
    line, stated = np.polyfit(years, errors, 1, w=1 / u, cov="unscaled")
    _, scattered = np.polyfit(years, errors, 1, w=1 / u, cov=True)
    drift = fit_drift(dated(*zip(years, errors, u, strict=True)))
    assert (drift.per_year, drift.error_at(START)) == pytest.approx(line, abs=1e-6)
    assert drift.expanded_uncertainty == pytest.approx(
        2 * max(stated[0, 0], scattered[0, 0]) ** 0.5
    )
