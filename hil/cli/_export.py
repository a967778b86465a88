from pathlib import Path
from typing import Annotated

import typer


def command(
    source: Annotated[
        Path, typer.Argument(metavar="SOURCE", help="A run folder, a record or a saved capture.")
    ],
    format: Annotated[
        str | None,
        typer.Option(metavar="csv|mat|twm", help="By default the suffix of --out, or else csv."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="A new file or folder; by default named after SOURCE."),
    ] = None,
) -> None:
    """Write our records as CSV, MAT or a TWM folder, for other tools."""
    from hil._encoding import printable
    from hil.cli._console import warn
    from hil.export import export_records

    exported = export_records(source, format, out)
    for warning in exported.warnings:
        warn(printable(warning))
    count = "1 record" if exported.records == 1 else f"{exported.records:,} records"
    place = f"the folder {exported.path}" if exported.path.is_dir() else exported.path
    print(f"Wrote {count} to {place}: volts at the meters, with no correction applied.")
    if any(exported.path.glob("**/DIGITIZER")):
        print("Its correction files hold the bench's: `hil analyze --corrections` applies them.")
