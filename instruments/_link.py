"""Bytes to and from instruments, with our errors and a transcript."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from itertools import accumulate
from threading import Event
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import NDArray
from pyvisa import rname

from ._digest import Block, Digest
from ._errors import (
    BusTimeout,
    Cancelled,
    ConnectionLost,
    GarbledReply,
    ShortTransfer,
    TransientError,
)
from ._prologix import FORMS, Adapter, board_of
from ._pyvisa_py import is_vxi11, mend_socket, read_vxi11, what_is_lacking
from ._receiver import Receiver, ThreadedReceiver
from ._streaming import BLOCK
from ._time import TimeSource, WallTime, raise_if_cancelled
from ._transcript import TranscriptSink, encode

if TYPE_CHECKING:
    from pyvisa import ResourceManager

_VI_ERROR_TMO = -1073807339
_VI_ERROR_INV_RSRC_NAME = -1073807342
_LONGEST_REPLY = 1024
_LONGEST_NUMBER = 32
_CHUNK = 8192  # of a stream: the timeout and the cancel event apply to each
_SLOWEST_LINK = 2000  # bytes a second
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([Ee][+-]?\d{1,3})?")


class _Unreachable(Exception):
    """Why a link cannot be opened, where the instrument and its cable are not the reason."""

    def __init__(self, cause: str, code: str) -> None:
        super().__init__(cause)
        self.code = code


def _code(error: Exception) -> str:
    if isinstance(error, _Unreachable):
        return error.code
    if lack := what_is_lacking(error):
        return lack
    malformed = getattr(error, "error_code", None) == _VI_ERROR_INV_RSRC_NAME
    return "bad-address" if malformed or isinstance(error, rname.InvalidResourceName) else ""


class Bus:
    """What the links of one bench share. Use it from one thread at a time.

    `interface` is the INTFC resource of a Prologix adapter, if the GPIB addresses are behind
    one. `timeout` is in seconds and covers one operation, never a whole capture; a block
    gets a second more for each 2000 bytes. `heard` is called as each piece of a block arrives.
    With `digests`, the transcript gets the hash of a block of readings in place of its bytes.
    """

    def __init__(
        self,
        resource_manager: ResourceManager,
        *,
        transcript: TranscriptSink | None = None,
        time: TimeSource | None = None,
        interface: str | None = None,
        timeout: float = 10.0,
        heard: Callable[[], None] | None = None,
        digests: bool = False,
    ) -> None:
        self.time: TimeSource = time or WallTime()
        self._manager = resource_manager
        self._transcript = transcript
        self._interface = interface
        self._timeout = timeout
        self._heard = heard
        self._digests = digests
        self._pauses_too_long = False
        self._adapter: Adapter | None = None
        self._links: list[Link] = []
        self._start = self.time.now()

    def link(self, name: str, address: str) -> Link:
        """A link to the VISA resource `address`. It opens when it is first used."""
        self._links.append(Link(self, name, address))
        return self._links[-1]

    def close(self) -> None:
        """Close every link. The resource manager and the transcript stay the caller's."""
        for link in self._links:
            link.close()
        self._close_adapter()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _open_adapter(self, address: str) -> None:
        interface = str(self._interface)
        board = board_of(interface)
        if board is None:
            cause = f"`interface` {interface!r} is not a Prologix adapter's address. Write {FORMS}"
            raise _Unreachable(cause, "bad-interface")
        if not rname.to_canonical_name(address).startswith(f"GPIB{board}::"):
            cause = f"the addresses behind `interface` {interface!r} begin with GPIB{board}"
            raise _Unreachable(cause, "bad-interface")
        if self._adapter is None:
            try:
                self._adapter = Adapter(self._open_resource(interface), self._timeout, self.time)
            except Exception as error:
                cause = f"no Prologix adapter at {interface}: {error}"
                raise _Unreachable(cause, what_is_lacking(error) or "no-adapter") from error

    def _open_resource(self, address: str) -> Any:
        resource = self._manager.open_resource(address)
        mend_socket(resource)
        return resource

    def _close_adapter(self) -> None:
        for link in self._links:
            if link._behind_adapter:
                link.close()
        adapter, self._adapter = self._adapter, None
        if adapter is not None:
            with suppress(Exception):
                adapter.resource.close()


