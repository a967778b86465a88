"""`hil analyze`: measure recordings."""

import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hil import HilError, InputError
from hil._encoding import printable
from hil._numbers import parse_number
from hil.cli._analyze_options import Decimal, Rate, Samples, TimeColumn, number_option, option
from hil.cli._analyze_output import print_outcome
from hil.cli._console import note, progress

if TYPE_CHECKING:
    from hil.cli._batch import Outcome, Outputs, Request

_MOST_PAIRS = 3
_MOST_NAMED = 5
# Asking `estimators` would import numpy and slow the help down. A test keeps these lists true.
_SINGLE_PHASE = ("auto", "two-stage", "ipdft", "3psf", "4psf", "multiharmonic", "psfei", "tdis")
_THREE_PHASE = ("ham", "tiwls", "esprit", "esprit-wls")


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="Files, folders or wildcards: text such as CSV, xlsx, LVM, TDMS, COMTRADE, WAV, "
            "FLAC, MAT, NPY, NPZ, TWM folders, and our own runs and records.",
            readable=False,
        ),
    ],
    rate: Rate = None,
    channel: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME_OR_NUMBER",
            help="Only this channel; may be repeated. Numbers count from 1, without time columns.",
        ),
    ] = None,
    samples: Samples = None,
    method: Annotated[
        str,
        typer.Option(
            metavar="M",
            help=f"The frequency estimator: {', '.join(_SINGLE_PHASE)}; or, for three phases "
            f"together, {', '.join(_THREE_PHASE)}.",
        ),
    ] = "auto",
    frequency: Annotated[
        float | None, number_option("HZ", "The known frequency, for --method 3psf.")
    ] = None,
    nominal: Annotated[
        float | None,
        number_option(
            "HZ",
            "The supply's nominal frequency, which tells auto the fundamental. By default, the "
            "file's own, or that of a clean voltage.",
        ),
    ] = None,
    voltage: Annotated[
        list[str] | None,
        option("CH", "The voltage channel, for power. Up to three, each with a --current."),
    ] = None,
    current: Annotated[
        list[str] | None, option("CH", "The current channel that goes with each --voltage.")
    ] = None,
    voltage_scale: Annotated[
        float | None, number_option("FACTOR", "Multiplies every --voltage: 200 for a x200 probe.")
    ] = None,
    current_scale: Annotated[
        float | None,
        number_option("FACTOR", "Multiplies every --current: 10 for a probe of 10 A/V."),
    ] = None,
    scale: Annotated[
        list[str] | None, option("CH=FACTOR", "Multiplies one channel; may be repeated.")
    ] = None,
    corrections: Annotated[
        bool,
        typer.Option(
            "--corrections",
            help="Apply a TWM folder's correction files. Its transducers are then the channels.",
        ),
    ] = False,
    decimal: Decimal = None,
    time_column: TimeColumn = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a line of JSON for each record.")
    ] = False,
    plot: Annotated[
        bool, typer.Option("--plot", help="Draw waveform, spectrum and harmonics in a PNG file.")
    ] = False,
    report: Annotated[
        bool, typer.Option("--report", help="Write results, warnings and plots in a PDF file.")
    ] = False,
    out: Annotated[
        Path | None, option("DIR", "The folder for plots and reports. By default, this folder.")
    ] = None,
    summary: Annotated[
        Path | None, option("FILE.csv", "Write one table of every result and every failure.")
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Files measured at once. By default, one a core."),
    ] = None,
) -> None:
    """Measure frequency, rms, phase, distortion and power in recordings."""
    from hil.cli._batch import Outputs, Request, find_inputs
    from hil.recordings import check_method, parse_span

    check_method(method, frequency, nominal)
    request = Request(
        rate=rate,
        decimal=decimal,
        time_column=time_column,
        channels=tuple(channel or ()),
        span=slice(None) if samples is None else parse_span(samples),
        method=method,
        frequency=frequency,
        nominal=nominal,
        pairs=_pairs(voltage or [], current or []),
        scales=tuple(map(_scale, scale or ())),
        voltage_scale=voltage_scale,
        current_scale=current_scale,
        corrections=corrections,
        plot=plot,
        report=report,
    )
    if not request.pairs and (voltage_scale, current_scale) != (None, None):
        raise InputError(
            "--voltage-scale and --current-scale go with --voltage and --current; "
            "for any other channel, give --scale CH=FACTOR"
        )
    if out is not None and not (plot or report):
        raise InputError("--out is the folder for --plot and --report; for a table, see --summary")
    # No recording ends in .png or .pdf, so in `--plot a.png` it can only name the output.
    suffixes = [suffix for suffix, wanted in ((".png", plot), (".pdf", report)) if wanted]
    names = [file for file in files if file.suffix.lower() in suffixes]
    inputs, skipped = find_inputs([file for file in files if file not in names])
    outputs = Outputs(inputs, out, names, summary)
    if skipped:
        more = len(skipped) - _MOST_NAMED
        listed = ", ".join(path.name for path in skipped[:_MOST_NAMED])
        if more > 0:
            listed += f" and {more} more"
        note(printable(f"note: skipped as no recordings: {listed}"))
    if status := _work(inputs, request, jobs, outputs, as_json):
        raise typer.Exit(status)


def _pairs(voltages: list[str], currents: list[str]) -> tuple[tuple[str, str], ...]:
    if len(voltages) != len(currents) or len(voltages) > _MOST_PAIRS:
        raise InputError(
            f"--voltage and --current go in pairs, up to {_MOST_PAIRS}, not {len(voltages)} of "
            f"--voltage and {len(currents)} of --current"
        )
    return tuple(zip(voltages, currents, strict=True))


def _scale(text: str) -> tuple[str, float]:
    channel, _, number = text.rpartition("=")
    usage = f"--scale must be CH=FACTOR, such as CH1=200 or 2=0.1, not {text!r}"
    if not channel.strip():
        raise InputError(usage)
    try:
        return channel, parse_number(number)
    except ValueError as error:
        raise InputError(f"{usage}: {error}") from None


def _work(
    inputs: list[Path], request: "Request", jobs: int | None, outputs: "Outputs", as_json: bool
) -> int:
    """Print and write each outcome as it comes. Returns the exit status."""
    from hil.cli._batch import analyse_all

    done: list[Outcome] = []
    many = len(inputs) > 1
    try:
        with progress("Measuring") as bar, closing(analyse_all(inputs, request, jobs)) as outcomes:
            bar(0, len(inputs))
            for outcome in outcomes:
                if many and not sys.stderr.isatty():
                    note(printable(f"[{len(done) + 1}/{len(inputs)}] {outcome.source}"))
                done.append(outputs.write(outcome))
                print_outcome(done[-1], as_json)
                bar(len(done), len(inputs))
    except KeyboardInterrupt:
        if done:
            outputs.write_summary(done)
        raise HilError(f"stopped by Ctrl-C after {len(done)} of {len(inputs)} files") from None
    if summary := outputs.write_summary(done):
        note(printable(f"Wrote {summary}"))
    failures = [outcome.status for outcome in done if outcome.status]
    if many:
        note(f"{len(done)} files: {len(done) - len(failures)} measured, {len(failures)} failed")
    return min(failures, default=0)
