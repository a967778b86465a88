"""What a certificate says of energy points."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hil.report._numbers import plain

if TYPE_CHECKING:
    from hil.config import Energy, Plan

ENERGY_ERRORS = (
    "The error of energy is the registered energy minus the true energy, in percent of the true "
    "energy; it is positive where the item runs fast. U is the uncertainty of that error."
)
_TRUE_ENERGY = (
    "The true energy is that time multiplied by the power of all lines, which was sampled in "
    "bursts spread over it. The uncertainty of an error includes those of the power, of the source "
    "between the bursts and of the time, and the scatter of the pulses or the register's steps."
)


def energy_method(plan: Plan) -> list[str]:
    ways = dict.fromkeys(_way(point.energy) for point in plan.points if point.energy)
    if not ways:
        return []
    named = []
    if meter := plan.energy_meter:
        named.append(
            f"The loads and limits were chosen for a meter of class {meter.accuracy_class}, rated "
            f"{plain(meter.current)} ({plain(meter.max_current)}) A. This is no type test, and "
            "states no conformity with a product standard."
        )
    return [" ".join([*ways, _TRUE_ENERGY, *named])]


def _way(energy: Energy) -> str:
    unit = energy.key.unit
    if energy.read == "pulses":
        return (
            f"Whole periods of the item's pulses, {plain(energy.constant or 0)} to the k{unit}, "
            "were timed from edge to edge by a counter."
        )
    how = "by the operator" if energy.read == "typed" else "over its remote interface"
    return (
        f"The item's register, in steps of {plain(energy.register_step or 0)} {unit}, was read "
        f"{how} before and after about {plain(energy.seconds)} s, which the computer's clock timed."
    )
