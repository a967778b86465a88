"""The table of results. A new column is one entry in `_columns` and one key in `result_row`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from hil.config import QuantityKey, QuantityKind, Rows, harmonics_among
from hil.report._labels import in_words, quantity_label, unit_symbol
from hil.report._numbers import (
    deviation,
    plain,
    round_interval,
    round_judged,
    round_result,
    round_setpoint,
)
from hil.report._rows import printed

if TYPE_CHECKING:
    from hil.analysis import PointResult, Quantity, Results

_SOURCE = [
    ("label", "Quantity", "text"),
    ("setpoint", "Set", "number"),
    ("value", "Measured", "number"),
    ("uncertainty", "U", "number"),
]
_METER = [
    ("label", "Quantity", "text"),
    ("value", "Reference", "number"),
    ("reading", "Reading", "number"),
]
_SHARED = [
    ("unit", "Unit", "unit"),
    ("error", "Error", "number"),
    ("error_uncertainty", "U", "number"),
    ("limit", "Limit", "number"),
    ("acceptance_limit", "Accept", "number"),
    ("error_unit", "Unit", "unit"),
    ("coverage_factor", "k", "number"),
    ("test_uncertainty_ratio", "TUR", "number"),
    ("verdict", "Verdict", "verdict"),
]
_ONLY_IF_USED = ("limit", "acceptance_limit", "test_uncertainty_ratio", "verdict")
# At a power factor of 1, U is of second order, and would call for eleven places.
_FINEST_POWER_FACTOR = 1e-6
_OUTSIDE, _RAISED = "†", "*"


class Scope(NamedTuple):
    """What a certificate says of the accredited capability: in its text, and on its cover."""

    statement: str | None
    notices: list[str]


def accredited_scope(results: Results) -> Scope:
    shown = [each for point in results.points for each in printed(point, results.job).values()]
    if all(each.in_scope is None for each in shown):
        return Scope(None, [])
    marks = set(map(_mark, shown))
    outside = f"Results marked {_OUTSIDE} are outside the laboratory's accredited scope."
    notices = [outside] if _OUTSIDE in marks else []
    sentences = ["Within the accredited scope, no U is smaller than the laboratory's capability."]
    if _RAISED in marks:
        sentences.append(
            f"For results marked {_RAISED}, U has been raised to it, and any verdict uses that U."
        )
    return Scope(" ".join(sentences + notices), notices)


def _mark(quantity: Quantity) -> str:
    if quantity.in_scope is False:
        return _OUTSIDE
    return "" if (quantity.comparison or quantity).evaluated_uncertainty is None else _RAISED


def result_table(results: Results, rows: Rows = "all", notes: Sequence[str] = ()) -> dict[str, Any]:
    """`notes` has a text for each point, or is empty."""
    points: list[dict[str, Any]] = [
        {
            "number": number,
            "name": point.name,
            "note": notes[number - 1] if notes else "",
            "failure": in_words(point.reason or "no reason was recorded")
            if point.status == "failed"
            else None,
            "verdict": point.verdict,
            "warnings": [in_words(text) for text in point.warnings],
            "rows": [result_row(name, point) for name in printed(point, results.job, rows)],
        }
        for number, point in enumerate(results.points, 1)
    ]
    every_row = [row for point in points for row in point["rows"]]
    return {"columns": _columns(results.job, every_row), "points": points}


def _columns(job: str, rows: list[dict[str, Any]]) -> list[dict[str, str]]:
    return [
        {"key": key, "title": title, "kind": kind}
        for key, title, kind in (_METER if job == "meter" else _SOURCE) + _SHARED
        if key not in _ONLY_IF_USED or any(row[key] for row in rows)
    ]


def _extent(name: str, point: PointResult) -> str:
    """A THD means little without its highest order, which the sample rate may have lowered."""
    key = QuantityKey.parse(name)
    if key.kind is not QuantityKind.THD:
        return ""
    orders = harmonics_among(point.quantities, key.channel_name)
    return f" to order {max(orders)}" if orders else ""


def result_row(name: str, point: PointResult) -> dict[str, Any]:
    """A quantity as every view prints it: rounded text by column, empty where there is none."""
    quantity = point.quantities[name]
    is_factor = QuantityKey.parse(name).kind is QuantityKind.POWER_FACTOR
    finest = _FINEST_POWER_FACTOR if is_factor else 0.0
    expanded, comparison = max(quantity.expanded_uncertainty, finest), quantity.comparison
    row: dict[str, Any] = {key: "" for key, _, _ in _SOURCE + _METER + _SHARED}
    row["value"], row["uncertainty"] = round_result(quantity.value, expanded)
    row |= {
        "name": name,
        # Stays matched to its own uncertainty, where "value" follows a meter's reading.
        "measured": row["value"],
        "label": f"{quantity_label(name)}{_extent(name, point)} {_mark(quantity)}".rstrip(),
        "outside_scope": quantity.in_scope is False,
        "unit": unit_symbol(quantity.unit),
        "coverage_factor": f"{(comparison or quantity).coverage_factor:.2f}",
        "value_coverage_factor": f"{quantity.coverage_factor:.2f}",
        "standard_uncertainty": round_result(
            0, max(quantity.standard_uncertainty, finest / quantity.coverage_factor)
        )[1],
        "difference": "",
        "interval": quantity.interval and round_interval(quantity.interval, expanded),
        "comparison": None,
    }
    if quantity.setpoint is not None:
        row["setpoint"] = round_setpoint(quantity.setpoint, expanded)
    if error := deviation(name, point.quantities):
        row["error"], row["error_uncertainty"] = round_result(
            error.value, max(error.expanded_uncertainty, finest * error.scale)
        )
        row["difference"] = round_result(error.value / error.scale, expanded)[0]
        row["error_unit"] = error.unit
        if comparison:
            row |= _compared(quantity, error.scale, finest)
            row["comparison"] = _compared(quantity, 1.0, finest)
            row["difference"] = row["comparison"]["error"]
            if comparison.reading is not None:
                row["value"] = round_result(quantity.value, comparison.expanded_uncertainty)[0]
    return row


def _compared(quantity: Quantity, scale: float, finest: float) -> dict[str, str]:
    """The reading in the quantity's unit; the error and its limits times `scale`."""
    comparison = quantity.comparison
    assert comparison
    expanded = max(comparison.expanded_uncertainty, finest)
    error, uncertainty = round_result(comparison.error * scale, expanded * scale)
    cells = dict.fromkeys(("reading", *_ONLY_IF_USED), "")
    cells |= {"error": error, "error_uncertainty": uncertainty}
    if comparison.reading is not None:
        cells["reading"] = round_result(comparison.reading, expanded)[0]
    if (tolerance := comparison.tolerance) is not None:
        accepted = tolerance if comparison.acceptance_limit is None else comparison.acceptance_limit
        cells["error"], cells["limit"], acceptance = round_judged(
            comparison.error * scale, expanded * scale, tolerance * scale, accepted * scale
        )
        cells["acceptance_limit"] = acceptance if accepted != tolerance else ""
        cells["verdict"] = comparison.verdict or ""
    if (ratio := comparison.test_uncertainty_ratio) is not None:
        # Rounded down, so that 3.96 does not pass for the customary 4.
        tenths = math.floor(ratio * 10 + 1e-9)
        cells["test_uncertainty_ratio"] = f"{tenths / 10:.1f}" if ratio < 100 else plain(ratio // 1)
    return cells
