from pathlib import Path
from typing import Annotated

import typer


def command(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE", help="A plan, run folder or recording to open."),
    ] = None,
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The bench. Default: a simulated one.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="Fix the simulated bench's errors.")
    ] = None,
) -> None:
    """Open the operator's window."""
    from importlib.metadata import entry_points

    from hil import HilError

    for window in entry_points(group="hil.gui", name="window"):
        raise typer.Exit(window.load()(files or (), bench, seed))
    raise HilError("the window is not installed; install hil-calibration with pip or start.py")
