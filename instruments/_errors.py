"""What can go wrong on a bench, sorted by what a caller should do about it."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._records import Capture


class SettingsError(ValueError):
    """Settings that an instrument cannot make. Found without touching the bus.

    `setting` is the one at fault, where that is known: an argument such as "aperture", or a
    channel's field such as "L1.voltage.dc".
    """

    def __init__(self, message: str, setting: str = "") -> None:
        super().__init__(message)
        self.setting = setting


class Cancelled(Exception):
    """The caller set the cancel event."""


class InstrumentError(Exception):
    """A fault of one instrument or of the bus that leads to it."""

    def __init__(self, instrument: str, cause: str, command: str | None = None) -> None:
        super().__init__(instrument, cause, command)
        self.instrument = instrument
        self.cause = cause
        self.command = command

    def __str__(self) -> str:
        where = f" (at {self.command!r})" if self.command else ""
        return f"{self.instrument}: {self.cause}{where}"


class WrongModel(InstrumentError):
    """Something else answers at this address."""


class Refused(InstrumentError):
    """The instrument reported an error or did not take a setting."""


class Overload(InstrumentError):
    """A record holds overload codes. `capture` has every meter's counts, to be kept."""

    capture: Capture


class TransientError(InstrumentError):
    """A fault that may be gone after reconnecting and trying again."""


class BusTimeout(TransientError):
    """The instrument did not answer or did not accept a command in time."""


class ConnectionLost(TransientError):
    """The connection could not be opened, or broke."""


class GarbledReply(TransientError):
    """A reply has the wrong form or contradicts another."""


class StaleBytes(GarbledReply):
    """Bytes that belong to no request came with a record."""


class ShortTransfer(TransientError):
    """A record stopped before its last byte."""


class LostTriggers(TransientError):
    """A meter did not take exactly one reading for each clock pulse."""


class MeterRestarted(TransientError):
    """A meter lost its settings during a capture."""
