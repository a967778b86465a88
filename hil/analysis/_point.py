"""The analysis of one point."""

import math
from collections.abc import Sequence

import numpy as np

from estimators import EstimationError
from hil._errors import InputError
from hil.analysis._check import check_point
from hil.analysis._monte_carlo import cross_check
from hil.analysis._observation import observe
from hil.analysis._results import PointResult, Quantity
from hil.analysis._uncertainty import evaluate_point
from hil.config import Analysis, Bench, Point
from hil.storage import Record

_SUSPECT_AMPLITUDE = 0.02
_SUSPECT_DEGREES = 5


def analyse_point(
    point: Point, records: Sequence[Record], bench: Bench, settings: Analysis
) -> PointResult:
    """The quantities of a point with their uncertainty, from its repeated captures.

    The same input always gives the same result. If any record is unusable, the result has the
    status "failed" and a reason. Channels that the point does not set are ignored.
    """
    warnings: list[str] = []
    place = ""
    try:
        if not records:
            raise InputError("there is no record of this point")
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            models = []
            for record in records:
                place = f"repeat {record.repeat}: "
                size = _checked_size(point, record)
                warnings += check_point(
                    point, bench, settings, record.channels, record.sample_rate, size
                )
                models.append(observe(point, record, bench, settings, warnings))
            place = ""
            quantities = evaluate_point(models)
            if settings.monte_carlo:
                for name, check in cross_check(models, quantities, settings.monte_carlo).items():
                    quantities[name] = quantities[name].model_copy(update={"monte_carlo": check})
    except (InputError, EstimationError) as error:
        return PointResult(name=point.name, status="failed", reason=f"{place}{error}")
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        reason = f"{place}the readings allow no finite result ({error})"
        return PointResult(name=point.name, status="failed", reason=reason)
    warnings += _wiring_warnings(quantities) + _monte_carlo_warnings(quantities)
    return PointResult(
        name=point.name,
        status="measured",
        warnings=tuple(dict.fromkeys(warnings)),
        quantities=quantities,
    )


def _checked_size(point: Point, record: Record) -> int:
    if not 0 < record.sample_rate < math.inf:
        raise InputError(f"a sample rate cannot be {record.sample_rate:g}")
    sizes = set()
    for name in point.channels():
        channel = record.channel(name)
        if channel is None:
            raise InputError(f"{name} is set, but the record does not hold it")
        counts = channel.counts
        if len(counts) < 16:
            raise InputError(f"{name} has only {len(counts)} readings")
        if not 0 < channel.scale < math.inf:
            raise InputError(f"{name}: a scale cannot be {channel.scale:g} V a count")
        if channel.function == "DCV" and channel.aperture * record.sample_rate > 1:
            raise InputError(f"{name}: the aperture is longer than the time between samples")
        if overloads := channel.overloads:
            raise InputError(
                f"{name}: {overloads} of the readings overload the {channel.range:g} V range"
            )
        if counts.min() == counts.max():
            raise InputError(f"{name} holds no signal: all its readings are the same")
        sizes.add(len(counts))
    if len(sizes) > 1:
        raise InputError(f"the channels differ in length: {min(sizes)} and {max(sizes)} readings")
    return sizes.pop()


def _monte_carlo_warnings(quantities: dict[str, Quantity]) -> list[str]:
    names = [
        n for n, each in quantities.items() if each.monte_carlo and not each.monte_carlo.agrees
    ]
    text = f"the Monte Carlo check does not bear out the coverage interval of {', '.join(names)}"
    return [text] if names else []


def _wiring_warnings(quantities: dict[str, Quantity]) -> list[str]:
    warnings = []
    for name, quantity in quantities.items():
        if quantity.setpoint is None:
            continue
        if name.endswith("_fundamental"):
            limit = _SUSPECT_AMPLITUDE * quantity.setpoint
        elif name.endswith((".phase", ".voltage_phase")):
            limit = _SUSPECT_DEGREES
        else:
            continue
        if abs(quantity.value - quantity.setpoint) > limit:
            warnings.append(
                f"{name} is {quantity.value:.5g} {quantity.unit}, but {quantity.setpoint:g} is "
                "set: check the wiring"
            )
    return warnings
