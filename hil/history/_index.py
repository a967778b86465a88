"""A file that spares reading unchanged runs again. It holds nothing that the runs do not."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import TypeAdapter

from hil import __version__
from hil._atomic import read_whole, write_whole
from hil._errors import HilError, describe_error
from hil._run_folders import find_runs
from hil.history._entry import RunEntry

INDEX = ".hil-index"
_FORMAT = 1

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class _Indexed:
    stamp: str
    entry: RunEntry


_CONTENT = TypeAdapter(dict[str, _Indexed])


@dataclass
class Found:
    """The runs' entries by folder, and for each run that was skipped a text that names it."""

    entries: dict[Path, RunEntry] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)


def find_entries(folder: Path, progress: Progress | None = None) -> Found:
    """Read the runs that are new or changed since the index was written, and renew it."""
    found = Found()
    known, current = _load(folder / INDEX), {}
    runs = find_runs(folder, lambda error: found.skipped.append(describe_error(error)))
    for count, path in enumerate(runs):
        if progress:
            progress(count, len(runs))
        name = path.relative_to(folder).as_posix()
        try:
            current[name] = _up_to_date(path, known.get(name))
        except (HilError, OSError) as error:
            found.skipped.append(describe_error(error))
        else:
            found.entries[path] = current[name].entry
    changed = current.keys() != known.keys() or any(current[n] is not known[n] for n in current)
    # A run folder holds only what its checksums list, and an archive may be read-only.
    if changed and runs != [folder]:
        with suppress(HilError, ValueError):
            content = _CONTENT.dump_json(current)
            write_whole(folder / INDEX, _heading(content) + b"\n" + content)
    return found


def _up_to_date(path: Path, indexed: _Indexed | None) -> _Indexed:
    stamp = hashlib.sha256(repr(sorted(_files(str(path)))).encode()).hexdigest()[:24]
    if indexed and indexed.stamp == stamp:
        return indexed
    from hil.history._reading import read_entry  # loads the analysis, which takes a second

    return _Indexed(stamp, read_entry(path))


def _files(folder: str) -> Iterator[tuple[str, int, int]]:
    """Each file's name, size and time of change."""
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                yield from _files(entry.path)
            else:
                status = entry.stat()
                yield entry.name, status.st_size, status.st_mtime_ns


def _heading(content: bytes) -> bytes:
    digest = hashlib.sha256(content).hexdigest()
    return f"format {_FORMAT}, hil-calibration {__version__}, SHA-256 {digest}".encode()


def _load(file: Path) -> dict[str, _Indexed]:
    """An index that is missing, damaged or of another release is simply made again."""
    with suppress(OSError, ValueError):
        heading, _, content = read_whole(file).partition(b"\n")
        if heading == _heading(content):
            return _CONTENT.validate_json(content)
    return {}
