"""The table of results. A new column is one entry in COLUMNS and one key in `_row`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from hil.report._labels import quantity_label, unit_symbol
from hil.report._numbers import deviation, round_interval, round_result, round_setpoint

if TYPE_CHECKING:
    from hil.analysis import PointResult, Results

COLUMNS = [
    {"key": "label", "title": "Quantity", "kind": "text"},
    {"key": "setpoint", "title": "Set", "kind": "number"},
    {"key": "value", "title": "Measured", "kind": "number"},
    {"key": "uncertainty", "title": "U", "kind": "number"},
    {"key": "unit", "title": "Unit", "kind": "unit"},
    {"key": "error", "title": "Error", "kind": "number"},
    {"key": "error_uncertainty", "title": "U", "kind": "number"},
    {"key": "error_unit", "title": "Unit", "kind": "unit"},
    {"key": "coverage_factor", "title": "k", "kind": "number"},
]


def result_table(results: Results) -> dict[str, Any]:
    points = [
        {
            "number": number,
            "name": point.name,
            "failure": (point.reason or "no reason was recorded")
            if point.status == "failed"
            else None,
            "warnings": list(point.warnings),
            "rows": [_row(name, point) for name, q in point.quantities.items() if not q.minor],
        }
        for number, point in enumerate(results.points, 1)
    ]
    return {"columns": COLUMNS, "points": points}


def _row(name: str, point: PointResult) -> dict[str, Any]:
    quantity = point.quantities[name]
    expanded = quantity.expanded_uncertainty
    row: dict[str, Any] = dict.fromkeys((column["key"] for column in COLUMNS), "")
    row["value"], row["uncertainty"] = round_result(quantity.value, expanded)
    row |= {
        "name": name,
        "label": quantity_label(name),
        "unit": unit_symbol(quantity.unit),
        "coverage_factor": f"{quantity.coverage_factor:.2f}",
        "standard_uncertainty": round_result(0, quantity.standard_uncertainty)[1],
        "difference": "",
        "interval": quantity.interval and round_interval(quantity.interval, expanded),
    }
    if quantity.setpoint is not None and (error := deviation(name, point.quantities)):
        row["setpoint"] = round_setpoint(quantity.setpoint, expanded)
        row["error"], row["error_uncertainty"] = round_result(
            error.value, error.expanded_uncertainty
        )
        row["difference"] = round_result(error.value / error.scale, expanded)[0]
        row["error_unit"] = error.unit
    return row
