"""A table of readings of a meter under test."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hil._encoding import to_utf8
from hil._errors import InputError
from hil._numbers import has_decimal_comma, parse_number
from hil.config import QuantityKey
from hil.readers._codes import RecordingCode

_LARGEST_FILE = 16 << 20

Readings = dict[str, dict[str, list[float]]]


def read_readings(path: Path, wanted: Mapping[str, Sequence[str]]) -> Readings:
    """Readings by point and quantity. `wanted` gives each point's compared quantities, in order.

    The first column, `point`, holds a point's name or number, and the others are headed by
    quantities. Repeated readings are repeated rows, and an empty cell is no reading.
    """
    separator, header, rows = _table(path)
    known = dict.fromkeys(name for names in wanted.values() for name in names)
    spellings = {name.lower(): name for name in known}
    header = [spellings.get(name.lower(), name) for name in header]
    for name in filter(None, header[1:]):
        if name not in known or header.count(name) > 1:
            raise InputError(
                f"{path}: the column {name!r} is repeated, or not among those that the plan "
                f"compares: {', '.join(known)}",
                code=RecordingCode.NO_SUCH_CHANNEL,
                file=path,
                name=name,
            )
    points = {str(number): name for number, name in enumerate(wanted, 1)} | {n: n for n in wanted}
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
    start = re.search(r'^ *"?point"? *([,;\t|])', text, re.IGNORECASE | re.MULTILINE)
    if not start:
        raise InputError(
            f"{path}: needs a header that starts with point, such as: point,L1.active_power",
            code=RecordingCode.UNKNOWN_FORMAT,
            file=path,
        )
    above = text.count("\n", 0, start.start())
    body = io.StringIO(text[start.start() :], newline="")
    reader = csv.reader(body, delimiter=start[1], skipinitialspace=True, strict=True)
    try:
        rows = [(above + reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(
            f"{path}: line {above + reader.line_num}: {error}",
            code=RecordingCode.DAMAGED,
            file=path,
            line=above + reader.line_num,
        ) from None
    return _Table(start[1], rows[0][1], [(line, row) for line, row in rows[1:] if any(row)])
