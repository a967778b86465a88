"""Quantities and a file's keys, in the operator's words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from gui._forms._fields import Text
from hil.config import LINES, SIGNAL_UNITS, TOTAL, QuantityKey, QuantityKind

_KEY_WORDS = {
    "fundamental": "level",
    "phase": "angle",
    "dc": "DC",
    "capture": "sampling",
    "resolution": "quantities",
}
_LEADING_KEY = re.compile(r"(?:^|(?<=: ))\w+(?:[._]\w+)+(?=: )")


def label_of(name: str) -> str:
    """Unlike a certificate's, it tells a total from the quantity that stands for every line."""
    if not (key := QuantityKey.find(name)):
        return name
    words = f"{key.line} {key.kind.label.format(channel=key.channel, order=key.order)}".strip()
    return words[0].upper() + words[1:]


def _folded(text: str) -> str:
    return " ".join(text.replace(",", " ").casefold().split())


@cache
def _names_by_label(order: int) -> dict[str, str]:
    def names() -> Iterator[str]:
        for kind in QuantityKind:
            for line in ("", *LINES, TOTAL):
                yield from (str(QuantityKey(kind, line, each, order)) for each in SIGNAL_UNITS)

    return {_folded(label_of(name)): name for name in names()}


@dataclass
class QuantityName(Text):
    """It shows "L1 active power", and takes that or the file's "L1.active_power"."""

    def _write(self, value: object) -> str:
        return label_of(str(value))

    def _read(self, text: str) -> str:
        order = re.search(r"\b\d{1,3}\b", text)
        return _names_by_label(int(order[0]) if order else 1).get(_folded(text), text)


def key_in_words(key: str) -> str:
    """Such as "L1 current level", for "L1.current.fundamental"."""
    return " ".join(_KEY_WORDS.get(step, step).replace("_", " ") for step in key.split("."))


def with_keys_in_words(problem: str) -> str:
    """Words the keys that stand before a colon, and leaves the rest as it is."""
    return _LEADING_KEY.sub(lambda key: key_in_words(key[0]), problem)
