"""`hil quality`: events, flicker and aggregated values of a recording."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hil import InputError, describe_error
from hil._encoding import printable
from hil._errors import spell_arguments
from hil._numbers import parse_number
from hil.cli._analyze_options import Decimal, Rate, Samples, TimeColumn, number_option, option
from hil.cli._analyze_output import print_table
from hil.cli._console import note, progress, remark, warn
from hil.cli._flags import FLAGS
from hil.cli._options import RecordingFile

if TYPE_CHECKING:
    from hil.readers import Stream
    from hil.recordings import Quality, QualitySettings

_MOST_PRINTED_EVENTS = 40


def command(
    file: RecordingFile,
    channel: Annotated[
        list[str] | None,
        option(
            "NAME_OR_NUMBER", "A voltage; repeat it for L1, L2, L3. By default the first three."
        ),
    ] = None,
    nominal_voltage: Annotated[
        float | None, number_option("V", "The declared rms voltage, in the channels' unit.")
    ] = None,
    nominal: Annotated[
        float | None, number_option("HZ", "50 or 60. By default, found from the record.")
    ] = None,
    lamp: Annotated[
        int | None, option("V", "120 or 230. By default 230, but 120 on a supply near 120 V.")
    ] = None,
    settling: Annotated[
        float | None, number_option("S", "Seconds before the first Pst interval. By default 120.")
    ] = None,
    dip: Annotated[float | None, number_option("PERCENT", "Dip threshold; 90.")] = None,
    swell: Annotated[float | None, number_option("PERCENT", "Swell threshold; 110.")] = None,
    interruption: Annotated[
        float | None, number_option("PERCENT", "Interruption threshold; 10.")
    ] = None,
    hysteresis: Annotated[float | None, number_option("PERCENT", "Of those three; 2.")] = None,
    rapid_change: Annotated[
        float | None, number_option("PERCENT", "Threshold of rapid changes; 3. Hysteresis is half.")
    ] = None,
    samples: Samples = None,
    rate: Rate = None,
    decimal: Decimal = None,
    time_column: TimeColumn = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a line of JSON for each record.")
    ] = False,
    out: Annotated[
        Path | None,
        option(
            "DIR", "For the PDF, JSON and CSV files. By default FILE-quality; with --json, none."
        ),
    ] = None,
) -> None:
    """Find dips, swells, flicker, harmonics and unbalance in a recording."""
    from hil.readers import open_streams
    from hil.recordings import QualitySettings, parse_span
    from hil.report.recording import quality_folder, save_quality

    given = {
        "dip": dip,
        "swell": swell,
        "interruption": interruption,
        "hysteresis": hysteresis,
        "rapid_change": rapid_change,
        "rapid_change_hysteresis": None if rapid_change is None else rapid_change / 2,
    }
    settings = QualitySettings(
        nominal_voltage,
        nominal,
        lamp,
        QualitySettings.settling if settling is None else settling,
        {name: value for name, value in given.items() if value is not None},
        channel or (),
        slice(None) if samples is None else parse_span(samples),
    )
    quality_folder(file, out)  # refuses a wrong one before the work
    with progress("Opening"):
        streams = open_streams(file, rate, decimal=decimal, time_column=time_column)
    failed = False
    for stream in streams:
        try:
            quality = _assess(stream, settings)
        except InputError as error:
            if len(streams) == 1:
                raise
            failed = True
            note(printable(f"error: {describe_error(error, FLAGS)}"))
            continue
        settings = replace(settings, nominal_voltage=quality.nominal_voltage)
        remarks = {
            "warnings": [spell_arguments(text, FLAGS) for text in quality.warnings],
            "notes": [spell_arguments(text, FLAGS) for text in quality.notes],
        }
        _print(quality, remarks, as_json)
        if out is not None or not as_json:
            folder = quality_folder(file, out, several=len(streams) > 1)
            save_quality(quality, folder, remarks)
            note(printable(f"Wrote {folder}"))
    if failed:
        raise typer.Exit(InputError.exit_status)


def _assess(stream: "Stream", settings: "QualitySettings") -> "Quality":
    """On a terminal, a missing nominal voltage is asked for."""
    from hil.readers import RecordingCode
    from hil.recordings import assess

    try:
        with progress("Seconds measured") as advance:
            return assess(stream, settings, advance)
    except InputError as error:
        needs_voltage = error.code == RecordingCode.NO_NOMINAL and "level" in error.fields
        if not (needs_voltage and sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
            raise
        level = f"{error.fields['level']:.4g} {error.fields['unit']}".rstrip()
    while True:
        question = printable(f"The record's level is about {level}. Its nominal voltage")
        try:
            voltage = parse_number(typer.prompt(question, err=True))
        except ValueError as problem:
            note(str(problem))
        else:
            return _assess(stream, replace(settings, nominal_voltage=voltage))


def _print(quality: "Quality", remarks: dict[str, list[str]], as_json: bool) -> None:
    from hil.recordings import quality_json, quality_summary

    if as_json:
        print(json.dumps(quality_json(quality) | remarks, allow_nan=False), flush=True)
    else:
        summary = quality_summary(quality)
        mark = ", SIMULATED" if quality.simulated else ""
        print(printable(f"{quality.title}{mark}: {summary.basis}"), end="\n\n")
        print_table(summary.ranges)
        events = summary.events.rows[:_MOST_PRINTED_EVENTS]
        cut = f"; the first {len(events)}" if len(events) < len(summary.events.rows) else ""
        print(summary.count + cut, flush=True)
        if events:
            print_table(replace(summary.events, rows=events))
    for text in quality.notes:
        note(f"note: {remark(quality.title, text)}")
    for text in quality.warnings:
        warn(remark(quality.title, text))
