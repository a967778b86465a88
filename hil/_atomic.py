"""Files that are written whole or not at all."""

import hashlib
import os
import time
from pathlib import Path

from hil._errors import HilError

PARTIAL = ".partial"


def write_whole(path: Path, content: bytes) -> None:
    """Put `content` at `path` so that a kill, a power cut or a full disk leaves no half file."""
    partial = path.with_name(path.name + PARTIAL)
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _replace(partial, path)
    except OSError as error:
        raise HilError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        partial.unlink(missing_ok=True)


def _replace(source: Path, target: Path) -> None:
    # On Windows a virus scanner or an indexer may hold the target open for a moment.
    for pause in (0.05, 0.2, 1.0):
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    source.replace(target)


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
