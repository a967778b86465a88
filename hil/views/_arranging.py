"""Where results and curves go: the main figures, the matrix of lines, and each channel's place."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hil.config import LINES, SIGNAL_UNITS, QuantityKind
from hil.recordings import si_factor
from hil.views._inspection import Trace
from hil.views._readouts import TOTAL_COLUMN, Readout

# What a point is most likely measured for, first to last.
_MAIN = (
    QuantityKind.ACTIVE_ENERGY,
    QuantityKind.REACTIVE_ENERGY,
    QuantityKind.PST,
    QuantityKind.FLICKER_DEPTH,
    QuantityKind.DIP_LEVEL,
    QuantityKind.DIP_DURATION,
    QuantityKind.ACTIVE_POWER,
    QuantityKind.RMS,
    QuantityKind.FREQUENCY,
    QuantityKind.PHASE,
)
_MOST_FIGURES = 5
_NAMED_AS = {
    "voltage": re.compile(r"(?i)[uv][ _]?(l?\d|[abcnrst]{0,2})|.*volt.*"),
    "current": re.compile(r"(?i)i[ _]?(l?\d|[abcnrst]?)|.*current.*"),
}


def main_figures(rows: Sequence[Readout]) -> list[Readout]:
    """One of each main kind and unit: a line that fails, or else the total, or else the first.

    The errors of a meter under test come before the reference values.
    """
    main = sorted((r for r in rows if r.kind in _MAIN), key=lambda r: _MAIN.index(r.kind))
    alike: dict[tuple[QuantityKind | None, str], list[Readout]] = {}
    for row in main or rows:
        if row.number is not None:
            alike.setdefault((row.kind, row.unit), []).append(row)
    chosen = [
        max(group, key=lambda row: (row.verdict == "fail", row.column == TOTAL_COLUMN))
        for group in alike.values()
    ]
    errors = [row.of_meter for row in chosen if row.of_meter]
    values = [replace(row, verdict="") if row.of_meter else row for row in chosen]
    return [*errors, *values][:_MOST_FIGURES]


def has_several_lines(rows: Sequence[Readout]) -> bool:
    return len({row.column for row in rows} - {"", TOTAL_COLUMN}) > 1


class ResultMatrix(NamedTuple):
    """`lines` hold each row's readouts by column. One that is of no line has the column ""."""

    columns: list[str]
    lines: dict[str, dict[str, Readout]]


def as_matrix(rows: Sequence[Readout]) -> ResultMatrix:
    columns = list(dict.fromkeys(row.column for row in rows if row.column))
    if set(columns) <= {*LINES, TOTAL_COLUMN}:
        columns.sort()
    lines: dict[str, dict[str, Readout]] = {}
    for row in rows:
        lines.setdefault(row.heading, {})[row.column] = row
    return ResultMatrix(columns, lines)


class Placing(NamedTuple):
    """`signal` is "voltage", "current" or empty. `phase` counts from 0."""

    signal: str
    phase: int


def placings(traces: Sequence[Trace]) -> list[Placing]:
    """Unless a channel is named for its line, the second current goes with the second voltage."""
    seen: Counter[str] = Counter()
    found = []
    for trace in traces:
        signal, line = _signal(trace), trace.name[:2]
        found.append(Placing(signal, LINES.index(line) if line in LINES else seen[signal]))
        seen[signal] += 1
    if len(set(found)) < len(found):
        return [Placing(each.signal, place) for place, each in enumerate(found)]
    return found


def _signal(trace: Trace) -> str:
    """By its unit, and by its name where the file gives no volts or amperes."""
    by_unit = (name for name, unit in SIGNAL_UNITS.items() if si_factor(trace.unit, unit))
    by_name = (name for name, pattern in _NAMED_AS.items() if pattern.fullmatch(trace.name))
    return next(by_unit, "") or next(by_name, "")
