from pathlib import Path
from typing import Annotated

import typer

from hil.cli._options import Details, MonteCarlo, Readings


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The run to repeat.")],
    out: Annotated[Path, typer.Option(metavar="DIR2", help="A new run folder.")],
    bus: Annotated[
        bool, typer.Option("--bus", help="Play bus.jsonl back under the drivers first.")
    ] = False,
    method: Annotated[
        str | None, typer.Option(metavar="M", help="Another frequency estimator.")
    ] = None,
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A bench file with other corrections.")
    ] = None,
    readings: Readings = None,
    monte_carlo: MonteCarlo = None,
    number: Annotated[str, typer.Option(metavar="TEXT", help="The new certificate's number.")] = "",
    details: Details = False,
) -> None:
    """Repeat a run from its stored records, with no instruments."""
    from hil.cli._console import note
    from hil.cli._summary import conclude
    from hil.cli._terminal import TerminalOperator
    from hil.config import load_bench
    from hil.runs import replay_run

    corrected = load_bench(bench) if bench else None
    results = replay_run(
        folder,
        out,
        TerminalOperator(),
        bus=bus,
        method=method,
        bench=corrected,
        readings=readings,
        monte_carlo=monte_carlo,
        number=number,
    )
    if bus:
        note("Every record was rebuilt from the bus transcript, and agrees.")
    conclude(results, out, details)
