"""The one result that stands for a point in an overview."""

from hil.analysis import PointResult
from hil.config import ENERGY_KINDS, QuantityKey, QuantityKind

# What a point is most likely measured for, first to last.
PRINCIPAL = (
    *ENERGY_KINDS,
    QuantityKind.ACTIVE_POWER,
    QuantityKind.RMS,
    QuantityKind.PST,
    QuantityKind.DIP_LEVEL,
    QuantityKind.DIP_DURATION,
)


def headline(point: PointResult) -> str | None:
    """The judged quantity with the least margin, or else the most telling. None if it has none."""
    compared = {name: q.comparison for name, q in point.quantities.items() if q.comparison}
    severity = {
        name: (each.verdict == "fail", abs(each.error) / (each.acceptance_limit or each.tolerance))
        for name, each in compared.items()
        if each.tolerance
    }
    if severity:
        return max(severity, key=severity.__getitem__)
    return min(compared or point.quantities, key=_rank, default=None)


def _rank(name: str) -> tuple[int, bool]:
    key = QuantityKey.parse(name)
    place = PRINCIPAL.index(key.kind) if key.kind in PRINCIPAL else len(PRINCIPAL)
    return place, key.line != "total"
