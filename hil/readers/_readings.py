"""A table of readings of a meter under test."""

import csv
import difflib
import io
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hil._encoding import to_utf8
from hil._errors import InputError, InputWarning
from hil._numbers import has_decimal_comma, parse_number
from hil.config import QuantityKey
from hil.readers._codes import RecordingCode

_LARGEST_FILE = 16 << 20
_HEADER = re.compile(r'(?im)^ *"?point"? *([,;\t|])|([,;\t|]) *"?point"? *(?:\2|\r?$)')
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d+)?( ?[^\W\d]{1,4})?")

Readings = dict[str, dict[str, list[float]]]


def read_readings(path: Path, wanted: Mapping[str, Sequence[str]]) -> Readings:
    """Readings by point and quantity. `wanted` gives each point's compared quantities, in order.

    The column `point` holds a point's name or number, and others are headed by quantities, in any
    order. Repeated readings are repeated rows, and an empty cell is no reading. Further columns
    are passed over, with an InputWarning if they hold numbers.
    """
    known = list(dict.fromkeys(name for names in wanted.values() for name in names))
    separator, header, rows = _compared_columns(path, _table(path), known)
    # A table with empty cells is often saved with its whole numbers as 1.0, 2.0…
    points = {f"{n}{end}": name for n, name in enumerate(wanted, 1) for end in ("", ".0")}
    points |= {name: name for name in wanted}
    readings: Readings = {}
    marks = {"."} if separator == "," else set()
    decimal_comma = any(has_decimal_comma(cell) for _, (_, *cells) in rows for cell in cells)
    for line, (key, *cells) in rows:
        if key not in points:
            raise InputError(
                f"{path}: line {line}: the plan has no point {key!r}",
                code=RecordingCode.DAMAGED,
                file=path,
                line=line,
            )
        point = points[key]
        for name, cell in zip(header[1:] + [""] * len(cells), cells, strict=False):
            if not cell:
                continue
            marks |= set(cell) & {".", ","}
            try:
                if name not in wanted[point]:
                    raise ValueError(f"{cell[:40]!r} is under no quantity that this point compares")
                if len(marks) > 1:
                    raise ValueError(f"{cell[:40]!r} mixes decimal marks with the rest of the file")
                unit = QuantityKey.parse(name).unit
                value = parse_number(cell, unit=unit, decimal_comma=decimal_comma)
                readings.setdefault(point, {}).setdefault(name, []).append(value)
            except ValueError as error:
                raise InputError(
                    f"{path}: line {line}: {error}",
                    code=RecordingCode.DAMAGED,
                    file=path,
                    line=line,
                ) from None
    if not readings:
        raise InputError(f"{path}: holds no readings", code=RecordingCode.NO_SAMPLES, file=path)
    return readings


class _Table(NamedTuple):
    separator: str
    header: list[str]
    rows: list[tuple[int, list[str]]]


def _compared_columns(path: Path, table: _Table, known: list[str]) -> _Table:
    """The table with `point` first, and without the columns that the plan does not compare."""
    spellings = {name.lower(): name for name in ("point", *known)}
    header = [spellings.get(name.lower(), name) for name in table.header]
    absent = [name for name in known if name not in header]
    extra = {at for at, name in enumerate(header) if name and name.lower() not in spellings}
    for at, name in enumerate(header):
        if _is_misspelt(name, absent) if at in extra else name and header.count(name) > 1:
            raise InputError(
                f"{path}: the column {name!r} is repeated, or not among those that the plan "
                f"compares: {', '.join(known)}",
                code=RecordingCode.NO_SUCH_CHANNEL,
                file=path,
                name=name,
            )
    first, rows, numeric = header.index("point"), [], set()

    def kept(cells: list[str]) -> list[str]:
        return [cells[first], *(c for at, c in enumerate(cells) if at != first and at not in extra)]

    for line, cells in table.rows:
        if extra and len(cells) > len(header):
            # A decimal comma would push half of a reading under a column that is passed over.
            raise InputError(
                f"{path}: line {line}: it has {len(cells)} cells under {len(header)} headings",
                code=RecordingCode.DAMAGED,
                file=path,
                line=line,
            )
        cells += [""] * (len(header) - len(cells))
        numeric |= {at for at in extra if _NUMBER.fullmatch(cells[at])}
        if any(kept(cells)):
            rows.append((line, kept(cells)))
    if numeric:
        names = ", ".join(repr(header[at]) for at in sorted(numeric))
        text = f"{path}: columns that the plan does not compare were passed over: {names}"
        warnings.warn(text, InputWarning, stacklevel=1)
    return _Table(table.separator, kept(header), rows)


def _is_misspelt(name: str, absent: list[str]) -> bool:
    """Whether a heading that names no quantity seems meant for one that has no column."""
    if QuantityKey.find(name):
        return False
    name, absent = name.lower(), [each.lower() for each in absent]
    within = any(each in name or (len(name) > 3 and name in each) for each in absent)
    return within or bool(difflib.get_close_matches(name, absent, cutoff=0.75))


def _table(path: Path) -> _Table:
    """The separator, the header and the numbered rows under it. A title may stand above."""
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}", code=RecordingCode.UNREADABLE, file=path
        ) from None
    if len(data) > _LARGEST_FILE:
        raise InputError(
            f"{path}: larger than {_LARGEST_FILE >> 20} MB, so not a table of readings",
            code=RecordingCode.TOO_LARGE,
            file=path,
            limit=_LARGEST_FILE,
        )
    text = to_utf8(data).decode()
    start = _HEADER.search(text)
    if not start:
        raise InputError(
            f"{path}: needs a header with the column point, such as: point,L1.active_power",
            code=RecordingCode.UNKNOWN_FORMAT,
            file=path,
        )
    begin, separator = text.rfind("\n", 0, start.start()) + 1, start[1] or start[2]
    above = text.count("\n", 0, begin)
    body = io.StringIO(text[begin:], newline="")
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        rows = [(above + reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(
            f"{path}: line {above + reader.line_num}: {error}",
            code=RecordingCode.DAMAGED,
            file=path,
            line=above + reader.line_num,
        ) from None
    if "point" not in map(str.lower, rows[0][1]):
        raise InputError(
            f"{path}: line {rows[0][0]}: the header has no column point",
            code=RecordingCode.DAMAGED,
            file=path,
            line=rows[0][0],
        )
    return _Table(separator, rows[0][1], [(line, row) for line, row in rows[1:] if any(row)])
