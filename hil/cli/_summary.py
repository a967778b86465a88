"""The table and the exit status with which a run or a replay ends."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import typer
from rich import box
from rich.table import Table

from hil.analysis import PointResult, Results
from hil.cli._console import console, warn
from hil.report import headline, result_row

_POINT_FAILED = 3
_WIDE = 100
_TEXT_COLUMNS = ("point", "label", "unit", "error_unit", "verdict")


def conclude(results: Results, folder: Path, details: bool = False) -> None:
    """Print a row a point, or with `details` a table. Exit with status 3 if a point failed."""
    terminal = console()
    wide = terminal.width >= _WIDE
    if details:
        for point in results.points:
            terminal.print(point.name, style="bold")
            if point.status == "measured":
                terminal.print(_point_table(point, results.job, wide))
            else:
                terminal.print("not measured", style="red")
            terminal.print()
    else:
        terminal.print(_overview(results, wide))
    for point in results.points:
        for text in filter(None, (point.reason, *point.warnings)):
            warn(f"{point.name}: {text}")
    if verdicts := Counter(point.verdict for point in results.points if point.verdict):
        print("Verdicts: " + ", ".join(f"{count} {word}" for word, count in verdicts.items()))
    if not details:
        shown = "worst" if verdicts else "main"
        print(f"A row is its point's {shown} result; --details prints the others.")
    if results.simulated:
        print("SIMULATED: no real instrument took part.")
    print(f"Certificate: {folder / 'certificate.pdf'}")
    if any(p.status != "measured" or p.verdict not in (None, "pass") for p in results.points):
        raise typer.Exit(_POINT_FAILED)


def _overview(results: Results, wide: bool) -> Table:
    """The verdict is the whole point's. A narrow terminal gets the value only where no error is."""
    rows = []
    for point in results.points:
        name = headline(point)
        row = result_row(name, point) if name else {"label": "not measured"}
        rows.append(row | {"point": point.name, "verdict": point.verdict or ""})
    hidden = ["reading"]
    if all(row.get("error") or not row.get("value") for row in rows):
        hidden += ["uncertainty"] if wide else ["uncertainty", "value", "unit"]
    return _table(rows, results.job, hidden)


def _point_table(point: PointResult, job: str, wide: bool) -> Table:
    """A point with comparisons shows only those. A narrow terminal gets U in one unit only."""
    compared = [name for name, quantity in point.quantities.items() if quantity.comparison]
    shown = compared or [name for name, quantity in point.quantities.items() if not quantity.minor]
    rows = [result_row(name, point) for name in shown]
    if compared:
        return _table(rows, job, ["uncertainty"])
    return _table(rows, job, [] if wide else ["error_uncertainty"])


def _table(rows: Sequence[Mapping[str, Any]], job: str, hidden: Sequence[str]) -> Table:
    headings = {
        "point": "Point",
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
    keys = [key for key in headings if key not in hidden and any(row.get(key) for row in rows)]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0), header_style="none")
    for key in keys:
        side: Literal["left", "right"] = "left" if key in _TEXT_COLUMNS else "right"
        wraps = key in ("point", "label")
        table.add_column(headings[key], justify=side, no_wrap=not wraps, overflow="fold")
    for row in rows:
        is_bad = row["verdict"] not in ("", "pass") or not row.get("value")
        table.add_row(*(row.get(key, "") for key in keys), style="bold red" if is_bad else None)
    return table
