"""What can go wrong on a bench, sorted by what a caller should do about it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._records import Capture


class SettingsError(ValueError):
    """Settings that an instrument cannot make. Found without touching the bus.

    `setting` is the one at fault, where that is known: an argument such as "aperture", or a
    channel's field such as "L1.voltage.dc".
    """

    code = "impossible-setting"

    def __init__(self, message: str, setting: str = "", **fields: Any) -> None:
        super().__init__(message)
        self.setting = setting
        self.fields = {"setting": setting, **fields}


class Cancelled(Exception):
    """The caller set the cancel event."""

    code = "cancelled"


class InstrumentError(Exception):
    """A fault of one instrument or of the bus that leads to it.

    `cause` is for people. A program decides on the class, on `code`, which names the fault more
    closely where that is known, and on `fields`, which hold the figures that the cause quotes.
    """

    code = "instrument-error"

    def __init__(
        self,
        instrument: str,
        cause: str,
        command: str | None = None,
        *,
        code: str = "",
        **fields: Any,
    ) -> None:
        super().__init__(instrument, cause, command)
        self.instrument = instrument
        self.cause = cause
        self.command = command
        self.code = code or self.code
        self.fields = fields

    def __str__(self) -> str:
        where = f" (at {self.command!r})" if self.command else ""
        return f"{self.instrument}: {self.cause}{where}"


class WrongModel(InstrumentError):
    """Something else answers at this address."""

    code = "wrong-model"


class Refused(InstrumentError):
    """The instrument reported an error or did not take a setting."""

    code = "refused"


class Overload(InstrumentError):
    """A record holds overload codes. `capture` has every meter's counts, to be kept."""

    code = "overload"
    capture: Capture


class TransientError(InstrumentError):
    """A fault that may be gone after reconnecting and trying again."""

    code = "transient-error"


class BusTimeout(TransientError):
    """The instrument did not answer or did not accept a command in time."""

    code = "bus-timeout"


class ConnectionLost(TransientError):
    """The connection could not be opened, or broke."""

    code = "connection-lost"


class GarbledReply(TransientError):
    """A reply has the wrong form or contradicts another."""

    code = "garbled-reply"


class StaleBytes(GarbledReply):
    """Bytes that belong to no request came with a record."""

    code = "stale-bytes"


class ShortTransfer(TransientError):
    """A record stopped before its last byte."""

    code = "short-transfer"


class LostTriggers(TransientError):
    """A meter did not take exactly one reading for each clock pulse."""

    code = "lost-triggers"


class Overrun(LostTriggers):
    """Readings were not collected in time, so a streamed record has a gap."""

    code = "overrun"


class MeterRestarted(TransientError):
    """A meter lost its settings during a capture."""

    code = "meter-restarted"


class OutputDropped(Refused):
    """The output went off by itself, or did not come on. Never switch it on again unasked."""

    code = "output-dropped"


class OutputNotOff(InstrumentError):
    """The output could not be confirmed off. `fields["reason"]` says what prevented that."""

    code = "output-not-off"

    @staticmethod
    def because(error: InstrumentError) -> OutputNotOff:
        """One that is of `error`'s kind too, so that `except BusTimeout` and its like catch it."""
        kind = next((both for one, both in _NOT_OFF if isinstance(error, one)), OutputNotOff)
        cause = f"THE OUTPUT MAY BE LIVE: {error.cause}"
        return kind(error.instrument, cause, error.command, reason=error.cause)


class _NotOffBusTimeout(OutputNotOff, BusTimeout):
    pass


class _NotOffConnectionLost(OutputNotOff, ConnectionLost):
    pass


class _NotOffGarbledReply(OutputNotOff, GarbledReply):
    pass


class _NotOffRefused(OutputNotOff, Refused):
    pass


_NOT_OFF = (
    (BusTimeout, _NotOffBusTimeout),
    (ConnectionLost, _NotOffConnectionLost),
    (GarbledReply, _NotOffGarbledReply),
    (Refused, _NotOffRefused),
)
