"""A power-quality result in full, as tables of numbers and as JSON."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from hil._plotting import Floats
from hil.recordings._quality._assess import Quality

if TYPE_CHECKING:
    from estimators import Event, Values

# Columns by their headings. NaN and None stand where there is no value.
QualityTable = dict[str, Any]

_EVENT_KEYS = (
    "kind",
    "start_s",
    "duration_s",
    "extreme_percent",
    "channel",
    "open_at_start",
    "change_percent",
    "step_percent",
)


def quality_tables(quality: Quality) -> dict[str, QualityTable]:
    """By name. A table that the record is too short for is left out; "events" never is."""
    found = quality.class_a
    events = [_event(quality, event) for event in found.events]
    shown = np.flatnonzero(np.isfinite(quality.pinst[0]))
    tables = {
        "windows": _values(quality, found.windows),
        "three_seconds": _values(quality, found.three_seconds),
        "ten_minutes": _values(quality, found.ten_minutes),
        "two_hours": _values(quality, found.two_hours),
        "frequency": {
            **_intervals(quality, found.frequency.start, found.frequency.end),
            "frequency_hz": found.frequency.frequency,
        },
        "harmonics": _harmonics(quality),
        "pinst": {
            "start_s": shown * quality.pinst_step,
            **_by_channel(quality, "pinst_max", quality.pinst[:, shown]),
        },
        "pst": {
            **_intervals(quality, quality.pst_start, quality.pst_time),
            **_by_channel(quality, "pst", quality.pst),
        },
        "plt": {
            **_intervals(quality, quality.plt_start, quality.plt_time),
            **_by_channel(quality, "plt", quality.plt),
        },
    }
    filled = {name: table for name, table in tables.items() if len(table["start_s"])}
    return {"events": {key: [event[key] for event in events] for key in _EVENT_KEYS}, **filled}


def quality_json(quality: Quality) -> dict[str, Any]:
    """Everything but the 10-cycle values, the harmonics and Pinst, which are long."""
    found = quality.class_a
    aggregates = {
        "three_seconds": found.three_seconds,
        "ten_minutes": found.ten_minutes,
        "two_hours": found.two_hours,
    }
    channels = []
    for k, name in enumerate(quality.names):
        levels = quality.percent(found.half_cycles[k].rms)
        channel = {
            "name": name,
            "unit": quality.unit,
            "urms_half_min_percent": np.fmin.reduce(levels, initial=np.nan),
            "urms_half_max_percent": np.fmax.reduce(levels, initial=np.nan),
            "pinst_max": np.fmax.reduce(quality.pinst[k], initial=np.nan),
            "pst": quality.pst[k],
            "plt": quality.plt[k],
        }
        for interval, values in aggregates.items():
            channel[interval] = {"rms": values.rms[k], "thd_percent": values.thd_percent[k]}
        channels.append(channel)
    intervals = {name: _system(quality, values) for name, values in aggregates.items()}
    intervals["frequency"] = _intervals(quality, found.frequency.start, found.frequency.end)
    intervals["frequency"]["frequency_hz"] = found.frequency.frequency
    intervals["pst"] = _intervals(quality, quality.pst_start, quality.pst_time)
    intervals["plt"] = _intervals(quality, quality.plt_start, quality.plt_time)
    whole = {
        "format": 1,
        "file": quality.file,
        "record": quality.record,
        "simulated": quality.simulated,
        "sample_rate_hz": quality.sample_rate,
        "first_sample": quality.first_sample,
        "samples": quality.samples,
        "nominal_voltage": quality.nominal_voltage,
        "nominal_frequency_hz": found.nominal_frequency,
        "thresholds_percent": asdict(quality.thresholds),
        "lamp_v": quality.lamp,
        "events": [_event(quality, event) for event in found.events],
        "channels": channels,
        "intervals": intervals,
    }
    return dict(_plain(whole))


def _event(quality: Quality, event: "Event") -> dict[str, Any]:
    values = (
        event.kind,
        event.start,
        event.duration,
        event.extreme_percent,
        quality.names[event.channel],
        event.open_at_start,
        event.change_percent,
        event.step_percent,
    )
    return dict(zip(_EVENT_KEYS, values, strict=True))


def _intervals(quality: Quality, start: Floats, end: Floats) -> QualityTable:
    return {"start_s": start, "end_s": end, "flagged": quality.class_a.flagged(start, end)}


def _by_channel(quality: Quality, quantity: str, rows: Floats) -> QualityTable:
    return {f"{name} {quantity}": row for name, row in zip(quality.names, rows, strict=True)}


def _system(quality: Quality, values: "Values") -> QualityTable:
    table = _intervals(quality, values.start, values.end)
    if len(quality.names) == 3:
        table["negative_unbalance_percent"] = values.negative_unbalance
        table["zero_unbalance_percent"] = values.zero_unbalance
    return table


def _values(quality: Quality, values: "Values") -> QualityTable:
    return {
        **_system(quality, values),
        **_by_channel(quality, "rms", values.rms),
        **_by_channel(quality, "fundamental_rms", values.fundamental),
        **_by_channel(quality, "thd_percent", values.thd_percent),
    }


def _harmonics(quality: Quality) -> QualityTable:
    """A row for each interval and order that the sample rate shows."""
    values = quality.longest_aggregate
    assert values.groups is not None
    interval, order = np.nonzero(np.isfinite(values.groups.harmonic_subgroups[0]))
    table = {
        key: column[interval]
        for key, column in _intervals(quality, values.start, values.end).items()
    }
    table["order"] = order
    for name, levels in vars(values.groups).items():
        table |= _by_channel(quality, name.removesuffix("s"), levels[:, interval, order])
    return table


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