class Link:
    """The connection to one instrument. Commands end in LF alone, as do replies (or CR LF)."""

    def __init__(self, bus: Bus, name: str, address: str) -> None:
        self.name = name
        self.address = address
        self.time = bus.time
        self._bus = bus
        self._behind_adapter = bus._interface is not None and address.upper().startswith("GPIB")
        self._resource: Any = None
        self._command: str | None = None
        self._receiver: Receiver | None = None
        self._awaited: deque[Block] = deque()
        self._attributes: dict[str, object] = {}

    def configure(self, **attributes: object) -> None:
        """Set these of PyVISA's attributes, such as `baud_rate`, each time that the link opens."""
        self._attributes |= attributes

    def close(self) -> None:
        self._abandon_stream()
        resource, self._resource = self._resource, None
        if resource is not None:
            with suppress(Exception):  # a broken connection often cannot be closed politely
                resource.close()
            self._record("close", {})

    def reopen(self) -> None:
        """Drop the connection, and the adapter's if there is one, and make a new one."""
        self._drop()
        self._open()

    def clear(self) -> None:
        """Device clear. It ends a stream."""
        if self._abandon_stream():
            self._drop()
        with self._operation("clear", "device clear"):
            self._resource.clear()

    def serial_poll(self) -> int:
        with self._operation("poll", "serial poll") as entry:
            adapter = self._adapter
            with adapter.polling() if adapter else nullcontext():
                entry["status"] = status = int(self._resource.read_stb())
        if not 0 <= status <= 255:
            raise GarbledReply(self.name, f"{status} is not a status byte", "serial poll")
        return status

    def write(self, command: str) -> None:
        if not (command.isascii() and command.isprintable()):
            raise ValueError(f"not a one-line ASCII command: {command!r}")
        self.write_frame(command.encode("ascii") + b"\n", command)

    def write_frame(self, data: bytes, command: str) -> None:
        """Send these bytes as they are. `command` stands for them in an error."""
        self._command = command
        with self._operation("write", command) as entry:
            entry.update(encode(data))
            if self._adapter:
                self._adapter.discard_input()
            self._resource.write_raw(data)

    def query(self, command: str, longest: int = _LONGEST_REPLY) -> str:
        """One whole line of printable ASCII, without its ending and outer blanks."""
        self.write(command)
        with self._operation("read", command) as entry:
            adapter = self._adapter
            with adapter.asking() if adapter else nullcontext():
                data = self._resource.read_bytes(longest, break_on_termchar=True)
            entry.update(encode(data))
        # Without its LF a reply may have been cut, and a cut number is still a number.
        if not re.fullmatch(rb"[ -~]+\r?\n", data):
            raise self.garbled(data[:60], "one line of text")
        return data.decode("ascii").strip()

    def answers_without_eoi(self, command: str) -> bool:
        """After a query has timed out: whether its reply does come, but is never seen to end."""
        try:
            self.clear()
            self.write(command)
            self.read_block(1)
            self.clear()
        except TransientError:
            return False
        return True

    def query_numbers(self, command: str, count: int) -> list[float]:
        reply = self.query(command, max(_LONGEST_REPLY, _LONGEST_NUMBER * count))
        fields = [field.strip() for field in reply.split(",")]
        if len(fields) != count or not all(
            _NUMBER.fullmatch(field) and math.isfinite(float(field)) for field in fields
        ):
            raise self.garbled(reply, "a number" if count == 1 else f"{count} numbers")
        return [float(field) for field in fields]

    def query_number(self, command: str) -> float:
        return self.query_numbers(command, 1)[0]

    def query_integer(self, command: str, largest: int) -> int:
        value = self.query_number(command)
        if not (value.is_integer() and 0 <= value <= largest):
            raise self.garbled(value, f"a whole number from 0 to {largest}")
        return int(value)

    def read_block(self, size: int, cancel: Event | None = None) -> bytes:
        """Exactly `size` bytes, whatever line feeds or END marks they hold.

        They are asked for in one call, since some gateways lose a byte between two reads.
        """
        return self._read_exactly(size, cancel, None)

    def read_readings(
        self,
        dtype: str,
        count: int,
        cancel: Event | None = None,
        *,
        first: int = 0,
        newest_first: bool = False,
    ) -> NDArray[Any]:
        """A block of binary readings, oldest first. `dtype` is as on the bus, such as ">i4".

        They must go into the record unchanged, from its sample `first` on: a run's transcript
        keeps only their hash. Read a header or an ending with `read_block`.
        """
        block = Block(dtype, count, first, newest_first)
        return block.decode(self._read_exactly(block.size, cancel, block if count else None))

    def start_stream(self, dtype: str, lengths: Sequence[int], sample_rate: float) -> None:
        """Read so many readings, then so many, and so on, without keeping the caller waiting.

        The link is for `streamed` alone until all have come, or until `clear`.
        """
        firsts = accumulate(lengths, initial=0)
        self._awaited = deque(map(partial(Block, dtype), lengths, firsts))
        sizes = [block.size for block in self._awaited]
        resource = self._resource
        if make := getattr(resource.visalib, "receiver", None):
            self._receiver = make(resource.session, sizes)
            return
        timeout = self._bus._timeout + 2 * max(lengths) / sample_rate
        self._receiver = ThreadedReceiver(self.name, resource, sizes, timeout)

    def streamed(self) -> Iterator[NDArray[Any]]:
        """The stream's readings that have arrived since the last call, in blocks."""
        while self._receiver and self._receiver.ready():
            block = self._awaited.popleft()
            with self._recorded("read", self._command) as entry:
                data = self._receiver.take()
                entry.update(self._transcribed(data, block))
            piece = block._replace(count=BLOCK).size
            for start in range(0, len(data), piece):
                yield block.decode(memoryview(data)[start : start + piece])

    @property
    def pauses_too_long(self) -> bool:
        """Whether a stream was lost between two reads. One computer makes every link's pauses."""
        return self._bus._pauses_too_long

    @pauses_too_long.setter
    def pauses_too_long(self, found: bool) -> None:
        self._bus._pauses_too_long = found

    def _abandon_stream(self) -> bool:
        """True if a read is still under way."""
        receiver, self._receiver = self._receiver, None
        return receiver is not None and receiver.abandon()

    def _transcribed(self, data: bytes | bytearray, block: Block | None) -> Mapping[str, object]:
        if block and self._bus._digests and len(data) == block.size:
            return Digest.of(block, data).fields()
        return encode(bytes(data))

    def _read_exactly(self, size: int, cancel: Event | None, block: Block | None) -> bytes:
        data = bytearray()
        with suppress(BusTimeout), self._operation("read", self._command) as entry:
            try:
                while len(data) < size:
                    raise_if_cancelled(cancel)
                    piece = self._read_piece(size - len(data), cancel)
                    if not piece:
                        break
                    data += piece
                    if self._bus._heard:
                        self._bus._heard()
            finally:
                entry.update(self._transcribed(data, block))
        if len(data) != size:
            cause = f"short transfer: {len(data)} of {size} bytes arrived"
            raise ShortTransfer(self.name, cause, self._command)
        return bytes(data)

    def _read_piece(self, count: int, cancel: Event | None) -> bytes:
        resource = self._resource
        if self._behind_adapter or self.address.upper().endswith("::SOCKET") or self.is_serial:
            # A stream: the instrument cannot tell how it is cut into reads.
            return bytes(resource.read_bytes(min(count, _CHUNK), break_on_termchar=True))
        timeout = self._bus._timeout + count / _SLOWEST_LINK
        if is_vxi11(resource):
            return read_vxi11(resource, count, timeout, cancel)
        resource.read_termination, resource.timeout = None, timeout * 1000
        resource.chunk_size = max(count, _LONGEST_REPLY)
        try:
            return bytes(resource.read_bytes(count, break_on_termchar=True))
        finally:
            with suppress(Exception):  # a broken session is about to be dropped
                self._expect_text()

    def _expect_text(self) -> None:
        """LF ends a reply too, so that a gateway or a socket that passes no EOI does no harm."""
        self._resource.timeout = self._bus._timeout * 1000
        self._resource.read_termination = "\n"

    def garbled(self, reply: object, expected: str) -> GarbledReply:
        """The error for a bad reply to the last command."""
        cause = f"garbled reply {reply!r}, expected {expected}"
        return GarbledReply(self.name, cause, self._command)

    @property
    def is_serial(self) -> bool:
        return self.address.upper().startswith(("ASRL", "COM"))

    @property
    def _adapter(self) -> Adapter | None:
        return self._bus._adapter if self._behind_adapter else None

    def _drop(self) -> None:
        self.close()
        if self._behind_adapter:
            self._bus._close_adapter()

    def _open(self) -> None:
        with self._recorded("open", None) as entry:
            entry["address"] = self.address
            if self._behind_adapter:
                self._bus._open_adapter(self.address)
            self._resource = self._bus._open_resource(self.address)
            if not self._behind_adapter:
                self._expect_text()
            for name, value in self._attributes.items():
                setattr(self._resource, name, value)

    @contextmanager
    def _operation(self, operation: str, command: str | None) -> Iterator[dict[str, object]]:
        if self._resource is None:
            self._open()
        with self._recorded(operation, command) as entry:
            yield entry

    @contextmanager
    def _recorded(self, operation: str, command: str | None) -> Iterator[dict[str, object]]:
        entry: dict[str, object] = {}
        broken = False
        try:
            yield entry
        except Cancelled:
            entry["error"] = "interrupted"
            # An adapter goes on sending the rest of a block, and a gateway is hung up on.
            broken = self._behind_adapter or is_vxi11(self._resource)
            raise
        # Besides VisaIOError and OSError, pyvisa-py raises RPC errors, EOFError, ValueError
        # and plain Exception, so nothing narrower catches a broken connection.
        except Exception as error:
            detail = str(error) or type(error).__name__
            code = getattr(error, "error_code", None)
            if operation != "open" and (code == _VI_ERROR_TMO or isinstance(error, TimeoutError)):
                entry.update(error="timeout", detail=detail)
                raise BusTimeout(self.name, f"{operation} timed out", command) from error
            entry.update(error="connection", detail=detail)
            broken = True
            what = "cannot open" if operation == "open" else "lost the connection to"
            cause = f"{what} {self.address}: {detail}"
            raise ConnectionLost(self.name, cause, command, code=_code(error)) from error
        except BaseException:
            entry["error"] = "interrupted"
            broken = True  # a reply may be half read, which would derail the next exchange
            raise
        finally:
            self._record(operation, entry)
            if broken:
                self._drop()

    def _record(self, operation: str, fields: dict[str, object]) -> None:
        bus = self._bus
        if bus._transcript is not None:
            time = round(self.time.now() - bus._start, 6)
            bus._transcript.record({"t": time, "instrument": self.name, "op": operation, **fields})
