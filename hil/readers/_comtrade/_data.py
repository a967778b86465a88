"""The samples of a COMTRADE record, in ASCII or binary."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators import Notice
from hil import InputError
from hil._encoding import to_utf8
from hil.readers._codes import RecordingCode
from hil.readers._comtrade._config import Analog, Config
from hil.readers._recording import Floats
from hil.readers._text._body import read_body
from hil.readers._text._cells import Dialect
from hil.readers._text._layout import Layout

_NO_STAMP = 0xFFFFFFFF
_NO_FLOAT = 9e37  # FLOAT32 marks a missing value with the largest number that it can hold
_PROBE = 1 << 18


@dataclass(frozen=True)
class Data:
    """Each sample's number and time stamp, and each channel's values. NaN is missing."""

    name: str
    numbers: Floats
    stamps: Floats
    values: list[Floats]


def read_data(content: bytes, name: str, line: int, config: Config, warnings: list[str]) -> Data:
    """`line` is the number of the content's first line."""
    if config.coding == "ASCII":
        numbers, stamps, *values = _ascii(content, name, line, config, warnings)
    else:
        numbers, stamps, *values = _binary(content, name, config, warnings)
    for analog, raw in zip(config.analogs, values, strict=True):
        if config.coding == "BINARY" and _is_unsigned(raw, analog):
            warnings.append(
                Notice(
                    f"{analog.name} was read as unsigned, as its declared range implies",
                    code=RecordingCode.LAYOUT_ASSUMED,
                    name=analog.name,
                )
            )
            raw %= 1 << 16
        _mark_missing(raw, analog, config)
        raw *= analog.gain
        raw += analog.offset
    return Data(name, numbers, stamps, values)


def _ascii(
    content: bytes, name: str, line: int, config: Config, warnings: list[str]
) -> list[Floats]:
    text = to_utf8(content).rstrip(b"\x1a\0")
    if b"\x1a" in text[-64:]:
        text = text.rstrip(b"\x1a\r\n ") + b"\n"
    probe = text[:_PROBE].decode(errors="replace")
    if "\0" in probe[:64]:
        raise InputError(
            f"the configuration declares ASCII data, but {name} is binary",
            code=RecordingCode.HEADER_DISAGREES,
        )
    separator = next((mark for mark in ";\t" if re.search(rf"\d\"?{mark}\"?[-\d]", probe)), ",")
    dialect = Dialect(separator, "." if separator == "," else _decimal(probe))
    rows = [
        cells for row in probe.split("\n")[:50] if any(cells := dialect.split(row.rstrip("\r")))
    ]
    if not rows:
        raise InputError(f"{name} holds no samples", code=RecordingCode.NO_SAMPLES)
    width = Counter(map(len, rows)).most_common(1)[0][0]
    count = len(config.analogs)
    fields = 2 + count + config.statuses
    if width < fields or sum(any(row[fields:]) for row in rows) > len(rows) / 2:
        raise InputError(
            f"the configuration declares {count} analog and {config.statuses} status channels, "
            f"so {fields} fields to a row, but {name} has {width}",
            code=RecordingCode.HEADER_DISAGREES,
            declared=fields,
            found=width,
        )
    # The last status channel is read too, so that a row with a field too few is noticed.
    columns = sorted({*range(2 + count), fields - 1})
    body = read_body(text, Layout(dialect, width, columns, set()), line)
    warnings += [Notice.of(warning, f"in {name}, {warning}") for warning in body.warnings]
    keep = np.isfinite(body.columns[0])
    if len(keep) < config.rates[-1][1] and text[-1:].isdigit() and not config.statuses:
        keep[-1:] = False  # the file may have been cut inside its last number
    return [column if keep.all() else column[keep] for column in body.columns[: 2 + count]]


def _decimal(probe: str) -> str:
    """A spreadsheet may have saved the rows with decimal commas, or with thousands marks."""
    cells = re.findall(r"[\d.,]+", probe.rpartition("\n")[0])
    for mark, other in (",.", ".,"):
        if marked := [cell for cell in cells if mark in cell]:
            thousands = re.compile(rf"[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d+)?")
            bare = any(cell.isdigit() and len(cell) > 3 for cell in cells)
            return other if all(map(thousands.fullmatch, marked)) and not bare else mark
    return "."


