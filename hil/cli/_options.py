"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Readings = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A CSV file of the meter under test's readings.")
]
MonteCarlo = Annotated[
    int | None,
    typer.Option(metavar="N", help="Cross-check each uncertainty with N draws, such as 20000."),
]
Yes = Annotated[bool, typer.Option("--yes", help="Do not ask before an output above 50 V.")]
Acal = Annotated[
    bool | None,
    typer.Option(
        "--acal/--no-acal", help="Run ACAL on the meters first. Default: ask, on a real bench."
    ),
]
