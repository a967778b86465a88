"""Find the separator, the decimal mark, the data columns and the first data row."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise, zip_longest

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._recording import MAX_CHANNELS, check_size
from hil.readers._text._cells import BLANKS, Dialect, is_comment, time_of_day

_SEPARATORS = ("\t", ";", ",", "|", BLANKS, "")
_PROBE_LINES = 48
_MAX_PREAMBLE_LINES = 20_000
_MAX_LINE = 1 << 16
_RUN = 20  # so many data rows in succession are the table, and not numbers in its preamble


@dataclass
class Layout:
    """`columns` are the positions of the cells with data, and `clocks` those with times of day."""

    dialect: Dialect
    width: int
    columns: list[int]
    clocks: set[int]
    offset: int = 0
    preamble: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def value(self, cells: list[str], column: int) -> float | None:
        if column >= len(cells):
            return None
        parse = time_of_day if column in self.clocks else self.dialect.number
        return parse(cells[column])


def find_layout(data: bytes, decimal: str | None) -> Layout:
    # The middle of a file is free of preamble, footer and settings that share rows with the data.
    middle = data.rfind(b"\n", 0, len(data) // 2) + 1
    lines = (line for _, line in _lines(data, middle) if not is_comment(line))
    probe = list(islice((line for line in lines if line.strip(" \t,;")), _PROBE_LINES))
    dialects = [
        Dialect(separator, mark)
        for separator in _SEPARATORS
        for mark in (decimal or ".,")
        if any(separator in line or (separator == BLANKS and "\t" in line) for line in probe)
        and (separator != mark or any('"' in line for line in probe))
    ]
    scored = [_try(dialect, probe) for dialect in dialects]
    best = max((score for score, _ in scored), default=0.0)
    if best == 0:
        raise InputError("no columns of numbers were found in it", code=RecordingCode.NO_SAMPLES)
    layout, *rivals = (layout for score, layout in scored if score >= 0.98 * best)
    if len(layout.columns) > 2 * MAX_CHANNELS:  # too many even if each has a time column
        check_size(0, len(layout.columns))
    _find_start(data, layout)
    for rival in rivals:
        if rival.dialect.decimal != layout.dialect.decimal and _prefer(rival, layout, probe):
            _find_start(data, rival)
            return rival
    return layout


def _lines(data: bytes, start: int) -> Iterator[tuple[int, str]]:
    while start < len(data):
        end = data.find(b"\n", start)
        end = len(data) if end < 0 else end
        yield start, data[start : min(end, start + _MAX_LINE)].decode(errors="replace").rstrip("\r")
        start = end + 1


def _try(dialect: Dialect, probe: list[str]) -> tuple[float, Layout]:
    """The layout under a dialect, scored by the digits that it explains."""
    rows = [dialect.split(line) for line in probe]
    numbers, clocks, digits = Counter[int](), Counter[int](), Counter[int]()
    widths = Counter[int]()
    for cells in rows:
        found = False
        for column, cell in enumerate(cells):
            if dialect.number(cell) is not None:
                numbers[column] += 1
            elif time_of_day(cell) is not None:
                clocks[column] += 1
                # What precedes the clock is unchecked, so it may be other cells run together.
                cell = cell[max(0, cell.find(":") - 2) :]
            else:
                continue
            digits[column] += sum(map(str.isdigit, cell))
            found = True
        if found:
            widths[len(cells)] += 1
    counts = numbers + clocks
    # In a short file, settings beside the data may reach into the probe.
    share = 0.25 if len(probe) == _PROBE_LINES else 0.5
    columns = sorted(column for column in counts if counts[column] > share * widths.total())
    width = widths.most_common(1)[0][0] if widths else 0
    layout = Layout(dialect, width, columns, {c for c in columns if clocks[c] > numbers[c]})
    return float(sum(digits[column] for column in columns)), layout


def _prefer(rival: Layout, layout: Layout, probe: list[str]) -> bool:
    """Choose between a decimal point and a decimal comma that both explain every digit."""
    if layout.dialect.separator == "," and rival.dialect.separator != ",":
        if rival.dialect.separator == BLANKS and len(rival.columns) == len(layout.columns):
            return False
        if any(re.search(r",0\d", line) for line in probe) and not layout.clocks:
            return True  # no whole number is written 05
        if len(rival.columns) > 1 or any(re.search(r"\.|, ", line) for line in probe):
            return False
        if names := [line for line in layout.preamble if _is_words(line)]:
            return len(layout.dialect.split(names[-1])) == 1
        counted = [layout.value(cells, 0) for cells in layout.first_rows]
        if all(a is not None and b is not None and a < b for a, b in pairwise(counted)):
            return False
        raise InputError(
            f"{probe[0]!r} may be one number with a decimal comma or two whole numbers; "
            "settle it with `decimal` , or `decimal` .",
            code=RecordingCode.DECIMAL_MARK,
            arguments=("decimal",),
        )
    if layout.dialect.separator != rival.dialect.separator:
        return False
    differing = [
        (cell, first, second)
        for line in probe
        for cell in layout.dialect.split(line)
        if (first := layout.dialect.number(cell)) != (second := rival.dialect.number(cell))
        and re.search("[.,]", cell)
    ]
    for_first = sum(second is None for _, _, second in differing)
    for_second = sum(first is None for _, first, _ in differing)
    if for_first or for_second or not differing:
        return for_second > for_first
    cell, first, second = differing[0]
    # Grouping leaves numbers under 1000 bare, and fixed decimals leave none.
    if not any(re.fullmatch(r"-?\d{2,3}", c) for line in probe for c in rival.dialect.split(line)):
        return "," in cell
    raise InputError(
        f"{cell!r} may be {first:g} or {second:g}; settle it with `decimal` . or `decimal` ,",
        code=RecordingCode.DECIMAL_MARK,
        arguments=("decimal",),
    )


def _is_words(line: str) -> bool:
    return any(map(str.isalpha, line)) and not is_comment(line)


def _find_start(data: bytes, layout: Layout) -> None:
    """Fill in where the table starts, its first rows and the lines before it."""
    lines: list[tuple[int, str]] = []
    runs: list[list[int]] = [[]]
    for index, (offset, line) in enumerate(islice(_lines(data, 0), _MAX_PREAMBLE_LINES)):
        lines.append((offset, line))
        cells = layout.dialect.split(line)
        if is_comment(line) or not any(cells):
            continue
        read = [layout.value(cells, column) is not None for column in layout.columns]
        blank = [column < len(cells) and not cells[column] for column in layout.columns]
        complete = all(a or b for a, b in zip(read, blank, strict=True))
        if (complete and any(read)) or (runs[-1] and read[0] and len(cells) >= layout.width):
            runs[-1].append(index)
            if len(runs[-1]) == _RUN:
                break
        elif runs[-1]:
            runs.append([])
    run = max(runs, key=len)
    if not run:
        raise InputError(
            f"no table of numbers starts in its first {len(lines):,} lines",
            code=RecordingCode.NO_SAMPLES,
        )
    rows = [layout.dialect.split(lines[index][1]) for index in run]
    if _numbers_columns(layout, rows):
        layout.warnings.append(
            Notice(
                f"line {run[0] + 1} only numbers the columns and is no sample",
                code=RecordingCode.LAYOUT_ASSUMED,
                line=run[0] + 1,
            )
        )
        run, rows = run[1:], rows[1:]
    skipped = [
        index
        for other in runs
        for index in other
        if index < run[0] and len(other) > 1 and not re.match(r'"?[^\W\d]', lines[index][1])
    ]
    if skipped:
        layout.warnings.append(
            Notice(
                f"the numbers on lines {skipped[0] + 1} to {skipped[-1] + 1} were taken as "
                f"preamble; the table starts at line {run[0] + 1}",
                code=RecordingCode.LAYOUT_ASSUMED,
                line=run[0] + 1,
            )
        )
    elif run[0] and _is_damaged_row(layout, layout.dialect.split(lines[run[0] - 1][1])):
        layout.warnings.append(
            Notice(
                f"line {run[0]} could not be read, and was taken as preamble",
                code=RecordingCode.DAMAGED,
                line=run[0],
            )
        )
    layout.offset = lines[run[0]][0]
    layout.preamble = [line for _, line in lines[: run[0]]]
    layout.first_rows = rows
    # A channel that is shorter than the others may have ended before the middle of the file.
    numeric = replace(layout, clocks=set())
    layout.columns = [
        column
        for column in range(max(layout.columns[-1] + 1, len(rows[0])))
        if column in layout.columns
        or (len(rows) >= _RUN - 1 and all(numeric.value(row, column) is not None for row in rows))
    ]


def _is_damaged_row(layout: Layout, cells: list[str]) -> bool:
    """Whether it is like a row of data, as names and settings are not."""
    found = [cells[column] for column in layout.columns if column < len(cells)]
    decimals = sum(bool(re.search(r"\d[.,]\d", cell)) for cell in found)
    whole = sum(cell.isdigit() for cell in found)
    return len(cells) == layout.width > 1 and decimals > 0 and decimals + whole == len(found)


def _numbers_columns(layout: Layout, rows: list[list[str]]) -> bool:
    """Whether the first row is the 0,1,2 that pandas writes for columns without names."""
    if len(rows) < 4 or len(rows[0]) < 2:
        return False
    names = rows[0] if rows[0][0] else rows[0][1:]
    if names != [str(number) for number in range(len(names))]:
        return False
    first = [layout.value(row, 0) or 0.0 for row in rows[:4]]
    steps = [b - a for a, b in pairwise(first)]
    return not rows[0][0] or max(steps) - min(steps) > 0.1 * abs(steps[-1])


def transpose(data: bytes) -> bytes | None:
    """The table turned upright, if it has a few long rows that are each a channel."""
    lines = list(islice((line for line in _lines(data, 0) if line[1].strip()), 17))
    if not 0 < len(lines) <= 16:
        return None
    for separator in _SEPARATORS[:-1]:
        dialect = Dialect(separator, ".")
        if len(dialect.split(lines[-1][1])) >= 64:
            check_size(data.count(separator.encode()), 0)
            rows = [dialect.split(line) for line in data.decode().splitlines()]
            columns = zip_longest(*(row for row in rows if len(row) >= 64), fillvalue="")
            preamble = [separator.join(row) for row in rows if len(row) < 64]
            return "\n".join(
                [*preamble, *(";".join(cells) + ";" for cells in columns), ""]
            ).encode()
    return None
