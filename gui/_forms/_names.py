"""Names for the copies of a row."""

import re
from collections.abc import Iterable
from itertools import count


def unique_name(wanted: str, taken: Iterable[str]) -> str:
    used, stem = set(taken), re.sub(r" \(\d+\)$", "", wanted)[:290]
    names = (wanted if number == 1 else f"{stem} ({number})" for number in count(1))
    return next(name for name in names if name not in used)
