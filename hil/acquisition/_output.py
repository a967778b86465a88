"""The source's output: switched on, watched while it is on, and switched off whatever happens."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import instruments
from hil._errors import HilError
from hil.acquisition._operator import Operator
from hil.acquisition._silence import SilenceAlarm
from hil.acquisition._steps import Step
from instruments import (
    BusTimeout,
    Calibrator,
    ConnectionLost,
    InstrumentError,
    OutputDropped,
    OutputNotOff,
    SourceSettings,
)

LOOK_EVERY = 1.0  # seconds
_MOST_INTERRUPTS = 5


class OutputMayBeLive(HilError):
    """The output could not be confirmed off."""

    code = "output-may-be-live"
    _WORDS = (
        "DANGER: THE CALIBRATOR'S OUTPUT MAY BE LIVE. Press STBY on its front panel before "
        "you touch any lead.\nIt could not be switched off: {}"
    )

    def __init__(self, cause: str) -> None:
        super().__init__(self._WORDS.format(cause), cause=cause)


class StaysOff(HilError):
    """The output is off, and only a person may have it switched on again.

    `code` is "output-dropped", "bench-silent" or "connection-suspect". This is no
    InstrumentError, so that nothing retries it.
    """

    @classmethod
    def dropped(cls, cause: str) -> "StaysOff":
        return cls(
            f"{cause}. Either STBY was pressed, or the calibrator tripped on an open or shorted "
            "lead. The output stays off; make sure that the bench is safe before going on.",
            code="output-dropped",
        )

    @classmethod
    def after_silence(cls, error: InstrumentError) -> "StaysOff":
        return cls(
            f"{error}. The output has been switched off. It stays off, since somebody may have "
            "pressed STBY while the bench was silent.",
            code="bench-silent",
        )


class Output:
    """The only place that switches a calibrator. `may_be_on` lasts until "off" is read back."""

    remedy = "press STBY on the calibrator"  # what a person can do when the bus cannot

    def __init__(self, calibrator: Calibrator, operator: Operator, alarm: SilenceAlarm) -> None:
        self.may_be_on = False
        self._calibrator = calibrator
        self._operator = operator
        self._alarm = alarm
        alarm.remedy = self.remedy
        self._should_be_on = False
        self._stays_off: StaysOff | None = None

    @property
    def parting_words(self) -> str:
        """What any error that ends the work must add about the source."""
        return ""

    def may_correct(self, problem: str) -> bool:
        """Whether a person sets each point, and so can be told of `problem` and try again."""
        return False

    def apply(self, settings: SourceSettings) -> instruments.AppliedSource:
        """Set a point. That begins with switching off."""
        try:
            return self._calibrator.apply(settings)
        except OutputNotOff as error:
            error.add_note("Press STBY on the calibrator before you touch any lead.")
            self._operator.output_changed("unknown")
            raise

    @contextmanager
    def on(self, step: Step) -> Iterator[None]:
        """Switch on for the length of the block.

        An InstrumentError that comes out of it is safe to retry. StaysOff and OutputMayBeLive
        are not.
        """
        self._stays_off = None
        try:
            self._switch_on()
            yield
            self.confirm_on()  # or STBY in the last second would be undone by the next point
        except BaseException as error:
            self.abort(error)
            if self._stays_off and isinstance(error, InstrumentError):
                raise self._stays_off from error
            raise
        self.switch_off()

    @contextmanager
    def talking(self) -> Iterator[None]:
        """Around bus traffic: if the output may be on, the operator hears of any silence."""
        if self.may_be_on:
            with self._alarm.listening():
                yield
        else:
            yield

    def confirm_on(self) -> None:
        """Raise StaysOff if the output was switched on, and has gone off by itself."""
        if not self._should_be_on:
            return
        with self.talking():
            if not self._calibrator.output_is_on():
                raise StaysOff.dropped("The calibrator's output went off by itself")
        if self._alarm.clear():
            self._operator.output_changed("on")
            self._operator.warn("the bench answers again, and the output is ON")

    def wait(self, seconds: float) -> None:
        """Let time pass, with an eye on the output."""
        while seconds > 0:
            instruments.wait(self._calibrator.time, min(seconds, LOOK_EVERY), self._operator.stop)
            self.confirm_on()
            seconds -= LOOK_EVERY

    def abort(self, error: BaseException | None) -> None:
        """Switch off because of `error`, unless that has been done or has just failed."""
        if not self.may_be_on or isinstance(error, OutputMayBeLive):
            return
        try:
            if isinstance(error, InstrumentError):
                self._stays_off = self._forbids_retry(error)
        finally:
            self.switch_off()

    def switch_off(self) -> None:
        """Switch the output off and read that back, or raise OutputMayBeLive."""
        self._should_be_on = False
        if not self.may_be_on:
            self._alarm.restart()
        interrupt = None
        for _ in range(_MOST_INTERRUPTS):
            try:
                with self._alarm.listening():
                    self._calibrator.output_off()
                break
            except InstrumentError as error:
                self._operator.output_changed("unknown")
                raise OutputMayBeLive(error.fields.get("reason", error.cause)) from error
            except BaseException as error:  # a second Ctrl-C must wait its turn
                interrupt = error
        else:
            self._operator.output_changed("unknown")
            raise OutputMayBeLive("interrupted again and again") from interrupt
        self.found_off()
        if interrupt:
            raise interrupt

    def found_off(self) -> None:
        """The calibrator has read back that its output is off."""
        self.may_be_on = self._should_be_on = False
        was_in_doubt = self._alarm.clear()
        self._operator.output_changed("off")
        if was_in_doubt:
            self._operator.warn("the calibrator answers, and the output is off")

    def _switch_on(self) -> None:
        self.may_be_on = True
        self._operator.output_changed("on")
        self._alarm.restart()
        with self.talking():
            self._calibrator.output_on(self._operator.stop)
        self._should_be_on = True

    def _forbids_retry(self, error: InstrumentError) -> StaysOff | None:
        """Switching off wipes out the only sign that STBY was pressed, so look first."""
        if isinstance(error, OutputDropped):
            return StaysOff.dropped(str(error))
        unreachable = isinstance(error, BusTimeout | ConnectionLost)
        if not (unreachable and error.instrument == self._calibrator.name):
            try:
                with suppress(InstrumentError):
                    self.confirm_on()
            except StaysOff as dropped:
                return dropped
        return StaysOff.after_silence(error) if self._alarm.raised else None
