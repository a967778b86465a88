"""Names of quantities and units, as people read them."""

import re

_WORDING = [
    (r"(\w+)_rms", r"\1, rms"),
    (r"(\w+)_dc", r"\1, DC"),
    (r"(\w+)_fundamental", r"\1, fundamental"),
    (r"(\w+)_thd", r"\1 THD"),
    (r"(\w+)_h(\d+)", r"\1 harmonic \2"),
    (r"(\w+)_h(\d+)_phase", r"\1 harmonic \2, phase"),
    (r"(\w+)_ih(\d+)", r"\1 inter-harmonic \2"),
    (r"(\w+)_ih(\d+)_frequency", r"\1 inter-harmonic \2, frequency"),
    (r"(voltage|current)_(\w+_sequence)", r"\1, \2"),
    (r"phase", "phase angle"),
    # IEEE 1459's Q1 and the sum over harmonics; "total" is kept for the sum over phases.
    (r"total_reactive_power", "reactive power, all harmonics"),
    (r"nonactive_power", "non-active power"),
]


def quantity_label(name: str) -> str:
    """The label of a name in `results.json`: "L1.voltage_h49" gives "L1 voltage harmonic 49"."""
    line, _, kind = name.rpartition(".")
    for pattern, wording in _WORDING:
        if match := re.fullmatch(pattern, kind):
            kind = match.expand(wording)
            break
    if line == "total":
        line = "" if re.search("sequence|unbalance", kind) else "total"
    label = f"{line} {kind.replace('_', ' ')}".strip()
    return label[:1].upper() + label[1:]


def unit_symbol(unit: str) -> str:
    return {"deg": "°", "1": ""}.get(unit, unit)


def character_code(character: str) -> str:
    """What stands in for a character that cannot be shown."""
    return f"[U+{ord(character):04X}]"
