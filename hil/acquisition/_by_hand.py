"""The output of a source that no command reaches: one that is set by hand, or none at all."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

import instruments
from hil._errors import HilError
from hil.acquisition._instructions import instructions
from hil.acquisition._operator import CANNOT_SWITCH, NO_SOURCE, ByHand, Operator, Stopped
from hil.acquisition._output import Output, OutputMayBeLive
from hil.acquisition._silence import SilenceAlarm
from hil.acquisition._steps import Step
from instruments import Calibrator, Cancelled, InstrumentError

_MOST_REQUESTS = 3
_SWITCH_IT_OFF = "switch the source off by hand"


class Unreached(Calibrator, Protocol):
    """The driver of a source that is on no bus."""

    def mimic(self, *, on: bool) -> None:
        """Work a simulated source's switch."""


class _NotSeenOff(OutputMayBeLive):
    _WORDS = (
        "DANGER: THE SOURCE MAY BE LIVE, and this program cannot switch it off. Switch it off by "
        "hand before you touch any lead.\nIt is not known to be off: {}"
    )


class HandOutput(Output):
    """A person switches. "Off" takes both their word and the meters' finding nothing.

    `remains` says what the meters still see after a step, or before the first.
    """

    remedy = _SWITCH_IT_OFF

    def __init__(
        self,
        source: Unreached,
        operator: Operator,
        alarm: SilenceAlarm,
        remains: Callable[[Step | None], list[str]],
        simulated: bool,
    ) -> None:
        super().__init__(source, operator, alarm)
        self._source, self._remains, self._simulated = source, remains, simulated
        self._step: Step | None = None
        self._seen_off = False
        self._danger: _NotSeenOff | None = None
        self._asker: threading.Thread | None = None
        self._problem = ""

    @property
    def parting_words(self) -> str:
        if self._danger:
            return ""  # the error itself says it
        if self._seen_off:
            return f"{CANNOT_SWITCH} You have switched it off, and the meters found no signal."
        return f"{CANNOT_SWITCH} IT MAY BE LIVE: {_SWITCH_IT_OFF} before you touch any lead."

    def apply(self, settings: instruments.SourceSettings) -> instruments.AppliedSource:
        """Leads and shunts are changed next, and nobody knows how the source was left."""
        if not self._seen_off:
            self.switch_off()
        return super().apply(settings)

    def may_correct(self, problem: str) -> bool:
        self._problem = problem
        return True

    @contextmanager
    def on(self, step: Step) -> Iterator[None]:
        self._step, self._asker = step, threading.current_thread()
        request = ByHand(step.point.name, instructions(step.source), self._problem, self._simulated)
        # From the request on: a person may switch on, and then decline or walk away.
        self.may_be_on, self._seen_off, self._problem = True, False, ""
        self._operator.output_changed("on")
        try:
            if not self._operator.has_switched_on(request):
                raise Stopped("stopped: the source was not switched on")
            self._alarm.restart()
            self._source.mimic(on=True)
            yield
        finally:
            self.switch_off()

    def confirm_on(self) -> None:
        """Only the next record can show it."""
        self._alarm.restart()

    def abort(self, error: BaseException | None) -> None:
        """The meters are still busy, and a dead one takes a while to stop. So only warn."""
        if self.may_be_on and isinstance(error, InstrumentError):
            self._operator.warn(f"the capture has failed: {_SWITCH_IT_OFF}. {CANNOT_SWITCH}")

    def switch_off(self) -> None:
        """Ask, and have the meters look, or raise OutputMayBeLive. A stop does not prevent it."""
        if self._danger:
            raise self._danger
        if self.may_be_on and self._asker is not threading.current_thread():
            # A question is still open, and its thread will ask this one next.
            self._operator.warn(f"stopping: {_SWITCH_IT_OFF}. {CANNOT_SWITCH}")
            return
        stop = self._operator.stop
        was_stopped = stop.is_set()
        stop.clear()
        self._seen_off = False
        try:
            cause = self._have_it_switched_off()
        except (Cancelled, KeyboardInterrupt):
            cause = "interrupted before the meters could look"
        except InstrumentError as error:
            cause = f"the meters could not look ({error})"
        except HilError as error:
            cause = f"nobody has confirmed it ({error})"
        finally:
            if was_stopped:
                stop.set()
        if cause:
            self._danger = _NotSeenOff(cause)
            self._operator.output_changed("unknown")
            raise self._danger
        self.may_be_on, self._seen_off = False, True
        self._alarm.clear()
        self._operator.output_changed("off")

    def _have_it_switched_off(self) -> str:
        """Why it is not known to be off, if it is not."""
        problem = ""
        for _ in range(_MOST_REQUESTS):
            if not self._operator.has_switched_off(ByHand("", (), problem, self._simulated)):
                return problem or "nobody has confirmed it"
            if not (found := self._remains(self._step)):
                return ""
            problem = f"the meters still see {' and '.join(found)}"
        return problem


class NoOutput(Output):
    """Nothing is switched and nothing is asked: the meters take what is there."""

    remedy = "make whatever is connected dead"

    def __init__(self, source: Unreached, operator: Operator, alarm: SilenceAlarm) -> None:
        super().__init__(source, operator, alarm)
        self._source = source

    @property
    def parting_words(self) -> str:
        return NO_SOURCE

    @contextmanager
    def on(self, step: Step) -> Iterator[None]:
        self._source.mimic(on=True)
        yield

    def switch_off(self) -> None:
        self._operator.warn(NO_SOURCE)
