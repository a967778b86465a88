"""The configuration of a COMTRADE record, in the revisions of 1991, 1999, 2001 and 2013."""

import math
import re
from dataclasses import dataclass

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._recording import check_size
from hil.readers._text._cells import Dialect
from hil.readers._text._header import unit_symbol

COUNTS = re.compile(
    r'(?i)[ "]*(\d{1,6})[ "]*([,;\t])[ "]*(\d{1,6}) *A[ "]*\2[ "]*(\d{1,6}) *D[\s",;]*$'
)
_CODINGS = {"ASCII": "", "BINARY": "<i2", "BINARY32": "<i4", "FLOAT32": "<f4"}
_MOMENT = re.compile(
    r"(\d\d?)[/.-](\d\d?)[/.-]\d{2,4},([01]?\d|2[0-3]): ?[0-5]?\d: ?([0-5]?\d|60)([.,]\d*)?"
)


@dataclass(frozen=True)
class Analog:
    """A value is `gain` * raw + `offset`. `limits` are raw; `skew` is in seconds."""

    name: str
    unit: str
    gain: float
    offset: float
    skew: float
    limits: tuple[float, float]
    side: str


@dataclass(frozen=True)
class Config:
    """`rates` pairs each rate, or 0, with its last sample. A stamp counts `tick` seconds."""

    year: int
    analogs: list[Analog]
    statuses: int
    line_frequency: float
    rates: list[tuple[float, int]]
    coding: str
    tick: float
    warnings: list[str]

    @property
    def record(self) -> np.dtype[np.void]:
        """One sample of binary data."""
        return np.dtype(
            [
                ("number", "<u4"),
                ("stamp", "<u4"),
                ("analog", _CODINGS[self.coding], (len(self.analogs),)),
                ("status", "<u2", (math.ceil(self.statuses / 16),)),
            ]
        )

    def check_size(self, data_bytes: int) -> None:
        if self.coding != "ASCII":
            check_size(data_bytes // self.record.itemsize * len(self.analogs), 0)


def _number(cell: str) -> float | None:
    try:
        # A comma can be in a cell only where a spreadsheet has saved the file.
        value = float(cell.replace(",", ".").lower().replace("d", "e").replace("_", "?"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


class _Lines:
    """The lines that are not blank, taken one by one as cells."""

    def __init__(self, text: str, first: int) -> None:
        lines = list(enumerate(text.replace("\x1a", "").rstrip("\0").split("\n"), first))
        at = next((at for at, (_, line) in enumerate(lines[:8]) if COUNTS.match(line)), None)
        if at is None or not (counts := COUNTS.match(lines[at][1])):
            raise InputError(
                "it is no COMTRADE configuration: its second line does not count the channels, "
                "as 8,6A,2D would",
                code=RecordingCode.UNKNOWN_FORMAT,
            )
        self.counts = counts
        self._dialect = Dialect(counts[2], ".")
        self.station = [cell for _, line in lines[:at] for cell in self._cells(line)]
        self._rest = [each for each in reversed(lines[at + 1 :]) if each[1].strip(" \t\r,;")]
        self.number, self.text = lines[at]

    def _cells(self, line: str) -> list[str]:
        # To the text reader, "CT 1 # 2" would end in a comment.
        cells = [
            c.replace("\1", "#") for c in self._dialect.split(line.replace("#", "\1").rstrip())
        ]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def peek(self) -> list[str]:
        return self._cells(self._rest[-1][1]) if self._rest else []

    def take(self, what: str) -> list[str]:
        if not self._rest:
            raise InputError(
                f"the configuration is cut short: it ends before {what}",
                code=RecordingCode.TRUNCATED,
            )
        self.number, self.text = self._rest.pop()
        return self._cells(self.text) or [""]

    def value(self, what: str) -> float:
        cells = self.take(what)
        if len(cells) > 1 or (value := _number(cells[0])) is None or value < 0:
            raise self.error(what)
        return value

    def error(self, what: str) -> InputError:
        return InputError(
            f"line {self.number} should be {what}, but is {self.text.strip()[:90]!r}",
            code=RecordingCode.DAMAGED,
            line=self.number,
        )


def parse_config(text: str, first_line: int) -> Config:
    lines = _Lines(text, first_line)
    total, count, statuses = (int(lines.counts[group]) for group in (1, 3, 4))
    check_size(0, count)
    if not count:
        raise InputError(
            "this COMTRADE record has no analog channel, so nothing can be measured",
            code=RecordingCode.NO_SAMPLES,
        )
    warnings: list[str] = []
    if total != count + statuses:
        warnings.append(
            Notice(
                f"it declares {total} channels, but {count} analog and {statuses} status",
                code=RecordingCode.HEADER_DISAGREES,
                declared=total,
                found=count + statuses,
            )
        )
    revision = lines.station[-1] if len(lines.station) > 2 else ""
    year = int(revision) if re.fullmatch(r"(19|20)\d\d", revision) else 1991
    analogs = [_analog(lines, number, count, year) for number in range(1, count + 1)]
    for number in range(1, statuses + 1):
        what = f"status channel {number} of {statuses}"
        cells = lines.take(what)
        if not cells[0].isdecimal() or (len(cells) > 9 and _number(cells[5]) is not None):
            raise lines.error(what)
    # The line frequency may be blank, and then the count of rates comes first.
    frequency = lines.value("the line frequency")
    if len(lines.peek()) == 1:
        declared = lines.value("the number of sample rates")
    else:
        frequency, declared = 0.0, frequency
    rates = _rates(lines, declared)
    digits = _moments(lines, warnings)
    coding = lines.take("the data file's type")[0].upper().replace(" ", "")
    if coding not in _CODINGS:
        raise lines.error(f"the data file's type ({', '.join(_CODINGS)})")
    factor = lines.value("the time stamps' multiplier") if lines.peek() else 1.0
    if not all(rate for rate, _ in rates):
        if factor == 0:
            raise lines.error("a multiplier above 0, since the time stamps give the rate")
        if digits > 6 and year < 2013:
            warnings.append(
                Notice(
                    f"its start time has {digits} decimals, so its time stamps were taken as "
                    f"nanoseconds, which the {year} revision does not have; `rate` overrides them",
                    code=RecordingCode.RATE_IN_DOUBT,
                    arguments=("rate",),
                )
            )
    tick = (factor or 1.0) * (1e-9 if digits > 6 else 1e-6)
    return Config(year, analogs, statuses, frequency, rates, coding, tick, warnings)


def _analog(lines: _Lines, number: int, count: int, year: int) -> Analog:
    what = f"analog channel {number} of {count}"
    cells = lines.take(what)
    # Commas in a name add cells before the unit. Decimal commas add them after it.
    extra = 0
    while len(cells) > 10 + extra and _number(cells[5 + extra]) is None and cells[5 + extra]:
        extra += 1
    ratio = cells[10 + extra :]
    if len(ratio) > 3 or (
        ratio and _number(ratio[-1]) is not None and (len(ratio) != 2 or year < 1999)
    ):
        raise lines.error(f"{what}, in 10 or 13 fields with decimal points")
    name = ",".join(cells[1 : 2 + extra])
    unit, *fields = (cells[4 + extra :] + [""] * 9)[:9]
    gain, offset, skew, low, high, primary, secondary = map(_number, fields[:7])
    unread = (offset is None and fields[1]) or (skew is None and fields[2])
    if gain is None or unread or len(cells) < 7:
        raise lines.error(f"{what}, with numbers for its multiplier, offset and skew")
    side = ""
    if primary and secondary and primary != secondary:
        which = {"P": "primary", "S": "secondary"}.get(fields[7][:1].upper(), "stored")
        side = f"{which} values of a {primary:g}:{secondary:g} transformer"
    return Analog(
        name or f"channel {number}",
        unit_symbol(unit),
        gain,
        offset or 0.0,
        (skew or 0.0) * 1e-6,
        (low or 0.0, high or 0.0),
        side,
    )


def _rates(lines: _Lines, declared: float) -> list[tuple[float, int]]:
    rates: list[tuple[float, int]] = []
    if not declared.is_integer():
        raise lines.error("the number of sample rates")
    # With no rate, a line "0,last sample" should follow all the same.
    while len(rates) < declared or (
        len(lines.peek()) == 2 and None not in map(_number, lines.peek())
    ):
        what = "a sample rate and the number of its last sample"
        values = [_number(cell) for cell in lines.take(what)]
        numbers = [value for value in values if value is not None and 0 <= value < 1e15]
        if not len(numbers) == len(values) == 2 or not numbers[1].is_integer():
            raise lines.error(what)
        rates.append((numbers[0], int(numbers[1])))
    return rates or [(0.0, 0)]


def _moments(lines: _Lines, warnings: list[str]) -> int:
    """Pass the start and trigger times. Only their decimals matter, which set the stamps' unit."""
    digits = 0
    for what in ("start time", "trigger time"):
        if "".join(lines.peek()).upper() in _CODINGS:
            warnings.append(
                Notice(
                    f"its {what} is missing; the samples do not depend on it",
                    code=RecordingCode.DAMAGED,
                )
            )
            continue
        text = ",".join(lines.take(f"the {what}"))
        match = _MOMENT.fullmatch(text)
        day = sorted(map(int, match.groups()[:2])) if match else [0, 0]
        if not (1 <= day[0] <= 12 and day[1] <= 31):
            warnings.append(
                Notice(
                    f"its {what} on line {lines.number}, {text[:40]!r}, is malformed; "
                    "the samples do not depend on it",
                    code=RecordingCode.DAMAGED,
                    line=lines.number,
                )
            )
        if decimals := re.search(r":\d+[.,](\d+)$", text):
            digits = max(digits, len(decimals[1]))
    return digits
