"""The table and the exit status with which a run or a replay ends."""

from pathlib import Path

import typer
from rich import box
from rich.table import Table

from hil.analysis import PointResult, Results
from hil.cli._console import console, warn
from hil.report import deviation, quantity_label, round_result

_POINT_FAILED = 3


def conclude(results: Results, folder: Path) -> None:
    """Print the results, and exit with status 3 if a point failed."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("Point and quantity", overflow="fold")
    for heading in ("Measured", "U (95 %)", "Unit", "Error", "U (95 %)", "Unit"):
        table.add_column(heading, justify="left" if heading == "Unit" else "right", no_wrap=True)
    for point in results.points:
        table.add_row(point.name, style="bold")
        _add_quantities(table, point)
        table.add_section()
    console().print(table)
    for point in results.points:
        for text in filter(None, (point.reason, *point.warnings)):
            warn(f"{point.name}: {text}")
    if results.simulated:
        print("SIMULATED: no real instrument took part.")
    print(f"Certificate: {folder / 'certificate.pdf'}")
    if any(point.status != "measured" for point in results.points):
        raise typer.Exit(_POINT_FAILED)


def _add_quantities(table: Table, point: PointResult) -> None:
    if point.status != "measured":
        table.add_row("  not measured", style="red")
    for name, quantity in point.quantities.items():
        if quantity.minor:
            continue
        cells = [*round_result(quantity.value, quantity.expanded_uncertainty)]
        cells.append("" if quantity.unit == "1" else quantity.unit)
        if error := deviation(name, point.quantities):
            cells += [*round_result(error.value, error.expanded_uncertainty), error.unit]
        table.add_row(f"  {quantity_label(name)}", *cells)
