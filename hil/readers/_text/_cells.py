"""Split a line into cells, and read one cell as a number or a time of day."""

import csv
import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache

PREFIXES = {
    "p": 1e-12,
    "n": 1e-9,
    "u": 1e-6,
    "µ": 1e-6,
    "μ": 1e-6,
    "m": 1e-3,
    "": 1.0,
    "k": 1e3,
    "K": 1e3,
    "M": 1e6,
    "G": 1e9,
}
PREFIX = f"[{''.join(PREFIXES)}]?"
BLANKS = " "  # as a separator: any run of spaces and tabs
COMMENT = ("#", "%", "//", "!")

_MISSING = re.compile(
    r"[-+]?(nan|inf(inity)?|∞|1[.,]#\w+)|n/?a|null|none|-+|\?+|o\.?l|ovld|overload"
    r"|#(n/a|nv|\w+[!?]|div/0!)",
    re.IGNORECASE,
)
_ACCOUNTING = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")  # negative numbers in some spreadsheets
# The date is not needed, since a record lasts less than a day. So 01/02/2024 is never ambiguous.
CLOCK = re.compile(
    r"^(?:\w[\w ,./-]*[ T_-]|\d{4}:\d\d:\d\d )??"
    r"(?:(?P<h>\d{1,2}):)?(?P<m>\d{1,2}):(?P<s>\d\d)(?:[.,:](?P<f>\d+))?"
    r" ?(?P<half>[AaPp][Mm])? ?(?:Z|[A-Z]{3,4})? ?(?:[-+]\d\d:?(?:\d\d)?)?$"
)
_COMPACT_CLOCK = re.compile(r"(\d{8}T)(\d\d)(\d\d)(\d\d.*)")


@dataclass(frozen=True)
class Dialect:
    """`separator` is empty for a single column."""

    separator: str
    decimal: str

    def split(self, line: str) -> list[str]:
        line = line.split(" #")[0] if re.search(r"\d\s+# ", line) else line
        if self.separator == BLANKS:
            if '"' not in line:
                return line.split()
            line = line.replace("\t", " ").strip()
        if not self.separator:
            cells = [line.strip().strip('"')]
        elif '"' not in line:
            cells = line.split(self.separator)
        else:
            try:
                cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            except csv.Error:
                cells = [line]
        return [cell.strip() for cell in cells]

    def number(self, cell: str) -> float | None:
        """The value, NaN for a mark of a missing one, or None for text and empty cells."""
        if "_" not in cell and (self.decimal == "." or "." not in cell):
            try:
                return float(cell.replace(self.decimal, "."))
            except ValueError:
                pass
        if not (match := self._match(cell)):
            return math.nan if _MISSING.fullmatch(cell) else None
        digits = re.sub(r"\D", "", match["whole"] or "") + "." + (match["fraction"] or "0")
        value = float(f"{match['sign']}{digits}e{match['power'] or 0}")
        return value * PREFIXES[match["prefix"] or ""]

    def unit(self, cell: str) -> str:
        """The base unit of a cell such as '12.5 mV'."""
        match = self._match(cell)
        return (match["unit"] or "") if match else ""

    def _match(self, cell: str) -> re.Match[str] | None:
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").strip("'=\"")
        if negative := _ACCOUNTING.fullmatch(cell):
            cell = f"-{negative[1] or negative[2]}"
        return _number_pattern(self.decimal).fullmatch(cell)


@cache
def _number_pattern(decimal: str) -> re.Pattern[str]:
    group = "[%s'’ ]" % ("," if decimal == "." else ".")
    point = re.escape(decimal)
    return re.compile(
        rf"(?P<sign>[-+]?) ?(?={point}?\d)"
        # One mark groups all the thousands, so 3 340,000 is never three million.
        rf"(?P<whole>[1-9]\d{{0,2}}(?P<mark>{group})\d{{3}}(?:(?P=mark)\d{{3}})*|\d+)?"
        rf"(?:{point}(?P<fraction>\d*))?(?:[eEdD](?P<power>[-+]?\d+))?"
        rf"(?:\s?(?P<prefix>{PREFIX})(?P<unit>V|A|W|s))?"
    )


def time_of_day(cell: str) -> float | None:
    """Seconds since midnight of a date-time or a clock time."""
    if len(cell) > 64:
        return None
    if compact := _COMPACT_CLOCK.fullmatch(cell):
        cell = compact.expand(r"\1\2:\3:\4")
    if ":" not in cell or not (match := CLOCK.match(cell)):
        return None
    hours = int(match["h"] or 0)
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].lower() == "pm" else 0)
    return hours * 3600 + int(match["m"]) * 60 + int(match["s"]) + float(f"0.{match['f'] or 0}")


def is_comment(line: str) -> bool:
    line = line.lstrip(' \t"')
    return line.startswith(COMMENT) and not _MISSING.match(line)
