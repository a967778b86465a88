"""Turns Ctrl-C, SIGTERM, a closing console, a log-off and a shut-down into a request to stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from hil._windows import session_end_sets

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


@contextmanager
def _handled(handler: Callable[[int, Any], object]) -> Iterator[dict[int, Any]]:
    """Give every signal that would end the program to `handler`. Yields the earlier handlers."""
    earlier: dict[int, Any] = {}
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
                # Under nohup, the user asked to carry on without the console.
                if signal.getsignal(number) not in (signal.SIG_IGN, None):
                    earlier[number] = signal.signal(number, handler)
                    restore.callback(signal.signal, number, earlier[number])
        yield earlier


@contextmanager
def stopping(stop: threading.Event, *, pass_on: bool = False) -> Iterator[None]:
    """Signals set `stop` and raise nothing, so none can cut the switching off short.

    With `pass_on` the first is raised again after the block, so that it ends a script as usual.
    """
    received: list[int] = []

    def on_signal(number: int, _: Any) -> None:
        received.append(number)
        stop.set()

    try:
        with _handled(on_signal), session_end_sets(stop):
            yield
    finally:
        if pass_on and received:
            signal.raise_signal(received[0])


@contextmanager
def interrupting() -> Iterator[None]:
    """Signals also raise KeyboardInterrupt, which alone can end the wait for a typed line."""
    earlier: dict[int, Any] = {}

    def on_signal(number: int, frame: Any) -> None:
        if callable(earlier.get(number)):
            earlier[number](number, frame)
        raise KeyboardInterrupt

    with _handled(on_signal) as handlers:
        earlier.update(handlers)
        yield
