"""Every influence quantity, from the sample clock to the transducers. A positive phase leads.

One definition here gives an influence its correction, its line in every budget, its draws in the
Monte Carlo check and its entry among a run's stored defaults.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._influence import Conditions, Influence, Owner, Size, Trial
from hil.config import Stated

# Raise it with any change, here or elsewhere in the analysis, that moves a value or an uncertainty
# found from the same records and bench. Replays and resumes then tell of it.
MODEL_VERSION = 1

INFLUENCES: list[Influence] = []

Sizer = Callable[[Conditions, Real], Size | None]
Effect = Callable[[Any, Trial], Any]


def influence(
    name: str, owner: Owner, size: Sizer, **options: Any
) -> Callable[[Effect], Influence]:
    """Make the decorated function the effect of a new influence."""

    def register(effect: Effect) -> Influence:
        INFLUENCES.append(Influence(name, owner, size, effect, **options))
        return INFLUENCES[-1]

    return register


def _stated(figure: Callable[[Any], Stated | None]) -> Sizer:
    """A figure that the stored bench spells out."""
    return lambda conditions, _: Size.of(found) if (found := figure(conditions)) else None


def _of_range(key: str) -> Sizer:
    """A figure of the meter's range, which the data sheet gives where the bench does not."""

    def size(conditions: Conditions, _: Real) -> Size | None:
        figure = getattr(conditions.range, key)
        return Size.of(figure, key in conditions.range.assumed) if figure else None

    return size


def _loading(key: str) -> Sizer:
    """A divider's ratio is stated with the meter connected, so only a shunt is loaded."""
    size = _of_range(key)
    return lambda conditions, hertz: size(conditions, hertz) if conditions.shunt else None


def _corner(key: str) -> Sizer:
    """One over a corner frequency is what varies: the phase is linear in it, and stays finite."""
    frequency = _of_range(key)

    def size(conditions: Conditions, hertz: Real) -> Size | None:
        if (corner := frequency(conditions, hertz)) is None:
            return None
        return Size(1 / corner.value, {"": -corner.parts[""] / corner.value**2}, corner.default)

    return size


def _column(table: Callable[[Any], Sequence[Any]], key: str) -> Sizer:
    """A column of a table against frequency, as one variable. It is zero at DC."""

    def size(conditions: Conditions, hertz: Real) -> Size | None:
        if not (rows := table(conditions)):
            return None
        at, cells = [row.frequency for row in rows], [getattr(row, key) for row in rows]
        value = np.interp(hertz, at, [cell.value for cell in cells])
        u = np.interp(hertz, at, [cell.u for cell in cells])
        return Size(np.where(hertz > 0, value, 0), {"": np.where(hertz > 0, u, 0)})

    return size


def _lead(degrees_at_1_khz: Any, hertz: Real) -> Any:
    return np.exp(1j * np.radians(degrees_at_1_khz) * hertz / 1000)


@influence("timebase", Owner.CLOCK, _stated(lambda c: c.timebase.error), acts_on="rate")
def timebase(error: Any, trial: Trial) -> Any:
    return 1 + error


@influence("offset", Owner.RANGE, _of_range("offset"), acts_on="reading")
def offset(volts: Any, trial: Trial) -> Any:
    return np.where(np.arange(trial.hertz.shape[-1]) == 0, volts, 0)


@influence("gain", Owner.RANGE, _of_range("gain_error"))
def gain(error: Any, trial: Trial) -> Any:
    return 1 + error


@influence("gain response", Owner.RANGE, _column(lambda c: c.range.response, "gain_error"))
def gain_response(error: Any, trial: Trial) -> Any:
    return 1 + error


@influence("phase response", Owner.RANGE, _column(lambda c: c.range.response, "phase"))
def phase_response(degrees: Any, trial: Trial) -> Any:
    return np.exp(1j * np.radians(degrees))


@influence("input pole", Owner.RANGE, _corner("pole"))
def input_pole(per_hertz: Any, trial: Trial) -> Any:
    return 1 / (1 + 1j * trial.hertz * per_hertz)


@influence("input zero", Owner.RANGE, _corner("zero"))
def input_zero(per_hertz: Any, trial: Trial) -> Any:
    return 1 + 1j * trial.hertz * per_hertz


@influence("delay", Owner.METER, _stated(lambda c: c.meter.delay))
def delay(seconds: Any, trial: Trial) -> Any:
    return np.exp(2j * np.pi * trial.hertz * seconds)


@influence(
    "aperture", Owner.METER, _stated(lambda c: c.meter.aperture_error if c.integrates else None)
)
def aperture(error: Any, trial: Trial) -> Any:
    """The mean over the aperture, which stands for the instant at its middle."""
    cycles = trial.hertz * (trial.conditions.aperture + error)
    return np.sinc(cycles) * np.exp(1j * np.pi * cycles)


@influence("resistance", Owner.SHUNT, _stated(lambda c: c.shunt.resistance))
def resistance(ohms: Any, trial: Trial) -> Any:
    return ohms


@influence("AC-DC difference", Owner.SHUNT, _column(lambda c: c.shunt.ac_dc, "difference"))
def ac_dc_difference(difference: Any, trial: Trial) -> Any:
    return 1 / (1 + difference)


@influence("input resistance", Owner.RANGE, _loading("input_resistance"))
def input_resistance(ohms: Any, trial: Trial) -> Any:
    return 1 / (1 + trial.value(resistance) / ohms)


@influence("input capacitance", Owner.RANGE, _loading("input_capacitance"))
def input_capacitance(farads: Any, trial: Trial) -> Any:
    parallel = 1 / (1 / trial.value(resistance) + 1 / trial.value(input_resistance))
    return 1 / (1 + 2j * np.pi * trial.hertz * parallel * farads)


@influence("phase", Owner.SHUNT, _stated(lambda c: c.shunt.phase))
def shunt_phase(degrees: Any, trial: Trial) -> Any:
    return _lead(degrees, trial.hertz)


@influence("ratio", Owner.DIVIDER, _stated(lambda c: c.meter.divider.ratio))
def divider_ratio(ratio: Any, trial: Trial) -> Any:
    return 1 / ratio


@influence("phase", Owner.DIVIDER, _stated(lambda c: c.meter.divider.phase))
def divider_phase(degrees: Any, trial: Trial) -> Any:
    return _lead(degrees, trial.hertz)
