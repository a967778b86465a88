"""Delimited text, as oscilloscopes, loggers and spreadsheets write it."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from estimators import Notice
from hil import InputError
from hil._encoding import to_utf8, wide_encoding
from hil.readers._codes import RecordingCode, listed, not_measured, placed, refusal
from hil.readers._recording import MAX_SAMPLES, Options, Recording, check_size, check_text_size
from hil.readers._text._body import count_line_ends, read_body
from hil.readers._text._header import read_header
from hil.readers._text._layout import find_layout, transpose
from hil.readers._text._reshape import join_quoted_lines, strip_labels
from hil.readers._text._table import to_recording

_CONTROL = bytes(set(range(32)) - set(b"\t\n\r\f\x1a"))


def recognises(path: Path, head: bytes) -> bool:
    if wide_encoding(head):
        return True
    head = head.rstrip(b"\0")
    return bool(head) and len(head.translate(None, _CONTROL)) >= 0.98 * len(head)


def read(path: Path, options: Options) -> list[Recording]:
    check_text_size(path)
    if path.stat().st_size > 2 * MAX_SAMPLES:
        _count_first(path, options)
    data = path.read_bytes()
    if not recognises(path, data[:4096]):
        raise InputError(
            "it holds binary data, not text; export it again as CSV",
            code=RecordingCode.UNKNOWN_FORMAT,
        )
    data = to_utf8(data)
    warnings: list[str] = []
    if data.endswith(b"\0\0"):
        data = data.rstrip(b"\0")
        warnings.append(
            Notice(
                "it ends in zero bytes, so it may have been cut short", code=RecordingCode.TRUNCATED
            )
        )
    return [read_table(path, data, options, warnings)]


def read_table(path: Path, data: bytes, options: Options, warnings: list[str]) -> Recording:
    """`data` is UTF-8."""
    notes: list[str] = []
    data, labels = strip_labels(join_quoted_lines(data))
    if turned := transpose(data):
        data = turned
        notes.append(
            Notice(
                "each row was read as a channel; line numbers count along the rows",
                code=RecordingCode.LAYOUT_ASSUMED,
            )
        )
    layout = find_layout(data, options.decimal)
    # Damaged numbers can be huge. What overflows is refused further on.
    with np.errstate(all="ignore"):
        body = read_body(data, layout)
        layout.preamble += labels
        warnings += layout.warnings + body.warnings
        return to_recording(path, read_header(layout), body, options, warnings, notes)


def _count_first(path: Path, options: Options) -> None:
    """Refuse a file with too many samples before it is loaded."""
    with path.open("rb") as file:
        block, width, lines = file.read(1 << 20), 1, 0
        with suppress(InputError):
            width = len(find_layout(to_utf8(block), options.decimal).columns)
        while block := file.read(1 << 20):
            lines += count_line_ends(block)
    check_size(lines * max(1, width - 1), 0)
