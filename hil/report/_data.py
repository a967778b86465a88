"""`results.json` and `results.csv`, at full precision."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TextIO

from hil.report._numbers import deviation

if TYPE_CHECKING:
    from hil.analysis import PointResult, Results

_STORED = (
    "value",
    "unit",
    "setpoint",
    "expanded_uncertainty",
    "coverage_factor",
    "standard_uncertainty",
    "degrees_of_freedom",
)
_COLUMNS = (
    *("point", "name", "status", "quantity"),
    *_STORED,
    *("interval_low", "interval_high", "error", "error_uncertainty", "error_unit"),
    *("minor", "notes", "origin", "format"),
    *("job", "reading", "readings", "error_coverage_factor", "limit", "acceptance_limit"),
    *("test_uncertainty_ratio", "verdict", "point_verdict"),
    *("monte_carlo_uncertainty", "monte_carlo_low", "monte_carlo_high", "monte_carlo_agrees"),
    *("in_scope", "capability", "evaluated_uncertainty"),
)
_LEFT_OUT_IF_NONE = ("comparison", "monte_carlo", "in_scope", "capability", "evaluated_uncertainty")
_COMPARED = ("reading", "readings", "test_uncertainty_ratio", "verdict")
# polars takes a column's type from its first rows, and fails if those hold only None.
_BLANK_ROW: dict[str, Any] = {
    "point": "",
    "quantity": "",
    "value": math.nan,
    "unit": "",
    **dict.fromkeys(("expanded_uncertainty", "coverage_factor", "standard_uncertainty"), math.nan),
    **dict.fromkeys(("degrees_of_freedom", "interval_low", "interval_high", "setpoint"), math.nan),
    **dict.fromkeys(("reading", "error", "error_uncertainty"), math.nan),
    "error_unit": "",
    **dict.fromkeys(("limit", "acceptance_limit", "test_uncertainty_ratio"), math.nan),
    "verdict": "",
    "minor": False,
    "number": 0,
    **dict.fromkeys(("status", "point_verdict", "notes"), ""),
    "simulated": False,
    "outside_scope": False,
}
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def render_data(results: Results) -> dict[str, bytes]:
    """The contents of `results.json` and `results.csv`, by file name."""
    return {
        "results.json": _encoded(_write_json, results),
        "results.csv": _encoded(_write_csv, results),
    }


def table_rows(results: Results) -> list[dict[str, Any]]:
    """The rows of `Results.table`."""
    table = []
    for number, point in enumerate(results.points, 1):
        shared = {
            "point": point.name,
            "number": number,
            "status": point.status,
            "point_verdict": point.verdict,
            "notes": _notes(point),
            "simulated": results.simulated,
        }
        for row in list(_rows(point, results.job)) or [{}]:
            if row and row["degrees_of_freedom"] is None:
                row["degrees_of_freedom"] = math.inf
            row |= shared | {"outside_scope": row.get("in_scope") == 0}
            table.append(
                {
                    key: blank if row.get(key) is None else type(blank)(row[key])
                    for key, blank in _BLANK_ROW.items()
                }
            )
    return table


def _notes(point: PointResult) -> str:
    return " | ".join(filter(None, (point.reason, *point.warnings)))


def _encoded(write: Callable[[Results, TextIO], None], results: Results) -> bytes:
    """Written a point at a time, so that a long run is never held as text or as a tree."""
    content = io.BytesIO()
    text = io.TextIOWrapper(content, "utf-8", newline="")
    write(results, text)
    text.flush()
    return content.getvalue()


def _write_json(results: Results, text: TextIO) -> None:
    head = _json(results.model_dump(mode="json", exclude={"points"}), 0)
    text.write(head.removesuffix("\n}") + ',\n  "points": [')
    for index, point in enumerate(results.points):
        data = point.model_dump(mode="json")
        for quantity in data["quantities"].values():
            for key in _LEFT_OUT_IF_NONE:
                if quantity[key] is None:
                    del quantity[key]
            for line in quantity["budget"]:
                if not line["variables"]:
                    del line["variables"]
        text.write(f"{',' if index else ''}\n    {_json(data, 2)}")
    text.write("\n  ]\n}\n")


def _json(data: Any, depth: int) -> str:
    """Indented down to one quantity a line, which keeps a long run's file small and searchable."""
    if depth == 4 or not data or not isinstance(data, dict | list):
        return json.dumps(data, ensure_ascii=False)
    if isinstance(data, dict):
        ends, items = "{}", [f"{_json(k, 0)}: {_json(v, depth + 1)}" for k, v in data.items()]
    else:
        ends, items = "[]", [_json(item, depth + 1) for item in data]
    indent = "\n" + "  " * depth
    return ends[0] + ",".join(f"{indent}  {item}" for item in items) + indent + ends[1]


def _write_csv(results: Results, text: TextIO) -> None:
    # Without the byte-order mark, Excel reads the file in the local code page.
    text.write("\ufeff")
    writer = csv.DictWriter(text, _COLUMNS)
    writer.writeheader()
    origin = "SIMULATED" if results.simulated else "instruments"
    for number, point in enumerate(results.points, 1):
        shared = {
            "point": number,
            "name": inert_text(point.name),
            "status": point.status,
            "notes": inert_text(_notes(point)),
            "origin": origin,
            "format": results.format,
            "job": results.job,
            "point_verdict": point.verdict,
        }
        writer.writerows(shared | row for row in list(_rows(point, results.job)) or [{}])


def _rows(point: PointResult, job: str) -> Iterator[dict[str, Any]]:
    for name, quantity in point.quantities.items():
        row = {key: getattr(quantity, key) for key in _STORED}
        row |= {"quantity": name, "minor": int(quantity.minor)}
        if quantity.interval:
            row["interval_low"], row["interval_high"] = quantity.interval
        if quantity.in_scope is not None:
            row["in_scope"], row["capability"] = int(quantity.in_scope), quantity.capability
            row["evaluated_uncertainty"] = quantity.evaluated_uncertainty
        comparison = quantity.comparison
        if (comparison or job == "source") and (
            error := deviation(name, point.quantities, as_stored=True)
        ):
            row["error"] = error.value
            row["error_uncertainty"] = error.expanded_uncertainty
            row["error_unit"] = error.unit
            row["error_coverage_factor"] = (comparison or quantity).coverage_factor
            if comparison:
                row |= {key: getattr(comparison, key) for key in _COMPARED}
                limits = comparison.tolerance, comparison.acceptance_limit
                row["limit"], row["acceptance_limit"] = (x and x * error.scale for x in limits)
        if check := quantity.monte_carlo:
            row["monte_carlo_uncertainty"] = check.standard_uncertainty
            row["monte_carlo_low"], row["monte_carlo_high"] = check.interval
            row["monte_carlo_agrees"] = int(check.agrees)
        yield row


def inert_text(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text
