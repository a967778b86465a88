"""The sections of digitizer and channel files, whose entries the digitizer's settings choose."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from estimators import Notice
from hil._errors import InputError
from hil.twm._csv import Layout, read_table
from hil.twm._info import Section, as_number
from hil.twm._paths import File
from hil.twm._table import Table, weighted_sum

# From a key of TWM's header, such as "voltage ranges [V]", to its value if it has one.
Settings = Callable[[str], str | None]


class Figure(NamedTuple):
    value: float
    u: float = 0.0


class _Entry(NamedTuple):
    row: int
    column: int
    weight: float


@dataclass(frozen=True)
class Selector:
    """Reads the sections of one file. A missing or disabled one gives the default."""

    file: File
    info: Section
    settings: Settings
    warnings: list[str] = field(default_factory=list)

    def figure(self, name: str, column: int = 0, *, exact: bool = False) -> Figure | None:
        """`column` is a channel's, in a row of them. An `exact` figure has no uncertainty."""
        if not (section := self._enabled(name)):
            return None
        entries = [each._replace(column=each.column + column) for each in self._entries(section)]
        value = sum(each.weight * _number(section, "value", each) for each in entries)
        return Figure(value, 0.0 if exact else self._uncertainty(section, entries))

    def table(self, name: str, layout: Layout) -> Table:
        if not (section := self._enabled(name)):
            return layout.default()
        entries, tables = self._entries(section), []
        for entry in entries:
            text = _text(section, "value", entry)
            value = as_number(text)
            if value is None or len(layout.quantities) > 1:
                tables.append(read_table(self.file.beside(text), layout))
            elif layout.positive and value <= 0:
                raise _refusal(section, f"{_place('value', entry)} must be positive, not {text}")
            else:
                u = self._uncertainty(section, [entry._replace(weight=1)])
                tables.append(Table.constant(value, u, name=section.name))
        return weighted_sum(tables, [entry.weight for entry in entries])

    def _enabled(self, name: str) -> Section | None:
        section = self.info.sections.get(name)
        if section and section.scalars.get("disabled") and section.number("disabled"):
            return None
        return section

    def _uncertainty(self, section: Section, entries: list[_Entry]) -> float:
        if not section.matrices.get("uncertainty"):
            text = f"{section.name} states no uncertainty, so it is taken as exact"
            self.warnings.append(Notice(text, code="correction_assumed"))
            return 0.0
        for entry in entries:
            if _number(section, "uncertainty", entry) < 0:
                raise _refusal(section, f"{_place('uncertainty', entry)} cannot be negative")
        return sum(each.weight * _number(section, "uncertainty", each) for each in entries)

    def _entries(self, section: Section) -> list[_Entry]:
        for key in section.cells("valid for attributes"):
            self._listed(section, key, section.cells(key))
        primary = section.sections.get("primary parameter")
        secondary = section.sections.get("secondary parameter")
        rows, columns = self._weights(section, primary), self._weights(section, secondary)
        if columns and not rows:
            raise _refusal(section, "it has a secondary parameter but no primary one")
        return [
            _Entry(row, column, down * across)
            for row, down in (rows or {0: 1.0}).items()
            for column, across in (columns or {0: 1.0}).items()
        ]

    def _weights(self, section: Section, parameter: Section | None) -> dict[int, float]:
        """Of the listed values, by their index. There are none without a parameter."""
        if parameter is None or not (key := parameter.text("name")):
            return {}
        listed = parameter.cells("value")
        if not (parameter.scalars.get("interpolable") and parameter.number("interpolable")):
            return {self._listed(section, key, listed): 1.0}
        wanted = as_number(self._setting(section, key))
        nodes = [node for node in map(as_number, listed) if node is not None]
        if wanted is None or len(nodes) < len(listed):
            raise _refusal(section, f"'{key}' is to be interpolated, but is not a number")
        for index, node in enumerate(nodes):
            if math.isclose(node, wanted):
                return {index: 1.0}
        for low, high in pairwise(sorted(range(len(nodes)), key=nodes.__getitem__)):
            if nodes[low] < wanted < nodes[high]:
                share = (wanted - nodes[low]) / (nodes[high] - nodes[low])
                return {low: 1 - share, high: share}
        raise _outside(section, key, f"{wanted:.9g}", listed)

    def _listed(self, section: Section, key: str, listed: list[str]) -> int:
        setting = self._setting(section, key)
        if setting in listed:  # among a thousand numbered sets, 0.1 % would take a neighbour
            return listed.index(setting)
        for index, text in enumerate(listed):
            if _matches(text, setting):
                return index
        raise _outside(section, key, setting, listed)

    def _setting(self, section: Section, key: str) -> str:
        if (setting := self.settings(key)) is None:
            text = f"{section.name} depends on '{key}', which is not stated"
            raise InputError(text, code="damaged", setting=key)
        return setting


def _matches(listed: str, setting: str) -> bool:
    first, second = as_number(listed), as_number(setting)
    if first is None or second is None:
        return listed.casefold() == setting.casefold()
    return math.isclose(first, second, rel_tol=1e-3, abs_tol=1e-8)


def _place(matrix: str, entry: _Entry) -> str:
    return f"row {entry.row + 1}, column {entry.column + 1} of '{matrix}'"


def _text(section: Section, matrix: str, entry: _Entry) -> str:
    row = section.row(matrix, entry.row)
    if entry.column >= len(row) or not row[entry.column]:
        raise _refusal(section, f"{_place(matrix, entry)} is empty")
    return row[entry.column]


def _number(section: Section, matrix: str, entry: _Entry) -> float:
    text = _text(section, matrix, entry)
    if (value := as_number(text)) is None:
        raise _refusal(section, f"{_place(matrix, entry)} holds {text[:40]!r}, which is no number")
    return value


def _refusal(section: Section, cause: str) -> InputError:
    return InputError(f"{section.name}: {cause}", code="damaged")


def _outside(section: Section, key: str, setting: str, listed: list[str]) -> InputError:
    text = f"{section.name} does not cover '{key}' = {setting}; it lists {', '.join(listed)}"
    return InputError(text, code="outside_table", setting=key)
