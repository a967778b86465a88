"""What a replay has changed."""

import math
from typing import NamedTuple

from hil.analysis import PointResult, Results
from hil.views._readouts import Readout, readouts_of

# Below this share of U, a change is in the arithmetic's last digits.
_NOTHING = 0.001


class Difference(NamedTuple):
    """`shift` is the value's change in units of the earlier U. It is None if a side is lacking."""

    point: str
    quantity: str
    before: str
    after: str
    shift: float | None
    changes_verdict: bool


def differences(before: Results, after: Results) -> list[Difference]:
    """The results that are not as they were: changed verdicts first, then the largest shifts."""
    found = []
    for old, new in zip(before.points, after.points, strict=True):
        was, now = _stated(old), _stated(new)
        if old.status != new.status:
            texts = (each.reason or each.status for each in (old, new))
            found.append(Difference(new.name, "All", next(texts), next(texts), None, True))
            continue
        for name in was | now:
            first, second = was.get(name), now.get(name)
            shift, turned = None, _verdict(first) != _verdict(second)
            if first and second:
                a, b = old.quantities[name], new.quantities[name]
                change = b.value - a.value
                if b.unit == "deg":
                    change = math.remainder(change, 360)
                shift = change / a.expanded_uncertainty if a.expanded_uncertainty else None
            if _text(first) != _text(second) or abs(shift or 0) >= _NOTHING:
                label = (was | now)[name].label
                found.append(
                    Difference(new.name, label, _text(first), _text(second), shift, turned)
                )
    return sorted(found, key=lambda each: (not each.changes_verdict, -abs(each.shift or 0)))


def _stated(point: PointResult) -> dict[str, Readout]:
    names = [name for name, each in point.quantities.items() if each.comparison or not each.minor]
    return {row.name: row for row in readouts_of(point, names)}


def _verdict(row: Readout | None) -> str:
    return row.verdict if row else ""


def _text(row: Readout | None) -> str:
    return " ".join(filter(None, (row.value, row.spread, row.unit, row.verdict))) if row else "none"
