"""What a run asks of Windows: warning of a session's end, and no sleep.

These calls follow Microsoft's documentation, and are tested against mocks only.
"""

import ctypes
import secrets
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_ctypes: Any = ctypes  # its Windows names do not exist elsewhere

_CTRL_CLOSE_EVENT = 2  # log-off and shut-down are above it; Ctrl-C and Ctrl-Break, below
_WM_DESTROY, _WM_CLOSE, _WM_QUERYENDSESSION, _WM_ENDSESSION = 0x02, 0x10, 0x11, 0x16
_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED = 0x80000000, 0x01
_STD_INPUT_HANDLE = -10
_REASON = "Switching the calibrator's output off"

Handle = ctypes.c_void_p
_MESSAGE = (Handle, ctypes.c_uint, ctypes.c_size_t, ctypes.c_ssize_t)


class _WindowClass(ctypes.Structure):
    _fields_ = (
        ("style", ctypes.c_uint),
        ("procedure", Handle),
        ("class_bytes", ctypes.c_int),
        ("window_bytes", ctypes.c_int),
        ("instance", Handle),
        ("icon", Handle),
        ("cursor", Handle),
        ("background", Handle),
        ("menu", ctypes.c_wchar_p),
        ("name", ctypes.c_wchar_p),
    )


@contextmanager
def awake() -> Iterator[None]:
    """Keep an idle computer from sleeping, which would leave the output on and unwatched."""
    if sys.platform != "win32":
        yield
        return
    request = _ctypes.WinDLL("kernel32").SetThreadExecutionState
    request.argtypes, request.restype = [ctypes.c_uint], ctypes.c_uint
    before = request(_ES_CONTINUOUS | _ES_SYSTEM_REQUIRED)
    try:
        yield
    finally:
        request(_ES_CONTINUOUS | before)


@contextmanager
def session_end_sets(stop: threading.Event) -> Iterator[None]:
    """A closing console, a log-off or a shut-down sets `stop`, and waits for the block to end."""
    if sys.platform != "win32":
        yield
        return
    kernel32, done = _ctypes.WinDLL("kernel32"), threading.Event()
    kernel32.GetStdHandle.restype = kernel32.GetModuleHandleW.restype = Handle

    def stop_and_wait() -> None:
        # Windows ends the process when this returns, or when its own patience runs out.
        stop.set()
        while not done.wait(0.1):
            # The work may be waiting for a typed reading, with the output on.
            kernel32.CancelIoEx(Handle(kernel32.GetStdHandle(_STD_INPUT_HANDLE)), None)

    @_ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)
    def on_console_event(event: int) -> bool:
        if event < _CTRL_CLOSE_EVENT:  # those arrive as signals
            return False
        stop_and_wait()
        return True

    window = _HiddenWindow(kernel32.GetModuleHandleW(None), stop.set, stop_and_wait)
    kernel32.SetConsoleCtrlHandler(on_console_event, True)
    try:
        window.open()
        yield
    finally:
        done.set()
        window.close()
        kernel32.SetConsoleCtrlHandler(on_console_event, False)


class _HiddenWindow:
    """Once a process has loaded user32.dll, as many libraries do, its console handler hears of
    no log-off or shut-down. Only a top-level window does, and not a message-only one."""

    def __init__(
        self, instance: int, on_query: Callable[[], None], on_end: Callable[[], None]
    ) -> None:
        self._instance, self._on_query, self._on_end = instance, on_query, on_end
        self._user32 = _ctypes.WinDLL("user32")
        self._user32.CreateWindowExW.restype = Handle
        self._user32.DefWindowProcW.argtypes = self._user32.PostMessageW.argtypes = _MESSAGE
        self._user32.DefWindowProcW.restype = ctypes.c_ssize_t
        self._procedure = _ctypes.WINFUNCTYPE(ctypes.c_ssize_t, *_MESSAGE)(self._receive)
        self._handle: int | None = None
        self._made = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="session end", daemon=True)

    def open(self) -> None:
        self._thread.start()
        self._made.wait()
        if not self._handle:
            text = "Windows gave no window, so a log-off or shut-down may leave the output on"
            warnings.warn(text, stacklevel=1)

    def close(self) -> None:
        if self._handle:
            self._user32.PostMessageW(self._handle, _WM_CLOSE, 0, 0)
            self._thread.join(1)

    def _serve(self) -> None:
        """A window's messages go to the thread that made it."""
        user32, instance = self._user32, Handle(self._instance)
        name = f"hil-{secrets.token_hex(4)}"
        try:
            procedure = ctypes.cast(self._procedure, Handle)
            kind = _WindowClass(procedure=procedure, instance=instance, name=name)
            user32.RegisterClassW(ctypes.byref(kind))
            style_and_place = (0, 0, 0, 0, 0)
            self._handle = user32.CreateWindowExW(
                0, name, "hil", *style_and_place, None, None, instance, None
            )
        finally:
            self._made.set()
        message = (ctypes.c_size_t * 16)()  # room for a MSG, which is only passed on
        while self._handle and user32.GetMessageW(message, None, 0, 0) > 0:
            user32.DispatchMessageW(message)
        user32.UnregisterClassW(name, instance)

    def _receive(self, window: int, message: int, wparam: int, lparam: int) -> int:
        if message == _WM_QUERYENDSESSION:
            self._on_query()
            # Without a reason, a program that shows no window is ended after 5 s.
            self._user32.ShutdownBlockReasonCreate(Handle(window), _REASON)
            return 1
        if message == _WM_ENDSESSION:
            self._on_end()  # also if the shut-down was called off: the stop has been asked for
            self._user32.ShutdownBlockReasonDestroy(Handle(window))
            return 0
        if message == _WM_DESTROY:
            self._user32.PostQuitMessage(0)
            return 0
        return self._user32.DefWindowProcW(window, message, wparam, lparam)
