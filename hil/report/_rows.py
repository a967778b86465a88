"""Which of a point's results the PDF prints. A result that was compared is always printed."""

from hil.analysis import PointResult, Quantity
from hil.config import QuantityKey, QuantityKind, Rows

# These follow from the others.
_DERIVED = (QuantityKind.APPARENT_POWER, QuantityKind.POWER_FACTOR)
# These say nothing more of a pure sine.
_OF_DISTORTION = (QuantityKind.FUNDAMENTAL, QuantityKind.THD)


def printed(point: PointResult, job: str, rows: Rows = "all") -> dict[str, Quantity]:
    """For a meter, only what was compared. For the source, also what `rows` asks for."""
    quantities = point.quantities
    compared = {name for name, quantity in quantities.items() if quantity.comparison}
    asked = {name for name, quantity in quantities.items() if not quantity.minor}
    if job != "source":
        others = set()
    elif rows == "all":
        others = asked
    elif rows == "short":
        others = set() if compared else {name for name in asked if _is_telling(name, point)}
    else:
        others = {name for name in quantities if {name, QuantityKey.parse(name).stem} & set(rows)}
    return {name: quantity for name, quantity in quantities.items() if name in compared | others}


def _is_telling(name: str, point: PointResult) -> bool:
    key = QuantityKey.parse(name)
    if key.kind in _OF_DISTORTION:
        thd = point.quantities.get(str(QuantityKey.of(key.channel_name, QuantityKind.THD)))
        rms = point.quantities.get(str(QuantityKey.of(key.channel_name, QuantityKind.RMS)))
        if key.kind is QuantityKind.THD:
            return bool(thd and thd.setpoint)
        return rms is None or rms.setpoint != point.quantities[name].setpoint
    return key.kind not in _DERIVED
