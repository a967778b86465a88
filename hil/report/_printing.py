"""Results as a short table, for a terminal or a notebook."""

from collections import Counter
from dataclasses import dataclass
from html import escape

from hil.analysis import PointResult, Quantity, Results
from hil.config import QuantityKey
from hil.report._headline import PRINCIPAL
from hil.report._labels import unit_symbol
from hil.report._numbers import round_result
from hil.report._table import result_row

_MOST_ROWS = 24
_LONGEST_NAME = 32
_HEADINGS = {
    "point": "Point",
    "name": "Quantity",
    "value": "Value",
    "uncertainty": "U (95 %)",
    "unit": "Unit",
    "reading": "Reading",
    "verdict": "Verdict",
}
_NUMBERS = ("value", "reading", "uncertainty")


@dataclass(frozen=True)
class ShortTable:
    """A title, the first rows, and notes that say what the rows leave out."""

    title: str
    rows: list[dict[str, str]]
    notes: list[str]

    def _cells(self) -> tuple[list[str], list[list[str]]]:
        keys = [key for key in _HEADINGS if any(row.get(key) for row in self.rows)]
        return keys, [[row.get(key, "") for key in keys] for row in (_HEADINGS, *self.rows)]

    def text(self) -> str:
        keys, cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join(
                cell.rjust(width) if key in _NUMBERS else cell.ljust(width)
                for key, cell, width in zip(keys, row, widths, strict=True)
            ).rstrip()
            for row in cells
        ]
        return "\n".join(filter(None, (self.title, *lines, *self.notes)))

    def html(self) -> str:
        keys, cells = self._cells()
        sides = ["right" if key in _NUMBERS else "left" for key in keys]

        def line(tag: str, row: list[str]) -> str:
            pairs = zip(sides, map(escape, row), strict=True)
            inside = "".join(f'<{tag} style="text-align:{s}">{text}</{tag}>' for s, text in pairs)
            return f"<tr>{inside}</tr>"

        body = line("th", cells[0]) + "".join(line("td", row) for row in cells[1:])
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"<p><b>{escape(self.title)}</b></p><table>{body}</table>{notes}"


def in_short(result: Results | PointResult | Quantity) -> ShortTable:
    if isinstance(result, Quantity):
        return ShortTable(_stated(result), [], [])
    return _of_run(result) if isinstance(result, Results) else _of_point(result)


def _of_run(results: Results) -> ShortTable:
    """The title counts every point, so that no failure hides below the rows that are shown."""
    points = results.points
    counts = Counter(p.verdict if p.status == "measured" else "not measured" for p in points)
    counts["with warnings"] = sum(bool(point.warnings) for point in points)
    title = "1 point" if len(points) == 1 else f"{len(points)} points"
    if listed := ", ".join(f"{count} {word}" for word, count in counts.items() if word and count):
        title += f" ({listed})"
    if results.simulated:
        title += ", SIMULATED"
    rows: list[dict[str, str]] = []
    for point in points:
        if len(rows) > _MOST_ROWS:
            break
        own = [_row(name, point) for name in _compared(point) or _principal(point)]
        first, *rest = own or [{"name": "not measured"}]
        rows += [first | {"point": _shortened(point.name)}, *rest]
    cut = "… " if len(rows) > _MOST_ROWS else ""
    count = sum(len(point.quantities) for point in points)
    return ShortTable(title, rows[:_MOST_ROWS], [f"{cut}table() gives all {count} quantities."])


def _of_point(point: PointResult) -> ShortTable:
    names = [name for name, each in point.quantities.items() if each.comparison or not each.minor]
    state = point.verdict if point.status == "measured" else f"not measured: {point.reason}"
    notes = [f"warning: {text}" for text in point.warnings]
    if hidden := len(point.quantities) - len(names[:_MOST_ROWS]):
        notes.insert(0, f"{hidden} more are in quantities.")
    rows = [_row(name, point) for name in names[:_MOST_ROWS]]
    return ShortTable(f"{point.name}: {state}" if state else point.name, rows, notes)


def _stated(quantity: Quantity) -> str:
    """Such as "230.0012 ± 0.0036 V (k = 2.00)"."""
    value, expanded = round_result(quantity.value, quantity.expanded_uncertainty)
    text = f"{value} ± {expanded} {unit_symbol(quantity.unit)}".rstrip()
    return f"{text} (k = {quantity.coverage_factor:.2f})"


def _row(name: str, point: PointResult) -> dict[str, str]:
    row = result_row(name, point)
    # The value and its own U go together, where a certificate gives U of a meter's error.
    return {key: row.get(key, "") for key in _HEADINGS} | {"value": row["measured"]}


def _compared(point: PointResult) -> list[str]:
    return [name for name, quantity in point.quantities.items() if quantity.comparison]


def _principal(point: PointResult) -> list[str]:
    return [name for name in point.quantities if QuantityKey.parse(name).kind in PRINCIPAL]


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
