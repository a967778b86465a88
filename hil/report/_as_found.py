"""`as-found.json`: the part of an earlier certificate that is printed again after an adjustment."""

import json
from typing import Any

from hil._atomic import read_whole
from hil._errors import InputError
from hil._versions import refuse_newer
from hil.analysis import Results
from hil.report._content import certificate_content
from hil.report._method import survey_records
from hil.storage import AS_FOUND, RunFolder

_FORMAT = 1
_KEPT = (
    *("run", "number", "simulated", "started", "finished", "temperature", "humidity"),
    *("notices", "standards", "traceability", "capability", "conformity", "decision_rule"),
    *("item_settings", "results"),
)


def render_as_found(run: RunFolder, results: Results) -> bytes:
    content = certificate_content(run.manifest, results, *survey_records(run, results))
    return json.dumps({"format": _FORMAT} | {key: content[key] for key in _KEPT}).encode()


def load_as_found(run: RunFolder) -> dict[str, Any] | None:
    if run.manifest.as_found is None:
        return None
    path = run.path / AS_FOUND
    try:
        content = dict(json.loads(read_whole(path)))
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None
    refuse_newer(content.get("format"), _FORMAT, path)
    return content
