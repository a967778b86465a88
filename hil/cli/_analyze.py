"""`hil analyze`: measure recordings."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hil import InputError
from hil.cli._console import console, note, printable, warn

if TYPE_CHECKING:
    from hil.recordings import Measurement

_NOT_MEASURED = 3
# Asking `estimators` would import numpy and slow the help down. A test keeps these lists true.
_SINGLE_PHASE = ("auto", "two-stage", "ipdft", "3psf", "4psf", "multiharmonic", "psfei", "tdis")
_THREE_PHASE = ("ham", "tiwls", "esprit", "esprit-wls")


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="TWM folders, WAV files, or text such as CSV.", readable=False
        ),
    ],
    rate: Annotated[
        float | None,
        typer.Option(metavar="HZ", help="The sample rate, if the file has none or a wrong one."),
    ] = None,
    channel: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME_OR_NUMBER",
            help="Only this channel; may be repeated. Numbers count from 1, without time columns.",
        ),
    ] = None,
    samples: Annotated[
        str | None,
        typer.Option(metavar="A:B", help="Only samples A to B-1, counted from 0: a Python slice."),
    ] = None,
    method: Annotated[
        str,
        typer.Option(
            metavar="M",
            help=f"The frequency estimator: {', '.join(_SINGLE_PHASE)}; or, for three phases "
            f"together, {', '.join(_THREE_PHASE)}.",
        ),
    ] = "auto",
    frequency: Annotated[
        float | None, typer.Option(metavar="HZ", help="The known frequency, for --method 3psf.")
    ] = None,
    decimal: Annotated[
        str | None,
        typer.Option(metavar="MARK", help="The decimal mark of a text file: '.' or ','."),
    ] = None,
    time_column: Annotated[
        str | None,
        typer.Option(
            metavar="COLUMN", help="The time column of a text file: a name, a number or 'none'."
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a line of JSON for each record.")
    ] = False,
) -> None:
    """Measure frequency, rms, phase and distortion in recordings."""
    from hil.readers import read_recording
    from hil.recordings import check_method, measure, parse_span

    check_method(method, frequency)
    span = slice(None) if samples is None else parse_span(samples)
    refused = unmeasured = False
    for file in files:
        try:
            for recording in read_recording(file, rate, decimal=decimal, time_column=time_column):
                result = measure(
                    recording, channels=channel or (), span=span, method=method, frequency=frequency
                )
                if as_json:
                    print(json.dumps(result.as_json(), allow_nan=False), flush=True)
                else:
                    _print_table(recording.title, result)
                _print_remarks(recording.title, result)
                unmeasured |= not result.measured
        except InputError as error:
            note(f"error: {error}")
            refused = True
    if refused or unmeasured:
        raise typer.Exit(InputError.exit_status if refused else _NOT_MEASURED)


def _print_table(title: str, result: "Measurement") -> None:
    from rich import box
    from rich.table import Table

    def shown(value: float | None, style: str) -> str:
        return "-" if value is None else format(value, style).rstrip(".")

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("#", justify="right", no_wrap=True)
    table.add_column("Channel", overflow="fold")
    for heading in ("Frequency/Hz", "RMS", "Fundamental", "Unit", "Phase/deg", "THD/%"):
        table.add_column(heading, justify="left" if heading == "Unit" else "right", no_wrap=True)
    for channel in result.channels:
        table.add_row(
            str(channel.number),
            printable(channel.name),
            shown(channel.frequency, "#.8g"),
            shown(channel.rms, "#.7g"),
            shown(channel.fundamental_rms, "#.7g"),
            printable(channel.unit),
            shown(channel.phase, "z.3f"),
            shown(channel.thd, ".4f"),
        )
    span = f"{result.first_sample}:{result.first_sample + result.samples}"
    print(f"{title}: samples {span} at {result.sample_rate:.9g} S/s, method {result.method}")
    console().print(table)
    print(flush=True)


def _print_remarks(title: str, result: "Measurement") -> None:
    for text in result.notes:
        note(printable(f"note: {title}: {text}"))
    for text in result.warnings:
        warn(printable(f"{title}: {text}"))
    for channel in result.channels:
        for text in channel.warnings:
            warn(printable(f"{title}: {channel.name}: {text}"))
    if not result.measured:
        note(f"error: {title}: no channel could be measured")
