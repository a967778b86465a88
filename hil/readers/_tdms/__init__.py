"""NI's TDMS files. Each group is a record."""

import mmap
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode, listed, not_measured, placed, refusal
from hil.readers._recording import SHORT, Options, Recording
from hil.readers._tdms._load import Column, load
from hil.readers._tdms._survey import TAG, survey
from hil.readers._tdms._timing import as_table, as_traces, has_time_channel, increment
from hil.readers._traces import conclude, gather, labelled

_INDEX_TAG = b"TDSh"


def recognises(path: Path, head: bytes) -> bool:
    return head[:4] in (TAG, _INDEX_TAG)


def read(path: Path, options: Options) -> list[Recording]:
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as file:
        if file[:4] == _INDEX_TAG:
            raise InputError(
                "it is only the index of a TDMS file; open the .tdms file",
                code=RecordingCode.UNKNOWN_FORMAT,
            )
        if file[:4] != TAG:
            raise InputError(
                "it does not begin with a TDMS header", code=RecordingCode.UNKNOWN_FORMAT
            )
        found = survey(file)
    if not found.counts.total():
        if found.damage:
            raise InputError(found.damage, code=RecordingCode.DAMAGED)
        raise InputError("this TDMS file holds no samples", code=RecordingCode.NO_SAMPLES)
    warnings, failures, skipped = list[str](), list[str](), list[str]()
    if found.damage:
        warnings.append(
            Notice(
                f"{found.damage}. Only the first {found.counts.total():,} values were read",
                code=RecordingCode.DAMAGED,
                samples=found.counts.total(),
            )
        )
    groups = list(load(path, found, failures, skipped))
    longest = max((len(each.values) for _, columns, _ in groups for each in columns), default=0)
    records = {}
    for name, columns, shared in groups:
        skipped += [each.name for each in columns if len(each.values) < min(SHORT, longest)]
        columns = [each for each in columns if len(each.values) >= min(SHORT, longest)]
        causes: list[str] = []
        # Damaged numbers can be huge. What overflows is refused further on.
        with np.errstate(all="ignore"):
            if measured := _group(path, columns, shared, options, causes):
                records[name] = measured
        group = f"group '{name}', " if len(groups) > 1 else ""
        failures += [Notice.of(cause, group + cause) for cause in causes]
    notes = (
        [
            Notice(
                f"channels that hold no waveform were left out: {listed(skipped)}",
                code=RecordingCode.LEFT_OUT,
                names=tuple(skipped),
            )
        ]
        if skipped
        else []
    )
    named = [
        record
        for name, measured in records.items()
        for record in labelled(measured, name if len(records) > 1 else "")
    ]
    return conclude(named, failures, warnings, notes)


def _group(
    path: Path, columns: list[Column], shared: dict[str, Any], options: Options, causes: list[str]
) -> list[Recording]:
    """The group's records. `causes` gets why any channels are in none."""
    lengths: dict[int, list[Column]] = {}
    waveforms = set()
    for column in columns:
        try:
            if increment(column):
                waveforms.add(column.name)
            lengths.setdefault(len(column.values), []).append(column)
        except InputError as error:
            causes.append(placed(column.name, error))
    records = []
    for table in lengths.values():
        try:
            # A time channel shows gaps, so it comes first, unless the channels differ in rate.
            steps = {increment(column) for column in table} - {0.0}
            if len(steps) < 2 and has_time_channel(table, options):
                waveforms -= {column.name for column in table}
            if table := [column for column in table if column.name not in waveforms]:
                records.append(as_table(path, table, shared, options))
        except InputError as error:
            waveforms -= {column.name for column in table}
            causes.append(placed(listed([column.name for column in table]), error))
    timed = [column for column in columns if column.name in waveforms and column.sound]
    records[:0] = gather(path, (trace for each in timed for trace in as_traces(each, timed[0])))
    padding = tuple(
        Notice(
            f"the file ends in zero bytes, as after a crash or a broken copy: only {each.sound:,} "
            f"of the {len(each.values):,} values of {each.name} lie before them and were read",
            code=RecordingCode.TRUNCATED,
            name=each.name,
            samples=each.sound,
        )
        for each in columns
        if each.sound < len(each.values)
    )
    if not records:
        causes += padding
    return [replace(record, warnings=padding + record.warnings) for record in records]
