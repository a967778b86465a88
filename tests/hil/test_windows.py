"""Windows' own calls are mocked here, after Microsoft's documentation. None has run on Windows."""

import ctypes
import os
import queue
import threading
import time
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from hil import HilError, _atomic, _windows
from hil._signals import stopping
from hil.acquisition import Operator, Stopped
from hil.config import Plan, example, load_bench
from hil.runs import check_plan, resume_run, run_plan
from hil.storage import RunFolder

WM_DESTROY, WM_CLOSE, WM_QUERYENDSESSION, WM_ENDSESSION = 2, 16, 17, 22
CTRL_C, CTRL_CLOSE, CTRL_LOGOFF, CTRL_SHUTDOWN = 0, 2, 5, 6
CONTINUOUS, SYSTEM_REQUIRED = 0x80000000, 1


class Desktop:
    """Delivers messages to the window's procedure on the thread that made the window."""

    def __init__(self):
        self.kernel32, self.user32 = MagicMock(), MagicMock()
        self.messages, self.replies, self.states = queue.Queue(), [], [CONTINUOUS]
        self.kernel32.GetStdHandle.return_value = self.kernel32.GetModuleHandleW.return_value = 4
        self.kernel32.SetThreadExecutionState = self.request_state()
        user32 = self.user32
        user32.CreateWindowExW.return_value = 77
        user32.RegisterClassW.side_effect = self.register
        user32.PostMessageW.side_effect = lambda _, message, *__: self.messages.put(message)
        user32.PostQuitMessage.side_effect = lambda _: self.messages.put(None)
        user32.DefWindowProcW.side_effect = self.default
        user32.GetMessageW.side_effect = self.next_message
        user32.DispatchMessageW.side_effect = self.dispatch

    def request_state(self):
        return MagicMock(side_effect=lambda state: self.states.append(state) or self.states[-2])

    def register(self, kind):
        signature = ctypes.CFUNCTYPE(ctypes.c_ssize_t, *_windows._MESSAGE)
        self.procedure = signature(kind._obj.procedure)

    def default(self, window, message, *_):
        return self.procedure(window, WM_DESTROY, 0, 0) if message == WM_CLOSE else 0

    def next_message(self, *_):
        self.message = self.messages.get()
        return int(self.message is not None)

    def dispatch(self, _):
        self.replies.append((self.message, self.procedure(77, self.message, 1, 0)))


@pytest.fixture
def desktop(monkeypatch):
    desktop = Desktop()
    library = SimpleNamespace(WinDLL=vars(desktop).get, WINFUNCTYPE=ctypes.CFUNCTYPE)
    monkeypatch.setattr(_windows, "_ctypes", library)
    monkeypatch.setattr(_windows, "sys", SimpleNamespace(platform="win32"))
    return desktop


@pytest.fixture(scope="module")
def checked():
    point = {"frequency": 53, "L1": {"voltage": 230}}
    plan = Plan.model_validate({"capture": {"samples": 1024, "repeats": 2}, "point": [point]})
    return check_plan(plan, load_bench(example("bench-simulated.toml")))


def test_a_shut_down_waits_until_the_output_is_off(desktop, checked, tmp_path):
    seen = []

    class Watcher(Operator):
        def output_changed(self, state):
            seen.append((state, desktop.states[-1], [message for message, _ in desktop.replies]))
            if state == "on":
                desktop.messages.put(WM_QUERYENDSESSION)
                desktop.messages.put(WM_ENDSESSION)
                assert self.stop.wait(10)

    operator = Watcher()
    with pytest.raises(Stopped), stopping(operator.stop):
        run_plan(checked, tmp_path / "run", operator, seed=1)
    state, request, answered = seen[-1]
    assert (state, request) == ("off", CONTINUOUS | SYSTEM_REQUIRED)
    assert WM_ENDSESSION not in answered
    assert desktop.replies[:2] == [(WM_QUERYENDSESSION, 1), (WM_ENDSESSION, 0)]
    assert desktop.states[-1] == CONTINUOUS  # it may sleep again
    parent = desktop.user32.CreateWindowExW.call_args.args[8]
    assert parent is None  # a message-only window would hear of nothing
    desktop.user32.UnregisterClassW.assert_called_once()


@pytest.mark.parametrize("event", [CTRL_CLOSE, CTRL_LOGOFF, CTRL_SHUTDOWN])
def test_a_console_event_ends_a_prompt_and_waits(desktop, event):
    stop, cancelled = threading.Event(), threading.Event()
    desktop.kernel32.CancelIoEx.side_effect = lambda *_: cancelled.set()
    with stopping(stop):
        handler = desktop.kernel32.SetConsoleCtrlHandler.call_args.args[0]
        assert (handler(CTRL_C), stop.is_set()) == (0, False)
        windows = threading.Thread(target=handler, args=(event,))
        windows.start()
        assert cancelled.wait(10)
        assert stop.is_set()
        assert windows.is_alive()
    windows.join(10)
    assert not windows.is_alive()


def test_the_operator_is_told_if_there_is_no_window(desktop):
    desktop.user32.CreateWindowExW.return_value = None
    with pytest.warns(UserWarning, match="may leave the output on"), stopping(threading.Event()):
        pass


class Scanner:
    """Holds each file under `folder` for `seconds` whenever it is wanted, on a pretended clock."""

    def __init__(self, monkeypatch, folder, seconds):
        self.folder, self.seconds, self.now, self.free_at = folder, seconds, 0.0, {}
        self.refused = set()
        monkeypatch.setattr(_atomic, "time", SimpleNamespace(sleep=self.sleep, time=time.time))
        for name in ("replace", "rename", "unlink", "open"):
            monkeypatch.setattr(Path, name, self.holding(name, getattr(Path, name)))

    def sleep(self, seconds):
        self.now += seconds

    def holding(self, name, action):
        def held(path, *arguments, **options):
            if path.is_relative_to(self.folder) and os.path.lexists(path):
                if self.now < self.free_at.setdefault(path, self.now + self.seconds):
                    self.refused.add(name)
                    raise PermissionError(13, "being used by another process", str(path))
                del self.free_at[path]
            return action(path, *arguments, **options)

        return held


def test_a_scanner_that_holds_every_file_ends_no_run(monkeypatch, checked, tmp_path):
    class Leaves(Operator):
        def output_changed(self, state):
            if state == "on":
                raise Stopped("stopped")

    scanner = Scanner(monkeypatch, tmp_path, seconds=8)
    with pytest.raises(Stopped):
        run_plan(checked, tmp_path / "run", Leaves(), seed=1)
    (tmp_path / "run" / "left.partial").write_bytes(b"")
    assert resume_run(tmp_path / "run").points[0].status == "measured"
    run = RunFolder.open(tmp_path / "run")
    assert (run.faults(), run.unlisted()) == ({}, [])
    assert scanner.refused == {"replace", "unlink", "open"}


def test_a_file_held_for_good_is_named_and_does_not_delay_a_stop(monkeypatch, tmp_path):
    scanner, stop = Scanner(monkeypatch, tmp_path, seconds=1000), threading.Event()
    with pytest.raises(HilError, match=r"run\.json: cannot be written: being used"):
        _atomic.write_whole(tmp_path / "run.json", b"{}")
    assert scanner.now == pytest.approx(30)
    stop.set()
    with pytest.raises(HilError), _atomic.hurried_by(stop):
        _atomic.write_whole(tmp_path / "run.json", b"{}")
    assert scanner.now == pytest.approx(31)
    assert not (tmp_path / "run.json").exists()