def _binary(content: bytes, name: str, config: Config, warnings: list[str]) -> list[Floats]:
    size = config.record.itemsize
    count = len(content) // size
    # DOS fills a file's last block with end-of-file marks.
    unpadded = len(content[-4096:].rstrip(b"\x1a")) + max(0, len(content) - 4096)
    count = min(count, -(-unpadded // size))
    records = np.frombuffer(content, config.record, count)
    numbers = records["number"].astype(np.float64)
    steps = np.diff(numbers)
    counting = np.flatnonzero(steps == 1)
    if np.count_nonzero(steps[:8] == 1) >= len(steps[:8]) / 2 > 0:
        if counting[-1] < len(steps) - 1:
            # The damage may begin inside the last record that has its number.
            count = int(counting[-1]) + 1
            warnings.append(
                Notice(
                    f"after {count:,} of the {len(records):,} records in {name} the sample numbers "
                    "stop counting, so the rest is damaged or padding and was left out",
                    code=RecordingCode.TRUNCATED,
                    samples=count,
                )
            )
    elif len(steps) and (np.ptp(steps) or not 0 <= steps[0] < 256 or unpadded > count * size):
        raise InputError(
            f"{name} does not match the configuration: read as {config.coding} records of {size} "
            f"bytes, its sample numbers begin {', '.join(f'{n:.0f}' for n in numbers[:4])}",
            code=RecordingCode.HEADER_DISAGREES,
        )
    if unpadded > len(records) * size:
        warnings.append(
            Notice(
                f"{name} is not a whole number of records: its {len(content):,} bytes are "
                f"{len(records):,} records of {size} bytes and {len(content) % size} bytes more",
                code=RecordingCode.TRUNCATED,
                samples=len(records),
            )
        )
    records = records[:count]
    stamps = records["stamp"].astype(np.float64)
    known = stamps != _NO_STAMP
    stamps[~known] = np.nan
    if known.any() and np.ptp(stamps[known]) > 1 << 31:
        stamps[known] = np.unwrap(stamps[known], period=1 << 32)
    return [numbers[:count], stamps, *records["analog"].T.astype(np.float64, order="C")]


def _mark_missing(raw: Floats, analog: Analog, config: Config) -> None:
    codes = {
        "ASCII": [99_999, 999_999],
        "BINARY": [-(1 << 15), -1] if config.year == 1991 else [-(1 << 15)],
        "BINARY32": [-(1 << 31)],
        "FLOAT32": [],
    }[config.coding]
    raw[np.abs(raw) >= _NO_FLOAT] = np.nan
    low, high = analog.limits
    for code in codes:
        if (found := raw == code).any():
            # Recorders also use these codes as values, and then declare a range that has them.
            usable = code == -1 or low <= code <= high
            raw[_out_of_line(raw, found) if usable and not found.all() else found] = np.nan


def _out_of_line(raw: Floats, found: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Those runs of `found` that bend the waveform more than it bends anywhere else."""
    bend = np.nan_to_num(np.abs(np.diff(raw, 2)))
    touched = found[:-2] | found[1:-1] | found[2:]
    sharp = bend > 1.5 * bend[~touched].max(initial=0) + 4
    near = np.convolve(sharp, np.ones(3, dtype=bool)) if len(sharp) else found
    runs = np.cumsum(np.diff(found, prepend=False))
    return np.isin(runs, runs[found & near])


def _is_unsigned(raw: Floats, analog: Analog) -> bool:
    """Some recorders store counts from 0 to 65535. Read as signed, those jump at mid-range."""
    low, high = analog.limits
    if not (low >= 0 and 1 << 15 <= high < 1 << 16):
        return False
    return bool(np.nansum(np.abs(np.diff(raw % (1 << 16)))) < np.nansum(np.abs(np.diff(raw))))
