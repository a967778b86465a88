"""How the standards have changed since their calibration: by time, climate and load."""

import datetime
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._influence import Conditions, Owner, Size, Trial, as_stated
from hil.analysis._influences import influence, of_transducer, relative
from hil.analysis._tables import interpolated
from hil.config import Calibration, Clock, Stated

_YEAR = datetime.timedelta(days=365.25)
# What is taken where a run does not say, as standard uncertainties in kelvin: how far a meter is
# from its temperature at the last ACAL, and the room from 23 °C.
_UNKNOWN_SINCE_ACAL = 1.0
_UNKNOWN_ROOM = Stated(value=23, u=math.sqrt(3))
_DRY_PERCENT = 50


def _drift(
    conditions: Conditions,
    rate: Size,
    calibrated: datetime.date | None,
    history: Sequence[Calibration],
    latest: Stated,
    scale: float = 1.0,
) -> Size | None:
    """The change from the day of calibration to the record's, as a share of `scale`."""
    if conditions.record is None:
        return None
    if calibrated is None:
        return Size(0.0, {"": math.hypot(rate.value, rate.u)}, rate.default)
    years = (conditions.record.started.date() - calibrated) / _YEAR
    # A data sheet's limit holds for any day of the year, and promises no less for an early one.
    by_the_sheet = rate.u * max(abs(years), 1)
    if history:
        change, u = _extrapolated(history, latest, calibrated, years)
        if len(history) > 1:
            return Size(change / scale, {"": u / scale})
        # Two calibrations cannot show whether a standard keeps to a line.
        return Size(change / scale, {"": max(u / scale, by_the_sheet)}, rate.default)
    if rate.default:
        return Size(0.0, {"": by_the_sheet}, rate.default)
    return Size(rate.value * years, {"": rate.u * abs(years)})


def _extrapolated(
    history: Sequence[Calibration], latest: Stated, calibrated: datetime.date, years: float
) -> tuple[float, float]:
    """The change in `years` at the least-squares slope, and what it adds to the latest's u.

    The fit is unweighted, so that a poorer certificate can only raise the result.
    """
    times = np.array([0.0, *((each.date - calibrated) / _YEAR for each in history)])
    values, u = np.array([(each.value - latest.value, each.u) for each in (latest, *history)]).T
    times -= times.mean()
    weights = times / (times @ times)
    slope = float(weights @ values)
    variance = float(weights**2 @ u**2)
    wander = 0.0
    if freedom := len(times) - 2:
        scatter = float(np.sum((values - values.mean() - slope * times) ** 2)) / freedom
        variance = max(variance, scatter / (times @ times))
        # A standard that has strayed from its line will do so again.
        wander = scatter * min(abs(years), 1)
    # The latest value is in the slope too, and its own line in the budget does not know that.
    shared = max(2 * years * weights[0], 0) * latest.u**2
    return slope * years, math.sqrt(years**2 * variance + shared + wander)


def _of_clock(c: Conditions, _: Real) -> Size | None:
    if c.timebase is None:
        return None
    if isinstance(pacer := c.timebase.pacer, Clock):
        given, history, typical = pacer.drift, pacer.history, pacer.sheet.drift
    else:
        given, history, typical = pacer.timebase_drift, (), pacer.sheet.timebase_drift
    rate = Size.of(given or as_stated(typical), assumed=not given)
    return _drift(c, rate, pacer.certificate.date, history, pacer.timebase)


def _of_range(c: Conditions, _: Real) -> Size | None:
    if (known := c.range).drift is None:
        return None
    rate = Size.of(known.drift, "drift" in known.assumed)
    return _drift(c, rate, known.certificate.date, known.history, known.gain_error)


@influence("drift", Owner.CLOCK, _of_clock, acts_on="rate", unit="ppm a year")
def clock_drift(change: Any, trial: Trial) -> Any:
    return 1 + change


