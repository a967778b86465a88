import math

import numpy as np
import pytest

from hil.analysis import analyse_point
from hil.config import Analysis

from .synthetic import bench_data, capture, make_bench, make_point, stated, wave

POINT = make_point(
    L1={"voltage": wave(230, (3, 10, 180)), "current": wave(5, (3, 5, 0), phase=-60)}
)


def analyse(point, data, draws, repeats=1):
    rng = np.random.default_rng(1)
    records = [capture(point, data, size=1024, noise=3e-6, rng=rng) for _ in range(repeats)]
    return analyse_point(point, records, make_bench(data), Analysis(harmonics=5, monte_carlo=draws))


@pytest.mark.parametrize("repeats", [1, 3])
def test_a_linear_model_agrees(repeats):
    result = analyse(POINT, bench_data(), 10_001, repeats)
    assert not result.warnings
    for name, quantity in result.quantities.items():
        check, u = quantity.monte_carlo, quantity.standard_uncertainty
        assert (check is None) == quantity.minor
        if check:
            assert (check.agrees, check.draws) == (True, 10_001), name
        if check and not quantity.interval:  # D_H is zero here, and so at its bound
            assert check.standard_uncertainty == pytest.approx(u, rel=0.04), name
            ends = (np.array(check.interval) - quantity.value) / quantity.expanded_uncertainty
            assert ends == pytest.approx([-1, 1], abs=0.06), name


def test_a_non_linear_model_is_noticed():
    """I = V/R, so with R known to 10 % the ends are I/(1 ± 0.196), not I·(1 ∓ 0.196)."""
    data = bench_data()
    data["shunt"][0]["resistance"] = stated(0.1, 0.01)
    result = analyse(POINT, data, 20_000)
    check = result.quantities["L1.current_fundamental"].monte_carlo
    assert check.interval == pytest.approx((5 / 1.196, 5 / 0.804), rel=0.008)
    assert not check.agrees
    (warning,) = result.warnings
    assert "L1.current_fundamental" in warning
    assert "L1.voltage" not in warning


def test_a_power_factor_of_one_stays_within_its_bound():
    """1 - cos φ is φ²/2, and 97.5 % of normal draws lie within 2.241 standard deviations."""
    data = bench_data()
    data["shunt"][0]["phase"] = stated(0, 2.0)
    result = analyse(make_point(L1={"voltage": 230, "current": 5}), data, 20_000)
    check = result.quantities["L1.power_factor"].monte_carlo
    assert check.agrees
    assert check.interval[1] <= 1
    assert 1 - check.interval[0] == pytest.approx((2.241 * math.radians(0.106)) ** 2 / 2, rel=0.06)


def test_the_check_is_repeatable_and_changes_no_result():
    first, again, without = (analyse(POINT, bench_data(), draws) for draws in (1000, 1000, None))
    assert first == again
    stripped = {n: q.model_copy(update={"monte_carlo": None}) for n, q in first.quantities.items()}
    assert stripped == without.quantities
