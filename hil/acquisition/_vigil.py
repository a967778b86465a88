"""Watches the output from a second thread, while the first one waits for a person."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from hil._errors import HilError
from hil.acquisition._operator import Operator, Stopped
from hil.acquisition._output import LOOK_EVERY, Output, OutputMayBeLive, StaysOff
from instruments import InstrumentError


class Vigil:
    """In its `with` block, reach the bus only through `confirm_on`.

    If the output goes off or cannot be seen, it is switched off at once, the operator is told,
    and the block ends in StaysOff or OutputMayBeLive. `look` raises as `Output.confirm_on` does.
    """

    def __init__(self, output: Output, operator: Operator, look: Callable[[], None]) -> None:
        self._output = output
        self._operator = operator
        self._look = look
        self._bus = threading.Lock()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="vigil", daemon=True)
        self._failure: HilError | None = None
        self._asked_to_stop = False

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self._done.set()
        interrupt = None
        while self._thread.is_alive():  # two threads must never share the bus
            try:
                self._thread.join()
            except KeyboardInterrupt as again:
                interrupt = again
        if self._asked_to_stop:
            self._operator.stop.clear()
        if self._failure and (error is None or isinstance(error, Stopped)):
            raise self._failure
        if interrupt:
            raise interrupt

    def confirm_on(self) -> None:
        """Raise unless the output is on, and has been at every look so far."""
        with self._bus:
            if self._failure is None:
                self._failure = self._find_failure()
            if self._failure:
                raise self._failure

    def _find_failure(self) -> HilError | None:
        failure: HilError
        try:
            with suppress(InstrumentError):  # one passing fault must not cost a reading
                self._look()
                return None
            self._look()
            return None
        except InstrumentError as error:
            failure = StaysOff.after_silence(error)
        except StaysOff as dropped:
            failure = dropped
        try:
            self._output.switch_off()
        except OutputMayBeLive as danger:
            return danger
        return failure

    def _watch(self) -> None:
        was_asked = False
        while not self._done.wait(LOOK_EVERY):
            if was_asked:  # and the question is still open: another thread cannot end a prompt
                self._switch_off_for_stop()
                return
            was_asked = self._operator.stop.is_set()
            try:
                self.confirm_on()
            except HilError as error:
                self._asked_to_stop = not self._operator.stop.is_set()
                self._operator.stop.set()  # withdraws the question, where that can be done
                self._operator.warn(f"{error} No more readings are taken.")
                return

    def _switch_off_for_stop(self) -> None:
        with self._bus:
            try:
                self._output.switch_off()
                self._failure = self._failure or Stopped("stopped")
            except OutputMayBeLive as danger:
                self._failure = danger
