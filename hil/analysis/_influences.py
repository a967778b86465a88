"""The calibrated influence quantities, from the sample clock to the transducers.

A positive phase leads. `_ageing`, `_distortion` and `_interference` define the others.

One definition here gives an influence its correction, its line in every budget, its draws in the
Monte Carlo check and its entry among a run's stored defaults.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._influence import Conditions, Influence, Owner, Size, Trial, as_stated
from hil.analysis._tables import interpolated
from hil.config import Stated

# Raise it with any change, here or elsewhere in the analysis, that moves a value or an uncertainty
# found from the same records and bench. Replays and resumes then tell of it.
MODEL_VERSION = 3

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


def default_unit(name: str) -> str:
    """The unit in which people read the default of the influence of this name."""
    return next((each.unit for each in INFLUENCES if each.name == name), "ppm")


def _stated(figure: Callable[[Any], Stated | None]) -> Sizer:
    """A figure that the stored bench spells out."""
    return lambda conditions, _: Size.of(found) if (found := figure(conditions)) else None


def of_range(key: str) -> Sizer:
    """A figure of the meter's range, which the data sheet gives where the bench does not."""

    def size(conditions: Conditions, _: Real) -> Size | None:
        figure = getattr(conditions.range, key)
        return Size.of(figure, key in conditions.range.assumed) if figure else None

    return size


def of_transducer(conditions: Conditions, key: str) -> Size:
    """A figure of the shunt or the divider, which is a typical one where the bench has none."""
    given = getattr(conditions.transducer, key, None)
    if given is None:
        return Size.of(as_stated(conditions.transducer.typical[key]), assumed=True)
    return Size.of(given) if isinstance(given, Stated) else Size(0.0, {"": given})


def relative(change: Any, trial: Trial) -> Any:
    """The effect of a change that is a share of the response."""
    return 1 + change


def _loading(key: str) -> Sizer:
    """A divider's ratio is stated with the meter connected, so only a shunt is loaded."""
    size = of_range(key)
    return lambda conditions, hertz: size(conditions, hertz) if conditions.shunt else None


def _corner(key: str) -> Sizer:
    """One over a corner frequency is what varies: the phase is linear in it, and stays finite."""
    frequency = of_range(key)

    def size(conditions: Conditions, hertz: Real) -> Size | None:
        if (corner := frequency(conditions, hertz)) is None:
            return None
        return Size(1 / corner.value, {"": -corner.u / corner.value**2}, corner.default)

    return size


def _column(owner: Callable[[Any], Any], table: str, key: str) -> Sizer:
    """A column of a standard's table against frequency. It is zero at DC."""

    def size(conditions: Conditions, hertz: Real) -> Size | None:
        standard = owner(conditions)
        if not (rows := getattr(standard, table)):
            return None
        at, cells = [row.frequency for row in rows], [getattr(row, key) for row in rows]
        labels = [f"{each:.9g} Hz" for each in at]
        return interpolated(at, cells, hertz, labels, standard.row_correlation, through_zero=True)

    return size


def _proportional_phase(conditions: Conditions, _: Real) -> Size | None:
    own = conditions.transducer
    return None if own.has_phase_table else Size.of(own.phase)


def _lead(degrees_at_1_khz: Any, hertz: Real) -> Any:
    return np.exp(1j * np.radians(degrees_at_1_khz) * hertz / 1000)


@influence("timebase", Owner.CLOCK, _stated(lambda c: c.timebase.pacer.timebase), acts_on="rate")
def timebase(error: Any, trial: Trial) -> Any:
    return 1 + error


@influence("offset", Owner.RANGE, of_range("offset"), acts_on="reading", unit="µV")
def offset(volts: Any, trial: Trial) -> Any:
    return np.where(np.arange(trial.hertz.shape[-1]) == 0, volts, 0)


@influence("gain", Owner.RANGE, of_range("gain_error"))
def gain(error: Any, trial: Trial) -> Any:
    return 1 + error


@influence("gain response", Owner.RANGE, _column(lambda c: c.range, "response", "gain_error"))
def gain_response(error: Any, trial: Trial) -> Any:
    return 1 + error


@influence("phase response", Owner.RANGE, _column(lambda c: c.range, "response", "phase"))
def phase_response(degrees: Any, trial: Trial) -> Any:
    return np.exp(1j * np.radians(degrees))


@influence("input pole", Owner.RANGE, _corner("pole"), unit="kHz")
def input_pole(per_hertz: Any, trial: Trial) -> Any:
    return 1 / (1 + 1j * trial.hertz * per_hertz)


@influence("input zero", Owner.RANGE, _corner("zero"), unit="kHz")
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


@influence("timebase", Owner.METER, _stated(lambda c: c.meter.timebase if c.integrates else None))
def aperture_timer(error: Any, trial: Trial) -> Any:
    """The meter's own timer ends the aperture. If it paces too, this is one variable."""
    cycles = trial.hertz * trial.conditions.aperture
    return np.sinc(cycles / (1 + error)) / np.sinc(cycles) * np.exp(-1j * np.pi * cycles * error)


@influence("resistance", Owner.SHUNT, _stated(lambda c: c.shunt.resistance))
def resistance(ohms: Any, trial: Trial) -> Any:
    return ohms


@influence("AC-DC difference", Owner.SHUNT, _column(lambda c: c.shunt, "ac_dc", "difference"))
def ac_dc_difference(difference: Any, trial: Trial) -> Any:
    return 1 / (1 + difference)


@influence("input resistance", Owner.RANGE, _loading("input_resistance"), unit="MΩ")
def input_resistance(ohms: Any, trial: Trial) -> Any:
    return 1 / (1 + trial.value(resistance) / ohms)


@influence("input capacitance", Owner.RANGE, _loading("input_capacitance"), unit="pF")
def input_capacitance(farads: Any, trial: Trial) -> Any:
    parallel = 1 / (1 / trial.value(resistance) + 1 / trial.value(input_resistance))
    return 1 / (1 + 2j * np.pi * trial.hertz * parallel * farads)


@influence("phase", Owner.SHUNT, _proportional_phase)
def shunt_phase(degrees: Any, trial: Trial) -> Any:
    return _lead(degrees, trial.hertz)


@influence("ratio", Owner.DIVIDER, _stated(lambda c: c.meter.divider.ratio))
def divider_ratio(ratio: Any, trial: Trial) -> Any:
    return 1 / ratio


@influence("phase", Owner.DIVIDER, _proportional_phase)
def divider_phase(degrees: Any, trial: Trial) -> Any:
    return _lead(degrees, trial.hertz)


for _name, _owner, _table, _key, _effect in (
    ("phase response", Owner.SHUNT, "phase_response", "phase", phase_response.effect),
    ("gain response", Owner.DIVIDER, "response", "gain_error", relative),
    ("phase response", Owner.DIVIDER, "response", "phase", phase_response.effect),
):
    influence(_name, _owner, _column(lambda c: c.transducer, _table, _key))(_effect)
