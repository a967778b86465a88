"""What a budget took for granted where the bench file and the plan were silent."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from hil.analysis import default_unit
from hil.report._numbers import plain

if TYPE_CHECKING:
    from hil.config import Stated
    from hil.report._standards import Standard, Usage
    from hil.storage import Manifest

# From the bench file's units. Any other is one of parts in a million.
_SCALES = {
    "%": 100,
    "kHz": 1e-3,
    "MΩ": 1e-6,
    "nH": 1e9,
    "nS": 1e9,
    "pF": 1e12,
    "ppm/kHz": 1e9,
    "µrad": math.radians(1e6),
}
_LEAD = (
    "The bench file states nothing for the influences below, so the budgets take figures from data "
    "sheets and from typical instruments. Each is a standard uncertainty, after the value that was "
    "corrected for if there is one."
)


def assumptions(
    manifest: Manifest, usage: Usage, standards: list[Standard]
) -> dict[str, Any] | None:
    """None if nothing was assumed. Standards with the same figures share a row."""
    owners: dict[str, list[str]] = {}
    for owner, figures in sorted(manifest.basis.defaults.items()) if manifest.basis else ():
        if text := "; ".join(_worded(name, figures[name]) for name in sorted(figures)):
            owners.setdefault(text, []).append(owner)
    conditions = _conditions(manifest, usage, standards)
    if not (owners or conditions):
        return None
    return {
        "text": " ".join([_LEAD, *conditions] if owners else conditions),
        "rows": [{"of": "; ".join(names), "figures": text} for text, names in owners.items()],
    }


def _worded(name: str, figure: Stated) -> str:
    unit = default_unit(name)
    value, u = (plain(each * _SCALES.get(unit, 1e6), 2) for each in (figure.value, figure.u))
    if not figure.u:
        return f"{name} exactly {value} {unit}"
    return f"{name} {value} ± {u} {unit}" if figure.value else f"{name} {u} {unit}"


def _conditions(manifest: Manifest, usage: Usage, standards: list[Standard]) -> list[str]:
    details, sentences = manifest.plan.certificate, []
    divided = any(each.divider and each.name in usage.ranges for each in manifest.bench.meter)
    if usage.shunts or divided:
        if details.temperature is None:
            sentences.append("The room is taken to have been within 3 K of 23 °C.")
        if details.humidity is None:
            sentences.append("The relative humidity is taken to have been above 50 %.")
    if any(each.certificate.date is None for each in standards):
        sentences.append("A calibration that has no date is taken to be a year old.")
    return sentences
