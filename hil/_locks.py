"""Locks between processes. The system releases them when a process dies, however it dies."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from hil._errors import HilError


class InUse(HilError):
    """Another process holds the bench or the run folder."""


@contextmanager
def exclusive(key: str, what: str) -> Iterator[None]:
    """Hold `key` for the block, or raise InUse at once."""
    # On Windows each user has a temporary folder of their own, but a bench is shared by all.
    folder = Path(os.environ.get("PROGRAMDATA") or tempfile.gettempdir())
    name = f"hil-{hashlib.sha256(os.fsencode(key)).hexdigest()[:24]}.lock"
    lock = filelock.FileLock(folder / name, timeout=0, mode=0o666, thread_local=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InUse(f"{what} is in use by another process; wait for it, or stop it") from None
    try:
        yield
    finally:
        lock.release()
