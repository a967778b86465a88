"""Volts as CSV and as MAT."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hil import InputError, __version__
from hil._simulated import SIMULATED
from hil.export._content import FORMAT, UNCORRECTED, channel_name, plain, readings
from hil.readers import RecordingCode
from hil.storage import ChannelRecord, Record

_ROWS = 1 << 16
_MAT_HEADING = 116
_MAT_BYTES = 2**31 - 2**20  # in one variable


def write_csv(records: list[Record], path: Path) -> None:
    """One file for one record, and else a folder of them."""
    if len(records) == 1:
        _write_table(records[0], path)
        return
    path.mkdir()
    for number, record in enumerate(records, 1):
        point = re.sub(r"\W+", "_", record.point).strip("_")[:40]
        _write_table(record, path / f"{number:04}-{point}-repeat{record.repeat}.csv")


def _write_table(record: Record, path: Path) -> None:
    remarks: list[str] = [SIMULATED] if record.simulated else []
    remarks += [
        f"hil {__version__} export format {FORMAT}",
        UNCORRECTED,
        f"Point: {plain(record.point)}",
        f"Repeat: {plain(record.repeat)}",
        f"Started: {record.started.isoformat()}",
        f"Sample rate: {record.sample_rate!r} Hz",
    ]
    for channel in record.channels:
        facts = " ".join(f"{key}={plain(value)}" for key, value in _facts(channel).items())
        remarks.append(f"Channel {channel_name(channel)}: {facts}")
    names = ["time (s)", *(f"{channel_name(each)} (V)" for each in record.channels)]
    with path.open("x", encoding="utf-8", newline="") as file:
        file.writelines(f"# {remark}\n" for remark in remarks)
        file.write(",".join(names) + "\n")
        for start in range(0, len(record.channels[0].samples), _ROWS):
            part = record.between(start, start + _ROWS)
            volts = [readings(channel) * channel.scale for channel in part.channels]
            times = np.arange(start, start + len(volts[0])) / record.sample_rate
            rows = np.column_stack([times, *volts]).tolist()
            file.write(
                "".join(",".join(map(repr, row)) + "\n" for row in rows).replace("nan", "NaN")
            )


def _facts(channel: ChannelRecord) -> dict[str, Any]:
    facts = {
        "meter": channel.meter,
        "mode": channel.function,
        "range_v": channel.range,
        "aperture_s": channel.aperture,
        "volts_per_count": channel.scale,
        "temperature_c": channel.temperature,
        "shunt": channel.shunt,
    }
    return {key: value for key, value in facts.items() if value is not None}


def write_mat(records: list[Record], path: Path) -> None:
    """Plain variables for one record, and else a struct for each."""
    from scipy.io import savemat

    simulated = any(record.simulated for record in records)
    comment = f"{SIMULATED}. {UNCORRECTED}" if simulated else UNCORRECTED
    about = {"comment": comment, "software": f"hil {__version__}", "export_format": float(FORMAT)}
    with path.open("xb") as file:
        append = partial(savemat, file, oned_as="column", long_field_names=True)
        for number, record in enumerate(records, 1):  # one at a time, since they may be long
            append({f"record{number}": _variables(record)} if records[1:] else _variables(record))
        append(about)
        if simulated:
            file.seek(0)
            file.write(f"MATLAB 5.0 MAT-file, {SIMULATED}".encode().ljust(_MAT_HEADING))


def _variable(channel: ChannelRecord) -> str:
    return channel_name(channel).replace(".", "_")


def _variables(record: Record) -> dict[str, Any]:
    if 8 * sum(len(channel.samples) for channel in record.channels) > _MAT_BYTES:
        raise InputError(
            f"{record.point} is too long for a MAT file; use `format` twm",
            code=RecordingCode.TOO_LARGE,
            arguments=("format",),
        )
    return {
        **{_variable(each): readings(each) * each.scale for each in record.channels},
        "fs": record.sample_rate,
        "units": "V",
        "point": record.point,
        "repeat": record.repeat,
        "started": record.started.isoformat(),
        "simulated": record.simulated,
        "meters": {_variable(each): _facts(each) for each in record.channels},
    }
