"""Writes what a live check measured into the bench file, and changes nothing else in it."""

import tomllib
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Table

from hil._atomic import PathLike, read_whole, write_whole
from hil._errors import HilError, InputError
from hil.commissioning._findings import Finding
from hil.config import is_example, load_bench
from hil.config._files import decode

_NOTE = "measured by the live check on"


def write_measured(findings: Iterable[Finding], path: PathLike) -> None:
    """Set each finding's `measured` keys under [calibrator] in the bench file at `path`.

    Comments and layout stay, and a line without a comment gets the date of the measurement.
    Raises HilError, with the file as it was, if that cannot be done.
    """
    path = Path(path)
    measured = {key: value for finding in findings for key, value in finding.measured.items()}
    if not measured:
        return
    if is_example(path):
        raise InputError(f"{path}: is a bundled example; check a copy of it")
    bench = load_bench(path)  # it may have been edited during the check
    calibrator = bench.calibrator
    if unknown := measured.keys() - calibrator.options.keys():
        raise InputError(f"{path}: a {calibrator.model} has no option {min(unknown)}")
    try:
        raw = read_whole(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    before, _ = decode(raw, path)
    document = tomlkit.parse(before)
    table: Any = document["calibrator"]
    if isinstance(table, Table):
        note = f"{_NOTE} {date.today()}"
        _enter(table, measured, f"{note}, SIMULATED" if bench.simulated else note)
    else:  # written inline or in pieces, with no line of its own for a comment
        table.update(measured)
    after = tomlkit.dumps(document)
    wanted = tomllib.loads(before)
    wanted["calibrator"] |= measured
    if tomllib.loads(after) != wanted:
        raise HilError(f"{path}: not written, since it would not read back the same")
    newline = "\r\n" if b"\r" in raw else "\n"
    write_whole(path.resolve(), after.replace("\n", newline).encode("utf-8"))


def _enter(table: Table, measured: Mapping[str, str | bool], note: str) -> None:
    # Comments after the last key introduce the next table, so new keys go above them.
    body, trailing = table.value.body, []
    while body and body[-1][0] is None:
        trailing.append(body.pop())
    for key, value in measured.items():
        table[key] = value
        line: Any = table.item(key)
        if not line.trivia.comment or line.trivia.comment.startswith(f"# {_NOTE}"):
            line.comment(note)
    body.extend(reversed(trailing))
