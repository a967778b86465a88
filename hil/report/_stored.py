"""Reads `results.json` back."""

import json

from hil._atomic import read_whole
from hil._errors import InputError
from hil._versions import refuse_newer
from hil.analysis import Results
from hil.config import validate
from hil.storage import RunFolder


def load_results(run: RunFolder) -> Results:
    """The stored results of a run that has them."""
    path = run.path / "results.json"
    try:
        data = json.loads(read_whole(path))
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None
    refuse_newer(data.get("format") if isinstance(data, dict) else None, 1, path)
    return validate(Results, data, str(path))
