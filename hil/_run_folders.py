"""Finds the run folders under a folder."""

import os
from collections.abc import Callable
from pathlib import Path

MANIFEST = "run.json"


def find_runs(folder: Path, unreadable: Callable[[OSError], None] | None = None) -> list[Path]:
    """Every run at any depth, `folder` itself included. Hidden folders are passed over.

    A folder that has lost its manifest is among them, so that it can be named as damaged.
    """
    runs = []
    for place, folders, files in os.walk(folder, onerror=unreadable):
        if MANIFEST in files or ("records" in folders and "results.json" in files):
            runs.append(Path(place))
            folders.clear()
        folders[:] = [name for name in folders if not name.startswith(".")]
    return sorted(runs)
