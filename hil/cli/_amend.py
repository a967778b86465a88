from pathlib import Path
from typing import Annotated

import typer

from hil.cli._options import Details


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The run to reissue.")],
    plan: Annotated[
        Path,
        typer.Option(metavar="FILE", help="The corrected plan, or only the tables that change."),
    ],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why; it is on the certificate.")],
    out: Annotated[Path, typer.Option(metavar="DIR2", help="A new run folder.")],
    details: Details = False,
) -> None:
    """Reissue a certificate with corrected details or limits."""
    from hil.cli._summary import conclude
    from hil.cli._terminal import TerminalOperator
    from hil.runs import amend_run

    conclude(amend_run(folder, plan, reason, out, TerminalOperator()), out, details)
