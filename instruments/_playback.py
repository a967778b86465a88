"""A PyVISA backend that answers from a bus transcript."""

from __future__ import annotations

import itertools
import os
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, NoReturn, Self

from pyvisa import ResourceManager, VisaIOError, rname
from pyvisa.constants import ResourceAttribute, StatusCode
from pyvisa.highlevel import VisaLibraryBase
from pyvisa.typing import VISARMSession, VISASession

from ._digest import Restorer, Stored, StoredReadings
from ._transcribed import TranscribedCapture, captures_in
from ._transcript import DRIVER_REVISION
from ._transcript_reader import Connection, Operation, TranscriptError, read_connections

_numbers = itertools.count(1)
_NAMES = {"open": "a failed connection", "clear": "a device clear", "poll": "a serial poll"}


class TranscriptDiffers(Exception):
    """The drivers did something other than the transcript's line `line`."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


class _Halt(BaseException):
    """Not an Exception, which the drivers would take for a bad connection and try again."""


def _canonical(address: str) -> str:
    try:
        return rname.to_canonical_name(address)
    except ValueError:
        return address


def _describe(kind: str, data: bytes = b"") -> str:
    if kind == "write":
        return repr(data.decode("latin-1").removesuffix("\n"))
    return _NAMES.get(kind, "a read")


class Playback(VisaLibraryBase):
    """One connection of a transcript, as a VISA library and as a clock that never waits.

    Use it in a `with` block. That raises TranscriptDiffers for the first difference, in place of
    whatever the drivers made of it, or if operations are left over. `revision` is that of
    the drivers that wrote the transcript, and `current_revision` that of these.
    """

    current_revision = DRIVER_REVISION
    revision: int
    note: Any
    addresses: dict[str, str]
    commands: tuple[str, ...]
    _file: str
    _last_line: int
    _ahead: deque[Operation]
    _restorer: Restorer | None

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> list[Self]:
        """One playback for each time that the bench was connected. Raises TranscriptError.

        A run's transcript gives readings by their hashes, so it plays only beside its records.
        """
        is_in_a_run = Path(path).with_name("run.json").is_file()
        restorer = Restorer(_stored_beside(Path(path))) if is_in_a_run else None
        return [cls._of(each, str(path), restorer) for each in read_connections(path)]

    @classmethod
    def _of(cls, connection: Connection, file: str, restorer: Restorer | None) -> Self:
        # PyVISA shares one instance for each path, so every playback needs a path of its own.
        playback = cls(f"playback {next(_numbers)}")
        playback.note, playback.addresses = connection.note, connection.addresses
        playback.revision = connection.revision
        written = (each.data for each in connection.operations if each.kind == "write")
        playback.commands = tuple(data.decode("latin-1").strip() for data in written)
        playback._file, playback._last_line = file, connection.last_line
        playback._ahead = deque(connection.operations)
        playback._restorer = restorer
        return playback

    def _init(self) -> None:
        self._opened: dict[int, dict[Any, Any]] = {}
        self._difference: TranscriptDiffers | None = None
        self._seconds = 0.0
        self._short_read: str | None = None

    # PyVISA keeps the open manager in an attribute called `resource_manager`.
    def manager(self) -> ResourceManager:
        """A resource manager that reaches this playback and nothing else."""
        return ResourceManager(self)

    def captures(self) -> list[TranscribedCapture]:
        """The 3458A captures not yet played, read from the bytes without the drivers."""
        return captures_in(map(self._restored, self._ahead))

    def _restored(self, operation: Operation) -> Operation:
        if operation.digest is None:
            return operation
        if self._restorer is None:
            raise TranscriptError(
                f"{self._file}: line {operation.line}: these readings are in the run's records, "
                "which do not lie beside it"
            )
        data = self._restorer.bytes_of(operation.instrument, operation.digest)
        return replace(operation, data=data, digest=None)

    def _next_read(self) -> Operation:
        try:
            self._ahead[0] = self._restored(self._ahead[0])
        except TranscriptError as error:
            self._difference = TranscriptDiffers(str(error), self._ahead[0].line)
            raise _Halt(str(error)) from None
        return self._ahead[0]

    def now(self) -> float:
        return self._seconds

    def sleep(self, seconds: float, /) -> None:
        self._seconds += seconds

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if self._difference is None and error is None and self._ahead:
            self._difference = self._differs("", "nothing more")
        if self._difference:
            raise self._difference from None

    def _differs(self, address: str, sent: str) -> TranscriptDiffers:
        names = {_canonical(each): name for name, each in self.addresses.items()}
        name = names.get(address, address)
        if not self._ahead:
            text = f"the transcript ends here, but {name} was sent {sent}"
            return TranscriptDiffers(
                f"{self._file}: line {self._last_line}: {text}", self._last_line
            )
        due = self._ahead[0]
        expected = _describe(due.kind, due.data)
        if due.error == "interrupted":
            expected += " (which was interrupted)"
        elsewhere = f" to {name}" if name and name != due.instrument else ""
        text = f"{due.instrument}: expected {expected}, but the drivers sent {sent}{elsewhere}"
        if self.revision != self.current_revision:
            text += f" (recorded by driver revision {self.revision}; this is {DRIVER_REVISION})"
        return TranscriptDiffers(f"{self._file}: line {due.line}: {text}", due.line)

    def _halt(self, address: str, sent: str) -> NoReturn:
        self._difference = self._difference or self._differs(address, sent)
        raise _Halt(str(self._difference))

    def _is_due(self, address: str, kind: str) -> bool:
        if self._difference or not self._ahead:
            return False
        return self._ahead[0].kind == kind and _canonical(self._ahead[0].address) == address

    def _address(self, session: Any) -> str:
        return str(self._opened[session][ResourceAttribute.resource_name])

    def _take(self, address: str, kind: str, data: bytes = b"") -> Operation:
        self._short_read = None
        if not self._is_due(address, "open") and not (
            self._is_due(address, kind) and (kind != "write" or self._ahead[0].data == data)
        ):
            self._halt(address, _describe(kind, data))
        if self._ahead[0].error == "interrupted":
            self._halt(address, _describe(kind, data))
        due = self._ahead.popleft()
        if due.error == "timeout":
            raise VisaIOError(StatusCode.error_timeout)
        if due.error:
            raise ConnectionError(due.detail)
        return due

    def open_default_resource_manager(self) -> tuple[VISARMSession, StatusCode]:
        return VISARMSession(next(_numbers)), StatusCode.success

    def list_resources(self, session: Any, query: str = "?*::INSTR") -> tuple[str, ...]:
        return tuple(rname.filter(self.addresses.values(), query))

    def open(
        self, session: Any, resource_name: str, access_mode: Any = 0, open_timeout: Any = 0
    ) -> tuple[VISASession, StatusCode]:
        address = _canonical(resource_name)
        if self._is_due(address, "open"):
            self._take(address, "open")
        opened = VISASession(next(_numbers))
        self._opened[opened] = {
            ResourceAttribute.resource_name: address,
            ResourceAttribute.timeout_value: 2000,
        }
        return opened, StatusCode.success

    def close(self, session: Any) -> StatusCode:
        self._opened.pop(session, None)
        return StatusCode.success

    def write(self, session: Any, data: bytes) -> tuple[int, StatusCode]:
        address = self._address(session)
        if not address.endswith("::INTFC"):  # an adapter's own settings are not transcribed
            self._take(address, "write", bytes(data))
        return len(data), StatusCode.success

    def read(self, session: Any, count: int) -> tuple[bytes, StatusCode]:
        address = self._address(session)
        if self._is_due(address, "read"):
            due = self._next_read()
            # A block is one line however many reads it took, and its error came after its data.
            if len(due.data) > count or (due.data and due.error):
                self._ahead[0] = replace(due, data=due.data[count:])
                more = len(due.data) > count
                status = StatusCode.success_max_count_read if more else StatusCode.success
                return due.data[:count], status
        elif self._short_read == address:  # the block ended early, with an empty read
            self._short_read = None
            return b"", StatusCode.success
        data = self._take(address, "read").data
        self._short_read = address
        return data, StatusCode.success

    def receiver(self, session: Any, sizes: Sequence[int]) -> _Receiver:
        return _Receiver(self, self._address(session))

    def read_stb(self, session: Any) -> tuple[int, StatusCode]:
        return self._take(self._address(session), "poll").status, StatusCode.success

    def clear(self, session: Any) -> StatusCode:
        self._take(self._address(session), "clear")
        return StatusCode.success

    def get_attribute(self, session: Any, attribute: Any) -> tuple[Any, StatusCode]:
        return self._opened[session].get(attribute, 0), StatusCode.success

    def set_attribute(self, session: Any, attribute: Any, attribute_state: Any) -> StatusCode:
        self._opened[session][attribute] = attribute_state
        return StatusCode.success

    def disable_event(self, session: Any, event_type: Any, mechanism: Any) -> StatusCode:
        return StatusCode.success

    def discard_events(self, session: Any, event_type: Any, mechanism: Any) -> StatusCode:
        return StatusCode.success


class _Receiver:
    """A streamed block arrives when it is the transcript's next line."""

    def __init__(self, playback: Playback, address: str) -> None:
        self._playback = playback
        self._address = address

    def ready(self) -> bool:
        return self._playback._is_due(self._address, "read")

    def take(self) -> bytes:
        self._playback._next_read()
        return self._playback._take(self._address, "read").data

    def abandon(self) -> bool:
        return False


def _stored_beside(transcript: Path) -> Stored:
    """Only the application knows its record files, so it offers them by an entry point."""

    def stored(meter: str) -> Iterator[StoredReadings]:
        for offer in entry_points(group="hil.stored_readings"):
            yield from offer.load()(transcript.parent, meter)

    return stored