def _since_acal(c: Conditions, _: Real) -> Size | None:
    if c.record is None or (per_kelvin := c.range.temperature_coefficient) is None:
        return None
    default = per_kelvin if "temperature_coefficient" in c.range.assumed else None
    channel = c.record.channel(c.meter.measures)
    then = c.record.surroundings.at_last_acal.get(c.meter.name)
    if channel is None or channel.temperature is None or then is None:
        return Size(
            0.0, {"": math.hypot(per_kelvin.value, per_kelvin.u) * _UNKNOWN_SINCE_ACAL}, default
        )
    kelvin = channel.temperature - then
    return Size(per_kelvin.value * kelvin, {"": per_kelvin.u * kelvin}, default)


range_drift = influence("drift", Owner.RANGE, _of_range, unit="ppm a year")(relative)
range_temperature = influence("temperature", Owner.RANGE, _since_acal, unit="ppm/K")(relative)


def _transducer_drift(c: Conditions, _: Real) -> Size | None:
    own = c.transducer
    rate, latest = of_transducer(c, "drift"), own.calibrated
    return _drift(c, rate, own.certificate.date, own.history, latest, latest.value)


def _room_temperature(c: Conditions, _: Real) -> Size | None:
    if c.record is None:
        return None
    per_kelvin = of_transducer(c, "temperature_coefficient")
    room = c.record.surroundings.temperature or _UNKNOWN_ROOM
    kelvin = room.value - c.transducer.calibration_temperature
    parts = {
        "coefficient": per_kelvin.u * math.hypot(kelvin, room.u),
        "room": per_kelvin.value * room.u,
    }
    return Size(per_kelvin.value * kelvin, parts, per_kelvin.default)


def _humidity(c: Conditions, _: Real) -> Size | None:
    if c.record is None:
        return None
    room = c.record.surroundings.humidity
    is_dry = room is not None and room.value + 2 * room.u <= _DRY_PERCENT
    return None if is_dry else of_transducer(c, "humidity_effect")


def _level(c: Conditions) -> float | None:
    """Roughly the rms volts or amperes at the terminals."""
    return None if c.rms_reading is None else c.rms_reading / c.meter.transfer(c.shunt)


def _self_heating(c: Conditions, _: Real) -> Size | None:
    """The change goes with the power, and takes minutes.

    Most captures come within seconds of the switch-on, so all of it counts as uncertain.
    """
    if (level := _level(c)) is None:
        return None
    own, full = c.transducer, of_transducer(c, "power_coefficient")
    calibrated = own.calibration_level
    if own.levels:
        calibrated = min(max(level, own.levels[0].level), own.levels[-1].level)
    load = (level / own.rating) ** 2
    parts = {"warm-up": abs(full.value) * load}
    if calibrated is None:
        parts |= {"coefficient": full.u * max(load, 1), "calibration level": full.value / 2}
        return Size(full.value * (load - 0.5), parts, full.default)
    then = (calibrated / own.rating) ** 2
    parts["coefficient"] = full.u * max(abs(load - then), then)
    return Size(full.value * (load - then), parts, full.default)


def _against_level(c: Conditions, _: Real) -> Size | None:
    if not (rows := c.transducer.levels) or (level := _level(c)) is None:
        return None
    at, cells = [row.level for row in rows], [row.gain_error for row in rows]
    labels = [f"{each:g} {'A' if c.shunt else 'V'}" for each in at]
    warm = interpolated(at, cells, np.array([level]), labels, c.transducer.row_correlation)
    # The table is of a steady state, and a capture may come before the part has warmed.
    warm_up = np.abs(warm.value - cells[0].value)
    return Size(warm.value, {**warm.parts, "warm-up": warm_up})


def _of_the_ratio(change: Any, trial: Trial) -> Any:
    """A divider's ratio is input over output, so a larger one gives less."""
    return 1 / (1 + change)


for _owner, _effect in ((Owner.SHUNT, relative), (Owner.DIVIDER, _of_the_ratio)):
    _add = partial(influence, owner=_owner)
    _add("drift", size=_transducer_drift, unit="ppm a year")(_effect)
    _add("temperature", size=_room_temperature, unit="ppm/K")(_effect)
    _add("humidity", size=_humidity)(_effect)
    _add("self-heating", size=_self_heating)(_effect)
    _add("gain against level", size=_against_level)(relative)
