"""Locks between processes. The system releases them when a process dies, however it dies."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from hil._errors import HilError

# Seconds. On Windows, a lock file that a virus scanner holds looks like one that is taken.
_PATIENCE = 5 if sys.platform == "win32" else 0


class InUse(HilError):
    """Another process holds the bench or the run folder."""


@contextmanager
def exclusive(key: str, what: str) -> Iterator[None]:
    """Hold `key` for the block, or raise InUse."""
    # On Windows each user has a temporary folder of their own, but a bench is shared by all.
    folder = Path(os.environ.get("PROGRAMDATA") or tempfile.gettempdir())
    name = f"hil-{hashlib.sha256(os.fsencode(key)).hexdigest()[:24]}.lock"
    lock = filelock.FileLock(folder / name, timeout=_PATIENCE, mode=0o666, thread_local=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InUse(f"{what} is in use by another process; wait for it, or stop it") from None
    try:
        yield
    finally:
        lock.release()
