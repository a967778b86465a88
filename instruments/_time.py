"""Waiting that can be cancelled, on the wall clock or on a simulated one."""

import time
from threading import Event
from typing import Protocol

from ._errors import Cancelled

_STEP = 0.1  # seconds between looks at the cancel event


class TimeSource(Protocol):
    """Seconds on a clock that never runs backwards."""

    def now(self) -> float: ...

    def sleep(self, seconds: float, /) -> None: ...


class WallTime:
    """Real time."""

    def now(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float, /) -> None:
        time.sleep(seconds)


def raise_if_cancelled(cancel: Event | None) -> None:
    if cancel is not None and cancel.is_set():
        raise Cancelled("cancelled")


def wait(time: TimeSource, seconds: float, cancel: Event | None = None) -> None:
    """Let `seconds` pass; raise Cancelled within 0.1 s of `cancel` being set."""
    raise_if_cancelled(cancel)
    # Counted rather than read off the clock, so the same wait makes the same calls every time.
    while seconds > 1e-9:
        time.sleep(min(seconds, _STEP))
        seconds -= _STEP
        raise_if_cancelled(cancel)
