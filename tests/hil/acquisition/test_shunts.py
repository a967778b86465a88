import pytest

from hil.runs import PlanError, check_plan
from tests.hil.benches import bench, bench_data, plan


@pytest.mark.parametrize(("amperes", "cause"), [(10, "another phase uses"), (20.5, "20 A rating")])
def test_running_out_of_shunts_is_not_called_a_wrong_rating(amperes, cause):
    one_set = bench(phases=2, shunt=bench_data()["shunt"])
    line = {"voltage": 100, "current": amperes}
    with pytest.raises(PlanError, match=cause):
        check_plan(plan({"name": "two", "frequency": 53, "L1": line, "L2": line}), one_set)
