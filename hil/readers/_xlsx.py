"""Excel workbooks. Each sheet is turned into text, so that it is read as its CSV would be."""

import datetime
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode, not_measured, placed, refusal
from hil.readers._recording import Options, Recording, check_size
from hil.readers._text import read_table
from hil.readers._variables import check_archive, damage_reported

_MAX_ROWS = 1 << 20  # Excel's own limit
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")
_SETTINGS = 8  # so few cells may be settings, and not data


def recognises(path: Path, head: bytes) -> bool:
    zipped = head[:4] == b"PK\3\4" and (b"[Content_Types]" in head or b"xl/" in head)
    return zipped or head.startswith(_OLD_OFFICE)


def read(path: Path, options: Options) -> list[Recording]:
    with damage_reported("xlsx"), warnings.catch_warnings(action="ignore"):
        sheets = list(_sheets(path, options.decimal))
    records, failures = [], list[str]()
    for title, data, decimal, doubts in sheets:
        try:
            record = read_table(path, data, replace(options, decimal=decimal), doubts)
            records.append(replace(record, label=title if len(sheets) > 1 else ""))
        except InputError as error:
            failures.append(placed(f"sheet '{title}'", error))
    if not records:
        if failures:
            raise refusal(failures)
        raise InputError("its sheets are empty", code=RecordingCode.NO_SAMPLES)
    skipped = tuple(not_measured([failure]) for failure in failures)
    return [replace(record, warnings=record.warnings + skipped) for record in records]


class _Sheet(NamedTuple):
    title: str
    text: bytes
    decimal: str | None
    warnings: list[str]


def _sheets(path: Path, decimal: str | None) -> Iterator[_Sheet]:
    """Each sheet with any content: its title, its text, its decimal mark and warnings."""
    import openpyxl

    with path.open("rb") as file:
        if file.read(4) == _OLD_OFFICE:
            raise InputError(
                "it is an old xls file or has a password; save it as plain xlsx",
                code=RecordingCode.UNSUPPORTED,
            )
        with zipfile.ZipFile(file) as archive:
            check_archive(archive, path)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        # Left to itself, openpyxl rounds times to milliseconds, which is too coarse for samples.
        book._date_formats = set()
        with closing(book):
            cells = 0
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs declare a wrong size
                lines, numbers, commas = list[str](), 0, 0
                for row in sheet.iter_rows():
                    cells += len(row)
                    check_size(cells, 0)
                    if len(lines) == _MAX_ROWS:
                        raise InputError(
                            f"sheet '{sheet.title}' has over {_MAX_ROWS:,} rows",
                            code=RecordingCode.TOO_LARGE,
                            limit=_MAX_ROWS,
                        )
                    for cell in row:
                        numbers += isinstance(cell.value, int | float)
                        if isinstance(cell.value, str):
                            commas += bool(_DECIMAL_COMMA.fullmatch(cell.value))
                    lines.append("\t".join(_text(cell, decimal or ".") for cell in row))
                if min(numbers, commas) > _SETTINGS and not decimal:
                    raise InputError(
                        f"sheet '{sheet.title}' has numbers stored as text with a comma; "
                        "settle it with `decimal` , or `decimal` .",
                        code=RecordingCode.DECIMAL_MARK,
                        arguments=("decimal",),
                    )
                full = Notice(
                    f"the sheet is full at {_MAX_ROWS:,} rows, so its end may have been cut off",
                    code=RecordingCode.TRUNCATED,
                )
                if (text := "\n".join(lines)).strip():
                    mark = decimal or ("." if numbers > commas else None)
                    data = (text + "\n").encode(errors="replace")
                    yield _Sheet(sheet.title, data, mark, [full] if len(lines) == _MAX_ROWS else [])


def _text(cell: Any, decimal: str) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float):
        if _is_date(cell.number_format) and math.isfinite(value):
            seconds, nanoseconds = divmod(round(value % 1 * 86400e9), 10**9)
            clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
            return f"{clock}.{nanoseconds:09}"
        return repr(value + 0).replace(".", decimal)
    if isinstance(value, datetime.datetime):
        return value.isoformat(timespec="microseconds")
    return re.sub(r"[\t\r\n]", " ", str(value))


@cache
def _is_date(number_format: str) -> bool:
    from openpyxl.styles.numbers import is_date_format

    return bool(is_date_format(number_format))
