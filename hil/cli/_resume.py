from pathlib import Path
from typing import Annotated

import typer

from hil.cli._options import Acal, Details, Yes


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The interrupted run.")],
    yes: Yes = False,
    acal: Acal = None,
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The same bench, at other addresses.")
    ] = None,
    details: Details = False,
) -> None:
    """Finish an interrupted run."""
    from hil.acquisition import stopping
    from hil.cli._console import note
    from hil.cli._summary import conclude
    from hil.cli._terminal import TerminalOperator
    from hil.config import load_bench
    from hil.runs import resume_run
    from hil.storage import RunFolder

    run = RunFolder.open(folder)
    if run.manifest.state == "complete":
        note("This run is complete already, so nothing is measured.")
    operator = TerminalOperator(yes, acal)
    with stopping(operator.stop):
        results = resume_run(folder, operator, bench=load_bench(bench) if bench else None)
    conclude(results, run.path, details)
