from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Holds runs, at any depth.")],
    serial: Annotated[
        str | None, typer.Option(metavar="S", help="Show this item's errors and their drift.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one object a line, one an item.")
    ] = False,
) -> None:
    """List the runs under a folder by item, with errors, drift and what falls due."""
    import json

    from hil._encoding import printable
    from hil.cli._console import note, progress, warn
    from hil.cli._history_output import history_lines
    from hil.history import item_as_data, read_history

    with progress("Reading runs") as advance:
        history = read_history(folder, serial, advance)
    for text in history.skipped:
        warn(printable(f"skipped {text}"))
    if not history.items:
        note(f"{folder}: holds no runs that can be read.")
    elif as_json:
        for item in history.items:
            print(json.dumps(item_as_data(item)))
    else:
        in_detail = serial is not None or len(history.items) == 1
        print("\n".join(map(printable, history_lines(history, folder, in_detail))))
