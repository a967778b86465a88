"""The table and the exit status with which a run or a replay ends."""

from pathlib import Path

import typer
from rich import box
from rich.table import Table

from hil.analysis import PointResult, Results
from hil.cli._console import console, warn
from hil.report import deviation, quantity_label, round_result

_POINT_FAILED = 3
_WIDE = 100


def conclude(results: Results, folder: Path) -> None:
    """Print the results, and exit with status 3 if a point failed."""
    terminal = console()
    for point in results.points:
        terminal.print(point.name, style="bold")
        if point.status == "measured":
            terminal.print(_table(point, wide=terminal.width >= _WIDE))
        else:
            terminal.print("not measured", style="red")
        terminal.print()
    for point in results.points:
        for text in filter(None, (point.reason, *point.warnings)):
            warn(f"{point.name}: {text}")
    if results.simulated:
        print("SIMULATED: no real instrument took part.")
    print(f"Certificate: {folder / 'certificate.pdf'}")
    if any(point.status != "measured" for point in results.points):
        raise typer.Exit(_POINT_FAILED)


def _table(point: PointResult, wide: bool) -> Table:
    """A narrow terminal gets the uncertainty in the quantity's unit only."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0), header_style="none")
    table.add_column("Quantity", overflow="fold")
    for heading in ("Measured", "U (95 %)", "", " Error", *["U (95 %)"] * wide, ""):
        table.add_column(heading, justify="right" if heading else "left", no_wrap=True)
    for name, quantity in point.quantities.items():
        if quantity.minor:
            continue
        cells = [*round_result(quantity.value, quantity.expanded_uncertainty)]
        cells.append("" if quantity.unit == "1" else quantity.unit)
        if error := deviation(name, point.quantities):
            cells += [
                *round_result(error.value, error.expanded_uncertainty)[: 1 + wide],
                error.unit,
            ]
        table.add_row(quantity_label(name), *cells)
    return table
