"""The certificate, for people and for programs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hil._errors import InputError
from hil.report._as_found import load_as_found
from hil.report._content import certificate_content
from hil.report._labels import character_code
from hil.report._method import survey_records
from hil.report._table import result_table

if TYPE_CHECKING:
    from hil.analysis import Results
    from hil.storage import RunFolder

# What XML cannot hold. An instrument's reply, quoted in a failure, can hold anything.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_ADJUSTED = (
    "The item was adjusted. Its results as found are those of run {run}; the others, and any "
    "statement of conformity on this page, are as left."
)


def render_certificate(
    run: RunFolder, results: Results, warn: Callable[[str], object] = warnings.warn
) -> dict[str, bytes]:
    """The contents of `certificate.pdf` and `certificate.xml`, by file name.

    `warn` is told of characters that no font has. Raises InputError if the lab's logo or
    template cannot be used.
    """
    # Imported late, so that the terminal table does not wait for typst.
    from hil.report._dcc import render_dcc
    from hil.report._pdf import render_pdf

    if [point.name for point in results.points] != [point.name for point in run.manifest.points]:
        raise InputError(f"{run.path}: the results are not those of this run's points")
    manifest = run.manifest
    content = certificate_content(manifest, results, *survey_records(run, results))
    content["as_found"] = as_found = load_as_found(run)
    if as_found:
        content["simulated"] = content["simulated"] or as_found["simulated"]
        content["notices"].append(_ADJUSTED.format_map(as_found))
    content = _printable(content)
    pdf = render_pdf(content, manifest, run.path, warn)
    # A program pays nothing for rows that it does not read, so the DCC has them all.
    notes = [point["note"] for point in content["results"]["points"]]
    content["results"] = _printable(result_table(results, "all", notes))
    return {"certificate.pdf": pdf, "certificate.xml": render_dcc(content)}


def _printable(data: Any) -> Any:
    if isinstance(data, str):
        return _CONTROL.sub(lambda match: character_code(match[0]), data.replace("\r\n", "\n"))
    if isinstance(data, dict):
        return {key: _printable(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_printable(item) for item in data]
    return data
