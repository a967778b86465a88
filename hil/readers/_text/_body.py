"""Read the rows: by a compiled parser where they are clean, line by line where they are not."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from estimators import Notice
from hil.readers._codes import RecordingCode
from hil.readers._recording import OVERLOAD, Floats, check_size
from hil.readers._text._cells import is_comment
from hil.readers._text._clean import parse_clean
from hil.readers._text._layout import Layout

_PIECE_BYTES = 1 << 18  # its cells stay in the processor's cache


@dataclass
class Body:
    """An array for each data column. A line that cannot be read is a row of NaN."""

    columns: list[Floats] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The first row and the line numbers of each piece.
    starts: list[int] = field(default_factory=list)
    lines: list[range | list[int]] = field(default_factory=list)
    noun: str = "line"  # what the file's format calls one

    def place(self, row: int) -> str:
        return f"{self.noun} {self.line(row)}"

    def line(self, row: int) -> int:
        piece = bisect_right(self.starts, row) - 1
        return self.lines[piece][row - self.starts[piece]]


def read_body(data: bytes, layout: Layout, first_line: int = 1) -> Body:
    """`first_line` is the number of the line with which `data` begins."""
    body = Body()
    end = _end(data, layout, body.warnings)
    pieces = list(_pieces(data, layout.offset, end))
    counts = [count_line_ends(memoryview(data)[a:b]) + (data[b - 1] != 10) for a, b in pieces]
    # One column may be the time, which is no sample.
    check_size(sum(counts) * max(1, len(layout.columns) - 1), 0)
    table = np.empty((len(layout.columns), sum(counts)))
    line, row = len(layout.preamble) + first_line, 0
    unread: list[tuple[int, str]] = []
    for (start, stop), count in zip(pieces, counts, strict=True):
        piece = memoryview(data)[start:stop]
        numbers: range | list[int] = range(line, line + count)
        if not _read_clean(piece, layout, table[:, row : row + count]):
            numbers = _read_lines(piece, layout, table[:, row:], line, unread)
        block = table[:, row : row + len(numbers)]
        block[np.abs(block) >= OVERLOAD] = np.nan
        if numbers:
            body.starts.append(row)
            body.lines.append(numbers)
        line, row = line + count, row + len(numbers)
    if unread:
        more = f", nor could {len(unread) - 1:,} more lines" if len(unread) > 1 else ""
        body.warnings.append(
            Notice(
                f"line {unread[0][0]} ({unread[0][1]!r}) could not be read{more}",
                code=RecordingCode.DAMAGED,
                line=unread[0][0],
                count=len(unread),
            )
        )
    body.columns = list(table[:, :row])
    return body


def count_line_ends(data: bytes | memoryview) -> int:
    """Several times quicker than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10))


def _end(data: bytes, layout: Layout, warnings: list[str]) -> int:
    """Where the rows end: before the last line, if that was cut off inside a number."""
    tail = data[max(layout.offset, len(data) - 16384) :]
    *others, last = tail.decode(errors="replace").split("\n")[-21:]
    if len(others) < 20 or not re.search(r"\d[-+.,eE]*$", last):
        return len(data)
    # If all other lines end in as many decimals, or in an exponent, so should this one.
    decimals = re.compile(rf"[{layout.dialect.decimal}]\d+(?:[eE][-+]?\d+)?$")
    ends = [decimals.search(line.rstrip()) for line in [*others[1:], last]]
    *usual, final = (len(match[0]) if match else 0 for match in ends)
    if len(set(usual)) > 1 or final >= usual[0]:
        return len(data)
    warnings.append(
        Notice(
            f"the last line ({last[:60]!r}) is cut short and was left out",
            code=RecordingCode.TRUNCATED,
        )
    )
    return data.rfind(b"\n") + 1


def _pieces(data: bytes, start: int, end: int) -> Iterator[tuple[int, int]]:
    # A short first and last piece keep settings and footers from slowing a long one.
    footer = end - 4096
    size = 4096 if end - start > 65536 else _PIECE_BYTES
    while start < end:
        target = min(start + size, footer) if end - start > 65536 else end
        stop = data.find(b"\n", target, end) + 1 or end
        yield start, stop
        start, size = stop, _PIECE_BYTES


def _read_clean(piece: memoryview, layout: Layout, out: Floats) -> bool:
    """Fill `out` if every line of the piece is a plain data row."""
    try:
        columns = parse_clean(bytes(piece), layout)
    except ValueError:
        return False
    if len(columns[0]) != out.shape[1]:
        return False
    for target, column in zip(out, columns, strict=True):
        target[:] = column
    return True


def _read_lines(
    piece: memoryview, layout: Layout, out: Floats, first: int, unread: list[tuple[int, str]]
) -> list[int]:
    """Fill the start of `out`, and return the line number of each row."""
    numbers, values = [], list[float]()
    beyond = layout.columns[-1] + 1
    for number, line in enumerate(str(piece, "utf-8", "replace").split("\n"), first):
        cells = layout.dialect.split(line.rstrip("\r"))
        if not any(cells) or is_comment(line):
            continue
        row = [layout.value(cells, column) for column in layout.columns]
        text = [
            value is None and column < len(cells) and cells[column] != ""
            for column, value in zip(layout.columns, row, strict=True)
        ]
        # With a cell too few or too many, no value can be trusted to be in its own column.
        shifted = len(cells) < min(layout.width, beyond) or (
            len(cells) > layout.width and layout.value(cells, beyond) is not None
        )
        if shifted or any(text):
            unread.append((number, line.strip()[:60]))
        if shifted or text[0]:
            row = [None] * len(row)
        numbers.append(number)
        values.extend(math.nan if value is None else value for value in row)
    out[:, : len(numbers)] = np.reshape(values, (-1, len(layout.columns))).T
    return numbers
