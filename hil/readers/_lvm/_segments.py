"""Split an LVM file into its segments, and each segment into its channels."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._recording import Floats, check_size
from hil.readers._text._body import Body, read_body
from hil.readers._text._cells import Dialect, time_of_day
from hil.readers._text._header import seconds_in, unit_symbol
from hil.readers._text._layout import Layout

END = b"***End_of_Header***"
_SPECIAL = (b"***Start_Special***", b"***End_Special***")
_SEPARATOR = re.compile(
    rb'(?m)^"?(?:Writer_Version|Separator|X_Columns|Channels|X_Value)[ "]*([\t,;|])'
)
_TAG = re.compile(rb'(?i)[\s,;|"]*$|[ "]*(?!x_value|nan\b|inf\b)[a-z_\x80-\xff]')
_NAMES = re.compile(rb'(?i)[\s,;|"]*?^([ "]*X_Value.*)\n?', re.MULTILINE)
_PROBE = 4096

Tags = dict[str, list[str]]


@dataclass(frozen=True)
class Piece:
    """One channel of one segment, with all times in seconds.

    `delta` is Delta_X, or 0 where there is none, and may be `rounding` from the truth. `origin` is
    X0, and `clock` the date and time as a day and its seconds. `times` is the X column, if it
    applies. `rows` are the rows of `body` that hold the samples, unless all do.
    """

    name: str
    unit: str
    dimension: str
    samples: Floats
    times: Floats | None
    delta: float
    rounding: float
    origin: float
    clock: tuple[int, float]
    body: Body
    rows: NDArray[np.intp] | None

    def line(self, sample: int) -> int:
        return self.body.line(sample if self.rows is None else int(self.rows[sample]))


def read_segments(text: bytes, decimal: str | None, warnings: list[str]) -> Iterator[list[Piece]]:
    text = _without_special_blocks(text)
    if not (found := _SEPARATOR.search(text)):
        raise InputError(
            "its LVM header is damaged: it does not show the separator", code=RecordingCode.DAMAGED
        )
    separator = found[1].decode()
    if re.search(rb"(?m)^Decimal_Separator,,", text[:_PROBE]):
        raise InputError(
            "its header makes the comma both separator and decimal mark; save it with tabs",
            code=RecordingCode.UNSUPPORTED,
        )
    settings: Tags = {}
    total = 0
    for header, rows, line in _parts(text, warnings):
        lines = (Dialect(separator, ".").split(each) for each in header.splitlines())
        tags = {cells[0].lower(): cells for cells in lines if cells}
        if "writer_version" in tags or "x_columns" in tags:
            settings = tags
        names: list[str] = []
        if match := _NAMES.match(rows):
            names = Dialect(separator, ".").split(match[1].decode().rstrip("\r"))
            rows, line = rows[match.end() :], line + match[0].count(b"\n")
        if not re.search(rb"\d", rows):
            continue
        dialect = Dialect(separator, decimal or _decimal(rows, separator, settings))
        pieces = _pieces(settings, tags, names, rows, line, dialect, warnings)
        total += sum(len(piece.samples) for piece in pieces)
        check_size(total, len(pieces))
        yield pieces


def _without_special_blocks(text: bytes) -> bytes:
    """Their line ends stay, to keep the numbers of the later lines true."""
    kept, *blocks = text.split(_SPECIAL[0])
    parts = [kept]
    for block in blocks:
        inside, _, after = block.partition(_SPECIAL[1])
        parts += [b"\n" * inside.count(b"\n"), after]
    return b"".join(parts)


class _Part(NamedTuple):
    header: str
    rows: bytes
    first_line: int


def _parts(text: bytes, warnings: list[str]) -> Iterator[_Part]:
    """Each header, the rows under it, and the number of their first line."""
    header, *rests = text.split(END)
    line = header.count(b"\n") + 1
    for number, rest in enumerate(rests, 1):
        first = rest.find(b"\n") + 1 or len(rest)
        # The next header is the lines of tags at the end.
        stop = len(rest)
        while stop > first:
            start = max(first, rest.rfind(b"\n", first, stop - 1) + 1)
            if not _TAG.match(rest[start:stop]):
                break
            stop = start
        if number == len(rests) and re.search(rb"(?m)^Channels\b", rest[stop:]):
            warnings.append(
                Notice(
                    "it ends inside a header, so it has been cut short",
                    code=RecordingCode.TRUNCATED,
                )
            )
        yield _Part(header.decode(), rest[first:stop], line + 1)
        header, line = rest[stop:], line + rest.count(b"\n")


def _cell(tags: Tags, tag: str, column: int) -> str:
    cells = tags.get(tag, [])
    return cells[column] if column < len(cells) else ""


def _number(tags: Tags, tag: str, column: int) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(_cell(tags, tag, column).replace(",", "."))):
            return value
    return 0.0


def _decimal(rows: bytes, separator: str, settings: Tags) -> str:
    """Version 1 declares no mark, and a spreadsheet changes it without changing the header."""
    if separator == ",":
        return "."
    declared = "," if _cell(settings, "decimal_separator", 1) == "," else "."
    marks = re.findall(rb'(?<![^\t;|\n" ])[-+]?\d+([.,])\d', rows[:_PROBE])
    return max(declared, ".", ",", key=lambda mark: marks.count(mark.encode()))


def _unescape(text: str) -> str:
    return re.sub(r"\\(2[Cc]|09|0[AaDd]|5[Cc])", lambda m: chr(max(32, int(m[1], 16))), text)


def _pieces(
    settings: Tags,
    tags: Tags,
    names: list[str],
    rows: bytes,
    line: int,
    dialect: Dialect,
    warnings: list[str],
) -> list[Piece]:
    kind = _cell(settings, "x_columns", 1).lower()
    multi = kind == "multi" or names.count("X_Value") > 1
    while names and not names[-1]:
        names = names[:-1]
    width = len(names) - "".join(names[-1:]).lower().startswith("comment")
    declared = int(_number(tags, "channels", 1))
    check_size(0, max(declared, width // 2 if multi else width - 1))
    if not names:
        first = rows.lstrip(b"\r\n").partition(b"\n")[0].decode()
        width = (2 * declared if multi else declared + 1) if declared > 0 else 0
        width = width or len(dialect.split(first.rstrip()))
    columns = range(1, width, 2 if multi else 1)
    if not columns:
        raise InputError(
            f"the rows at line {line} have no header that counts or names a channel",
            code=RecordingCode.DAMAGED,
            line=line,
        )
    if declared and declared != len(columns):
        warnings.append(
            Notice(
                f"the header above line {line} declares {declared} channels but names "
                f"{len(columns)}",
                code=RecordingCode.HEADER_DISAGREES,
                line=line,
                declared=declared,
                found=len(columns),
            )
        )
    counts = {column: int(min(_number(tags, "samples", column), 1e15)) for column in columns}
    block = max(counts.values())
    rows = _to_width(rows, dialect.separator.encode(), width, pad=len(set(counts.values())) > 1)
    body = read_body(rows, Layout(dialect, width, list(range(width)), set()), line)
    warnings += body.warnings
    length = len(body.columns[0])
    timed = bool(np.isfinite(body.columns[0]).any())
    each = _cell(settings, "multi_headings", 1).lower() == "yes"
    # Under a single header, Samples counts only the first of many writes.
    if block > 0 and length != block and (each or length < block or (length % block and not timed)):
        warnings.append(
            Notice(
                f"the header above line {line} declares {block:,} samples"
                f"{'' if each else ' to a write'}, but {length:,} rows follow",
                code=RecordingCode.HEADER_DISAGREES,
                line=line,
                declared=block,
                found=length,
            )
        )
    pieces = []
    for number, column in enumerate(columns, 1):
        values, kept = body.columns[column], None
        filled = np.isfinite(values)
        if counts[column] < block or not filled.any():
            written = np.arange(length) % max(block, 1) < counts[column]
            kept = np.flatnonzero(filled if (filled & ~written).any() else written & filled.any())
        # A single X column belongs to the first channel, and to those sampled like it.
        delta = _number(tags, "delta_x", column)
        alike = counts[column] == counts[1] and delta in (_number(tags, "delta_x", 1), 0, 1)
        times = body.columns[column - 1 if multi else 0] if timed and (multi or alike) else None
        if times is not None and kept is not None:
            times = times[kept]
        name = _unescape(names[column]) if names else ""
        name = name or f"channel {number}"
        pieces.append(_piece(name, tags, column, times, body, kept))
    return pieces


def _piece(
    name: str,
    tags: Tags,
    column: int,
    times: Floats | None,
    body: Body,
    rows: NDArray[np.intp] | None,
) -> Piece:
    label = _cell(tags, "x_unit_label", column)
    scale = seconds_in(label) or 1.0
    dimension = _cell(tags, "x_dimension", column) or "Time"
    if label and not seconds_in(label) and not label.lower().startswith("time"):
        dimension = label
    delta, rounding = max(0.0, _number(tags, "delta_x", column)), 0.0
    if delta:
        digits = Decimal(_cell(tags, "delta_x", column).replace(",", ".")).as_tuple()
        # A spreadsheet drops the zeros that end LabVIEW's six decimals.
        rounding = 0.5 * 10.0 ** min(int(digits.exponent), -6)
    origin = _number(tags, "x0", column)
    # X0 has more digits than the X column, but is sometimes left at 0.
    if times is not None and len(times) and not origin and np.isfinite(times[0]):
        origin = float(times[0])
    day = 0
    with suppress(ValueError):
        day = date.fromisoformat(_cell(tags, "date", column).replace("/", "-")).toordinal()
    return Piece(
        name,
        unit_symbol(_unescape(_cell(tags, "y_unit_label", column))),
        dimension,
        body.columns[column] if rows is None else body.columns[column][rows],
        times if times is None or scale == 1 else times * scale,
        delta * scale,
        rounding * scale,
        origin * scale,
        (day, time_of_day(_cell(tags, "time", column)) or 0.0),
        body,
        rows,
    )


def _to_width(rows: bytes, separator: bytes, width: int, pad: bool) -> bytes:
    """Drop the comments. Where channels differ in length, fill the rows that end early."""
    if rows.count(separator) == (width - 1) * rows.count(b"\n"):
        return rows
    filler = [b""] * width if pad else []
    return b"\n".join(
        separator.join((row.rstrip(b"\r").split(separator, width) + filler)[:width]) if row else row
        for row in rows.split(b"\n")
    )
