"""COMTRADE records (IEEE C37.111, IEC 60255-24): a .cfg with its .dat, or both in one .cff."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from estimators import Notice, with_code
from hil import InputError
from hil._encoding import to_utf8, wide_encoding
from hil.readers._codes import RecordingCode, listed, not_measured, placed, refusal
from hil.readers._comtrade._blocks import DataBlocks
from hil.readers._comtrade._config import COUNTS, Config, parse_config
from hil.readers._comtrade._data import read_data
from hil.readers._comtrade._timing import find_spans
from hil.readers._recording import (
    Channel,
    Options,
    Recording,
    Stream,
    check_text_size,
    is_long,
    unread,
)
from hil.readers._resampling import resampled
from hil.readers._traces import conclude

_MAX_CONFIG_BYTES = 16 << 20
_SECTION = re.compile(
    rb"(?i)-{2,9} *file *type[ \t:]*(CFG|INF|HDR|DAT)\b *(\w*)[ :]*(\d{1,18})? *-{2,9}"
    rb"[ \t]*(?:\r\n?|\n)"
)
# Data begins with sample number 1: in binary, or as a row of whole numbers and then row 2.
_DATA = re.compile(rb"\x01\0\0\0| *1 *, *\d* *(, *-?\d+ *)+\r?\n *2 *,")


def recognises(path: Path, head: bytes) -> bool:
    if not head:
        return False
    if path.suffix.lower() == ".dat":
        return bool(_DATA.match(head) or _beside(path, ".cfg"))
    if path.suffix.lower() in (".cfg", ".cff"):
        return True
    lines = head.decode("latin-1").splitlines()[:3]
    return any(COUNTS.match(line) for line in lines[1:])


def read(path: Path, options: Options) -> list[Recording]:
    warnings: list[str] = []
    # Damaged numbers can be huge. What overflows is refused further on.
    with np.errstate(all="ignore"):
        config, content, name, line = _open(path)
        data = read_data(content, name, line, config, warnings)
        spans, failures = find_spans(config, data, options, warnings)
    records = []
    for span in spans:
        channels = tuple(
            Channel(
                analog.name,
                analog.unit,
                values[span.start : span.stop],
                analog.skew - config.analogs[0].skew,
            )
            for analog, values in zip(config.analogs, data.values, strict=True)
        )
        label = f"samples {span.start + 1} to {span.stop} at {span.rate:.7g} Hz"
        label = label if len(spans) + len(failures) > 1 else ""
        nominal = config.line_frequency or None
        record = Recording(path, span.rate, channels, label, span.gaps, span.warnings, (), nominal)
        records.append(resampled(record, span.true) if span.true else record)
    return conclude(records, failures, config.warnings + warnings, _notes(config))


def stream(path: Path, options: Options) -> Stream | None:
    """Several rates, or times that only the stamps give, need the whole record at once."""
    with np.errstate(all="ignore"):
        config, file = _locate(path)
    if not is_long(file):
        return None
    with file.open("rb") as opened:
        head = opened.read(_MAX_CONFIG_BYTES)
    if wide_encoding(head[:64]) and (config is None or config.coding == "ASCII"):
        return None
    offset, line = 0, 1
    if config is None:
        config, data, _, line = _split(head)
        offset = head.index(data[:4096]) if data else len(head)
    rates = {rate for rate, _ in config.rates}
    if len(rates) > 1 or not (rate := rates.pop()):
        return None
    blocks = DataBlocks(config, file, offset, line, options)
    if with_code(blocks.warnings, RecordingCode.LAYOUT_ASSUMED):
        return None  # one block alone may not show that its counts are unsigned
    channels = tuple(
        Channel(each.name, each.unit, unread(blocks.length), each.skew - config.analogs[0].skew)
        for each in config.analogs
    )
    nominal = config.line_frequency or None
    record = Recording(path, rate, channels, gaps=tuple(blocks.gaps), nominal_frequency=nominal)
    (outline,) = conclude([record], [], config.warnings + blocks.warnings, _notes(config))
    return Stream(outline, blocks.read)


def _beside(path: Path, suffix: str) -> Path | None:
    """The record's other file, in any letter case. The nearest spelling wins."""
    exact = path.with_suffix(suffix.upper() if path.suffix.isupper() else suffix)
    if exact.is_file():
        return exact
    found = [
        file
        for file in path.parent.iterdir()
        if file.name.casefold() == exact.name.casefold() and file.is_file()
    ]
    return min(found, key=lambda file: (file.stem != path.stem, file.name), default=None)


