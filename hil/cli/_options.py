"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

RecordingFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="A recording in any format that analyze reads.", readable=False
    ),
]
Readings = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A CSV file of the meter under test's readings.")
]
MonteCarlo = Annotated[
    int | None,
    typer.Option(metavar="N", help="Cross-check each uncertainty with N draws, such as 20000."),
]
Details = Annotated[
    bool, typer.Option("--details", help="Print each point's results, not one row a point.")
]
Yes = Annotated[
    bool,
    typer.Option(
        "--yes",
        help="Assume that the bench is safe above 50 V, that each meter's first shunt is fitted, "
        "and that no ACAL is wanted. It never changes a shunt or a lead.",
    ),
]
Acal = Annotated[
    bool | None,
    typer.Option(
        "--acal/--no-acal", help="Run ACAL on the meters first. Default: ask, on a real bench."
    ),
]
