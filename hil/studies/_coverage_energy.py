"""An energy meter drawn at random, for the coverage study."""

import math
from typing import Any

from numpy.random import Generator

from hil.config import Bench, Energy, Plan
from instruments import sheets

_REGISTERS = {"active_energy": "MEAS:ENER:ACT?", "reactive_energy": "MEAS:ENER:REAC?"}
_LEAST_WATTS_FOR_A_REGISTER = 20


def with_energy_meter(rng: Generator, bench: Bench, plan: Plan) -> tuple[Bench, Plan]:
    """The meter is read at the plan's first point, which costs no further capture."""
    first, *others = plan.point
    voltage, current = first.L1.voltage, first.L1.current
    if not (voltage and current) or (first.capture.settings or 1) > 1:
        return bench, plan
    lead = math.radians(first.angle("L1.current"))
    reactive = math.cos(lead) < 0.25
    power = voltage.fundamental * current.fundamental * bench.calibrator.phases
    power *= abs(math.sin(lead)) if reactive else math.cos(lead)
    constant = 3.6e6 / power / math.exp(rng.uniform(math.log(0.05), math.log(5)))
    energy: dict[str, Any] = {"constant": constant, "seconds": rng.uniform(5, 40)}
    if rng.random() < 0.25 and power > _LEAST_WATTS_FOR_A_REGISTER:
        energy = {"read": "bus", "register_step": 0.001, "register_interval": 0.2}
        energy["seconds"] = rng.uniform(50, 60)
    counter = {
        "model": str(rng.choice(list(sheets.counters()))),
        "resource": "GPIB0::3::INSTR",
        "timebase": {"value": rng.uniform(-2e-5, 2e-5), "u": rng.uniform(1e-7, 5e-6)},
    }
    fitted = bench.model_dump(exclude_unset=True) | {
        "counter": counter,
        "meter_under_test": {"resource": "GPIB0::5::INSTR", "queries": _REGISTERS},
        "simulation": {"energy_meter": {"constant": constant, "reactive": reactive}},
    }
    first = first.model_copy(update={"energy": Energy(reactive=reactive, **energy)})
    return Bench.model_validate(fitted), plan.model_copy(update={"point": (first, *others)})