class _Opened(NamedTuple):
    config: Config
    data: bytes
    name: str
    first_line: int


def _open(path: Path) -> _Opened:
    """The configuration, and the data with its name and the number of its first line."""
    config, file = _locate(path)
    check_text_size(file)
    if config is None:
        return _split(file.read_bytes())
    config.check_size(file.stat().st_size)
    return _Opened(config, file.read_bytes(), file.name, 1)


def _locate(path: Path) -> tuple[Config | None, Path]:
    """The configuration and the data's file. A CFF file holds both, and is not yet split."""
    source = _beside(path, ".cfg") if path.suffix.lower() == ".dat" else path
    if source is None:
        raise InputError(
            f"it looks like COMTRADE data, but {path.stem}.cfg, which holds the scale factors, "
            "is not beside it. If it is a plain table, rename it to .csv",
            code=RecordingCode.MISSING_FILE,
            name=f"{path.stem}.cfg",
        )
    with source.open("rb") as file:
        text = file.read(_MAX_CONFIG_BYTES)
    if _SECTION.search(to_utf8(text[:256])):
        return None, source
    if len(text) == _MAX_CONFIG_BYTES:
        raise InputError(
            f"{source.name} is too large to be a COMTRADE configuration",
            code=RecordingCode.TOO_LARGE,
            limit=_MAX_CONFIG_BYTES,
        )
    try:
        config = parse_config(to_utf8(text).decode(), 1)
    except InputError as error:
        if source == path:
            raise
        raise error.reworded(f"{source.name}: {error}") from error
    data = path if source != path else _beside(path, ".dat")
    if data is None and path.suffix.lower() == ".cff":
        raise InputError(
            "its section marks, such as '--- file type: CFG ---', are missing or malformed",
            code=RecordingCode.DAMAGED,
        )
    if data is None:
        raise InputError(
            f"its COMTRADE data file, {path.stem}.dat, is not beside it",
            code=RecordingCode.MISSING_FILE,
            name=f"{path.stem}.dat",
        )
    return config, data


def _split(content: bytes) -> _Opened:
    """A CFF file. Its data comes last, and may be binary."""
    if wide_encoding(content[:64]):
        content = to_utf8(content)
    marks = []
    for mark in _SECTION.finditer(content):
        marks.append(mark)
        if mark[1].upper() == b"DAT":
            break
    kinds = [mark[1].upper() for mark in marks]
    for kind in (b"CFG", b"DAT"):
        if kind not in kinds:
            raise InputError(
                f"this COMTRADE file has no {kind.decode()} section", code=RecordingCode.DAMAGED
            )
    first, following = marks[kinds.index(b"CFG") :][:2]
    config = parse_config(
        to_utf8(content[first.end() : following.start()]).decode(),
        len(content[: first.end()].splitlines()) + 1,
    )
    start, size = marks[-1].end(), int(marks[-1][3] or 0)
    config.check_size(len(content) - start)
    data = content[start:]
    if (
        config.coding != "ASCII"
        and 0 < len(data) - size <= 3
        and not data[size:].strip(b"\r\n\x1a")
    ):
        data = data[:size]
    return _Opened(config, data, "the DAT section", len(content[:start].splitlines()) + 1)


def _notes(config: Config) -> list[str]:
    sides: dict[str, list[str]] = {}
    for analog in config.analogs:
        if analog.side:
            sides.setdefault(analog.side, []).append(analog.name)
    notes: list[str] = [
        Notice(
            f"{listed(names)}: {side}, not converted",
            code=RecordingCode.UNCORRECTED,
            names=tuple(names),
        )
        for side, names in sides.items()
    ]
    if config.statuses:
        count = "1 status channel is" if config.statuses == 1 else None
        notes.append(
            Notice(
                f"{count or f'{config.statuses:,} status channels are'} not analysed",
                code=RecordingCode.LEFT_OUT,
                count=config.statuses,
            )
        )
    return notes
