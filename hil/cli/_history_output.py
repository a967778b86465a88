"""The history as text. The columns are padded here, since rich takes seconds for 1000 rows."""

import datetime
from collections.abc import Iterator, Sequence
from pathlib import Path

from rich.cells import cell_len

from hil.history import Due, History, Item, ListedRun, Series, drift_in_words, run_note, what_is_due

_MOST_DATES = 12
_RUN_HEADINGS = ("Date", "Certificate", "Verdict", "Folder", "Note")
_ERROR_HEADINGS = ("Date", "Error", "U (95 %)", "Limit", "Verdict")


def history_lines(history: History, folder: Path, in_detail: bool) -> Iterator[str]:
    today = datetime.date.today()
    for item in history.items:
        yield _marked(item.title, item.latest.simulated)
        yield from _columns([_RUN_HEADINGS, *(_run_row(run, folder) for run in item.runs)], "  ")
        for series in item.series if in_detail else ():
            if series.latest.is_principal:
                yield from _series_lines(item, series)
        yield ""
    dues = [item.due for item in history.items if item.due]
    dues += [due for due in history.standards_due() if due.urgency(today)]
    if dues:
        yield "Falls due"
        dues.sort(key=lambda due: (due.simulated, due.date))
        yield from _columns([_due_row(due, today) for due in dues], "  ")
    if not in_detail:
        yield "For an item's errors and their drift, give --serial."


def _marked(text: str, simulated: bool) -> str:
    return f"SIMULATED: {text}" if simulated else text


def _run_row(run: ListedRun, folder: Path) -> list[str]:
    entry = run.entry
    place = str(run.folder.relative_to(folder))
    return [f"{entry.started:%Y-%m-%d}", entry.number, entry.verdict, place, run_note(run)]


def _due_row(due: Due, today: datetime.date) -> list[str]:
    what = _marked(what_is_due(due), due.simulated)
    return [due.date.isoformat(), due.urgency(today), what]


def _series_lines(item: Item, series: Series) -> Iterator[str]:
    from hil.report import round_judged, round_result  # slow to import, and a list needs neither

    latest = series.latest
    scale, unit = latest.scale, latest.shown_unit
    rows = []
    for run, stated in series.observations[-_MOST_DATES:]:
        exact, expanded = stated.error * scale, stated.expanded_uncertainty * scale
        error, uncertainty = round_result(exact, expanded)
        limit = ""
        if stated.limit is not None:
            tolerance = stated.limit * scale
            error, limit, _ = round_judged(exact, expanded, tolerance, tolerance)
        rows.append(
            [f"{run.entry.started:%Y-%m-%d}", error, uncertainty, limit, stated.verdict or ""]
        )
    yield ""
    count = len(series.observations)
    cut = f" (the last {_MOST_DATES} of {count})" if count > _MOST_DATES else ""
    yield f"  {series.point}: {latest.label}, in {unit}{cut}"
    yield from _columns([_ERROR_HEADINGS, *rows], "    ", numbers=(1, 2, 3))
    if text := drift_in_words(item, series):
        yield f"    {text}"


def _columns(
    rows: Sequence[Sequence[str]], indent: str, numbers: Sequence[int] = ()
) -> Iterator[str]:
    """A column that holds nothing but its heading is left out."""
    body = rows[1:] if rows[0] in (_RUN_HEADINGS, _ERROR_HEADINGS) else rows
    widths = {
        column: max(cell_len(row[column]) for row in rows)
        for column in range(len(rows[0]))
        if any(row[column] for row in body)
    }
    for row in rows:
        cells = []
        for column, width in widths.items():
            padding = " " * (width - cell_len(row[column]))
            cells.append(padding + row[column] if column in numbers else row[column] + padding)
        yield (indent + "  ".join(cells)).rstrip()
