"""Turns Ctrl-C, SIGTERM and a closing console into a request to stop."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


@contextmanager
def handled(handler: Any) -> Iterator[None]:
    """Give every signal that would end the program to `handler`, for the length of the block."""
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
                # Under nohup, the user asked to carry on without the console.
                if signal.getsignal(number) is not signal.SIG_IGN:
                    restore.callback(signal.signal, number, signal.signal(number, handler))
        yield


@contextmanager
def stopping(stop: threading.Event) -> Iterator[None]:
    """Signals set `stop` and raise nothing, so none can cut the switching off short."""
    with handled(lambda *_: stop.set()), _console_close(stop):
        yield


@contextmanager
def _console_close(stop: threading.Event) -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        done = threading.Event()

        @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)
        def on_event(event: int) -> bool:
            if event < 2:  # Ctrl-C and Ctrl-Break arrive as signals
                return False
            stop.set()
            done.wait()  # Windows ends the process when this returns, or after about 5 s
            return True

        ctypes.windll.kernel32.SetConsoleCtrlHandler(on_event, True)
        try:
            yield
        finally:
            done.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(on_event, False)
    else:
        yield
