import pytest

from hil import InputError
from hil.config import Plan, validate

SWEEP = {"frequency": 50, "voltage": [120, 230], "current": 5}


def swept(**changes):
    return validate(Plan, {"sweep": [SWEEP | changes]}, "plan")


def test_a_sweep_gives_every_combination_and_survives_storage():
    plan = swept(power_factor=[1, "0.5 lag", "0.8 leading"], lines=["L1", "L2"])
    found = [(point.L2.voltage.fundamental, point.angle("L2.current")) for point in plan.points]
    assert found == [(v, pytest.approx(a, abs=1e-4)) for v in (120, 230) for a in (0, -60, 36.8699)]
    assert plan.points[1].name == "120 V, 5 A, PF 0.5 lag, 50 Hz, L1 L2"
    assert Plan.model_validate_json(plan.model_dump_json()).points == plan.points


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"power_factor": 0.5}, '"0.5 lag"'),
        ({"power_factor": "1.2 lag"}, '"0.5 lag"'),
        ({"power_factor": 1, "phase": 0}, "either"),
        ({"voltage": [1, 1]}, "given twice"),
        ({"voltage": list(range(1, 1001)), "current": list(range(1, 1001))}, "1,000,000 points"),
    ],
)
def test_a_bad_sweep_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        swept(**changes)
