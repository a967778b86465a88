"""Names, units and the stated sample rate, from the text before and beside the table."""

import re
from dataclasses import dataclass, field

from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._text._cells import BLANKS, PREFIX, PREFIXES, Dialect, is_comment, time_of_day
from hil.readers._text._layout import Layout

_SECONDS = {"": 1.0, "milli": 1e-3, "micro": 1e-6, "mikro": 1e-6, "nano": 1e-9, "pico": 1e-12}
_OTHER_TIMES = {
    **{"min": 60.0, "minutes": 60.0, "h": 3600.0, "hours": 3600.0, "days": 86400.0},
    **{"сек": 1.0, "мс": 1e-3, "мкс": 1e-6, "秒": 1.0, "毫秒": 1e-3, "微秒": 1e-6},
}
_SPELT = {"volt": "V", "volts": "V", "amp": "A", "amps": "A", "ampere": "A", "amperes": "A"}
_UNIT = re.compile(
    rf"{PREFIX}([VA] ?(?i:rms|pk|peak|[ad]c)?|W|VA|var|Hz|Pa|g|Nm|bar)|°?C|°|%|-|1|TS|RN"
    r"|(?i:sequence|counts?|deg ?c?|rad|rpm|pu|utc)"
)
_BRACKETS = re.compile(r"(.*?)\s*(?:\(((?:[^()]|\([^()]*\)){1,20})\)|\[([^\[\]]{1,20})\])")
# East Asian keyboards write brackets and Latin letters at full width.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "【】〔〕", "[][]"
)
_UNIT_AFTER = re.compile(r"(.+?)\s*(?:/|,| in )\s*(\S+)")

_RATE_KEY = (
    r"(?:sampl(?:e|ing)|scan|acquisition|data)[ _]?(?:rate|freq(?:uency)?)|abtast(?:rate|frequenz)"
    r"|s?rate|f_?s|samples per second"
)
_STEP_KEY = (
    r"(?:sampl(?:e|ing)|time)[ _]?(?:interval|period|step|increment)|(?:x[ _]?)?increment"
    r"|[xt]_?incr?|delta[ _]?[xt]|dt|hresolution|interval|abtastintervall"
)
# The key must begin its line or its cell: "Baud rate" and "Trigger interval" are other things.
_SETTING = re.compile(
    rf"(?:^|[\t,;|#%/\"]|\s\s)\s?(?i:(?P<rate>{_RATE_KEY})|{_STEP_KEY})"
    r"(?:\s?[(\[](?P<before>[^)\]]{1,12})[)\]]|_(?P<tail>[A-Za-z]{1,3}))?[\s\"=:,;|]+"
    r"(?P<value>(?>[1-9]\d{0,2}(?:['’ \xa0\u202f]\d{3})+(?:[.,]\d+)?(?!\d)"
    r"|\d(?:[\d.,]*\d)?(?:[eE][-+]?\d+)?|\.\d+))(?! ?[/*^] ?\d)"
    r"(?:[\s\",;]*(?P<after>[^\W\d_]+(?:/s(?:ec)?)?))?"
)
_NO_NAME = re.compile(
    r"(?i)[hv](unit|offset|resolution)|(vertical|horizontal|[xy]) ?(units?|scale|position|mode):?"
    r"|(waveform )?data:?,|waveform data,?|data:|firmware.*"
    r"|.*:[,;\t].*|.*\((mono|stereo)\)|[^:]+: .*\d.*\."
)
_ASSIGNMENT = re.compile(r"# ?\w+ ?= ?[-+]?\d")
_CHANNEL_COLUMN = re.compile(r"(?i)(channel|kanal)([ _]?(id|no))?")
_NO_LABEL = re.compile(r"(?i)|true|false|on|off|high|low|0x\w+|[-+\d]*[.,].*|-\d+")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}")
_PER_SECOND = re.compile(rf"({PREFIX})(?i:hz|(?:sa?|samples?|pts|1)/s(?:ec)?|sps|sa|)")


@dataclass(frozen=True)
class Heading:
    """`text` is the cell as written; `position` counts the file's columns from 1."""

    position: int
    text: str
    name: str
    unit: str
    clock: bool


