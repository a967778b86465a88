"""TWM's CSV tables. The key that names a file decides what its columns mean."""

import math
import re
from dataclasses import dataclass

import numpy as np

from hil._errors import InputError
from hil.twm._info import split_cells
from hil.twm._paths import File
from hil.twm._table import Axis, Floats, Table

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Layout:
    """The quantities, which their uncertainties follow, and their values where there is no table.

    The first quantity of a `positive` layout is divided by.
    """

    quantities: tuple[str, ...]
    absent: tuple[float, ...]
    by_amplitude: bool = False
    positive: bool = False

    @property
    def labels(self) -> list[str]:
        return [*self.quantities, *(f"u({name})" for name in self.quantities)]

    def default(self) -> Table:
        return Table.constant(*self.absent, *(0.0 for _ in self.absent))


GAIN: Layout = Layout(("gain",), (1.0,), by_amplitude=True, positive=True)
PHASE: Layout = Layout(("phase",), (0.0,), by_amplitude=True)
SERIES: Layout = Layout(("Rs", "Ls"), (1e-9, 1e-12))
MUTUAL: Layout = Layout(("M",), (1e-12,))
SHUNTING: Layout = Layout(("Cp", "D"), (1e-15, 0.0))
LOW_ARM: Layout = Layout(("Rp", "Cp"), (1000.0, 0.0), positive=True)
INPUT: Layout = Layout(("Cp", "Gp"), (0.0, 1e-12))


def read_table(file: File, layout: Layout) -> Table:
    """Raises InputError, naming the file and the cell."""
    lines = {
        number: cells
        for number, line in enumerate(file.text().split("\n")[1:], 2)
        if (cells := split_cells(line, f"{file.name}, line {number}"))
    }
    labels = lines.pop(2, [])
    if labels[1:] and all(_NUMBER.fullmatch(cell) for cell in labels[1:]):
        raise _refusal(file, "line 2", "it must hold labels, under a comment, but has numbers")
    width = max(map(len, [labels, *lines.values()]))
    if width < 2:
        raise _refusal(file, "line 2", "there is no table whose cells are parted by ';'")
    columns, rest = divmod(width - 1, len(layout.labels))
    if rest or columns < 1 or (columns > 1 and not layout.by_amplitude):
        widest = next((number for number, cells in lines.items() if len(cells) == width), 2)
        each = " for each amplitude" if layout.by_amplitude else ""
        cause = f"it has {width} columns and needs f; {'; '.join(layout.labels)}"
        raise _refusal(file, f"line {widest}", cause + each)
    if width * len(lines) > _MOST_CELLS:
        raise InputError(f"{file.name} has over {_MOST_CELLS:,} cells", code="too_large")

    amplitude = Axis()
    if layout.by_amplitude:
        cells = lines.pop(3, [])
        amplitude = _axis(file, "amplitude", {(3, k): cells for k in range(2, columns + 2)})
    if not lines:
        raise _refusal(file, f"line {4 if layout.by_amplitude else 3}", "the table has no data")
    frequency = _axis(file, "frequency", {(number, 1): cells for number, cells in lines.items()})
    filled = [
        _column(file, layout, lines, column, (column - 2) // columns, frequency)
        for column in range(2, width + 1)
    ]
    values = np.reshape(filled, (len(layout.labels), columns, len(lines))).swapaxes(1, 2)
    return Table(file.name, values, frequency, amplitude)


def _refusal(file: File, place: str, cause: str) -> InputError:
    return InputError(f"{file.name}, {place}: {cause}", code="damaged", name=file.name, place=place)


def _cell(line: int, column: int) -> str:
    return f"line {line}, column {column}"


def _number(file: File, cells: list[str], line: int, column: int) -> float:
    """NaN for an empty cell. TWM would take any text, even 1,5, for one."""
    text = cells[column - 1] if column <= len(cells) else ""
    if not text:
        return math.nan
    if not _NUMBER.fullmatch(text) or not abs(float(text)) < 1e30:
        hint = "; TWM needs a decimal point" if "," in text else ""
        raise _refusal(file, _cell(line, column), f"{text[:40]!r} is not a usable number{hint}")
    return float(text)


def _axis(file: File, name: str, places: dict[tuple[int, int], list[str]]) -> Axis:
    """`places` leads from each node's line and column to the cells of that line."""
    nodes = [_number(file, cells, *place) for place, cells in places.items()]
    names = [_cell(*place) for place in places]
    if len(nodes) == 1:
        if not math.isnan(nodes[0]):
            cause = f"a table with one {name} holds for every {name}, so leave this cell empty"
            raise _refusal(file, names[0], cause)
        return Axis()
    for index, (node, cell) in enumerate(zip(nodes, names, strict=True)):
        if math.isnan(node):
            raise _refusal(file, cell, f"the {name} is missing")
        if node < 0:
            raise _refusal(file, cell, f"the {name} cannot be {node:.9g}")
        if index and node <= nodes[index - 1]:
            cause = f"the {name} must rise, but {node:.9g} follows {nodes[index - 1]:.9g}"
            raise _refusal(file, cell, cause)
    return Axis(np.array(nodes), names)


def _column(
    file: File, layout: Layout, lines: dict[int, list[str]], column: int, quantity: int, axis: Axis
) -> Floats:
    """Inner gaps are filled linearly. Those at the ends stay undefined."""
    label = layout.labels[quantity]
    values = np.array([_number(file, cells, line, column) for line, cells in lines.items()])
    for line, value in zip(lines, values, strict=True):
        if quantity >= len(layout.quantities) and value < 0:
            raise _refusal(file, _cell(line, column), f"{label} cannot be negative: {value:.9g}")
        if quantity == 0 and layout.positive and value < 1e-30:
            raise _refusal(file, _cell(line, column), f"{label} must be positive, not {value:.9g}")
    given = ~np.isnan(values)
    if not given.any():
        raise _refusal(file, _cell(min(lines), column), f"this column of {label} holds no number")
    if given.all():
        return values
    return np.interp(axis.nodes, axis.nodes[given], values[given], math.nan, math.nan)
