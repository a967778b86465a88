"""A long table of results, typeset in parts.

typst holds about 150 kB for each row until its document is done. So the rows of a long run are
set in batches, as strips of PDF that the certificate then places. Their text stays text.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

Table = dict[str, Any]

_ROWS_A_BATCH = 300
_ROWS_A_STRIP = 15  # with a second line each, still under half a page
_SIGNIFICANT = re.compile(r"[1-9][\d.]*")


def in_strips(results: Table, folder: Path, typeset: Callable[[Table], bytes]) -> Table:
    """The table with strips in place of rows, unless it is short. Their files go to `folder`."""
    rows = [row for point in results["points"] for row in point["rows"]]
    if len(rows) <= _ROWS_A_BATCH:
        return results
    samples = {
        column["key"]: sorted({_shape(row[column["key"]], column["kind"]) for row in rows})
        for column in results["columns"]
    }
    table = results | {"samples": samples, "points": []}
    batches: list[list[Table]] = [[]]
    points = []
    for point in results["points"]:
        strips = []
        for first in range(0, len(point["rows"]), _ROWS_A_STRIP):
            if len(batches[-1]) * _ROWS_A_STRIP >= _ROWS_A_BATCH:
                batches.append([])
            part = point["rows"][first : first + _ROWS_A_STRIP]
            batches[-1].append({"rows": part})
            lines = len(part) + sum(bool(row["interval"]) for row in part)
            strips.append({"file": _name(len(batches)), "page": len(batches[-1]), "lines": lines})
        points.append(point | {"rows": [], "strips": strips})
    for number, batch in enumerate(batches, 1):
        (folder / _name(number)).write_bytes(typeset(table | {"points": batch}))
    return table | {"points": points}


def _name(batch: int) -> str:
    return f"strips-{batch}.pdf"


def _shape(cell: str, kind: str) -> str:
    """A cell that is as wide as this one. All digits are, but leading zeros may be abridged."""
    if kind != "number":
        return cell
    return _SIGNIFICANT.sub(lambda match: re.sub(r"\d", "1", match[0]), cell)
