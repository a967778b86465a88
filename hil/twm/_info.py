"""The INFO syntax of TWM's header: scalars, matrices and nested sections."""

import csv
import math
from dataclasses import dataclass, field

from hil import InputError


@dataclass
class Section:
    """Its accessors raise InputError, naming the section and the key."""

    name: str
    scalars: dict[str, str] = field(default_factory=dict)
    matrices: dict[str, list[list[str]]] = field(default_factory=dict)
    sections: dict[str, "Section"] = field(default_factory=dict)

    def section(self, name: str) -> "Section":
        if name not in self.sections:
            raise InputError(f"{self.name} lacks the section '{name}'", code="damaged")
        return self.sections[name]

    def text(self, key: str) -> str:
        if key not in self.scalars:
            raise InputError(f"{self.name} lacks '{key}'", code="damaged")
        return self.scalars[key]

    def number(self, key: str) -> float:
        return self._number(key, self.text(key))

    def cells(self, key: str) -> list[str]:
        """All of a matrix, row by row. A missing one has none."""
        return [cell for row in self.matrices.get(key, []) for cell in row]

    def count(self, key: str, default: int | None = None) -> int:
        if default is not None and not self.scalars.get(key):
            return default
        value = self.number(key)
        if value < 1 or not value.is_integer():
            raise InputError(
                f"{self.name}: '{key}' must be a whole number from 1, not {value:g}",
                code="damaged",
            )
        return int(value)

    def row(self, key: str, index: int) -> list[str]:
        if key not in self.matrices:
            raise InputError(f"{self.name} lacks the matrix '{key}'", code="damaged")
        rows = self.matrices[key]
        if index >= len(rows):
            raise InputError(
                f"{self.name}: '{key}' has {len(rows)} rows and needs {index + 1}",
                code="damaged",
            )
        return rows[index]

    def numbers(self, key: str, index: int, count: int) -> list[float]:
        """Row `index` of a matrix, which must hold `count` values."""
        row = self.row(key, index)
        if len(row) != count:
            raise InputError(
                f"{self.name}: row {index + 1} of '{key}' has {len(row)} values and needs {count}",
                code="damaged",
            )
        return [self._number(key, cell) for cell in row]

    def _number(self, key: str, text: str) -> float:
        if (value := as_number(text)) is None:
            raise InputError(
                f"{self.name}: '{key}' holds {text[:40]!r}, which is not a number",
                code="damaged",
            )
        return value


def as_number(text: str) -> float | None:
    try:
        value = float(text.replace(",", "."))  # LabVIEW may follow the computer's locale
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def parse_info(text: str, name: str) -> Section:
    stack = [Section(name)]
    matrix: str | None = None
    for number, line in enumerate(text.replace("\r\n", "\n").replace("\xa0", " ").split("\n"), 1):
        key, mark, value = (part.strip() for part in line.partition("::"))
        here = stack[-1]
        if matrix is not None:
            if key == "#endmatrix":
                matrix = None
            elif cells := split_cells(line, f"{name}, line {number}"):
                here.matrices[matrix].append(cells)
        elif key == "#startmatrix":
            matrix = value
            here.matrices[matrix] = []
        elif key == "#startsection":
            here.sections[value] = Section(f"{name}, section '{value}'")
            stack.append(here.sections[value])
        elif key == "#endsection":
            if len(stack) == 1:
                raise InputError(
                    f"{name}, line {number}: section '{value}' ends but never began",
                    code="damaged",
                    line=number,
                )
            stack.pop()
        elif mark:
            here.scalars[key] = value
    if matrix is not None:
        raise InputError(
            f"{name} is truncated or damaged: the matrix '{matrix}' never ends",
            code="truncated",
        )
    if len(stack) > 1:
        raise InputError(
            f"{stack[-1].name} never ends: the file is truncated or damaged",
            code="truncated",
        )
    return stack[0]


def split_cells(line: str, place: str) -> list[str]:
    try:
        row = next(csv.reader([line.strip()], delimiter=";", skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"{place} cannot be read: {error}", code="damaged") from error
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells
