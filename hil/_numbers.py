"""Numbers as people type them: at the terminal, in the window, in options and in tables."""

import math
import re
from decimal import Decimal

_PREFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "M": 6, "G": 9}
_NUMBER = re.compile(r"([+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))(?:[eE]([+-]?[0-9]{1,3}))?\s*(\D*)")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_SPELLINGS = {"deg": ("deg", "°"), "°": ("deg", "°"), "var": ("var", "VAr", "VAR"), "1": ()}


def parse_number(
    text: str, exponent: int = 0, *, unit: str = "", decimal_comma: bool = False
) -> float:
    """The number times 10**exponent, rounded only once. Raises ValueError, also for a blank.

    It has a decimal point or comma, and may end in an SI prefix and in `unit`: "1.15 kW". A comma
    that could as well part thousands, as in "1,150", is refused unless `decimal_comma` vouches.
    """
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    found = _NUMBER.fullmatch(text)
    shift = _prefix_power(found[3], unit) if found else None
    if not found or shift is None:
        of_unit = f" of {unit}" if unit not in ("", "1") else ""
        raise ValueError(
            f"“{text[:30]}” is not a number{of_unit}; write it as 0.25, 2.5e-1 or 250m"
        )
    digits = found[1]
    if _THOUSANDS.fullmatch(digits) and not decimal_comma:
        either = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise ValueError(f"“{digits}” can be read in two ways; write {either}")
    value = float(f"{digits.replace(',', '.')}e{int(found[2] or 0) + shift + exponent}")
    if math.isinf(value):
        raise ValueError(f"“{text[:30]}” is too large")
    return value


def _prefix_power(ending: str, unit: str) -> int | None:
    """The power of ten of what follows the digits. None unless it is a prefix, `unit` or both."""
    powers = {"": 0} | _PREFIXES
    prefixes = (ending.removesuffix(each) for each in (*_SPELLINGS.get(unit, (unit,)), ""))
    return next((powers[prefix] for prefix in prefixes if prefix in powers), None)


def parse_numbers(text: str, *, unit: str = "") -> list[float]:
    """Several numbers with blanks between them, each as `parse_number` reads it."""
    starts = r"\s+(?=[-+\N{MINUS SIGN}.,0-9])"
    return [parse_number(word, unit=unit) for word in re.split(starts, text.strip()) if word]


def has_decimal_comma(text: str) -> bool:
    """Is this a number whose comma can only be a decimal mark, such as "230,01"?"""
    found = _NUMBER.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    return bool(found and "," in found[1] and not _THOUSANDS.fullmatch(found[1]))


def format_number(value: float | None, exponent: int = 0) -> str:
    """The shortest text that `parse_number` reads back as exactly this value."""
    if value is None:
        return ""
    if not value:
        return "0"
    number = Decimal(repr(float(value))).scaleb(-exponent).normalize()
    return f"{number:f}" if -6 <= number.adjusted() < 9 else f"{number:e}".replace("+", "")
