"""Writes a study's folder."""

import csv
import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hil import __version__
from hil._atomic import write_whole
from hil._errors import InputError
from hil.studies._report import Report

STUDY_FORMAT = 1


def prepare_folder(folder: Path) -> None:
    """Make the folder before the work starts. Raises InputError unless it is new or empty."""
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder}: already exists and is not an empty folder; choose another")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be created: {error.strerror}") from None


def write_report(report: Report, folder: Path, settings: Mapping[str, Any]) -> None:
    """Write a CSV file a table, a PNG file a plot, and study.json. No file is ever replaced."""
    from hil.studies._drawing import render

    def write(name: str, content: bytes) -> None:
        write_whole(folder / name, content, overwrite=False)

    for table in report.tables:
        text = io.StringIO()
        csv.writer(text).writerows([table.headings, *table.rows])
        # The byte order mark makes Excel read µ correctly.
        write(f"{table.name}.csv", text.getvalue().encode("utf-8-sig"))
    about = {
        "format": STUDY_FORMAT,
        "software": __version__,
        **settings,
        "tables": {f"{table.name}.csv": table.title for table in report.tables},
        "notes": list(report.notes),
    }
    write("study.json", (json.dumps(about, indent=2) + "\n").encode())
    for plot in report.plots:
        write(f"{plot.name}.png", render(plot))
