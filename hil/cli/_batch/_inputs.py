"""From files, folders and wildcards to a list of recordings."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from hil import InputError
from hil._run_folders import MANIFEST
from hil.cli._batch._summary import is_summary
from hil.readers import FORMATS

_SUFFIXES = {".dat"} | {suffix for each in FORMATS for suffix in each.suffixes} - {".info"}
_GENERIC = (".txt", ".dat", ".cfg")  # notes and settings have these suffixes too
_HEADERS = ("session.info", MANIFEST)
_COMPANIONS = (".dat", ".hdr", ".inf")
_TRACK = re.compile(rb"(#.*\n)?time_s,frequency_hz,rms,phase_deg,locked")
_COMTRADE = re.compile(rb"\d\s*A\s*,\s*\d+\s*D", re.IGNORECASE)  # its count of channels
_NUMBERS = re.compile(rb"^[^A-Za-z\r\n]{0,4}\d", re.MULTILINE)
_HEAD_BYTES = 65536
_FEWEST_ROWS = 16


class Inputs(NamedTuple):
    recordings: list[Path]
    skipped: list[Path]


def find_inputs(arguments: Sequence[Path]) -> Inputs:
    """The recordings in the order given, and the files that a folder or wildcard held besides.

    A file that is named is always tried, so that a fault in it is reported. So is a name that
    leads to no recording.
    """
    if not arguments:
        raise InputError("name a recording to measure")
    inputs: list[Path] = []
    skipped: list[Path] = []
    for argument in arguments:
        # Windows shells leave wildcards to the program.
        wild = re.search(r"[*?[]", str(argument)) and not os.path.lexists(argument)
        if not (wild or is_plain_folder(argument)):
            inputs.append(argument)
            continue
        matches = glob.glob(str(argument), recursive=True) if wild else [str(argument)]  # noqa: PTH207
        found = dict.fromkeys(
            path for m in sorted(matches, key=_natural) for path in _walk(Path(m))
        )
        folders = {path for path in found if os.path.isdir(path)}  # noqa: PTH112
        paths = [path for path in found if folders.isdisjoint(path.parents)]
        wanted = {path: None for path in _once(paths) if _is_recording(path)}
        inputs += wanted or [argument]
        skipped += [path for path in _once(paths) if path not in wanted]
    return Inputs(_once(inputs), skipped)


def is_plain_folder(path: Path) -> bool:
    """Whether it is a folder other than a TWM measurement or a run."""
    return os.path.isdir(path) and not any(os.path.isfile(path / name) for name in _HEADERS)  # noqa: PTH112, PTH113


def _walk(path: Path) -> Iterator[Path]:
    try:
        entries = list(path.iterdir()) if is_plain_folder(path) else None
    except OSError:
        entries = None  # reading it will report the cause
    if entries is None:
        yield path
        return
    for entry in sorted(entries, key=lambda entry: _natural(entry.name)):
        # Hidden files and Excel's lock files are no data, and a linked folder may be a loop.
        hidden = entry.name.startswith((".", "~$"))
        if not (
            hidden or (is_plain_folder(entry) and entry.resolve() != path.resolve() / entry.name)
        ):
            yield from _walk(entry)


def _natural(name: str) -> list[str]:
    """Sorts run2 before run10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]


def _once(paths: list[Path]) -> list[Path]:
    """Without the other files of a COMTRADE record whose .cfg is there."""
    records = {(path.parent, path.stem.lower()) for path in paths if path.suffix.lower() == ".cfg"}
    return [
        path
        for path in paths
        if path.suffix.lower() not in _COMPANIONS or (path.parent, path.stem.lower()) not in records
    ]


def _is_recording(path: Path) -> bool:
    suffix = path.suffix.lower()
    try:
        if path.is_dir():
            return True
        if suffix not in _SUFFIXES or not path.is_file():
            return suffix in _SUFFIXES and not path.exists()  # a broken link is worth an error
        if suffix not in (".csv", *_GENERIC):
            return True
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:
        return True
    if suffix == ".csv":
        return not (is_summary(head) or _TRACK.match(head))
    text = head.replace(b"\0", b"").replace(b"\r", b"\n")  # near enough for UTF-16 too
    if suffix == ".cfg":
        return bool(_COMTRADE.search(text)) or any(
            path.with_suffix(s).exists() for s in (".dat", ".DAT")
        )
    digits = sum(map(text.count, b"0123456789"))
    return (
        len(_NUMBERS.findall(text)) >= _FEWEST_ROWS
        or digits > max(len(text) / 4, 100)
        or (suffix == ".dat" and any(path.with_suffix(s).exists() for s in (".cfg", ".CFG")))
    )
