"""Names of quantities and units, as people read them."""

from hil.config import QuantityKey


def quantity_label(name: str) -> str:
    """The label of a name in `results.json`: "L1.voltage_h49" gives "L1 voltage harmonic 49"."""
    return QuantityKey.parse(name).label


def unit_symbol(unit: str) -> str:
    return {"deg": "°", "1": ""}.get(unit, unit)


def character_code(character: str) -> str:
    """What stands in for a character that cannot be shown."""
    return f"[U+{ord(character):04X}]"
