"""One table of a batch: a row for each channel, each pair, each total and each failure."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator
from typing import Any

from hil.cli._batch._outcome import Outcome
from hil.recordings import Measurement

_RECORD = ("sample_rate_hz", "first_sample", "samples", "method")
_COLUMNS = (
    *("file", "record", "kind", "status", "number", "name", "unit"),
    *("frequency_hz", "u_frequency_hz", "rms", "fundamental_rms", "phase_deg", "thd_percent"),
    *("active_power", "fundamental_active_power", "reactive_power", "apparent_power"),
    *("power_factor", *_RECORD, "warnings", "notes", "error"),
)


def is_summary(head: bytes) -> bool:
    """Whether a file that starts so was written by `render_summary`."""
    return head.removeprefix(codecs.BOM_UTF8).startswith(",".join(_COLUMNS).encode())


def render_summary(outcomes: Iterable[Outcome]) -> bytes:
    from hil.report import inert_text

    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, extrasaction="ignore")
    writer.writeheader()
    for outcome in outcomes:
        rows = [row for result in outcome.measurements for row in _rows(result)]
        failed = {"file": str(outcome.source), "kind": "file", "status": "failed"}
        for row in rows + [failed | {"error": error} for error in outcome.errors]:
            writer.writerow({k: inert_text(v) if isinstance(v, str) else v for k, v in row.items()})
    # Without the byte-order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _rows(result: Measurement) -> Iterator[dict[str, Any]]:
    data = result.as_json()
    shared = {key: data[key] for key in ("file", "record", *_RECORD)}
    shared["notes"] = " | ".join(result.notes)
    entries = [("channel", "rms", each) for each in data["channels"]]
    for each in data.get("power", ()):
        name = f"{each['voltage']} with {each['current']}"
        entries.append(("power", "active_power", each | {"name": name}))
    if data.get("total_power"):
        entries.append(("total power", "active_power", data["total_power"]))
    for kind, key, each in entries:
        status = "warning" if each["warnings"] else "measured"
        yield (
            shared
            | each
            | {
                "kind": kind,
                "status": "not measured" if each[key] is None else status,
                "warnings": " | ".join(each["warnings"]),
            }
        )