@dataclass(frozen=True)
class Header:
    """`rates` are the sample rates that settings state. `skipped` names columns with no numbers."""

    headings: list[Heading]
    rates: list[float]
    skipped: list[str] = field(default_factory=list)
    # Oscilloscopes list these as settings, in the order of the channels.
    sources: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    time_unit: str = ""
    length: int | None = None  # the number of rows that a setting declares


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time."""
    if match := re.fullmatch(r"([pnuµμm]?)(?:s|secs?|sek)\.?", unit.lower()):
        return PREFIXES[match[1]]
    if match := re.fullmatch(r"(\w*?)(?:seconds?|sekunden?)", unit.lower()):
        return _SECONDS.get(match[1])
    return _OTHER_TIMES.get(unit.lower())


def unit_symbol(unit: str) -> str:
    return _SPELT.get(unit.lower(), unit)


def read_header(layout: Layout) -> Header:
    if any(re.search(r"(?i)values on dB scale", line) for line in layout.preamble):
        raise InputError(
            "its values are in dB, which has no sign; export them on a linear scale",
            code=RecordingCode.UNSUPPORTED,
        )
    names, units = _name_rows(layout)
    _refuse_alternating_rows(layout, names)
    beside = [
        [cell for column, cell in enumerate(row) if column not in layout.columns]
        for row in layout.first_rows
    ]
    headings = []
    for column in layout.columns:
        text = _cell(names, column)
        name, unit = _split_unit(text)
        unit = _cell(units, column).translate(_NARROW).strip("()[]") or unit
        unit = layout.dialect.unit(_cell(layout.first_rows[0], column)) or unit
        unit = unit_symbol(unit)
        headings.append(Heading(column + 1, text, name, unit, column in layout.clocks))

    # Some oscilloscopes write a key in the name row and its value below it.
    stacked = [f"{key}={value}" for key, value in zip(names, units, strict=False)]
    lines = [*layout.preamble, *stacked, *("\t".join(cells) for cells in beside)]
    rates = [rate for line in lines for rate in _rates(line[:1000], layout.dialect)]
    dialect = layout.dialect if layout.dialect.separator else Dialect(",", ".")
    settings = [dialect.split(line) for line in layout.preamble] + beside
    skipped = [
        name
        for column, name in enumerate(names[: layout.width])
        if name and column not in layout.columns
        if not re.search(r"(?i)start|inc|t0|date|datum|comment", name)
    ]
    lengths = _values(settings, "record length|memory length|blocksize|segmentsize")[:1]
    length = layout.dialect.number(lengths[0]) if lengths else None
    return Header(
        headings,
        rates,
        skipped,
        _values(settings, "source|tracename"),
        [unit_symbol(unit) for unit in _values(settings, "vertical units?|vunit|y ?units?")],
        "".join(_values(settings, "horizontal units?|hunit|(time|x)[ _]?units?")[:1]),
        int(length) if length and 0 < length < 1e15 else None,
    )


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _is_unit(text: str) -> bool:
    text = text.translate(_NARROW)
    bare = text.strip("()[]")
    return bool(text[:1] in ("(", "[") or _UNIT.fullmatch(bare) or seconds_in(bare)) or (
        bare.lower() in _SPELT
    )


def _split_unit(text: str) -> tuple[str, str]:
    if len(text) > 200:
        return text[:200], ""
    text = text.translate(_NARROW)
    if match := _BRACKETS.fullmatch(text):
        if match[2] and re.fullmatch(r"[VvIiUu]\(.*", text) and not _is_unit(match[2]):
            return text, ""  # v(t), or a node of a circuit
        if (match[3] or "").isdigit():
            return text, ""  # an element of an array
        return match[1] or text, (match[2] or match[3]).strip()
    if (match := _UNIT_AFTER.fullmatch(text)) and _is_unit(match[2]):
        return match[1], match[2]
    # Without a prefix, the A of I_A may be a phase.
    if match := re.fullmatch(r".+_([mkuµ][VAW])", text):
        return text, match[1]
    return text, ""


def _name_rows(layout: Layout) -> tuple[list[str], list[str]]:
    """The row of names and the row of units. Either may be empty."""
    lines = [line for line in layout.preamble if re.search(r"[^\s,;|\"#%/=*_-]", line)]
    # A block of settings with a column for each channel names them far above the table.
    keyed = {cells[0]: cells[1:] for cells in map(layout.dialect.split, lines) if cells}
    if "TraceName" in keyed:
        return ["", *keyed["TraceName"]], []
    if "SIGNAL" in keyed and "VERT_UNITS" in keyed:
        return keyed["SIGNAL"], keyed["VERT_UNITS"]
    above = layout.dialect.split(lines[-1]) if lines else []
    if {_cell(above, column) for column in layout.columns} - {""} == {"Waveform Data"}:
        return [], []  # all above this mark is settings
    rows = [(line, cells) for line in lines[-4:] if (cells := _as_names(line, layout))]
    # Of a row and a remark after it, the row is the header.
    rows = [row for row in rows if not is_comment(row[0])] or rows
    if not rows:
        _refuse_split_decimals(layout, lines)
        return [], []
    *others, last = (cells for _, cells in rows)
    if others and _is_unit_row(last, layout):
        return others[-1], last
    if others and _is_unit_row(others[-1], layout, 1) and rows[-2][0] == lines[-2]:
        return last, others[-1]
    return last, []


def _is_unit_row(cells: list[str], layout: Layout, share: float = 0.5) -> bool:
    filled = [cell for column in layout.columns if (cell := _cell(cells, column))]
    units = sum(map(_is_unit, filled))
    return units >= share * len(filled) and (len(filled) != 2 or units == 2)


def _as_names(line: str, layout: Layout) -> list[str] | None:
    if not re.match(r"#[,;\t]", line):
        line = re.sub(r"^\s*(#+|%|//|!) ?", "", line)
    line = line[:20_000]
    choices = [layout.dialect.split(line)]
    if layout.dialect.separator == BLANKS or len(choices[0]) <= layout.columns[-1]:
        others = [
            re.split(r"\s*\t\s*|\s{2,}", line.strip()),
            re.split(r"\s+(?![\s(\[])", line.strip()),
            re.split(r"\s*[,;]\s*", line.strip()),
        ]
        if layout.dialect.separator == BLANKS or line not in layout.preamble:
            choices = [cells for cells in choices + others if len(cells) == layout.width]
    for cells in choices:
        found = [_cell(cells, column) for column in layout.columns]
        dated = any(_DATE.fullmatch(cell) or time_of_day(cell) is not None for cell in found)
        if dated or _NO_NAME.fullmatch(_cell(cells, 0)[:200]):
            continue  # a setting for each channel, or a remark
        # Names may be channel numbers, but other numbers mark a setting.
        values = [cell for cell in found if layout.dialect.number(cell) is not None]
        numbered = all(re.fullmatch(r"\d{1,2}|-", cell) for cell in values)
        # One name may be blank, but not the second of two.
        needed = 2 if len(found) == 2 and found[0] else max(1, len(found) - 1)
        named = sum(map(bool, found)) >= needed
        setting = any(_SETTING.search(cell) or _ASSIGNMENT.match(cell) for cell in found)
        if numbered and named and not setting and not found[0].endswith((":", "=")):
            return cells
    return None


def _refuse_split_decimals(layout: Layout, lines: list[str]) -> None:
    names = layout.dialect.split(lines[-1]) if lines else []
    whole = all(re.fullmatch(r"[-+]?\d*", cell) for row in layout.first_rows for cell in row)
    if layout.dialect.separator == "," and whole and 1 < len(names) < len(layout.columns):
        unsigned = all("-" not in row[-1] for row in layout.first_rows)
        if unsigned and all(layout.dialect.number(name) is None for name in names):
            raise InputError(
                f"it has {len(names)} names over {len(layout.columns)} columns: the comma seems "
                "to be both separator and decimal mark. Save it with semicolons or tabs",
                code=RecordingCode.UNSUPPORTED,
            )


def _refuse_alternating_rows(layout: Layout, names: list[str]) -> None:
    """Rows of "time, channel, value" would pass for one channel at a multiple of the rate."""
    for column in range(layout.width):
        if column in layout.columns and not _CHANNEL_COLUMN.fullmatch(_cell(names, column)):
            continue
        cells = [_cell(row, column) for row in layout.first_rows]
        turn = len(set(cells))
        repeats = 1 < turn <= len(cells) / 2 and cells[turn:] == cells[:-turn]
        if repeats and not any(map(_NO_LABEL.fullmatch, cells)):
            raise InputError(
                f"its rows take turns among the channels {', '.join(cells[:turn])[:80]}, as "
                f"column {column + 1} shows; save it with a column for each channel",
                code=RecordingCode.UNSUPPORTED,
            )


def _rates(line: str, dialect: Dialect) -> list[float]:
    rates = []
    for match in _SETTING.finditer(line):
        text = match["value"].split(",")[0] if dialect.separator == "," else match["value"]
        text = text.split(" ")[0] if dialect.separator == BLANKS else text
        if dialect.separator == "," and re.search(r'(?:[:=] ?|")$', line[: match.start("value")]):
            grouped = re.match(r"[1-9]\d{0,2}(,\d{3})+(?!\d)", match["value"])
            text = grouped[0] if grouped else text
        other = Dialect("", "," if dialect.decimal == "." else ".")
        value = dialect.number(text) or other.number(text)
        unit = match["before"] or match["tail"] or match["after"] or ""
        if not value:
            continue
        # A rate in a unit that is not known is left out, so the user is asked for it.
        if match["rate"]:
            if scale := _PER_SECOND.fullmatch(unit):
                rates.append(value * PREFIXES[scale[1]])
        elif (seconds := seconds_in(unit) if unit else float(value < 1)) and value * seconds:
            rates.append(1 / (value * seconds))
    return rates


def _values(rows: list[list[str]], key: str) -> list[str]:
    """What follows each `key`: in its own cell, or else in the next ones up to an empty one."""
    found: list[str] = []
    for cells in rows:
        taking = False
        for cell in cells:
            if match := re.fullmatch(rf"[#% ]*(?:{key})\s*(?:[:=]\s*(?P<own>.*))?", cell, re.I):
                found += filter(None, [match["own"]])
                taking = not match["own"]
            elif not cell:
                taking = False
            elif taking:
                found.append(cell)
    return found
