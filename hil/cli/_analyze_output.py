"""What `hil analyze` prints for each file."""

import json
from typing import TYPE_CHECKING

from hil._encoding import printable
from hil.cli._console import console, note, remark, warn

if TYPE_CHECKING:
    from hil.cli._batch import Outcome
    from hil.recordings import Measurement
    from hil.recordings import Table as Content

_NARROWEST_TEXT = 16


def print_outcome(outcome: "Outcome", as_json: bool) -> None:
    from hil.recordings import folded_warnings

    said = set()  # a file's notes are the same for each of its records
    for result in outcome.measurements:
        if as_json:
            print(json.dumps(result.as_json(), allow_nan=False), flush=True)
        else:
            _print_tables(result)
        for text in result.notes:
            if text not in said:
                said.add(text)
                note(printable(f"note: {result.file}: {text}"))
        for text in folded_warnings(result):
            warn(remark(result.title, text))
        if not result.measured:
            note(printable(f"error: {result.title}: no channel could be measured"))
    for path in outcome.written:
        note(printable(f"Wrote {path}"))
    for text in outcome.errors:
        note(printable(f"error: {text}"))


def _print_tables(result: "Measurement") -> None:
    from hil.recordings import tables

    span = f"{result.first_sample}:{result.first_sample + result.samples}"
    heading = f"{result.title}: samples {span} at {result.sample_rate:.9g} S/s"
    mark = ", SIMULATED" if result.simulated else ""
    print(printable(f"{heading}, method {result.method}{mark}"))
    for content in tables(result):
        print_table(content)


def print_table(content: "Content") -> None:
    from rich import box
    from rich.cells import cell_len
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    rows = [[printable(cell) for cell in row] for row in content.rows]
    least = 0
    for kind, column in zip(content.align, zip(content.head, *rows, strict=True), strict=True):
        table.add_column(
            column[0],
            justify="right" if kind == "r" else "left",
            overflow="fold",
            no_wrap=kind != "w",
        )
        width = max(map(cell_len, column))
        least += 2 + (min(width, _NARROWEST_TEXT) if kind == "w" else width)
    for row in rows:
        table.add_row(*row)
    terminal = console()
    terminal.width = max(terminal.width, least)  # a long line is better than a cut number
    terminal.print(table)
    print(flush=True)
