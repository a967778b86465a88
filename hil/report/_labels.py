"""Names of quantities and units, as people read them."""

import re

from hil.config import QuantityKey

_NAME = re.compile(r"\b(L[123]|total)\.[a-z]\w+")


def quantity_label(name: str) -> str:
    """The label of a name in `results.json`: "L1.voltage_h49" gives "L1 voltage harmonic 49"."""
    return QuantityKey.parse(name).label


def in_words(text: str) -> str:
    """A message with its quantities and channels called as a customer would know them."""

    def label(name: re.Match[str]) -> str:
        key = QuantityKey.find(name[0])
        return key.label if key else name[0].replace(".", " ")

    return _NAME.sub(label, text)


def unit_symbol(unit: str) -> str:
    return {"deg": "°", "1": ""}.get(unit, unit)


def character_code(character: str) -> str:
    """What stands in for a character that cannot be shown."""
    return f"[U+{ord(character):04X}]"
