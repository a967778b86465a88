"""The bus transcript: every operation, in order, as JSON lines."""

import base64
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import Protocol, Self

# Format 2 may give a block of readings by its hash.
FORMAT = 2
# Of what the drivers send, and in what order. A transcript that gives none is of revision 1.
DRIVER_REVISION = 2
_TEXT = bytes(range(32, 127)) + b"\r\n"


class TranscriptSink(Protocol):
    def record(self, entry: Mapping[str, object]) -> None:
        """Take one operation. Must not raise: the next one may switch the output off."""


def encode(data: bytes) -> dict[str, str]:
    """Bytes as JSON fields: legible where they are text, and exact either way."""
    if data.translate(None, _TEXT):
        return {"base64": base64.b64encode(data).decode("ascii")}
    return {"text": data.decode("ascii")}


class Transcript:
    """Appends to a file. Each opening starts with the format's version and the drivers' revision.

    A full disk must not keep a command from the calibrator, so a failed write is not raised.
    It ends the transcript and is kept in `failure`, for the application to look at.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.failure: OSError | None = None
        self._lock = Lock()
        self._file = Path(path).open("a+b", buffering=0)  # noqa: SIM115
        if self._file.seek(0, os.SEEK_END):
            self._file.seek(-1, os.SEEK_END)
            if self._file.read(1) != b"\n":  # the last writer was killed in mid-line
                self._write(b"\n")
        self.record({"format": FORMAT, "drivers": DRIVER_REVISION})

    @staticmethod
    def leave_note(path: str | os.PathLike[str], note: object) -> None:
        """Add any JSON value to a transcript, as the `note` of the next connection's playback."""
        with suppress(OSError), Path(path).open("r+b") as file:
            file.seek(-1, os.SEEK_END)
            mend = b"" if file.read(1) == b"\n" else b"\n"
            file.write(mend + json.dumps({"note": note}).encode("ascii") + b"\n")

    def record(self, entry: Mapping[str, object]) -> None:
        self._write(json.dumps(entry).encode("ascii") + b"\n")

    def _write(self, data: bytes) -> None:
        with self._lock:
            try:
                while data and self.failure is None and not self._file.closed:
                    data = data[self._file.write(data) :]
            except OSError as error:
                self.failure = error

    def close(self) -> None:
        with self._lock:
            self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
