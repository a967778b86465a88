"""The person at the bench, as a procedure sees them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event
from typing import Literal

from hil._errors import HilError
from hil.acquisition._reading_form import ReadingForm
from hil.storage import InstrumentIdentity
from instruments import Cancelled, InstrumentError, SettingsError
from instruments.sheets import Control

OutputState = Literal["on", "off", "unknown"]
CANNOT_SWITCH = "The source is set by hand: this program cannot switch it off."
NO_SOURCE = (
    "This bench has no source, and switches nothing: WHATEVER IS CONNECTED MAY BE LIVE. "
    "Make it dead before you touch any lead."
)


def before_touching(control: Control) -> str:
    """What to say ahead of a request to change a shunt."""
    if control == "none":
        return "THE LEADS MAY BE LIVE: make them dead first, and restore the signal afterwards."
    return "The output is off."


class Stopped(HilError):
    """The operator stopped the work, or declined to go on."""

    code = "stopped"


@contextmanager
def user_errors() -> Iterator[None]:
    """Around a whole session, turns the drivers' errors into ours."""
    try:
        yield
    except (Cancelled, InstrumentError, SettingsError) as error:
        failure = Stopped("stopped") if isinstance(error, Cancelled) else HilError(str(error))
        # A session that cannot switch off raises an error of ours, or notes its doubt.
        for note in getattr(error, "__notes__", ["The output is off."]):
            failure.add_note(note)
        raise failure from error


@dataclass(frozen=True)
class HookUp:
    """Step `number` of `count`, for which leads must be moved as `actions` say.

    `problem` is what was found wrong after the last try. On a `simulated` bench the program moves
    the leads itself.
    """

    number: int
    count: int
    title: str
    actions: tuple[str, ...]
    problem: str = ""
    simulated: bool = False

    @property
    def heading(self) -> str:
        if self.count == 1:
            return self.title
        return f"Step {self.number} of {self.count}: {self.title}"

    def __str__(self) -> str:
        return "\n".join([self.heading, *(f"  - {action}" for action in self.actions)])


@dataclass(frozen=True)
class ByHand:
    """A request to work a source that is set by hand. One to switch off has no point or settings.

    `problem` is what the meters found wrong after the last try. On a `simulated` bench the program
    works the source itself.
    """

    point: str
    settings: tuple[str, ...]
    problem: str = ""
    simulated: bool = False


class Operator:
    """Hears of progress and answers questions; a terminal or a window overrides the methods.

    Questions of safety come with the output off, if the calibrator is real. This one declines.
    Setting `stop`, from any thread, ends the work within a moment. When the bench falls
    silent, or fails during a question, `warn` and `output_changed` come from another thread.
    """

    def __init__(self) -> None:
        self.stop = Event()

    def allows_voltage(self, volts: float) -> bool:
        """May the output go above 50 V, up to `volts` rms?"""
        return False

    def has_fitted(self, shunts: Mapping[str, str]) -> bool:
        """Ask for shunts to be fitted, given by meter name. True once they are."""
        return False

    def has_connected(self, hook_up: HookUp) -> bool:
        """Ask for the leads to be moved, with the output off. True once they are."""
        return hook_up.simulated

    def has_switched_on(self, request: ByHand) -> bool:
        """Ask for a source to be set by hand and switched on. True once a person has done it."""
        return request.simulated

    def has_switched_off(self, request: ByHand) -> bool:
        """Ask for it to be switched off, after a stop too. The meters then verify the answer."""
        return request.simulated

    def source_control(self, control: Control) -> None:
        """Comes first: whether the "bus" switches the source, a "hand", or there is "none".

        With none, the leads may be live at every question.
        """

    def wants_autocalibration(self, drifts: Mapping[str, float | None], simulated: bool) -> bool:
        """Run ACAL first? `drifts` are each meter's kelvin since its last one, where known."""
        return False

    def before_point(self) -> None:
        """Called with the output off. To pause the work, do not return."""

    def readings(self, point: str, quantity: str) -> list[float]:
        """Ask what the meter under test shows, while the output is on. Empty if nothing."""
        return []

    def take_readings(self, form: ReadingForm) -> None:
        """Get a point's readings: by `readings`, once each, unless this is overridden.

        An operator who can be asked again calls `form.fill`, which shows units, questions what
        is implausible and can go back.
        """
        for wanted in form.wanted:
            form.keep(wanted.quantity, self.readings(form.point, wanted.quantity))

    def progress(self, fraction: float, doing: str) -> None:
        """How much of the work is done, from 0 to 1."""

    def warn(self, text: str) -> None:
        """Something that the operator should know, which does not stop the work."""

    def connected(self, identities: Sequence[InstrumentIdentity], simulated: bool) -> None:
        """Every instrument has answered."""

    def output_changed(self, state: OutputState) -> None:
        """State "on" comes before the command, "off" after the read-back, "unknown" without.

        "unknown" means that the output may be live.
        """

    def traffic(self, entry: Mapping[str, object]) -> None:
        """One bus operation, as in the transcript. Must be quick, and must not raise."""
