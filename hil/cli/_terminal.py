"""The operator at a terminal."""

import sys
from collections.abc import Mapping
from contextlib import suppress

from hil import _signals
from hil.acquisition import (
    BACK,
    CANNOT_SWITCH,
    ByHand,
    HookUp,
    Operator,
    ReadingForm,
    ReadingQuestion,
    Stopped,
    before_touching,
)
from hil.cli._console import note
from instruments.sheets import Control


class TerminalOperator(Operator):
    """Shows progress on standard error, and asks its questions at the terminal or in a notebook.

    With `yes`, voltages above 50 V are allowed, each meter's first shunt is taken to be fitted,
    and no ACAL is run; it says each as it assumes it. It never answers for a real source that is
    set by hand.
    `acal` says whether to run ACAL first; None asks, on a real bench. If no answer can be read,
    the work ends in `Stopped`.
    """

    def __init__(self, yes: bool = False, acal: bool | None = None) -> None:
        super().__init__()
        self._acal = acal
        self._yes = yes
        self._asked_for: set[tuple[str, str]] = set()
        self._doing = ""
        self._has_explained = False
        self._control: Control = "bus"

    def source_control(self, control: Control) -> None:
        self._control = control

    def has_switched_on(self, request: ByHand) -> bool:
        if request.problem:
            self.warn(f"the meters do not see the point: {request.problem}")
        self._say(f"\nSet the source for “{request.point}”, and switch it ON.")
        for line in request.settings:
            self._say(f"  - {line}")
        return self._confirm(request, "Is it set and on?")

    def has_switched_off(self, request: ByHand) -> bool:
        if request.problem:
            self.warn(f"THE SOURCE IS NOT OFF: {request.problem}")
        self._say("\nSwitch the source OFF.")
        return self._confirm(request, "Is it off?")

    def _confirm(self, request: ByHand, question: str) -> bool:
        self._say(CANNOT_SWITCH)
        if self._yes and request.simulated:
            self._say("The simulated bench works its own source.")
            return True
        return self._ask(question, "a person must work this source")

    def allows_voltage(self, volts: float) -> bool:
        if self._yes:
            self._say(f"Taking it that the bench is safe to energise with up to {volts:.4g} V.")
            return True
        question = f"This puts up to {volts:.4g} V on the terminals. Is the bench safe to energise?"
        return self._ask(question, "`yes` allows it")

    def has_fitted(self, shunts: Mapping[str, str]) -> bool:
        request = " and ".join(f"shunt {shunt!r} on {meter!r}" for meter, shunt in shunts.items())
        parts = {
            part for meter, shunt in shunts.items() for part in (("meter", meter), ("shunt", shunt))
        }
        is_change = bool(self._asked_for & parts)
        self._asked_for |= parts
        if self._yes and not is_change:
            self._say(f"Taking it that {request} is fitted.")
            return True
        # A flag cannot change a shunt, and 20 A would burn the 0.1 A one.
        question = f"{before_touching(self._control)} Fit {request}. Done?"
        return self._ask(question, "a person must change shunts")

    def has_connected(self, hook_up: HookUp) -> bool:
        if hook_up.problem:
            self.warn(f"the leads are not right yet: {hook_up.problem}")
        self._say(f"\n{hook_up}")
        if hook_up.simulated:
            self._say("The simulated bench moves its own leads.")
            return True
        return self._ask("The output is off. Done?", "a person must move the leads")

    def wants_autocalibration(self, drifts: Mapping[str, float | None], simulated: bool) -> bool:
        if self._acal is not None or simulated:
            return bool(self._acal)
        if self._yes:
            self._say("Taking it that no ACAL is wanted.")
            return False
        for meter, drift in drifts.items():
            since = "unknown" if drift is None else f"{drift:+.1f} K"
            self._say(f"{meter}: drift since its last ACAL: {since}")
        question = "Run ACAL first? It takes 3 minutes a meter, and then 15 minutes of rest."
        return self._ask(question, "`yes` or `acal` settles it")

    def take_readings(self, form: ReadingForm) -> None:
        # Lines that are piped in cannot look at a list of what they gave.
        form.fill(self._reading, review=bool(sys.stdin and sys.stdin.isatty()))

    def _reading(self, question: ReadingQuestion) -> str:
        if question.problem:
            self._say(question.problem)
        elif not (question.can_go_back or self._has_explained):
            self._has_explained = True
            self._say(
                f'Put blanks between repeated readings. A blank line skips; "{BACK}" goes back.'
            )
        choice = f" [Y/{BACK}]" if question.is_review else ""
        return self._line(f"{question.wording}{choice} ", 'use readings = "file" or "bus"')

    def progress(self, fraction: float, doing: str) -> None:
        if doing != self._doing:
            self._doing = doing
            self._say(f"[{fraction:4.0%}] {doing}")

    def warn(self, text: str) -> None:
        self._say(f"warning: {text}")

    def _say(self, text: str) -> None:
        with suppress(OSError):  # a closed console is no reason to lose a point
            note(text)

    def _ask(self, question: str, remedy: str) -> bool:
        return self._line(f"{question} [y/N] ", remedy).lower() in ("y", "yes")

    def _line(self, prompt: str, remedy: str) -> str:
        print(prompt, end="", file=sys.stderr, flush=True)
        try:
            # Only an exception can end the wait for a line, and this thread is not on the bus.
            with _signals.interrupting():
                if self.stop.is_set():  # a signal that came a moment ago
                    raise KeyboardInterrupt
                return input().strip()  # which a notebook answers too
        except KeyboardInterrupt:
            raise Stopped("stopped") from None
        except (EOFError, OSError, RuntimeError):  # no input, or a console that is closing
            self._say("")
            if self.stop.is_set():
                raise Stopped("stopped") from None
            text = f"stopped: there is nobody to ask ({remedy})"
            raise Stopped(text, code="nobody_to_ask", arguments=("yes", "acal")) from None
