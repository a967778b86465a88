"""`truth.json`, by which a simulated run can be judged."""

from collections.abc import Mapping, Sequence

from pydantic import TypeAdapter

from hil.acquisition import STIMULI, Operator, Session, Step, simulate
from hil.analysis import PointResult
from hil.config import Bench, Point, QuantityKey, QuantityKind
from instruments.sim import Terminals

_FORMAT = 1


def true_terminals(bench: Bench, seed: int, steps: Sequence[Step]) -> list[Terminals]:
    """The truth follows from the seed and the settings, so a resumed run can have all of it."""
    simulator, found = simulate(bench, seed), []
    with Session(bench, Operator(), simulator) as session:
        for step in steps:
            session.calibrator.apply(step.source)
            found.append(simulator.terminals())
    return found


def _true_energy_errors(
    bench: Bench, seed: int, steps: Sequence[Step]
) -> dict[int, dict[str, tuple[float, str]]]:
    """The simulated energy meter's hidden error, by the index of each step that has one."""
    tests = {index: step.energy.energy for index, step in enumerate(steps) if step.energy}
    if not tests:
        return {}
    simulator, errors = simulate(bench, seed), {}
    with Session(bench, Operator(), simulator) as session:
        for index, energy in tests.items():
            session.calibrator.apply(steps[index].source)
            percent = 100 * simulator.energy_error(reactive=energy.reactive)
            errors[index] = {f"{energy.key}_error": (percent, "%")}
    return errors


def _truth_of(
    point: Point, result: PointResult, terminals: Terminals
) -> dict[str, tuple[float, str]]:
    """The true value and unit of each quantity in a result, with angles on the result's branch."""
    keys = map(QuantityKey.parse, result.quantities)
    orders = [key.order for key in keys if key.kind is QuantityKind.HARMONIC]
    if not result.quantities:  # a failed point gets the truth of all that was there
        orders = [tone.order or 1 for each in terminals.channels.values() for tone in each.tones]
    truth = STIMULI[point.kind].truth(terminals, max(orders, default=1), point)
    for name, quantity in result.quantities.items():
        if quantity.unit == "deg" and name in truth:
            turns = round((quantity.value - truth[name][0]) / 360)
            truth[name] = (truth[name][0] + 360 * turns, "deg")
    return {name: truth[name] for name in result.quantities or truth if name in truth}


def render_truth(
    bench: Bench, seed: int, steps: Sequence[Step], results: Mapping[int, PointResult]
) -> bytes:
    """The file's contents. `results` are by the index of their step."""
    terminals = true_terminals(bench, seed, steps)
    errors = _true_energy_errors(bench, seed, steps)
    listed = [
        {
            "name": step.point.name,
            "quantities": {
                name: {"value": value, "unit": unit}
                for name, (value, unit) in (
                    errors.get(index, {}) | _truth_of(step.point, results[index], terminals[index])
                ).items()
            },
        }
        for index, step in enumerate(steps)
    ]
    truth = {"format": _FORMAT, "simulated": True, "points": listed}
    return TypeAdapter(dict).dump_json(truth, indent=1)
