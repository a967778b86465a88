"""How long an energy point lasts, and how its counter is set. Nothing here touches the bus."""

import math
from dataclasses import dataclass

from hil._errors import InputError
from hil.config import LINES, Bench, Energy, Point
from hil.config._meter_under_test import lack_of
from instruments import SettingsError
from instruments.sheets import PulseSettings

# With fewer, a lost pulse could not be told from the others.
FEWEST_READINGS = 3
_LEAST_POWER_FACTOR = 0.01
_FEWEST_STEPS = 10
_LONGEST = 86_400


@dataclass(frozen=True)
class EnergyTest:
    """`power` is the size of that which is set, in W or var. The test takes about `seconds`."""

    energy: Energy
    power: float
    seconds: float
    pulses: PulseSettings | None = None

    def __str__(self) -> str:
        if not self.pulses:
            return f"the register before and after {self.seconds:.4g} s"
        each = f"gates of {self.pulses.gate:.4g} s" if self.pulses.gate else "pulse periods"
        return f"{self.pulses.readings} {each} in about {self.seconds:.4g} s"


def plan_energy(point: Point, energy: Energy, bench: Bench) -> EnergyTest:
    """Raises InputError if the bench cannot read the meter, or the meter would not move."""
    power = _set_power(point, energy)
    if energy.read != "pulses":
        _check_register(energy, power, bench)
        return EnergyTest(energy, power, energy.seconds)
    if not bench.counter:
        raise InputError("timing an energy meter's pulses needs a [counter] in the bench file")
    assert energy.constant
    period = 3.6e6 / (energy.constant * power)
    periods = max(math.ceil(energy.seconds / period), FEWEST_READINGS)
    try:
        pulses = bench.counter.sheet.plan(period, periods, FEWEST_READINGS)
    except SettingsError as error:
        raise InputError(str(error)) from None
    if periods * period > _LONGEST:
        raise InputError(
            f"a pulse every {period:.4g} s would take over a day to time; energy.constant is in "
            f"pulses a k{energy.key.unit}"
        )
    return EnergyTest(energy, power, pulses.seconds, pulses)


def _set_power(point: Point, energy: Energy) -> float:
    """Of the fundamentals, which is near enough to plan by."""
    channels = point.channels()
    power = apparent = 0.0
    for line in LINES:
        voltage, current = channels.get(f"{line}.voltage"), channels.get(f"{line}.current")
        if voltage and current:
            size = voltage.fundamental * current.fundamental
            lead = math.radians(point.angle(f"{line}.current"))
            power += size * (math.sin(lead) if energy.reactive else math.cos(lead))
            apparent += size
    if abs(power) <= _LEAST_POWER_FACTOR * apparent:
        kind = "reactive" if energy.reactive else "active"
        raise InputError(f"next to no {kind} power is set, so an energy meter would not move")
    return abs(power)


def _check_register(energy: Energy, power: float, bench: Bench) -> None:
    name, tested = energy.key.name, bench.meter_under_test
    if energy.read == "bus" and (lack := lack_of(tested, [name])):
        raise InputError(f'read = "bus", but {lack}')
    assert energy.register_step
    if energy.read == "bus" and tested and (sheet := tested.sheet):
        least = {"register_step": tested.step(name), "register_interval": sheet.update_time}
        for key, value in least.items():
            if getattr(energy, key) < value:
                raise InputError(f"energy.{key} must be at least {value:g}, by the meter's profile")
    step = max(3600 * energy.register_step / power, energy.register_interval)
    if energy.seconds < _FEWEST_STEPS * step:
        raise InputError(
            f"the register would move only {energy.seconds / step:.2g} times in {energy.seconds:g} "
            f"s; raise energy.seconds to {math.ceil(_FEWEST_STEPS * step)} or far more"
        )
