"""The Monte Carlo cross-check of GUM Supplement 1, as the annex shows it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from hil.analysis import unfloored
from hil.report._labels import quantity_label, unit_symbol
from hil.report._numbers import round_interval, round_result
from hil.report._rows import printed

if TYPE_CHECKING:
    from hil.analysis import Quantity, Results

MOST_ROWS = 40


def cross_check(results: Results) -> dict[str, Any] | None:
    """Disagreements take the rows first, so that none is hidden behind those that agree."""
    checks = [
        (number, name, unfloored(quantity), quantity.monte_carlo)
        for number, point in enumerate(results.points, 1)
        for name, quantity in printed(point, results.job).items()
        if quantity.monte_carlo
    ]
    if not checks:
        return None
    disagreeing = [check for check in checks if not check[3].agrees]
    shown = sorted(checks, key=lambda check: check[3].agrees)[:MOST_ROWS]
    outcome = f"all but {len(disagreeing)} agree" if disagreeing else "all agree"
    return {
        "summary": (
            f"The uncertainty of the {'reference' if results.job == 'meter' else 'measured'} "
            f"values was also evaluated by JCGM 101:2008, with {min(c[3].draws for c in checks)} "
            f"draws. Of the {len(checks)} checked, {outcome} with the GUM evaluation."
        ),
        "disagreeing": sorted({check[0] for check in disagreeing}),
        "rows": [_row(*check[:3]) for check in shown],
        "left_out": len(checks) - len(shown),
    }


def _row(number: int, name: str, quantity: Quantity) -> dict[str, Any]:
    check = quantity.monte_carlo
    assert check
    value, expanded = quantity.value, quantity.expanded_uncertainty
    return {
        "point": number,
        "label": quantity_label(name),
        "unit": unit_symbol(quantity.unit),
        "gum": round_result(0, quantity.standard_uncertainty)[1],
        "monte_carlo": round_result(0, check.standard_uncertainty)[1],
        "gum_interval": round_interval(
            quantity.interval or (value - expanded, value + expanded), expanded
        ),
        "monte_carlo_interval": round_interval(check.interval, expanded),
        "agrees": check.agrees,
    }
