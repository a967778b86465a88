"""The bench's time."""

import threading
import time

_REALTIME_SLICE = 0.02


class Clock:
    """Seconds since the bench was built: virtual, those of the wall clock, or both added up."""

    def __init__(self, realtime: bool) -> None:
        self.realtime = realtime
        self._running = realtime
        self.lock = threading.RLock()
        self._virtual = 0.0
        self._start = time.monotonic()

    def run(self) -> None:
        """Let wall time count from now on, as a client in another process waits in it."""
        with self.lock:
            if not self._running:
                self._start, self._running = time.monotonic(), True

    def now(self) -> float:
        return self._virtual + (time.monotonic() - self._start if self._running else 0.0)

    def sleep(self, seconds: float) -> None:
        if not 0 <= seconds < float("inf"):
            raise ValueError(f"cannot sleep for {seconds} s")
        if self.realtime:
            time.sleep(seconds)
        else:
            self.spend(seconds)

    def spend(self, seconds: float) -> None:
        """Account for work, such as bus traffic, that in real time takes its own time."""
        if not self.realtime:
            with self.lock:
                self._virtual += seconds

    def skip(self, until: float) -> None:
        with self.lock:
            self.spend(max(until - self.now(), 0.0))

    def wait(self, until: float) -> None:
        """Wait on the wall clock, but briefly, since another client may change what is awaited."""
        time.sleep(min(max(until - self.now(), 0.0), _REALTIME_SLICE))
