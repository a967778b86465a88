"""All the work on one input. It writes nothing, so it can run in any process."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from hil import HilError, InputError
from hil.cli._batch._inputs import is_plain_folder
from hil.cli._batch._outcome import Outcome
from hil.cli._flags import FLAGS
from hil.readers import Recording, read_recording
from hil.recordings import Measurement, apply_corrections, measure, rescale

_NOT_MEASURED = 3


@dataclass(frozen=True)
class Request:
    """The arguments of `read_recording`, `rescale` and `measure`, and which files to make."""

    rate: float | None = None
    decimal: str | None = None
    time_column: str | None = None
    channels: tuple[str, ...] = ()
    span: slice = field(default_factory=lambda: slice(None))
    method: str = "auto"
    frequency: float | None = None
    nominal: float | None = None
    pairs: tuple[tuple[str, str], ...] = ()
    scales: tuple[tuple[str, float], ...] = ()
    voltage_scale: float | None = None
    current_scale: float | None = None
    corrections: bool = False
    plot: bool = False
    report: bool = False


def analyse(source: Path, request: Request) -> Outcome:
    """Whatever goes wrong is kept in the outcome."""
    outcome = Outcome(source)
    try:
        _fill(outcome, request)
    except Exception as error:
        if os.environ.get("HIL_TRACEBACK") and not isinstance(error, HilError):
            raise
        outcome.fail(error)
    return outcome


def _fill(outcome: Outcome, asked: Request) -> None:
    measured: list[tuple[Recording, Measurement]] = []
    for recording in _read(outcome.source, asked):
        request = asked
        try:
            if asked.corrections:
                recording, pairs = apply_corrections(recording, asked.span)
                request = _with_own_pairs(asked, len(recording.channels), pairs)
            recording = rescale(
                recording,
                request.scales,
                request.pairs,
                request.voltage_scale,
                request.current_scale,
            )
            result = measure(
                recording,
                channels=request.channels,
                span=request.span,
                method=request.method,
                frequency=request.frequency,
                pairs=request.pairs,
                nominal=request.nominal,
            ).spelled(FLAGS)
        except InputError as error:  # the file's other records may have what this one lacks
            outcome.fail(error)
            continue
        outcome.measurements.append(result)
        if not result.measured or any(pair.active is None for pair in result.power):
            outcome.worsen(_NOT_MEASURED)
        if request.plot or request.report:
            measured.append((recording, result))
    if measured:
        from hil.report.recording import render_plot, render_report

        if asked.plot:
            outcome.files += [(".png", render_plot(*each)) for each in measured]
        if asked.report:
            outcome.files.append((".pdf", render_report(measured, outcome.errors)))


def _with_own_pairs(request: Request, count: int, pairs: list[tuple[int, int]]) -> Request:
    """Unless the user chose channels, measure them all, and the power of the file's own pairs."""
    if request.channels or request.pairs:
        return request
    every = tuple(str(number) for number in range(1, count + 1))
    return replace(request, channels=every, pairs=tuple((str(v), str(i)) for v, i in pairs))


def _read(source: Path, request: Request) -> list[Recording]:
    try:
        return read_recording(
            source, request.rate, decimal=request.decimal, time_column=request.time_column
        )
    except InputError as error:
        if set("*?") & set(str(source)) and not os.path.lexists(source):
            raise InputError(f"{source}: no recording matches this pattern", file=source) from error
        if is_plain_folder(source):
            raise InputError(f"{source}: this folder holds no recording", file=source) from error
        raise
