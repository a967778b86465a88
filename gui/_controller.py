"""Owns the bench. All bus traffic runs on one thread, one job at a time."""

import secrets
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

from PyQt6.QtCore import QObject

from gui._messenger import Messenger
from gui._operator import WindowOperator
from gui._qt import Signal
from hil import HilError
from hil.acquisition import (
    NO_SOURCE,
    HookUp,
    OutputMayBeLive,
    Session,
    Stopped,
    simulate,
    user_errors,
)
from hil.config import Bench, example, load_bench
from hil.storage import InstrumentIdentity

T = TypeVar("T")

_SWITCHING_OFF = "switching off"


class BenchController(QObject):
    """`output` is "off", "on", "unknown" (not connected) or "danger" (could not be switched off).

    `job` names what is running, and is empty when nothing is. `changed` follows every attribute
    but `bench` and `path`, which have `bench_changed`.
    """

    bench_changed = Signal()
    changed = Signal()
    progressed = Signal(float, str)

    def __init__(self, messenger: Messenger, seed: int | None) -> None:
        super().__init__()
        self._messenger = messenger
        self._thread = ThreadPoolExecutor(1, "bus")
        self._jobs: list[str] = []
        self._session: Session | None = None
        self._connection = ExitStack()
        self.operator = WindowOperator(
            messenger, lambda: self.bench, self.update, self.progressed.emit
        )
        self.seed = secrets.randbelow(2**32) if seed is None else seed
        self.connected = False
        self.hook_up: HookUp | None = None  # the last change of leads that was asked for
        self._take(load_bench(example("bench-simulated.toml")), None)

    def _take(self, bench: Bench, path: Path | None) -> None:
        self.bench, self.path = bench, path
        self.simulated = bench.simulated
        self.output = "off" if bench.simulated else "unknown"
        self.identities: list[InstrumentIdentity] = []
        self._sessions = 0

    @property
    def job(self) -> str:
        return self._jobs[0] if self._jobs else ""

    def use(self, bench: Bench, path: Path | None) -> bool:
        """Change to another bench, or to an edited one. False if that must wait."""
        if self.job or self.output in ("on", "danger"):
            self._messenger.say(
                "Stop, and switch the output off, before changing the bench.", "warning"
            )
            return False
        if self.connected:
            self.disconnect_bench()
        self._take(bench, path)
        self.bench_changed.emit()
        self.changed.emit()
        return True

    def start(
        self,
        job: str,
        work: Callable[[], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
    ) -> bool:
        """Run `work` on the bus thread, unless a job is running. It uses `operator`.

        A failure is shown in any case, and then `failed` hears of it.
        """
        if self.job:
            self._messenger.say(f"The bench is busy: {self.job}.", "warning")
            return False
        self.operator.reset()
        self._queue(job, work, done, failed)
        return True

    def stop(self) -> None:
        """End the running job. That switches the output off."""
        self.operator.stop.set()

    def output_off(self) -> None:
        """End the running job, then switch off whatever is believed, connecting if need be."""
        self.stop()
        self._queue(_SWITCHING_OFF, self._switch_off, None, None)

    def make_safe(self, seconds: float) -> bool:
        """End the running job, and wait up to `seconds` for the output to be off. True if it is.

        It needs no event loop. A bench that this window has not switched on is left alone.
        """

        def confirm() -> None:
            if self.operator.output != "off":
                self._switch_off()

        self.stop()
        finished = wait([self._thread.submit(confirm)], seconds).done
        return bool(finished) and self.operator.output == "off"

    def disconnect_bench(self) -> None:
        self.stop()
        self._queue("disconnecting", self.release, None, None)

    def shut_down(self) -> None:
        """Wait until the output is off and the bench is free. Raises if it may be live."""
        self.operator.gone.set()
        self.stop()
        released = self._thread.submit(self.release)
        self._thread.shutdown()
        released.result()
        if self.operator.output == "unknown":
            raise OutputMayBeLive("the bench did not answer")

    # These three are for the bus thread.

    def session(self) -> Session:
        """The connection, which is made if there is none and kept until `release`."""
        if self._session is None:
            simulator = None
            if self.bench.simulated:
                simulator = simulate(self.bench, self.seed, self._sessions)
                self._sessions += 1
            session = Session(self.bench, self.operator, simulator)
            self._session = self._connection.enter_context(session)
            self._messenger.post(self.update, {"connected": True})
        return self._session

    def release(self) -> None:
        """Give up the connection, as a run or a check makes its own."""
        self._session = None
        try:
            self._connection.close()
        finally:
            self._messenger.post(self.update, {"connected": False})

    def _switch_off(self) -> None:
        if self._session:
            self._session.switch_off()
        elif self.bench.calibrator.control == "none":
            self.operator.warn(NO_SOURCE)
        elif not self.bench.simulated:
            with Session(self.bench, self.operator).unconnected() as session:
                session.switch_off()
        else:
            self.operator.output_changed("off")

    def update(self, attributes: dict[str, Any]) -> None:
        for name, value in attributes.items():
            setattr(self, name, value)
        self.changed.emit()

    def _queue(
        self,
        job: str,
        work: Callable[[], T],
        done: Callable[[T], object] | None,
        failed: Callable[[Exception], object] | None,
    ) -> None:
        def run() -> None:
            try:
                try:
                    with user_errors():
                        result = work()
                except Exception as error:
                    if not isinstance(error, Stopped):
                        self.release()  # the next job starts from a clean connection
                    raise
            except Exception as error:
                self._messenger.post(self._failed, error, failed)
            else:
                self._messenger.post(self._finished, done, result)

        self._jobs.append(job)
        self.changed.emit()
        self._thread.submit(run)

    def _finished(self, then: Callable[[Any], object] | None, outcome: object) -> None:
        self._jobs.pop(0)
        self.changed.emit()
        if then:
            then(outcome)

    def _failed(self, error: Exception, then: Callable[[Exception], object] | None) -> None:
        if isinstance(error, Stopped):
            why = str(error)
            self._messenger.say(f"{why[:1].upper()}{why[1:]}.")
        elif isinstance(error, HilError):
            self._messenger.fail(error)
        elif self.job == _SWITCHING_OFF:
            cause = self._messenger.explain(error)
            self._messenger.say(f"The output could not be switched off: {cause}", "error")
        else:
            self._messenger.fail(error)
            # The fault may have been in the job's own switching off.
            if self.output in ("on", "danger"):
                self.output_off()
        self._finished(then, error)
