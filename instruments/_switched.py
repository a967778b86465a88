"""How every source on a bus is switched, whatever its language."""

from contextlib import suppress
from threading import Event
from typing import ClassVar

from ._driver import ScpiDriver
from ._errors import InstrumentError, OutputDropped, OutputNotOff, Refused
from ._time import raise_if_cancelled, wait

_OFF_ATTEMPTS = 3


class SwitchedSource(ScpiDriver):
    """A model gives its three commands, and sets `_applied` once a point has been read back."""

    _ON: ClassVar[str]
    _OFF: ClassVar[str]
    _IS_ON: ClassVar[str]

    _applied = False

    def _await_output(self, cancel: Event | None) -> None:
        """From the command to switch on until the output is there."""
        raise NotImplementedError

    def output_on(self, cancel: Event | None = None) -> None:
        if not self._applied:
            raise Refused(self.name, "the output stays off until a point has been applied in full")
        raise_if_cancelled(cancel)
        try:
            self._send(self._ON)
            self._await_output(cancel)
            errors = self.errors()
            if not self.output_is_on():
                cause = "; ".join(["the output did not come on, or went off again", *errors])
                raise OutputDropped(self.name, cause, self._IS_ON)
            if errors:
                cause = f"error while switching the output on: {'; '.join(errors)}"
                raise Refused(self.name, cause, self._NEXT_ERROR)
        except BaseException:
            # If this fails too, that error is the one to see: the output may be live.
            self.output_off()
            raise

    def output_off(self) -> None:
        for attempt in range(1, _OFF_ATTEMPTS + 1):
            try:
                self._send(self._OFF)
                if self.output_is_on():
                    raise Refused(self.name, "the output is still on", self._IS_ON)
                return
            except InstrumentError as error:
                if attempt == _OFF_ATTEMPTS:
                    raise OutputNotOff.because(error) from error
            wait(self.time, 0.2)
            with suppress(InstrumentError):
                self._link.reopen()
                self._link.clear()

    def output_is_on(self) -> bool:
        return self._twice(self._query_switch, self._IS_ON)

    def _query_switch(self, query: str) -> bool:
        return bool(self._link.query_integer(query, 1))
