"""Rounding by GUM 7.2.6, and errors in the units that the field uses."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import TYPE_CHECKING

from hil.config import ENERGY_KINDS, QuantityKey, QuantityKind

if TYPE_CHECKING:
    from hil.analysis import Quantity

# Enough digits for the largest float at the last place of the smallest.
_WIDE = Context(prec=700)
_TWO_DIGITS = Context(prec=2, rounding=ROUND_HALF_UP)


def round_result(value: float, uncertainty: float) -> tuple[str, str]:
    """The uncertainty to two significant digits, and the value to the same decimal place.

    With no uncertainty to go by, the value keeps twelve significant digits.
    """
    if uncertainty == 0:
        return plain(value), "0"
    return _to_match(value, uncertainty), _to_match(uncertainty, uncertainty)


def round_interval(interval: tuple[float, float], uncertainty: float) -> tuple[str, str]:
    """Rounded outwards, so that the printed interval covers no less than the true one."""
    low, high = interval
    if uncertainty == 0:
        return plain(low), plain(high)
    return _to_match(low, uncertainty, ROUND_FLOOR), _to_match(high, uncertainty, ROUND_CEILING)


def round_setpoint(setpoint: float, uncertainty: float) -> str:
    """As typed if it is short; a derived one, such as 1150·sin 60°, to the result's last place."""
    typed = plain(setpoint)
    if uncertainty == 0 or (typed == plain(setpoint, 6) and abs(setpoint) > uncertainty / 100):
        return typed
    text = _to_match(setpoint, uncertainty)
    return text if float(text) else "0"


def round_judged(
    error: float, uncertainty: float, tolerance: float, acceptance: float
) -> tuple[str, str, str]:
    """An error and its two limits, with more digits where rounding would reverse the verdict."""
    if uncertainty == 0:
        return plain(error, 15), plain(tolerance, 15), plain(acceptance, 15)
    for extra in range(18):
        step = uncertainty / 10**extra
        # A limit keeps three digits even beside a large uncertainty.
        fine = min(step, tolerance / 10) or step
        shown = _to_match(error, step)
        limit, accepted = (plain(float(_to_match(x, fine)), 15) for x in (tolerance, acceptance))
        if (abs(Decimal(shown)) <= Decimal(accepted)) == (abs(error) <= acceptance):
            break
    return shown, limit, accepted


def plain(value: float, digits: int = 12) -> str:
    """Positional notation with no trailing zeros."""
    return f"{Decimal(f'{value + 0.0:.{digits}g}'):f}"


def _to_match(value: float, uncertainty: float, rounding: str = ROUND_HALF_UP) -> str:
    last_place = _TWO_DIGITS.create_decimal(str(uncertainty)).adjusted() - 1
    rounded = Decimal(str(value)).quantize(Decimal(1).scaleb(last_place), rounding, _WIDE)
    return f"{rounded if rounded else abs(rounded):f}"


@dataclass(frozen=True)
class Deviation:
    """An error, and its expanded uncertainty, in `unit`.

    `scale` converts any difference from the quantity's own unit to `unit`.
    """

    value: float
    expanded_uncertainty: float
    unit: str
    scale: float


def deviation(
    name: str, quantities: Mapping[str, Quantity], *, as_stored: bool = False
) -> Deviation | None:
    """The error of one of a point's quantities, or None if it has none.

    It is measured minus set or, at a point where a meter under test was read, reading minus
    reference. The source's powers are relative to the set apparent power, and its other amplitudes
    and frequencies to their settings. A meter's errors are in percent of the reference value.
    Angles, ratios and what is nominally zero stay absolute.

    `as_stored` gives the units of `results.csv`, on which programs rely: there a meter's errors
    are scaled as the source's are, and angles are in millidegrees.
    """
    error_unit = _stored_unit if as_stored else _printed_unit
    quantity = quantities[name]
    if comparison := quantity.comparison:
        scale, unit = error_unit(name, quantities)
        expanded = comparison.expanded_uncertainty
        return Deviation(comparison.error * scale, expanded * scale, unit, scale)
    # The source's errors must not stand in one column with a meter's.
    if quantity.setpoint is None or any(map(_was_read, quantities.values())):
        return None
    difference = quantity.value - quantity.setpoint
    if quantity.unit == "deg":
        difference = math.remainder(difference, 360)
    scale, unit = error_unit(name, quantities)
    return Deviation(difference * scale, quantity.expanded_uncertainty * scale, unit, scale)


def _was_read(quantity: Quantity) -> bool:
    return quantity.comparison is not None and quantity.comparison.reading is not None


def _reference(quantity: Quantity) -> float:
    """The measured value, or 0 where it is too near zero to divide by."""
    distinct = quantity.setpoint != 0 and abs(quantity.value) > quantity.expanded_uncertainty
    return quantity.value if distinct else 0.0


def _printed_unit(name: str, quantities: Mapping[str, Quantity]) -> tuple[float, str]:
    quantity = quantities[name]
    if quantity.unit == "deg":
        return 1.0, "°"
    if QuantityKey.parse(name).kind in (QuantityKind.DIP_LEVEL, QuantityKind.FLICKER_DEPTH):
        return 1.0, "% points"  # a plain % would pass for a share of the value
    if _was_read(quantity) and (base_key := QuantityKey.parse(name).error_base):
        if reference := _reference(quantity):
            return 100 / abs(reference), "%"
        # A power that is set to zero has only the apparent power to be a share of.
        if (base := quantities.get(str(base_key))) and _reference(base):
            return 100 / abs(base.value), f"% of {base.unit}"
    return _stored_unit(name, quantities)


def _stored_unit(name: str, quantities: Mapping[str, Quantity]) -> tuple[float, str]:
    quantity = quantities[name]
    key, unit, read = QuantityKey.parse(name), quantity.unit, _was_read(quantity)
    if key.kind in ENERGY_KINDS:
        return 100 / quantity.value, "%"
    if key.kind.error_base == "apparent_power":
        apparent = quantities.get(str(key.error_base))
        if apparent and (
            base := _reference(apparent) if read else apparent.setpoint or apparent.value
        ):
            return 1e6 / abs(base), f"µ{unit}/{apparent.unit}"
        return 1e3, f"m{unit}"
    if key.kind.error_base == "value" and (
        base := _reference(quantity) if read else quantity.setpoint or 0.0
    ):
        return 1e6 / abs(base), f"µ{unit}/{unit}"
    if key.kind in (QuantityKind.PST, QuantityKind.PINST) and (
        base := _reference(quantity) if read else quantity.setpoint or 0.0
    ):
        return 100 / base, "%"
    if unit in ("V", "A", "Hz"):
        return (1e3, "mV") if unit == "V" else (1e6, f"µ{unit}")
    return {"deg": (1e3, "m°"), "s": (1e3, "ms"), "1": (1e6, "10⁻⁶")}.get(unit, (1.0, unit))
