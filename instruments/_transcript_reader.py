"""Reads a bus transcript back, one connection at a time."""

import base64
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._digest import Digest
from ._transcript import FORMAT

_OPERATIONS = ("open", "close", "clear", "poll", "write", "read")
_ERRORS = ("", "timeout", "connection", "interrupted")


class TranscriptError(ValueError):
    """A transcript that cannot be read. The message names the file, the line and the cause."""


@dataclass(frozen=True)
class Operation:
    line: int
    instrument: str
    address: str
    kind: str
    data: bytes
    status: int
    error: str
    detail: str
    digest: Digest | None = None  # in place of `data`


@dataclass
class Connection:
    """From one opening of the transcript to the next. `note` was left just before it."""

    last_line: int
    note: Any = None
    revision: int = 1
    addresses: dict[str, str] = field(default_factory=dict)
    operations: list[Operation] = field(default_factory=list)


def read_connections(path: str | os.PathLike[str]) -> list[Connection]:
    try:
        lines = Path(path).read_bytes().split(b"\n")
    except OSError as error:
        raise TranscriptError(f"{path}: cannot be read: {error.strerror}") from None
    found: list[Connection] = []
    note, torn = None, 0
    for number, line in enumerate(lines, 1):
        try:
            entry = json.loads(line)
        except (ValueError, RecursionError):
            torn = torn or number  # a kill can leave this, but only as a connection's last line
            continue
        try:
            if not isinstance(entry, dict):
                raise ValueError("not a bus operation")
            if "format" in entry:
                _check_format(entry["format"])
                found.append(Connection(number, note, _revision(entry)))
                note, torn = None, 0
            elif "note" in entry:
                note = entry["note"]
            elif torn:
                raise ValueError("damaged: not JSON")
            elif not found:
                raise ValueError("a transcript starts with its format")
            else:
                _add(found[-1], entry, number)
        except ValueError as error:
            place = number if not torn or "format" in str(line) else torn
            raise TranscriptError(f"{path}: line {place}: {error}") from None
    if not found:
        raise TranscriptError(f"{path}: not a bus transcript")
    return found


def _check_format(version: object) -> None:
    if type(version) is not int or version < 1:
        raise ValueError(f"{version!r} is not a format's number")
    if version > FORMAT:
        raise ValueError(
            f"format {version} is newer than this software reads ({FORMAT}); update the software"
        )


def _revision(header: dict[str, Any]) -> int:
    revision = header.get("drivers", 1)
    if type(revision) is not int or revision < 1:
        raise ValueError(f"{revision!r} is not a revision of the drivers")
    return revision


def _add(connection: Connection, entry: dict[str, Any], line: int) -> None:
    def text(key: str) -> str:
        if not isinstance(value := entry.get(key, ""), str):
            raise ValueError(f"damaged: {key} is not text")
        return value

    name, kind, error = text("instrument"), text("op"), text("error")
    status = entry.get("status", None if kind == "poll" and not error else 0)
    if kind not in _OPERATIONS or error not in _ERRORS or type(status) is not int:
        raise ValueError("damaged: not a bus operation")
    if kind == "open":
        connection.addresses[name] = text("address")
    if name not in connection.addresses:
        raise ValueError(f"damaged: {name!r} was never opened")
    data = base64.b64decode(text("base64"), validate=True) or text("text").encode("ascii")
    digest = Digest.from_fields(entry) if "sha256" in entry else None
    connection.last_line = line
    # When a link is opened or closed depends on the transport, and tells an instrument nothing.
    if kind != "close" and (kind != "open" or error):
        address = connection.addresses[name]
        connection.operations.append(
            Operation(line, name, address, kind, data, status, error, text("detail"), digest)
        )
