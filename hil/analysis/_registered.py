"""What an energy meter registered and in what time, from its pulses or from its register."""

import datetime
import math
from typing import NamedTuple

import numpy as np

from hil._errors import InputError
from hil.analysis._arrays import Real
from hil.config import Counter, Energy
from hil.storage import PulseTimes, RegisterReadings

# A meter's rate over the true one. Every pulse doubled or every other one lost lies outside,
# and a three-phase meter with a dead element inside.
_PLAUSIBLE = (0.6, 1.6)
# In periods. A smaller irregularity counts as scatter.
_IRREGULAR = 0.25
_MOST_BLOCKS = 10
_COMPUTER_CLOCK = 100e-6 / math.sqrt(3)
_YEAR = datetime.timedelta(days=365.25)


class Share(NamedTuple):
    """A relative standard uncertainty. One with `freedom` is of type A."""

    source: str
    u: float
    freedom: int | None = None


class Registered(NamedTuple):
    """`energy` is in Wh or varh. `of_time` are the uncertainties of the time, and `of_meter` those
    of the reading."""

    energy: float
    seconds: float
    of_time: list[Share]
    of_meter: list[Share]


def from_pulses(
    times: PulseTimes, energy: Energy, power: float, counter: Counter | None, day: datetime.date
) -> Registered:
    """Raises InputError, with the fault's name as its code, unless the pulses came regularly."""
    if counter is None:
        raise InputError("the bench file has no [counter]", code="no_counter")
    if not times.periods:
        raise _unfinished(times)
    assert energy.constant
    periods = np.array(times.periods)
    counts = np.floor(times.gate / periods) + 1 if times.gate else np.ones(len(periods))
    _check_regular(periods, counts, 3.6e6 / (energy.constant * power), energy)
    seconds = float(counts @ periods) / (1 + counter.timebase.value)
    calibrated = counter.certificate.date
    years = max(abs(day - calibrated) / _YEAR, 1) if calibrated else 1
    # The edges' jitter cancels between neighbouring periods, so single ones would overstate it.
    blocks = [each.mean() for each in np.array_split(periods, min(len(periods), _MOST_BLOCKS))]
    scatter = float(np.std(blocks, ddof=1) / math.sqrt(len(blocks)) / periods.mean())
    return Registered(
        energy=1000 * float(counts.sum()) / energy.constant,
        seconds=seconds,
        of_time=[
            Share("counter: timebase", counter.timebase.u),
            Share("counter: drift", counter.sheet.drift.u * years),
            Share("counter: resolution", counter.sheet.resolution * len(periods) / seconds),
        ],
        of_meter=[Share("scatter of the pulse periods", scatter, len(blocks) - 1)],
    )


def _unfinished(times: PulseTimes) -> InputError:
    if not times.taken:
        return InputError(
            f"no pulses: the counter timed no period in {times.waited:.0f} s. Check the pick-up, "
            "its pull-up, the counter's level and the meter's constant",
            code="no_pulses",
        )
    return InputError(
        f"too few pulses: the counter took {times.taken} of {times.wanted} readings in "
        f"{times.waited:.0f} s. Pulses stopped or were missed, or the meter's constant is wrong",
        code="too_few_pulses",
    )


def _check_regular(periods: Real, counts: Real, due: float, energy: Energy) -> None:
    usual = float(np.median(periods))
    if (counts * np.abs(periods / usual - 1)).max() > _IRREGULAR:
        shortest, longest = float(periods.min()), float(periods.max())
        if due - shortest > longest - due:  # the median may itself be a faulty one
            raise InputError(
                f"bounce or a stray pulse: a period of {shortest:.4g} s came where {due:.4g} s "
                "is due. Check the pick-up and the counter's level",
                code="pulse_bounce",
            )
        raise InputError(
            f"a missed pulse: a period of {longest:.4g} s came where {due:.4g} s is due. "
            "Check the pick-up and the counter's level",
            code="pulse_missed",
        )
    if not _PLAUSIBLE[0] <= due / usual <= _PLAUSIBLE[1]:
        cause = "every pulse may bounce" if usual < due else "pulses may be missed"
        raise InputError(
            f"the pulses come at {due / usual:.3g} times the rate of {energy.constant:g} a "
            f"k{energy.key.unit}: {cause}, or that is not the meter's constant",
            code="pulse_rate",
        )


def from_register(readings: RegisterReadings, energy: Energy, power: float) -> Registered:
    """Raises InputError if a reading is lacking, or the two cannot be of this power."""
    before, after, unit = readings.before, readings.after, energy.key.unit
    if not (before and after):
        raise InputError("the register was not read before and after", code="register_not_read")
    assert energy.register_step
    seconds = (after.asked + after.answered - before.asked - before.answered) / 2
    rise, due = after.value - before.value, power * seconds / 3600
    if not (due > 0 and _PLAUSIBLE[0] <= rise / due <= _PLAUSIBLE[1]):
        raise InputError(
            f"the register rose by {rise:.6g} {unit} where {due:.4g} {unit} flowed. Check its "
            "unit, the direction that it counts, and whether it ran over",
            code="register_implausible",
        )
    # Each reading lies anywhere in its span, and is cut short by anything up to a step.
    moments = math.hypot(*(each.answered - each.asked for each in (before, after))) / math.sqrt(12)
    return Registered(
        energy=rise,
        seconds=seconds,
        of_time=[
            Share("computer: clock", _COMPUTER_CLOCK),
            Share("moments of the register's readings", moments / seconds),
        ],
        of_meter=[
            Share("register's resolution", energy.register_step / math.sqrt(6) / due),
            Share("register's interval", energy.register_interval / math.sqrt(6) / seconds),
        ],
    )
