"""Files that are written whole or not at all, under names that are free.

On Windows a virus scanner, an indexer or a backup opens each new file, and while it does the
file cannot be read, replaced or deleted, nor its folder renamed. Everything here waits that out.
"""

import hashlib
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import count
from pathlib import Path
from threading import Event
from typing import TypeVar

from hil._errors import HilError, InputError

T = TypeVar("T")
PathLike = str | os.PathLike[str]

PARTIAL = ".partial"
_PAUSE = 0.1
_TRIES = 300  # 30 s: a scanner may send a file to its maker, and wait for the answer
_TRIES_WHEN_STOPPING = 10
_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def hurried_by(stop: Event) -> Iterator[None]:
    """In this block, a held file delays a stop, and so the switching off, by a second at most."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def patiently(action: Callable[[], T]) -> T:
    """Do `action`, and try again for 30 s while another program holds its file."""
    stop = _stop.get()
    for tries in range(_TRIES):
        try:
            return action()
        except PermissionError as error:
            if _is_lasting(error) or (stop and stop.is_set() and tries >= _TRIES_WHEN_STOPPING):
                raise
        time.sleep(_PAUSE)
    return action()


def _is_lasting(error: PermissionError) -> bool:
    """Waiting does not mend a file's own permissions."""
    if error.filename2 and Path(error.filename2).exists():
        return not os.access(error.filename2, os.W_OK)
    if error.filename and Path(error.filename).exists():
        return not os.access(error.filename, os.R_OK)
    return False


@contextmanager
def staged(path: Path, *, overwrite: bool = True) -> Iterator[Path]:
    """Gives a name beside `path` to make a file or a folder at, which then becomes `path`.

    A kill, a power cut or a full disk leaves nothing half made at `path`. Raises HilError if it
    cannot be written, and InputError if it exists and `overwrite` is false.
    """
    partial = path.parent / f".{secrets.token_hex(4)}{PARTIAL}"
    try:
        if not overwrite:
            refuse_existing(path)
        yield partial
        if partial.is_file():
            patiently(lambda: _flush(partial))
        if not overwrite:
            refuse_existing(path)
        patiently(lambda: partial.replace(path))
    except OSError as error:
        raise HilError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):  # a leftover is harmless, and must not hide the first error
            if partial.is_dir():
                shutil.rmtree(partial)
            else:
                partial.unlink(missing_ok=True)


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def write_whole(path: Path, content: bytes, *, overwrite: bool = True) -> None:
    """Put `content` at `path`, as `staged` does."""
    with staged(path, overwrite=overwrite) as partial:
        partial.write_bytes(content)


def refuse_existing(path: Path, argument: str = "") -> None:
    """Raise InputError if there is anything at `path`, which the caller gave as `argument`."""
    if os.path.lexists(path):
        other = f"`{argument}`" if argument else "name"
        raise InputError(
            f"{path}: exists already, and is never overwritten; choose another {other}",
            code="exists",
            file=path,
            arguments=(argument,) if argument else (),
        )


def free_name(folder: Path, stem: str, *suffixes: str) -> Path:
    """The first of stem, stem-2, stem-3... that is free in `folder` with each of the suffixes.

    The path that is returned has the first suffix.
    """
    endings = suffixes or ("",)
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(
        folder / f"{name}{endings[0]}"
        for name in names
        if not any(os.path.lexists(folder / f"{name}{ending}") for ending in endings)
    )


def read_whole(path: Path) -> bytes:
    return patiently(path.read_bytes)


def remove(path: Path) -> None:
    patiently(lambda: path.unlink(missing_ok=True))


def checksum(path: Path) -> str:
    with patiently(lambda: path.open("rb")) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
