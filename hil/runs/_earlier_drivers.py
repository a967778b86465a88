"""Compares a run's records with a transcript that today's drivers cannot play back."""

import math
from typing import Any

import numpy as np

from hil._errors import HilError
from hil.storage import TRANSCRIPT, PointState, Record, RunFolder, read_record
from instruments import Playback, TranscribedCapture

_REPLY_DIGITS = 1e-8  # a setting is read back with nine digits


def compare_records(
    source: RunFolder, playback: Playback, start: list[PointState], goal: list[PointState]
) -> None:
    """Raise HilError unless the connection carried each record that it added to the run.

    The transcript may hold more: captures that failed, or that a kill kept from the disk.
    """
    captures = playback.captures()
    taken = []
    for before, after in zip(start, goal, strict=True):
        for name in after.rejected:
            if name not in before.rejected:
                _find(source, name, captures)
        if names := [name for name in after.records if name not in before.records]:
            taken.append(names)
    taken.sort(key=lambda names: read_record(source.path / names[0]).started)
    for names in taken:
        for name in names:
            captures = captures[_find(source, name, captures) + 1 :]


def _find(source: RunFolder, name: str, captures: list[TranscribedCapture]) -> int:
    """The position of the first capture that is the record `name`."""
    record = read_record(source.path / name)
    differences = []
    for position, capture in enumerate(captures):
        differences.append(_differences(record, capture))
        if not differences[-1]:
            return position
    if not captures:
        raise HilError(f"{source.path / name}: {TRANSCRIPT} holds no capture for it")
    nearest = min(range(len(captures)), key=lambda position: len(differences[position]))
    raise HilError(
        f"{source.path / name}: the capture at line {captures[nearest].line} of {TRANSCRIPT} "
        f"has other {differences[nearest][0]}"
    )


def _differences(record: Record, capture: TranscribedCapture) -> list[str]:
    found = []
    for channel in record.channels:
        # A transfer that is missing or damaged gives no counts.
        for key, value in capture.channels.get(channel.meter, {"counts": ()}).items():
            if not _same(key, getattr(channel, key), value):
                found.append(f"{key} of {channel.meter}")
    if capture.channels.keys() - {channel.meter for channel in record.channels}:
        found.append("meters")
    if not _same("sample_rate", record.sample_rate, capture.sample_rates.get(record.clock)):
        found.append("sample_rate")
    if not _same("frequency", record.settings.get("frequency"), capture.frequency):
        found.append("frequency")
    return found


def _same(key: str, stored: Any, transcribed: Any) -> bool:
    if key in ("aperture", "range", "sample_rate") and transcribed is not None:
        return math.isclose(stored, transcribed, rel_tol=_REPLY_DIGITS)
    return bool(np.array_equal(stored, transcribed))
