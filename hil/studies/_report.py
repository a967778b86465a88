"""What a study returns: tables, plots and sentences, as plain data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    """Written in full as `name`.csv, and printed if `shown`.

    A heading carries its unit. A cell is None where there is no figure.
    """

    name: str
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    shown: bool = True
    digits: int = 3

    def transposed(self, heading: str) -> "Table":
        """Rows and columns exchanged, with `heading` over the first column."""
        first, *rows = zip(self.headings, *self.rows, strict=True)
        return replace(self, headings=[heading, *map(str, first[1:])], rows=rows)

    def text(self, cell: Cell) -> str:
        """A cell as it is printed."""
        if not isinstance(cell, float):
            return "-" if cell is None else str(cell)
        if cell == 0 or not math.isfinite(cell):
            return f"{cell:g}"
        if not 1e-4 <= abs(cell) < 1e7:
            return f"{cell:.{self.digits - 1}e}"
        power = math.floor(math.log10(abs(float(f"{cell:.{self.digits}g}"))))
        return f"{cell:.{max(0, self.digits - 1 - power)}f}"


@dataclass(frozen=True)
class Curve:
    """A `reference`, such as a bound or the truth, is drawn in black. None leaves a gap."""

    label: str
    x: Sequence[float]
    y: Sequence[float | None]
    reference: bool = False


@dataclass(frozen=True)
class Panel:
    """One pair of axes. With `categories`, x counts them from 0 and they are listed downwards."""

    x_label: str
    y_label: str
    curves: Sequence[Curve]
    title: str = ""
    log: bool = True
    categories: Sequence[str] = ()


@dataclass(frozen=True)
class Plot:
    """Written as `name`.png, with its panels in `columns` columns."""

    name: str
    title: str
    panels: Sequence[Panel]
    columns: int = 1


@dataclass(frozen=True)
class Report:
    """The `notes` are printed last."""

    tables: Sequence[Table]
    plots: Sequence[Plot] = ()
    notes: Sequence[str] = ()
