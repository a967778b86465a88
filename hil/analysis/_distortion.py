"""What does not cancel in a ratio of tones: a response beyond one pole, and non-linearity."""

import math
from typing import Any

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._influence import Conditions, Owner, Size, Trial, as_stated
from hil.analysis._influences import influence, of_range, of_transducer, relative
from hil.analysis._tables import interpolated
from hil.config import Meter

# The corners of a tail's parts: time constants from 10 ms to 0.1 ms, two to a decade. That is where
# a tail is measured; spreading it over faster ones too would understate the phase at 50 Hz.
_TAIL_HERTZ = (16, 50, 160, 500, 1600)
# A measured gain serves apertures this far beyond its table, as a ratio.
_APERTURE_REACH = 1.1
# Below this aperture a default for spurs grows as the converter loses bits, by at most that much.
_FULL_LINEARITY_SECONDS = 10e-6
_MOST_SPUR_GROWTH = 7.0


@influence("dielectric loss", Owner.RANGE, of_range("dielectric_loss"), unit="ppm/kHz")
def dielectric_loss(per_hertz: Any, trial: Trial) -> Any:
    return 1 - per_hertz * trial.hertz


def _tail(c: Conditions, hertz: Real) -> Size | None:
    """A step's last part arrives late, by time constants that nobody knows."""
    if (whole := of_range("settling_tail")(c, hertz)) is None:
        return None
    each = whole.u / math.sqrt(len(_TAIL_HERTZ))
    parts = {f"{at} Hz": -each * 1j * hertz / (at + 1j * hertz) for at in _TAIL_HERTZ}
    return Size(0.0, parts, whole.default)


settling_tail = influence("settling tail", Owner.RANGE, _tail)(relative)


def _phase_form(c: Conditions, hertz: Real) -> Size | None:
    if c.transducer.has_phase_table:
        return None
    share, phase = of_transducer(c, "phase_form"), c.transducer.phase
    degrees = share.u * math.hypot(phase.value, phase.u) * np.sqrt(hertz / 1000)
    return Size(0.0, {"": degrees}, share.default)


def _turned(degrees: Any, trial: Trial) -> Any:
    return np.exp(1j * np.radians(degrees))


for _owner in (Owner.SHUNT, Owner.DIVIDER):
    influence("phase out of proportion", _owner, _phase_form, unit="%")(_turned)


def _gain_slope(c: Conditions, _: Real) -> Size | None:
    return None if c.transducer.has_phase_table else of_transducer(c, "gain_slope")


@influence("gain against frequency", Owner.DIVIDER, _gain_slope, unit="ppm/kHz")
def divider_gain_slope(per_hertz: Any, trial: Trial) -> Any:
    return 1 + per_hertz * trial.hertz


def _against_aperture(c: Conditions, _: Real) -> Size | None:
    """The change from the nearest aperture at which the range's gain holds."""
    shortest, longest = c.range.gain_apertures or (math.inf, math.inf)
    if not c.integrates or c.aperture <= 0 or shortest <= c.aperture <= longest:
        return None
    used, calibrated = _at_aperture(c.meter, c.aperture), min(max(c.aperture, shortest), longest)
    if not 0 < calibrated < math.inf:
        return used
    held = _at_aperture(c.meter, calibrated)
    parts = {
        key: used.parts.get(key, 0) - held.parts.get(key, 0) for key in {**used.parts, **held.parts}
    }
    return Size(used.value - held.value, parts, used.default or held.default)


def _at_aperture(meter: Meter, seconds: float) -> Size:
    """The gain error relative to a long aperture."""
    rows = meter.aperture_gain
    if (
        rows
        and rows[0].aperture / _APERTURE_REACH <= seconds <= rows[-1].aperture * _APERTURE_REACH
    ):
        at, cells = [math.log(row.aperture) for row in rows], [row.gain_error for row in rows]
        labels = [_microseconds(row.aperture) for row in rows]
        return interpolated(at, cells, np.log([seconds]), labels)
    figure = meter.sheet.aperture_gain(seconds)
    # A run stores one default for each name, so that of one aperture stands for the curve.
    default = as_stated(meter.sheet.aperture_gain(100e-6))
    return Size(figure.value, {_microseconds(seconds): figure.u}, default)


def _microseconds(seconds: float) -> str:
    return f"{seconds * 1e6:.6g} µs"


aperture_gain = influence(
    "gain against aperture", Owner.METER, _against_aperture, unit="ppm at 100 µs"
)(relative)


def _against_level(c: Conditions, hertz: Real) -> Size | None:
    if c.rms_reading is None or (full := of_range("level_coefficient")(c, hertz)) is None:
        return None
    load = (c.rms_reading / c.range.range) ** 2
    return Size(full.value * load, {"": full.u * load}, full.default)


range_heating = influence("self-heating", Owner.RANGE, _against_level)(relative)


@influence("linearity", Owner.RANGE, of_range("linearity"), acts_on="reading", unit="ppm of range")
def linearity(share: Any, trial: Trial) -> Any:
    """An error in the fundamental that does not shrink with the signal."""
    along = np.where(
        np.arange(trial.hertz.shape[-1]) == 1, np.exp(1j * np.angle(trial.estimate)), 0
    )
    return share * trial.conditions.range.range * along


def _on_each_harmonic(share: float, hertz: Real, default: Any = None) -> Size:
    """An independent complex error of this rms size. A square term also rectifies: it moves DC by
    the peak of the second harmonic that it makes."""
    slots = np.arange(len(hertz))
    parts: dict[str, Any] = {"DC": (slots == 0) * (share * math.sqrt(2))}
    if len(hertz) > 2:
        harmonics = (slots > 1) & (hertz > 0) & np.isclose(hertz, slots * hertz[1], rtol=1e-9)
        axes = np.eye(len(hertz))[harmonics] * (share / math.sqrt(2))
        for order, axis in zip(slots[harmonics].tolist(), axes, strict=True):
            parts[f"h{order}"], parts[f"h{order} j"] = axis, 1j * axis
    return Size(0.0, parts, default)


def _meters_spurs(c: Conditions, hertz: Real) -> Size | None:
    if c.record is None or (size := of_range("spurs")(c, hertz)) is None:
        return None
    growth = 1.0
    if size.default and c.integrates and 0 < c.aperture < _FULL_LINEARITY_SECONDS:
        growth = min(_FULL_LINEARITY_SECONDS / c.aperture, _MOST_SPUR_GROWTH)
    return _on_each_harmonic(size.u * growth, hertz, size.default)


def _transducers_spurs(c: Conditions, hertz: Real) -> Size | None:
    share = c.transducer.spurs
    return _on_each_harmonic(share, hertz) if share and c.record else None


def _spurs(share: Any, trial: Trial) -> Any:
    """They turn with the fundamental, so they are the same in every repeat."""
    fundamental = trial.estimate[1]
    orders = np.arange(trial.hertz.shape[-1])
    return share * (abs(fundamental) * np.exp(1j * np.angle(fundamental) * orders))


for _owner, _size in (
    (Owner.RANGE, _meters_spurs),
    (Owner.SHUNT, _transducers_spurs),
    (Owner.DIVIDER, _transducers_spurs),
):
    influence("spurs", _owner, _size, acts_on="reading", unit="ppm of the fundamental")(_spurs)
