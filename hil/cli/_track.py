"""`hil track`: frequency, amplitude and phase against time."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hil import InputError
from hil._encoding import printable
from hil.cli._analyze_options import Decimal, Rate, Samples, TimeColumn, number_option, option
from hil.cli._console import note, progress, remark, warn
from hil.cli._options import RecordingFile

if TYPE_CHECKING:
    from hil.recordings import Tracking


def command(
    file: RecordingFile,
    channel: Annotated[
        list[str] | None,
        option("NAME_OR_NUMBER", "By default the first. Give three for three phases."),
    ] = None,
    samples: Samples = None,
    rate: Rate = None,
    method: Annotated[
        str,
        typer.Option(
            metavar="M",
            help="cls-sdft, pmu, sdft, mgn, mgn-paper, ekf, or a block method such as auto.",
        ),
    ] = "cls-sdft",
    nominal: Annotated[
        float | None,
        number_option("HZ", "The nominal frequency. By default, found from the record."),
    ] = None,
    window: Annotated[
        int | None, option("N", "Samples in a block method's window, or L for cls-sdft.")
    ] = None,
    step: Annotated[int | None, option("N", "Samples between a block method's windows.")] = None,
    harmonic: Annotated[
        list[int] | None,
        option("ORDER", "A harmonic to model: one for sdft and cls-sdft, any number for mgn."),
    ] = None,
    interharmonic: Annotated[
        list[float] | None, number_option("HZ", "Another tone for mgn to follow; may be repeated.")
    ] = None,
    postfilter: Annotated[
        bool, typer.Option("--postfilter", help="Smooth the frequency of sdft or cls-sdft.")
    ] = False,
    memory: Annotated[
        float | None, number_option("CYCLES", "For mgn and ekf: longer is smoother and slower.")
    ] = None,
    record: Annotated[
        int | None, option("N", "Which record of a file that has several, from 1.")
    ] = None,
    decimal: Decimal = None,
    time_column: TimeColumn = None,
    out: Annotated[
        Path | None, option("PATH", "A folder, or a new .csv name. By default, this folder.")
    ] = None,
) -> None:
    """Follow frequency, ROCOF, amplitude and phase through a recording, as CSV and a plot."""
    from hil.readers import read_recording
    from hil.recordings import follow, parse_span
    from hil.report.recording import save_tracking, tracking_paths

    options = _options(
        method,
        window=window,
        step=step,
        harmonic=harmonic or None,
        interharmonic=interharmonic or None,
        postfilter=postfilter or None,
        memory=memory,
    )
    span = slice(None) if samples is None else parse_span(samples)
    paths = tracking_paths(file, out)
    records = list(read_recording(file, rate, decimal=decimal, time_column=time_column))
    if record is None and len(records) > 1:
        note(f"note: {file}: tracking the first of {len(records)} records; see --record")
    if record is not None and not 1 <= record <= len(records):
        raise InputError(f"{file}: it has no record {record}; it has {len(records)}")
    with progress("Tracking") as advance:
        result = follow(
            records[(record or 1) - 1],
            channels=channel or (),
            span=span,
            method=method,
            nominal=nominal,
            progress=advance,
            **options,
        )
        save_tracking(result, paths)
    _summarise(result, nominal is None)
    print(f"Wrote {paths.table} and {paths.plot}", flush=True)
    for text in result.notes:
        note(f"note: {remark(result.title, text)}")
    for text in result.warnings:
        warn(remark(result.title, text))


def _options(method: str, **flags: Any) -> dict[str, Any]:
    """The flags that were given, as the tracker's options."""
    from estimators import trackers

    if method not in trackers():
        raise InputError(f"the method {method!r} is not known; choose from {', '.join(trackers())}")
    known = {each.name for each in trackers()[method].options}
    options = {}
    for flag, value in flags.items():
        if value is None:
            continue
        if method == "mgn" and f"{flag}s" in known:
            options[f"{flag}s"] = value
        elif flag not in known:
            raise InputError(f"--{flag} does not go with --method {method}")
        elif flag == "harmonic" and len(value) > 1:
            raise InputError(f"{method} models one harmonic; for several, use --method mgn")
        else:
            options[flag] = value[0] if flag == "harmonic" else value
    return options


def _summarise(result: "Tracking", nominal_found: bool) -> None:
    import numpy as np

    main = result.curves[0]
    span = f"{result.first_sample}:{result.first_sample + result.samples}"
    lines = [
        f"{result.title}: {result.channel}, samples {span} at {result.sample_rate:.9g} S/s",
        f"Method {result.method}, nominal {main.reference:g} Hz"
        + (" (found from the record)" if nominal_found else ""),
        f"{len(result.time):,} rows from {result.time[0]:.6g} to {result.time[-1]:.6g} s, "
        + ("all locked" if main.locked.all() else f"{(~main.locked).sum():,} without lock"),
        result.lateness,
        "",
        f"{'':<24}{'Median':>14}{'Least':>14}{'Greatest':>14}",
    ]
    for curve in result.curves:
        prefix = "" if curve is main else f"{curve.name} "
        unit = f"/{result.unit}" if result.unit else ""
        level = f"Fundamental rms{unit}" if curve is main else f"rms{unit}"
        for label, values in (
            ("Frequency/Hz", curve.frequency),
            ("ROCOF/(Hz/s)", curve.rocof),
            (level, curve.rms),
            ("u(frequency)/Hz", curve.u_frequency),
        ):
            if values is not None and len(known := values[curve.locked & ~np.isnan(values)]):
                figures = np.percentile(known, [50, 0, 100])
                lines.append(f"{prefix + label:<24}" + "".join(f"{v:>#14.7g}" for v in figures))
    print(*map(printable, lines), "", sep="\n")
