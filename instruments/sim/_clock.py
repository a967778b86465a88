"""The bench's time."""

import threading
import time

_REALTIME_SLICE = 0.02


class Clock:
    """Seconds since the bench was built: virtual, or those of the wall clock."""

    def __init__(self, realtime: bool) -> None:
        self.realtime = realtime
        self.lock = threading.RLock()
        self._virtual = 0.0
        self._start = time.monotonic()

    def now(self) -> float:
        return time.monotonic() - self._start if self.realtime else self._virtual

    def sleep(self, seconds: float) -> None:
        if not 0 <= seconds < float("inf"):
            raise ValueError(f"cannot sleep for {seconds} s")
        if self.realtime:
            time.sleep(seconds)
        else:
            self.spend(seconds)

    def spend(self, seconds: float) -> None:
        """Account for work, such as bus traffic, that in real time takes its own time."""
        with self.lock:
            self._virtual += seconds

    def wait(self, until: float) -> None:
        """In real time this returns early, since another client may change what is awaited."""
        seconds = max(until - self.now(), 0.0)
        self.sleep(min(seconds, _REALTIME_SLICE) if self.realtime else seconds)
