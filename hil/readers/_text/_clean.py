"""Read many rows at once. Anything unusual raises ValueError, and is then read line by line."""

import csv
import io
import math

import numpy as np

from hil.readers._recording import Floats
from hil.readers._text._cells import BLANKS, CLOCK
from hil.readers._text._layout import Layout

# With a decimal comma, a point must not pass for one.
_SWAP_MARKS = bytes.maketrans(b",.", b".,")
_MOST_DIGITS = 15  # that a float holds exactly


def parse_clean(text: bytes, layout: Layout) -> list[Floats]:
    """An array for each of the layout's columns."""
    if layout.dialect.separator == BLANKS:
        return _parse_blanks(text, layout)
    if layout.columns[-1] >= layout.width:
        raise ValueError("a column lies beyond the usual row")
    cells = _cells(text.removesuffix(b"\n"), layout.dialect.separator, layout.width)
    columns = []
    for column in layout.columns:
        own = cells[column :: layout.width]
        is_clock = column in layout.clocks
        columns.append(_times_of_day(own) if is_clock else _numbers(own, layout.dialect.decimal))
    if np.logical_and.reduce([np.isnan(column) for column in columns]).any():
        raise ValueError("there may be empty rows, which are no samples")
    return columns


def _parse_blanks(text: bytes, layout: Layout) -> list[Floats]:
    if layout.clocks or not text.strip():
        raise ValueError("not plain numbers")
    if layout.dialect.decimal == ",":
        text = text.translate(_SWAP_MARKS)
    table = np.loadtxt(io.BytesIO(text), ndmin=2, comments=None)
    if not table.shape[1] == len(layout.columns) == layout.width:
        raise ValueError("not every column is data")
    return list(table.T)


def _cells(text: bytes, separator: str, width: int) -> list[bytes]:
    """Row after row. Every row must have `width` cells."""
    mark = separator.encode() or b"\n"
    if b'"' in text:
        lines = text.decode("latin-1").split("\n")
        try:
            rows = list(csv.reader(lines, delimiter=separator or "\x1f", strict=True))
        except csv.Error as error:
            raise ValueError(error) from None
        if {len(row) for row in rows} != {width}:
            raise ValueError("the rows differ in width")
        return [cell.encode("latin-1") for row in rows for cell in row]
    skeleton = text.translate(None, bytes(set(range(256)) - set(mark + b"\n"))) + b"\n"
    if skeleton != (mark * (width - 1) + b"\n") * (len(skeleton) // width):
        raise ValueError("the rows differ in width")
    return text.replace(b"\n", mark).split(mark)


def _numbers(cells: list[bytes], decimal: str) -> Floats:
    from fastnumbers import try_array

    if decimal == ",":
        cells = b"\n".join(cells).translate(_SWAP_MARKS).split(b"\n")
    return np.asarray(try_array(cells, on_fail=_missing))


def _missing(cell: bytes) -> float:
    if cell.strip():
        raise ValueError("not a plain number")
    return math.nan


def _times_of_day(cells: list[bytes]) -> Floats:
    """What `time_of_day` does, for a whole column.

    Cells that differ only in their digits have their parts in the same places.
    """
    if max(map(len, cells)) > 64:
        raise ValueError("not a time")
    texts = np.char.strip(np.array(cells))
    letters = texts.view(np.uint8).reshape(len(texts), -1)
    is_digit = (letters >= ord("0")) & (letters <= ord("9"))
    blanked = np.where(is_digit, np.uint8(ord("0")), letters).view(texts.dtype).ravel()
    seconds = np.empty(len(texts))
    for shape in set(blanked.tolist()):
        alike = blanked == shape
        seconds[alike] = _seconds(letters[alike], shape.decode("ascii"))
    return seconds


def _seconds(letters: np.ndarray, shape: str) -> Floats:
    if not (match := CLOCK.match(shape)):
        raise ValueError("not a time")

    def digits(part: str) -> np.ndarray:
        return letters[:, slice(*match.span(part))][:, :_MOST_DIGITS] - ord("0")

    def number(part: str) -> Floats:
        return digits(part) @ 10.0 ** np.arange(digits(part).shape[1])[::-1]

    hours = number("h")
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].lower() == "pm" else 0)
    fraction = number("f") / 10.0 ** digits("f").shape[1]
    return hours * 3600 + number("m") * 60 + number("s") + fraction
