"""Takes a run again with its transcript in place of the bench, and compares the outcome."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError
from pyvisa import ResourceManager

from hil._errors import HilError, InputError
from hil.acquisition import ByHand, HookUp, Operator, Stopped
from hil.config import ENERGY_KINDS, Bench
from hil.runs._checks import check_plan
from hil.runs._earlier_drivers import compare_records
from hil.runs._procedure import Procedure
from hil.storage import (
    TRANSCRIPT,
    PointState,
    PulseTimes,
    Record,
    RegisterReadings,
    RunFolder,
    Samples,
    read_record,
)
from instruments import (
    Cancelled,
    InstrumentError,
    Playback,
    SettingsError,
    TranscriptDiffers,
    TranscriptError,
)


class _RecordDiffers(HilError):
    """The drivers made something else of the same bytes."""


class _StandIn:
    def __init__(self, playback: Playback) -> None:
        self._playback = playback

    def resource_manager(self) -> ResourceManager:
        return self._playback.manager()

    def now(self) -> float:
        return self._playback.now()

    def sleep(self, seconds: float, /) -> None:
        self._playback.sleep(seconds)


def _typed(state: PointState) -> dict[str, list[float]]:
    """A register's values change nothing on the bus, but whether the first was given does."""
    if isinstance(state.energy, RegisterReadings) and not state.energy.before:
        return state.readings
    return {kind.stem: [0.0] for kind in ENERGY_KINDS} | state.readings


class _RecordedOperator(Operator):
    """Answers as the operator did. Where they declined, the transcript ends anyway."""

    def __init__(self, playback: Playback, source: RunFolder, watching: Operator) -> None:
        super().__init__()
        self.stop = watching.stop
        self._watching = watching
        finished = any(each.autocalibrated for each in source.manifest.temperatures)
        # One that was cut short is in the transcript alone.
        begun = any(each.startswith("ACAL ") for each in playback.commands)
        self._autocalibrated = finished or begun
        self._typed = {state.name: _typed(state) for state in source.manifest.points}

    def allows_voltage(self, volts: float) -> bool:
        return True

    def has_fitted(self, shunts: Mapping[str, str]) -> bool:
        return True

    def has_connected(self, hook_up: HookUp) -> bool:
        return True

    def has_switched_on(self, request: ByHand) -> bool:
        return True

    def has_switched_off(self, request: ByHand) -> bool:
        return True

    def wants_autocalibration(self, drifts: Mapping[str, float | None], simulated: bool) -> bool:
        return self._autocalibrated

    def readings(self, point: str, quantity: str) -> list[float]:
        return self._typed[point].get(quantity, [])

    def progress(self, fraction: float, doing: str) -> None:
        self._watching.progress(fraction, f"Playing back: {doing}")


class _ComparingFolder(RunFolder):
    """Writes nothing. `goal` is the state in which the recorded connection left the points."""

    goal: list[PointState]

    def save(self) -> None:
        pass

    def add_record(self, index: int, record: Record) -> None:
        self._compare(record, self.manifest.points[index].records, self.goal[index].records)

    def add_rejected(self, index: int, record: Record) -> None:
        ours, theirs = self.manifest.points[index], self.goal[index]
        if len(ours.rejected) < len(theirs.rejected) or len(ours.records) >= len(theirs.records):
            self._compare(record, ours.rejected, theirs.rejected)
        else:  # the run accepted it, so say how it differs
            self._compare(record, [*ours.records], theirs.records)
            ours.rejected.append("")

    def _compare(self, record: Record, rebuilt: list[str], stored: list[str]) -> None:
        if len(rebuilt) >= len(stored):  # as when a kill came between the transfer and the file
            rebuilt.append("")
            return
        name = stored[len(rebuilt)]
        ours, theirs = _contents(record), _contents(read_record(self.path / name))
        for key in ours | theirs:
            if not _same(ours.get(key), theirs.get(key)):
                raise _RecordDiffers(
                    f"{self.path / name}: the drivers rebuild it from {TRANSCRIPT} with other {key}"
                )
        rebuilt.append(name)

    def lacking(self) -> list[str]:
        return [
            name
            for ours, theirs in zip(self.manifest.points, self.goal, strict=True)
            for name in (*theirs.records, *theirs.rejected)
            if name not in (*ours.records, *ours.rejected)
        ]


def _contents(record: Record) -> dict[str, Any]:
    contents = _fields(record, without=("started", "channels"))
    for channel in record.channels:
        own = {"counts": channel.samples, **_fields(channel, without=("counts",))}
        contents |= {f"{key} of {channel.meter}": value for key, value in own.items()}
    return contents


def _fields(instance: Any, without: tuple[str, ...]) -> dict[str, Any]:
    names = (each.name for each in fields(instance) if each.name not in without)
    return {name: getattr(instance, name) for name in names}


