"""The report. typst gets the content as JSON, so users' text is never read as markup."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from hil import __version__
from hil.readers import Recording
from hil.recordings import Measurement, folded_warnings, tables
from hil.report._pdf import typeset
from hil.report.recording._plot import MOST_CHANNELS, draw

_SOURCE = Path(__file__).with_name("report.typ")
_CHANNELS_A_PICTURE = 4


def render_report(
    measured: Sequence[tuple[Recording, Measurement]], errors: Sequence[str] = ()
) -> bytes:
    """A PDF of the records of one file. `errors` name those that could not be measured."""
    pictures: dict[str, bytes] = {}
    records = [_record(recording, result, pictures) for recording, result in measured]
    file = measured[0][1].file
    content = {
        "name": Path(file).resolve().name,
        "file": file,
        "made": datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %z"),
        "version": __version__,
        "simulated": any(result.simulated for _, result in measured),
        "errors": list(errors),
        "records": records,
    }
    return typeset(_SOURCE, _printable(content), pictures)


def _record(
    recording: Recording, result: Measurement, pictures: dict[str, bytes]
) -> dict[str, Any]:
    drawn, names = result.channels[:MOST_CHANNELS], []
    for first in range(0, len(drawn), _CHANNELS_A_PICTURE):
        names.append(f"plot{len(pictures)}.png")
        pictures[names[-1]] = draw(recording, result, drawn[first : first + _CHANNELS_A_PICTURE])
    notes = list(result.notes)
    if len(drawn) < len(result.channels):
        notes.append(f"only the first {len(drawn)} channels are drawn")
    return {
        "label": result.record,
        "span": f"{result.first_sample}:{result.first_sample + result.samples}",
        "length": str(recording.length),
        "rate": f"{result.sample_rate:.9g}",
        "method": result.method,
        "tables": [asdict(table) for table in tables(result)],
        "warnings": folded_warnings(result, fold_changes=False),
        "notes": notes,
        "pictures": names,
    }


def _printable(value: Any) -> Any:
    if isinstance(value, str):
        return "".join(letter if letter.isprintable() else " " for letter in value)
    if isinstance(value, dict):
        return {key: _printable(each) for key, each in value.items()}
    return [_printable(each) for each in value] if isinstance(value, list | tuple) else value
