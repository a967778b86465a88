"""The files of a power-quality analysis: JSON, a CSV for each table, and a PDF."""

import csv
import io
import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from hil import InputError
from hil._atomic import free_name, refuse_existing, staged
from hil._simulated import SIMULATED
from hil.readers import RecordingCode
from hil.recordings import Quality, QualityTable, quality_json, quality_summary, quality_tables
from hil.report._data import inert_text
from hil.report.recording._report import typeset

_MOST_LISTED_EVENTS = 200


def quality_folder(source: Path, out: Path | None, several: bool = False) -> Path:
    """`out` if it is new and for one record. Otherwise a free name in it, or in this folder."""
    if out is not None and not out.is_dir():
        refuse_existing(out, "out")
        if out.suffix.lower() in (".csv", ".json", ".pdf"):
            raise InputError(
                f"`out` is a folder for all the files, not {out.name}",
                code=RecordingCode.BAD_ARGUMENT,
                arguments=("out",),
            )
        if not several:
            return out
    return free_name(out or Path(), f"{source.resolve().stem}-quality")


def save_quality(quality: Quality, folder: Path, remarks: dict[str, list[str]]) -> None:
    """Make the folder, whole or not at all. `remarks` are the warnings and notes, as worded."""
    report = render_quality(quality, remarks)
    with staged(folder, overwrite=False) as partial:
        partial.mkdir(parents=True)
        (partial / "quality.pdf").write_bytes(report)
        (partial / "quality.json").write_text(json.dumps(quality_json(quality) | remarks), "utf-8")
        for name, table in quality_tables(quality).items():
            (partial / f"{name}.csv").write_bytes(quality_csv(table, quality.simulated))


def quality_csv(table: QualityTable, simulated: bool) -> bytes:
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    if simulated:
        writer.writerow([f"# {SIMULATED}"])
    writer.writerow(map(inert_text, table))
    columns = (each.tolist() if isinstance(each, np.ndarray) else each for each in table.values())
    writer.writerows(map(_cell, row) for row in zip(*columns, strict=True))
    # Without the byte-order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def render_quality(quality: Quality, remarks: dict[str, list[str]]) -> bytes:
    from hil.report.recording._quality_pictures import draw_events, draw_harmonics, draw_trends

    summary = asdict(quality_summary(quality))
    rows = summary["events"]["rows"]
    summary["events"]["rows"] = rows[:_MOST_LISTED_EVENTS]
    pictures = {"trends.png": draw_trends(quality)}
    if harmonics := draw_harmonics(quality):
        pictures["harmonics.png"] = harmonics
    events = {f"event{k}.png": picture for k, picture in enumerate(draw_events(quality))}
    content = {
        **summary,
        **remarks,
        "record": quality.record,
        "total": len(rows),
        "harmonics": harmonics is not None,
        "drawn": len(quality.excerpts),
        "event_pictures": list(events),
    }
    return typeset("quality.typ", quality.file, quality.simulated, content, pictures | events)


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.10g}" if math.isfinite(value) else ""
    if isinstance(value, bool):
        return int(value)
    return inert_text(value) if isinstance(value, str) else value
