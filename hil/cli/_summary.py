"""The table and the exit status with which a run or a replay ends."""

from collections import Counter
from pathlib import Path
from typing import Literal

import typer
from rich import box
from rich.table import Table

from hil.analysis import PointResult, Results
from hil.cli._console import console, warn
from hil.report import result_row

_POINT_FAILED = 3
_WIDE = 100


def conclude(results: Results, folder: Path) -> None:
    """Print the results, and exit with status 3 if a point failed."""
    terminal = console()
    for point in results.points:
        terminal.print(point.name, style="bold")
        if point.status == "measured":
            terminal.print(_table(point, results.job, terminal.width >= _WIDE))
        else:
            terminal.print("not measured", style="red")
        terminal.print()
    for point in results.points:
        for text in filter(None, (point.reason, *point.warnings)):
            warn(f"{point.name}: {text}")
    if verdicts := Counter(point.verdict for point in results.points if point.verdict):
        print("Verdicts: " + ", ".join(f"{count} {word}" for word, count in verdicts.items()))
    if results.simulated:
        print("SIMULATED: no real instrument took part.")
    print(f"Certificate: {folder / 'certificate.pdf'}")
    if any(p.status != "measured" or p.verdict not in (None, "pass") for p in results.points):
        raise typer.Exit(_POINT_FAILED)


def _table(point: PointResult, job: str, wide: bool) -> Table:
    """A point with comparisons shows only those. A narrow terminal gets U in one unit only."""
    compared = [name for name, quantity in point.quantities.items() if quantity.comparison]
    shown = compared or [name for name, quantity in point.quantities.items() if not quantity.minor]
    rows = [result_row(name, point) for name in shown]
    headings = {
        "label": "Quantity",
        "value": "Reference" if job == "meter" else "Measured",
        "reading": "Reading",
        "uncertainty": "U (95 %)",
        "unit": "",
        "error": " Error",
        "error_uncertainty": "U (95 %)",
        "limit": "Limit",
        "error_unit": "",
        "verdict": "Verdict",
    }
    hidden = "uncertainty" if compared else None if wide else "error_uncertainty"
    keys = [key for key in headings if key != hidden and any(row[key] for row in rows)]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0), header_style="none")
    for key in keys:
        is_text = key in ("label", "unit", "error_unit", "verdict")
        side: Literal["left", "right"] = "left" if is_text else "right"
        table.add_column(headings[key], justify=side, no_wrap=key != "label", overflow="fold")
    for row in rows:
        style = "bold red" if row["verdict"] == "fail" else None
        table.add_row(*(row[key] for key in keys), style=style)
    return table
