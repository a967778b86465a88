"""Tells the operator when the bench falls silent while its output may be on.

A call to a silent instrument blocks for 10 s or more, and longer for a large record, so the
warning cannot wait for the thread that drives the bus.
"""

import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from hil.acquisition._operator import Operator
from instruments import TimeSource

# All in seconds.
LONGEST_SILENCE = 12.0  # more than the longest ramp, during which nothing is asked
_BEFORE_A_FAILURE = 5.0  # an operation that fails sooner may be a passing fault
_LEAST_WAIT = 2.0  # so that our own slowness between two operations is not taken for silence
_TICK = 0.1


class SilenceAlarm:
    """`raised` is true from the warning until `clear`. `clock` is the one that the bus runs on.

    `remedy` is what the warning asks a person to do.
    """

    def __init__(self, operator: Operator, clock: TimeSource) -> None:
        self.raised = False
        self.remedy = ""
        self._operator = operator
        self._clock = clock
        self._lock = threading.Lock()
        self._listening = False
        self.restart()

    def restart(self) -> None:
        """Count the silence from this moment."""
        self._heard_on_bus, self._heard_on_wall = self._clock.now(), time.monotonic()

    def record(self, entry: Mapping[str, object]) -> None:
        """Take one finished bus operation."""
        if "error" not in entry:
            if entry["op"] in ("read", "poll"):  # a Prologix adapter takes any write
                self.restart()
        elif self._listening and entry["error"] != "interrupted":
            silence = self._clock.now() - self._heard_on_bus
            if silence >= _BEFORE_A_FAILURE:
                with self._lock:
                    self._sound(silence)

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Around whatever expects answers while the output may be on."""
        if self._listening:
            yield
            return
        done = threading.Event()
        threading.Thread(target=self._listen, args=(done,), name="silence", daemon=True).start()
        try:
            self._listening = True
            yield
        finally:
            self._listening = False
            done.set()

    def clear(self) -> bool:
        """The output's state is known again. True if the operator had been warned."""
        with self._lock:
            self.restart()
            was_raised, self.raised = self.raised, False
        return was_raised

    def _listen(self, done: threading.Event) -> None:
        done.wait(_LEAST_WAIT)
        while not done.wait(_TICK):
            with self._lock:
                silence = time.monotonic() - self._heard_on_wall
                if silence >= LONGEST_SILENCE and not done.is_set():
                    self._sound(silence)

    def _sound(self, silence: float) -> None:
        if self.raised:
            return
        self.raised = True
        with suppress(Exception):  # a broken display must not hold up the switching off
            self._operator.output_changed("unknown")
            self._operator.warn(
                f"no answer from the bench for {silence:.0f} s. THE OUTPUT MAY BE LIVE: "
                f"{self.remedy} before you touch any lead."
            )