def _same(ours: Any, theirs: Any) -> bool:
    if not (isinstance(ours, Samples) and isinstance(theirs, Samples)):
        return bool(ours == theirs)
    pairs = zip(ours.blocks(), theirs.blocks(), strict=True)
    return len(ours) == len(theirs) and all(np.array_equal(*p, equal_nan=True) for p in pairs)


def check_against_transcript(source: RunFolder, operator: Operator) -> None:
    """Raise HilError for the first command or record that today's drivers make differently.

    Of a connection made by earlier drivers, only the records can be compared.
    """
    try:
        playbacks = Playback.load(source.path / TRANSCRIPT)
    except TranscriptError as error:
        raise InputError(str(error)) from None
    if (newest := max(each.revision for each in playbacks)) > Playback.current_revision:
        raise InputError(
            f"{source.path / TRANSCRIPT}: driver revision {newest} is newer than this software's "
            f"({Playback.current_revision}); update the software"
        )
    old = source.manifest
    checked = check_plan(old.plan, source.located_bench(), str(source.manifest_file))
    blank = [PointState(name=state.name) for state in old.points]
    starts = [_noted(source, each) if each.note else None for each in playbacks]
    states = [starts[0] or blank, *starts[1:], old.points]
    for playback, start, goal in zip(playbacks, states, states[1:], strict=False):
        if start is None or goal is None:
            raise InputError(f"{source.path / TRANSCRIPT}: does not say where the run was resumed")
        if playback.revision != playback.current_revision:
            compare_records(source, playback, start, goal)
            continue
        manifest = old.model_copy(update={"points": start, "instruments": []}).model_copy(deep=True)
        run = _ComparingFolder(source.path, manifest)
        run.goal = goal
        bench = checked.bench if goal is old.points else _readdressed(checked.bench, playback)
        procedure = Procedure(run, checked, _RecordedOperator(playback, source, operator), None)
        _play(run, playback, lambda: procedure.rehearse(bench, _StandIn(playback)))  # noqa: B023
        if operator.stop.is_set():
            raise Stopped("stopped")
    for revision in sorted({each.revision for each in playbacks} - {Playback.current_revision}):
        operator.warn(
            f"{TRANSCRIPT} was written by revision {revision} of the drivers, and this is "
            f"revision {Playback.current_revision}. The records were rebuilt from its bytes and "
            "agree; the commands were not compared."
        )


def _play(run: _ComparingFolder, playback: Playback, acquire: Callable[[], None]) -> None:
    # A stop or a kill leaves no mark, so it explains a difference after the last capture.
    cut_short = any(state.status == "pending" for state in run.goal)
    record_differs = None
    try:
        with playback:
            try:
                acquire()
            except BaseException as error:
                record_differs = _record_difference(error)
                raise
    except (Cancelled, Stopped):
        raise Stopped("stopped") from None
    except (TranscriptDiffers, HilError, InstrumentError, SettingsError) as error:
        if record_differs or run.lacking() or not cut_short:
            raise HilError(str(record_differs or error)) from None
    if lacking := run.lacking():
        raise HilError(f"{run.path / lacking[0]}: the drivers do not rebuild it from {TRANSCRIPT}")
    job = run.manifest.plan.meter_under_test
    compared = ["status", "records", "rejected"]
    if job and job.readings == "bus":
        compared.append("readings")
    for ours, theirs in zip(run.manifest.points, run.goal, strict=True):
        pulses = ["energy"] if isinstance(theirs.energy, PulseTimes) else []
        for key in compared + pulses if theirs.status != "pending" else ():
            if getattr(ours, key) != getattr(theirs, key):
                raise HilError(f"{run.path}: point {ours.name!r} plays back with other {key}")


def _record_difference(error: BaseException | None) -> BaseException | None:
    """Switching off after it departs from the transcript, and that error comes out on top."""
    while error and not isinstance(error, _RecordDiffers):
        error = error.__cause__ or error.__context__
    return error


def _noted(source: RunFolder, playback: Playback) -> list[PointState]:
    try:
        states = TypeAdapter(list[PointState]).validate_python(playback.note)
    except ValidationError:
        states = []
    if [each.name for each in states] != [each.name for each in source.manifest.points]:
        raise InputError(f"{source.path / TRANSCRIPT}: damaged: a note is not of this run's points")
    return states


def _readdressed(bench: Bench, playback: Playback) -> Bench:
    """The run keeps only the addresses of its last connection."""

    def moved(name: str, entry: Any) -> Any:
        address = playback.addresses.get(name)
        return entry.model_copy(update={"resource": address}) if entry and address else entry

    keys = ("calibrator", "clock", "meter_under_test", "counter")
    entries = {key: moved(key.replace("_", " "), getattr(bench, key)) for key in keys}
    meters = tuple(moved(meter.name, meter) for meter in bench.meter)
    return bench.model_copy(update={**entries, "meter": meters})
