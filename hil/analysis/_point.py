"""The analysis of one point."""

import math
from collections.abc import Sequence

import numpy as np

from estimators import Code, EstimationError, Notice
from hil._errors import InputError
from hil.analysis._capability import own_lines, with_floors, with_lines
from hil.analysis._check import check_point
from hil.analysis._measurement import Origin, RecordFit
from hil.analysis._monte_carlo import cross_check
from hil.analysis._results import PointResult, Quantity
from hil.analysis._stretches import QUARTERS
from hil.analysis._timing import timer_skips
from hil.analysis._uncertainty import evaluate_point
from hil.analysis.kinds import KINDS
from hil.config import Analysis, Bench, Point
from hil.storage import ChannelRecord, Record


def analyse_point(
    point: Point, records: Sequence[Record], bench: Bench, settings: Analysis
) -> PointResult:
    """The quantities of a point with their uncertainty, from its repeated captures.

    Values are in SI units, with amplitudes as rms and angles in degrees. The same input always
    gives the same result. Channels that the point does not set are ignored. Bad data raises
    nothing: if any record is unusable, the result has the status "failed" and a `reason`.
    """
    kind = KINDS[point.kind]
    warnings: list[str] = []
    place = ""
    try:
        if not records:
            raise InputError("there is no record of this point", code="no_record")
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            fits, origins = [], []
            for number, record in enumerate(records):
                place = f"repeat {record.repeat}: "
                size = _checked_size(point, record)
                warnings += check_point(
                    point, bench, settings, record.channels, record.sample_rate, size
                )
                parts = kind.stretches(point, record)
                for index, part in enumerate(parts):
                    if len(parts) > 1:
                        seconds = index / len(parts) * size / record.sample_rate
                        place = f"repeat {record.repeat}, from {seconds:.4g} s: "
                    fits.append(kind.fit_record(point, part, bench, settings))
                    origins.append(Origin(record.setting, number, QUARTERS * index // len(parts)))
                warnings += _once_each(fits[-len(parts) :]) + timer_skips(point, record, bench)
            place = ""
            quantities = evaluate_point(fits, origins)
            own = own_lines(quantities, point, bench)
            quantities |= {name: with_lines(name, quantities[name], own[name]) for name in own}
            if settings.monte_carlo:
                checks = cross_check(fits, quantities, settings.monte_carlo, own)
                for name, check in checks.items():
                    quantities[name] = quantities[name].model_copy(update={"monte_carlo": check})
    except (InputError, EstimationError) as error:
        reason = Notice.of(error, f"{place}{error}")
        return PointResult(name=point.name, status="failed", reason=reason)
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        reason = Notice(f"{place}the readings allow no finite result ({error})", code="not_finite")
        return PointResult(name=point.name, status="failed", reason=reason)
    if bench.calibrator.control == "none":  # nothing was set, so nothing is in error
        unset = {"setpoint": None}
        quantities = {name: each.model_copy(update=unset) for name, each in quantities.items()}
    warnings += kind.doubts(quantities) + _monte_carlo_warnings(quantities)
    return PointResult(
        name=point.name,
        status="measured",
        warnings=tuple(dict.fromkeys(warnings)),
        quantities=with_floors(quantities, point, bench),
    )


def _once_each(fits: Sequence[RecordFit]) -> list[str]:
    """The warnings of one record. Its stretches may give the same one with other figures."""
    if len(fits) == 1:
        return list(fits[0].warnings)
    found: dict[object, str] = {}
    for notice in (Notice.of(text, text) for fit in fits for text in fit.warnings):
        key = (notice.code, notice.fields.get("channel")) if "share" in notice.fields else notice
        found.setdefault(key, notice)
    return list(found.values())


def _checked_size(point: Point, record: Record) -> int:
    if not 0 < record.sample_rate < math.inf:
        raise InputError(f"a sample rate cannot be {record.sample_rate:g}", code="bad_record")
    sizes = set()
    for name in point.channels():
        channel = record.channel(name)
        if channel is None:
            text = f"{name} is set, but the record does not hold it"
            raise InputError(text, code="channel_missing", channel=name)
        _check_readings(channel)
        sizes.add(len(channel.samples))
    if len(sizes) > 1:
        text = f"the channels differ in length: {min(sizes)} and {max(sizes)} readings"
        raise InputError(text, code="bad_record")
    return sizes.pop()


def _check_readings(channel: ChannelRecord) -> None:
    name, counts = channel.measures, channel.samples
    if len(counts) < 16:
        text = f"{name} has only {len(counts)} readings"
        raise InputError(text, code=Code.TOO_FEW_SAMPLES, channel=name)
    if not 0 < channel.scale < math.inf:
        text = f"{name}: a scale cannot be {channel.scale:g} V a count"
        raise InputError(text, code="bad_record", channel=name)
    if overloads := channel.overloads:
        text = f"{name}: {overloads} of the readings overload the {channel.range:g} V range"
        raise InputError(text, code="overload", channel=name, readings=overloads)
    if all((block == counts.read(0, 1)).all() for block in counts.blocks()):
        text = f"{name} holds no signal: all its readings are the same"
        raise InputError(text, code=Code.CONSTANT, channel=name)


def _monte_carlo_warnings(quantities: dict[str, Quantity]) -> list[str]:
    names = [
        n for n, each in quantities.items() if each.monte_carlo and not each.monte_carlo.agrees
    ]
    text = f"the Monte Carlo check does not bear out the coverage interval of {', '.join(names)}"
    return [Notice(text, code="monte_carlo_disagrees", quantities=names)] if names else []
